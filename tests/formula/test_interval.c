#include "formula/interval.h"
#include "formula/operation.h"
#include "support/check.h"

/* Whole numbers and 0 are where operations change their behaviour, so draw them often. */
static double draw(uint64_t *seed)
{
    double value = random_between(seed, -4, 4);
    return random_between(seed, 0, 1) < 0.4 ? round(value) + 0.0 : value;
}

static void bounds_hold_every_value(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (slv_operation operation = SLV_NEGATE; operation <= SLV_IF; operation++)
        for (int trial = 0; trial < 4000; trial++) {
            slv_interval ranges[3], singles[3];
            double x[3], value;
            for (int k = 0; k < 3; k++) {
                double p = draw(&seed), q = random_between(&seed, 0, 1) < 0.3 ? p : draw(&seed);
                ranges[k] = (slv_interval){fmin(p, q), fmax(p, q), trial % 50 == k};
                x[k] = ranges[k].nan ? NAN : fmin(fmax(draw(&seed), fmin(p, q)), fmax(p, q));
                singles[k] = slv_interval_of(x[k]);
            }
            slv_apply(operation, &x[0], &x[1], &x[2], 1, &value);
            if (operation == SLV_POWER && isnan(x[0] + x[1])) value = NAN; /* C has 1^NaN = 1 */
            slv_interval bound = slv_interval_apply(operation, ranges, ranges + 1, ranges + 2);
            slv_interval exact = slv_interval_apply(operation, singles, singles + 1, singles + 2);
            bool held = isnan(value) ? bound.nan && exact.lo > exact.hi
                                     : bound.lo <= value && value <= bound.hi &&
                                           exact.lo == value && exact.hi == value && !exact.nan;
            if (!held)
                fail_msg("operation %d of %g and %g is %g, not in [%g, %g] and [%g, %g]", operation,
                         x[0], x[1], value, bound.lo, bound.hi, exact.lo, exact.hi);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(bounds_hold_every_value)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
