/* Lengths and areas by quadrature, and areas from outlines. */
#include "geometry/bodies.h"
#include "support/scene.h"

#include <stdlib.h>

enum { LEFT, RIGHT, BOTTOM, TOP, FIRST = SLV_SIDES, SECOND };

typedef struct {
    double length, area, force, wave; /* the area enclosed; the integral of sin 20x n_x */
    size_t count, jumps;              /* jumps: consecutive points more than a spacing apart */
} measures;

static measures measure(const scene *s, int boundary)
{
    slv_surface_point *points;
    measures m = {0};
    slv_error error;
    double force[SLV_AXES] = {0};
    assert_ok(slv_geometry_surface(s->geometry, boundary, &points, &m.count, &error));
    for (const slv_surface_point *p = points; p && p < points + m.count; p++) {
        assert_true(p->weight > 0);
        assert_near(hypot(p->normal[0], p->normal[1]), 1, 1e-14);
        m.length += p->weight;
        m.area -= p->weight * p->x[0] * p->normal[0];
        m.wave += p->weight * sin(20 * p->x[0]) * p->normal[0];
        for (int axis = 0; axis < SLV_PLANE; axis++) force[axis] += p->weight * p->normal[axis];
        m.jumps +=
            p > points && hypot(p->x[0] - p[-1].x[0], p->x[1] - p[-1].x[1]) > s->grid->spacing[0];
    }
    m.force = hypot(force[0], force[1]);
    free(points);
    return m;
}

/* Loops run anticlockwise around the solid, so holes count against it. */
static double outlined_area(const scene *s, int solid, int expected_loops)
{
    double(*points)[2], area = 0;
    size_t count, start = 0;
    slv_error error;
    int loops = 0;
    assert_ok(slv_geometry_outline(s->geometry, solid, &points, &count, &error));
    for (size_t k = 0; k < count; k++) {
        if (isnan(points[k][0])) {
            start = k + 1;
            loops++;
            continue;
        }
        const double *p = points[k], *q = points[isnan(points[k + 1][0]) ? start : k + 1];
        area += (p[0] * q[1] - p[1] * q[0]) / 2;
    }
    assert_int_equal(loops, expected_loops);
    free(points);
    return area;
}

static void closed_bodies(void **state)
{
    (void)state;
    const double pi = SLV_PI;
    const struct {
        const char *solid;
        double length, area;
        int loops;
    } bodies[] = {
        {"a: {circle: {center: [0.5, 0.47], radius: 0.3}}", 0.6 * pi, 0.09 * pi, 1},
        {"a: {where: (x - 0.5)^2 + (y - 0.47)^2 < 0.09}", 0.6 * pi, 0.09 * pi, 1},
        {"a: {where: (x - 0.55)^2 + (y - 0.47)^2 < 1e-4}", 0.02 * pi, 1e-4 * pi, 1},
        {"a: {where: abs(sqrt((x - 0.5)^2 + (y - 0.5)^2) - 0.3) < 1e-5}", 1.2 * pi, 1.2e-5 * pi, 2},
        {"a: {box: {x: [0.2, 0.7], y: [0.3, 0.5]}}", 1.4, 0.1, 1},
        {"a: {where: abs(x - 0.45) < 0.25 and abs(y - 0.4) < 0.1}", 1.4, 0.1, 1},
        {"a: {where: abs(x - 0.45) < 0.25 and abs(y - 0.4) < 1e-4}", 1.0004, 1e-4, 1},
        {"a: {polygon: [[0.1, 0.1], [0.1, 0.4], [0.5, 0.1]]}", 1.2, 0.06, 1},
        {"a: {where: x < 0.9 and y > 0.5 and y - 0.5 < (x - 0.1)/50}", 0.816 + hypot(0.8, 0.016),
         0.0064, 1},
        {"a: {where: y > 0.5 and y < 0.5 + sqrt(0.09 - (x - 0.5)^2)}", 0.3 * pi + 0.6, 0.045 * pi,
         1}};
    for (size_t k = 0; k < SLV_COUNT(bodies); k++) {
        scene s = SCENE(bodies[k].solid);
        measures m = measure(&s, FIRST);
        assert_near(m.length, bodies[k].length, strstr(bodies[k].solid, "/50") ? 1e-6 : 5e-8);
        assert_near(m.area, bodies[k].area, 1e-9);
        assert_between(m.force, 0, strstr(bodies[k].solid, "where") ? 1e-9 : 1e-15);
        assert_between(m.jumps, 0, bodies[k].loops - 1);
        assert_between(m.count, 3, 300 * bodies[k].loops);
        assert_near(outlined_area(&s, 0, bodies[k].loops), bodies[k].area,
                    2e-3 * bodies[k].area + 1e-4 * (bodies[k].loops - 1));
        close_scene(&s);
    }
}

