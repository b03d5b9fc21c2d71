/* Gathers states from scattered places into vectors. */
#ifndef SLV_INTERIOR_KERNELS_PICKS_H
#define SLV_INTERIOR_KERNELS_PICKS_H

#include "interior/kernels/sweep_entry.h"
#include "jit/kernels/pointwise.h"

/* A state for each lane, whose variables lie a stride apart. A ghost's stride is 1. */
typedef struct {
    const double *from[LANES];
    ptrdiff_t stride[LANES];
} picks;

INLINE void pick(picks *picked, int lane, const double *from, ptrdiff_t stride)
{
    picked->from[lane] = from, picked->stride[lane] = stride;
}

/* Point s of the faces' stencils, from the stage or from these ghosts. */
INLINE void pick_stencil_point(const slv_mesh *mesh, const double *stage, const double *ghosts,
                               const slv_face *const *faces, int s, picks *picked)
{
    UNROLLED (lane, LANES) {
        bool ghost = faces[lane]->ghosts >> s & 1;
        pick(picked, lane, (ghost ? ghosts : stage) + faces[lane]->from[s],
             ghost ? 1 : mesh->layout.pitch);
    }
}

INLINE vec gather_variable(const picks *picked, int k)
{
    vec values = {0};
    UNROLLED (lane, LANES) values[lane] = picked->from[lane][k * picked->stride[lane]];
    return values;
}

/* Along a straight wall the states often lie side by side. */
INLINE void gather_picks(const picks *picked, vec *u)
{
    bool adjacent = true;
    UNROLLED (lane, LANES)
        adjacent &= picked->from[lane] == picked->from[0] + lane && picked->stride[lane] > 1;
    if (adjacent) {
        load_state(picked->from[0], picked->stride[0], u);
        return;
    }
    OVER (k, VARIABLES) u[k] = gather_variable(picked, k);
}

INLINE mask picked_ghosts(const picks *picked)
{
    mask ghosts = {0};
    UNROLLED (lane, LANES) ghosts[lane] = -(picked->stride[lane] == 1);
    return ghosts;
}

#endif
