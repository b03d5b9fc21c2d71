/* Crossings against exact answers. Points lie at 0.05, 0.15, ... unless a test says otherwise. */
#include "support/scene.h"

#include <stdlib.h>

#define ON_LINES "spacing: 0.1, offset: 0"
enum { LEFT, RIGHT, BOTTOM, TOP, FIRST = SLV_SIDES, SECOND };

/* The normal need not be of unit length. */
static void expect(const scene *scene, slv_crossing want)
{
    const slv_crossing *got =
        crossing_at(scene, want.point.of[0], want.point.of[1], want.axis, want.side);
    assert_non_null(got);
    assert_int_equal(got->boundary, want.boundary);
    assert_near(got->distance, want.distance, 1e-12);
    for (int axis = 0; axis < SLV_PLANE; axis++)
        assert_near(got->normal[axis], want.normal[axis] / hypot(want.normal[0], want.normal[1]),
                    1e-8);
}
#define EXPECT(...) expect(&s, (slv_crossing){__VA_ARGS__})

static void sides_alone(void **state)
{
    (void)state;
    scene s = SCENE(NULL, .extent = "x: [0, 1.03], y: [0, 1]", .grid = ON_LINES);
    assert_int_equal(s.count, 2 * (11 + 10));
    EXPECT({{0, 0}}, 0, -1, 0, {-1, 0}, LEFT);
    EXPECT({{0, 0}}, 1, -1, 0, {0, -1}, BOTTOM);
    EXPECT({{10, 4}}, 0, 1, 0.3, {1, 0}, RIGHT);
    EXPECT({{3, 9}}, 1, 1, 1, {0, 1}, TOP);
    close_scene(&s);
}

static void a_circle_is_met_exactly(void **state)
{
    (void)state;
    const char *forms[] = {"a: {circle: {center: [0.47, 0.52], radius: 0.3}}",
                           "a: {where: (x - 0.47)^2 + (y - 0.52)^2 < 0.09}",
                           "a: {where: x*x - 0.94*x + y*y - 1.04*y + 0.4013 <= 0}",
                           "a: {where: abs(y - 0.52) < sqrt(0.09 - (x - 0.47)^2)}",
                           "a: {where: not exp(-(x - 0.47)^2 - (y - 0.52)^2) < exp(-0.09)}"};
    for (size_t form = 0; form < SLV_COUNT(forms); form++) {
        scene s = SCENE(forms[form], .grid = "points: [40, 20]");
        assert_int_equal(crossings_with(&s, FIRST), 2 * (24 + 12));
        for (size_t k = 0; k < s.count; k++) {
            if (s.crossings[k].boundary != FIRST) continue;
            double x[SLV_AXES];
            place_of(&s, &s.crossings[k], x);
            assert_near(hypot(x[0] - 0.47, x[1] - 0.52), 0.3, 1e-14);
            assert_near(s.crossings[k].normal[0], (0.47 - x[0]) / 0.3, 1e-13);
            assert_near(s.crossings[k].normal[1], (0.52 - x[1]) / 0.3, 1e-13);
        }
        close_scene(&s);
    }
}

static void an_inequality_matches_its_shape(void **state)
{
    (void)state;
    const char *pairs[][2] = {
        {"a: {circle: {center: [0.47, 0.52], radius: 0.31}}",
         "a: {where: (x - 0.47)^2 + (y - 0.52)^2 < 0.31^2}"},
        {"a: {box: {x: [0.3, 0.7], y: [0.2, 0.5]}}",
         "a: {where: 'max(abs(x - 0.5)/0.2, abs(y - 0.35)/0.15) < 1'}"},
        {"a: {box: {x: [0.3, 0.7], y: [0.2, 0.5]}}",
         "a: {where: x > 0.3 and x <= 0.7 and not (y < 0.2 or y >= 0.5)}"},
        {"a: {polygon: [[0.2, 0.5], [0.5, 0.2], [0.8, 0.5], [0.5, 0.8]]}",
         "a: {where: abs(x - 0.5) + abs(y - 0.5) < 0.3}"},
        {"a: {polygon: [[-1, -1], [2, -1], [2, 0.6], [0.5, 0.6], [0.5, 0.2], [-1, 0.2]]}",
         "a: {where: 'y < if(x < 0.5, 0.2, 0.6)'}"},
        {"a: {box: {x: [0.42, 2], y: [-1, 0.33]}}", "a: {where: y < 0.33 + 1e-30*sqrt(x - 0.42)}"}};
    for (size_t k = 0; k < 2 * SLV_COUNT(pairs); k++) {
        const char *grid = k % 2 ? ON_LINES : NULL;
        scene a = SCENE(pairs[k / 2][0], .grid = grid), b = SCENE(pairs[k / 2][1], .grid = grid);
        assert_alike(&a, &b, SAME, 1e-12);
        close_scene(&a);
        close_scene(&b);
    }
}

