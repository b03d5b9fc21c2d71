/* Which rank owns which points, how a rank stores them, and how values move between ranks. */
#ifndef SLV_GRID_PARTITION_H
#define SLV_GRID_PARTITION_H

#include "base/ranks.h"
#include "grid/geometry.h"

typedef struct {
    const slv_grid *grid;
    const slv_ranks *ranks;
    slv_block *blocks; /* one per rank; they tile the grid, and some may be empty */
    slv_block own;
    slv_index fluid_points; /* of the whole grid */
} slv_partition;

/* Collective. Cuts the grid into compact blocks with equal numbers of fluid points. */
slv_status slv_partition_create(const slv_grid *grid, slv_geometry *geometry,
                                const slv_ranks *ranks, slv_partition *partition, slv_error *error);
void slv_partition_free(slv_partition *partition);

/* A field holds a rank's block and a halo, row by row; within a row, one line per component:
 * component k of point (i, j) is at field[slv_layout_offset(layout, i, j) + k * pitch]. The block's
 * first column starts a cache line, and each line has SLV_LINE_SLACK readable values before that
 * column and after the block's last whole cache line. */
enum { SLV_LINE_SLACK = 8 };

typedef struct {
    slv_block stored; /* the block with its halo and padding; `pitch` columns wide */
    slv_index halo;
    ptrdiff_t pitch;
    int components;
    size_t size; /* of a field, in doubles */
} slv_layout;

slv_layout slv_layout_of(const slv_grid *grid, slv_block own, slv_index halo, int components);

static inline ptrdiff_t slv_layout_offset(const slv_layout *layout, slv_index i, slv_index j)
{
    return (j - layout->stored.from[1]) * layout->components * layout->pitch +
           (i - layout->stored.from[0]);
}

/* Fills halos, corners included, from their owners and across periodic sides. A halo may be wider
 * than a block or than the grid; its width is the same on all ranks. */
typedef struct slv_halo slv_halo;

slv_status slv_halo_create(const slv_partition *partition, const slv_layout *layout,
                           slv_halo **halo, slv_error *error);
void slv_halo_destroy(slv_halo *halo);
/* Collective. */
void slv_halo_fill(slv_halo *halo, double *field);

/* Collective. Moves `width` values per point between each rank's `part`, which covers the overlap
 * of its block with the window, and rank 0's `whole`, which covers the window. Both are dense:
 * value k of point p, x fastest, is at [k * points + p]. */
slv_status slv_partition_gather(const slv_partition *partition, slv_block window, int width,
                                const double *part, double *whole, slv_error *error);
slv_status slv_partition_scatter(const slv_partition *partition, slv_block window, int width,
                                 const double *whole, double *part, slv_error *error);

#endif
