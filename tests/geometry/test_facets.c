/* Surfaces of triangles on the grid, against the shapes that they stand for. */
#include "base/vectors.h"
#include "support/stl.h"

#include <stdlib.h>

static const char *const grids[] = {"spacing: s/10", "spacing: s/10, offset: 0"};

static void assert_same_sight(const scene *a, const scene *b)
{
    uint64_t dice = 3;
    for (int trial = 0; trial < 2000; trial++) {
        double ends[2][SLV_AXES];
        for (int k = 0; k < 2 * SLV_AXES; k++)
            ends[k / 3][k % 3] = floor(random_between(&dice, 0, 21)) / 20;
        assert_int_equal(slv_geometry_is_fluid(a->geometry, ends[0]),
                         slv_geometry_is_fluid(b->geometry, ends[0]));
        if (slv_geometry_sees(a->geometry, ends[0], ends[1]) !=
            slv_geometry_sees(b->geometry, ends[0], ends[1]))
            fail_msg("from (%g, %g, %g) to (%g, %g, %g)", ends[0][0], ends[0][1], ends[0][2],
                     ends[1][0], ends[1][1], ends[1][2]);
    }
}

/* Turns every third facet over, as careless programs do. */
static void scramble(soup *soup)
{
    for (size_t f = 0; f < soup->count; f += 3) {
        double kept[SLV_AXES];
        memcpy(kept, soup->corners[f][0], sizeof kept);
        memcpy(soup->corners[f][0], soup->corners[f][1], sizeof kept);
        memcpy(soup->corners[f][1], kept, sizeof kept);
    }
}

static void a_cube_is_a_box(void **state)
{
    (void)state;
    static const double boxes[][2][SLV_AXES] = {{{0.2, 0.3, 0.1}, {0.8, 0.9, 0.7}},
                                                {{0.25, 0, -1}, {0.55, 0.45, 0.63}},
                                                {{0.42, 0.2, 0}, {0.4201, 0.8, 1}}};
    for (size_t k = 0; k < SLV_COUNT(boxes); k++)
        for (int variant = 0; variant < 8; variant++) {
            const double *lo = boxes[k][0], *hi = boxes[k][1];
            const char *fluid = variant / 4 && k < 2 ? "fluid: inside" : "fluid: outside";
            bool p = variant / 2 % 2;
            soup soup = {0};
            slv_text box = {0};
            add_box(&soup, lo, hi, 3);
            scramble(&soup);
            slv_text_add(&box, "a: {box: {x: [%g, %g], y: [%g, %g], z: [%g, %g]}, %s}", lo[0],
                         hi[0], lo[1], hi[1], lo[2], hi[2], fluid);
            scene a = surface_scene(&soup, fluid,
                                    (setting){.grid = grids[variant % 2], .periodic = {p, p, p}});
            scene b = SPACE(box.data, .grid = grids[variant % 2], .periodic = {p, p, p});
            assert_alike(&a, &b, SAME, 1e-13);
            assert_same_sight(&a, &b);
            close_scene(&a);
            close_scene(&b);
            slv_text_free(&box);
        }
}

static void shells_may_touch_and_nest(void **state)
{
    (void)state;
    static const char *const boxes[] = {
        "a: {box: {x: [0.2, 0.8], y: [0.2, 0.8], z: [0.2, 0.8]}}",
        "a: {box: {x: [0.2, 0.8], y: [0.2, 0.8], z: [0.2, 0.5]}}, b: {box: {x: [0.3, 0.6], y: "
        "[0.2, 0.6], z: [0.5, 0.8]}}",
        "a: {where: 'abs(max(abs(x - 0.5), abs(y - 0.5), abs(z - 0.5)) - 0.35) < 0.05 or max(abs(x "
        "- 0.5), abs(y - 0.5), abs(z - 0.5)) < 0.1'}"};
    for (int variant = 0; variant < 6; variant++) {
        soup soup = {0};
        for (int k = 0; variant / 2 == 0 && k < 27; k++) {
            const int at[] = {k % 3, k / 3 % 3, k / 9};
            double lo[SLV_AXES], hi[SLV_AXES];
            for (int d = 0; d < SLV_AXES; d++) lo[d] = (1 + at[d]) / 5.0, hi[d] = (2 + at[d]) / 5.0;
            add_box(&soup, lo, hi, 1);
        }
        if (variant / 2 == 1) {
            add_box(&soup, (double[]){0.2, 0.2, 0.2}, (double[]){0.8, 0.8, 0.5}, 1);
            add_box(&soup, (double[]){0.3, 0.2, 0.5}, (double[]){0.6, 0.6, 0.8}, 2);
        }
        for (int k = 0; variant / 2 == 2 && k < 3; k++) {
            double lo = k == 2 ? 0.4 : 0.1 * (k + 1), hi = 1 - lo;
            add_box(&soup, (double[]){lo, lo, lo}, (double[]){hi, hi, hi}, 1);
        }
        scene a = surface_scene(&soup, "", (setting){.grid = grids[variant % 2]});
        scene b = SPACE(boxes[variant / 2], .grid = grids[variant % 2]);
        assert_alike(&a, &b, SAME, 1e-9);
        close_scene(&a);
        close_scene(&b);
    }
}

