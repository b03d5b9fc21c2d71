/* Boundary nodes, in batches for the kernels. */
#ifndef SLV_BOUNDARY_NODES_H
#define SLV_BOUNDARY_NODES_H

#include "boundary/site.h"

/* What a node is made from. */
typedef struct {
    slv_spot spot;
    int boundary;    /* -1 for a point in the fluid */
    uint64_t sealed; /* for these two, see slv_boundary_node */
    bool has_line;
} slv_node_seed;

/* Nodes lie in the order of their batches, and each keeps its seed's number. */
typedef struct {
    size_t count;
    slv_boundary_node *nodes;
    slv_node_report *reports;
    struct slv_node_label {
        int boundary;
        slv_node_kind kind;
        size_t stencil; /* its number; nodes that share one are fitted side by side */
        size_t seed;
    } * labels;
    slv_batch *batches;
    size_t batch_count;
} slv_node_set;

/* Memory comes from the site's arena. Seed n becomes the node with number n. A seed
 * without ghosts always gets a fit, so that it can tell its boundary value. */
slv_status slv_nodes_create(slv_site *site, const slv_node_seed *seeds, size_t count,
                            slv_node_set *set, slv_error *error);

/* `conditions` numbers each boundary's condition in the kernels. */
slv_status slv_nodes_batch(slv_node_set *set, const slv_description *description,
                           const slv_node_entry *kernels, const int *conditions, int passes,
                           slv_arena *arena, slv_error *error);

#endif
