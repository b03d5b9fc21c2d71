/* Settles the ledger's accounts for a looped model.
 *
 * A straight account keeps every member. Any other is consistent only for what does not pass the
 * boundary, so it keeps the amounts that did not, through its pool; see boundary/pools.h. Each
 * member then pays in proportion to its size. So mass takes its velocity and its temperature along,
 * and a point pays by its means. */
#ifndef SLV_FAMILY_KERNELS_MEMBER_SETTLE_H
#define SLV_FAMILY_KERNELS_MEMBER_SETTLE_H

#include "boundary/kernels/boundary_tuning.h"
#include "boundary/kernels/node_entry.h"
#include "family/kernels/levies.h"

INLINE const double *weights_of(const slv_mesh *mesh, int amount)
{
    return mesh->uniform + AMOUNT_WEIGHTS + amount * VARIABLES;
}

INLINE double outflow_of(const slv_settlement *books, const slv_account *account, int k)
{
    return account->form->outflow *
           books->values[k * books->slot_count + books->slots[account->first_slot]];
}

INLINE double debt_of(const slv_settlement *books, const slv_account *account, int k)
{
    const slv_account_form *form = account->form;
    const uint32_t *slots = books->slots + account->first_slot + 1;
    const double *values = books->values + k * books->slot_count;
    double debt = outflow_of(books, account, k);
    EACH (n, form->term_count) debt += form->terms[n].weight * values[slots[n]];
    return debt;
}

/* A stake has a size only if some members have left. */
static void assess(const slv_mesh *mesh, const slv_settlement *books, const slv_account *account,
                   slv_stake *stakes)
{
    double debt[AMOUNT_ROOM] = {0}, net[AMOUNT_ROOM] = {0}, gross[AMOUNT_ROOM] = {0};
    EACH (k, VARIABLES) {
        const double own = debt_of(books, account, k), outflow = outflow_of(books, account, k);
        EACH (a, AMOUNTS) {
            const double weight = weights_of(mesh, a)[k];
            debt[a] += weight * own, net[a] += weight * outflow, gross[a] += fabs(weight * outflow);
        }
    }
    EACH (a, AMOUNTS) {
        const double noise = NO_FLUX * gross[a];
        stakes[a] = fabs(net[a]) <= noise
                        ? (slv_stake){debt[a], noise > 0 ? fabs(debt[a]) + noise : 0}
                        : (slv_stake){0};
    }
}

/* Member k of a payer at the step's start. What has left counts too, so that an empty point can
 * pay.
 */
INLINE double means_of(const slv_mesh *mesh, const slv_settlement *books,
                       const slv_account *account, int payer, int k)
{
    const uint32_t slot = books->slots[account->first_slot + 1 + account->form->term_count + payer];
    const slv_ijk at = slv_shifted(account->at, slv_payers_of(account->form)[payer].way);
    const double start = slot == SLV_OWN_POINT
                             ? books->start[offset_of(mesh, VARIABLES, at) + k * mesh->layout.pitch]
                             : books->values[k * books->slot_count + slot];
    return fabs(start) + fabs(outflow_of(books, account, k));
}

OUTLINE void pay_stakes(const slv_mesh *mesh, const slv_settlement *books,
                        const slv_account *account)
{
    const slv_payer *payers = slv_payers_of(account->form);
    const slv_stake *stakes = books->stakes + (account - books->accounts) * AMOUNTS;
    double *paid = books->paid + account->first_payer, means[VARIABLES], levies[VARIABLES];
    amounts owed = {0};
    EACH (a, AMOUNTS) {
        if (!(stakes[a].size > 0)) continue;
        owed.weights[owed.count] = weights_of(mesh, a);
        owed.debts[owed.count++] = books->rates[account->pool * AMOUNTS + a] * stakes[a].size;
    }
    EACH (k, VARIABLES) {
        means[k] = 0;
        EACH (n, account->form->payer_count) {
            const double own = payers[n].share * means_of(mesh, books, account, n, k);
            means[k] += payers[n].weight * (paid[k * books->stride + n] = own);
        }
    }
    find_levies(&owed, VARIABLES, means, levies);
    EACH (k, VARIABLES)
        EACH (n, account->form->payer_count) paid[k * books->stride + n] *= -levies[k];
}

static void settle(const slv_mesh *mesh, const slv_settlement *books, const slv_account *accounts,
                   size_t count)
{
    EACH (k, VARIABLES)
        for (const slv_account *account = accounts; account < accounts + count; account++) {
            if (account->pool >= 0) continue;
            const double debt = debt_of(books, account, k);
            EACH (n, account->form->payer_count)
                books->paid[k * books->stride + account->first_payer + n] =
                    -slv_payers_of(account->form)[n].share * debt;
        }
    for (const slv_account *account = accounts; account < accounts + count; account++)
        if (AMOUNTS && account->pool >= 0) pay_stakes(mesh, books, account);
}

#endif
