/* Boundaries in space as quadratures, as triangles and as slices, against exact measures. */
#include "base/vectors.h"
#include "support/stl.h"

#include <stdlib.h>

enum { LEFT, RIGHT, BOTTOM, TOP, BACK, FRONT, FIRST, SECOND };
#define FINE "spacing: s/20"

/* The volume is that of the solid, by the divergence theorem. */
typedef struct {
    double area, volume, force[SLV_AXES], wave;
    size_t count;
} measures;

static measures measure(const scene *s, int boundary)
{
    slv_surface_point *points;
    slv_error error;
    measures m = {0};
    assert_ok(slv_geometry_surface(s->geometry, boundary, &points, &m.count, &error));
    for (size_t k = 0; k < m.count; k++) {
        const slv_surface_point *p = &points[k];
        assert_true(p->weight > 0);
        assert_near(slv_length(p->normal), 1, 1e-14);
        m.area += p->weight;
        m.volume -= p->weight * slv_dot(p->x, p->normal) / 3;
        m.wave +=
            p->weight * cos(4 * (p->x[0] - 0.51) + 4 * (p->x[1] - 0.47) + 2 * (p->x[2] - 0.52));
        slv_add_scaled(m.force, p->weight, p->normal, m.force);
    }
    free(points);
    return m;
}

static measures measure_skin(const scene *s, int boundary)
{
    slv_skin skin;
    slv_error error;
    assert_ok(slv_geometry_skin(s->geometry, boundary, &skin, &error));
    measures m = {.count = skin.triangle_count};
    for (size_t t = 0; t < skin.triangle_count; t++) {
        const slv_surface_point *v[3];
        for (int k = 0; k < 3; k++) v[k] = &skin.vertices[skin.triangles[t][k]];
        double normal[SLV_AXES], area = slv_triangle_normal(v[0]->x, v[1]->x, v[2]->x, normal) / 2;
        m.area += area;
        m.volume += area * slv_dot(v[0]->x, normal) / 3;
        slv_add_scaled(m.force, area, normal, m.force);
        assert_between(slv_distance(v[0]->x, v[1]->x), 0, 3 * s->grid->spacing[0]);
        assert_near(slv_length(v[0]->normal), 1, 1e-14);
    }
    assert_true(skin.vertex_count <= skin.triangle_count);
    slv_skin_free(&skin);
    return m;
}

static void assert_closed(scene s, double area, double volume, double tolerance,
                          double skin_tolerance)
{
    measures m = measure(&s, FIRST), skin = measure_skin(&s, FIRST);
    double h = s.grid->spacing[0];
    assert_near(m.area / area, 1, tolerance);
    assert_near(m.volume / volume, 1, tolerance);
    assert_near(slv_length(m.force) / area, 0, tolerance);
    assert_near(skin.area / area, 1, skin_tolerance);
    assert_near((skin.volume - volume) / (area * h), 0, 2 * skin_tolerance);
    assert_between((double)m.count * h * h / area, 0.5, 8);
    close_scene(&s);
}

/* Its ends lie within one cell, where every side cuts a corner off. */
static void a_thin_prism_of_many_sides_is_closed(void **state)
{
    (void)state;
    const int sides = 40;
    const double r = 0.002, length = 0.02, end = sides * r * r * tan(SLV_PI / sides);
    slv_text solid = {0};
    slv_text_add(&solid, "a: {where: 0.51 < z < 0.53");
    for (int k = 0; k < sides; k++)
        slv_text_add(&solid, " and cos(%d*pi/20)*(x - 0.54) + sin(%d*pi/20)*(y - 0.51) < 0.002", k,
                     k);
    slv_text_add(&solid, "}");
    scene s = SPACE(solid.data, .grid = FINE);
    assert_near(measure(&s, FIRST).area / (2 * end + 2 * end / r * length), 1, 1e-9);
    close_scene(&s);
    slv_text_free(&solid);
}

