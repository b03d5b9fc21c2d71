/* Fills the halo of a block's field, corners included, from the ranks that own those points and
 * across periodic sides. A halo may be wider than a block or than the grid, and its width is the
 * same on all ranks. */
#ifndef SLV_GRID_HALO_H
#define SLV_GRID_HALO_H

#include "grid/kernels/storage.h"
#include "grid/partition.h"

typedef struct slv_halo slv_halo;

/* For fields whose points have `components` values of `value_size` bytes each. */
slv_status slv_halo_create(const slv_partition *partition, const slv_layout *layout, int components,
                           size_t value_size, slv_halo **halo, slv_error *error);
void slv_halo_destroy(slv_halo *halo);
/* Lets threads share the copies across periodic sides. */
void slv_halo_use_threads(slv_halo *halo, int threads);
/* Collective. */
void slv_halo_fill(slv_halo *halo, void *field);

#endif
