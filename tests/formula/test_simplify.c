#include "formula/operation.h"
#include "support/formulas.h"

static void equal_formulas_are_one_subexpr(void **state)
{
    static const char *const cases[][2] = {
        {"u*v + w", "w + v*u"},   {"0*u + 1*v - 0", "v"},      {"u - u", "0"},
        {"u + -v", "u - v"},      {"(-u)*(-v)", "u*v"},        {"(u + u)/2", "u"},
        {"u^4", "(u*u)*(u*u)"},   {"u^-1.5", "1/(u*sqrt(u))"}, {"u*(v/u)", "v"},
        {"if(1 < 2, u, v)", "u"}, {"u > v and 1", "v < u"},    {"2^10 - 24", "1e3"}};
    for (size_t k = 0; k < SLV_COUNT(cases); k++)
        if (parsed(*state, cases[k][0]) != parsed(*state, cases[k][1]))
            fail_msg("%s differs from %s", cases[k][0], cases[k][1]);
}

static void sums_cancel_as_written(void **state)
{
    const double point[] = {1e20, 1, 1e20};
    assert_near(value_at(*state, parsed(*state, "(u - w) + v"), point), 1, 0);
    assert_near(value_at(*state, parsed(*state, "(v + u) - u"), point), 0, 0);
    assert_near(value_at(*state, parsed(*state, "(u - 1e20) + 1"), point), 1, 0);
}

static void nan_passes_through_min_and_max(void **state)
{
    static const char *const cases[] = {"min(u, v)", "min(v, u)", "max(u, v)", "max(v, u)",
                                        "max(0, sqrt(-1))"};
    for (size_t k = 0; k < SLV_COUNT(cases); k++)
        assert_true(isnan(value_at(*state, parsed(*state, cases[k]), (double[]){NAN, 1, 1})));
}

/* Small whole numbers keep the arithmetic exact, so that any wrong rule shows. */
static void every_rule_keeps_the_value(void **state)
{
    enum { SUBEXPRS = 40 };
    static const slv_operation operations[] = {
        SLV_NEGATE,   SLV_NOT,      SLV_ABS,   SLV_ADD,      SLV_ADD,     SLV_SUBTRACT,
        SLV_SUBTRACT, SLV_MULTIPLY, SLV_LEAST, SLV_GREATEST, SLV_LESS,    SLV_LESS_EQUAL,
        SLV_AND,      SLV_OR,       SLV_IF,    SLV_DIVIDE,   SLV_MULTIPLY};
    const double point[] = {3, -4, 0};
    uint64_t seed = 7;
    for (int trial = 0; trial < 1000; trial++) {
        slv_expr subexprs[SUBEXPRS];
        double values[SUBEXPRS];
        int count = 0;
        for (; count < 8; count++) {
            values[count] = count < 3 ? point[count] : count - 5;
            subexprs[count] = count < 3 ? slv_symbol(*state, SLV_VARIABLE, count)
                                        : slv_number(*state, values[count]);
        }
        while (count < SUBEXPRS) {
            const size_t choices = SLV_COUNT(operations);
            const slv_operation operation =
                operations[(int)random_between(&seed, 0, (double)choices)];
            slv_expr operand[3];
            double of[3];
            for (int k = 0; k < 3; k++) {
                const int chosen = (int)random_between(&seed, 0, count);
                operand[k] = subexprs[chosen];
                of[k] = values[chosen];
            }
            slv_apply(operation, &of[0], &of[1], &of[2], 1, &values[count]);
            if (!(fabs(values[count]) < 1e6) || values[count] != floor(values[count])) continue;
            subexprs[count] = slv_build(*state, operation, operand);
            assert_near(value_at(*state, subexprs[count], point), values[count], 0);
            count++;
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(equal_formulas_are_one_subexpr),
        POOL_TEST(sums_cancel_as_written),
        POOL_TEST(nan_passes_through_min_and_max),
        POOL_TEST(every_rule_keeps_the_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
