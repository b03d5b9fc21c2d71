/* Gathers states from scattered places into vectors. */
#ifndef SLV_INTERIOR_KERNELS_PICKS_H
#define SLV_INTERIOR_KERNELS_PICKS_H

#include "interior/kernels/sweep_entry.h"
#include "jit/kernels/pointwise.h"

/* The vector of an expression in `lane`. The compiler joins its values in pairs, where it would
 * chain those that a loop puts in one by one. */
#define IN_LANE(number, value)                                                                     \
    ({                                                                                             \
        enum { lane = (number) };                                                                  \
        (value);                                                                                   \
    })
#define PAIR_FROM(first, value) IN_LANE(first, value), IN_LANE((first) + 1, value)
#if LANES == 2
#define FROM_LANES(value) ((vec){PAIR_FROM(0, value)})
#elif LANES == 4
#define FROM_LANES(value) ((vec){PAIR_FROM(0, value), PAIR_FROM(2, value)})
#else
#define FROM_LANES(value)                                                                          \
    ((vec){PAIR_FROM(0, value), PAIR_FROM(2, value), PAIR_FROM(4, value), PAIR_FROM(6, value)})
#endif

/* A state for each lane, whose variables lie a stride apart. A ghost's stride is 1. */
typedef struct {
    const double *from[LANES];
    ptrdiff_t stride[LANES];
} picks;

INLINE void pick(picks *picked, int lane, const double *from, ptrdiff_t stride)
{
    picked->from[lane] = from, picked->stride[lane] = stride;
}

INLINE vec gather_variable(const picks *picked, int k)
{
    return FROM_LANES(picked->from[lane][k * picked->stride[lane]]);
}

INLINE const double *point_of_face(int axis, const slv_mesh *mesh, const double *stage,
                                   const slv_face *face, int s)
{
    return stage + offset_of(mesh, VARIABLES, slv_from_face(face, axis, s + 1 - REACH));
}

/* Point s of the stencils of some faces of a group, from the stage or from these ghosts. */
INLINE void gather_stencil_point(int axis, const slv_mesh *mesh, const double *stage,
                                 const double *ghosts, const slv_face_group *group,
                                 const slv_face *const *faces, int s, vec *u)
{
    const bool has_ghosts = group->ghosts >> s & 1;
    if (group->in_row && !has_ghosts) {
        load_state(point_of_face(axis, mesh, stage, faces[0], s), mesh->layout.pitch, u);
        return;
    }
    vec found[VARIABLES];
    UNROLLED (lane, LANES) {
        const slv_face *face = faces[lane];
        const bool is_ghost = has_ghosts && face->ghosts >> s & 1;
        const double *from = is_ghost ? ghosts + slv_ghost_number(face, REACH, s) * VARIABLES
                                      : point_of_face(axis, mesh, stage, face, s);
        const ptrdiff_t stride = is_ghost ? 1 : mesh->layout.pitch;
        OVER (k, VARIABLES) {
            if (lane == 0) found[k] = splat(from[k * stride]);
            found[k][lane] = from[k * stride];
        }
    }
    OVER (k, VARIABLES) u[k] = found[k];
}

INLINE mask picked_ghosts(const picks *picked)
{
    mask ghosts = {0};
    UNROLLED (lane, LANES) ghosts[lane] = -(picked->stride[lane] == 1);
    return ghosts;
}

#endif