static void thin_plates_are_found(void **state)
{
    (void)state;
    const struct {
        const char *solid;
        double from, to;
    } plates[] = {{"a: {box: {x: [0.5, 0.501]}}", 0.5, 0.501},
                  {"a: {where: x > 0.5 and x < 0.501}", 0.5, 0.501},
                  {"a: {where: abs(x - 0.513) < 1e-8}", 0.513 - 1e-8, 0.513 + 1e-8},
                  {"a: {where: (x - 0.5)^2 < 1e-6}", 0.499, 0.501},
                  {"a: {where: x*x - x + 0.25 < 1e-6}", 0.499, 0.501},
                  {"a: {where: exp(-((x - 0.51)/1e-5)^2) > exp(-1)}", 0.50999, 0.51001}};
    for (size_t k = 0; k < 2 * SLV_COUNT(plates); k++) {
        scene s = SCENE(plates[k / 2].solid, k % 2 ? "x: [0, 1]" : NULL);
        assert_int_equal(crossings_with(&s, FIRST), k % 2 ? 2 : 20);
        EXPECT({{4, 0}}, 0, 1, (plates[k / 2].from - 0.45) * 10, {1, 0}, FIRST);
        EXPECT({{5, 0}}, 0, -1, (0.55 - plates[k / 2].to) * 10, {-1, 0}, FIRST);
        assert_false(slv_geometry_sees(s.geometry, (double[SLV_AXES]){0.1, 0.1},
                                       (double[SLV_AXES]){0.9, 0.7}));
        assert_true(slv_geometry_sees(s.geometry, (double[SLV_AXES]){0.1, 0.1},
                                      (double[SLV_AXES]){0.49, 0.7}));
        close_scene(&s);
    }
}

static void joints_on_a_grid_line_are_closed(void **state)
{
    (void)state;
    scene s = SCENE("a: {box: {x: [0.52, 0.53], y: [0, 0.3]}}, "
                    "b: {where: x > 0.52 and x < 0.53 and y > 0.1 + 0.2}",
                    .grid = ON_LINES);
    for (slv_index j = 0; j < 10; j++) {
        EXPECT({{5, j}}, 0, 1, 0.2, {1, 0}, j <= 3 ? FIRST : SECOND);
        double y = slv_coordinate(s.grid, 1, j);
        assert_false(
            slv_geometry_sees(s.geometry, (double[SLV_AXES]){0.4, y}, (double[SLV_AXES]){0.7, y}));
    }
    close_scene(&s);

    s = SCENE("a: {polygon: [[0.3, 0.1], [0.8, 0.1], [0.8, 0.8], [0.3, 0.5]]}, "
              "b: {polygon: [[0.3, 0.5], [0.8, 0.8], [0.3, 0.9]]}",
              .grid = ON_LINES);
    EXPECT({{2, 5}}, 0, 1, 1, {1, 0}, FIRST);
    close_scene(&s);

    s = SCENE("a: {box: {x: [0, 0.5], y: [0, 0.5]}}, b: {box: {x: [0.5, 1], y: [0.5, 1]}}");
    assert_false(
        slv_geometry_sees(s.geometry, (double[SLV_AXES]){0.3, 0.7}, (double[SLV_AXES]){0.7, 0.3}));
    close_scene(&s);
}

static void vertices_and_tangents(void **state)
{
    (void)state;
    scene s = SCENE("a: {polygon: [[0.22, 0.5], [0.55, 0.3], [0.55, 0.7]]}", .grid = ON_LINES);
    EXPECT({{2, 5}}, 0, 1, 0.2, {1, 0}, FIRST);
    EXPECT({{6, 7}}, 0, -1, 0.5, {-1, 0}, FIRST);
    EXPECT({{5, 7}}, 0, 1, 0.5, {0.2, -0.33}, FIRST);
    assert_true(
        slv_geometry_sees(s.geometry, (double[SLV_AXES]){0.1, 0.7}, (double[SLV_AXES]){0.9, 0.7}));
    assert_true(slv_geometry_sees(s.geometry, (double[SLV_AXES]){0.55, 0.1},
                                  (double[SLV_AXES]){0.55, 0.9}));
    assert_true(
        slv_geometry_sees(s.geometry, (double[SLV_AXES]){0.55, 0.4}, (double[SLV_AXES]){0.9, 0.9}));
    assert_false(
        slv_geometry_sees(s.geometry, (double[SLV_AXES]){0.55, 0.4}, (double[SLV_AXES]){0.5, 0.5}));
    assert_false(
        slv_geometry_sees(s.geometry, (double[SLV_AXES]){0.45, 0.5}, (double[SLV_AXES]){0.5, 0.5}));
    close_scene(&s);

    s = SCENE("a: {circle: {center: [0.53, 0.5], radius: 0.2}}", .grid = ON_LINES);
    EXPECT({{5, 7}}, 0, 1, 0.3, {0, -1}, FIRST);
    EXPECT({{6, 3}}, 0, -1, 0.7, {0, 1}, FIRST);
    assert_true(
        slv_geometry_sees(s.geometry, (double[SLV_AXES]){0.1, 0.7}, (double[SLV_AXES]){0.9, 0.7}));
    assert_false(slv_geometry_sees(s.geometry, (double[SLV_AXES]){0.1, 0.699},
                                   (double[SLV_AXES]){0.9, 0.699}));
    close_scene(&s);

    s = SCENE("a: {box: {x: [0.3, 0.7], y: [0.3, 0.7]}}", .grid = ON_LINES);
    assert_false(fluid_at(&s, 3, 3) || fluid_at(&s, 7, 7) || fluid_at(&s, 5, 7));
    assert_false(slv_geometry_is_fluid(s.geometry, (double[SLV_AXES]){0.7, 0.5}));
    assert_true(slv_geometry_is_fluid(s.geometry, (double[SLV_AXES]){0.70001, 0.5}));
    assert_false(slv_geometry_is_fluid(s.geometry, (double[SLV_AXES]){1.00001, 0.5}));
    EXPECT({{2, 7}}, 0, 1, 1, {1, 0}, FIRST);
    EXPECT({{7, 8}}, 1, -1, 1, {0, -1}, FIRST);
    close_scene(&s);
}

