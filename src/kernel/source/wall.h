/* What a wall falls back to beside a shock: the mirror image, and a flux that conserves. */
#ifndef SLV_KERNEL_WALL_H
#define SLV_KERNEL_WALL_H

#include "batch.h"

INLINE bool mirrors(const slv_batch *batch)
{
    return batch->kind == SLV_NODE_MIRROR || batch->kind == SLV_NODE_WALL;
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
        const double *base = stage->field + offset_of(mesh, node->at);
        const double *first = base + offset_of(mesh, image->points[0]);
        OVER (k, VARIABLES) images[k][lane] = first[k * mesh->pitch];
        for (int p = 1; p < image->count; p++) {
            const double *point = base + offset_of(mesh, image->points[p]);
            OVER (k, VARIABLES)
                images[k][lane] +=
                    image->weights[p] * (point[k * mesh->pitch] - first[k * mesh->pitch]);
        }
    }
    load_state(images[0], LANES, ghost);
    scale_normal(ghost, &wall, -1);
    choose_state(~admits(ghost, &self->at), nearest, ghost);
}

/* Where a wall falls back, what cannot pass it gets a flux that sums to 0 along the wall. */
static void seal_faces(const slv_mesh *mesh, const slv_node_stage *stage, const slv_batch *batch)
{
    const batch_state *self = batch->state;
    state sum = {0}, u, flux;
    place at = self->at;
    at.t = splat(stage->flux_time);
    EACH (p, 3) {
        vec weight[2] = {0};
        EACH (lane, LANES) {
            const slv_boundary_node *node = node_in(batch, lane);
            slv_shift point = {node->at.i + node->seal.points[p].i,
                               node->at.j + node->seal.points[p].j};
            const double *from = stage->field + offset_of(mesh, point);
            OVER (k, VARIABLES) u[k][lane] = from[k * mesh->pitch];
            EACH (d, 2) weight[d][lane] = node->seal.weights[p][d];
            if (FLUX_READS_POSITION)
                at.x[0][lane] = mesh->x[0][point.i], at.x[1][lane] = mesh->x[1][point.j];
        }
        EACH (axis, AXES) {
            model_flux(axis, u, &at, flux);
            add_multiple(sum, weight[axis], flux);
        }
    }
    EACH (lane, batch->count) {
        double *to = stage->ghosts + batch->nodes[lane].ghosts + REACH * VARIABLES;
        double share = batch->nodes[lane].seal.used ? 1 - self->trust[lane] : 0;
        OVER (k, VARIABLES) {
            to[k] = sum[k][lane];
            to[VARIABLES + k] = batch->sealed >> k & 1 ? share : 0;
        }
    }
}

#endif
