/* Where the grid lines through a rank's block end: one node for each crossing of a boundary. */
#ifndef SLV_BOUNDARY_EDGES_H
#define SLV_BOUNDARY_EDGES_H

#include "boundary/nodes.h"

/* Crossings just outside the block are included as far as its faces reach their ghosts. Several
 * ranks then work out the same node, to the same bits. */
typedef struct {
    slv_crossing *crossings; /* sorted as the geometry gives them; free them */
    size_t count;
    slv_node_set nodes; /* seed n is crossing n */
} slv_edges;

slv_status slv_edges_create(slv_site *site, slv_edges *edges, slv_error *error);

/* The crossing on one side of a point, or NULL. */
const slv_crossing *slv_edges_find(const slv_edges *edges, const slv_index point[SLV_AXES],
                                   int axis, int side);

#endif
