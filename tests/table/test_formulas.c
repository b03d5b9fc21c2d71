/* Tables in a case's formulas, and the checks that they cover what it reads. */
#include "formula/invert.h"
#include "model/forcing.h"
#include "table/cases.h"

#define PARABOLA "1 1\n2 4\n4 16\n5 25\n8 64\n"
/* x + 10 y at the centres of 4 by 4 pixels, without the one at (2.5, 1.5). */
#define HOLED                                                                                      \
    "ncols 4\nnrows 4\nxllcorner 0\nyllcorner 0\ncellsize 1\n"                                     \
    "35.5 36.5 37.5 38.5\n25.5 26.5 27.5 28.5\n15.5 16.5 -9999 18.5\n5.5 6.5 7.5 8.5\n"

static double formula_at(slv_description *description, const char *text, double x, double y)
{
    slv_expr formula;
    slv_error error;
    double value = NAN;
    const double time = 3;
    const slv_inputs inputs =
        slv_inputs_at(description, (slv_sample){.x = slv_same((double[]){x, y}), .time = &time});
    assert_ok(slv_description_formula(description, text, &formula, &error));
    assert_ok(slv_evaluate(description->formulas, &formula, 1, &inputs, &value, &error));
    return value;
}

static void the_chain_rule_applies(void **state)
{
    (void)state;
    write_data(PARABOLA);
    slv_description *d = open_case(SETTINGS("tables.f.interpolation=cubic", "define.f=f(x^2)"));
    assert_near(formula_at(d, "f", 1.5, 0), pow(1.5, 4), 1e-13);
    assert_near(formula_at(d, "diff(f, x)", 1.5, 0), 4 * pow(1.5, 3), 1e-13);
    assert_near(formula_at(d, "diff(diff(diff(f, x), x), x)", 1.5, 0), 24 * 1.5, 1e-12);
    assert_near(formula_at(d, "diff(f(f(t - x)), t)", 1.5, 0), 4 * pow(1.5, 3), 1e-13);
    slv_description_destroy(d);
    write_data(HOLED);
    d = open_case(NULL);
    assert_near(formula_at(d, "diff(f(x*y, 2*x), x)", 1.5, 0.5), 0.5 + 20, 1e-13);
    slv_description_destroy(d);
}

static void calls_are_checked(void **state)
{
    (void)state;
    write_data(PARABOLA);
    expect_refusal(SETTINGS("source.u=f(x, y)"), "the table 'f' takes 1 argument, but has 2");
    expect_refusal(SETTINGS("source.u=2*f"), "'f' is a table; give it arguments, as in f(t)");
    expect_refusal(SETTINGS("tables.flow=data", "source.u=flwo(t)"), "did you mean 'flow'?");
    expect_refusal(SETTINGS("parameters.a=f(12)"),
                   "'parameters.a=f(12)': f(12) lies outside the table 'f'");
    slv_description *d = open_case(SETTINGS("time.end=f(3)/5"));
    assert_true(d->time.end == 2);
    slv_error error;
    slv_description *again;
    slv_case_source source = source_of(TABLED, NULL);
    source.stands_alone = true;
    assert_int_equal(slv_description_read(&source, &again, &error), SLV_BAD_INPUT);
    assert_mentions(d->resolved, "{file: table-f.bin, interpolation: linear}");
    slv_description_destroy(d);
}

static void a_state_is_found_within_a_table(void **state)
{
    (void)state;
    write_data("1e5 10\n1.5e5 20\n4e5 70\n");
    slv_description *d = open_case(SETTINGS("define.p=3*f(2*u)", "source.u=p", "initial={p: 90}"));
    slv_inverse *inverse;
    slv_error error;
    double u = 0;
    assert_ok(slv_inverse_create(d->formulas, d->initial.quantity, d->initial.value, 1, &inverse,
                                 &error));
    const slv_inputs inputs = slv_inputs_at(d, (slv_sample){0});
    slv_inverse_run(inverse, &inputs, 1, &u, 1);
    assert_near(u, 1e5, 1e-10);
    slv_inverse_destroy(inverse);
    slv_description_destroy(d);
    expect_refusal(SETTINGS("define.p=f(u)", "source.u=p", "initial={p: 80}"),
                   "no state within the table 'f'");
    expect_refusal(SETTINGS("source.u=f(u)"),
                   "at t = 0, x = 0.5, y = 0.5, f(1) lies outside the table 'f'");
}

static void a_spike_is_seen_ahead(void **state)
{
    (void)state;
    write_data("0 0\n5 0\n5.000001 1\n5.000002 0\n10 0\n");
    slv_description *d = open_case(SETTINGS("boundary.left=[u = f(t)]"));
    slv_arena arena = {0};
    slv_forcing *forcing;
    slv_error error;
    assert_ok(slv_forcing_create(d, (slv_forcing_rules){0.5, 16, 200}, &arena, &forcing, &error));
    assert_near(slv_next_swing(forcing, 1, 8, 1e-9).after, 4.0000005, 2e-9);
    assert_true(isinf(slv_next_swing(forcing, 6, 3, 1e-9).after));
    slv_arena_free(&arena);
    slv_description_destroy(d);
}

