#include "support/scene.h"

#include "base/vectors.h"

#include <stdlib.h>

slv_description *describe(setting setting)
{
    const char *extent = setting.extent ? setting.extent : "x: [0, s], y: [0, s]";
    slv_text text = {0};
    slv_text_add(&text,
                 "model: {equations: {u: {%s: u}}}\nparameters: {s: %.17g}\ninitial: {u: s}\n"
                 "time: {end: 1}\ndomain: {%s, solids: {%s}}\ngrid: {%s}\n"
                 "boundary: {%s%s%sdefault: copy}\n",
                 strstr(extent, "y:") ? "flux_x" : "flux", setting.scale > 0 ? setting.scale : 1,
                 extent, setting.solids ? setting.solids : "",
                 setting.grid ? setting.grid : "spacing: s/10",
                 setting.periodic[0] ? "left: periodic, right: periodic, " : "",
                 setting.periodic[1] ? "bottom: periodic, top: periodic, " : "",
                 setting.periodic[2] ? "back: periodic, front: periodic, " : "");
    slv_case_source source = {.file = "scene.yaml", .text = text.data, .size = text.size};
    slv_description *description = NULL;
    slv_error error;
    assert_ok(slv_description_read(&source, &description, &error));
    slv_text_free(&text);
    return description;
}

scene open_scene(setting setting)
{
    slv_error error;
    scene scene = {.description = describe(setting)};
    scene.grid = &scene.description->grid;
    scene.range = slv_range_widen(slv_range_of_grid(scene.grid), scene.grid->dimension, 1);
    scene.fluid = malloc((size_t)slv_range_size(scene.range) + 1);
    assert_ok(slv_geometry_create(scene.description, &scene.geometry, &error));
    assert_ok(slv_geometry_classify(scene.geometry, scene.range, scene.fluid,
                                    slv_range_extent(scene.range, 0), &error));
    assert_ok(slv_geometry_crossings(scene.geometry, scene.range, &scene.crossings, &scene.count,
                                     &error));
    assert_invariants(&scene);
    return scene;
}

void close_scene(scene *scene)
{
    free(scene->crossings);
    free(scene->fluid);
    slv_geometry_destroy(scene->geometry);
    slv_description_destroy(scene->description);
}

bool is_fluid_point(const scene *scene, slv_ijk point)
{
    return scene->fluid[slv_point_number(scene->range, point)];
}

bool fluid_at(const scene *scene, slv_index i, slv_index j)
{
    return is_fluid_point(scene, (slv_ijk){{i, j}});
}

const slv_crossing *crossing_from(const scene *scene, slv_ijk point, int axis, int side)
{
    return slv_crossing_find(&(slv_crossings){scene->crossings, scene->count}, point, axis, side);
}

const slv_crossing *crossing_at(const scene *scene, slv_index i, slv_index j, int axis, int side)
{
    return crossing_from(scene, (slv_ijk){{i, j}}, axis, side);
}

size_t crossings_with(const scene *scene, int boundary)
{
    size_t count = 0;
    for (size_t k = 0; k < scene->count; k++)
        count += scene->crossings[k].boundary == boundary &&
                 slv_range_holds(slv_range_of_grid(scene->grid), scene->crossings[k].point);
    return count;
}

void place_of(const scene *scene, const slv_crossing *crossing, double x[SLV_AXES])
{
    for (int axis = 0; axis < SLV_AXES; axis++)
        x[axis] = slv_coordinate(scene->grid, axis, crossing->point.of[axis]);
    x[crossing->axis] += crossing->side * crossing->distance * scene->grid->spacing[crossing->axis];
}

static void assert_link(const scene *scene, slv_ijk at, int axis, int side)
{
    slv_ijk next = slv_moved(at, axis, side);
    const slv_crossing *out = crossing_from(scene, at, axis, side);
    const slv_crossing *back = crossing_from(scene, next, axis, -side);
    if ((out != NULL) != (is_fluid_point(scene, at) && (!is_fluid_point(scene, next) || back)))
        fail_msg("wrong link from (%ld, %ld, %ld), axis %d, side %d", (long)at.of[0],
                 (long)at.of[1], (long)at.of[2], axis, side);
    if (out && back) assert_between(out->distance + back->distance, 0, 1 + 1e-8);
}

void assert_invariants(const scene *scene)
{
    for (size_t k = 0; k < scene->count; k++) {
        const slv_crossing *crossing = &scene->crossings[k];
        assert_true(k == 0 || slv_crossing_order(crossing - 1, crossing) < 0);
        assert_between(crossing->distance, 0, 1);
        assert_between(crossing->normal[crossing->axis] * crossing->side, 0, 1);
        assert_near(slv_length(crossing->normal), 1, 1e-15);
        assert_between(crossing->boundary, 0, SLV_SIDES + scene->description->solid_count - 1);
    }
    slv_range all = slv_range_of_grid(scene->grid);
    SLV_POINTS (at, all)
        for (int link = 0; link < 2 * scene->grid->dimension; link++)
            assert_link(scene, at, link / 2, 2 * (link % 2) - 1);
}

static slv_crossing image_of(const slv_grid *grid, slv_crossing crossing, likeness likeness)
{
    slv_crossing image = crossing;
    if (likeness == MIRRORED) {
        image.point.of[0] = grid->points[0] - (grid->offset > 0) - crossing.point.of[0];
        image.normal[0] = -crossing.normal[0];
        if (crossing.axis == 0) image.side = -crossing.side;
    }
    for (int axis = 0; likeness == TRANSPOSED && axis < SLV_PLANE; axis++) {
        image.point.of[axis] = crossing.point.of[!axis];
        image.normal[axis] = crossing.normal[!axis];
        image.axis = !crossing.axis;
    }
    return image;
}

void assert_alike(const scene *a, const scene *b, likeness likeness, double tolerance)
{
    assert_int_equal(a->count, b->count);
    for (size_t k = 0; k < a->count; k++) {
        slv_crossing want = image_of(a->grid, a->crossings[k], likeness);
        const slv_crossing *got = crossing_from(b, want.point, want.axis, want.side);
        if (!got || fabs(got->distance - want.distance) > tolerance ||
            slv_distance(got->normal, want.normal) > tolerance)
            fail_msg("from (%ld, %ld, %ld), axis %d, side %d: wanted %.17g (%g, %g, %g), got %.17g "
                     "(%g, %g, %g)",
                     (long)want.point.of[0], (long)want.point.of[1], (long)want.point.of[2],
                     want.axis, want.side, want.distance, want.normal[0], want.normal[1],
                     want.normal[2], got ? got->distance : NAN, got ? got->normal[0] : NAN,
                     got ? got->normal[1] : NAN, got ? got->normal[2] : NAN);
    }
}
