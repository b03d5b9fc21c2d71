/* Identities of interpolation, its derivatives, its bounds and its inverse. */
#include "table/tables.h"

static double at(const slv_data_table *table, int dx, int dy, double x, double y)
{
    return slv_table_at(table, (slv_query){.order = {(unsigned char)dx, (unsigned char)dy}}, x, y);
}

static double within(uint64_t *seed, const slv_knots *axis)
{
    return random_between(seed, 0, axis->last);
}

/* Kinds 0 to 3: a series or a raster, linear or cubic. */
static slv_data_table of_kind(int kind, double (*f)(double, double), uint64_t *seed)
{
    return table_of((recipe){12, kind / 2 ? 9 : 1, .cubic = kind % 2, .f = f}, seed);
}

static void samples_are_met_and_never_overshot(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int kind = 0; kind < 4; kind++) {
        slv_data_table t = of_kind(kind, NULL, &seed);
        const double *x = t.axis[0].knot, *y = t.axis[1].knot;
        for (int k = 0; k < 12 * t.axis[1].count; k++)
            assert_true(at(&t, 0, 0, x[k % 12], y[k / 12]) == t.values[k]);
        for (int n = 0; n < 2000; n++) {
            const double a = within(&seed, t.axis), b = within(&seed, t.axis + 1);
            const int i = slv_cell_of(t.axis, a), j = slv_cell_of(t.axis + 1, b),
                      up = kind / 2 * 12;
            assert_between(a, x[i], x[i + 1]);
            const double *c = &t.values[12 * j + i];
            assert_between(at(&t, 0, 0, a, b), fmin(fmin(c[0], c[1]), fmin(c[up], c[up + 1])),
                           fmax(fmax(c[0], c[1]), fmax(c[up], c[up + 1])));
            if (kind < 2) assert_true(at(&t, 1, 0, a, 0) * (c[1] - c[0]) >= 0);
        }
        slv_table_clear(&t);
    }
}

static double bilinear(double x, double y)
{
    return 3 + 2 * x + 5 * y + x * y / 4;
}

static double rising_quadratic(double x, double y)
{
    return (x + 9) * (x + 9) + (y + 7) * (y + 7);
}

static void polynomials_are_reproduced(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int kind = 0; kind < 4; kind++) {
        slv_data_table t = of_kind(kind, bilinear, &seed),
                       q = of_kind(kind, rising_quadratic, &seed);
        for (int n = 0; n < 200; n++) {
            double x = within(&seed, t.axis), y = within(&seed, t.axis + 1);
            assert_near(at(&t, 0, 0, x, y), bilinear(x, y), 1e-12);
            assert_near(at(&t, 1, 0, x, y), 2 + y / 4, 1e-11);
            if (kind > 1) assert_near(at(&t, 1, 1, x, y), 0.25, 1e-9);
            x = within(&seed, q.axis), y = within(&seed, q.axis + 1);
            if (!q.cubic) continue;
            assert_near(at(&q, 0, 0, x, y), rising_quadratic(x, y), 1e-11);
            assert_near(at(&q, 2, 0, x, y), 2, 1e-8);
        }
        slv_table_clear(&t);
        slv_table_clear(&q);
    }
}

/* Simpson's rule is exact for the derivative of a cubic, so this also shows that the clamp on the
 * value acts only on round-off. */
static void derivatives_integrate_to_values(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int kind = 0; kind < 4; kind++) {
        slv_data_table t = of_kind(kind, NULL, &seed);
        for (int n = 0; n < 3000; n++) {
            const int d = n % t.arguments, order = n / 2 % 3;
            double p[3][2], slope[3];
            const int cell = slv_cell_of(t.axis + d, within(&seed, t.axis + d));
            const double *knot = t.axis[d].knot + cell, other = within(&seed, t.axis + 1 - d);
            const double from = random_between(&seed, 0.01, 0.5), way = 0.49 * (knot[1] - knot[0]);
            for (int k = 0; k < 3; k++) {
                p[k][d] = knot[0] + from * (knot[1] - knot[0]) + k * way / 2;
                p[k][1 - d] = other;
                slope[k] = at(&t, (order + 1) * !d, (order + 1) * d, p[k][0], p[k][1]);
            }
            const double rise = at(&t, order * !d, order * d, p[2][0], p[2][1]) -
                                at(&t, order * !d, order * d, p[0][0], p[0][1]);
            assert_near(way * (slope[0] + 4 * slope[1] + slope[2]) / 6, rise,
                        1e-10 * (1 + fabs(rise)));
        }
        slv_table_clear(&t);
    }
}

