/* Nodes on a shore: their trace, and the flux through the faces that they cut from marked points.
 */
#ifndef SLV_BOUNDARY_KERNELS_SHORE_NODES_H
#define SLV_BOUNDARY_KERNELS_SHORE_NODES_H

#include "boundary/kernels/shore_trace.h"

/* Where deep water passes the boundary at the critical speed: it falls off onto dry ground, or runs
 * in faster than its equations can determine. At the start that is left for the user to mend. */
static mask is_critical(const slv_batch *batch, const slv_node_start *start, const vec *nearest)
{
    const batch_state *self = batch->state;
    if (batch->kind == SLV_NODE_STATE) return self->outside[DEPTH] <= DRY_DEPTH;
    if (start->inspect || batch->equations != VARIABLES - 1) return (mask){0};
    state speed;
    inward_speeds(nearest, &self->at, speed);
    return count_above(speed, splat(0)) == (double)VARIABLES;
}

/* No wave counts as imposed there, so nothing else of the method moves that state. */
static void take_shore_trace(const slv_batch *batch, const vec *nearest, trace *near)
{
    const batch_state *self = batch->state;
    state u;
    column inner = column_of(nearest, splat(0));
    copy_vectors(u, nearest, VARIABLES);
    if (is_open(batch)) shore_state(batch, &inner, &self->at, self->ashore, u);
    choose_state(self->ashore, u, near->u);
    near->imposed = choose(self->ashore, splat(0), near->imposed);
    near->peak = choose(self->ashore, splat(0), near->peak);
    near->met |= self->ashore;
    near->defined = (near->defined & ~self->ashore) | (self->ashore & is_admissible(u, &self->at));
}

static void gather_edges(const slv_mesh *mesh, const slv_shore *shore, const slv_batch *batch,
                         int axis, int end, edge *found)
{
    const batch_state *self = batch->state;
    vec floor = {0}, stored[SHORE_EDGES];
    EACH (lane, LANES) {
        slv_ijk point = node_in(batch, lane)->at;
        const double *from = shore->edges + offset_of(mesh, SHORE_EDGES, point);
        floor[lane] = shore->floor[offset_of(mesh, 1, point)];
        EACH (n, SHORE_EDGES) stored[n][lane] = from[n * mesh->layout.pitch];
    }
    place at = self->at;
    at.t = splat(shore->time + 0.5 * shore->step);
    EACH (d, AXES) at.x[d] = self->home.x[d];
    find_edge(axis, end, self->own, floor, stored, &at, found);
}

/* What lies beyond the face, on the same floor. A wall mirrors along the axis, so that no water
 * passes. An open end that began dry or sloping lets none in either, since it knows of none. */
static void find_far_edge(const slv_batch *batch, int axis, int end, mask lanes, const edge *near,
                          edge *far)
{
    *far = *near;
    if (is_open(batch)) {
        state u;
        shore_state(batch, &near->water, &near->at, lanes, u);
        far->water = column_of(u, near->water.level - near->water.of[DEPTH]);
        far->terms = products_of(axis, &far->water, &far->at);
        return;
    }
    vec velocity = velocity_of(&near->water, axis);
    mask mirrors = all_lanes();
    if (batch->kind == SLV_NODE_COPY || batch->kind == SLV_NODE_FREE) {
        mirrors = (end ? velocity : -velocity) < 0;
        EACH (lane, LANES)
            if (node_in(batch, lane)->keeps_balance) mirrors[lane] = 0;
    }
    EACH (k, VARIABLES) {
        bool turns = k == momentum_along[axis];
        EACH (v, VECTORS) turns |= k == vectors[v][axis];
        if (turns) far->water.of[k] = choose(mirrors, -near->water.of[k], near->water.of[k]);
    }
}

/* Equations get the flux of the state that meets them, so that a discharge is exact. */
static void boundary_flux(const slv_batch *batch, int axis, int end, const edge *sides, vec *flux)
{
    vec seen[2][VARIABLES];
    const edge *near = &sides[!end], *far = &sides[end];
    if (batch->kind != SLV_NODE_EQUATIONS) {
        shore_flux(axis, sides, splat(0), seen);
        copy_vectors(flux, seen[!end], VARIABLES);
        return;
    }
    state_of(&far->water, NO_DEPTH, seen[0]);
    model_flux(axis, seen[0], &far->at, flux);
    OVER (k, VARIABLES)
        flux[k] = near->within[k] + choose(far->water.of[DEPTH] == 0, splat(0), flux[k]);
    add_path(axis, splat(1), &near->terms, &far->terms, flux);
}

static void cross_boundary(const slv_mesh *mesh, const slv_shore *shore, const slv_batch *batch)
{
    EACH (side, DRIES ? 2 * AXES : 0) {
        const int axis = side / 2, end = side % 2;
        mask lanes = {0};
        EACH (lane, batch->count) {
            const slv_boundary_node *node = &batch->nodes[lane];
            lanes[lane] = -(node->axis == axis && (node->side > 0) == end &&
                            slv_range_holds(mesh->points, node->at) &&
                            shore->around[offset_of(mesh, 1, node->at)] & SLV_IS_MARKED);
        }
        if (!any(lanes)) continue;
        edge sides[2];
        state flux;
        gather_edges(mesh, shore, batch, axis, end, &sides[!end]);
        find_far_edge(batch, axis, end, lanes, &sides[!end], &sides[end]);
        boundary_flux(batch, axis, end, sides, flux);
        EACH (lane, batch->count)
            EACH (k, lanes[lane] ? VARIABLES : 0)
                *shore_flux_at(mesh, shore, batch->nodes[lane].at, side, k) =
                    SLV_FLUX_SCALE(REACH) * flux[k][lane];
    }
}

/* The ledger takes what really passes a marked point's face. */
static void tell_shore_outflow(const slv_mesh *mesh, const slv_node_stage *stage,
                               const slv_batch *batch)
{
    EACH (lane, batch->count) {
        const slv_boundary_node *node = &batch->nodes[lane];
        if (!slv_range_holds(mesh->points, node->at) || !is_marked(mesh, stage, node)) continue;
        EACH (k, VARIABLES)
            stage->results.outflow[node->number * VARIABLES + k] =
                node->normal[node->axis] / SLV_FLUX_SCALE(REACH) *
                *shore_flux_at(mesh, stage->shore, node->at, 2 * node->axis + (node->side > 0), k);
    }
}

#endif
