/* Solids in space: against the plane, against their formulas, and against each other. */
#include "base/vectors.h"
#include "support/scene.h"

#include <stdio.h>
#include <stdlib.h>

#define ON_LINES "spacing: s/10, offset: 0"

static const char *const grids[] = {"spacing: s/10", ON_LINES};

/* Writes the plane's axes for $ and @, and a position in space for <<a, b, c>>, where c is along
 * the third axis. */
static void spell(const char *pattern, const int axes[SLV_AXES], slv_text *text)
{
    for (const char *c = pattern; *c; c++) {
        char words[SLV_AXES][16];
        int length = 0;
        if (sscanf(c, "<<%15[^,], %15[^,], %15[^>]>>%n", words[axes[0]], words[axes[1]],
                   words[axes[2]], &length) == SLV_AXES) {
            slv_text_add(text, "[%s, %s, %s]", words[0], words[1], words[2]);
            c += length - 1;
        } else {
            slv_text_add(text, "%c", *c == '$' ? "xyz"[axes[0]] : *c == '@' ? "xyz"[axes[1]] : *c);
        }
    }
}

static void assert_extruded(const scene *flat, const scene *deep, const int axes[SLV_AXES])
{
    slv_range all = slv_range_of_grid(deep->grid);
    SLV_POINTS (at, all) {
        slv_ijk point = {{at.of[axes[0]], at.of[axes[1]]}};
        assert_int_equal(is_fluid_point(deep, at), is_fluid_point(flat, point));
        for (int link = 0; link < 2 * SLV_AXES; link++) {
            int axis = link / 2, side = 2 * (link % 2) - 1;
            const slv_crossing *got = crossing_from(deep, at, axes[axis], side);
            const slv_crossing *want = crossing_from(flat, point, axis, side);
            if (got && axis == 2) assert_int_equal(got->boundary / 2, axes[2]);
            if (axis == 2) continue;
            assert_int_equal(got != NULL, want != NULL);
            if (!got || !want) continue;
            assert_near(got->distance, want->distance, 1e-13);
            for (int d = 0; d < 2; d++) assert_near(got->normal[axes[d]], want->normal[d], 1e-8);
            assert_true(got->normal[axes[2]] == 0);
            if (want->boundary >= SLV_SIDES) assert_int_equal(got->boundary, want->boundary);
        }
    }
    uint64_t dice = 1;
    for (int trial = 0; trial < 300; trial++) {
        double ends[2][SLV_AXES] = {{0}}, far[2][SLV_AXES];
        for (int k = 0; k < 2 * SLV_AXES; k++) {
            double x = floor(random_between(&dice, 0, 21)) / 20;
            far[k / 3][axes[k % 3]] = x;
            if (k % 3 < 2) ends[k / 3][k % 3] = x;
        }
        assert_int_equal(slv_geometry_is_fluid(deep->geometry, far[0]),
                         slv_geometry_is_fluid(flat->geometry, ends[0]));
        if (slv_distance(ends[0], ends[1]) > 0 &&
            slv_geometry_sees(deep->geometry, far[0], far[1]) !=
                slv_geometry_sees(flat->geometry, ends[0], ends[1]))
            fail_msg("from (%g, %g, %g) to (%g, %g, %g)", far[0][0], far[0][1], far[0][2],
                     far[1][0], far[1][1], far[1][2]);
    }
}

