/* Section 4 of Zhao and Huang: with SSP-RK3 the stage values at an inflow are Carpenter's. */
#include "support/stepping.h"

static const double SPACINGS[] = {1.0 / 80, 1.0 / 160, 1.0 / 320}, COURANT = 0.25;

/* The inflow is on the right, where at offset 0 the first ghost lies on the boundary. */
static const char CASE[] = "model: {equations: {u: {flux: %s}}}\n"
                           "domain: {x: [-1, 0]}\n"
                           "grid: {spacing: %.17g, offset: 0}\n"
                           "initial: {u: %s}\n"
                           "boundary: {left: outflow, right: [u = %s]}\n"
                           "time: {end: 1, step: %.17g}\n"
                           "scheme: {order: 3, integrator: ssprk3}\n";

/* Cuts the step short after a stage, which leaves that stage's ghosts in place. */
static double boundary_value(slv_stepper *stepper, int stage)
{
    double error;
    slv_find_boundary_values(stepper, false);
    slv_pace pace = slv_natural_pace(stepper);
    stepper->plan.stages = stage + 2;
    assert_int_equal(slv_try_step(&stepper->block, &stepper->plan, &pace, &stepper->maxima,
                                  (slv_control){0}, &error),
                     -1);
    return stepper->block.ends.results.ghosts[slv_reach(stepper->description)]; /* of node 1 */
}

/* `data` holds g, g' and g'' at t = 0. */
static void check_stages(const char *flux, const char *initial, const char *inflow,
                         const double *data)
{
    double errors[2][SLV_COUNT(SPACINGS)];
    for (size_t level = 0; level < SLV_COUNT(SPACINGS); level++) {
        double step = COURANT * SPACINGS[level];
        test_run run;
        run_open(&run, CASE, flux, SPACINGS[level], initial, inflow, step);
        assert_near(boundary_value(run.stepper, 0), data[0], 1e-13);
        errors[0][level] = fabs(boundary_value(run.stepper, 1) - (data[0] + step * data[1]));
        errors[1][level] = fabs(boundary_value(run.stepper, 2) -
                                (data[0] + step * data[1] / 2 + step * step * data[2] / 4));
        run_close(&run);
    }
    for (int stage = 0; stage < 2; stage++)
        for (size_t level = 1; level < SLV_COUNT(SPACINGS); level++)
            assert_between(log2(errors[stage][level - 1] / errors[stage][level]), 2.85, 3.3);
}

static void linear_flux(void **state)
{
    (void)state;
    check_stages("-u", "exp(x)", "exp(t)", (double[]){1, 1, 1});
}

/* u = sqrt(4 + x + t^2/4) + t/2 solves u_t = u u_x. */
static void nonlinear_flux(void **state)
{
    (void)state;
    check_stages("-u^2/2", "sqrt(4 + x)", "sqrt(4 + t^2/4) + t/2", (double[]){2, 0.5, 0.125});
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(linear_flux),
                                       cmocka_unit_test(nonlinear_flux)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
