/* The memory that a block's boundaries will take, known before they take it. These leave out what
 * the kernels keep for each node, which is not touched until the run starts. */
#ifndef SLV_BOUNDARY_SIZES_H
#define SLV_BOUNDARY_SIZES_H

#include "boundary/nodes.h"
#include "boundary/quadrature.h"

/* Of the nodes of some seeds, with their fits. */
double slv_seeds_bytes(const slv_site *site, const slv_node_seed *seeds, size_t count);

/* Of the nodes of the block's crossings, with their fits and results. */
double slv_line_ends_bytes(const slv_site *site, const slv_quadrature *quadrature);

/* Of the faces that read those nodes' ghosts, and of the ledger's accounts. */
double slv_faces_and_accounts_bytes(const slv_site *site, const slv_quadrature *quadrature);

#endif