static void slopes_at_knots(void **state)
{
    (void)state;
    uint64_t seed = 4;
    for (int kind = 0; kind < 4; kind++) {
        slv_data_table t = table_of((recipe){12, kind / 2 ? 9 : 1, kind % 2, .even = true}, &seed);
        for (int i = 1; i < 11; i++) {
            const double y = within(&seed, t.axis + 1), h = t.cubic ? 1e-9 : 0.5;
            const double left = at(&t, 1, 0, i - h, y), right = at(&t, 1, 0, i + h, y);
            assert_near(at(&t, 1, 0, i + 1e-9 * (i % 3 - 1), y), (left + right) / 2, 1e-7);
            if (t.cubic) assert_near(left, right, 1e-7);
        }
        slv_table_clear(&t);
    }
}

static void ends_are_kept_for_one_sample(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (int kind = 0; kind < 4; kind++) {
        slv_data_table t = of_kind(kind, NULL, &seed);
        const double *x = t.axis[0].knot, last = x[11] - x[10];
        assert_true(at(&t, 0, 0, -x[1], 0) == t.values[0]);
        assert_true(at(&t, 0, 0, x[11] + last, 0) == t.values[11]);
        assert_true(at(&t, 1, 0, x[11] + last / 2, 0) == 0);
        const double gaps[] = {-1.001 * x[1], x[11] + 1.001 * last, INFINITY, -1e300};
        for (size_t k = 0; k < SLV_COUNT(gaps); k++) {
            assert_true(isnan(at(&t, 0, 0, gaps[k], 0)) && isnan(at(&t, 1, 0, gaps[k], 0)));
            assert_true(slv_table_at(&t, (slv_query){.question = SLV_IN_GAP}, gaps[k], 0) == 1);
            assert_true(slv_table_at(&t, (slv_query){.question = SLV_NEAREST}, gaps[k], 0) ==
                        t.values[gaps[k] > 0 ? 11 : 0]);
        }
        assert_true(isnan(at(&t, 0, 0, NAN, 0)));
        slv_table_clear(&t);
    }
}

static void ghosts_continue_a_plane(void **state)
{
    (void)state;
    uint64_t seed = 9;
    slv_data_table t = table_of((recipe){8, 8, .even = true, .f = bilinear}, &seed);
    t.axis[0].continued = t.axis[1].continued = true;
    for (int n = 0; n < 200; n++) {
        const double x = random_between(&seed, -5, 12), y = random_between(&seed, -5, 12);
        assert_near(slv_table_at(&t, (slv_query){SLV_NEAREST, {0, 0}}, x, y), bilinear(x, y),
                    1e-12);
        assert_near(slv_table_at(&t, (slv_query){SLV_NEAREST, {0, 1}}, x, y), 5 + x / 4, 1e-12);
    }
    assert_true(at(&t, 0, 0, -1, 0) == bilinear(0, 0));
    slv_table_clear(&t);
}

