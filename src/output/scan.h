/* Formulas evaluated over the grid, a window of bounded size at a time, so that no rank holds the
 * whole grid. */
#ifndef SLV_OUTPUT_SCAN_H
#define SLV_OUTPUT_SCAN_H

#include "solver/solver.h"

typedef struct slv_scan slv_scan;

/* Formula k at point p of the block, x fastest, is values[k * points + p]; 0 at a solid point. */
typedef struct {
    slv_block block;
    size_t points;
    double *values;
    double *kinds; /* SLV_SOLID_POINT, SLV_FLUID_POINT or SLV_MARKED_POINT; follows the values */
} slv_window;

/* Collective. Windows will hold at most `capacity` points; 0 chooses it to suit the cache. */
slv_status slv_scan_create(const slv_description *description, slv_stepper *stepper,
                           const slv_expr *formulas, size_t count, size_t capacity, slv_scan **scan,
                           slv_error *error);
/* Collective. Scans quantities, such as the variables or the output fields. */
slv_status slv_scan_quantities(const slv_description *description, slv_stepper *stepper,
                               slv_quantities quantities, slv_scan **scan, slv_error *error);
void slv_scan_destroy(slv_scan *scan);

/* Moves `block`, which starts as {0}, to the next window of the region, or returns false. Windows
 * are whole rows or parts of one row, and come in the order of their points. */
bool slv_scan_next(const slv_scan *scan, slv_block region, slv_block *block);

/* The part of the block that this rank owns. A window lasts until the scan's next call. */
slv_window slv_scan_own(slv_scan *scan, slv_block block);
/* Collective. The whole block, with values on rank 0 only. */
slv_status slv_scan_gather(slv_scan *scan, slv_block block, slv_window *window, slv_error *error);

typedef slv_status slv_window_visitor(const slv_window *window, void *data, slv_error *error);

/* Collective. Rank 0 reads each window of the grid in turn. */
slv_status slv_scan_read(slv_scan *scan, slv_window_visitor *read, void *data, slv_error *error);

/* Collective, for a scan of the variables. Rank 0 is given each window of the present state to
 * change, and the fluid points take the result; the stepper must then adopt it. */
slv_status slv_scan_rewrite(slv_scan *scan, slv_window_visitor *change, void *data,
                            slv_error *error);

/* The place of the window's first point among all the points of the grid. */
static inline slv_index slv_window_start(const slv_grid *grid, const slv_window *window)
{
    return window->block.from[1] * grid->points[0] + window->block.from[0];
}

#endif
