/* What a batch of boundary nodes remembers during a step. Each lane of a vector is one node. */
#ifndef SLV_BOUNDARY_KERNELS_BATCH_H
#define SLV_BOUNDARY_KERNELS_BATCH_H

#include "boundary/kernels/boundary_tuning.h"
#include "boundary/kernels/node_entry.h"
#include "jit/kernels/pointwise.h"

enum {
    JET = SLV_JET(AXES),
    CURVATURES = SLV_CURVATURES(AXES), /* xx, xy, yy */
    FIRST_GHOST = JET + CURVATURES,
    OUTPUTS = SLV_FIT_OUTPUTS(AXES, REACH)
};

typedef vec state[VARIABLES];

/* The value at the node, then its derivative along each axis. */
typedef struct {
    state of[JET];
} jet;

/* A polynomial about the node: its jet, its second derivatives, and its values at the ghosts. */
typedef struct {
    state of[OUTPUTS];
} expansion;

typedef struct {
    /* Fixed for the run. */
    place at;  /* with the outward normal; its time is that of the step's start */
    vec depth; /* of the nearest point, along the normal and in spacings */
    vec response[OUTPUTS - JET][JET]; /* see slv_stencil */

    /* The magnitude of each variable: at the nearest point, and over the whole stencil. */
    state scale, size;

    /* The waves along the inward normal, fastest first, with their eigenvectors. The first
     * `imposed` obey the condition. The others up to `incoming` come in without one. */
    state speed, right[VARIABLES], left[VARIABLES];
    vec imposed, incoming;

    /* At the start of the step. */
    state outside, outside_rate; /* an outside state and its derivative in time */
    expansion first_fit;         /* the polynomial that fits the fluid points best */
    state value;                 /* its value, with the condition imposed */
    state first_order;           /* the nearest point's value, with the condition imposed */
    jet start;                   /* `value`, and the gradient that keeps the condition holding */

    /* The polynomial's share in the ghosts is trust * noise_factor. The trust starts each try at a
     * step from `first_trust`, and only falls. The seal follows the trust alone: beside trusted
     * nodes on a nearly aligned wall it would itself make noise grow. */
    vec first_trust, trust, noise_factor;

    /* For each stage so far, the jets of -div F and of Q. */
    struct {
        jet flux, source;
    } rates[];
} batch_state;

/* Spare lanes repeat the last node. */
INLINE const slv_boundary_node *node_in(const slv_batch *batch, int lane)
{
    return &batch->nodes[lane < batch->count ? lane : batch->count - 1];
}

/* Sets the batch's time, and on the first call what is fixed for the run. */
static void locate_nodes(const slv_mesh *mesh, const slv_batch *batch, double time)
{
    batch_state *self = batch->state;
    self->at.t = splat(time);
    if (self->at.uniform) return;
    self->at.uniform = mesh->uniform;
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane);
        EACH (d, AXES) self->at.x[d][lane] = node->x[d], self->at.n[d][lane] = node->normal[d];
        self->depth[lane] = node->distance * fabs(node->normal[node->axis]);
        if (!node->stencil) continue;
        EACH (o, OUTPUTS - JET)
            EACH (l, JET) self->response[o][l][lane] = node->stencil->response[o][l];
    }
}

INLINE place at_time(const batch_state *self, double time)
{
    place at = self->at;
    at.t = splat(time);
    return at;
}

INLINE place facing_in(const place *at)
{
    place inward = *at;
    EACH (d, SLV_AXES) inward.n[d] = -at->n[d];
    return inward;
}

/* The spacing across the boundary. */
INLINE vec spacing_across(const slv_mesh *mesh, const place *at)
{
    vec sum = {0};
    EACH (d, AXES) sum += at->n[d] * at->n[d] / (mesh->spacing[d] * mesh->spacing[d]);
    return 1 / vsqrt(sum);
}

INLINE bool is_marked(const slv_mesh *mesh, const slv_node_stage *stage,
                      const slv_boundary_node *node)
{
    return stage->marks && stage->marks[offset_of(mesh, 1, node->at)] & SLV_IS_MARKED;
}

/* The point `depth` steps into the fluid from each node's nearest, along its grid line. */
OUTLINE void gather_inner(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                          int depth, vec *u)
{
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane);
        slv_ijk at = node->at;
        if (depth && node->has_line) at = slv_moved(at, node->axis, -depth * node->side);
        const double *from = field + offset_of(mesh, VARIABLES, at);
        OVER (k, VARIABLES) u[k][lane] = from[k * mesh->layout.pitch];
    }
}

/* Stores each node's state as number `index` of the `count` that a node has in an array. */
INLINE void scatter_states(const slv_batch *batch, const vec *u, double *array, int count,
                           int index)
{
    EACH (lane, batch->count) {
        double *to = array + (batch->nodes[lane].number * count + index) * VARIABLES;
        OVER (k, VARIABLES) to[k] = u[k][lane];
    }
}

/* is_admissible, compiled once. */
OUTLINE mask admits(const vec *u, const place *at)
{
    return is_admissible(u, at);
}

/* Scales the normal component of each of the model's vectors: by -1 to reflect, 0 to project. */
INLINE void scale_normal(vec *u, const place *at, double factor)
{
    EACH (v, VECTORS) {
        vec normal = {0};
        EACH (d, AXES)
            if (vectors[v][d] >= 0) normal += u[vectors[v][d]] * at->n[d];
        EACH (d, AXES)
            if (vectors[v][d] >= 0) u[vectors[v][d]] += (factor - 1) * normal * at->n[d];
    }
}

INLINE void choose_state(mask where, const vec *then, vec *u)
{
    OVER (k, VARIABLES) u[k] = choose(where, then[k], u[k]);
}

INLINE void add_multiple(vec *to, vec factor, const vec *u)
{
    OVER (k, VARIABLES) to[k] = vfma(factor, u[k], to[k]);
}

/* product = matrix v, for a square matrix. */
INLINE void apply_matrix(const vec *matrix, const vec *v, vec *product)
{
    EACH (k, VARIABLES) product[k] = dot(matrix + k * VARIABLES, v);
}

#endif
