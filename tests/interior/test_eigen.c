/* The numerical eigensystem obeys A r = speed r and l . r = 1 or 0. */
#include "support/kernel.h"

#include <stdlib.h>

enum { N = 4, TRIALS = 300 };

static const char GAS[] = "model: euler\ndomain: {x: [0, 1], y: [0, 1]}\ngrid: {spacing: 0.1}\n"
                          "initial: {rho: 1, u: 0, v: 0, p: 1}\nboundary: {default: wall}\n"
                          "time: {end: 1}\n";

typedef struct {
    double speed[N], right[N][N], left[N][N], matrix[N][N];
} waves;

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* In the given units of the variables. */
static void check_vectors(const waves *w, const double unit[N], double fastest)
{
    for (int i = 0; i < N; i++) {
        double length = 0;
        for (int k = 0; k < N; k++) length = fmax(length, fabs(w->right[i][k]) / unit[k]);
        for (int k = 0; k < N; k++) {
            double image = 0, product = 0;
            for (int j = 0; j < N; j++) {
                image += w->matrix[k][j] * w->right[i][j];
                product += w->left[k][j] * w->right[i][j];
            }
            assert_near(image, w->speed[i] * w->right[i][k], 1e-7 * fastest * length * unit[k]);
            assert_near(product, i == k, 1e-9);
        }
    }
}

/* A gas has a double speed. Every tenth one is at rest, and the units span 12 decades. */
static void a_gas_in_any_units(void **state)
{
    (void)state;
    test_kernel kernel = kernel_open(GAS, "interior/kernels/eigen.h",
                                     "vec a[SQUARE];"
                                     "model_flux_jacobian(in, &at, a);"
                                     "copy_vectors(out + 36, a, SQUARE);"
                                     "eigensystem(a, in + 4, out, out + 4, out + 20);");
    uint64_t seed = 1;
    for (int trial = 0; trial < TRIALS; trial++) {
        double rho = pow(10, random_between(&seed, -6, 6));
        double c = pow(10, random_between(&seed, -3, 3)), mach = trial % 10 ? 3 : 0;
        double u = c * mach * random_between(&seed, -1, 1);
        double v = c * mach * random_between(&seed, -1, 1);
        double energy = rho * (c * c / 1.4 / 0.4 + (u * u + v * v) / 2), along = 0.6 * u + 0.8 * v;
        double in[2 * N] = {rho, rho * u, rho * v, energy, rho, rho * c, rho * c, energy};
        waves w;
        kernel_run(&kernel, in, 2 * N, (double *)&w, sizeof w / sizeof(double));
        check_vectors(&w, in + N, fabs(along) + c);
        qsort(w.speed, N, sizeof *w.speed, ascending);
        const double exact[N] = {along - c, along, along, along + c};
        for (int k = 0; k < N; k++) assert_near(w.speed[k], exact[k], 1e-10 * c);
    }
    kernel_close(&kernel);
}

static void a_complex_spectrum_gives_nan(void **state)
{
    (void)state;
    test_kernel kernel =
        kernel_open(GAS, "interior/kernels/eigen.h", "triangulate(in, NULL, out);");
    const double turn[N * N] = {1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0};
    double speed[N];
    kernel_run(&kernel, turn, N * N, speed, N);
    assert_true(isnan(speed[0]));
    kernel_close(&kernel);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_gas_in_any_units),
                                       cmocka_unit_test(a_complex_spectrum_gives_nan)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