static void a_missing_sample_takes_its_pixel_or_both_its_intervals(void **state)
{
    (void)state;
    uint64_t seed = 6;
    slv_error error;
    for (int kind = 0; kind < 4; kind++) {
        slv_data_table t = table_of((recipe){8, kind / 2 ? 8 : 1, kind % 2, .even = true}, &seed);
        const double y = kind / 2 ? 3 : 0, reach = kind / 2 ? 0.5 : 1;
        t.values[8 * (int)y + 4] = NAN;
        assert_ok(slv_table_prepare(&t, (slv_where){0}, &error));
        assert_true(isnan(at(&t, 0, 0, 4.01 - reach, y)) && isnan(at(&t, 0, 0, 3.99 + reach, y)));
        assert_true(isfinite(at(&t, 0, 0, 4 - reach, y) + at(&t, 1, 0, 4 + reach, y)));
        assert_true(slv_table_at(&t, (slv_query){.question = SLV_AT_GAP}, 4 - reach, y) ==
                    (kind > 1));
        assert_true(slv_table_at(&t, (slv_query){.question = SLV_NEAREST}, 4.1, y) ==
                    t.values[8 * (int)y + 3]);
        slv_table_clear(&t);
    }
}

static void bounds_hold_and_close_in(void **state)
{
    (void)state;
    uint64_t seed = 7;
    for (int n = 0; n < 16; n++) {
        slv_data_table t =
            table_of((recipe){12, n & 1 ? 9 : 1, n & 2, n & 4, .holes = n & 8 ? 0.1 : 0}, &seed);
        for (int box = 0; box < 300; box++) {
            const slv_query query = {.order = {box % 3 * (box % 2), n & 1 && box % 5 == 0}};
            const double size = pow(10, random_between(&seed, -7, 1));
            double lo[2] = {0}, hi[2] = {0};
            for (int d = 0; d < t.arguments; d++) {
                lo[d] = random_between(&seed, -2, t.axis[d].last + 2);
                hi[d] = lo[d] + size;
            }
            const slv_table_bounds bounds = slv_table_over(&t, query, lo, hi);
            for (int k = 0; k < 20; k++) {
                const double x = random_between(&seed, lo[0], hi[0]);
                const double value =
                    slv_table_at(&t, query, x, random_between(&seed, lo[1], hi[1]));
                const double slack = 1e-12 * (1 + fabs(value));
                assert_true(isnan(value)
                                ? bounds.nan
                                : bounds.lo - slack <= value && value <= bounds.hi + slack);
            }
            /* No slope exceeds 3 times the range of 1.5, over a cell of 0.05, along each axis. */
            if (!query.order[0] && !query.order[1] && !bounds.nan)
                assert_true(bounds.hi - bounds.lo <= 180 * size);
        }
        slv_table_clear(&t);
    }
}

static void solving_undoes_a_lookup(void **state)
{
    (void)state;
    uint64_t seed = 8;
    for (int kind = 0; kind < 4; kind++) {
        slv_data_table t = of_kind(kind, bilinear, &seed), noise = of_kind(kind, NULL, &seed);
        for (int n = 0; n < 100; n++) {
            const double x = within(&seed, t.axis), y = within(&seed, t.axis + 1);
            assert_near(slv_table_solve(&t, 0, at(&t, 0, 0, x, y), y), x, 1e-13);
            if (kind > 1) assert_near(slv_table_solve(&t, 1, at(&t, 0, 0, x, y), x), y, 1e-13);
            const double value = at(&noise, 0, 0, within(&seed, noise.axis), 0);
            assert_near(at(&noise, 0, 0, slv_table_solve(&noise, 0, value, 0), 0), value, 1e-13);
        }
        assert_true(isnan(slv_table_solve(&t, 0, 2.9, 0)));
        slv_table_clear(&t);
        slv_table_clear(&noise);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_are_met_and_never_overshot),
        cmocka_unit_test(polynomials_are_reproduced),
        cmocka_unit_test(derivatives_integrate_to_values),
        cmocka_unit_test(slopes_at_knots),
        cmocka_unit_test(ends_are_kept_for_one_sample),
        cmocka_unit_test(a_missing_sample_takes_its_pixel_or_both_its_intervals),
        cmocka_unit_test(ghosts_continue_a_plane),
        cmocka_unit_test(bounds_hold_and_close_in),
        cmocka_unit_test(solving_undoes_a_lookup)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
