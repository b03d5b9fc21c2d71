/* Keeps a model's bounds without clipping. After a step, a point beyond a bound borrows from the
 * fluid points that its fluxes read, in proportion to their room. What they cannot lend, it hands
 * to them as a debt of their own. The totals stay as they are, and
 * no value changes by more than the scheme's own error. */
#ifndef SLV_INTERIOR_LOANS_H
#define SLV_INTERIOR_LOANS_H

#include "grid/halo.h"
#include "interior/sweeper.h"

/* A point that counts more or less than once in the totals. */
typedef struct {
    slv_ijk point; /* global */
    double weight;
} slv_weighted_point;

/* Set the first group, and leave the rest 0. Free it also after a failure. */
typedef struct {
    const slv_sweeper *sweeper;
    unsigned char *const *faces; /* their bits, by axis */
    int variables, reach;
    const slv_weighted_point *weighted;
    size_t weighted_count;

    /* Fields of one component. `room` is times `weight`. `share` is 0 between calls; within one, it
     * has minus the share that a debtor asks of each lender's room, and what a lender offers. */
    double *weight, *room, *share;
    ptrdiff_t steps[SLV_AXES]; /* in them, along each axis */
    slv_halo *halo;
    struct slv_loan_list {
        slv_ijk *points;
        size_t count, capacity;
    } debtors, lenders;
} slv_loans;

enum { SLV_LOAN_FIELDS = 3 };

slv_status slv_loans_create(slv_loans *loans, const slv_partition *partition, slv_arena *arena,
                            slv_error *error);
void slv_loans_free(slv_loans *loans);

/* One bound, in a state that may break it. */
typedef struct {
    double *field, time;
    int bound, variable;
    double direction; /* see slv_rooms */
    double peak;      /* the variable's largest magnitude so far */
} slv_loan_request;

/* Both are collective, and give SLV_BAD_BOUND to the points that are left with large debts. The
 * first only looks for those. The second leaves the field's halo stale. */
bool slv_find_bad_debts(slv_loans *loans, const slv_loan_request *request);
slv_status slv_borrow(slv_loans *loans, const slv_loan_request *request, bool *paid,
                      slv_error *error);

#endif
