/* The shipped models: their waves against their fluxes, and their sources against formulas. */
#include "formula/invert.h"
#include "model/structure.h"
#include "read.h"

/* `initial` maps the unit cube to admissible states; t varies them further. */
static const struct {
    const char *name, *parameters, *initial;
    int dimensions;
} models[] = {
    {"acoustics", "{rho: 1.3, c: 2.1}", "{p: x, u: t, v: y, w: z}", 3},
    {"advection", "{a_x: -0.7, a_y: 1.9, a_z: 0.3}", "{u: x}", 3},
    {"aw-rascle-zhang", "{gamma: 1.7, v_ref: 2, rho_max: 1.2}", "{rho: 0.1 + x, v: t}", 1},
    {"baer-nunziato", "{p_inf1: 2}",
     "{alpha: 0.1 + x/2, rho1: 2 + t, u1: t, v1: y, w1: z, p1: 1 + x, rho2: 1, u2: -x, v2: t*y, "
     "w2: -z, p2: 2}",
     3},
    {"broadwell", "{}", "{rho: 1 + x, u: t - 0.5, v: y/3, z: 0.7}", 2},
    {"burgers", "{}", "{u: x - t}", 3},
    {"convection-diffusion", "{a_x: -0.7, a_y: 1.9, a_z: 0.3}", "{u: x}", 3},
    {"euler", "{}", "{rho: 0.1 + x, u: 4*t - 2, v: 3*y, w: z, p: 1.1 + sin(40*x)}", 3},
    {"jin-xin", "{a: 1.7}", "{u: x, v: t, w: y, s: z}", 3},
    {"mhd", "{}",
     "{rho: 1 + x, u: t - 0.5, v: y, w: -x, p: 0.1 + t, Bx: x - y, By: 2*t, Bz: y, psi: x}", 2},
    {"navier-stokes", "{R: 2}", "{p: 0.1 + x, u: 4*t - 2, v: 3*y, w: z, T: 1.1 + sin(40*x)}", 3},
    {"reactive-euler", "{}", "{rho: 0.1 + x, u: 4*t - 2, v: -y, w: z, p: 1.1 + sin(40*x), Y: t*x}",
     3},
    {"reactive-navier-stokes", "{}", "{p: 0.1 + x, u: 4*t - 2, v: -y, w: z, T: 1 + x, Y: t*x}", 3},
    {"relativistic-euler", "{}", "{rho: 0.1 + x, u: t - 0.5, v: 0.8*y, p: 1.1 + sin(40*x)}", 2},
    {"shallow-water", "{}", "{h: 0.1 + x, u: 8*t - 4, v: 3*y}", 2},
    {"two-gas", "{p_inf1: 2}", "{alpha: x, rho1: 2 + t, rho2: 1, u: t - x, v: y, w: z, p: 1 + y}",
     3},
};

enum { MOST = 11 }; /* variables */

static slv_description *read_model(const char *name, int dimension, const char *parameters,
                                   const char *initial)
{
    slv_text text = {0};
    slv_text_add(&text,
                 "model: %s\nparameters: %s\ninitial: %s\ndomain: {x: [0, 1]%s}\n"
                 "grid: {spacing: 0.1}\ntime: {end: 1}\n",
                 name, parameters, initial,
                 SETTINGS("", ", y: [0, 1]", ", y: [0, 1], z: [0, 1]")[dimension - 1]);
    slv_description *description = read_case(text.data, NULL);
    assert_null(description->warnings.data);
    slv_text_free(&text);
    return description;
}

static void solve_state(const slv_description *d, sample *at)
{
    slv_expr solution[SLV_MAX_VARIABLES];
    int n = d->model.variables.count;
    assert_true(
        slv_invert_formulas(d->formulas, d->initial.quantity, d->initial.value, n, solution));
    for (int k = 0; k < n; k++) at->u[k] = value_at(d, solution[k], at);
}

/* The sums of the speeds' powers are the traces of the matrix's. */
static void check_speeds(const slv_description *d, const sample *at, const double *a)
{
    int n = d->model.variables.count;
    double power[MOST * MOST], next[MOST * MOST];
    memcpy(power, a, sizeof power);
    for (int p = 1; p <= n; p++) {
        double trace = 0, sum = 0, size = 0;
        for (int k = 0; k < n; k++) {
            double term = pow(value_at(d, d->model.waves.speed[k], at), p);
            trace += power[k * n + k], sum += term, size += fabs(term);
        }
        assert_near(trace, sum, 1e-9 * size);
        memset(next, 0, sizeof next);
        for (int k = 0; k < n * n; k++)
            for (int j = 0; j < n; j++) next[k] += power[k / n * n + j] * a[j * n + k % n];
        memcpy(power, next, sizeof power);
    }
}

