/* The passes of a plan, run on one number with fields reused as planned, equal the tableau. */
#include "case/tableau.h"
#include "solver/plan.h"
#include "support/check.h"

static const double START = 0.7, DECAY = -1.3; /* the source is DECAY u, and the step is 1 */

static double flux_rate(double u)
{
    return cos(3 * u);
}

static double by_tableau(const slv_tableau *tableau)
{
    double flux[SLV_MAX_STAGES], source[SLV_MAX_STAGES], end = START;
    for (int i = 0; i < tableau->stages; i++) {
        double u = START;
        for (int j = 0; j < i; j++)
            u += tableau->flux.a[i][j] * flux[j] + tableau->source.a[i][j] * source[j];
        u /= 1 - DECAY * tableau->source.a[i][i];
        flux[i] = flux_rate(u);
        source[i] = DECAY * u;
        end += tableau->flux.b[i] * flux[i] + tableau->source.b[i] * source[i];
    }
    return end;
}

static double by_plan(const slv_plan *plan)
{
    double whole[2 * SLV_PLAN_STAGES] = {START}, narrow[2 * SLV_PLAN_STAGES] = {0}, next = NAN;
    for (int p = 0; p + 1 < plan->stages; p++) {
        const slv_planned_pass *pass = &plan->passes[p];
        assert_true(pass->next != 0 && pass->next != pass->stage && pass->flux_rate != pass->stage);
        double source = pass->takes_source ? DECAY * whole[pass->stage] : 0;
        double rate =
            (pass->takes_flux ? flux_rate(whole[pass->stage]) : 0) + plan->merged * source;
        double known = START + plan->flux[p + 1][p] * rate + pass->source_weight * source;
        for (int n = 0; n < pass->term_count; n++) {
            slv_term_kind kind = pass->terms[n].kind;
            double value = (kind == SLV_SOURCE_TERM ? narrow : whole)[pass->terms[n].field];
            known += pass->terms[n].weight * (kind == SLV_STAGE_TERM ? value - START : value);
        }
        whole[pass->next] = next = known / (1 - DECAY * plan->source[p + 1][p + 1]);
        if (pass->flux_rate != SLV_NO_FIELD) whole[pass->flux_rate] = rate;
        if (pass->source_rate != SLV_NO_FIELD) narrow[pass->source_rate] = source;
        if (pass->implicit_rate != SLV_NO_FIELD) narrow[pass->implicit_rate] = next - known;
    }
    return next;
}

static void check_tableau(const slv_tableau *tableau, double tolerance)
{
    slv_plan plan;
    slv_plan_tableau(tableau, true, &plan);
    assert_near(by_plan(&plan), by_tableau(tableau), tolerance);
}

static void shipped_tableaux(void **state)
{
    (void)state;
    for (int k = 0; slv_tableau_name(k); k++) {
        slv_tableau tableau;
        assert_true(slv_tableau_find(slv_tableau_name(k), &tableau));
        check_tableau(&tableau, 1e-13);
    }
}

static double sparse_weight(uint64_t *seed)
{
    double kind = random_between(seed, 0, 1), weight = random_between(seed, -0.3, 0.5);
    return kind < 0.3 ? 0 : kind < 0.4 ? 1e-4 * weight : weight;
}

static void random_tableaux(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 2000; trial++) {
        slv_tableau tableau = {.stages = 1 + trial % SLV_MAX_STAGES};
        for (int i = 0; i < tableau.stages; i++) {
            for (int j = 0; j < i; j++) {
                tableau.flux.a[i][j] = sparse_weight(&seed);
                tableau.source.a[i][j] = sparse_weight(&seed);
            }
            tableau.source.a[i][i] = random_between(&seed, 0, 1) < 0.3 ? 0 : 0.4;
            tableau.flux.b[i] = sparse_weight(&seed);
            tableau.source.b[i] = sparse_weight(&seed);
        }
        tableau.flux.b[tableau.stages - 1] += 0.1;
        if (trial % 5 == 0) tableau.source = tableau.flux;
        check_tableau(&tableau, 1e-11);
    }
}

static void the_usual_tableaux_keep_few_fields(void **state)
{
    (void)state;
    const struct {
        const char *name;
        int fields, flux_evaluations;
    } expected[] = {{"ssprk3", 3, 3}, {"ars443", 4, 4}, {"rk4", 4, 4}};
    for (size_t k = 0; k < SLV_COUNT(expected); k++) {
        slv_tableau tableau;
        slv_plan plan;
        assert_true(slv_tableau_find(expected[k].name, &tableau));
        slv_plan_tableau(&tableau, true, &plan);
        assert_int_equal(plan.fields, expected[k].fields);
        assert_int_equal(plan.flux_evaluations, expected[k].flux_evaluations);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(shipped_tableaux),
                                       cmocka_unit_test(random_tableaux),
                                       cmocka_unit_test(the_usual_tableaux_keep_few_fields)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
