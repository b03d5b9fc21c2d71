/* The source filter is P = (I + (h Q_U)^4)^-1, at any stiffness. */
#include "support/kernel.h"

enum { N = 3 };

/* Q_U has the eigenvalues 0, -1 and -3, with these eigenvectors. */
static const char CASE[] = "model:\n"
                           "  equations:\n"
                           "    a: {flux: b}\n"
                           "    b: {flux: c, source: 2*a - b}\n"
                           "    c: {flux: a, source: 3*(b - c)}\n"
                           "domain: {x: [0, 1]}\ngrid: {spacing: 0.1}\n"
                           "initial: {a: 1, b: 2, c: 2}\nboundary: {default: copy}\n"
                           "time: {end: 1}\n";
static const double RATES[N] = {0, 1, 3}, MODES[N][N] = {{1, 2, 2}, {0, 2, 3}, {0, 0, 1}};

static void scales_each_mode_of_the_source(void **state)
{
    (void)state;
    test_kernel kernel = kernel_open(CASE, "boundary/kernels/relaxation.h",
                                     "source_filter p;"
                                     "filter_at(in, &at, in[3], &p);"
                                     "copy_vectors(out, in, 3), copy_vectors(out + 3, in, 3);"
                                     "filter(&p, out), relax_vector(&p.source, out + 3);");
    for (int decade = -8; decade <= 24; decade++)
        for (int m = 0; m < N; m++) {
            double h = pow(10, decade / 2.0), z = h * RATES[m], out[2 * N];
            kernel_run(&kernel, (double[]){MODES[m][0], MODES[m][1], MODES[m][2], h}, N + 1, out,
                       2 * N);
            for (int k = 0; k < N; k++) {
                assert_near(out[k], MODES[m][k] / (1 + pow(z, 4)), 1e-13);
                assert_near(out[N + k], MODES[m][k] / (1 + z), 1e-13);
            }
        }
    kernel_close(&kernel);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(scales_each_mode_of_the_source)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
