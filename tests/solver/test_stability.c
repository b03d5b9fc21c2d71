/* The spectral radius of the linear one-step matrix, at the default step. */
#include "case/tableau.h"
#include "support/stepping.h"

static const double BOUND = 1 + 1e-4;
/* Second-order tableaux lack the damping of the others; docs/method.md says so. */
static const double SECOND_ORDER_BOUND = 1 + 1e-3;
static const double OFFSETS[] = {0, 0.001, 0.05, 0.15, 0.3, 0.4, 0.5, 0.8, 0.999};

/* Two waves at speeds 1 and -1, relaxing to v = a u if `rate` is not 0. */
static const char LINE[] = "model:\n"
                           "  equations: {u: {flux: v}, v: {flux: u, source: rate*(a*u - v)}}\n"
                           "parameters: {rate: %g, a: %g}\n"
                           "domain: {x: [0, 1]}\n"
                           "grid: {points: [%d], offset: %g}\n"
                           "initial: {u: 1, v: a}\n"
                           "boundary: {default: %s}\n"
                           "time: {end: 100, tolerance: off}\n"
                           "scheme: {order: %d, integrator: %s}\n";

/* Sound about u = v = 2, so that no variable is 0 and the WENO weights stay linear. */
static const char PLANE[] =
    "model: {equations: {p: {flux_x: u, flux_y: v}, u: {flux_x: p}, v: {flux_y: p}}}\n"
    "domain: {x: [0, 1], y: [0, 1], solids: {body: {where: %s}}}\n"
    "grid: {points: [16, 16], offset: 0.37}\n"
    "initial: {p: 1, u: 2, v: 2}\n"
    "boundary: {default: %s}\n"
    "time: {end: 100}\n"
    "scheme: {order: %d}\n";

static const char WALL[] = "[(u - 2)*n_x + (v - 2)*n_y = 0]";

static void check_grid(int points, const char *condition, double rate, double a,
                       const char *tableau, double bound)
{
    for (int order = 3; order <= 5; order += 2)
        for (size_t k = 0; k < SLV_COUNT(OFFSETS); k++) {
            test_run run;
            run_open(&run, LINE, rate, a, points, OFFSETS[k], condition, order, tableau);
            double radius = step_radius(&run);
            run_close(&run);
            if (!(radius <= bound))
                fail_msg("%s, order %d, offset %g, %s, rate %g, a %g: radius 1 + %.2g", tableau,
                         order, OFFSETS[k], condition, rate, a, radius - 1);
        }
}

static void check_line(const char *condition, double rate, double a, const char *tableau,
                       double bound)
{
    check_grid(24, condition, rate, a, tableau, bound);
}

/* Far from the boundaries, the hybrid flux has less dissipation. */
static void beyond_the_upwind_zones(void **state)
{
    (void)state;
    for (int points = 30; points <= 50; points += 20) {
        check_grid(points, "[v = 0]", 0, 0, "ssprk3", BOUND);
        check_grid(points, "[v = 0]", 0, 0, "ars443", BOUND);
        check_grid(points, "outflow", 0, 0, "ssprk54", BOUND);
    }
}

static void between_walls(void **state)
{
    (void)state;
    for (int k = 0; slv_tableau_name(k); k++) {
        const char *name = slv_tableau_name(k);
        bool weak = strcmp(name, "ars222") == 0 || strncmp(name, "ssp2", 4) == 0;
        check_line("[v = 0]", 0, 0, name, weak ? SECOND_ORDER_BOUND : BOUND);
    }
}

static void between_open_ends(void **state)
{
    (void)state;
    for (int k = 0; slv_tableau_name(k); k++)
        check_line("{u: 1, v: 0}", 0, 0, slv_tableau_name(k), BOUND);
}

static void at_any_stiffness(void **state)
{
    (void)state;
    const double rates[] = {0.5, 3, 10, 20, 45, 100, 300, 1e3, 1e4, 1e6};
    const double speeds[] = {0, 0.03, 0.2, 0.35, 0.45, 0.9}; /* at the right end they leave */
    const char *conditions[] = {"[v = a]", "[u = 1]", "{u: 1, v: a}"};
    for (size_t k = 0; k < SLV_COUNT(rates); k++)
        for (size_t c = 0; c < SLV_COUNT(conditions); c++)
            for (size_t s = 0; s < SLV_COUNT(speeds); s++)
                check_line(conditions[c], rates[k], speeds[s], "ars443", BOUND);
}

static void check_plane(const char *solid, const char *condition, int order)
{
    test_run run;
    run_open(&run, PLANE, solid, condition, order);
    assert_between(step_radius(&run), 0.9, BOUND);
    run_close(&run);
}

static void inside_a_round_wall(void **state)
{
    (void)state;
    for (int order = 3; order <= 5; order += 2)
        check_plane("(x - 0.5)^2 + (y - 0.51)^2 > 0.22", WALL, order);
}

/* Fits of full degree across this gap of two cells would grow by 90% a step. */
static void in_a_narrow_gap(void **state)
{
    (void)state;
    for (int order = 3; order <= 5; order += 2)
        check_plane("abs(0.921*(y - 0.503) - 0.389*(x - 0.5)) > 0.047", WALL, order);
}

/* The measure itself must be able to show growth. */
static void a_long_step_grows(void **state)
{
    (void)state;
    test_run run;
    run_open(&run, LINE, 0.0, 0.0, 24, 0.5, "periodic", 5, "ssp2-222");
    run.stepper->cfl = 0.8;
    assert_between(step_radius(&run), 1.05, 1.1);
    run_close(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(between_walls),          cmocka_unit_test(between_open_ends),
        cmocka_unit_test(at_any_stiffness),       cmocka_unit_test(inside_a_round_wall),
        cmocka_unit_test(in_a_narrow_gap),        cmocka_unit_test(a_long_step_grows),
        cmocka_unit_test(beyond_the_upwind_zones)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
