/* Seeded random bodies. Half of the scenes put every number on the lattice of half spacings, so
 * that vertices, faces and tangents fall on grid points and lines, and on each other. */
#include "support/scene.h"

#include <stdlib.h>

enum { SCENES = 120, POINTS = 12, MOST_BODIES = 4 };
typedef enum { BOX, CIRCLE, TRIANGLE, DISC, DIAMOND, KINDS } kind;

typedef struct {
    kind kind;
    double x[3][SLV_AXES], size; /* in spacings */
} body;

typedef struct {
    body bodies[MOST_BODIES];
    int count;
    double offset;
    bool periodic[SLV_AXES], on_lattice;
} layout;

static double turn(const double *a, const double *b, const double *c)
{
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

static double draw(uint64_t *seed, double least, double most, bool on_lattice)
{
    double value = random_between(seed, least, most);
    return on_lattice ? round(2 * value) / 2 : value;
}

static layout random_layout(uint64_t seed)
{
    layout l = {.on_lattice = seed % 2, .periodic = {seed % 5 == 0, seed % 7 < 2}};
    seed *= 0x9e3779b97f4a7c15U;
    l.count = 1 + (int)random_between(&seed, 0, MOST_BODIES);
    l.offset = draw(&seed, 0, l.on_lattice ? 0.5 : 1, l.on_lattice);
    for (body *b = l.bodies; b < l.bodies + l.count; b++) {
        b->kind = (kind)random_between(&seed, 0, KINDS);
        b->size = draw(&seed, 0.3, 4, l.on_lattice);
        do
            for (int k = 0; k < 6; k++)
                b->x[k / 2][k % 2] = draw(&seed, -1, POINTS + 1, l.on_lattice);
        while (turn(b->x[0], b->x[1], b->x[2]) == 0 || b->x[0][0] == b->x[1][0] ||
               b->x[0][1] == b->x[1][1]);
    }
    return l;
}

static layout image_of(layout l, likeness likeness)
{
    layout image = l;
    for (int k = 0; k < 3 * l.count; k++) {
        const double *x = l.bodies[k / 3].x[k % 3];
        double *y = image.bodies[k / 3].x[k % 3];
        y[0] = likeness == MIRRORED ? POINTS - x[0] : x[1];
        y[1] = likeness == MIRRORED ? x[1] : x[0];
    }
    for (int axis = 0; axis < SLV_PLANE; axis++)
        image.periodic[axis] = l.periodic[likeness == TRANSPOSED ? !axis : axis];
    return image;
}

#define N "%.17g*s/12"

static void write_body(slv_text *text, const body *b)
{
    const double *p = b->x[0], *q = b->x[1], *r = b->x[2];
    if (b->kind == BOX)
        slv_text_add(text, "box: {x: [" N ", " N "], y: [" N ", " N "]}", fmin(p[0], q[0]),
                     fmax(p[0], q[0]), fmin(p[1], q[1]), fmax(p[1], q[1]));
    if (b->kind == CIRCLE)
        slv_text_add(text, "circle: {center: [" N ", " N "], radius: " N "}", p[0], p[1], b->size);
    if (b->kind == TRIANGLE)
        slv_text_add(text, "polygon: [[" N ", " N "], [" N ", " N "], [" N ", " N "]]", p[0], p[1],
                     q[0], q[1], r[0], r[1]);
    if (b->kind == DISC)
        slv_text_add(text, "where: (x - " N ")^2 + (y - " N ")^2 < (" N ")^2", p[0], p[1], b->size);
    if (b->kind == DIAMOND)
        slv_text_add(text, "where: abs(x - " N ") + 2*abs(y - " N ") < " N, p[0], p[1], b->size);
}

static scene open_layout(const layout *l, double scale, bool transposed)
{
    slv_text solids = {0}, grid = {0};
    for (int k = 0; k < l->count; k++) {
        slv_text one = {0};
        write_body(&one, &l->bodies[k]);
        /* The diamond is the one shape that is not its own transpose. */
        char *wide = transposed ? strstr(one.data, "+ 2*abs") : NULL;
        if (wide) wide[2] = '1';
        slv_text_add(&solids, "%sb%d: {%s%s}", k ? ", " : "", k, wide ? "where: 2*" : "",
                     one.data + (wide ? strlen("where: ") : 0));
        slv_text_free(&one);
    }
    slv_text_add(&grid, "points: [12, 12], offset: %.17g", l->offset);
    scene s = SCENE(solids.data, NULL, grid.data, {l->periodic[0], l->periodic[1]}, scale);
    slv_text_free(&solids);
    slv_text_free(&grid);
    return s;
}

/* Negative inside, 0 on the surface and positive outside; in spacings. */
static double level(const body *b, const double x[SLV_AXES])
{
    const double *p = b->x[0], *q = b->x[1];
    double dx = x[0] - p[0], dy = x[1] - p[1], most = -INFINITY;
    if (b->kind == CIRCLE || b->kind == DISC) return hypot(dx, dy) - b->size;
    if (b->kind == DIAMOND) return fabs(dx) + 2 * fabs(dy) - b->size;
    for (int k = 0; b->kind == BOX && k < SLV_PLANE; k++)
        most = fmax(most, fabs(x[k] - (p[k] + q[k]) / 2) - fabs(p[k] - q[k]) / 2);
    for (int k = 0; b->kind == TRIANGLE && k < 3; k++)
        most = fmax(most, -turn(b->x[k], b->x[(k + 1) % 3], x) * copysign(1, turn(p, q, b->x[2])));
    return most;
}

static double least_level(const layout *l, const double x[SLV_AXES])
{
    double least = INFINITY;
    for (int k = 0; k < l->count; k++) least = fmin(least, level(&l->bodies[k], x));
    return least;
}

static void points_and_crossings_agree_with_the_shapes(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SCENES; seed++) {
        layout l = random_layout(seed);
        l.periodic[0] = l.periodic[1] = false;
        scene s = open_layout(&l, POINTS, false);
        for (int k = 0; k < POINTS * POINTS; k++) {
            int i = k % POINTS, j = k / POINTS;
            double x[SLV_AXES] = {i + l.offset, j + l.offset};
            assert_int_equal(fluid_at(&s, i, j), least_level(&l, x) > 1e-12);
            assert_int_equal(fluid_at(&s, i, j), slv_geometry_is_fluid(s.geometry, x));
            for (int link = 0; link < 4 && fluid_at(&s, i, j); link++) {
                int axis = link / 2, side = 2 * (link % 2) - 1;
                const slv_crossing *crossing = crossing_at(&s, i, j, axis, side);
                double y[SLV_AXES] = {x[0], x[1]}, way = side * (crossing ? crossing->distance : 1);
                for (int part = 1; part < 16; part++) {
                    y[axis] = x[axis] + way * part / 16;
                    assert_true(least_level(&l, y) > 0);
                }
                y[axis] = x[axis] + way;
                if (!crossing || crossing->boundary < SLV_SIDES) continue;
                assert_near(level(&l.bodies[crossing->boundary - SLV_SIDES], y), 0, 1e-8);
            }
        }
        close_scene(&s);
    }
}

