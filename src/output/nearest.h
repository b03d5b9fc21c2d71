/* The nearest of some grid points, the sites, to each point of a row. Distances are in spacings. Of
 * sites that are equally near, the first by x, then y, then z is taken. */
#ifndef SLV_OUTPUT_NEAREST_H
#define SLV_OUTPUT_NEAREST_H

#include "base/memory.h"
#include "base/range.h"

typedef struct slv_nearest slv_nearest;

/* Sorts the sites, of which there is at least one. They must outlive the result, which comes from
 * the arena and is NULL without memory. */
slv_nearest *slv_nearest_create(slv_ijk *sites, size_t count, slv_arena *arena);

/* Gives a site's number for each of `count` points from `first` on. Rows must come in the order of
 * SLV_ROWS. */
void slv_nearest_in_row(slv_nearest *nearest, slv_ijk first, size_t count, size_t *site);

#endif
