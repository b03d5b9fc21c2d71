/* The nodes of a surface hold far more than the cache does. So while one batch is at work, what
 * the next will read is fetched. */
#ifndef SLV_BOUNDARY_KERNELS_AHEAD_H
#define SLV_BOUNDARY_KERNELS_AHEAD_H

#include "boundary/kernels/batch.h"
#include "interior/kernels/fetch.h"

#include <stddef.h>

/* The state, with what only a step's start reads if `whole` and with the rates of some stages; and
 * the points that the stencils reach last, as the batches move on along y and z. */
INLINE void fetch_next_batch(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                             bool whole, int stages)
{
    if (AXES < SLV_AXES || batch->is_last) return;
    const slv_batch *next = batch + 1;
    const batch_state *self = next->state;
    const slv_stencil *stencil = batch->nodes->stencil;
    fetch_all(next->nodes, next->nodes + next->count);
    fetch_all(self, &self->scale);
    if (!stencil) return;
    fetch_all(whole ? (const void *)&self->scale : &self->start, self->rates + stages);
    const slv_index *to = stencil->hull.to;
    const double *last = field + offset_of(mesh, VARIABLES, (slv_ijk){{0, to[1] - 1, to[2] - 1}});
    EACH (lane, next->count)
        OVER (k, VARIABLES)
            __builtin_prefetch(last + offset_of(mesh, VARIABLES, next->nodes[lane].at) +
                                   k * mesh->layout.pitch,
                               0, 2);
}

#endif
