/* Definitions by an equation. */
#include "formula/invert.h"
#include "formula/root.h"
#include "geometry/inequality.h"
#include "read.h"
#include "support/kernel.h"

#define GAS                                                                                        \
    "model:\n"                                                                                     \
    "  define:\n"                                                                                  \
    "    p: {solves: p = 2/3*(E - S*v - rho), between: [0, E]}\n"                                  \
    "    v: S/(E + p)\n"                                                                           \
    "    rho: D*sqrt(1 - v^2)\n"                                                                   \
    "    a: v/p\n"                                                                                 \
    "  equations: {D: {flux: D*v}, S: {flux: S*v + p}, E: {flux: S}}\n"                            \
    "domain: {x: [0, 1]}\n"                                                                        \
    "grid: {points: 10}\n"                                                                         \
    "initial: {rho: 1, v: 0.9*x, p: t}\n"                                                          \
    "boundary: {default: periodic}\n"                                                              \
    "time: {end: 1}\n"

static slv_expr formula_of(slv_description *description, const char *text)
{
    slv_expr formula;
    slv_error error;
    assert_ok(slv_description_formula(description, text, &formula, &error));
    return formula;
}

static double value_of(const char *definitions, const char *text, double x)
{
    slv_text setting = {0};
    slv_text_add(&setting, "define={%s}", definitions);
    slv_description *description = read_case(GAS, SETTINGS(setting.data));
    const double value = value_at(description, formula_of(description, text), &(sample){.x = {x}});
    slv_description_destroy(description);
    slv_text_free(&setting);
    return value;
}

static void roots_are_found_to_round_off(void **state)
{
    (void)state;
    const struct {
        const char *definition;
        double x, root;
    } rows[] = {{"q: {solves: q^2 = x, between: [0, 10]}", 2, sqrt(2)},
                {"q: r(x), r(a): {solves: r(a)^2 = a, between: [0, 10]}", 2, sqrt(2)},
                {"q: {solves: x = q^2, between: [-10, 0]}", 2, -sqrt(2)},
                {"q: {solves: q^2 = x, between: [0, 1e300]}", 1e-200, 1e-100},
                {"q: {solves: q^2 = x, between: [0, 1/0]}", 9, 3},
                {"q: {solves: q^2 = x, between: [0, 1]}", 0, 0},
                {"q: {solves: q^2 = x, between: [0, sqrt(x)]}", 3, sqrt(3)},
                {"q: {solves: q^3 = x, between: [-1, 2]}", 0, 0},
                {"q: {solves: log(q) = x, between: [0, 1]}", -300, exp(-300)},
                {"q: {solves: sqrt(q) = x, between: [-5, 5]}", 0.5, 0.25},
                {"q: {solves: tan(q) = x, between: [0, pi/2]}", 100, atan(100)},
                {"q: {solves: atan(q) = x, between: [-1e3, 1e5]}", 0.5, tan(0.5)},
                {"q: {solves: abs(q) + 2*q = x, between: [-9, 9]}", -1, -1},
                {"q: {solves: q^2 = x, near: -1}", 2, -sqrt(2)},
                {"q: {solves: q^2 = x, near: 0}", 2, sqrt(2)},
                {"q: {solves: atan(q) = x, near: 50}", 0.5, tan(0.5)},
                {"q: {solves: log(q) = x, near: 1}", -20, exp(-20)},
                {"q: {solves: exp(q) = x, near: 0}", 1e10, log(1e10)}};
    for (size_t k = 0; k < SLV_COUNT(rows); k++)
        if (!(fabs(value_of(rows[k].definition, "q", rows[k].x) - rows[k].root) <=
              1e-13 * fabs(rows[k].root)))
            fail_msg("%s gives %.17g", rows[k].definition,
                     value_of(rows[k].definition, "q", rows[k].x));
}

static void nothing_else_passes_for_a_root(void **state)
{
    (void)state;
    static const char *const rows[] = {"q: {solves: q^2 = x, between: [2, 3]}",
                                       "q: {solves: q = x, between: [0, 1.999999]}",
                                       "q: {solves: q = x, between: [3, 0]}",
                                       "q: {solves: 1/(q - x) = 0, between: [0, 3]}",
                                       "q: {solves: 1/(q^2 - x) = 0, between: [0, 3]}",
                                       "q: {solves: tan(q) = -x, between: [0, pi/2]}",
                                       "q: {solves: 'q + 9*(q > 1) = x', between: [0, 3]}",
                                       "q: {solves: sqrt(q) = -x, between: [-1, 3]}",
                                       "q: {solves: q^2 = -x, near: 1}",
                                       "q: {solves: sqrt(q) = x, near: -1}"};
    for (size_t k = 0; k < SLV_COUNT(rows); k++)
        if (!isnan(value_of(rows[k], "q", 2))) fail_msg("%s has a root", rows[k]);
}