static void check_waves(const slv_description *d, const sample *at)
{
    const slv_model *model = &d->model;
    int n = model->variables.count;
    slv_expr formulas[MOST * MOST];
    double a[MOST * MOST] = {0};
    slv_normal_jacobian(d, formulas);
    for (int k = 0; k < n * n; k++) a[k] = value_at(d, formulas[k], at);
    check_speeds(d, at, a);
    for (int i = 0; model->waves.right && i < n; i++)
        for (int j = 0; j < n; j++) {
            double product = 0, composed = 0;
            for (int k = 0; k < n; k++) {
                product += value_at(d, model->waves.left[i * n + k], at) *
                           value_at(d, model->waves.right[j * n + k], at);
                composed += value_at(d, model->waves.right[k * n + i], at) *
                            value_at(d, model->waves.speed[k], at) *
                            value_at(d, model->waves.left[k * n + j], at);
            }
            assert_near(product, i == j, 1e-11);
            assert_near(composed, a[i * n + j], 1e-10 * (1 + fabs(a[i * n + j])));
        }
}

static void waves_diagonalise_the_flux(void **state)
{
    (void)state;
    uint64_t seed = 1;
    assert_null(
        slv_shipped_models[SLV_COUNT(models) + 1].name); /* the waves of bgk are its members */
    for (size_t k = 0; k < SLV_COUNT(models); k++)
        for (int dimension = 1; dimension <= models[k].dimensions; dimension++) {
            slv_description *d =
                read_model(models[k].name, dimension, models[k].parameters, models[k].initial);
            for (int trial = 0; trial < 20; trial++) {
                double angle = dimension == 1 ? SLV_PI * trial : random_between(&seed, 0, 7);
                double tilt = dimension == 3 ? random_between(&seed, -1.6, 1.6) : 0;
                sample at = {.t = random_between(&seed, 0, 1),
                             .n = {cos(angle) * cos(tilt), sin(angle) * cos(tilt), sin(tilt)}};
                for (int axis = 0; axis < SLV_AXES; axis++)
                    at.x[axis] = random_between(&seed, 0, 1);
                solve_state(d, &at);
                check_waves(d, &at);
            }
            slv_description_destroy(d);
        }
}

static void sources_match_their_formulas(void **state)
{
    (void)state;
    const struct {
        const char *name, *parameters, *initial;
        int dimension, variable;
        double rate;
    } rows[] = {
        {"reactive-euler", "{}", "{rho: 2, u: 1, p: 20, Y: 0.5}", 1, 3, -2566.4 * exp(-5)},
        {"reactive-euler", "{}", "{rho: 2, u: 1, p: -1e-3, Y: 0.5}", 1, 3, 0},
        {"shallow-water", "{manning: 0.1}", "{h: 8, u: 3, v: -4}", 2, 2, 9.81 * 0.01 * 5 * 4 / 2},
        {"jin-xin", "{eps: 0.5}", "{u: 2, v: 5}", 1, 1, (2 - 5) / 0.5},
        {"broadwell", "{eps: 0.5}", "{rho: 1 + 2 + 3 + 4, mx: 1 - 2, my: 3 - 4, z: 1 + 2}", 2, 3,
         2 * (3 * 4 - 1 * 2) / 0.5},
        {"aw-rascle-zhang", "{tau: 2}", "{rho: 0.25, v: 0.5}", 1, 1, 0.25 * (0.75 - 0.5) / 2},
    };
    for (size_t k = 0; k < SLV_COUNT(rows); k++) {
        slv_description *d =
            read_model(rows[k].name, rows[k].dimension, rows[k].parameters, rows[k].initial);
        sample at = {0};
        solve_state(d, &at);
        assert_near(value_at(d, d->model.source[rows[k].variable], &at), rows[k].rate, 1e-11);
        slv_description_destroy(d);
    }
}

static void friction_has_a_derivative_at_rest(void **state)
{
    (void)state;
    slv_description *d = read_model("shallow-water", 2, "{manning: 0.1}", "{h: 1, u: 0, v: 0}");
    slv_expr jacobian[9];
    slv_jacobian(d->formulas, d->model.source, 3, 3, jacobian);
    for (int k = 0; k < 9; k++) assert_true(value_at(d, jacobian[k], &(sample){.u = {1}}) == 0);
    slv_description_destroy(d);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(waves_diagonalise_the_flux),
                                       cmocka_unit_test(sources_match_their_formulas),
                                       cmocka_unit_test(friction_has_a_derivative_at_rest)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
