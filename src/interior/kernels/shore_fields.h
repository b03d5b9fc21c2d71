/* Where a shore keeps its values, and which faces it takes. */
#ifndef SLV_INTERIOR_KERNELS_SHORE_FIELDS_H
#define SLV_INTERIOR_KERNELS_SHORE_FIELDS_H

#include "interior/kernels/sweep_entry.h"
#include "jit/kernels/pointwise.h"

enum { SHORE_EDGES = SLV_SHORE_EDGES(AXES, VARIABLES), SHORE_FLUXES = 2 * AXES * VARIABLES };

/* A side is 2 axis, plus 1 for the high face. */
INLINE double *shore_flux_at(const slv_mesh *mesh, const slv_shore *shore, slv_ijk point, int side,
                             int k)
{
    return shore->flux + offset_of(mesh, SHORE_FLUXES, point) +
           (side * VARIABLES + k) * mesh->layout.pitch;
}

INLINE slv_ijk neighbour_of(slv_ijk point, int axis, int end)
{
    return slv_moved(point, axis, end ? 1 : -1);
}

/* Of a vector of points, those with a boundary at their low or high end along an axis. */
INLINE mask is_cut(const slv_mesh *mesh, unsigned char *const *faces, slv_ijk point, int axis,
                   int end)
{
    return lanes_with(faces[axis] + offset_of(mesh, 1, slv_moved(point, axis, end)), SLV_IS_CUT);
}

INLINE mask has_marked_neighbour(const slv_mesh *mesh, const unsigned char *around,
                                 unsigned char *const *faces, slv_ijk point, int axis, int end)
{
    return lanes_with(around + offset_of(mesh, 1, neighbour_of(point, axis, end)), SLV_IS_MARKED) &
           ~is_cut(mesh, faces, point, axis, end);
}

#endif
