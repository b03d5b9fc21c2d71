#include "base/number.h"
#include "case/tableau.h"
#include "support/check.h"

static const struct {
    const char *name;
    int order;
    bool implicit;
} published[] = {{"ars222", 2, true},   {"ars343", 3, true},   {"ars443", 3, true},
                 {"bpr353", 3, true},   {"ssp2-222", 2, true}, {"ssp2-322", 2, true},
                 {"ssp2-332", 2, true}, {"ssp3-332", 2, true}, {"ssp3-433", 3, true},
                 {"ark324", 3, true},   {"ark436", 4, true},   {"ark548", 5, true},
                 {"ssprk3", 3, false},  {"rk4", 4, false},     {"ssprk54", 4, false}};

static slv_tableau named(const char *name)
{
    slv_tableau tableau = {0};
    assert_true(slv_tableau_find(name, &tableau));
    return tableau;
}

static int order_of(slv_tableau tableau)
{
    slv_error error;
    tableau.order = 0;
    assert_ok(slv_tableau_check(&tableau, (slv_where){0}, &error));
    return tableau.order;
}

static void order_conditions_hold_to_round_off(void **state)
{
    (void)state;
    assert_null(slv_tableau_name((int)SLV_COUNT(published)));
    for (size_t k = 0; k < SLV_COUNT(published); k++) {
        assert_string_equal(slv_tableau_name((int)k), published[k].name);
        const slv_tableau tableau = named(published[k].name);
        double defects[SLV_HIGHEST_ORDER];
        assert_true(slv_tableau_defects(&tableau, defects));
        for (int p = 0; p < published[k].order; p++) assert_between(defects[p], 0, 1e-14);
        assert_between(defects[published[k].order], 1e-4, 1);
        assert_int_equal(tableau.order, published[k].order);
        assert_int_equal(order_of(tableau), published[k].order);
        assert_int_equal(slv_tableau_is_explicit(&tableau), !published[k].implicit);
    }
}

/* One step of u' = f u^2 + q u, the second term implicit. */
static double step(const slv_tableau *tableau, double f, double q, double dt, double u)
{
    double flux[SLV_MAX_STAGES], source[SLV_MAX_STAGES], next = u;
    for (int i = 0; i < tableau->stages; i++) {
        double known = u;
        for (int j = 0; j < i; j++)
            known += dt * (tableau->flux.a[i][j] * flux[j] + tableau->source.a[i][j] * source[j]);
        const double stage = known / (1 - dt * tableau->source.a[i][i] * q);
        flux[i] = f * stage * stage;
        source[i] = q * stage;
        next += dt * (tableau->flux.b[i] * flux[i] + tableau->source.b[i] * source[i]);
    }
    return next;
}

static double logistic_error(const slv_tableau *tableau, int steps)
{
    double u = 0.2, largest = 0;
    for (int k = 1; k <= steps; k++) {
        u = step(tableau, -2, 2, 1.0 / steps, u);
        largest = fmax(largest, fabs(u - 1 / (1 + 4 * exp(-2.0 * k / steps))));
    }
    return largest;
}

static void the_logistic_equation_shows_each_order(void **state)
{
    (void)state;
    for (size_t k = 0; k < SLV_COUNT(published); k++) {
        const slv_tableau tableau = named(published[k].name);
        const double observed = log2(logistic_error(&tableau, 40) / logistic_error(&tableau, 80));
        assert_near(observed, published[k].order, 0.25);
    }
}

static void implicit_halves_damp_stiff_sources(void **state)
{
    (void)state;
    for (size_t k = 0; k < SLV_COUNT(published); k++) {
        const slv_tableau tableau = named(published[k].name);
        /* bpr353 alone is A-stable without being L-stable. */
        const double bound = strcmp(published[k].name, "bpr353") == 0 ? 0.34 : 1e-6;
        if (published[k].implicit) assert_near(step(&tableau, 0, -1e8, 1, 1), 0, bound);
    }
}

