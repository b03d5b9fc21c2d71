#include "support/formulas.h"

enum { VARIABLES = 3 };

/* Of fourth order. */
static double difference(slv_formulas *pool, slv_expr formula, const double *point, int j, double h)
{
    static const double weights[] = {1, -8, 0, 8, -1};
    double sum = 0, moved[] = {point[0], point[1], point[2]};
    for (int k = 0; k < 5; k++) {
        moved[j] = point[j] + (k - 2) * h;
        sum += weights[k] * value_at(pool, formula, moved);
    }
    return sum / (12 * h);
}

static void assert_gradient(slv_formulas *pool, slv_expr formula, const double *point,
                            const char *text)
{
    slv_expr gradient[VARIABLES];
    slv_jacobian(pool, &formula, 1, VARIABLES, gradient);
    for (int j = 0; j < VARIABLES; j++) {
        const double exact = value_at(pool, gradient[j], point);
        const double estimate = difference(pool, formula, point, j, 1e-6);
        if (!(fabs(exact - estimate) <= 1e-7 * (1 + fabs(exact))))
            fail_msg("%s by variable %d: %.12g against %.12g", text, j, exact, estimate);
    }
}

static void first_and_second_derivatives_match_differences(void **state)
{
    uint64_t seed = 2024;
    for (int trial = 0; trial < 1500; trial++) {
        slv_text text = {0};
        random_formula(&seed, 1 + trial % 4, &text);
        double point[VARIABLES];
        for (int j = 0; j < VARIABLES; j++) point[j] = random_between(&seed, -1.5, 1.5);
        const slv_expr formula = parsed(*state, text.data);
        assert_gradient(*state, formula, point, text.data);
        assert_gradient(*state, slv_derive(*state, formula, parsed(*state, "u")), point, text.data);
        slv_text_free(&text);
    }
}

static void slopes_are_finite_at_kinks_and_in_untaken_branches(void **state)
{
    static const struct {
        const char *text;
        double u;
        int times;
        double derivative;
    } cases[] = {{"abs(u)", 0, 1, 0},
                 {"max(u, 0)", 0, 1, 0.5},
                 {"min(3*u, u)", 0, 1, 2},
                 {"if(u > 0, sqrt(u), 2*u)", -1, 1, 2},
                 {"u*if(u > 0, 1/u + log(u), 3)", 0, 1, 3},
                 {"sqrt(if(u > 0, u, 0))", -1, 1, 0},
                 {"max(u, 0)^0.3", -1, 1, 0},
                 {"asin(min(u, 1))", 2, 1, 0},
                 {"u*sqrt(u^2 + v^2)", 0, 1, 0},
                 {"u^1.5", 0, 1, 0},
                 {"sqrt(1 + u^2)", 0, 2, 1},
                 {"u^b", -2, 1, 12},
                 {"u^a", 0, 2, 2},
                 {"u^(a - 1)", 0, 2, 0},
                 {"v^u", 2, 1, 0},
                 {"tanh(1000*u)", 1, 2, 0}};
    for (size_t k = 0; k < SLV_COUNT(cases); k++) {
        slv_expr formula = parsed(*state, cases[k].text);
        for (int n = 0; n < cases[k].times; n++)
            formula = slv_derive(*state, formula, parsed(*state, "u"));
        const double found = value_at(*state, formula, (double[]){cases[k].u, 0, 0});
        if (found != cases[k].derivative) fail_msg("%s gives %g", cases[k].text, found);
    }
}

static void bindings_act_all_at_once(void **state)
{
    slv_formulas *pool = *state;
    const slv_binding bindings[] = {{parsed(pool, "u"), parsed(pool, "v")},
                                    {parsed(pool, "v"), parsed(pool, "u")},
                                    {parsed(pool, "x"), parsed(pool, "a")}};
    const slv_expr formulas[] = {parsed(pool, "u/v + x"), parsed(pool, "w*y")};
    slv_expr results[2];
    slv_substitute(pool, bindings, 3, formulas, 2, results);
    assert_int_equal(results[0], parsed(pool, "v/u + a"));
    assert_int_equal(results[1], formulas[1]);
    assert_int_equal(slv_formula_reads(pool, results[0]),
                     SLV_KIND(SLV_VARIABLE) | SLV_KIND(SLV_PARAMETER));
    slv_derive_along(pool, bindings, 3, formulas, 2, results);
    assert_near(value_at(pool, results[0], (double[]){3, 2, 0}), 1 - 2.25 + 2, 0);
    assert_int_equal(results[1], SLV_ZERO);
}

/* Each link uses the one before twice, so the chain written out would have 2^LINKS terms. */
static void a_long_chain_of_many_variables_stays_small(void **state)
{
    enum { MANY = 40, LINKS = 5000 };
    slv_formulas *pool = *state;
    double point[MANY], value = 0, slopes[MANY] = {0}, found[MANY];
    for (int j = 0; j < MANY; j++) point[j] = 0.01 * j;
    slv_expr chain = SLV_ZERO, gradient[MANY];
    for (int k = 0; k < LINKS; k++) {
        const slv_expr mean = slv_multiply(pool, slv_number(pool, 0.5),
                                           slv_add(pool, chain, slv_unary(pool, SLV_SIN, chain)));
        chain = slv_add(pool, mean, slv_symbol(pool, SLV_VARIABLE, k % MANY));
        for (int j = 0; j < MANY; j++)
            slopes[j] = slopes[j] * (1 + cos(value)) / 2 + (j == k % MANY);
        value = (value + sin(value)) / 2 + point[k % MANY];
    }
    slv_jacobian(pool, &chain, 1, MANY, gradient);
    slv_error error;
    const slv_inputs inputs = {.of[SLV_VARIABLE] = slv_same(point)};
    assert_ok(slv_evaluate(pool, gradient, MANY, &inputs, found, &error));
    for (int j = 0; j < MANY; j++) assert_near(found[j], slopes[j], 1e-12 * slopes[j]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(first_and_second_derivatives_match_differences),
        POOL_TEST(slopes_are_finite_at_kinks_and_in_untaken_branches),
        POOL_TEST(bindings_act_all_at_once),
        POOL_TEST(a_long_chain_of_many_variables_stays_small),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
