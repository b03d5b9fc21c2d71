#include "geometry/plane/bodies.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* In spacings: far above round-off, so that what is meant to coincide does, and far below any
 * feature that a grid can show. */
static const double TOLERANCE = 1e-9;
/* A domain far from the origin has coarser coordinates; allow this many of their last places. */
static const double LAST_PLACES = 16;
/* In tolerances: a surface at a slant meets the rails and the line this far apart at most. */
static const double MARGIN = 1000;

static void set_scales(slv_geometry *geometry)
{
    const slv_grid *grid = geometry->grid;
    double largest = 0, size = 0;
    geometry->spacing = INFINITY;
    for (int axis = 0; axis < grid->dimension; axis++) {
        geometry->spacing = fmin(geometry->spacing, grid->spacing[axis]);
        largest = fmax(largest, fmax(fabs(grid->lo[axis]), fabs(grid->hi[axis])));
        size = fmax(size, grid->hi[axis] - grid->lo[axis]);
    }
    geometry->tolerance = fmax(TOLERANCE * geometry->spacing, LAST_PLACES * DBL_EPSILON * largest);
    geometry->margin = MARGIN * geometry->tolerance;
    for (int axis = 0; axis < SLV_AXES; axis++) {
        bool present = axis < grid->dimension;
        geometry->frame.lo[axis] = (present ? grid->lo[axis] : 0) - size / 2;
        geometry->frame.hi[axis] = (present ? grid->hi[axis] : 0) + size / 2;
    }
}

static bool make_box(slv_geometry *geometry, slv_body *body)
{
    slv_rectangle box = geometry->frame;
    for (int axis = 0; axis < geometry->grid->dimension; axis++) {
        double lo = box.lo[axis], hi = box.hi[axis];
        box.lo[axis] = fmin(fmax(body->solid->lo[axis], lo), hi);
        box.hi[axis] = fmin(fmax(body->solid->hi[axis], lo), hi);
    }
    body->vertex_count = 4;
    body->vertices = slv_arena_take(&geometry->arena, 4, sizeof *body->vertices);
    for (int k = 0; body->vertices && k < 4; k++) {
        body->vertices[k][0] = k == 1 || k == 2 ? box.hi[0] : box.lo[0];
        body->vertices[k][1] = k >= 2 ? box.hi[1] : box.lo[1];
    }
    return body->vertices != NULL;
}

static bool index_edges(slv_geometry *geometry, slv_body *body, slv_rectangle *bounds)
{
    size_t count = body->vertex_count;
    slv_rectangle *edges = calloc(count, sizeof *edges);
    if (!edges) return false;
    *bounds = (slv_rectangle){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t k = 0; k < count; k++)
        for (int axis = 0; axis < SLV_AXES; axis++) {
            double p = body->vertices[k][axis], q = body->vertices[(k + 1) % count][axis];
            edges[k].lo[axis] = fmin(p, q);
            edges[k].hi[axis] = fmax(p, q);
            bounds->lo[axis] = fmin(bounds->lo[axis], p);
            bounds->hi[axis] = fmax(bounds->hi[axis], p);
        }
    bool built = slv_tree_build(&body->edges, edges, count, &geometry->arena);
    free(edges);
    return built;
}

static slv_status make_body(slv_geometry *geometry, const slv_solid *solid, slv_body *body,
                            slv_rectangle *bounds, slv_error *error)
{
    *body = (slv_body){.solid = solid};
    *bounds = geometry->frame;
    switch (solid->shape) {
    case SLV_INEQUALITY:
        return slv_inequality_create(geometry->description, solid->inside, solid->where,
                                     &body->inequality, error);
    case SLV_CIRCLE:
        for (int axis = 0; axis < SLV_AXES; axis++) {
            bounds->lo[axis] = solid->center[axis] - solid->radius;
            bounds->hi[axis] = solid->center[axis] + solid->radius;
        }
        return SLV_OK;
    case SLV_BOX:
        if (!make_box(geometry, body)) return slv_no_memory(error);
        break;
    case SLV_POLYGON:
        body->vertices = solid->vertices;
        body->vertex_count = solid->vertex_count;
        break;
    }
    return index_edges(geometry, body, bounds) ? SLV_OK : slv_no_memory(error);
}

static slv_status make_bodies(slv_geometry *geometry, slv_error *error)
{
    int count = geometry->description->solid_count;
    geometry->bodies = SLV_NEW(&geometry->arena, slv_body, count);
    geometry->tally = SLV_NEW(&geometry->arena, int, count);
    slv_rectangle *bounds = SLV_NEW(&geometry->arena, slv_rectangle, count);
    if (geometry->arena.failed) return slv_no_memory(error);
    for (int k = 0; k < count; k++)
        SLV_TRY(make_body(geometry, &geometry->description->solids[k], &geometry->bodies[k],
                          &bounds[k], error));
    bool built = slv_tree_build(&geometry->tree, bounds, (size_t)count, &geometry->arena);
    return built ? SLV_OK : slv_no_memory(error);
}

slv_status slv_geometry_create(const slv_description *description, slv_geometry **geometry,
                               slv_error *error)
{
    *geometry = NULL;
    slv_geometry *made = calloc(1, sizeof *made);
    if (!made) return slv_no_memory(error);
    made->description = description;
    made->grid = &description->grid;
    set_scales(made);
    slv_status status = make_bodies(made, error);
    if (status == SLV_OK)
        *geometry = made;
    else
        slv_geometry_destroy(made);
    return status;
}

void slv_geometry_destroy(slv_geometry *geometry)
{
    if (!geometry) return;
    for (int k = 0; geometry->bodies && k < geometry->description->solid_count; k++) {
        slv_inequality_destroy(geometry->bodies[k].inequality);
        slv_inequality_destroy(geometry->bodies[k].framed);
    }
    free(geometry->section.hits);
    slv_arena_free(&geometry->arena);
    free(geometry);
}

slv_status slv_geometry_check(const slv_geometry *geometry, slv_error *error)
{
    if (geometry->failure.status != SLV_OK) *error = geometry->failure;
    return geometry->failure.status;
}

bool slv_geometry_reserve(slv_geometry *geometry, void *array, size_t *capacity, size_t count,
                          size_t size)
{
    if (count < *capacity || slv_reserve(array, capacity, count + 1, size)) return true;
    (void)slv_no_memory(&geometry->failure);
    return false;
}
