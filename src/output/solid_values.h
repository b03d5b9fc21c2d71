/* Values for the solid points of a VTK frame.
 *
 * VTK's contour filters read hidden points too, and make lines without coordinates from NaN. So a
 * solid point takes the values of the nearest fluid point. That point borders the same body, so no
 * level is crossed at a body unless the fluid around it crosses that level. */
#ifndef SLV_OUTPUT_SOLID_VALUES_H
#define SLV_OUTPUT_SOLID_VALUES_H

#include "output/scan.h"

typedef struct slv_solid_values slv_solid_values;

/* Collective. Finds the donor of each solid point of this rank's block, for this many fields. */
slv_status slv_solid_values_create(slv_stepper *stepper, size_t fields, slv_solid_values **values,
                                   slv_error *error);
void slv_solid_values_destroy(slv_solid_values *values);

/* Collective. Fetches the donors' present values through a scan of those fields. */
void slv_solid_values_fetch(slv_solid_values *values, slv_scan *scan);
/* After that, fills in each chunk of the block in turn. */
void slv_solid_values_fill(slv_solid_values *values, const slv_chunk *chunk);

#endif
