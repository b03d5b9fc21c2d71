/* A domain with solids, and its fluid points and crossings, for the tests of the grid. */
#ifndef TESTS_SUPPORT_SCENE_H
#define TESTS_SUPPORT_SCENE_H

#include "geometry/geometry.h"
#include "support/check.h"

/* Each is YAML, and NULL stands for the default: the unit square with a spacing of 0.1. */
typedef struct {
    const char *solids, *extent, *grid;
    bool periodic[SLV_AXES];
    double scale; /* the parameter s, or 0 for 1 */
} setting;

typedef struct {
    slv_description *description;
    const slv_grid *grid;
    slv_geometry *geometry;
    slv_range range; /* the grid and one more point on each side */
    unsigned char *fluid;
    slv_crossing *crossings; /* of the range */
    size_t count;
} scene;

slv_description *describe(setting setting);
scene open_scene(setting setting);
/* The first argument is the solids; name the others. */
#define SCENE(...) open_scene((setting){.solids = __VA_ARGS__})
#define UNIT_CUBE "x: [0, s], y: [0, s], z: [0, s]"
#define SPACE(...) open_scene((setting){.extent = UNIT_CUBE, .solids = __VA_ARGS__})
void close_scene(scene *scene);

bool is_fluid_point(const scene *scene, slv_ijk point);
const slv_crossing *crossing_from(const scene *scene, slv_ijk point, int axis, int side);
/* The same in the plane. */
bool fluid_at(const scene *scene, slv_index i, slv_index j);
const slv_crossing *crossing_at(const scene *scene, slv_index i, slv_index j, int axis, int side);

size_t crossings_with(const scene *scene, int boundary);
void place_of(const scene *scene, const slv_crossing *crossing, double x[SLV_AXES]);

/* What the solver relies on; open_scene asserts it. */
void assert_invariants(const scene *scene);

/* The same points are fluid, with the same crossings to within a tolerance. */
typedef enum { SAME, MIRRORED, TRANSPOSED } likeness;
void assert_alike(const scene *a, const scene *b, likeness likeness, double tolerance);

#endif