/* A ramp of 10 degrees, and a knife whose edge is a grid line. */
static void a_prism_is_its_polygon(void **state)
{
    (void)state;
    double outlines[][4][2] = {{{0.5, -0.2}, {1.2, 0.4534}, {0.5, 0.33}, {-0.2, 0.33}},
                               {{0.2, 0.5}, {0.8, 0.45}, {0.83, 0.5}, {0.8, 0.55}}};
    for (int variant = 0; variant < 4; variant++) {
        double(*x)[2] = outlines[variant / 2];
        slv_text polygon = {0};
        slv_text_add(&polygon, "a: {polygon: [[%g, %g], [%g, %g], [%g, %g], [%g, %g]]}", x[0][0],
                     x[0][1], x[1][0], x[1][1], x[2][0], x[2][1], x[3][0], x[3][1]);
        scene flat = SCENE(polygon.data, .grid = grids[variant % 2]);
        soup soup = {0};
        add_prism(&soup, x, 4, 0, 1);
        /* This takes x, y and z to y, z and x. */
        scene deep = surface_scene(&soup, "rotate: [90, 0, 90]",
                                   (setting){.grid = grids[variant % 2], .periodic = {true}});
        size_t count = 0;
        for (const slv_crossing *c = deep.crossings; c < deep.crossings + deep.count;
             c++, count++) {
            const slv_crossing *want =
                crossing_at(&flat, c->point.of[1], c->point.of[2], c->axis - 1, c->side);
            assert_non_null(want);
            assert_near(c->distance, want->distance, 1e-13);
            assert_true(c->normal[0] == 0);
            assert_near(hypot(c->normal[1] - want->normal[0], c->normal[2] - want->normal[1]), 0,
                        1e-13);
        }
        assert_int_equal(count, 12 * flat.count);
        close_scene(&flat);
        close_scene(&deep);
        slv_text_free(&polygon);
    }
}

/* The largest error of the normals, against those that point to the nearest place of a box. */
static double normal_error(const scene *s, const double lo[SLV_AXES], const double hi[SLV_AXES],
                           bool flat_only)
{
    double most = -1;
    for (const slv_crossing *c = s->crossings; c < s->crossings + s->count; c++) {
        if (c->boundary < SLV_SIDES) continue;
        double x[SLV_AXES], normal[SLV_AXES];
        place_of(s, c, x);
        for (int d = 0; d < SLV_AXES; d++) normal[d] = fmin(fmax(x[d], lo[d]), hi[d]) - x[d];
        slv_normalize(normal);
        if (!flat_only || normal[0] == 0 || normal[1] == 0)
            most = fmax(most, slv_distance(normal, c->normal));
    }
    return most;
}

static void normals_are_smooth_where_the_body_is(void **state)
{
    (void)state;
    const double center[] = {0.51, 0.47, 0.52};
    const setting fine = {.grid = "spacing: s/20"};
    soup soup = {0};
    add_sphere(&soup, center, 0.4, 12); /* its facets are off by up to 0.09 */
    scramble(&soup);
    scene s = surface_scene(&soup, "", fine);
    assert_between(normal_error(&s, center, center, false), 0, 0.09 / 5);
    close_scene(&s);

    /* A cylinder of long strips, and a bar with rounded edges. */
    for (int bar = 0; bar < 2; bar++) {
        double outline[36][2], half = bar ? 0.2 : 0, radius = bar ? 0.12 : 0.3;
        int count = 0;
        for (int quarter = 0; quarter < 4; quarter++)
            for (int k = 0; k < 8 + bar; k++, count++) {
                double angle = (quarter + k / 8.0) * SLV_PI / 2;
                outline[count][0] = 0.51 + (quarter % 3 ? -half : half) + radius * cos(angle);
                outline[count][1] = 0.47 + (quarter / 2 ? -half : half) + radius * sin(angle);
            }
        add_prism(&soup, outline, count, -50, 50);
        s = surface_scene(&soup, "", fine);
        const double lo[] = {0.51 - half, 0.47 - half, 0}, hi[] = {0.51 + half, 0.47 + half, 1};
        assert_between(normal_error(&s, lo, hi, bar), 0, 1e-7);
        close_scene(&s);
    }
}

