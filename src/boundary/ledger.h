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

#include "boundary/quadrature.h"
#include "grid/relay.h"
#include "interior/shores.h"

/* Starts as {0}; free it also after a failure. A rank has every account that one of its points pays
 * into, so several ranks may settle the same one, to the same bits. */
typedef struct {
    slv_account *accounts;
    slv_account_term *terms;
    slv_payer *payers;
    size_t count, term_count, payer_count;
    slv_relay relay;
    slv_lines lines;
    /* For each served address, where this try's values are. Variables lie a stride apart. */
    struct slv_ledger_source {
        const double *values;
        ptrdiff_t stride;
    } * sources;
    bool in_full;       /* see slv_settlement; the stepper sets it */
    bool has_views;     /* the two points of a face see different fluxes */
    bool follows_marks; /* some sources are marked faces */
    slv_patch_list payments;
    double *paid; /* the payments' values */
} slv_ledger;

/* Collective. Adds the faces that any rank's accounts read in this block to the unfinished set. */
slv_status slv_ledger_create(slv_ledger *ledger, const slv_site *site,
                             const slv_partition *partition, const slv_quadrature *quadrature,
                             slv_face_set *faces, slv_error *error);
void slv_ledger_free(slv_ledger *ledger);

static inline bool slv_ledger_is_idle(const slv_ledger *ledger)
{
    return !ledger->count && !ledger->relay.served_count;
}

/* Where the fluxes of a try will be. The last two are null without marks, and without shores. */
typedef struct {
    const slv_node_results *nodes;
    const slv_face_set *faces, *marked;
    const slv_shores *shores;
} slv_ledger_inputs;

/* Starts a try at a step from this state. */
void slv_ledger_begin(slv_ledger *ledger, const double *start, const slv_ledger_inputs *from);

/* Every thread of a parallel region calls each of these. The first takes in the fluxes of a stage,
 * which act for the time `weight`. The second is collective, and sets the payments. */
void slv_ledger_record(slv_ledger *ledger, const slv_node_results *nodes, double weight);
void slv_ledger_settle(slv_ledger *ledger, const slv_node_entry *kernels, double time);

#endif
