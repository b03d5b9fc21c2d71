#include "support/formulas.h"

static const double STATE[] = {2, -3, 0.5};
static const slv_where PLACE = {"case.yaml", 4, 10};

static void formulas_mean_what_they_say(void **state)
{
    const struct {
        const char *text;
        double value;
    } cases[] = {{"1 + 2*3 - 4/8", 6.5},
                 {"1/2", 0.5},
                 {"2^3^2", 512},
                 {"2**3**2", 512},
                 {"-u^2", -4},
                 {"u^-1^2", 0.5},
                 {"12/u/b", 2},
                 {"u - v - w", 4.5},
                 {"u*-v", 6},
                 {"--+u", 2},
                 {"v^b", -27},
                 {"v^-2", 1.0 / 9},
                 {"v^17", -129140163},
                 {"u^2.5", 4 * sqrt(2)},
                 {"1d-3 + 1.D2 + .5e+1", 105.001},
                 {"pi", SLV_PI},
                 {"u < 2", 0},
                 {"u <= 2", 1},
                 {"u > v", 1},
                 {"v >= u", 0},
                 {"1 + (u > v)", 2},
                 {"v < w < u", 1},
                 {"v < u < 1.5", 0},
                 {"3 > u >= 2", 1},
                 {"not u < v", 1},
                 {"not not v", 1},
                 {"u > 0 or v > 0 and w < 0", 1},
                 {"not u < 0 and v > 0", 0},
                 {"v and 1", 1},
                 {"if(v, u, w)", 2},
                 {"if(not v, u, w)", 0.5},
                 {"if(v > 0, sqrt(v), 7)", 7},
                 {"min(u, w, v, 0)", -3},
                 {"max(v, w)", 0.5},
                 {"abs(v)", 3},
                 {"atan2(u, v)", atan2(2, -3)},
                 {"atan2(-(u - 2), v)", SLV_PI},
                 {"sqrt(u)", sqrt(2)},
                 {"exp(u)", exp(2)},
                 {"log(u)", log(2)},
                 {"sin(u)", sin(2)},
                 {"cos(-u)", cos(2)},
                 {"tan(u)", tan(2)},
                 {"asin(w)", asin(0.5)},
                 {"acos(w)", acos(0.5)},
                 {"atan(u)", atan(2)},
                 {"sinh(u)", sinh(2)},
                 {"cosh(u)", cosh(2)},
                 {"tanh(u)", tanh(2)},
                 {"erf(w)", erf(0.5)},
                 {"diff(a*x^3, x)", 1.5},
                 {"diff(diff(y*t^2, t), y)", 3},
                 {"\u2212u\u00A0\u00D7\u2009v \u2013 1e\u22121", 5.9},
                 {"v² ≥ u³", 1},
                 {"2·π ÷ u ≤ 3", 0},
                 {"u +\n\tv\r\n", -1}};
    for (size_t k = 0; k < SLV_COUNT(cases); k++) {
        const double value = value_at(*state, parsed(*state, cases[k].text), STATE);
        if (!(fabs(value - cases[k].value) <= 4e-16 * fabs(cases[k].value)))
            fail_msg("%s is %.17g", cases[k].text, value);
    }
}

static void assert_refused(slv_formulas *pool, const char *text, const char *words)
{
    slv_error error;
    slv_expr formula;
    assert_int_equal(slv_parse(pool, text, PLACE, plain_scope(pool), &formula, &error),
                     SLV_BAD_INPUT);
    assert_mentions(error.message, words);
}

static void mistakes_are_named_and_placed(void **state)
{
    static const char *const cases[][2] = {
        {" ", "empty"},
        {"2x", ":4:11: an operator is missing between '2' and 'x'"},
        {"(u)(v)", "operator is missing"},
        {"u +", ":4:12: the formula ends after '+'"},
        {"u * / v", ":4:14: expected a number"},
        {"2*(u + (v)", ":4:12: this '(' is never closed"},
        {"u)", "has no '('"},
        {"u = v", "unexpected '='"},
        {"if(u == v, 1, 2)", "tolerance"},
        {"u < v > w", "one way"},
        {"u && v", "write 'and'"},
        {"[u + v]*2", "group with"},
        {"1,5", "decimals with a point"},
        {"ln(u)", "write log(a)"},
        {"sqr(u)", "did you mean 'sqrt'"},
        {"Exp(u)", "did you mean 'exp'"},
        {"u(1 - u)", "write 'u*(...)'"},
        {"sin u", "is a function"},
        {"sin(u, v)", "takes 1 argument, but has 2"},
        {"if(u, v)", "takes 3 arguments, but has 2"},
        {"min(u)", "at least 2"},
        {"cos()", "but has 0"},
        {"diff(u*x, t)", "derivative in time"},
        {"diff(diff(u, x), x)", "only first derivatives"},
        {"diff(n_x, x)", "the normal"},
        {"diff(x, a)", "x, y, z, n or t"},
        {"diff(x)", "x, y, z, n or t"},
        {"diff(x,", "x, y, z, n or t"},
        {"1e999", "range"},
        {"1e-999", "range"},
        {"\u2212u × zeta", ":4:15: unknown name 'zeta'"},
        {"u +\n zeta", "case.yaml:5: unknown"},
        {"u; v", "';' has no meaning"},
        {"u\u2192v", "U+2192"},
        {"u\xE2\x88", "not UTF-8"}};
    for (size_t k = 0; k < SLV_COUNT(cases); k++) assert_refused(*state, cases[k][0], cases[k][1]);
}

