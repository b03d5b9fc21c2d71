/* The terms around the axis against the textbooks', and the cases that cannot have an axis. */
#include "case/revolution.h"
#include "read.h"

#define REST(model, initial)                                                                       \
    "model: " model "\ninitial: " initial "\ndomain: {geometry: spherical, x: [0, 1]}\n"           \
    "grid: {points: 10}\nboundary: {default: outflow}\ntime: {end: 1}\n"

#define GAS REST("euler", "{rho: 1, u: 0, v: 0, p: 1}")
#define VISCOUS_GAS REST("navier-stokes", "{rho: 1, u: 0, v: 0, p: 1}")
#define LINE_GAS                                                                                   \
    REST("{equations: {rho: {flux: m}, m: {flux: m^2/rho + rho}}, vectors: [[m]]}",                \
         "{rho: 1, m: 0}")
#define PLANE_GAS                                                                                  \
    REST("{equations: {rho: {flux_x: a, flux_y: b}, a: {flux_x: a^2/rho + rho, flux_y: a*b/rho}, " \
         "b: {flux_x: a*b/rho, flux_y: b^2/rho + rho}}, vectors: [[a, b]]}",                       \
         "{rho: 1, a: 0, b: 0}")
#define PRIMITIVE_GAS                                                                              \
    REST("{equations: {rho: {product: {rho: u, u: rho}}, u: {product: {rho: 1/rho, u: "            \
         "u*rho^0.5}}}, "                                                                          \
         "vectors: [[u]]}",                                                                        \
         "{rho: 1, u: 0}")
#define PLANE "domain={geometry: axisymmetric, x: [0, 1], y: [0, 1]}"

static void spreading_is_that_of_the_textbooks(void **state)
{
    (void)state;
    const sample at = {.u = {2, 3, 5, 40}, .x = {0.5, 0.25}};
    const double line_p = 0.4 * (5 - 2.25), plane_p = 0.4 * (40 - 8.5);
    const struct {
        const char *text, *settings[2];
        double terms[4];
    } rows[] = {
        {GAS, {NULL}, {3, 4.5, 1.5 * (5 + line_p)}},
        {GAS, {PLANE}, {5, 7.5, 12.5, 2.5 * (40 + plane_p)}},
        {LINE_GAS, {NULL}, {3, 4.5}},
        {PLANE_GAS, {NULL}, {3, 4.5}},
        {PLANE_GAS, {PLANE}, {5, 7.5, 12.5}},
        {PRIMITIVE_GAS, {NULL}, {6, 0}},
        {REST("shallow-water", "{h: 1, u: 0, v: 0}"), {PLANE}, {5, 7.5, 12.5}},
        {REST("acoustics", "{p: 0, u: 0}"), {"define={c: 1 + x}"}, {2.25 * 3, 0}},
        {REST("advection", "{u: 0}"), {"define={a_x: 3*x}"}, {3}},
    };
    for (size_t n = 0; n < SLV_COUNT(rows); n++) {
        slv_description *d = read_case(rows[n].text, rows[n].settings);
        assert_null(d->warnings.data);
        for (int k = 0; k < d->model.variables.count; k++)
            assert_near(value_at(d, slv_spreading(d, k), &at), rows[n].terms[k], 1e-13);
        slv_description_destroy(d);
    }
}

/* In a gas of density 1, with the radial velocity V and its slope along the radius. */
static double viscous_value(slv_description *d, slv_expr formula, double r, double v, double slope)
{
    const int axis = slv_radial_axis(&d->grid), n = d->model.variables.count;
    double u[4] = {1, 0, 0, 0}, gradient[8] = {0}, x[SLV_AXES] = {0}, value;
    u[1 + axis] = v, u[n - 1] = 9, gradient[axis * n + 1 + axis] = slope, x[axis] = r;
    slv_inputs inputs = slv_inputs_at(
        d, (slv_sample){.u = slv_same(u), .x = slv_same(x), .extra = slv_same(gradient)});
    slv_error error;
    assert_ok(slv_evaluate(d->formulas, &formula, 1, &inputs, &value, &error));
    return value;
}

static void a_viscous_gas_has_its_hoop_stress(void **state)
{
    (void)state;
    const char *const domains[] = {"domain.geometry=spherical", "domain.geometry=cylindrical",
                                   PLANE};
    for (size_t n = 0; n < SLV_COUNT(domains); n++) {
        slv_description *d = read_case(VISCOUS_GAS, SETTINGS(domains[n], "parameters.mu=0.5"));
        const int m = d->grid.radial_power;
        slv_expr dilatation, stress = slv_diffusive_spreading(d, d->grid.dimension);
        slv_error error;
        assert_ok(slv_description_formula(d, "dilatation", &dilatation, &error));
        assert_near(viscous_value(d, dilatation, 0.25, 2, 3), 3 + m * 8, 1e-13);
        assert_near(viscous_value(d, dilatation, 0, 0, 3), 3 + m * 3, 1e-13);
        assert_near(viscous_value(d, stress, 0.25, 2, 3), 3 - 8, 1e-13);
        assert_near(viscous_value(d, stress, 0, 0, 3), 0, 1e-13);
        slv_description_destroy(d);
    }
}

