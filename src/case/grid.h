/* The grid that a case asks for. Its indices are global, and may lie outside it. */
#ifndef SLV_CASE_GRID_H
#define SLV_CASE_GRID_H

#include "base/error.h"
#include "base/range.h"

/* Along one axis. Kernels count the columns of a row with an int. */
enum { SLV_MAX_POINTS = 1 << 30 };

/* Point i along an axis lies at lo + (i + offset) spacing, and 0 <= offset < 1. An axis that the
 * case lacks has one point in [0, 1], with spacing 1. */
typedef struct {
    int dimension;
    slv_index points[SLV_INDICES];
    double lo[SLV_AXES], hi[SLV_AXES], spacing[SLV_AXES], offset;
    bool periodic[SLV_INDICES];
    int radial_power; /* of the radius in a volume: 1 in a cylinder, 2 in a sphere, and else 0 */
    slv_where where;
} slv_grid;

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

/* In a body of revolution, the last axis is the radius. */
static inline int slv_radial_axis(const slv_grid *grid)
{
    return grid->dimension - 1;
}

/* Whether a boundary is the axis of such a body. */
static inline bool slv_is_axis(const slv_grid *grid, int boundary)
{
    int axis = slv_radial_axis(grid);
    return grid->radial_power && boundary == 2 * axis && grid->lo[axis] == 0;
}

static inline double slv_least_spacing(const slv_grid *grid)
{
    double least = grid->spacing[0];
    for (int d = 1; d < grid->dimension; d++) least = SLV_MIN(least, grid->spacing[d]);
    return least;
}

static inline slv_range slv_range_of_grid(const slv_grid *grid)
{
    return (slv_range){{0}, {grid->points[0], grid->points[1], grid->points[2]}};
}

static inline slv_index slv_longest_axis(const slv_grid *grid)
{
    return SLV_MAX(SLV_MAX(grid->points[0], grid->points[1]), grid->points[2]);
}

#endif