/* Its strips are within 3e-4 of the cylinder, so sight lies between that of two cylinders. */
static void sight_past_long_facets_askew(void **state)
{
    (void)state;
    double outline[64][2];
    for (int k = 0; k < 64; k++) {
        outline[k][0] = 0.2 * cos(k * SLV_PI / 32);
        outline[k][1] = 0.2 * sin(k * SLV_PI / 32);
    }
    soup soup = {0};
    add_prism(&soup, outline, 64, -2, 2);
    scene s = surface_scene(&soup, "rotate: [0, 45, 0], translate: [0.5, 0.5, 0.5]", (setting){0});
    scene outer = SPACE("a: {cylinder: {from: [-1, 0.5, -1], to: [2, 0.5, 2], radius: 0.2}}");
    scene inner = SPACE("a: {cylinder: {from: [-1, 0.5, -1], to: [2, 0.5, 2], radius: 0.1997}}");
    uint64_t dice = 5;
    for (int trial = 0; trial < 3000; trial++) {
        double ends[2][SLV_AXES];
        for (int k = 0; k < 2 * SLV_AXES; k++) ends[k / 3][k % 3] = random_between(&dice, 0, 1);
        assert_between(slv_geometry_sees(s.geometry, ends[0], ends[1]),
                       slv_geometry_sees(outer.geometry, ends[0], ends[1]),
                       slv_geometry_sees(inner.geometry, ends[0], ends[1]));
    }
    close_scene(&s);
    close_scene(&outer);
    close_scene(&inner);
}

/* The vertices lie on grid lines and points, and the edges run through more of them. */
static void no_grid_line_slips_through(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 30; seed++) {
        uint64_t dice = seed;
        double tips[SLV_SIDES][SLV_AXES], reach[SLV_SIDES];
        for (int k = 0; k < SLV_SIDES; k++) {
            reach[k] = floor(random_between(&dice, 1, 9)) / 20;
            for (int d = 0; d < SLV_AXES; d++)
                tips[k][d] = 0.5 + (d == k / 2) * (k % 2 ? 1 : -1) * reach[k];
        }
        soup soup = {0};
        for (int k = 0; k < 8; k++)
            add_triangle(&soup, tips[k % 2], tips[2 + k / 2 % 2], tips[4 + k / 4]);
        scene s = surface_scene(&soup, "", (setting){.grid = grids[1]});
        slv_range all = slv_range_of_grid(s.grid);
        SLV_POINTS (at, all) {
            double level = -1;
            for (int d = 0; d < SLV_AXES; d++)
                level += fabs((double)at.of[d] - 5) / 10 / reach[2 * d + (at.of[d] > 5)];
            assert_int_equal(is_fluid_point(&s, at), level > 1e-9);
        }
        for (const slv_crossing *c = s.crossings; c < s.crossings + s.count; c++) {
            double x[SLV_AXES], level = -1;
            place_of(&s, c, x);
            for (int d = 0; d < SLV_AXES; d++)
                level += fabs(x[d] - 0.5) / reach[2 * d + (x[d] > 0.5)];
            if (c->boundary >= SLV_SIDES) assert_near(level, 0, 1e-8);
        }
        close_scene(&s);
    }
}

static void placements_scale_then_turn_then_move(void **state)
{
    (void)state;
    soup soup = {0};
    add_box(&soup, (double[]){0, 0, 0}, (double[]){100, 200, 300}, 1);
    scene a = surface_scene(
        &soup, "scale: [-0.002, 0.002, 0.001], rotate: [90, 90, 0], translate: [0.33, 0.63, 0.43]",
        (setting){0});
    scene b = SPACE("a: {box: {x: [0.33, 0.73], y: [0.33, 0.63], z: [0.43, 0.63]}}");
    assert_alike(&a, &b, SAME, 1e-13);
    close_scene(&a);
    close_scene(&b);
    a = SCENE("a: {polygon: [[0, 0], [5, 0], [0, 2]], scale: 0.1, rotate: atan(3/4)*180/pi, "
              "translate: [0.3, 0.21]}");
    b = SCENE("a: {polygon: [[0.3, 0.21], [0.7, 0.51], [0.18, 0.37]]}");
    assert_alike(&a, &b, SAME, 1e-13);
    close_scene(&a);
    close_scene(&b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cube_is_a_box),
        cmocka_unit_test(shells_may_touch_and_nest),
        cmocka_unit_test(a_prism_is_its_polygon),
        cmocka_unit_test(normals_are_smooth_where_the_body_is),
        cmocka_unit_test(sight_past_long_facets_askew),
        cmocka_unit_test(no_grid_line_slips_through),
        cmocka_unit_test(placements_scale_then_turn_then_move),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