static void shorten(double *values)
{
    for (int k = 0; k < SLV_MAX_STAGES; k++)
        slv_read_number(slv_rounded(values[k], 8).text, &values[k]);
}

static void eight_digits_are_enough(void **state)
{
    (void)state;
    for (size_t k = 0; k < SLV_COUNT(published); k++) {
        slv_tableau tableau = named(published[k].name);
        for (int i = 0; i < tableau.stages; i++) {
            shorten(tableau.flux.a[i]);
            shorten(tableau.source.a[i]);
        }
        shorten(tableau.flux.b);
        shorten(tableau.source.b);
        assert_int_equal(order_of(tableau), published[k].order);
    }
}

static void coupling_conditions_count(void **state)
{
    (void)state;
    /* Kutta's third-order method beside SSP-RK3: the abscissae do not match. */
    const struct slv_butcher kutta = {{{0}, {0.5}, {-1, 2}}, {1.0 / 6, 2.0 / 3, 1.0 / 6}};
    assert_int_equal(order_of((slv_tableau){3, kutta, kutta, 0}), 3);
    assert_int_equal(order_of((slv_tableau){3, named("ssprk3").flux, kutta, 0}), 1);
}

static void assert_refused(slv_tableau tableau, const char *words)
{
    slv_error error;
    assert_int_equal(slv_tableau_check(&tableau, (slv_where){"a.yaml", 7, 3}, &error),
                     SLV_BAD_INPUT);
    assert_mentions(error.message, "a.yaml:7:3: ");
    assert_mentions(error.message, words);
}

static void faulty_tableaux_are_refused(void **state)
{
    (void)state;
    const slv_tableau sound = named("ssp2-222");
    slv_tableau faulty[] = {sound, sound, sound, sound, sound, sound, sound};
    faulty[0].flux.a[1][1] = 0.5;
    assert_refused(faulty[0], "on and above the diagonal, but row 2, column 2 is 0.5");
    faulty[1].source.a[0][1] = 1;
    assert_refused(faulty[1], "implicit tableau must be lower triangular");
    faulty[2].source.b[0] = 0.4999;
    assert_refused(faulty[2], "implicit tableau is inconsistent: its weights b sum to 0.9999");
    faulty[3].flux.a[1][0] = NAN;
    assert_refused(faulty[3], "finite");
    faulty[4].flux.b[0] = INFINITY;
    assert_refused(faulty[4], "explicit tableau is inconsistent");
    faulty[5].source.a[0][0] = -1;
    assert_refused(faulty[5], "negative");
    faulty[6].stages = 0;
    assert_refused(faulty[6], "stages");
}

static void stability_limits_are_the_known_ones(void **state)
{
    (void)state;
    const slv_tableau second = named("ars222"), third = named("ssprk3"), fourth = named("rk4");
    assert_near(slv_tableau_stable_cfl(&third, 3, 1, 1e-12), 1.626, 2e-3);
    assert_near(slv_tableau_stable_cfl(&third, 5, 1, 1e-12), 1.435, 2e-3);
    assert_near(slv_tableau_stable_cfl(&fourth, 3, 1, 1e-12), 1.745, 2e-3);
    assert_near(slv_tableau_stable_cfl(&fourth, 5, 1, 1e-12), 1.732, 2e-3);
    /* For long waves |R|^2 = 1 + (c^4/4 - c/6) angle^4 at order 3; order 5 damps too little. */
    assert_near(slv_tableau_stable_cfl(&second, 3, 1, 1e-12), cbrt(2.0 / 3), 2e-3);
    assert_between(slv_tableau_stable_cfl(&second, 5, 1, 1e-12), 0, 0.1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(order_conditions_hold_to_round_off),
                                       cmocka_unit_test(the_logistic_equation_shows_each_order),
                                       cmocka_unit_test(implicit_halves_damp_stiff_sources),
                                       cmocka_unit_test(eight_digits_are_enough),
                                       cmocka_unit_test(coupling_conditions_count),
                                       cmocka_unit_test(faulty_tableaux_are_refused),
                                       cmocka_unit_test(stability_limits_are_the_known_ones)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
