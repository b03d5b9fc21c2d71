/* The components of the model's vectors. A scalar is its own sibling along every axis. */
#ifndef SLV_INTERIOR_KERNELS_SIBLINGS_H
#define SLV_INTERIOR_KERNELS_SIBLINGS_H

#include "jit/kernels/pointwise.h"

/* The component along an axis of the vector that variable k belongs to. */
INLINE int sibling(int k, int axis)
{
    return siblings[k * AXES + axis];
}

/* The variable that comes at this turn in a sum along an axis: the component along that axis
 * changes places with the first. */
INLINE int in_turn(int axis, int turn)
{
    if (turn == sibling(turn, 0)) return sibling(turn, axis);
    return turn == sibling(turn, axis) ? sibling(turn, 0) : turn;
}

/* A vector's components have one scale, so that one of round-off alone makes no jumps. */
INLINE double largest_sibling(const double *scales, int k)
{
    double most = scales[k];
    UNROLLED (axis, AXES) most = SLV_MAX(most, scales[sibling(k, axis)]);
    return most;
}

#endif
