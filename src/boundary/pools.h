/* In a looped model, the accounts of one solid or side that are not straight pool their debts.
 *
 * Each of those is only of second order, and paying it would make a smooth flow's error so too. But
 * their sum is exactly what the wall let through. So each pays a part of that sum, in proportion to
 * the size of its own debt. They keep the amounts of case/amounts.h. */
#ifndef SLV_BOUNDARY_POOLS_H
#define SLV_BOUNDARY_POOLS_H

#include "base/sum.h"
#include "boundary/kernels/node_entry.h"
#include "case/case.h"

/* Starts as {0}, which is none. */
typedef struct {
    const slv_ranks *ranks;
    size_t count, amounts;
    slv_stake *stakes; /* by account and amount */
    slv_sum *sums;     /* by pool and amount: of the debts, and of their sizes */
    double *rates;     /* likewise: the first over the second */
} slv_pools;

/* The pool that a boundary's accounts may join, or -1. */
int slv_pool_of(const slv_description *description, int boundary);
/* Collective. */
slv_status slv_pools_create(slv_pools *pools, const slv_description *description,
                            const slv_ranks *ranks, const slv_account *accounts, size_t count,
                            slv_arena *arena, slv_error *error);
/* Collective. Finds the rates from the stakes of the accounts whose points lie in the block. */
void slv_pools_share(const slv_pools *pools, const slv_account *accounts, size_t count,
                     slv_range block);

#endif
