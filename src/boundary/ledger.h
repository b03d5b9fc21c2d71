/* The ledger makes the boundary conserve.
 *
 * Ghosts give the right solution but not exactly the right flux. During a step the ledger sums, for
 * each node, what the grid gained there beyond what really passed the boundary (account.h). In the
 * step's last pass the nearest points pay that back (kernels/settle.h). Nothing carries over.
 *
 * It keeps the variables that cannot pass a wall. In a model with a source it also keeps all
 * that have no product at a condition that follows the grid, so that the right flux gets through a
 * layer. */
#ifndef SLV_BOUNDARY_LEDGER_H
#define SLV_BOUNDARY_LEDGER_H

#include "boundary/pools.h"
#include "boundary/quadrature.h"
#include "grid/relay.h"
#include "interior/shores.h"

/* Starts as {0}; free it also after a failure. A rank has every account that one of its points pays
 * into, so several ranks may settle the same one, to the same bits. */
typedef struct {
    slv_account *accounts;
    uint32_t *slots;
    size_t count, slots_used, payer_count;
    slv_relay relay;                /* brings what lies in other blocks */
    uint32_t *served;               /* the slots of what it takes from this one */
    size_t *brought, brought_count; /* the relay's slot for each use of one, and how many it has */
    const slv_face_set *faces;
    /* See slv_settlement. The slots are the listed faces, the nodes, and what the relay brings. */
    double *values;
    size_t slot_count;
    bool in_full; /* see slv_settlement; the stepper sets it */
    slv_pools pools;
    slv_patch_list payments;
    double *paid; /* the payments' values */
    slv_arena *arena;
} slv_ledger;

/* Collective. Adds the faces that any rank's accounts read in this block to the unfinished set. */
slv_status slv_ledger_create(slv_ledger *ledger, const slv_site *site,
                             const slv_partition *partition, const slv_quadrature *quadrature,
                             slv_face_set *faces, slv_error *error);
/* Once that set is finished. */
slv_status slv_ledger_connect(slv_ledger *ledger, slv_error *error);
void slv_ledger_free(slv_ledger *ledger);

static inline bool slv_ledger_is_idle(const slv_ledger *ledger)
{
    return !ledger->count && !ledger->relay.served_count && !ledger->pools.count;
}

/* A try at a step. Its marked faces and its shores, if not null, keep one flux throughout. */
typedef struct {
    const double *start;
    double time;
    double duration; /* the sum of its stages' weights */
    const slv_face_set *marked;
    const slv_shores *shores;
} slv_ledger_try;

/* Every thread of a parallel region calls each of these. The first takes in the fluxes of a stage,
 * which act for the time `weight`; it `begins` with the first such stage of a try. The second is
 * collective, and sets the payments. */
void slv_ledger_record(slv_ledger *ledger, const slv_node_results *nodes, double weight,
                       bool begins);
void slv_ledger_settle(slv_ledger *ledger, const slv_node_entry *kernels,
                       const slv_ledger_try *step);

#endif