static void equations_have_two_sides(void **state)
{
    slv_formulas *pool = *state;
    const slv_scope scope = plain_scope(pool);
    slv_error error;
    slv_expr residual;
    assert_ok(slv_parse_equation(pool, "u + v^3 = a - t", PLACE, scope, &residual, &error));
    assert_near(value_at(pool, residual, STATE), -25.5, 0);
    static const char *const cases[][2] = {
        {"u + v", "no '='"}, {"u = v = 0", "one '='"}, {"u =", "ends after '='"}};
    for (size_t k = 0; k < SLV_COUNT(cases); k++) {
        assert_int_equal(slv_parse_equation(pool, cases[k][0], PLACE, scope, &residual, &error),
                         SLV_BAD_INPUT);
        assert_mentions(error.message, cases[k][1]);
    }
}

static void names_are_told_from_other_text(void **state)
{
    (void)state;
    assert_true(slv_is_name("rho_2") && slv_is_name("int") && slv_is_name("ρ") &&
                slv_is_name("no"));
    assert_false(slv_is_name("") || slv_is_name("2a") || slv_is_name("a-b") || slv_is_name("a×"));
    assert_true(slv_is_reserved("exp") && slv_is_reserved("diff") && slv_is_reserved("or") &&
                slv_is_reserved("pi"));
    assert_false(slv_is_reserved("gamma") || slv_is_reserved("order") || slv_is_reserved("x"));
}

static slv_text wrapped(const char *before, const char *core, const char *after, int times)
{
    slv_text text = {0};
    for (int k = 0; k < times; k++) slv_text_add(&text, "%s", before);
    slv_text_add(&text, "%s", core);
    for (int k = 0; k < times; k++) slv_text_add(&text, "%s", after);
    return text;
}

static void nesting_is_limited_and_length_is_not(void **state)
{
    static const char *const wrappers[][2] = {{"(", ")"}, {"abs(", ")"}, {"not ", ""}, {"1^", ""}};
    for (size_t k = 0; k < SLV_COUNT(wrappers); k++) {
        slv_text within = wrapped(wrappers[k][0], "1", wrappers[k][1], SLV_MAX_NESTING);
        slv_text beyond = wrapped(wrappers[k][0], "1", wrappers[k][1], SLV_MAX_NESTING + 1);
        assert_int_equal(parsed(*state, within.data), SLV_ONE);
        assert_refused(*state, beyond.data, "200 levels of nesting");
        slv_text_free(&within);
        slv_text_free(&beyond);
    }
    slv_text sum = wrapped("", "0", " + u", 50000);
    assert_near(value_at(*state, parsed(*state, sum.data), STATE), 1e5, 0);
    slv_text_free(&sum);
}

static void runaway_growth_is_refused(void **state)
{
    slv_text text = wrapped("diff(", "exp(sin(x)/x)^tan(x)/atan(log(x)*erf(x))", ", x)", 190);
    assert_refused(*state, text.data, "this 'diff' exceeds the limit of 100000 operations");
    slv_text_free(&text);
    for (int k = 0; k < SLV_MAX_SUBEXPRS; k++) slv_number(*state, k);
    assert_refused(*state, "u + 1", "case.yaml:4:10: the formulas and their derivatives exceed");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(formulas_mean_what_they_say),
        POOL_TEST(mistakes_are_named_and_placed),
        POOL_TEST(equations_have_two_sides),
        POOL_TEST(names_are_told_from_other_text),
        POOL_TEST(nesting_is_limited_and_length_is_not),
        POOL_TEST(runaway_growth_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