static void derivatives_and_nesting(void **state)
{
    (void)state;
    const char *logarithm = "q: {solves: exp(q) = x, between: [-x, x]}";
    assert_near(value_of(logarithm, "diff(q, x)", 2), 0.5, 1e-15);
    assert_near(value_of(logarithm, "diff(diff(diff(q, x), x), x)", 2), 0.25, 1e-15);
    /* r = q^2 and q + r = x. */
    const char *pair = "q: {solves: q + r = x, between: [0, x]}, r: {solves: sqrt(r) = q, near: 1}";
    assert_near(value_of(pair, "q + 10*r", 6), 42, 1e-13);
    assert_near(value_of(pair, "diff(r, x)", 6), 0.8, 1e-14);
    const char *function = "cube(s): s^3, f(b): {solves: cube(f) = b, between: [0, 1 + b]}";
    assert_near(value_of(function, "f(f(x)) + diff(f(x), x)", 512), 2 + 1.0 / 192, 1e-14);
}

static void primitive_states_come_back(void **state)
{
    (void)state;
    /* Algebra solves the first, and Newton's method the second. */
    const char *const *settings[] = {NULL, SETTINGS("initial={D: 1/sqrt(1 - (0.9*x)^2), "
                                                    "a: 0.9*x/t, rho: 1}")};
    for (int way = 0; way < 2; way++) {
        slv_description *d = read_case(GAS, settings[way]);
        slv_inverse *inverse;
        slv_error error;
        assert_ok(slv_inverse_create(d->formulas, d->initial.quantity, d->initial.value, 3,
                                     &inverse, &error));
        for (int k = way ? 10 : 0; k < (way ? 12 : 40); k++) {
            sample at = {.x = {way ? 0.5 : k % 4 / 3.0}, .t = pow(10, k / 2.0 - 6)};
            const slv_inputs inputs =
                slv_inputs_at(d, (slv_sample){.x = slv_same(at.x), .time = &at.t});
            slv_inverse_run(inverse, &inputs, 1, at.u, 1);
            const double v = 0.9 * at.x[0], energy = (1 + 2.5 * at.t) / (1 - v * v) - at.t;
            if (way && isnan(at.u[0])) fail_msg("no state for p = %g", at.t);
            assert_near(value_at(d, formula_of(d, "a"), &at) * at.t, v, 1e-14 * energy / at.t);
            if (!way) assert_near(at.u[2], energy, 1e-14 * energy);
        }
        slv_inverse_destroy(inverse);
        slv_description_destroy(d);
    }
}

static void a_state_on_another_root_is_no_state(void **state)
{
    (void)state;
    slv_description *d = read_case(GAS, SETTINGS("define.q={solves: q^2 = D, between: [0, 9]}",
                                                 "initial={q: x, S: 0, E: 100}"));
    slv_expr solution[3];
    assert_true(
        slv_invert_formulas(d->formulas, d->initial.quantity, d->initial.value, 3, solution));
    assert_near(value_at(d, solution[0], &(sample){.x = {3}}), 9, 0);
    assert_true(isnan(value_at(d, solution[0], &(sample){.x = {-3}})));
    slv_description_destroy(d);
}

static void a_missing_root_is_inadmissible(void **state)
{
    (void)state;
    slv_description *d = read_case(GAS, NULL);
    const sample good = {.u = {1, 1, 2}}, bad = {.u = {1, 1, 1.2}};
    assert_true(value_at(d, d->model.positive.items[0].formula, &good) > 0);
    assert_false(value_at(d, d->model.positive.items[0].formula, &bad) > 0);
    const slv_inputs inputs = slv_inputs_at(d, (slv_sample){.u = slv_same(bad.u)});
    slv_error cause;
    assert_true(slv_find_rootless(d->formulas, &d->model.missing_root, 1, ~0U, &inputs, &cause));
    assert_mentions(cause.message, "'p' (case.yaml:3) has no root between 0 and 1.2");
    const slv_expr spared = formula_of(d, "if(E > 1.5, p, 0)");
    assert_false(slv_find_rootless(d->formulas, &spared, 1, ~0U, &inputs, &cause));
    slv_description_destroy(d);
}

