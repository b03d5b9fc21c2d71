/* The directions along and across a boundary. */
#ifndef SLV_BASE_DIRECTION_H
#define SLV_BASE_DIRECTION_H

#include "base/vectors.h"

/* A boundary's tangent is square to z, unless the square of n_z reaches this; then it is square to
 * x. No one rule can serve the whole sphere. */
#define SLV_STEEP 0.6

/* A unit normal, its tangent and its binormal. The first `dimension` of them span the case's space.
 * formula/basis.h has the same as formulas. */
typedef struct {
    double of[SLV_AXES][SLV_AXES];
} slv_basis;

static inline slv_basis slv_basis_of(const double n[SLV_AXES])
{
    slv_basis basis = {{{n[0], n[1], n[2]}}};
    int pole = n[2] * n[2] < SLV_STEEP ? 2 : 0;
    int next = (pole + 1) % SLV_AXES, last = (pole + 2) % SLV_AXES;
    double length = sqrt(1 - n[pole] * n[pole]);
    basis.of[1][next] = -n[last] / length;
    basis.of[1][last] = n[next] / length;
    slv_cross(n, basis.of[1], basis.of[2]);
    return basis;
}

/* A unit vector with nothing special about it. */
static inline const double *slv_oblique(int dimension)
{
    static const double directions[2][SLV_AXES] = {{0.6, 0.8}, {0.48, 0.64, 0.6}};
    return directions[dimension == SLV_AXES];
}

#endif