static void times_are_checked_before_the_run(void **state)
{
    (void)state;
    write_data("0,1\n2,2\n3,\n4,2\n6,1\n7,1\n");
    expect_refusal(SETTINGS("boundary.left=[u = f(t)]", "time.end=6"),
                   "meets missing data: the table 'f' has no value at (3)");
    expect_refusal(SETTINGS("source.u=f(t + 4) > 0", "time.end=4.1"),
                   "at t = 4.1, f(8.1) lies outside the table 'f', whose samples run from 0 to 7");
    expect_refusal(SETTINGS("probes.p={at: [1, 1], fields: {q: f(t)}}"), "the table 'f'");
    slv_description_destroy(open_case(SETTINGS("source.u=f(t + 4)", "time.end=4")));
    slv_description_destroy(open_case(SETTINGS("source.u=if(t <= 2 or 4 <= t < 7, f(t), 0)")));
    slv_description_destroy(open_case(SETTINGS("source.u=t <= 2 and f(t) > 1.5")));
    slv_description_destroy(open_case(SETTINGS("initial.u=f(t)")));
    write_data("t,q\n0,\n1,1\n20,1\n");
    expect_refusal(SETTINGS("source.u=f(t)"), "the table 'f' has no value at (0)");
}

#define POST "domain.solids.post.box={x: [2, 3], y: [1, 2]}"

static void places_are_checked_before_the_run(void **state)
{
    (void)state;
    write_data(HOLED);
    const char *hole = "the table 'f' has no value at (2.5, 1.5)";
    expect_refusal(SETTINGS("source.u=f(x, y)"),
                   "case.yaml:2:10: at x = 2.5, y = 1.5, f(2.5, 1.5) meets");
    expect_refusal(SETTINGS("initial.u=if(f(x, y) > 0, 1, 2)"), hole);
    expect_refusal(SETTINGS("output.fields={z: 'f(x, y)'}", "grid.spacing=2"), hole);
    expect_refusal(SETTINGS("domain.solids.hill.where=f(x, y) > 30"), hole);
    expect_refusal(SETTINGS("source.u=if(u > 2, f(x, y), 0)"), hole);
    expect_refusal(SETTINGS(POST, "source.u=f(x, y)", "domain.x=[-0.75, 3.25]"),
                   "f(-0.75, 0.5) lies outside");
    expect_refusal(SETTINGS("boundary.top=[u = f(x + t, y)]"),
                   "at t = 10, x = 0.5, y = 4, f(10.5, 4) lies");
    slv_description_destroy(open_case(SETTINGS(POST, "source.u=f(x, y)", "grid.spacing=0.25")));
    slv_description_destroy(open_case(SETTINGS("source.u=if(y > 2, f(x, y), 0)")));
    slv_description_destroy(open_case(SETTINGS("boundary.top=[u = f(x, y)]")));
}

static void only_ghosts_see_a_table_continued(void **state)
{
    (void)state;
    write_data(PARABOLA);
    for (int k = 0; k < 2; k++) {
        slv_description *d = open_case(SETTINGS(k ? "source.u=f(x + 0.5)" : "source.u=f(x + 1)"));
        assert_true(slv_table_at(d->tables->items, (slv_query){.question = SLV_NEAREST}, 0.5, 0) ==
                    (k ? 1 : -0.5));
        slv_description_destroy(d);
    }
}

static void a_contour_bounds_a_solid(void **state)
{
    (void)state;
    write_data(HOLED);
    slv_description *d = open_case(SETTINGS(POST, "domain.solids.hill.where=f(x, y) > 30"));
    slv_geometry *geometry;
    slv_crossing *crossings;
    size_t count;
    slv_error error;
    assert_ok(slv_geometry_create(d, &geometry, &error));
    assert_ok(slv_geometry_crossings(geometry, (slv_range){{1, 2, 0}, {2, 3, 1}}, &crossings,
                                     &count, &error));
    assert_int_equal(count, 1);
    assert_near(crossings->distance, 0.35, 1e-12);
    assert_near(crossings->normal[0] / crossings->normal[1], 0.1, 1e-12);
    free(crossings);
    slv_geometry_destroy(geometry);
    slv_description_destroy(d);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_chain_rule_applies),
                                       cmocka_unit_test(calls_are_checked),
                                       cmocka_unit_test(a_state_is_found_within_a_table),
                                       cmocka_unit_test(a_spike_is_seen_ahead),
                                       cmocka_unit_test(times_are_checked_before_the_run),
                                       cmocka_unit_test(places_are_checked_before_the_run),
                                       cmocka_unit_test(only_ghosts_see_a_table_continued),
                                       cmocka_unit_test(a_contour_bounds_a_solid)};
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
