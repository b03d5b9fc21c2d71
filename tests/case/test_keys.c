/* What each key of a case means. */
#include "read.h"

static void defaults(void **state)
{
    (void)state;
    slv_description *d = read_case(BLAST, NULL);
    assert_true(d->scheme.order == 5 && d->scheme.weights == SLV_SCALED_WEIGHTS &&
                d->scheme.tableau.order == 3);
    assert_string_equal(d->scheme.integrator, "ssprk3");
    assert_true(d->scheme.reconstruction == SLV_HYBRID && d->time.tolerance == 1e-3);
    assert_true(d->grid.offset == 0.5 && d->time.cfl == 0 && d->time.max_steps == -1);
    assert_int_equal(d->output.formats, SLV_PNG + SLV_VTK);
    assert_int_equal(d->output.fields.count, 8);
    assert_int_equal(d->errors_where, SLV_ONE);
    assert_int_equal(d->boundaries[1].kind, SLV_COPY);
    assert_int_equal(d->boundaries[SLV_SIDES].kind, SLV_EQUATIONS);
    assert_string_equal(d->boundaries[SLV_SIDES].name, "post");
    assert_null(d->warnings.data);
    slv_description_destroy(d);

    d = read_case(BLAST, SETTINGS("boundary={default: periodic}"));
    assert_true(d->grid.periodic[0] && d->grid.periodic[1]);
    assert_int_equal(d->boundaries[SLV_SIDES].kind, SLV_UNSET);
    slv_description_destroy(d);
}

static void doubtful_cases_warn(void **state)
{
    (void)state;
    slv_description *d =
        read_case(RELAXATION, SETTINGS("boundary.left=symmetry", "define.spare=x"));
    assert_mentions(d->warnings.data, "'vectors'");
    assert_mentions(d->warnings.data, "warning: the definition 'spare' is never used");
    slv_description_destroy(d);

    d = read_case(TUBE "define: {c: 0.5}", NULL);
    assert_mentions(d->warnings.data, "case.yaml:7:10: warning: 'c' replaces a field");
    slv_description_destroy(d);

    d = read_case(TUBE "title: D\xE9tonation", NULL);
    assert_string_equal(d->title, "D\u00E9tonation");
    assert_mentions(d->warnings.data, "Latin-1");
    slv_description_destroy(d);
}

static void the_second_axis_drops_out_in_1d(void **state)
{
    (void)state;
    slv_description *d = read_case(TUBE, SETTINGS("probes.end={on: right}"));
    const char *names[] = {"rho", "mx", "E", "u", "p", "c", "force_x"};
    assert_int_equal(d->model.variables.count, 3);
    assert_int_equal(d->probes[0].quantities.count, SLV_COUNT(names));
    for (size_t k = 0; k < SLV_COUNT(names); k++)
        assert_string_equal(d->probes[0].quantities.items[k].name, names[k]);
    assert_true(d->model.vectors[0][0] == 1 && d->model.vectors[0][1] == -1);
    assert_true(d->initial.count == 3 && d->initial.value[2] == SLV_ONE);
    for (int k = 0; k < 3; k++) assert_int_equal(d->model.flux[1][k], SLV_ZERO);
    assert_int_equal(d->boundaries[2].kind, SLV_UNSET);
    slv_description_destroy(d);
}

static void points_lie_below_the_upper_end(void **state)
{
    (void)state;
    const struct {
        const char *domain, *grid;
        slv_index points;
    } rows[] = {{"domain.x=[0, 1]", "grid={spacing: 0.1, offset: 0}", 10},
                {"domain.x=[0, 1]", "grid={spacing: 0.1, offset: 0.999}", 10},
                {"domain.x=[0, 1]", "grid={spacing: 0.3}", 3},
                {"domain.x=[0, 1]", "grid={spacing: 0.3, offset: 0.2}", 4},
                {"domain.x=[0, 1]", "grid={spacing: 0.4}", 2},
                {"domain.x=[-1.1, 1.1]", "grid={spacing: 1/30, offset: 0}", 66},
                {"domain.x=[1e6, 1e6 + 0.7]", "grid={spacing: 0.001, offset: 0}", 700},
                {"domain.x=[0, 3e-12]", "grid={spacing: 1e-13, offset: 0}", 30},
                {"domain.x=[0, 2]", "grid={spacing: 1e-7}", 20000000}};
    for (size_t k = 0; k < SLV_COUNT(rows); k++) {
        slv_description *d = read_case(TUBE, SETTINGS(rows[k].domain, rows[k].grid));
        assert_int_equal(d->grid.points[0], rows[k].points);
        slv_description_destroy(d);
    }
}