static void shapes_have_their_areas_and_volumes(void **state)
{
    (void)state;
    const double r = 0.3, ball = 4 * SLV_PI * r * r, disc = SLV_PI * 0.04;
    assert_closed(SPACE("a: {box: {x: [0.2, 0.73], y: [0.11, 0.6], z: [0.4, 0.9]}}", .grid = FINE),
                  2 * (0.53 * 0.49 + 0.53 * 0.5 + 0.49 * 0.5), 0.53 * 0.49 * 0.5, 1e-12, 1e-12);
    assert_closed(SPACE("a: {box: {x: [0.2, 0.7], y: [0.2, 0.7], z: [0.2, 0.7]}, fluid: inside}"),
                  1.5, -0.125, 1e-12, 1e-12);
    assert_closed(SPACE("a: {sphere: {center: [0.51, 0.47, 0.52], radius: 0.3}}", .grid = FINE),
                  ball, ball * r / 3, 1e-8, 0.02);
    assert_closed(SPACE("a: {cylinder: {from: [0.3, 0.3, 0.4], to: [0.7, 0.7, 0.6], radius: 0.2}}",
                        .grid = FINE),
                  2 * disc + 0.4 * SLV_PI * 0.6, disc * 0.6, 1e-7, 0.03);
    assert_closed(
        SPACE("a: {where: (x - 0.51)^2 + (y - 0.47)^2 + (z - 0.52)^2 > 0.09}", .grid = FINE), ball,
        -ball * r / 3, 1e-6, 0.02);
    assert_closed(
        SPACE("a: {where: abs(x - 0.5) + abs(y - 0.5) + abs(z - 0.5) < 0.4}", .grid = FINE),
        4 * sqrt(3) * 0.16, 4 * 0.064 / 3, 1e-9, 0.01);
    assert_closed(SPACE("a: {where: z > 0.3 and z < 0.3 + sqrt(0.09 - (x - 0.5)^2 - (y - 0.5)^2)}",
                        .grid = FINE),
                  0.75 * ball, ball * r / 6, 1e-3, 0.03);
    assert_closed(
        SPACE("a: {where: 'sqrt((x - 0.5)^2 + (y - 0.5)^2) < 0.75*(z - 0.2) and z < 0.6'}",
              .grid = FINE),
        SLV_PI * 0.3 * 0.8, SLV_PI * 0.09 * 0.4 / 3, 1e-3, 0.05);
    assert_closed(SPACE("a: {where: 'max(abs(0.6*x + 0.8*y - 0.7)*300, abs(0.8*x - 0.6*y - 0.1), "
                        "abs(z - 0.5)) < 0.3'}",
                        .grid = FINE),
                  0.72 + 2.4 * 0.002, 0.36 * 0.002, 1e-9, 0.02);

    assert_closed(
        SPACE("a: {where: (x - 0.5)^2 < 1e-6 and (y - 0.5)^2 < 0.09 and 0.09 > (z - 0.5)^2}",
              .grid = FINE),
        0.72 + 2.4 * 0.002, 0.36 * 0.002, 1e-9, 0.02);

    soup soup = {0};
    add_box(&soup, (double[]){-1, -1, -1}, (double[]){1, 1, 1}, 1);
    assert_closed(surface_scene(&soup,
                                "scale: 0.25, rotate: [20, 30, 40], translate: [0.5, 0.5, 0.5]",
                                (setting){.grid = FINE}),
                  1.5, 0.125, 1e-11, 0.01);
    add_box(&soup, (double[]){0.2, 0.2, 0.2}, (double[]){0.8, 0.8, 0.4}, 1);
    add_box(&soup, (double[]){0.33, 0.33, 0.4}, (double[]){0.63, 0.63, 0.7}, 1);
    assert_closed(surface_scene(&soup, "", (setting){.grid = FINE}), 1.2 + 0.36, 0.099, 1e-3, 0.02);
}

static void the_size_follows_the_grid_and_not_the_facets(void **state)
{
    (void)state;
    soup soup = {0};
    add_sphere(&soup, (double[]){0.51, 0.47, 0.52}, 0.4, 40);
    double area = 0, volume = 0, normal[SLV_AXES];
    for (size_t f = 0; f < soup.count; f++) {
        double(*x)[SLV_AXES] = soup.corners[f], way[SLV_AXES];
        double own = slv_triangle_normal(x[0], x[1], x[2], normal) / 2;
        slv_way((double[]){0.51, 0.47, 0.52}, x[0], way);
        area += own;
        volume += own * fabs(slv_dot(way, normal)) / 3;
    }
    scene s = surface_scene(&soup, "", (setting){.grid = "spacing: s/16"});
    assert_between((double)measure_skin(&s, FIRST).count / 256 / area, 1, 4);
    assert_closed(s, area, volume, 1e-9, 0.03);
}