static void intervals_close_in_on_a_root(void **state)
{
    (void)state;
    slv_description *d =
        read_case(GAS, SETTINGS("define.q={solves: q^3 + q = x, between: [-9, 9]}"));
    slv_inequality *set;
    slv_error error;
    assert_ok(slv_inequality_create(d, formula_of(d, "q < 1"), (slv_where){0}, &set, &error));
    const double boxes[][2][SLV_AXES] = {{{1.9}, {1.95}}, {{1.9}, {2.1}}, {{2.001}, {2.0011}}};
    const slv_truth truths[] = {SLV_ALWAYS, SLV_SOMETIMES, SLV_NEVER};
    for (int k = 0; k < 3; k++)
        assert_int_equal(slv_inequality_over(set, boxes[k][0], boxes[k][1]), truths[k]);
    slv_inequality_destroy(set);
    slv_description_destroy(d);
}

/* Lane 0 has the given state. The others are harder, or have no root, or are the same. */
static void a_lane_does_not_depend_on_the_others(void **state)
{
    (void)state;
    test_kernel kernel = kernel_open(
        GAS, "jit/kernels/pointwise.h",
        "vec flux[3]; EACH (n, 3) { vec u[] = {in[0], in[1], in[2]};"
        "for (int l = 1; n && l < LANES; l++) u[0][l] = 1, u[1][l] = 1e3, u[2][l] = n * 500.001;"
        "model_flux(0, u, &at, flux); out[n] = splat(flux[1][0]); }");
    uint64_t seed = 3;
    for (int trial = 0; trial < 200; trial++) {
        const double v = random_between(&seed, -0.999, 0.999), lorentz = 1 / sqrt(1 - v * v);
        const double p = exp(random_between(&seed, -15, 10)), z = (1 + 2.5 * p) / (1 - v * v);
        double out[3];
        kernel_run(&kernel, (double[]){lorentz, z * v, z - p}, 3, out, 3);
        assert_near(out[0], z * v * v + p, 1e-13 * z);
        assert_true(out[1] == out[0] && out[2] == out[0]);
    }
    kernel_close(&kernel);
}

static void mistakes(void **state)
{
    (void)state;
    static const char *const edits[][4] = {
        {", between: [0, E]", "", "case.yaml:3:5", "'near: GUESS'"},
        {"[0, E]", "[0, E], near: 1", "case.yaml:3", "both"},
        {"[0, E]", "[0]", "case.yaml:3", "2 entries"},
        {"[0, E]", "[0, rho]", "case.yaml:3", "range of 'p' cannot depend on 'p'"},
        {"between", "betwen", "case.yaml:3", "did you mean 'between'"},
        {"p = 2/3", "p - 2/3", "case.yaml:3", "no '='"},
        {"p = 2/3*(E - S*v - rho)", "E = 1", "case.yaml:3", "does not depend on 'p'"},
        {"S/(E + p)", "S/(E + diff(p, x))", "case.yaml:4", "'diff' of its unknown"},
        {"S/(E + p)", "S/(E + p + rho)", "circular", "'rho'"},
        {"time:", "parameters: {k: q}\ndefine: {q: {solves: q = k, near: 1}}\ntime:", "case.yaml:1",
         "'k'"},
        {"end: 1}", "end: q}\ndefine: {q: {solves: q = 2, between: [0, 1]}}", "case.yaml:12",
         "'q' (case.yaml:13) has no root"},
        {"    a: v/p\n",
         "    a: {solves: a = b + 1, near: 0}\n    b: {solves: b = c + a, near: 0}\n"
         "    c: {solves: c = d + b, near: 0}\n    d: {solves: d = e + c, near: 0}\n"
         "    e: {solves: e = 2*d, near: 0}\n",
         "case.yaml:6", "limit of 4"}};
    for (size_t k = 0; k < SLV_COUNT(edits); k++) {
        slv_text text = edited(GAS, edits[k][0], edits[k][1]);
        const slv_error error = refusal(source_of(text.data, NULL));
        assert_mentions(error.message, edits[k][2]);
        assert_mentions(error.message, edits[k][3]);
        slv_text_free(&text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(roots_are_found_to_round_off),
                                       cmocka_unit_test(nothing_else_passes_for_a_root),
                                       cmocka_unit_test(derivatives_and_nesting),
                                       cmocka_unit_test(primitive_states_come_back),
                                       cmocka_unit_test(a_state_on_another_root_is_no_state),
                                       cmocka_unit_test(a_missing_root_is_inadmissible),
                                       cmocka_unit_test(intervals_close_in_on_a_root),
                                       cmocka_unit_test(a_lane_does_not_depend_on_the_others),
                                       cmocka_unit_test(mistakes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