static void an_extruded_case_is_the_plane_one(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"a: {circle: {center: [0.53, 0.5], radius: 0.2}}",
         "a: {cylinder: {from: <<0.53, 0.5, 0>>, to: <<0.53, 0.5, 1>>, radius: 0.2}}"},
        {"a: {circle: {center: [0.1, 0.5], radius: 0.3}}",
         "a: {cylinder: {from: <<0.1, 0.5, 3>>, to: <<0.1, 0.5, -1>>, radius: 0.3}}"},
        {"a: {circle: {center: [0.5, 0.5], radius: 0.4}, fluid: inside}",
         "a: {cylinder: {from: <<0.5, 0.5, -1>>, to: <<0.5, 0.5, 2>>, radius: 0.4}, fluid: "
         "inside}"},
        {"a: {box: {$: [0, 0.5], @: [0.2, 0.5]}}, b: {box: {$: [0.5, 0.8], @: [0.5, 1]}}"},
        {"a: {box: {$: [0.42, 0.4200001], @: [0.2, 0.75]}}"},
        {"a: {where: abs($ - 0.5) + 2*abs(@ - 0.5) < 0.4}"},
        {"a: {where: abs(@ - 0.5) < 0.2*($ - 0.3) and $ < 0.83}"},
        {"a: {where: '@ < 0.31 + 0.1*sin(2*pi*$)'}"}};
    for (size_t k = 0; k < SLV_COUNT(cases); k++)
        for (int variant = 0; variant < 4; variant++) {
            bool periodic = variant / 2;
            slv_text text = {0};
            spell(cases[k][0], (int[]){0, 1, 2}, &text);
            scene flat = SCENE(text.data, .grid = grids[variant % 2], .periodic = {periodic});
            for (int along = 0; along < SLV_AXES; along++) {
                const int axes[] = {along == 0, along == 2 ? 1 : 2, along};
                slv_text_free(&text);
                spell(cases[k][cases[k][1] != NULL], axes, &text);
                setting setting = {text.data, UNIT_CUBE, grids[variant % 2], {0}, 0};
                setting.periodic[axes[0]] = setting.periodic[along] = periodic;
                scene deep = open_scene(setting);
                assert_extruded(&flat, &deep, axes);
                close_scene(&deep);
            }
            slv_text_free(&text);
            close_scene(&flat);
        }
}

static void assert_same_sight(const scene *a, const scene *b)
{
    uint64_t dice = 7;
    int seen = 0;
    for (int trial = 0; trial < 1000; trial++) {
        double ends[2][SLV_AXES];
        for (int k = 0; k < 2 * SLV_AXES; k++) ends[k / 3][k % 3] = random_between(&dice, 0, 1);
        bool sees = slv_geometry_sees(a->geometry, ends[0], ends[1]);
        assert_int_equal(sees, slv_geometry_sees(b->geometry, ends[0], ends[1]));
        seen += sees;
    }
    assert_between(seen, 10, 990);
}

static void shapes_agree_with_their_formulas(void **state)
{
    (void)state;
#define ALONG "((x - 0.2)*2 + (y - 0.3)*2 + (z - 0.4))/3"
    static const char *const pairs[][2] = {
        {"a: {sphere: {center: [0.51, 0.47, 0.42], radius: 0.307}}",
         "a: {where: (x - 0.51)^2 + (y - 0.47)^2 + (z - 0.42)^2 < 0.307^2}"},
        {"a: {sphere: {center: [0.51, 0.47, 0.42], radius: 0.613}, fluid: inside}",
         "a: {where: (x - 0.51)^2 + (y - 0.47)^2 + (z - 0.42)^2 < 0.613^2, fluid: inside}"},
        {"a: {box: {x: [0.2, 0.6], y: [0.33, 2], z: [0, 0.7]}}",
         "a: {where: abs(x - 0.4) < 0.2 and y > 0.33 and z > 0 and z < 0.7}"},
        {"a: {box: {x: [0.2, 0.9], z: [0.13, 0.7]}, fluid: inside}",
         "a: {where: x < 0.2 or x > 0.9 or z < 0.13 or z > 0.7}"},
        {"a: {cylinder: {from: [0.2, 0.3, 0.4], to: [0.62, 0.72, 0.61], radius: 0.21}}",
         "a: {where: abs(" ALONG " - 0.315) < 0.315 and "
         "(x - 0.2)^2 + (y - 0.3)^2 + (z - 0.4)^2 - (" ALONG ")^2 < 0.21^2}"}};
    for (size_t k = 0; k < SLV_COUNT(pairs); k++)
        for (int variant = 0; variant < 4; variant++) {
            bool p = variant / 2;
            scene a = SPACE(pairs[k][0], .grid = grids[variant % 2], .periodic = {p, p, p});
            scene b = SPACE(pairs[k][1], .grid = grids[variant % 2], .periodic = {p, p, p});
            if (k < 4 || variant % 2 == 0) assert_alike(&a, &b, SAME, 1e-7);
            assert_same_sight(&a, &b);
            close_scene(&a);
            close_scene(&b);
        }
}

