#include "support/scene.h"

#include <stdlib.h>

slv_description *describe(setting setting)
{
    const char *extent = setting.extent ? setting.extent : "x: [0, s], y: [0, s]";
    slv_text text = {0};
    slv_text_add(&text,
                 "model: {equations: {u: {%s: u}}}\nparameters: {s: %.17g}\ninitial: {u: s}\n"
                 "time: {end: 1}\ndomain: {%s, solids: {%s}}\ngrid: {%s}\n"
                 "boundary: {%s%sdefault: copy}\n",
                 strstr(extent, "y:") ? "flux_x" : "flux", setting.scale > 0 ? setting.scale : 1,
                 extent, setting.solids ? setting.solids : "",
                 setting.grid ? setting.grid : "spacing: s/10",
                 setting.periodic[0] ? "left: periodic, right: periodic, " : "",
                 setting.periodic[1] ? "bottom: periodic, top: periodic, " : "");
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

bool fluid_at(const scene *scene, slv_index i, slv_index j)
{
    slv_range range = scene->range;
    return scene->fluid[(j - range.from[1]) * slv_range_extent(range, 0) + i - range.from[0]];
}

static int by_link(const void *first, const void *second)
{
    const slv_crossing *a = first, *b = second;
    for (int axis = 1; axis >= 0; axis--)
        if (a->point.of[axis] != b->point.of[axis])
            return a->point.of[axis] < b->point.of[axis] ? -1 : 1;
    return a->axis != b->axis ? a->axis - b->axis : a->side - b->side;
}

const slv_crossing *crossing_at(const scene *scene, slv_index i, slv_index j, int axis, int side)
{
    slv_crossing key = {.point = {{i, j}}, .axis = axis, .side = side};
    return bsearch(&key, scene->crossings, scene->count, sizeof key, by_link);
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

static void assert_link(const scene *scene, slv_index i, slv_index j, int axis, int side)
{
    slv_index next[SLV_AXES] = {i, j};
    next[axis] += side;
    const slv_crossing *out = crossing_at(scene, i, j, axis, side);
    const slv_crossing *back = crossing_at(scene, next[0], next[1], axis, -side);
    bool from = fluid_at(scene, i, j), to = fluid_at(scene, next[0], next[1]);
    if ((out != NULL) != (from && (!to || back)))
        fail_msg("wrong link from (%ld, %ld), axis %d, side %d", (long)i, (long)j, axis, side);
    if (out && back) assert_between(out->distance + back->distance, 0, 1 + 1e-8);
}

void assert_invariants(const scene *scene)
{
    for (size_t k = 0; k < scene->count; k++) {
        const slv_crossing *crossing = &scene->crossings[k];
        assert_true(k == 0 || by_link(crossing - 1, crossing) < 0);
        assert_between(crossing->distance, 0, 1);
        assert_between(crossing->normal[crossing->axis] * crossing->side, 0, 1);
        assert_near(hypot(crossing->normal[0], crossing->normal[1]), 1, 1e-15);
        assert_between(crossing->boundary, 0, SLV_SIDES + scene->description->solid_count - 1);
    }
    for (slv_index j = 0; j < scene->grid->points[1]; j++)
        for (slv_index i = 0; i < scene->grid->points[0]; i++)
            for (int link = 0; link < 2 * scene->grid->dimension; link++)
                assert_link(scene, i, j, link / 2, 2 * (link % 2) - 1);
}

static slv_crossing image_of(const slv_grid *grid, slv_crossing crossing, likeness likeness)
{
    slv_crossing image = crossing;
    if (likeness == MIRRORED) {
        image.point.of[0] = grid->points[0] - (grid->offset > 0) - crossing.point.of[0];
        image.normal[0] = -crossing.normal[0];
        if (crossing.axis == 0) image.side = -crossing.side;
    }
    for (int axis = 0; likeness == TRANSPOSED && axis < SLV_AXES; axis++) {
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
        const slv_crossing *got =
            crossing_at(b, want.point.of[0], want.point.of[1], want.axis, want.side);
        if (!got || fabs(got->distance - want.distance) > tolerance ||
            hypot(got->normal[0] - want.normal[0], got->normal[1] - want.normal[1]) > tolerance)
            fail_msg("from (%ld, %ld), axis %d, side %d: wanted %.17g (%g, %g), got %.17g (%g, %g)",
                     (long)want.point.of[0], (long)want.point.of[1], want.axis, want.side,
                     want.distance, want.normal[0], want.normal[1], got ? got->distance : NAN,
                     got ? got->normal[0] : NAN, got ? got->normal[1] : NAN);
    }
}
