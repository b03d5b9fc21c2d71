/* Indices of grid points, boxes of them, and the loops over a box. Kernels use this file too. */
#ifndef SLV_BASE_RANGE_H
#define SLV_BASE_RANGE_H

#include "base/core.h"

/* An index has three entries in any dimension. Along an axis that the case lacks, it is 0. */
enum { SLV_INDICES = 3 };

/* A grid point, or the way from one to another. */
typedef struct {
    slv_index of[SLV_INDICES];
} slv_ijk;

typedef struct {
    slv_index from[SLV_INDICES], to[SLV_INDICES]; /* from <= i < to */
} slv_range;

static inline slv_ijk slv_moved(slv_ijk at, int axis, slv_index steps)
{
    at.of[axis] += steps;
    return at;
}

static inline slv_ijk slv_plus(slv_ijk a, slv_ijk b)
{
    return (slv_ijk){{a.of[0] + b.of[0], a.of[1] + b.of[1], a.of[2] + b.of[2]}};
}

static inline slv_ijk slv_minus(slv_ijk a, slv_ijk b)
{
    return (slv_ijk){{a.of[0] - b.of[0], a.of[1] - b.of[1], a.of[2] - b.of[2]}};
}

static inline slv_range slv_range_of_point(slv_ijk at)
{
    return (slv_range){{at.of[0], at.of[1], at.of[2]}, {at.of[0] + 1, at.of[1] + 1, at.of[2] + 1}};
}

static inline slv_ijk slv_range_first(slv_range range)
{
    return (slv_ijk){{range.from[0], range.from[1], range.from[2]}};
}

static inline slv_index slv_range_extent(slv_range range, int axis)
{
    return SLV_MAX(range.to[axis] - range.from[axis], 0);
}

static inline slv_index slv_range_rows(slv_range range)
{
    return slv_range_extent(range, 1) * slv_range_extent(range, 2);
}

static inline slv_index slv_range_size(slv_range range)
{
    return slv_range_extent(range, 0) * slv_range_rows(range);
}

static inline bool slv_range_holds(slv_range range, slv_ijk at)
{
    for (int axis = 0; axis < SLV_INDICES; axis++)
        if (at.of[axis] < range.from[axis] || at.of[axis] >= range.to[axis]) return false;
    return true;
}

static inline slv_range slv_range_overlap(slv_range a, slv_range b)
{
    for (int axis = 0; axis < SLV_INDICES; axis++) {
        a.from[axis] = SLV_MAX(a.from[axis], b.from[axis]);
        a.to[axis] = SLV_MIN(a.to[axis], b.to[axis]);
    }
    return a;
}

/* The least range that also holds a point. */
static inline slv_range slv_range_including(slv_range range, slv_ijk at)
{
    for (int axis = 0; axis < SLV_INDICES; axis++) {
        range.from[axis] = SLV_MIN(range.from[axis], at.of[axis]);
        range.to[axis] = SLV_MAX(range.to[axis], at.of[axis] + 1);
    }
    return range;
}

/* Widened along the first `axes` axes. */
static inline slv_range slv_range_widen(slv_range range, int axes, slv_index width)
{
    for (int axis = 0; axis < axes; axis++) {
        range.from[axis] -= width;
        range.to[axis] += width;
    }
    return range;
}

/* The same points, with their indices counted from `origin`. */
static inline slv_range slv_range_from(slv_range range, slv_ijk origin)
{
    for (int axis = 0; axis < SLV_INDICES; axis++) {
        range.from[axis] -= origin.of[axis];
        range.to[axis] -= origin.of[axis];
    }
    return range;
}

/* The indices of the tiles with these sides that cover a range, from its first point on. */
static inline slv_range slv_range_tiles(slv_range range, const slv_index side[SLV_INDICES])
{
    slv_range tiles = {{0}, {0}};
    for (int axis = 0; axis < SLV_INDICES; axis++)
        tiles.to[axis] = (slv_range_extent(range, axis) + side[axis] - 1) / side[axis];
    return tiles;
}

/* The points of the range in one of those tiles. */
static inline slv_range slv_range_tile(slv_range range, const slv_index side[SLV_INDICES],
                                       slv_ijk tile)
{
    for (int axis = 0; axis < SLV_INDICES; axis++) {
        range.from[axis] += tile.of[axis] * side[axis];
        range.to[axis] = SLV_MIN(range.from[axis] + side[axis], range.to[axis]);
    }
    return range;
}

/* The number of a point's row, and of the point itself, in the order of the loops below. */
static inline slv_index slv_row_number(slv_range range, slv_ijk at)
{
    return (at.of[2] - range.from[2]) * slv_range_extent(range, 1) + at.of[1] - range.from[1];
}

static inline slv_index slv_point_number(slv_range range, slv_ijk at)
{
    return slv_row_number(range, at) * slv_range_extent(range, 0) + at.of[0] - range.from[0];
}

/* The point with this number. */
static inline slv_ijk slv_numbered_point(slv_range range, slv_index number)
{
    slv_ijk at = slv_range_first(range);
    for (int axis = 0; axis < SLV_INDICES; axis++) {
        slv_index extent = slv_range_extent(range, axis);
        if (extent == 0) continue;
        at.of[axis] += number % extent;
        number /= extent;
    }
    return at;
}

static inline slv_ijk slv_first_row(slv_range range)
{
    slv_ijk row = slv_range_first(range);
    if (slv_range_size(range) == 0) row.of[2] = range.to[2];
    return row;
}

static inline slv_ijk slv_next_row(slv_range range, slv_ijk row)
{
    if (row.of[1] + 1 < range.to[1]) return (slv_ijk){{range.from[0], row.of[1] + 1, row.of[2]}};
    return (slv_ijk){{range.from[0], range.from[1], row.of[2] + 1}};
}

/* A row is a line of points along x. `row` is the first point of each, y fastest. */
#define SLV_ROWS(row, range)                                                                       \
    for (slv_ijk row = slv_first_row(range); (row).of[2] < (range).to[2];                          \
         (row) = slv_next_row(range, row))

#define SLV_POINTS(at, range)                                                                      \
    SLV_ROWS (at, range)                                                                           \
        for (; (at).of[0] < (range).to[0]; (at).of[0]++)

#endif
