/* One node's stencil in a field. */
#ifndef SLV_BOUNDARY_KERNELS_FIT_SOURCE_H
#define SLV_BOUNDARY_KERNELS_FIT_SOURCE_H

#include "boundary/kernels/batch.h"

typedef struct {
    const slv_mesh *mesh;
    const slv_boundary_node *node;
    const double *field;
    place at;                  /* the node's, in every lane */
    double nearest[VARIABLES]; /* moved there */
} fit_source;

INLINE const double *nearest_in(const fit_source *from)
{
    return from->field + offset_of(from->mesh, VARIABLES, from->node->at);
}

/* The states at a vector of points, moved to the node. */
OUTLINE void move_to_node(const fit_source *from, const slv_ijk *points, vec *u)
{
    place at = from->at;
    gather_point(from->mesh, from->field, points, u, &at);
    move_state(u, &at, &from->at);
}

#endif