static void the_rule_is_of_sixth_order(void **state)
{
    (void)state;
    double errors[2];
    for (int k = 0; k < 2; k++) {
        scene s = SCENE("a: {polygon: [[0.1, 0.1], [0.9, 0.1], [0.1, 0.7]]}",
                        .grid = k ? "spacing: 1/32" : "spacing: 1/16");
        errors[k] = fabs(measure(&s, FIRST).wave - 0.6 * sin(2) + 0.75 * (cos(2) - cos(18)) / 20);
        close_scene(&s);
    }
    assert_near(log2(errors[0] / errors[1]), 6, 0.3);
    /* Over a circle about x = 0, sin(kx) n_x integrates to -2 pi r J1(kr). */
    const char *forms[] = {"a: {circle: {center: [0, 0], radius: 0.4}}",
                           "a: {where: x^2 + y^2 < 0.16}"};
    for (size_t k = 0; k < SLV_COUNT(forms); k++) {
        scene s = SCENE(forms[k], "x: [-1, 1], y: [-1, 1]", "spacing: 1/64");
        assert_near(measure(&s, FIRST).wave, -0.8 * SLV_PI * j1(8), 1e-9);
        close_scene(&s);
    }
}

/* A half disc of many edges. If it is rough, every other vertex of its arc stands out, and its runs
 * are four times as many and have their points in pairs. */
static void many_vertices_cost_no_more_points(void **state)
{
    (void)state;
    enum { EDGES = 2000 };
    for (int rough = 0; rough < 2; rough++) {
        slv_text solid = {0};
        double v[EDGES + 1][2], length = 0, area = 0, wave = 0;
        slv_text_add(&solid, "a: {polygon: [");
        for (int k = 0; k <= EDGES; k++) {
            double angle = SLV_PI * k / EDGES, radius = 0.4 * (1 + 0.2 * rough * (k % 2) / EDGES);
            v[k][0] = 0.5 + radius * cos(angle + 0.3);
            v[k][1] = 0.4 + radius * sin(angle + 0.3);
            slv_text_add(&solid, "[%.17g, %.17g]%s", v[k][0], v[k][1], k < EDGES ? ", " : "]}");
        }
        for (int k = 0; k <= EDGES; k++) {
            const double *p = v[k], *q = v[(k + 1) % (EDGES + 1)];
            length += hypot(q[0] - p[0], q[1] - p[1]);
            area += (p[0] * q[1] - p[1] * q[0]) / 2;
            wave += (q[1] - p[1]) * (cos(20 * q[0]) - cos(20 * p[0])) / (20 * (q[0] - p[0]));
        }
        scene s = SCENE(solid.data, .grid = "spacing: 1/40");
        measures m = measure(&s, FIRST);
        assert_between(m.count, 3 * 40 * length, (rough ? 6 * 4 : 3.2) * 40 * length);
        assert_near(m.length, length, rough ? 1e-12 : 1e-6);
        assert_between(m.force, 0, 1e-14);
        assert_near(m.area, area, rough ? 1e-5 : 1e-7);
        assert_near(m.wave, wave, rough ? 1e-4 : 1e-6);
        assert_int_equal(m.jumps, 0);
        close_scene(&s);
        slv_text_free(&solid);
    }
}

static void hidden_parts_are_left_out(void **state)
{
    (void)state;
    scene s = SCENE("a: {circle: {center: [0, 0], radius: 0.5}}, "
                    "b: {where: x > 0.3 and x < 0.301}, c: {box: {x: [0.8, 2], y: [1, 2]}}, "
                    "d: {box: {x: [0.6, 0.9], y: [0, 0.2]}}, e: {box: {x: [0.7, 1], y: [0, 0.2]}}");
    const double lengths[] = {0.5,
                              0.8,
                              0.1,
                              0.8 - 0.001,
                              0.25 * SLV_PI - 0.5 * (acos(0.6) - acos(0.602)),
                              2 - 0.4 - sqrt(0.25 - 0.301 * 0.301),
                              0.2,
                              0.5,
                              0.1};
    for (int k = 0; k < (int)SLV_COUNT(lengths); k++)
        assert_near(measure(&s, k <= TOP ? k : FIRST + k - TOP - 1).length, lengths[k], 5e-9);
    close_scene(&s);

    s = SCENE("a: {circle: {center: [0.5, 0.5], radius: 0.2}}, "
              "b: {where: (x - 0.5)^2 + (y - 0.5)^2 < 0.04}, "
              "c: {polygon: [[0.6999, 0.505], [0.9, 0.4], [0.9, 0.6]]}");
    assert_between(0.4 * SLV_PI - measure(&s, FIRST).length, 3.5e-5, 4e-5);
    assert_int_equal(measure(&s, SECOND).count, 0);
    close_scene(&s);

    s = SCENE("a: {where: x^2 + y^2 > 1}", "x: [-1, 1], y: [-1, 1]");
    assert_near(measure(&s, FIRST).length, 2 * SLV_PI, 1e-8);
    assert_int_equal(measure(&s, TOP).count, 0);
    assert_between(outlined_area(&s, 0, 2), 4 - SLV_PI, 2.2 * 2.2 - SLV_PI);
    close_scene(&s);

    s = SCENE("a: {circle: {center: [0, 0.5], radius: 0.2}}", .periodic = {true});
    assert_near(measure(&s, FIRST).length, 0.2 * SLV_PI + 0.4, 5e-9);
    assert_int_equal(measure(&s, LEFT).count, 0);
    close_scene(&s);
}

