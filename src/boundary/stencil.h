/* Which grid points a boundary node reads. */
#ifndef SLV_BOUNDARY_STENCIL_H
#define SLV_BOUNDARY_STENCIL_H

#include "boundary/site.h"

/* The fit of the highest degree that the points in sight support. The spot's own point is fluid.
 * Spots that see alike, as along an aligned wall, share one stencil. */
slv_status slv_stencil_at(slv_site *site, const slv_spot *spot, const slv_stencil **stencil,
                          slv_error *error);

#endif