static void settings_replace_their_rivals(void **state)
{
    (void)state;
    slv_description *d = read_case(
        RELAXATION, SETTINGS("grid.points=7", "time.cfl=0.3", "time.step=dx/2", "output.every=1",
                             "output.times=[3, 0.5, 3]", "model.equations.u.flux=2*v",
                             "boundary.right=", "parameters.eps=1/4"));
    assert_true(d->grid.points[0] == 7 && d->time.cfl == 0 && d->time.step == 1.0 / 14);
    assert_true(d->output.every == 0 && d->output.time_count == 2 && d->output.times[0] == 0.5);
    assert_int_equal(d->boundaries[1].kind, SLV_UNSET);
    const sample at = {.u = {1, 2}};
    assert_true(value_at(d, d->model.flux[0][0], &at) == 4);
    assert_true(value_at(d, d->model.source[1], &at) == -12);
    assert_true(slv_formula_reads(d->formulas, d->model.source[1]) & SLV_KIND(SLV_PARAMETER));

    slv_case_source finer = source_of(d->resolved, NULL);
    finer.halvings = 1;
    slv_description *halved = read_source(finer);
    assert_true(halved->grid.points[0] == 14 && halved->time.step == 1.0 / 28);
    slv_description_destroy(halved);
    slv_description_destroy(d);
}

static void a_case_overrides_its_model(void **state)
{
    (void)state;
    slv_description *d =
        read_case(TUBE, SETTINGS("model=shallow-water", "initial={level: 1, u: 0}",
                                 "source={hu: 7, hv: 1}", "define={bed: s*x^2, g: 10, s: 1/2}"));
    const sample at = {.u = {2, 0}, .x = {3}, .n = {1}};
    const slv_product *slope = d->model.products[0].items;
    assert_true(value_at(d, d->model.source[1], &at) == 7);
    assert_true(value_at(d, slope->coefficient[1], &at) == 10 * 2);
    assert_true(value_at(d, slope->potential, &at) == 2 + 4.5);
    assert_near(value_at(d, d->model.waves.left[1], &at), -0.5 / sqrt(20), 1e-15);
    slv_expr formula;
    slv_error error;
    assert_ok(slv_description_formula(d, "level + y + hv", &formula, &error));
    assert_true(value_at(d, formula, &at) == 6.5);
    assert_int_equal(slv_description_formula(d, "levle", &formula, &error), SLV_BAD_INPUT);
    assert_mentions(error.message, "'level'");
    slv_description_destroy(d);
}

static void a_manufactured_source_balances_the_exact_solution(void **state)
{
    (void)state;
    slv_description *d =
        read_case(RELAXATION, SETTINGS("define.w=u*v", "exact={w: t*x^3, u: x}", "manufacture=true",
                                       "parameters.eps=1e-12", "model.equations.u.flux=x*v"));
    /* u = x and v = t x^2, so u_t + (x v)_x = 3 t x^2 and v_t + u_x = x^2 + 1. */
    const sample at = {.u = {2, 12}, .x = {2}, .t = 3};
    assert_near(value_at(d, d->model.source[0], &at), 36, 1e-13);
    assert_near(value_at(d, d->model.source[1], &at), 5, 1e-13);
    slv_description_destroy(d);
}

