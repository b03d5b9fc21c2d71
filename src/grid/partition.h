/* Which rank owns which points. A rank's box of points is its block. */
#ifndef SLV_GRID_PARTITION_H
#define SLV_GRID_PARTITION_H

#include "base/ranks.h"
#include "geometry/geometry.h"

typedef struct {
    const slv_grid *grid;
    const slv_ranks *ranks;
    slv_range *blocks; /* one per rank; they tile the grid, and some may be empty */
    slv_range own;
    slv_index fluid_points; /* of the whole grid */
} slv_partition;

/* Collective. Cuts the grid into compact blocks with equal numbers of fluid points. */
slv_status slv_partition_create(const slv_grid *grid, slv_geometry *geometry,
                                const slv_ranks *ranks, slv_partition *partition, slv_error *error);
void slv_partition_free(slv_partition *partition);

/* Collective. Moves `width` values per point between each rank's `part`, which covers the overlap
 * of its block with the chunk, and rank 0's `whole`, which covers the chunk. Both are dense:
 * value k of point p, x fastest, is at [k * points + p]. */
slv_status slv_partition_gather(const slv_partition *partition, slv_range chunk, int width,
                                const double *part, double *whole, slv_error *error);
slv_status slv_partition_scatter(const slv_partition *partition, slv_range chunk, int width,
                                 const double *whole, double *part, slv_error *error);

#endif