static void the_axis_takes_no_default(void **state)
{
    (void)state;
    slv_description *d = read_case(GAS, NULL);
    assert_true(slv_is_axis(&d->grid, 0) && d->boundaries[0].kind == SLV_SYMMETRY);
    assert_same_case(read_case(d->resolved, NULL), d);
    d = read_case(GAS, SETTINGS("domain.x=[0.5, 1]", "grid.offset=0"));
    assert_true(!slv_is_axis(&d->grid, 0) && d->boundaries[0].kind == SLV_OUTFLOW);
    slv_description_destroy(d);
}

static void what_cannot_be_turned_is_refused(void **state)
{
    (void)state;
    const struct {
        const char *text, *settings[3], *words;
    } rows[] = {
        {GAS, {"boundary.left=symmetry"}, "'left' is the axis"},
        {GAS, {PLANE, "boundary.bottom=wall"}, "'bottom' is the axis"},
        {GAS, {"domain.x=[-1, 1]"}, "cannot start at -1"},
        {GAS, {"domain.x=[1, 2]", "boundary.default=periodic"}, "cannot be periodic"},
        {GAS, {"boundary.right=periodic"}, "opposite the axis"},
        {GAS, {"grid.offset=0"}, "half a spacing from the first point"},
        {GAS, {"domain.x=[0.01, 1]", "grid.offset=0"}, "within half a spacing of the axis"},
        {GAS, {"domain.geometry=axisymmetric"}, "is for a 2D domain"},
        {GAS, {"domain.y=[0, 1]"}, "use 'axisymmetric'"},
        {GAS, {"domain.geometry=round"}, "'spherical'"},
        {GAS, {PLANE, "initial.w=y"}, "always 0"},
        {LINE_GAS, {"model.vectors="}, "under 'vectors'"},
        {LINE_GAS, {"model.vectors=", "domain.x=[1, 2]"}, "under 'vectors'"},
        {LINE_GAS, {"model.equations.rho.flux=2*m"}, "which part of the flux of 'm' is a pressure"},
        {PLANE_GAS, {PLANE, "model.equations.b.flux_y=b^2/rho + 2*rho"}, "every direction"},
        {PLANE_GAS, {PLANE, "model.equations.b.diffusion_y=diff(b, y)"}, "hoop stress of 'b'"},
        {REST("broadwell", "{rho: 1, mx: 0, z: 0.5}"), {NULL}, "every direction"},
        {REST("{equations: {u: {flux_x: -s, flux_y: -q}, v: {flux_x: -q, flux_y: -r}, "
              "s: {flux_x: -3*u, flux_y: -v}, r: {flux_x: -u, flux_y: -3*v}, "
              "q: {flux_x: -v, flux_y: -u}}, vectors: [[u, v]]}",
              "{u: 0, v: 0, s: 0, r: 0, q: 0}"),
         {PLANE},
         "a tensor"},
    };
    for (size_t n = 0; n < SLV_COUNT(rows); n++)
        assert_mentions(refusal(source_of(rows[n].text, rows[n].settings)).message, rows[n].words);
}

static void doubtful_cases_get_a_warning(void **state)
{
    (void)state;
    const char *const plain = "domain.geometry=", *const hint = "'geometry: spherical'";
    const struct {
        const char *text, *settings[3], *words;
    } rows[] = {
        {GAS, {plain, "source={rho: -2*mx/x}"}, hint},
        {GAS, {plain, "source={E: -(E + p)*u/(x + 1e-12) + sin(x)}"}, hint},
        {GAS, {plain, "source={rho: -mx/max(x, dx/2)}"}, hint},
        {GAS,
         {"domain={x: [0, 1], y: [0, 1]}", "source={mx: -mx*v/y}"},
         "'geometry: axisymmetric'"},
        {GAS, {plain, "source={mx: -rho/x^2}"}, NULL},
        {GAS, {plain, "source={mx: -rho*x}"}, NULL},
        {GAS, {"domain.geometry=cartesian", "source={rho: -2*mx/x}"}, NULL},
        {GAS, {"source={mx: -rho}"}, "not 0 on the axis"},
        {GAS, {"source={mx: -rho*x, E: -mx*x}"}, NULL},
        {REST("burgers", "{u: 0}"), {NULL}, "not 0 on the axis"},
        {REST("burgers", "{u: 0}"), {"domain.x=[1, 2]"}, NULL},
    };
    for (size_t n = 0; n < SLV_COUNT(rows); n++) {
        slv_description *d = read_case(rows[n].text, rows[n].settings);
        if (rows[n].words)
            assert_mentions(d->warnings.data ? d->warnings.data : "", rows[n].words);
        else
            assert_null(d->warnings.data);
        slv_description_destroy(d);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(spreading_is_that_of_the_textbooks),
                                       cmocka_unit_test(a_viscous_gas_has_its_hoop_stress),
                                       cmocka_unit_test(the_axis_takes_no_default),
                                       cmocka_unit_test(what_cannot_be_turned_is_refused),
                                       cmocka_unit_test(doubtful_cases_get_a_warning)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