static void a_tableau_of_ones_own(void **state)
{
    (void)state;
    slv_description *d =
        read_case(RELAXATION,
                  SETTINGS("scheme.integrator.explicit={a: [[], [1]], b: [1/2, 1/2], c: [0, 1]}"));
    assert_true(d->scheme.tableau.order == 2 && d->scheme.tableau.source.a[1][0] == 1);
    slv_description *pair = read_case(
        d->resolved, SETTINGS("scheme.integrator.implicit={a: [[0], [1/2, 1/2]], b: [1/2, 1/2]}"));
    assert_true(pair->scheme.tableau.order == 2 && pair->scheme.tableau.source.a[1][1] == 0.5);
    slv_description_destroy(pair);
    slv_description_destroy(d);
}

static void probes(void **state)
{
    (void)state;
    slv_description *d =
        read_case(BLAST, SETTINGS("output.fields=[p]", "probes={a: {at: [2, 1/4]}, b: {on: post}}",
                                  "probes.c={on: top, fields: {lift: 2*rho*n_y}}"));
    assert_true(d->probes[0].boundary == -1 && d->probes[0].point[1] == 0.25);
    assert_true(d->probes[0].quantities.count == 1 && d->probes[1].quantities.count == 3);
    assert_true(d->probes[1].boundary == SLV_SIDES && d->probes[2].boundary == 3);
    const sample at = {.u = {3, 0, 0, 5}, .n = {0.6, 0.8}};
    assert_near(value_at(d, d->probes[1].quantities.items[1].formula, &at), 2 * 0.6, 1e-15);
    assert_near(value_at(d, d->probes[2].quantities.items[0].formula, &at), 6 * 0.8, 1e-15);
    slv_description_destroy(d);
}

static void states_in_extreme_units_are_independent(void **state)
{
    (void)state;
    for (int k = 0; k < 2; k++)
        slv_description_destroy(read_case(
            TUBE, SETTINGS("model=reactive-euler", k ? "parameters.q=1e14" : "parameters.q=1e-14",
                           "initial={p: 1, T: 1, u: 0, Y: 1}")));
}

static void long_chains_and_many_variables(void **state)
{
    (void)state;
    enum { LINKS = 5000, VARIABLES = 40 };
    slv_text text = {0};
    slv_text_add(&text, "domain: {x: [0, 1]}\ngrid: {points: 9}\ntime: {end: 1}\ndefine:\n");
    for (int k = 0; k < LINKS; k++) slv_text_add(&text, "  d%d: d%d + u0*p%d\n", k, k + 1, k);
    slv_text_add(&text, "  d%d: 0\nparameters:\n", LINKS);
    for (int k = 0; k < LINKS; k++) slv_text_add(&text, "  p%d: p%d + 1\n", k, k + 1);
    slv_text_add(&text, "  p%d: 0\ninitial:\n", LINKS);
    for (int k = 0; k < VARIABLES; k++) slv_text_add(&text, "  u%d: x\n", k);
    slv_text_add(&text, "model:\n  equations:\n");
    for (int k = 0; k < VARIABLES; k++) slv_text_add(&text, "    u%d: {flux: d0 + u%d}\n", k, k);
    slv_description *d = read_case(text.data, NULL);
    const sample at = {.u = {2}};
    assert_true(value_at(d, d->model.flux[0][VARIABLES - 1], &at) == LINKS * (LINKS + 1.0));
    slv_description_destroy(d);
    slv_error error = refusal(source_of(text.data, SETTINGS("define.d5000=d0")));
    assert_mentions(error.message, "circular");
    slv_text_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults),
        cmocka_unit_test(doubtful_cases_warn),
        cmocka_unit_test(the_second_axis_drops_out_in_1d),
        cmocka_unit_test(points_lie_below_the_upper_end),
        cmocka_unit_test(settings_replace_their_rivals),
        cmocka_unit_test(a_case_overrides_its_model),
        cmocka_unit_test(a_manufactured_source_balances_the_exact_solution),
        cmocka_unit_test(a_tableau_of_ones_own),
        cmocka_unit_test(probes),
        cmocka_unit_test(states_in_extreme_units_are_independent),
        cmocka_unit_test(long_chains_and_many_variables)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
