/* Rectangles of grid points. Indices are global, and may lie outside the grid. */
#ifndef SLV_GRID_BLOCK_H
#define SLV_GRID_BLOCK_H

#include "case/case.h"

typedef struct {
    slv_index from[SLV_AXES], to[SLV_AXES]; /* from <= i < to */
} slv_block;

/* The index inside the grid that stands for i on a periodic axis; on another axis, i. */
static inline slv_index slv_wrap(const slv_grid *grid, int axis, slv_index i)
{
    slv_index n = grid->points[axis];
    return grid->periodic[axis] && (i < 0 || i >= n) ? (i % n + n) % n : i;
}

/* Wrapped on a periodic axis, and 0 along an axis that the case lacks. */
static inline double slv_coordinate(const slv_grid *grid, int axis, slv_index i)
{
    if (axis >= grid->dimension) return 0;
    return grid->lo[axis] + ((double)slv_wrap(grid, axis, i) + grid->offset) * grid->spacing[axis];
}

static inline slv_index slv_block_extent(slv_block block, int axis)
{
    return SLV_MAX(block.to[axis] - block.from[axis], 0);
}

static inline slv_index slv_block_size(slv_block block)
{
    return slv_block_extent(block, 0) * slv_block_extent(block, 1);
}

static inline bool slv_block_holds(slv_block block, const slv_index point[SLV_AXES])
{
    for (int axis = 0; axis < SLV_AXES; axis++)
        if (point[axis] < block.from[axis] || point[axis] >= block.to[axis]) return false;
    return true;
}

static inline slv_block slv_block_of_grid(const slv_grid *grid)
{
    return (slv_block){{0, 0}, {grid->points[0], grid->points[1]}};
}

/* Widened along each axis that the case has. */
static inline slv_block slv_block_widen(const slv_grid *grid, slv_block block, slv_index width)
{
    for (int axis = 0; axis < grid->dimension; axis++) {
        block.from[axis] -= width;
        block.to[axis] += width;
    }
    return block;
}

static inline slv_block slv_block_overlap(slv_block a, slv_block b)
{
    for (int axis = 0; axis < SLV_AXES; axis++) {
        a.from[axis] = SLV_MAX(a.from[axis], b.from[axis]);
        a.to[axis] = SLV_MIN(a.to[axis], b.to[axis]);
    }
    return a;
}

#endif
