/* Formulas evaluated over the grid, a chunk of bounded size at a time, so that no rank holds the
 * whole grid. */
#ifndef SLV_OUTPUT_SCAN_H
#define SLV_OUTPUT_SCAN_H

#include "solver/solver.h"

typedef struct slv_scan slv_scan;

/* Formula k at point p of the range, x fastest, is values[k * points + p]; 0 at a solid point. */
typedef struct {
    slv_range range;
    size_t points;
    double *values;
    double *kinds; /* SLV_SOLID_POINT, SLV_FLUID_POINT or SLV_MARKED_POINT; follows the values */
} slv_chunk;

/* Collective. Chunks will hold at most `capacity` points; 0 chooses it to suit the cache. */
slv_status slv_scan_create(const slv_description *description, slv_stepper *stepper,
                           const slv_expr *formulas, size_t count, size_t capacity, slv_scan **scan,
                           slv_error *error);
/* Collective. Scans quantities, such as the variables or the output fields. */
slv_status slv_scan_quantities(const slv_description *description, slv_stepper *stepper,
                               slv_quantities quantities, slv_scan **scan, slv_error *error);
void slv_scan_destroy(slv_scan *scan);

/* Moves `range`, which starts as {0}, to the next chunk of the region, or returns false. Chunks
 * are whole planes, whole rows of one plane or parts of one row, and come in the order of their
 * points. */
bool slv_scan_next(const slv_scan *scan, slv_range region, slv_range *range);

/* The part of the range that this rank owns. A chunk lasts until the scan's next call. */
slv_chunk slv_scan_own(slv_scan *scan, slv_range range);
/* For a scan of the variables, after the caller has changed that chunk: its fluid points take the
 * values and kinds. The stepper must then adopt them. */
void slv_scan_store(slv_scan *scan, slv_range range);
/* Collective. The whole range, with values on rank 0 only. */
slv_status slv_scan_gather(slv_scan *scan, slv_range range, slv_chunk *chunk, slv_error *error);

typedef slv_status slv_chunk_visitor(const slv_chunk *chunk, void *data, slv_error *error);

/* Collective. Rank 0 reads each chunk of the region in turn. */
slv_status slv_scan_read(slv_scan *scan, slv_range region, slv_chunk_visitor *read, void *data,
                         slv_error *error);

/* Collective, for a scan of the variables. Rank 0 is given each chunk of the present state to
 * change, and the fluid points take the result; the stepper must then adopt it. */
slv_status slv_scan_rewrite(slv_scan *scan, slv_chunk_visitor *change, void *data,
                            slv_error *error);

/* The place of the chunk's first point among all the points of the grid. */
static inline slv_index slv_chunk_start(const slv_grid *grid, const slv_chunk *chunk)
{
    return slv_point_number(slv_range_of_grid(grid), slv_range_first(chunk->range));
}

#endif
