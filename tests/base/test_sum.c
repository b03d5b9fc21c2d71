#include "base/sum.h"
#include "support/check.h"

#include <float.h>

static double sum_of(const double *terms, size_t count)
{
    slv_sum sum = {0};
    for (size_t k = 0; k < count; k++) slv_sum_add(&sum, terms[k]);
    return slv_sum_value(&sum);
}
#define SUM(...) sum_of((double[]){__VA_ARGS__}, SLV_COUNT(((double[]){__VA_ARGS__})))

static double any_double(uint64_t *seed)
{
    return ldexp(random_between(seed, -1, 1), (int)random_between(seed, -1074, 1024));
}

static void it_rounds_once(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int k = 0; k < 20000; k++) {
        double a = any_double(&seed), b = a * ldexp(random_between(&seed, -1, 1), -(k % 70));
        assert_true(SUM(a, b) == a + b);
    }
    assert_true(SUM(1, 0x1p-53) == 1);
    assert_true(SUM(1, 0x1p-53, DBL_TRUE_MIN) == 1 + DBL_EPSILON);
    assert_true(SUM(-1, -0x1p-53, -0x1p-70) == -1 - DBL_EPSILON);
    assert_true(SUM(DBL_MAX, DBL_MAX, DBL_TRUE_MIN, -DBL_MAX, -DBL_MAX) == DBL_TRUE_MIN);
    assert_true(slv_sum_value(&(slv_sum){0}) == 0);
}

static void terms_cancel_exactly_across_merges(void **state)
{
    (void)state;
    slv_sum parts[3] = {0};
    for (int sign = -1; sign <= 1; sign += 2) {
        uint64_t seed = 2;
        for (int k = 0; k < 100000; k++) {
            slv_sum_add(&parts[k % (2 + (sign > 0))], sign * any_double(&seed));
            slv_sum_add(&parts[sign > 0], sign * 0x1.fffffffffffffp33); /* fills a digit fastest */
        }
    }
    slv_sum_add(&parts[2], 0.1);
    slv_sum_merge(&parts[0], &parts[1]);
    slv_sum_merge(&parts[0], &parts[2]);
    assert_true(slv_sum_value(&parts[0]) == 0.1);
}

static void what_is_not_finite_propagates(void **state)
{
    (void)state;
    assert_true(isnan(SUM(1, NAN)) && isnan(SUM(INFINITY, -INFINITY)));
    assert_true(SUM(1, INFINITY, INFINITY) == INFINITY && SUM(1, -INFINITY) == -INFINITY);
    assert_true(SUM(DBL_MAX, DBL_MAX) == INFINITY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(it_rounds_once),
                                       cmocka_unit_test(terms_cancel_exactly_across_merges),
                                       cmocka_unit_test(what_is_not_finite_propagates)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
