/* Values for the solid points of a stored frame.
 *
 * VTK's contour filters read hidden points too, and make lines without coordinates from NaN. So a
 * solid point takes the values of the nearest fluid point. That point borders the same body, so no
 * level is crossed at a body unless the fluid around it crosses that level. */
#ifndef SLV_OUTPUT_SOLID_VALUES_H
#define SLV_OUTPUT_SOLID_VALUES_H

#include "output/folder.h"

enum { SLV_HIDDEN_POINT = 2 }; /* VTK's flag in vtkGhostType */

/* Arrays over a plane grid, x fastest, by their offsets in a file. */
typedef struct {
    slv_index width, rows;
    int fields;
    slv_index values, pitch; /* the doubles of field k start at values + k pitch */
    slv_index flags;         /* a byte per point: SLV_HIDDEN_POINT or 0, and not all hidden */
} slv_stored_arrays;

/* Rewrites the hidden points in place. It holds a few rows, and one point for each stretch of solid
 * along a column. */
slv_status slv_fill_solids(slv_draft *draft, slv_stored_arrays arrays, slv_error *error);

#endif