static void a_solid_on_a_side_wins(void **state)
{
    (void)state;
    const char *forms[] = {"a: {box: {x: [-1, 0], y: [0, 0.5]}}", "a: {where: x < 0 and y < 0.5}"};
    for (size_t k = 0; k < SLV_COUNT(forms); k++) {
        scene s = SCENE(forms[k]);
        EXPECT({{0, 2}}, 0, -1, 0.5, {-1, 0}, FIRST);
        EXPECT({{0, 7}}, 0, -1, 0.5, {-1, 0}, LEFT);
        close_scene(&s);
        s = SCENE(forms[k], .grid = ON_LINES);
        EXPECT({{1, 2}}, 0, -1, 1, {-1, 0}, FIRST);
        EXPECT({{0, 7}}, 0, -1, 0, {-1, 0}, LEFT);
        close_scene(&s);
    }
}

static void periodic_sides_cut_solids(void **state)
{
    (void)state;
    scene s = SCENE("a: {circle: {center: [0, 0.5], radius: 0.2}}", .periodic = {true});
    assert_int_equal(crossings_with(&s, LEFT) + crossings_with(&s, RIGHT), 0);
    assert_true(fluid_at(&s, 9, 4) && fluid_at(&s, -1, 4) && !fluid_at(&s, 10, 4));
    EXPECT({{9, 4}}, 0, 1, 0.5, {1, 0}, FIRST);
    EXPECT({{-1, 4}}, 0, 1, 0.5, {1, 0}, FIRST);
    assert_false(
        slv_geometry_sees(s.geometry, (double[SLV_AXES]){0.9, 0.5}, (double[SLV_AXES]){1.3, 0.5}));
    assert_false(slv_geometry_sees(s.geometry, (double[SLV_AXES]){-0.7, 0.5},
                                   (double[SLV_AXES]){-1.1, 0.6}));
    assert_true(
        slv_geometry_sees(s.geometry, (double[SLV_AXES]){0.9, 0.9}, (double[SLV_AXES]){1.3, 0.8}));
    assert_true(slv_geometry_sees(s.geometry, (double[SLV_AXES]){-0.05, 0.2},
                                  (double[SLV_AXES]){-0.05, 0.8}));
    close_scene(&s);

    s = SCENE("a: {box: {x: [0.8, 1], y: [0.75, 1]}}", .grid = ON_LINES, .periodic = {true, true});
    assert_false(fluid_at(&s, 0, 0) || fluid_at(&s, 8, 0) || fluid_at(&s, 0, 8));
    EXPECT({{1, 0}}, 0, -1, 1, {-1, 0}, FIRST);
    EXPECT({{0, 7}}, 1, 1, 0.5, {0, 1}, FIRST);
    close_scene(&s);

    s = SCENE("a: {where: y < 0.3 + 0.1*sin(2*pi*x)}, b: {box: {y: [0.8, 1]}}", .periodic = {true});
    for (size_t k = 0; k < s.count; k++) assert_true(fabs(s.crossings[k].normal[1]) > 0.8);
    close_scene(&s);
}

static void noise_is_refused(void **state)
{
    (void)state;
    slv_description *description = describe((setting){.solids = "a: {where: sin(1e9*x) > 0}"});
    slv_geometry *geometry;
    slv_error error;
    unsigned char fluid[100];
    assert_ok(slv_geometry_create(description, &geometry, &error));
    assert_int_equal(
        slv_geometry_classify(geometry, slv_range_of_grid(&description->grid), fluid, 10, &error),
        SLV_BAD_INPUT);
    assert_mentions(error.message, "scene.yaml:5:");
    assert_mentions(error.message, "solid 'a' changes more than");
    slv_geometry_destroy(geometry);
    slv_description_destroy(description);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(sides_alone),
                                       cmocka_unit_test(a_circle_is_met_exactly),
                                       cmocka_unit_test(an_inequality_matches_its_shape),
                                       cmocka_unit_test(thin_plates_are_found),
                                       cmocka_unit_test(joints_on_a_grid_line_are_closed),
                                       cmocka_unit_test(vertices_and_tangents),
                                       cmocka_unit_test(a_solid_on_a_side_wins),
                                       cmocka_unit_test(periodic_sides_cut_solids),
                                       cmocka_unit_test(noise_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
