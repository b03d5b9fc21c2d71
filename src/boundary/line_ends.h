/* Where the grid lines through a block end: one node for each crossing of a boundary. */
#ifndef SLV_BOUNDARY_LINE_ENDS_H
#define SLV_BOUNDARY_LINE_ENDS_H

#include "boundary/nodes.h"
#include "boundary/quadrature.h"

/* Crossings just outside the block are included as far as its faces reach their ghosts. Several
 * ranks then work out the same node, to the same bits. */
typedef struct {
    slv_crossings crossings;
    slv_crossing_index index;
    slv_node_set nodes; /* node number n is at crossing n */
    slv_node_results results;
} slv_line_ends;

slv_status slv_line_ends_create(slv_site *site, const slv_quadrature *quadrature,
                                slv_line_ends *ends, slv_error *error);

#endif
