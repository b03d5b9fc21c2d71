/* Fields continued into solids, their gradients and their contours. */
#include "support/check.h"

#include "plot/plane.h"

enum { SIDE = 40, POINTS = SIDE * SIDE };
static const slv_lattice lattice = {{SIDE, SIDE}, {-0.975, -0.975}, {0.05, 0.05}};

static slv_plane sample(double (*field)(double x, double y), double *values, slv_arena *arena)
{
    for (int j = 0; j < SIDE; j++)
        for (int i = 0; i < SIDE; i++)
            values[j * SIDE + i] =
                field(slv_lattice_position(&lattice, 0, i), slv_lattice_position(&lattice, 1, j));
    slv_plane plane = slv_plane_extend(&lattice, values, arena);
    assert_non_null(plane.values);
    return plane;
}

static double ramp_round_a_post(double x, double y)
{
    return hypot(x - 0.1, y) <= 0.43 ? NAN : 3 * x - 4 * y;
}

static void a_linear_field_reaches_every_boundary_unchanged(void **state)
{
    (void)state;
    slv_arena arena = {0};
    double values[POINTS];
    slv_plane plane = sample(ramp_round_a_post, values, &arena);
    for (int k = 0; k < 360; k++) {
        double x = 0.1 + 0.43 * cos(k * SLV_PI / 180), y = 0.43 * sin(k * SLV_PI / 180);
        assert_near(slv_plane_sample(&plane, x, y), 3 * x - 4 * y, 1e-12);
    }
    assert_near(slv_plane_sample(&plane, 1, -1), 7, 1e-12);
    const double *length = slv_gradient_length(&lattice, values, &arena);
    for (int k = 0; k < POINTS; k++)
        if (isnan(values[k]))
            assert_true(isnan(length[k]));
        else
            assert_near(length[k], 5, 1e-12);
    slv_arena_free(&arena);
}

typedef struct {
    int pieces, segments;
    double first[2], last[2], length, area;
} walk;

static void step(void *data, double x, double y, bool draw)
{
    walk *w = data;
    if (draw) {
        w->length += hypot(x - w->last[0], y - w->last[1]);
        w->area += (w->last[0] * y - w->last[1] * x) / 2;
        w->segments++;
    } else {
        w->pieces++;
        w->first[0] = x;
        w->first[1] = y;
    }
    w->last[0] = x;
    w->last[1] = y;
}

static walk trace(const slv_plane *plane, double level, slv_arena *arena)
{
    walk w = {0};
    slv_trace_contours(plane, level,
                       SLV_NEW(arena, unsigned char, slv_lattice_size(&plane->lattice)), step, &w);
    return w;
}

static double cone(double x, double y)
{
    return -hypot(x, y);
}

static void the_contour_of_a_cone_is_one_closed_circle(void **state)
{
    (void)state;
    slv_arena arena = {0};
    double values[POINTS];
    slv_plane plane = sample(cone, values, &arena);
    walk w = trace(&plane, -0.7, &arena);
    assert_int_equal(w.pieces, 1);
    assert_near(hypot(w.first[0] - w.last[0], w.first[1] - w.last[1]), 0, 1e-14);
    assert_near(w.length, 2 * SLV_PI * 0.7, 0.005);
    assert_near(w.area, SLV_PI * 0.49, 0.003);
    slv_arena_free(&arena);
}

static double saddle(double x, double y)
{
    return x * y;
}

static void a_saddle_keeps_its_branches_apart(void **state)
{
    (void)state;
    slv_arena arena = {0};
    double values[POINTS];
    slv_plane plane = sample(saddle, values, &arena);
    for (int sign = -1; sign <= 1; sign += 2) {
        walk w = trace(&plane, sign * 1e-4, &arena);
        assert_int_equal(w.pieces, 2);
        assert_true(sign * (w.first[0] + w.last[0]) * (w.first[1] + w.last[1]) > 0);
    }
    slv_arena_free(&arena);
}

/* Each cell has half as many segments as it has edges that the level crosses. */
static void contours_of_a_random_field_miss_no_crossing(void **state)
{
    (void)state;
    slv_arena arena = {0};
    double values[POINTS];
    uint64_t seed = 7;
    for (int k = 0; k < POINTS; k++) {
        double value = floor(random_between(&seed, -2, 3));
        values[k] = random_between(&seed, 0, 1) < 0.05 ? NAN : value;
    }
    int crossings = 0;
    for (int j = 0; j + 1 < SIDE; j++)
        for (int i = 0; i + 1 < SIDE; i++) {
            const double *v = &values[j * SIDE + i];
            double corners[] = {v[0], v[1], v[SIDE + 1], v[SIDE]};
            if (isnan(v[0] + v[1] + v[SIDE] + v[SIDE + 1])) continue;
            for (int k = 0; k < 4; k++) crossings += (corners[k] > 0) != (corners[(k + 1) % 4] > 0);
        }
    assert_int_equal(2 * trace(&(slv_plane){lattice, values}, 0, &arena).segments, crossings);
    slv_arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_linear_field_reaches_every_boundary_unchanged),
        cmocka_unit_test(the_contour_of_a_cone_is_one_closed_circle),
        cmocka_unit_test(a_saddle_keeps_its_branches_apart),
        cmocka_unit_test(contours_of_a_random_field_miss_no_crossing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
