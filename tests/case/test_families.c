/* Indices, families and sums, and the choice between loops and writing out. */
#include "read.h"

#include "case/loops.h"

#define LADDER                                                                                     \
    "model:\n"                                                                                     \
    "  parameters: {count: 4}\n"                                                                   \
    "  indices: {k: count, j: 2}\n"                                                                \
    "  define:\n"                                                                                  \
    "    speed(k): k - 1.5\n"                                                                      \
    "    total: sum(k, f(k))\n"                                                                    \
    "    below(k): if(k > 0, f(k - 1), 0)\n"                                                       \
    "  equations:\n"                                                                               \
    "    f(k): {flux: speed(k)*f(k), source: below(k) - total*f(k)}\n"                             \
    "  fields: [total]\n"                                                                          \
    "domain: {x: [0, 1]}\n"                                                                        \
    "grid: {points: 10}\n"                                                                         \
    "initial: {f(k): 1 + k*x}\n"                                                                   \
    "boundary: {default: outflow}\n"                                                               \
    "time: {end: 1}\n"

#define GAS                                                                                        \
    "model: bgk\n"                                                                                 \
    "parameters: {count: 10}\n"                                                                    \
    "domain: {x: [0, 1]}\n"                                                                        \
    "grid: {points: 10}\n"                                                                         \
    "initial: {rho: 2, u: 0.7, T: 1.3}\n"                                                          \
    "boundary: {default: diffuse}\n"                                                               \
    "time: {end: 1}\n"

static double value_of(const char *const *settings, const char *text)
{
    slv_description *description = read_case(LADDER, settings);
    slv_expr formula;
    slv_error error;
    assert_ok(slv_description_formula(description, text, &formula, &error));
    const double value = value_at(description, formula, &(sample){.u = {1, 2, 4, 8}});
    assert_same_case(description, read_case(description->resolved, NULL));
    return value;
}

static void sums_and_members(void **state)
{
    (void)state;
    assert_near(value_of(NULL, "total"), 15, 0);
    assert_near(value_of(NULL, "f(count - 1) + below(0) + below(2)"), 10, 0);
    assert_near(value_of(NULL, "sum(k, sum(j, (k + j)*f(k)))"), 2 * 34 + 15, 0);
    assert_near(value_of(NULL, "sum(k, if(k < count - 1, f(k + 1)*sum(k, f(k)), 0))"), 14 * 15, 0);
    /* An inner sum that reads the outer index is another one each time. */
    assert_near(value_of(SETTINGS("define.a=sum(j, sum(k, j*f(k)))"), "a"), 15, 0);
    assert_near(value_of(SETTINGS("define.g(s)=sum(k, s^k)", "define.a=g(2) + g(3)"), "a"), 55, 0);
    /* A case keeps its own names. */
    assert_near(value_of(SETTINGS("define.k=7", "define.sum=3"), "k + sum + sum(k, k)"), 16, 0);
    assert_near(value_of(SETTINGS("define.dimension=5"), "dimension + dimension_"), 6, 0);
}

static void a_family_is_written_only_when_named(void **state)
{
    (void)state;
    slv_description *plain = read_case(LADDER, NULL);
    slv_description *named = read_case(LADDER, SETTINGS("output.fields=[f, below(2)]"));
    assert_int_equal(plain->output.fields.count, 1);
    assert_int_equal(named->output.fields.count, 5);
    assert_string_equal(named->output.fields.items[3].name, "f(3)");
    assert_string_equal(named->output.fields.items[4].name, "below(2)");
    slv_description_destroy(plain);
    slv_description_destroy(named);
}

static void each_member_can_be_bounded(void **state)
{
    (void)state;
    slv_description *description = read_case(LADDER, SETTINGS("model.bounds={f(k): [0, 1 + k]}"));
    assert_int_equal(description->model.bound_count, 8);
    assert_string_equal(description->model.bounds[7].quantity.name, "f(3)");
    assert_near(description->model.bounds[7].limit, 4, 0);
    slv_description_destroy(description);
}

static void written_out_a_side_keeps_the_equations_of_members_that_come_in(void **state)
{
    (void)state;
    slv_description *description =
        read_case(LADDER, SETTINGS("parameters.count=5", "boundary.default=[f(k) = k]",
                                   "model.bounds={total: [0, 1]}"));
    assert_null(description->model.loops);
    assert_int_equal(description->boundaries[0].equation_count, 3);
    assert_int_equal(description->boundaries[1].equation_count, 2);
    const sample at = {.u = {10, 20, 30, 40, 50}};
    assert_near(value_at(description, description->boundaries[0].equations[0], &at), 28, 0);
    slv_description_destroy(description);
}

