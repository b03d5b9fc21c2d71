/* A rank's box of points, with everything that a pass over it needs. */
#ifndef SLV_SOLVER_BLOCK_H
#define SLV_SOLVER_BLOCK_H

#include "boundary/ledger.h"
#include "boundary/line_ends.h"
#include "interior/loans.h"
#include "interior/shores.h"
#include "jit/generate.h"
#include "solver/plan.h"

typedef struct {
    const slv_description *description;
    const slv_ranks *ranks;
    int variables, threads;
    slv_mesh mesh;
    /* Numbered as in the plan, so fields[0] is the present state. */
    double *fields[2 * SLV_PLAN_STAGES], *source_fields[2 * SLV_PLAN_STAGES];
    double *transport; /* see slv_control; null if the source's error is not judged */
    slv_halo *halo;
    slv_line_ends ends;
    slv_face_set boundary_faces;
    unsigned char *cut_rows; /* see slv_pass */
    unsigned char *face_bits[SLV_AXES];
    slv_quadrature quadrature; /* only while the block is being built */
    slv_weighted_point *weighted_points;
    size_t weighted_count;
    slv_ledger ledger;
    slv_marks marks;
    slv_shores shores; /* only for a model that dries */
    slv_loans loans;   /* only for a model with bounds */
    slv_sweeper sweeper;
    const slv_node_entry *node_kernels; /* null if no rank has a node */
} slv_block;

/* A block starts as {0} and is built in five calls, of which the third and fourth are collective.
 * The nodes come first, since their stencils decide how wide the halo is. The faces need the
 * initial state. Free it also after a failure. */
slv_status slv_block_find_crossings(slv_block *block, slv_site *site, slv_error *error);
slv_status slv_block_find_nodes(slv_block *block, slv_site *site, slv_error *error);
slv_status slv_block_lay_out(slv_block *block, const slv_partition *partition, const slv_site *site,
                             const slv_plan *plan, int threads, slv_error *error);
slv_status slv_block_list_faces(slv_block *block, slv_error *error);
slv_status slv_block_bind(slv_block *block, const slv_partition *partition,
                          const slv_sweep_entry *sweep, const slv_node_entry *nodes,
                          const slv_generated *code, const slv_plan *plan, slv_arena *arena,
                          slv_error *error);
void slv_block_free(slv_block *block);

/* Adds the nodes of a batch that lie in the block, and those of them that mostly used the fallback
 * in the last step. */
void slv_count_nodes(const slv_block *block, const slv_batch *batch, int64_t *nodes,
                     int64_t *fallen);

#endif