static void vertices_edges_and_joints(void **state)
{
    (void)state;
    scene s =
        SPACE("a: {where: abs(x - 0.5) + abs(y - 0.5) + abs(z - 0.5) < 0.33}", .grid = ON_LINES);
    const slv_crossing *tip = crossing_from(&s, (slv_ijk){{5, 5, 1}}, 2, 1);
    assert_near(tip->distance, 0.7, 1e-12);
    assert_near(tip->normal[2], 1, 1e-15);
    const slv_crossing *edge = crossing_from(&s, (slv_ijk){{6, 5, 2}}, 2, 1);
    assert_near(slv_distance(edge->normal, (double[]){-sqrt(0.5), 0, sqrt(0.5)}), 0, 1e-15);
    close_scene(&s);

    s = SPACE("a: {where: sqrt((x - 0.5)^2 + (y - 0.5)^2) < 0.1*(z - 0.3)}", .grid = ON_LINES);
    assert_false(is_fluid_point(&s, (slv_ijk){{5, 5, 3}}));
    close_scene(&s);

    /* Four boxes around one grid line leave no way along it, and three of them do. */
#define THREE                                                                                      \
    "a: {box: {x: [0.41, 0.42], y: [0, 0.5], z: [0, 0.5]}}, "                                      \
    "b: {box: {x: [0.41, 0.42], y: [0.5, 1], z: [0, 0.5]}}, "                                      \
    "c: {box: {x: [0.41, 0.42], y: [0, 0.5], z: [0.5, 1]}}"
    const double from[] = {0.1, 0.5, 0.5}, to[] = {0.9, 0.5, 0.5};
    s = SPACE(THREE, .grid = ON_LINES);
    assert_true(slv_geometry_sees(s.geometry, from, to));
    close_scene(&s);
    s = SPACE(THREE ", d: {box: {x: [0.41, 0.42], y: [0.5, 1], z: [0.5, 1]}}", .grid = ON_LINES);
    assert_false(slv_geometry_sees(s.geometry, from, to));
    assert_false(slv_geometry_sees(s.geometry, (double[]){0.1, 0, 1}, (double[]){0.9, 0, 1}));
    for (slv_index k = 0; k < 100; k++)
        assert_near(crossing_from(&s, (slv_ijk){{5, k / 10, k % 10}}, 0, -1)->distance, 0.8, 1e-14);
    close_scene(&s);
}

static double on_lattice(uint64_t *dice, double least, double most)
{
    return round(20 * random_between(dice, least, most)) / 20;
}

/* Solids whose numbers are multiples of half a spacing, so that much coincides. */
static scene random_scene(uint64_t dice)
{
    slv_text text = {0};
    for (int k = 0; k < 4; k++) {
        double x[SLV_AXES], y[SLV_AXES], size = on_lattice(&dice, 0.05, 0.3);
        for (int d = 0; d < SLV_AXES; d++) {
            x[d] = on_lattice(&dice, -0.1, 0.9);
            y[d] = x[d] + on_lattice(&dice, d ? 0 : 0.05, 0.4);
        }
        slv_text_add(&text, "s%d: {", k);
        int shape = (int)random_between(&dice, 0, 4);
        if (shape == 0)
            slv_text_add(&text, "box: {x: [%g, %g], y: [%g, %g], z: [%g, %g]}", x[0], y[0], x[1],
                         x[1] + size, x[2], y[2] + size);
        if (shape == 1)
            slv_text_add(&text, "sphere: {center: [%g, %g, %g], radius: %g}", x[0], x[1], x[2],
                         size);
        if (shape == 2)
            slv_text_add(&text, "cylinder: {from: [%g, %g, %g], to: [%g, %g, %g], radius: %g}",
                         x[0], x[1], x[2], y[0], y[1], y[2], size);
        if (shape == 3)
            slv_text_add(&text, "where: abs(x - %g) + 2*abs(y - %g) + abs(z - %g) < %g", x[0], x[1],
                         x[2], size);
        slv_text_add(&text, "}, ");
    }
    setting setting = {text.data, UNIT_CUBE, grids[random_between(&dice, 0, 1) < 0.5], {0}, 0};
    for (int d = 0; d < SLV_AXES; d++) setting.periodic[d] = random_between(&dice, 0, 1) < 0.4;
    scene s = open_scene(setting);
    slv_text_free(&text);
    return s;
}

