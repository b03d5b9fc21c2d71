/* The spectral radius of the linear one-step matrix, at the default step. */
#include "case/tableau.h"
#include "support/stepping.h"

static const double BOUND = 1 + 1e-4;
static const double OFFSETS[] = {0, 0.001, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9, 0.999};

/* Two waves at speeds 1 and -1, relaxing to v = 0 if `rate` is not 0. */
static const char LINE[] = "model:\n"
                           "  equations: {u: {flux: v}, v: {flux: u, source: -rate*v}}\n"
                           "parameters: {rate: %g}\n"
                           "domain: {x: [0, 1]}\n"
                           "grid: {points: [30], offset: %g}\n"
                           "initial: {u: 1, v: 0}\n"
                           "boundary: {default: %s}\n"
                           "time: {end: 100}\n"
                           "scheme: {order: %d, integrator: %s}\n";

static const char PLANE[] = "model: acoustics\n"
                            "domain: {x: [0, 1], y: [0, 1], solids: {body: %s}}\n"
                            "grid: {points: [%d, %d], offset: %g}\n"
                            "initial: {p: 1, u: 0, v: 0}\n"
                            "boundary: {default: wall}\n"
                            "time: {end: 100}\n"
                            "scheme: {order: %d}\n";

static void check_line(const char *condition, double rate, const char *tableau)
{
    for (int order = 3; order <= 5; order += 2)
        for (size_t k = 0; k < SLV_COUNT(OFFSETS); k++) {
            test_run run;
            run_open(&run, LINE, rate, OFFSETS[k], condition, order, tableau);
            double radius = step_radius(&run);
            run_close(&run);
            if (!(radius <= BOUND))
                fail_msg("%s, order %d, offset %g, %s, rate %g: radius 1 + %.2g", tableau, order,
                         OFFSETS[k], condition, rate, radius - 1);
        }
}

static void between_walls(void **state)
{
    (void)state;
    for (int k = 0; slv_tableau_name(k); k++) check_line("[v = 0]", 0, slv_tableau_name(k));
}

static void between_open_ends(void **state)
{
    (void)state;
    for (int k = 0; slv_tableau_name(k); k++) check_line("{u: 1, v: 0}", 0, slv_tableau_name(k));
}

static void at_any_stiffness(void **state)
{
    (void)state;
    const double rates[] = {1, 30, 100, 1e3, 1e5, 1e10};
    for (size_t k = 0; k < SLV_COUNT(rates); k++) {
        check_line("[v = 0]", rates[k], "ars443");
        check_line("[u = 1]", rates[k], "ars443");
    }
}

static void inside_a_round_wall(void **state)
{
    (void)state;
    for (int order = 3; order <= 5; order += 2) {
        test_run run;
        run_open(&run, PLANE, "{where: (x - 0.5)^2 + (y - 0.51)^2 > 0.23}", 15, 15, 0.37, order);
        assert_between(step_radius(&run), 0.99, BOUND);
        run_close(&run);
    }
}

/* The measure itself must be able to show growth. */
static void a_long_step_grows(void **state)
{
    (void)state;
    test_run run;
    run_open(&run, LINE, 0.0, 0.5, "periodic", 5, "ssp2-222");
    run.stepper->cfl = 0.8;
    assert_between(step_radius(&run), 1.05, 1.1);
    run_close(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(between_walls), cmocka_unit_test(between_open_ends),
        cmocka_unit_test(at_any_stiffness), cmocka_unit_test(inside_a_round_wall),
        cmocka_unit_test(a_long_step_grows)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
