/* What a node falls back to where its polynomial is not trusted. A wall takes the mirror image.
 * Another condition takes the trace beside the nearest point, and gives its face that state's flux,
 * as Godunov's scheme does. */
#ifndef SLV_BOUNDARY_KERNELS_FALLBACK_H
#define SLV_BOUNDARY_KERNELS_FALLBACK_H

#include "boundary/kernels/condition.h"
#include "boundary/kernels/places.h"

INLINE bool mirrors(const slv_batch *batch)
{
    return batch->kind == SLV_NODE_MIRROR || batch->kind == SLV_NODE_WALL;
}

/* A reflection in an oblique wall turns the speed along one axis into that along another. */
static void allow_for_mirror_images(slv_batch *batch, const vec *nearest)
{
    const batch_state *self = batch->state;
    mask oblique = obliqueness(&self->at) != 0;
    if (AXES == 1 || !mirrors(batch) || !any(oblique)) return;
    state image;
    copy_vectors(image, nearest, VARIABLES);
    scale_normal(image, &self->at, -1);
    raise_batch_speeds(batch, image, &self->at, oblique);
}

/* One point of each node's image, moved to the node. An image with fewer repeats its first. */
static void gather_image(const slv_mesh *mesh, const slv_node_stage *stage, const slv_batch *batch,
                         const slv_image *const *images, bool alike, int p, vec *u)
{
    const batch_state *self = batch->state;
    if (alike && !BALANCE_READS_POSITION && !DRIES) {
        gather_beside(mesh, self, stage->field, images[0]->points[p], u);
        return;
    }
    slv_ijk points[LANES];
    place from = self->home, to = node_place(self);
    EACH (lane, LANES)
        points[lane] = slv_shifted(node_in(batch, lane)->at,
                                   images[lane]->points[p < images[lane]->count ? p : 0]);
    gather_point(mesh, stage->field, points, u, &from);
    mask wet = is_wet(u);
    if (BALANCE_READS_POSITION) carry_state(u, &from, &to);
    if (DRIES)
        u[DEPTH] = choose(wet, u[DEPTH], splat(NAN)); /* dry ground has no level to reflect */
}

/* A marked node reflects its nearest point, the one image whose speed the step has allowed for. */
static void mirror_ghost(const slv_mesh *mesh, const slv_node_stage *stage, const slv_batch *batch,
                         int g, const vec *nearest, vec *ghost)
{
    static const slv_image itself = {0};
    const batch_state *self = batch->state;
    const slv_image *images[LANES];
    bool alike = self->share_images && !stage->marks;
    int count = 0;
    EACH (lane, LANES) {
        const slv_boundary_node *node = alike ? batch->nodes : node_in(batch, lane);
        images[lane] =
            is_marked(mesh, stage, node) || g >= node->image_count ? &itself : &node->images[g];
        count = SLV_MAX((int)images[lane]->count, count);
    }
    state first, point;
    gather_image(mesh, stage, batch, images, alike, 0, first);
    copy_vectors(ghost, first, VARIABLES);
    for (int p = 1; p < count; p++) {
        vec weight = {0};
        UNROLLED (lane, LANES) weight[lane] = images[lane]->weights[p];
        gather_image(mesh, stage, batch, images, alike, p, point);
        OVER (k, VARIABLES) ghost[k] += weight * (point[k] - first[k]);
    }
    scale_normal(ghost, &self->at, -1);
    const vec excess = FROM_LANES(images[lane]->excess_depth);
    if (any(excess > 0)) {
        copy_vectors(point, ghost, VARIABLES);
        scale_normal(point, &self->at, 0);
        OVER (k, VARIABLES)
            ghost[k] = choose(excess > 0, ghost[k] + excess * (point[k] - ghost[k]), ghost[k]);
    }
    choose_state(~admits(ghost, &self->at), nearest, ghost);
}

/* Makes u satisfy the condition at a stage's time, in these lanes. At the step's start, `whole`
 * satisfied it and `outer` was the same without a layer; u is without one too. */
OUTLINE void restore_condition(const slv_batch *batch, double time, mask lanes, const vec *whole,
                               const vec *outer, vec *u)
{
    const batch_state *self = batch->state;
    place at = at_time(self, time);
    state shift, restored, rate;
    subtract(whole, outer, shift);
    if (batch->kind == SLV_NODE_STATE && batch->unsteady) {
        outside_state(batch, &at, restored, rate);
        OVER (k, VARIABLES) shift[k] -= restored[k] - self->outside[k];
    }
    OVER (k, VARIABLES) restored[k] = u[k] + shift[k];
    lanes &= self->trace.met & impose(batch, &self->trace, &at, restored);
    subtract(restored, shift, restored);
    choose_state(lanes & admits(restored, &at), restored, u);
}