static void the_loops_do_not_grow_with_the_count(void **state)
{
    (void)state;
    slv_description *few = read_case(LADDER, SETTINGS("parameters.count=40"));
    slv_description *many = read_case(LADDER, SETTINGS("parameters.count=4096"));
    assert_int_equal(many->model.loops->source.loop_count, few->model.loops->source.loop_count);
    assert_int_equal(many->model.loops->source.sum_count, 1);
    assert_int_equal(many->model.loops->band, 1);
    slv_description_destroy(few);
    slv_description_destroy(many);
}

static void any_flux_of_one_member_loops(void **state)
{
    (void)state;
    slv_description *constant = read_case(LADDER, SETTINGS("parameters.count=70"));
    slv_description *varying =
        read_case(LADDER, SETTINGS("parameters.count=4096", "model.indices.l=40",
                                   "define.field=sum(l, sin(l*x - t))",
                                   "model.equations.f(k).flux=(k + 2)*field*f(k)^2"));
    assert_null(constant->model.loops->flux);
    assert_in_range(varying->model.loops->flux->loop_count, 1, 2);
    slv_description_destroy(constant);
    slv_description_destroy(varying);
}

static void an_equilibrium_has_the_moments_that_were_given(void **state)
{
    (void)state;
    slv_description *description = read_case(GAS, NULL);
    double f[10], moment[3] = {0};
    slv_error error;
    const slv_inputs inputs = slv_inputs_at(description, (slv_sample){0});
    assert_ok(
        slv_evaluate(description->formulas, description->initial.value, 10, &inputs, f, &error));
    for (int k = 0; k < 10; k++)
        for (int n = 0; n < 3; n++) moment[n] += pow((2 * k - 9) * 0.6, n) * f[k];
    assert_near(moment[0], 2, 1e-14);
    assert_near(moment[1], 2 * 0.7, 1e-14);
    assert_near(moment[2], 2 * (1.3 + 0.49), 1e-14);
    slv_description_destroy(description);
    for (int k = 0; k < 2; k++) {
        const char *given = k ? "initial={rho: 1, T: 1}" : "initial={rho: 1, u: 0, T: 1, p: 1}";
        assert_mentions(refusal(source_of(GAS, SETTINGS(given))).message, "(T, rho, u)");
    }
}

static void mistakes(void **state)
{
    (void)state;
    static const char *const edits[][4] = {
        {"k > 0", "k > -1", "case.yaml:7:", "k = -1, since k runs from 0 to 3"},
        {"k > 0", "k > -1", "case.yaml:7:", "(in the member f(0))"},
        {"k > 0", "x > 0", "case.yaml:7:", "no member"},
        {"f(k - 1)", "f(k/2)", "whole number", "(in the member f(1))"},
        {"f(k - 1)", "f(x)", "case.yaml:7:", "only numbers, parameters and indices"},
        {"sum(k, f(k))", "f(k)", "case.yaml:6:", "has no value here"},
        {"sum(k, f(k))", "sum(l, f(l))", "case.yaml:6:", "none of the model's 'indices'"},
        {"sum(k, f(k))", "sum(f(1))", "case.yaml:6:", "as in sum(k, f(k))"},
        {"sum(k, f(k))", "sum(k, f(k)", "case.yaml:6:", "never closed"},
        {"sum(k, f(k))", "sum(k, f)", "case.yaml:6:", "'f' is a family"},
        {"count: 4", "count: 2.5", "case.yaml:3:", "whole number from 1 to 4096"},
        {"count: 4", "count: 4097", "case.yaml:3:", "whole number from 1 to 4096"},
        {"k: count", "k: total", "case.yaml:6:", "cannot need a sum"},
        {"j: 2", "total: 2", "case.yaml:3:", "another 'total'"},
        {"f(k): {", "f(l): {", "case.yaml:9:", "'indices'"},
        {"{f(k): 1 + k*x}", "{f(0): 1}", "case.yaml:13:", "the family f"},
        {"  fields: [total]\n", "", "case.yaml:1:", "nothing to write"}};
    for (size_t k = 0; k < SLV_COUNT(edits); k++) {
        slv_text text = edited(LADDER, edits[k][0], edits[k][1]);
        const slv_error error = refusal(source_of(text.data, NULL));
        assert_mentions(error.message, edits[k][2]);
        assert_mentions(error.message, edits[k][3]);
        slv_text_free(&text);
    }
}

