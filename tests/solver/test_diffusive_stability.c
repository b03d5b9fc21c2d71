/* The spectral radius of the linear one-step matrix with diffusion, at the default step. */
#include "case/tableau.h"
#include "support/stepping.h"

static const double BOUND = 1 + 1e-4;
static const double OFFSETS[] = {0, 0.001, 0.03, 0.08, 0.15, 0.3, 0.5, 0.8, 0.999};
/* The cell Peclet number: the waves' speed times the spacing, over the diffusivity. */
static const double PECLETS[] = {0, 0.1, 1, 3, 10, 30, 100, 1e3, 1e4};

/* The parameters are Peclet's number, the offset, the order and the integrator. */
#define LINE(model, parameters, initial, boundary)                                                 \
    "model: " model "\n"                                                                           \
    "parameters: {Pe: %g, " parameters "}\n"                                                       \
    "domain: {x: [0, 1]}\n"                                                                        \
    "grid: {points: [20], offset: %g}\n"                                                           \
    "initial: " initial "\n"                                                                       \
    "boundary: " boundary "\n"                                                                     \
    "time: {end: 100}\n"                                                                           \
    "scheme: {order: %d, integrator: %s}\n"
#define SCALAR(boundary)                                                                           \
    LINE("convection-diffusion", "a_x: Pe > 0, nu: 1/(20*max(Pe, 0.01))", "{u: 1}", boundary)
#define GAS(speed, boundary)                                                                       \
    LINE("navier-stokes", "mu: 1/(20*max(Pe, 1e-4))", "&air {rho: 1, u: " speed ", T: 1/1.4}",     \
         boundary)

/* Takes every stride-th offset and Peclet number. */
static void check_some(const char *text, const char *tableau, size_t stride)
{
    for (int order = 3; order <= 5; order += 2)
        for (size_t p = 0; p < SLV_COUNT(PECLETS); p += stride)
            for (size_t k = 0; k < SLV_COUNT(OFFSETS); k += stride) {
                test_run run;
                run_open(&run, text, PECLETS[p], OFFSETS[k], order, tableau);
                double radius = step_radius(&run);
                run_close(&run);
                if (!(radius <= BOUND))
                    fail_msg("%s, order %d, offset %g, Peclet %g: radius 1 + %.2g in\n%s", tableau,
                             order, OFFSETS[k], PECLETS[p], radius - 1, text);
            }
}

static void check_line(const char *text, const char *tableau)
{
    check_some(text, tableau, 1);
}

static void a_scalar_under_each_condition(void **state)
{
    (void)state;
    check_line(SCALAR("{default: [u = 1]}"), "ssprk3");
    check_some(SCALAR("{left: [u = 1], right: insulated}"), "ssprk3", 2);
    check_line(SCALAR("{default: insulated}"), "ssprk3");
    check_line(SCALAR("{default: [3*u + diff(u, n) = 3]}"), "ssprk3");
    check_line(SCALAR("{left: {u: 1}, right: outflow}"), "ssprk3");
    check_some(SCALAR("{default: {u: 1}}"), "ssprk3", 2);
}

static void a_gas_between_walls(void **state)
{
    (void)state;
    check_line(GAS("0", "{default: no-slip}"), "ssprk3");
    check_some(GAS("0", "{default: no-slip}"), "ars443", 2);
    check_line(GAS("0", "{default: [u = 0, T = 1/1.4]}"), "ssprk3");
    check_some(GAS("0", "{default: symmetry}"), "ssprk54", 2);
}

static void a_gas_between_open_ends(void **state)
{
    (void)state;
    check_line(GAS("0.3", "{left: *air, right: outflow}"), "ssprk3");
    check_some(GAS("0.3", "{default: *air}"), "ssprk3", 2);
    check_line(GAS("0.3", "{left: [rho = 1, u = 0.3, T = 1/1.4], right: *air}"), "ssprk3");
    check_some(GAS("2", "{left: *air, right: outflow}"), "ssprk3", 2);
}

static void with_any_integrator(void **state)
{
    (void)state;
    for (int k = 0; slv_tableau_name(k); k++)
        check_some(SCALAR("{left: [u = 1], right: insulated}"), slv_tableau_name(k), 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_scalar_under_each_condition), cmocka_unit_test(a_gas_between_walls),
        cmocka_unit_test(a_gas_between_open_ends), cmocka_unit_test(with_any_integrator)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