static void sight_agrees_with_sampling(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SCENES; seed += 2) {
        layout l = random_layout(seed);
        scene s = open_layout(&l, POINTS, false);
        uint64_t dice = seed;
        for (int trial = 0; trial < 10; trial++) {
            double ends[2][SLV_AXES], least = INFINITY;
            for (int k = 0; k < 4; k++)
                ends[k / 2][k % 2] = random_between(&dice, l.periodic[k % 2] ? -6 : 0, POINTS);
            for (int part = 0; part <= 1000; part++) {
                double x[SLV_AXES];
                for (int k = 0; k < SLV_PLANE; k++)
                    x[k] =
                        fmod(ends[0][k] + (ends[1][k] - ends[0][k]) * part / 1000 + POINTS, POINTS);
                least = fmin(least, least_level(&l, x));
            }
            if (least > 0 && least < 0.3) continue;
            assert_int_equal(slv_geometry_sees(s.geometry, ends[0], ends[1]), least > 0);
        }
        close_scene(&s);
    }
}

static void symmetry_and_units_change_nothing(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SCENES; seed++) {
        layout l = random_layout(seed), mirrored = image_of(l, MIRRORED),
               transposed = image_of(l, TRANSPOSED);
        scene s = open_layout(&l, 1, false);
        scene others[] = {open_layout(&l, 1e12, false), open_layout(&l, 1e-12, false),
                          open_layout(&transposed, 1, true), open_layout(&mirrored, 1, false)};
        assert_alike(&s, &others[0], SAME, 1e-9);
        assert_alike(&s, &others[1], SAME, 1e-9);
        assert_alike(&s, &others[2], TRANSPOSED, 1e-9);
        if (l.offset == 0.5) assert_alike(&s, &others[3], MIRRORED, 1e-9);
        close_scene(&s);
        for (size_t k = 0; k < SLV_COUNT(others); k++) close_scene(&others[k]);
    }
}