static void the_rows_are_ordered_for_a_narrow_band(void **state)
{
    (void)state;
    static const struct {
        const char *source;
        int band;
    } cases[] = {{"model.equations.f(k).source=f(count - 1 - k)", 1},
                 {"model.equations.f(k).source=f(if(k > 0, k, count) - 1)", 2},
                 {"model.equations.f(k).source=if(k < 100, 0, f(k - 100))", 1}};
    for (size_t k = 0; k < SLV_COUNT(cases); k++) {
        slv_description *description =
            read_case(LADDER, SETTINGS("parameters.count=300", cases[k].source));
        assert_int_equal(description->model.loops->band, cases[k].band);
        slv_description_destroy(description);
    }
    const slv_error error = refusal(source_of(
        LADDER, SETTINGS("parameters.count=300",
                         "model.equations.f(k).source=below(k) + f(if(k < 150, 2*k, 2*k - 299))"
                         " + f(if(k < 100, 3*k, 0))")));
    assert_mentions(error.message, "apart, more than 64");
}

static void a_specular_wall_needs_the_mirrored_velocities(void **state)
{
    (void)state;
    slv_description *description = read_case(LADDER, SETTINGS("boundary.left=specular"));
    const sample at = {.u = {10, 20, 30, 70}};
    assert_int_equal(description->boundaries[0].subjects[0], 3);
    assert_near(value_at(description, description->boundaries[0].equations[0], &at), 60, 0);
    slv_description_destroy(description);
    static const char *const faults[][3] = {
        {"boundary.left=specular", "parameters.count=5", "the mirrored velocity of f(4)"},
        {"boundary.left=specular", "model.define.speed(k)=x", "not a constant times"},
        {"boundary.plate=specular", "model.define.speed(k)=(k - 1.5)^3", "spread evenly"},
        {"boundary.plate=specular", "model.bounds={total: [0, 1]}", "needs loops"}};
    for (size_t k = 0; k < SLV_COUNT(faults); k++) {
        const slv_error error =
            refusal(source_of(LADDER, SETTINGS("domain.solids={plate: {box: {x: [0.4, 0.6]}}}",
                                               faults[k][0], faults[k][1])));
        assert_mentions(error.message, faults[k][2]);
    }
}

static void a_large_model_says_what_keeps_it_from_loops(void **state)
{
    (void)state;
    static const char *const obstacles[][2] = {
        {"model.equations.f(k).flux=total*f(k)", "the flux of f(0) reads other variables"},
        {"model.equations.f(k).flux=x*f(k)*below(k)", "the flux of f(1) reads other variables"},
        {"model.equations.f(k).diffusion=diff(f(k), x)", "'diffusion'"},
        {"model.equations.f(k).source=sum(l, f(l)/(1 + k + l))", "more than 64 different sums"},
        {"model.bounds={total: [0, 1]}", "'bounds'"},
        {"domain.geometry=spherical", "'geometry'"},
        {"boundary.left=symmetry", "'symmetry'"},
        {"boundary.left=[total = 1]", "as their left side"},
        {"scheme.weights=linear", "'weights'"}};
    for (size_t k = 0; k < SLV_COUNT(obstacles); k++) {
        const slv_error error = refusal(source_of(
            LADDER, SETTINGS("parameters.count=70", "model.indices.l=count", obstacles[k][0])));
        assert_mentions(error.message, obstacles[k][1]);
        assert_mentions(error.message, "works up to 64, and the model has 70");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sums_and_members),
        cmocka_unit_test(a_family_is_written_only_when_named),
        cmocka_unit_test(each_member_can_be_bounded),
        cmocka_unit_test(written_out_a_side_keeps_the_equations_of_members_that_come_in),
        cmocka_unit_test(the_loops_do_not_grow_with_the_count),
        cmocka_unit_test(the_rows_are_ordered_for_a_narrow_band),
        cmocka_unit_test(a_specular_wall_needs_the_mirrored_velocities),
        cmocka_unit_test(any_flux_of_one_member_loops),
        cmocka_unit_test(an_equilibrium_has_the_moments_that_were_given),
        cmocka_unit_test(mistakes),
        cmocka_unit_test(a_large_model_says_what_keeps_it_from_loops)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
