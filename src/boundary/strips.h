/* Packs a stencil's points into strips along x, from which kernels take its moments. */
#ifndef SLV_BOUNDARY_STRIPS_H
#define SLV_BOUNDARY_STRIPS_H

#include "base/memory.h"
#include "boundary/kernels/node_entry.h"

/* Sets the stencil's strips from its points, with these weights. The arena remembers a failure. */
void slv_pack_strips(slv_stencil *stencil, const double *weights, slv_arena *arena);

#endif
