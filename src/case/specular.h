/* The condition `specular`: a member that comes in is the mirror image of one that leaves, as their
 * constant velocities tell. On a side that makes an equation for each. A solid has none, since its
 * images lie between the members; see family/kernels/member_mirror.h. */
#ifndef SLV_CASE_SPECULAR_H
#define SLV_CASE_SPECULAR_H

#include "case/loops.h"
#include "case/reader.h"

/* `speeds` has those of all variables along each axis in turn. */
slv_status slv_mirror_side(slv_reader *reader, const double *speeds, slv_boundary *side);
/* Refuses the solid unless each family that moves has a lattice. */
slv_status slv_find_lattices(slv_reader *reader, const double *speeds, const slv_boundary *solid,
                             slv_loops *loops);

#endif