static void small_bodies_keep_their_areas(void **state)
{
    (void)state;
    for (int k = 1; k <= 6; k++) {
        double radius = 0.04 * k;
        slv_text text = {0};
        slv_text_add(&text,
                     "a: {where: (x - 0.3)^2 + (y - 0.3)^2 + (z - 0.3)^2 < %g^2}, b: {sphere: "
                     "{center: [0.7, 0.7, 0.7], radius: %g}}",
                     radius, radius);
        scene s = SPACE(text.data);
        for (int b = FIRST; b <= SECOND; b++)
            assert_near(measure(&s, b).area / (4 * SLV_PI * radius * radius), 1, 1e-4);
        close_scene(&s);
        slv_text_free(&text);
    }
}

static void units_and_origins_do_not_matter(void **state)
{
    (void)state;
    static const char *const shapes[] = {
        "a: {sphere: {center: [1000.5*s, 0.5*s, 0.5*s], radius: 0.3*s}}",
        "a: {where: (x/s - 1000.5)^2 + (y/s - 0.5)^2 + (z/s - 0.5)^2 < 0.09}"};
    for (int k = 0; k < 4; k++) {
        double scale = k / 2 ? 1e-9 : 1e9;
        scene s = SCENE(shapes[k % 2], "x: [1000*s, 1001*s], y: [0, s], z: [0, s]",
                        "spacing: [s/16, s/20, s/32]", .scale = scale);
        assert_near(measure(&s, FIRST).area / (4 * SLV_PI * 0.09 * scale * scale), 1, 1e-5);
        close_scene(&s);
    }
}

static void the_rule_is_of_fourth_order(void **state)
{
    (void)state;
    static const char *const grids[] = {"spacing: s/10", "spacing: s/40"};
    double errors[2][2];
    for (int k = 0; k < 2; k++) {
        scene s = SPACE("a: {sphere: {center: [0.51, 0.47, 0.52], radius: 0.4}}", .grid = grids[k]);
        errors[0][k] = measure(&s, FIRST).wave - 4 * SLV_PI * 0.16 * sin(2.4) / 2.4;
        errors[1][k] = measure(&s, BACK).wave - sin(2) * sin(2) / 4 * cos(-0.04 + 0.12 - 1.04);
        close_scene(&s);
    }
    for (int k = 0; k < 2; k++) {
        assert_between(log2(fabs(errors[k][0] / errors[k][1])) / 2, 3.5, INFINITY);
    }
}

static void hidden_parts_are_left_out(void **state)
{
    (void)state;
    scene s = SPACE("a: {box: {x: [0.23, 0.61], y: [0, 0.3], z: [0.42, 2]}}, "
                    "b: {box: {x: [0.5, 0.77], y: [-1, 0.3], z: [0.5, 0.501]}}");
    assert_near(measure(&s, BOTTOM).area, 1 - 0.38 * 0.58 - 0.16 * 0.001, 1e-12);
    assert_near(measure(&s, FRONT).area, 1 - 0.38 * 0.3, 1e-12);
    assert_near(measure(&s, FIRST).area, 0.38 * 0.58 + 0.3 * (0.38 + 2 * 0.58 - 0.001), 1e-12);
    assert_near(measure(&s, SECOND).area, 2 * 0.16 * 0.3 + 0.001 * (0.16 + 0.3), 1e-12);
    close_scene(&s);

    s = SPACE("a: {sphere: {center: [0.5, 0, 0], radius: 0.4}}, b: {cylinder: {from: [0.5, 0.7, "
              "-1], to: [0.5, 0.7, 1], radius: 0.2}}",
              .grid = FINE, .periodic = {false, false, true});
    assert_near(measure(&s, FIRST).area, SLV_PI * 0.16 * 1.5, 1e-4);
    assert_near(measure(&s, SECOND).area, SLV_PI * 0.4, 1e-6);
    assert_near(measure(&s, BOTTOM).area, 1 - SLV_PI * 0.08, 1e-4);
    assert_int_equal(measure(&s, BACK).count, 0);
    close_scene(&s);

    s = SPACE("a: {sphere: {center: [0.4, 0.5, 0.5], radius: 0.25}}, b: {where: (x - 0.6)^2 + (y - "
              "0.5)^2 + (z - 0.5)^2 < 0.0625}",
              .grid = FINE);
    for (int k = FIRST; k <= SECOND; k++)
        assert_near(measure(&s, k).area, 2 * SLV_PI * 0.25 * 0.35, 1e-4);
    close_scene(&s);
}

