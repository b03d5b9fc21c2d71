/* What a node falls back to where its polynomial is not trusted. A wall takes the mirror image,
 * and a flux that conserves. Any other node takes its boundary state to first order. */
#ifndef SLV_BOUNDARY_KERNELS_FALLBACK_H
#define SLV_BOUNDARY_KERNELS_FALLBACK_H

#include "boundary/kernels/waves.h"

INLINE bool mirrors(const slv_batch *batch)
{
    return batch->kind == SLV_NODE_MIRROR || batch->kind == SLV_NODE_WALL;
}

/* A reflection in an oblique wall turns the speed along one axis into that along the other. */
static void allow_for_mirror_images(slv_batch *batch, const vec *nearest)
{
    const batch_state *self = batch->state;
    mask oblique = self->at.n[0] * self->at.n[1] != 0;
    if (AXES == 1 || !mirrors(batch) || !any(oblique)) return;
    state image;
    copy_vectors(image, nearest, VARIABLES);
    scale_normal(image, &self->at, -1);
    raise_batch_speeds(batch, image, &self->at, oblique);
}

/* A marked node reflects its nearest point, the one image whose speed the step has allowed for. */
static void mirror_ghost(const slv_mesh *mesh, const slv_node_stage *stage, const slv_batch *batch,
                         int g, const vec *nearest, vec *ghost)
{
    const batch_state *self = batch->state;
    double images[VARIABLES][LANES];
    place wall = self->at;
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane);
        static const slv_image itself = {0};
        const slv_image *image = is_marked(mesh, stage, node) ? &itself : &node->images[g];
        EACH (d, node->in_slit ? AXES : 0) wall.n[d][lane] = d == node->axis;
        const double *base = stage->field + offset_of(mesh, VARIABLES, node->at);
        const double *first = base + offset_of(mesh, VARIABLES, image->points[0]);
        OVER (k, VARIABLES) images[k][lane] = first[k * mesh->layout.pitch];
        for (int p = 1; p < image->count; p++) {
            const double *point = base + offset_of(mesh, VARIABLES, image->points[p]);
            OVER (k, VARIABLES)
                images[k][lane] += image->weights[p] *
                                   (point[k * mesh->layout.pitch] - first[k * mesh->layout.pitch]);
        }
    }
    load_state(images[0], LANES, ghost);
    scale_normal(ghost, &wall, -1);
    choose_state(~admits(ghost, &self->at), nearest, ghost);
}

INLINE vec blend(const batch_state *self, vec trust, vec high_order, vec fallback)
{
    return choose(trust > 0, vfma(trust * self->noise_factor, high_order - fallback, fallback),
                  fallback);
}

/* Moves the polynomial's ghosts towards the fallback, by the share that is not trusted. Without any
 * trust they need not have been set. */
static void blend_with_fallback(const slv_mesh *mesh, const slv_node_stage *stage,
                                const slv_batch *batch, const vec *nearest, state *ghosts)
{
    const batch_state *self = batch->state;
    state fallback;
    vec pivot;
    place at = at_time(self, stage->flux_time);
    if (!mirrors(batch)) first_order_state(batch, &at, nearest, fallback, &pivot);
    bool trusted = any(self->trust > 0);
    EACH (g, REACH) {
        if (mirrors(batch)) mirror_ghost(mesh, stage, batch, g, nearest, fallback);
        OVER (k, VARIABLES)
            ghosts[g][k] =
                trusted ? blend(self, self->trust, ghosts[g][k], fallback[k]) : fallback[k];
    }
}

/* Where a wall falls back, what cannot pass it gets a flux that sums to 0 along the wall. */
static void seal_faces(const slv_mesh *mesh, const slv_node_stage *stage, const slv_batch *batch)
{
    const batch_state *self = batch->state;
    state sum = {0}, u, flux;
    place at = at_time(self, stage->flux_time);
    EACH (p, 3) {
        vec weight[SLV_AXES] = {0};
        EACH (lane, LANES) {
            const slv_boundary_node *node = node_in(batch, lane);
            slv_ijk point = slv_plus(node->at, node->seal.points[p]);
            const double *from = stage->field + offset_of(mesh, VARIABLES, point);
            OVER (k, VARIABLES) u[k][lane] = from[k * mesh->layout.pitch];
            EACH (d, AXES) weight[d][lane] = node->seal.weights[p][d];
            EACH (d, FLUX_READS_POSITION ? AXES : 0) at.x[d][lane] = mesh->x[d][point.of[d]];
        }
        EACH (axis, AXES) {
            model_flux(axis, u, &at, flux);
            add_multiple(sum, weight[axis], flux);
        }
    }
    vec untrusted = 1 - self->trust;
    EACH (lane, LANES)
        if (!node_in(batch, lane)->seal.used) untrusted[lane] = 0;
    state share;
    OVER (k, VARIABLES) share[k] = batch->sealed >> k & 1 ? untrusted : splat(0);
    scatter_states(batch, sum, stage->results.flux, 1, 0);
    scatter_states(batch, share, stage->results.share, 1, 0);
}

#endif
