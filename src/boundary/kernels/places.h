/* Where a node and its ghosts take the medium, in a model whose terms read the position.
 *
 * Their own places are right for a medium that goes on smoothly. But it may jump at the boundary,
 * or be undefined beyond it, as past the edge of a table. Then they take the nearest point's place.
 */
#ifndef SLV_BOUNDARY_KERNELS_PLACES_H
#define SLV_BOUNDARY_KERNELS_PLACES_H

#include "boundary/kernels/batch.h"

/* Where the medium at `there` is undefined, or unlike the nearest point's. The state v is at the
 * node, and u is that moved there. It must resemble either v or the nearest point's own. */
OUTLINE mask is_foreign(const batch_state *self, const vec *v, const vec *own, const vec *u,
                        const place *there, const double *grid_scale, double speed)
{
    state size[2], unit, gap[3];
    vec sum = {0};
    largest_flux(own, &self->home, size[0]);
    largest_flux(own, there, size[1]);
    OVER (k, VARIABLES) {
        unit[k] =
            vabs(own[k]) + GRID_SHARE * grid_scale[k] + (speed > 0 ? size[0][k] / speed : splat(0));
        gap[0][k] = u[k] - v[k], gap[1][k] = u[k] - own[k];
        gap[2][k] = speed > 0 ? (size[1][k] - size[0][k]) / speed : splat(0);
    }
    EACH (axis, AXES) {
        state flux;
        vec potential[POTENTIALS];
        model_flux(axis, u, there, flux);
        model_flux_size(axis, u, there, size[1]);
        model_potentials(axis, u, there, potential);
        OVER (k, VARIABLES) sum += flux[k] + size[1][k];
        OVER (p, PRODUCTS) sum += potential[p];
    }
    vec change = vmin(relative_size(gap[0], unit), relative_size(gap[1], unit));
    return ~(admits(u, there) & is_finite(sum)) |
           (vmax(change, relative_size(gap[2], unit)) > MEDIUM_GAP);
}

/* Settles the nodes' places for a step. On a shore the nearest point's depth counts, and not its
 * level, which half a spacing of slope may take below the floor. */
static void place_nodes(const slv_mesh *mesh, const slv_node_start *start, const slv_batch *batch)
{
    batch_state *self = batch->state;
    slv_ijk points[LANES];
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane);
        points[lane] = node->at;
        EACH (d, AXES) self->at.x[d][lane] = node->x[d];
        self->ashore[lane] =
            -(DRIES && start->marks && start->marks[offset_of(mesh, 1, node->at)] & SLV_IS_MARKED);
    }
    gather_point(mesh, start->field, points, self->own, &self->home);
    self->displaced = self->ashore |= ~is_wet(self->own);
    if (FLUX_READS_POSITION) {
        state moved;
        copy_vectors(moved, self->own, VARIABLES);
        carry_state(moved, &self->home, &self->at);
        self->displaced |=
            is_foreign(self, self->own, self->own, moved, &self->at, start->scale, start->speed);
    }
    EACH (d, AXES) self->at.x[d] = choose(self->displaced, self->home.x[d], self->at.x[d]);
}

/* The place that lies some spacings outwards from the nearest point, along each node's line. */
INLINE place place_outwards(const slv_mesh *mesh, const slv_batch *batch, double spacings)
{
    const batch_state *self = batch->state;
    place there = self->home;
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane);
        there.x[node->axis][lane] += spacings * node->side * mesh->spacing[node->axis];
    }
    return there;
}

/* The nearest point's own state, from the one at the node. */
INLINE void state_at_home(const batch_state *self, const vec *nearest, vec *own)
{
    place at = node_place(self);
    copy_vectors(own, nearest, VARIABLES);
    if (BALANCE_READS_POSITION) carry_state(own, &at, &self->home);
}

/* How the moved state changes from one ghost to the next, if U itself is to repeat. So a river runs
 * out at its depth, where a level that repeated would back it up. */
OUTLINE void find_tilt(const slv_mesh *mesh, const slv_batch *batch, const vec *nearest, vec *tilt)
{
    const batch_state *self = batch->state;
    place inside = place_outwards(mesh, batch, -0.5), at = node_place(self);
    state_at_home(self, nearest, tilt);
    carry_state(tilt, &inside, &at);
    mask tilts = {0};
    EACH (lane, LANES) tilts[lane] = -!node_in(batch, lane)->keeps_balance;
    OVER (k, VARIABLES) {
        tilt[k] = 2 * (nearest[k] - tilt[k]);
        tilt[k] = choose(tilts & is_finite(tilt[k]), tilt[k], splat(0));
    }
}

/* Moves the ghosts from the node to their places, and tells those. */
static void place_ghosts(const slv_mesh *mesh, const slv_node_stage *stage, const slv_batch *batch,
                         const vec *nearest, state *ghosts)
{
    const batch_state *self = batch->state;
    place at = node_place(self);
    state own;
    state_at_home(self, nearest, own);
    EACH (g, REACH) {
        place there = place_outwards(mesh, batch, g + 1);
        state u;
        copy_vectors(u, ghosts[g], VARIABLES);
        if (BALANCE_READS_POSITION) carry_state(u, &at, &there);
        mask foreign = is_foreign(self, ghosts[g], own, u, &there, stage->scale, stage->speed);
        if (BALANCE_READS_POSITION && any(foreign)) {
            carry_state(ghosts[g], &at, &self->home);
            choose_state(~admits(ghosts[g], &self->home), own, ghosts[g]);
        }
        choose_state(~foreign, u, ghosts[g]);
        EACH (lane, batch->count) {
            const slv_boundary_node *node = &batch->nodes[lane];
            stage->results.places[node->number * REACH + g] =
                (foreign[lane] ? self->home : there).x[node->axis][lane];
        }
    }
}

/* Moves the values of displaced nodes to where they are reported. Water keeps its level and its
 * velocity, and ground above that level is dry. */
static void return_to_nodes(const slv_batch *batch, vec *value)
{
    const batch_state *self = batch->state;
    place at = self->at;
    state moved;
    EACH (lane, LANES)
        EACH (d, AXES) at.x[d][lane] = node_in(batch, lane)->x[d];
    copy_vectors(moved, value, VARIABLES);
    carry_state(moved, &self->at, &at);
    if (DRIES) {
        vec share = vmax(moved[DEPTH], splat(0)) / value[DEPTH];
        OVER (k, VARIABLES) moved[k] = share * value[k];
    }
    choose_state(self->displaced & is_wet(value) & is_admissible(moved, &at), moved, value);
}

#endif