static void ranges_change_nothing(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 40; seed++) {
        scene s = random_scene(seed);
        uint64_t dice = seed;
        slv_range range;
        for (int d = 0; d < SLV_AXES; d++) {
            range.from[d] = (slv_index)random_between(&dice, -1, 6);
            range.to[d] = range.from[d] + (slv_index)random_between(&dice, 1, 7);
        }
        slv_crossing *crossings;
        size_t count, found = 0;
        slv_error error;
        assert_ok(slv_geometry_crossings(s.geometry, range, &crossings, &count, &error));
        for (const slv_crossing *c = s.crossings; c < s.crossings + s.count; c++) {
            if (!slv_range_holds(range, c->point)) continue;
            assert_true(found < count && slv_crossing_order(c, &crossings[found]) == 0);
            assert_true(c->distance == crossings[found].distance);
            assert_memory_equal(c->normal, crossings[found++].normal, sizeof c->normal);
        }
        assert_int_equal(found, count);
        free(crossings);
        close_scene(&s);
    }
}

static void links_without_crossings_are_in_sight(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 40; seed++) {
        scene s = random_scene(seed);
        slv_range all = slv_range_of_grid(s.grid);
        SLV_POINTS (at, all) {
            double x[SLV_AXES];
            for (int d = 0; d < SLV_AXES; d++) x[d] = slv_coordinate(s.grid, d, at.of[d]);
            assert_int_equal(slv_geometry_is_fluid(s.geometry, x), is_fluid_point(&s, at));
            for (int axis = 0; is_fluid_point(&s, at) && axis < SLV_AXES; axis++) {
                const slv_crossing *crossing = crossing_from(&s, at, axis, 1);
                double to[SLV_AXES] = {x[0], x[1], x[2]};
                to[axis] += 0.1 * (crossing ? crossing->distance : 1);
                if (!slv_geometry_sees(s.geometry, x, to))
                    fail_msg("(%g, %g, %g), axis %d in\n%s", x[0], x[1], x[2], axis,
                             s.description->resolved);
            }
        }
        close_scene(&s);
    }
}

/* Over all boundaries the normals cancel, but for a part of a cell's face where they meet. */
static void the_wet_surface_is_closed(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 40; seed++) {
        scene s = random_scene(seed);
        double force[SLV_AXES] = {0};
        for (int boundary = 0; boundary < slv_boundary_count(s.description); boundary++) {
            slv_surface_point *points;
            size_t count;
            slv_error error;
            assert_ok(slv_geometry_surface(s.geometry, boundary, &points, &count, &error));
            for (size_t k = 0; k < count; k++)
                slv_add_scaled(force, points[k].weight, points[k].normal, force);
            free(points);
        }
        assert_between(slv_length(force), 0, 0.2 * 0.1 * 0.1);
        close_scene(&s);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_extruded_case_is_the_plane_one),
        cmocka_unit_test(shapes_agree_with_their_formulas),
        cmocka_unit_test(vertices_edges_and_joints),
        cmocka_unit_test(ranges_change_nothing),
        cmocka_unit_test(the_wet_surface_is_closed),
        cmocka_unit_test(links_without_crossings_are_in_sight),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
