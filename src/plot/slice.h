/* The planes in which a case is drawn. One and two dimensions have the plane z = 0 alone. */
#ifndef SLV_PLOT_SLICE_H
#define SLV_PLOT_SLICE_H

#include "geometry/geometry.h"
#include "plot/scale.h"

enum { SLV_MOST_SLICES = 6 };

/* The plane x[across] = at. */
typedef struct {
    int across;
    double at;
} slv_slice;

typedef struct {
    slv_slice items[SLV_MOST_SLICES];
    int count;
} slv_slices;

/* The axis of space that runs along a picture's level (0) or upright (1) side. */
static inline int slv_slice_axis(slv_slice slice, int side)
{
    return side + (side >= slice.across);
}

typedef struct {
    double x[SLV_AXES];
} slv_position;

static inline slv_position slv_slice_position(slv_slice slice, double level, double upright)
{
    slv_position position;
    position.x[slv_slice_axis(slice, 0)] = level;
    position.x[slv_slice_axis(slice, 1)] = upright;
    position.x[slice.across] = slice.at;
    return position;
}

/* The grid as it appears in the plane, of at most two dimensions. */
slv_grid slv_slice_grid(const slv_grid *grid, slv_slice slice);

/* A plane beyond the grid's outermost points moves to them. */
slv_slice slv_slice_on_grid(const slv_grid *grid, slv_slice slice);

/* "z = 0.5" */
slv_label slv_slice_name(slv_slice slice);

/* The plane through the middle of something that spans `from` to `to` along an axis, within `slack`
 * of each. What reaches a side that mirrors it has its middle there. */
slv_slice slv_slice_through(const slv_description *description, int across, double from, double to,
                            double slack);

/* Leaves planes that were given. Otherwise takes one across each axis, through the solids or else
 * through what varies in the initial state, and leaves out those that are much the smaller. */
slv_status slv_choose_slices(const slv_description *description, slv_geometry *geometry,
                             slv_slices *slices, slv_error *error);

#endif