/* The fallback of an open node follows its data in time, where it counts at all. */
static void find_open_fallback(const slv_node_stage *stage, const slv_batch *batch, vec *fallback)
{
    const batch_state *self = batch->state;
    mask counts = self->trust * self->noise_factor < 1 - CONDITION_TOLERANCE;
    copy_vectors(fallback, self->fallback, VARIABLES);
    if (batch->unsteady && stage->index > 0 && any(counts))
        restore_condition(batch, stage->flux_time, counts, self->first_order, self->fallback,
                          fallback);
}

INLINE vec blend(const batch_state *self, vec trust, vec high_order, vec fallback)
{
    return choose(trust > 0, vfma(trust * self->noise_factor, high_order - fallback, fallback),
                  fallback);
}

/* Moves the polynomial's ghosts towards the fallback, by the share that is not trusted. Without any
 * trust they need not have been set. `plain` is the fallback of a node that does not mirror, and
 * the nearest state of one that does. For `tilt`, see find_tilt. */
static void blend_with_fallback(const slv_mesh *mesh, const slv_node_stage *stage,
                                const slv_batch *batch, const vec *plain, const vec *tilt,
                                state *ghosts)
{
    const batch_state *self = batch->state;
    state fallback;
    copy_vectors(fallback, plain, VARIABLES);
    bool trusted = any(self->trust > 0);
    EACH (g, REACH) {
        if (mirrors(batch))
            mirror_ghost(mesh, stage, batch, g, plain, fallback);
        else if (BALANCE_READS_POSITION)
            add_multiple(fallback, splat(1), tilt);
        OVER (k, VARIABLES)
            ghosts[g][k] =
                trusted ? blend(self, self->trust, ghosts[g][k], fallback[k]) : fallback[k];
    }
}

/* Which of the variables that a condition seals really have no flux in this step. */
static void find_closed(const slv_batch *batch, const trace *near)
{
    batch_state *self = batch->state;
    state flux;
    normal_flux(near->u, &self->at, flux);
    EACH (k, VARIABLES) {
        self->closed[k] = vabs(flux[k]) <= NO_FLUX * near->fastest * self->scale[k];
        EACH (lane, LANES)
            if (!(node_in(batch, lane)->sealed >> k & 1)) self->closed[k][lane] = 0;
    }
}

/* Gives an open node's face and the ledger the flux of the boundary state. `value` is that of the
 * stage's polynomial, and need not be set without any trust. The stages do not keep the condition
 * exactly, and in a layer of a few spacings they miss it by much, so there it is restored first. */
static void pass_flux(const slv_node_stage *stage, const slv_batch *batch, const vec *nearest,
                      vec *value, const vec *fallback)
{
    const batch_state *self = batch->state;
    place at = at_time(self, stage->flux_time);
    state u, flux, through_face = {0}, outflow = {0};
    bool trusted = any(self->trust > 0);
    if (ACTIVE && trusted && any(self->decays))
        restore_condition(batch, stage->flux_time, self->decays, self->value, self->outer, value);
    OVER (k, VARIABLES)
        u[k] = trusted ? blend(self, self->trust, value[k], fallback[k]) : fallback[k];
    EACH (axis, AXES) {
        model_flux(axis, u, &at, flux);
        add_multiple(outflow, at.n[axis], flux);
        if (PRODUCTS) {
            state own;
            product_terms ends[2];
            state_at_home(self, nearest, own);
            products_at(axis, own, &self->home, &ends[0]);
            products_at(axis, u, &at, &ends[1]);
            add_path(axis, splat(1), &ends[0], &ends[1], flux);
        }
        choose_state(lies_along(batch, axis), flux, through_face);
    }
    OVER (k, VARIABLES) outflow[k] = choose(self->closed[k], splat(0), outflow[k]);
    scatter_states(batch, through_face, stage->results.flux, 1, 0);
    scatter_states(batch, outflow, stage->results.outflow, 1, 0);
    EACH (lane, batch->count)
        stage->results.share[batch->nodes[lane].number] =
            1 - self->trust[lane] * self->noise_factor[lane];
}

#endif
