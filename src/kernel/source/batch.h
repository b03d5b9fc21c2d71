/* A vector of boundary nodes, and what it carries through a step. */
#ifndef SLV_KERNEL_BATCH_H
#define SLV_KERNEL_BATCH_H

#include "node_entry.h"
#include "pointwise.h"

enum {
    JET = SLV_JET(AXES),
    CURVATURES = SLV_CURVATURES(AXES), /* xx, xy, yy */
    FIRST_GHOST = JET + CURVATURES,
    OUTPUTS = SLV_FIT_OUTPUTS(AXES, REACH)
};

typedef vec state[VARIABLES];

/* A polynomial about the boundary point: its jet, its second derivatives, and its ghosts. */
typedef struct {
    state of[OUTPUTS];
} expansion;

/* The value, then its derivative along each axis. */
typedef struct {
    state of[JET];
} jet;

typedef struct {
    place at;  /* with the outward normal */
    vec depth; /* of the nearest point, along the normal and in spacings */
    vec pin[OUTPUTS - JET][JET];
    state scale, size; /* of each variable: at the nearest point, and over the stencil */
    /* The waves along the inward normal, fastest first. The first `imposed` of them obey the
     * condition, and those from there up to `incoming` repeat their nearest value. */
    state speed, right[VARIABLES], left[VARIABLES];
    vec imposed, incoming;
    state outside, outside_rate;
    expansion first_fit;
    state value; /* with the condition imposed, at the start */
    state edge;  /* its first-order stand-in */
    vec first_trust, trust;
    /* A further factor on the polynomial's share, below 1 where there is noise. It does not call on
     * the seal, which itself grows beside trusted nodes on a nearly aligned wall. */
    vec calm;
    jet start;
    struct {
        jet flux, source;
    } rates[];
} batch_state;

/* Spare lanes repeat the last node. */
INLINE const slv_boundary_node *node_in(const slv_batch *batch, int lane)
{
    return &batch->nodes[lane < batch->count ? lane : batch->count - 1];
}

INLINE bool is_marked(const slv_mesh *mesh, const slv_node_stage *stage,
                      const slv_boundary_node *node)
{
    return stage->marks && stage->marks[node->at.j * mesh->pitch + node->at.i] & SLV_IS_MARKED;
}

INLINE ptrdiff_t offset_of(const slv_mesh *mesh, slv_shift shift)
{
    return shift.j * VARIABLES * mesh->pitch + shift.i;
}

/* The point `depth` steps into the fluid from each node's nearest, along its grid line. */
OUTLINE void gather_inner(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                          int depth, vec *u)
{
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane);
        slv_shift at = node->at;
        if (depth && node->has_line) *(node->axis ? &at.j : &at.i) -= depth * node->side;
        const double *from = field + offset_of(mesh, at);
        OVER (k, VARIABLES) u[k][lane] = from[k * mesh->pitch];
    }
}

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

#endif
