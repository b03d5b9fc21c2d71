#include "geometry/bodies.h"

#include "facets/facets.h"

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
    for (int axis = 0; axis < SLV_MAX(grid->dimension, SLV_PLANE); axis++) {
        bool present = axis < grid->dimension;
        geometry->domain.lo[axis] = present ? grid->lo[axis] : 0;
        geometry->domain.hi[axis] = present ? grid->hi[axis] : 0;
        geometry->frame.lo[axis] = geometry->domain.lo[axis] - size / 2;
        geometry->frame.hi[axis] = geometry->domain.hi[axis] + size / 2;
    }
}

static slv_box bounds_of(const slv_geometry *geometry, const slv_solid *solid)
{
    if (solid->facets) return solid->facets->bounds;
    slv_box box = solid->shape == SLV_POLYGON ? slv_empty_box() : geometry->frame;
    for (size_t k = 0; k < solid->vertex_count; k++)
        slv_box_include(&box, (double[SLV_AXES]){solid->vertices[k][0], solid->vertices[k][1]});
    for (int axis = 0; axis < geometry->grid->dimension; axis++) {
        double lo = box.lo[axis], hi = box.hi[axis];
        if (solid->shape == SLV_BOX) {
            box.lo[axis] = fmin(fmax(solid->lo[axis], lo), hi);
            box.hi[axis] = fmin(fmax(solid->hi[axis], lo), hi);
        } else if (solid->radius > 0) {
            double slope = solid->axis[axis], way = solid->length * slope;
            double across = hypot(solid->axis[(axis + 1) % 3], solid->axis[(axis + 2) % 3]);
            double reach = solid->radius * (solid->shape == SLV_CYLINDER ? across : 1);
            box.lo[axis] = solid->center[axis] + fmin(way, 0) - reach;
            box.hi[axis] = solid->center[axis] + fmax(way, 0) + reach;
        }
    }
    return box;
}

/* So that a line asks only the inequalities near it. */
static slv_box bounds_of_inequality(const slv_geometry *geometry, slv_inequality *inequality)
{
    slv_box within = geometry->frame;
    for (int axis = geometry->grid->dimension; axis < SLV_AXES; axis++)
        within.lo[axis] = within.hi[axis] = 0;
    slv_box bounds = slv_inequality_bounds(inequality, within, 2 * geometry->spacing);
    return bounds.lo[0] <= bounds.hi[0] ? bounds : slv_box_of_point(within.lo);
}

static bool make_rectangle(slv_geometry *geometry, slv_body *body)
{
    const slv_box *box = &body->bounds;
    body->vertex_count = 4;
    body->vertices = slv_arena_take(&geometry->arena, 4, sizeof *body->vertices);
    for (int k = 0; body->vertices && k < 4; k++) {
        body->vertices[k][0] = k == 1 || k == 2 ? box->hi[0] : box->lo[0];
        body->vertices[k][1] = k >= 2 ? box->hi[1] : box->lo[1];
    }
    return body->vertices != NULL;
}

static bool index_edges(slv_geometry *geometry, slv_body *body)
{
    size_t count = body->vertex_count;
    slv_box *edges = calloc(count + 1, sizeof *edges);
    if (!edges) return false;
    for (size_t k = 0; k < count; k++)
        for (int axis = 0; axis < SLV_PLANE; axis++) {
            double p = body->vertices[k][axis], q = body->vertices[(k + 1) % count][axis];
            edges[k].lo[axis] = fmin(p, q);
            edges[k].hi[axis] = fmax(p, q);
        }
    bool built = slv_tree_build(&body->edges, edges, count, 1, &geometry->arena);
    free(edges);
    return built;
}

static slv_status make_body(slv_geometry *geometry, const slv_solid *solid, slv_body *body,
                            slv_error *error)
{
    *body = (slv_body){.solid = solid,
                       .bounds = bounds_of(geometry, solid),
                       .vertices = solid->vertices,
                       .vertex_count = solid->vertex_count,
                       .last_asked = {NAN}};
    if (solid->shape == SLV_INEQUALITY)
        SLV_TRY(slv_inequality_create(geometry->description, solid->inside, solid->where,
                                      &body->inequality, error));
    if (body->inequality) body->bounds = bounds_of_inequality(geometry, body->inequality);
    if (solid->shape == SLV_BOX && geometry->grid->dimension < SLV_AXES &&
        !make_rectangle(geometry, body))
        return slv_no_memory(error);
    return !body->vertices || index_edges(geometry, body) ? SLV_OK : slv_no_memory(error);
}

static slv_status make_bodies(slv_geometry *geometry, slv_error *error)
{
    int count = geometry->description->solid_count;
    geometry->bodies = SLV_NEW(&geometry->arena, slv_body, count);
    geometry->tally = SLV_NEW(&geometry->arena, int, count);
    slv_box *bounds = SLV_NEW(&geometry->arena, slv_box, count);
    if (geometry->arena.failed) return slv_no_memory(error);
    for (int k = 0; k < count; k++) {
        const slv_solid *solid = &geometry->description->solids[k];
        SLV_TRY(make_body(geometry, solid, &geometry->bodies[k], error));
        bounds[k] = solid->vessel ? geometry->frame : geometry->bodies[k].bounds;
    }
    bool built = slv_tree_build(&geometry->tree, bounds, (size_t)count, 1, &geometry->arena);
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
    free(geometry->on_line.items);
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