static void assert_range_agrees(const scene *s, slv_range range)
{
    slv_error error;
    slv_crossing *crossings;
    size_t count, expected = 0;
    enum { PITCH = 40 };
    unsigned char fluid[PITCH][PITCH];
    assert_ok(slv_geometry_classify(s->geometry, range, fluid[0], PITCH, &error));
    assert_ok(slv_geometry_crossings(s->geometry, range, &crossings, &count, &error));
    for (slv_index j = range.from[1]; j < range.to[1]; j++)
        for (slv_index i = range.from[0]; i < range.to[0]; i++) {
            slv_index at[SLV_AXES] = {slv_wrap(s->grid, 0, i), slv_wrap(s->grid, 1, j)};
            bool wet =
                slv_range_holds(s->range, (slv_ijk){{at[0], at[1]}}) && fluid_at(s, at[0], at[1]);
            assert_int_equal(fluid[j - range.from[1]][i - range.from[0]], wet);
            for (int link = 0; link < 4; link++) {
                const slv_crossing *want = crossing_at(s, at[0], at[1], link / 2, link % 2 * 2 - 1);
                if (!want) continue;
                assert_true(expected < count);
                const slv_crossing *got = &crossings[expected++];
                assert_true(got->point.of[0] == i && got->point.of[1] == j &&
                            got->axis == want->axis && got->side == want->side &&
                            got->boundary == want->boundary);
                assert_memory_equal(&got->distance, &want->distance, sizeof got->distance);
                assert_memory_equal(got->normal, want->normal, sizeof got->normal);
            }
        }
    assert_int_equal(count, expected);
    free(crossings);
}

static void blocks_change_nothing(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SCENES; seed++) {
        layout l = random_layout(seed);
        scene s = open_layout(&l, 1, false);
        uint64_t dice = seed;
        for (int trial = 0; trial < 3; trial++) {
            slv_range range = slv_range_of_grid(s.grid);
            for (int axis = 0; axis < SLV_PLANE; axis++) {
                range.from[axis] = (slv_index)random_between(&dice, -15, POINTS);
                range.to[axis] = range.from[axis] + (slv_index)random_between(&dice, 0, 40);
            }
            assert_range_agrees(&s, range);
        }
        close_scene(&s);
    }
}

/* All boundaries together enclose the fluid, so their normals integrate to 0. */
static void the_wet_surface_is_closed(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SCENES; seed++) {
        layout l = random_layout(seed);
        scene s = open_layout(&l, POINTS, false);
        double force[SLV_AXES] = {0};
        for (int boundary = 0; boundary < SLV_SIDES + l.count; boundary++) {
            if (boundary >= 2 * SLV_PLANE && boundary < SLV_SIDES) continue;
            slv_surface_point *points;
            size_t count;
            slv_error error;
            assert_ok(slv_geometry_surface(s.geometry, boundary, &points, &count, &error));
            for (size_t k = 0; k < 2 * count; k++)
                force[k % 2] += points[k / 2].weight * points[k / 2].normal[k % 2];
            free(points);
        }
        /* Where bodies are tangent, the gap between them is too thin to tell for a stretch. */
        for (int axis = 0; axis < SLV_PLANE; axis++)
            if (fabs(force[axis]) > (l.on_lattice ? 1e-3 : 1e-6))
                fail_msg("seed %d leaves %g along axis %d", (int)seed, force[axis], axis);
        close_scene(&s);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(points_and_crossings_agree_with_the_shapes),
                                       cmocka_unit_test(sight_agrees_with_sampling),
                                       cmocka_unit_test(symmetry_and_units_change_nothing),
                                       cmocka_unit_test(blocks_change_nothing),
                                       cmocka_unit_test(the_wet_surface_is_closed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