/* Of the part of the unit square that the loops enclose, by counting. */
static double sliced_area(const scene *s, int axis, double coordinate)
{
    enum { LINES = 400 };
    double(*points)[2];
    size_t count;
    slv_error error;
    int inside = 0;
    assert_ok(slv_geometry_slice(s->geometry, 0, axis, coordinate, &points, &count, &error));
    for (int line = 0; line < LINES; line++) {
        bool flips[LINES + 1] = {false}, odd = false;
        double y = (line + 0.5) / LINES;
        for (size_t k = 0, first = 0; k < count; k++) {
            if (isnan(points[k][0])) {
                first = k + 1;
                continue;
            }
            const double *p = points[k], *q = points[isnan(points[k + 1][0]) ? first : k + 1];
            if ((p[1] > y) == (q[1] > y)) continue;
            double x = p[0] + (q[0] - p[0]) * (y - p[1]) / (q[1] - p[1]);
            flips[(int)round(LINES * fmin(fmax(x, 0), 1))] ^= true;
        }
        for (int k = 0; k < LINES; k++) inside += odd ^= flips[k];
    }
    free(points);
    return (double)inside / (LINES * LINES);
}

static void slices_have_their_areas(void **state)
{
    (void)state;
    static const struct {
        const char *solid;
        int axis;
        double at, area;
    } cases[] = {{"a: {box: {x: [0.2, 0.7], z: [0.1, 0.4]}}", 0, 0.7, 0.3},
                 {"a: {box: {x: [0.2, 0.7], z: [0.1, 0.4]}, fluid: inside}", 1, 0.3, 0.85},
                 {"a: {sphere: {center: [0.5, 0.5, 0.1], radius: 0.5}}", 2, 0.4, SLV_PI * 0.16},
                 {"a: {sphere: {center: [0.5, 0.5, 0.1], radius: 0.5}}", 2, 0.7, 0},
                 {"a: {sphere: {center: [0.5, 0.5, 0.1], radius: 0.5}, fluid: inside}", 2, 0.7, 1},
                 {"a: {cylinder: {from: [-0.1, 0.5, -0.3], to: [1.1, 0.5, 1.3], radius: 0.2}}", 0,
                  0.5, SLV_PI * 0.04 / 0.6},
                 {"a: {cylinder: {from: [0.5, 0.5, 0], to: [0.5, 0.5, 0.5], radius: 0.2}}", 2, 0,
                  SLV_PI * 0.04},
                 {"a: {where: z < x*y}", 1, 0.5, 0.25}};
    for (size_t k = 0; k < SLV_COUNT(cases); k++) {
        scene s = SPACE(cases[k].solid);
        assert_near(sliced_area(&s, cases[k].axis, cases[k].at), cases[k].area, 1e-3);
        close_scene(&s);
    }
    soup soup = {0};
    add_box(&soup, (double[]){0.1, 0.1, 0.1}, (double[]){0.9, 0.9, 0.6}, 3);
    add_box(&soup, (double[]){0.3, 0.3, 0.3}, (double[]){0.5, 0.5, 0.5}, 1);
    scene s = surface_scene(&soup, "", (setting){0});
    assert_near(sliced_area(&s, 1, 0.4), 0.4 - 0.04, 1e-9);
    assert_near(sliced_area(&s, 2, 0.6), 0.64, 1e-9);
    close_scene(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shapes_have_their_areas_and_volumes),
        cmocka_unit_test(the_size_follows_the_grid_and_not_the_facets),
        cmocka_unit_test(a_thin_prism_of_many_sides_is_closed),
        cmocka_unit_test(small_bodies_keep_their_areas),
        cmocka_unit_test(units_and_origins_do_not_matter),
        cmocka_unit_test(the_rule_is_of_fourth_order),
        cmocka_unit_test(hidden_parts_are_left_out),
        cmocka_unit_test(slices_have_their_areas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