static void one_dimension(void **state)
{
    (void)state;
    scene s = SCENE("a: {where: abs(x - 0.3) < 0.1 or x > 0.87}, b: {box: {x: [0.35, 0.5]}}",
                    "x: [0, 1]");
    assert_int_equal(measure(&s, LEFT).count, 1);
    assert_int_equal(measure(&s, RIGHT).count, 0);
    assert_near(measure(&s, FIRST).area, -0.2 - 0.87, 1e-14);
    assert_near(measure(&s, SECOND).area, 0.5, 1e-14);
    assert_near(outlined_area(&s, 0, 2), 0.33, 1e-14);
    assert_near(outlined_area(&s, 1, 1), 0.15, 1e-14);
    close_scene(&s);
}

/* Or else each line would ask every solid, and the set-up would grow as their number squared. */
static void an_inequality_is_bounded_closely(void **state)
{
    (void)state;
    for (int dimension = 1; dimension <= SLV_PLANE; dimension++) {
        scene s = SCENE(dimension == 1 ? "a: {where: abs(x - 3) < 0.2}"
                                       : "a: {where: (x - 3)^2 + (y - 3)^2 < 0.04}",
                        dimension == 1 ? "x: [0, 10]" : "x: [0, 10], y: [0, 10]", "spacing: 1/20");
        for (int axis = 0; axis < dimension; axis++) {
            assert_between(s.geometry->bodies->bounds.lo[axis], 2.7, 2.8);
            assert_between(s.geometry->bodies->bounds.hi[axis], 3.2, 3.3);
        }
        close_scene(&s);
    }
}

static void a_vessel_is_its_shape_inside_out(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"a: {circle: {center: [0.51, 0.47], radius: 0.313}, fluid: inside}",
         "a: {where: (x - 0.51)^2 + (y - 0.47)^2 > 0.313^2}"},
        {"a: {polygon: [[0.5, 0.2], [0.8, 0.5], [0.5, 0.8], [0.2, 0.5]], fluid: inside}",
         "a: {where: abs(x - 0.5) + abs(y - 0.5) < 0.3, fluid: inside}"},
        {"a: {box: {x: [0.25, 0.7], y: [0.1, 0.83]}, fluid: inside}",
         "a: {where: x < 0.25 or x > 0.7 or y < 0.1 or y > 0.83}"}};
    const double areas[] = {SLV_PI * 0.313 * 0.313, 0.18, 0.45 * 0.73};
    for (size_t k = 0; k < SLV_COUNT(pairs); k++) {
        scene a = SCENE(pairs[k][0]), b = SCENE(pairs[k][1]);
        assert_alike(&a, &b, SAME, 1e-7);
        assert_near(measure(&a, FIRST).area, -areas[k], 1e-9);
        close_scene(&a);
        close_scene(&b);
    }
    scene line = SCENE("a: {box: {x: [0.23, 0.6]}, fluid: inside}", .extent = "x: [0, 1]");
    for (slv_index i = 0; i < 10; i++) assert_int_equal(fluid_at(&line, i, 0), i >= 2 && i < 6);
    close_scene(&line);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(closed_bodies),
                                       cmocka_unit_test(the_rule_is_of_sixth_order),
                                       cmocka_unit_test(many_vertices_cost_no_more_points),
                                       cmocka_unit_test(an_inequality_is_bounded_closely),
                                       cmocka_unit_test(hidden_parts_are_left_out),
                                       cmocka_unit_test(a_vessel_is_its_shape_inside_out),
                                       cmocka_unit_test(one_dimension)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
