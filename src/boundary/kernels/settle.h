/* Settles an account of the ledger: the points behind a node pay back what the grid gained there.
 */
#ifndef SLV_BOUNDARY_KERNELS_SETTLE_H
#define SLV_BOUNDARY_KERNELS_SETTLE_H

#include "boundary/kernels/batch.h"

enum { SLOT = VARIABLES + 1 };

typedef struct {
    double of[VARIABLES];
    uint64_t carried; /* the variables that go along with the carrier */
} account_debt;

/* Returns false if nothing is owed. An oblique account is of lower order than the scheme, so it
 * counts only as far as the data are rough anyway. */
static bool find_debt(const slv_settlement *books, const slv_account *account, account_debt *debt)
{
    const double *node = books->values + account->node * SLOT;
    double urgency = account->aligned || books->in_full ? 1 : node[VARIABLES], *sum = debt->of;
    OVER (k, VARIABLES) sum[k] = account->outflow * node[k];
    EACH (n, account->terms) {
        slv_account_term term = books->terms[account->first_term + n];
        OVER (k, VARIABLES) sum[k] += term.weight * books->values[term.slot * SLOT + k];
    }
    bool owed = false;
    OVER (k, VARIABLES) {
        sum[k] = account->variables >> k & 1 ? urgency * sum[k] : 0;
        owed |= sum[k] != 0;
    }
    debt->carried = CARRIER >= 0 && account->variables >> DENSITY & 1 ? ~account->variables : 0;
    return owed;
}

/* Variable k of the debt, for a payer in the state u. Mass takes its momentum along: without that,
 * a payment in a fast flow would change the pressure many times more. */
INLINE double due(const account_debt *debt, const double *u, int k)
{
    return debt->carried >> k & 1 ? debt->of[DENSITY] * u[k] / u[DENSITY] : debt->of[k];
}

/* Halves the shares that their payers cannot afford, and returns whether there were any. */
static bool halve_unaffordable(const slv_mesh *mesh, const slv_settlement *books,
                               const slv_payer *payers, int count, const account_debt *debt,
                               double *shares)
{
    bool halved = false;
    for (int first = 0; first < count; first += LANES) {
        place at = {.t = splat(books->time), .uniform = mesh->uniform};
        state u;
        EACH (lane, LANES) {
            int n = SLV_MIN(first + lane, count - 1);
            const double *start = books->values + payers[n].slot * SLOT;
            OVER (k, VARIABLES)
                u[k][lane] = shares[n] == 0
                                 ? start[k]
                                 : start[k] - PAYMENT_MARGIN * shares[n] * due(debt, start, k);
            EACH (d, AXES) at.x[d][lane] = payers[n].x[d];
        }
        mask good = is_admissible(u, &at);
        EACH (lane, SLV_MIN(LANES, count - first))
            if (!good[lane]) shares[first + lane] /= 2, halved = true;
    }
    return halved;
}

/* Beside a strong shock the usual payers may be too cold. Then all pay by their means. If that
 * fails a point, the step is tried again like any other. A debt far beyond their means is paid only
 * in part, and the rest shows in the run's drift. */
static void share_by_means(const slv_mesh *mesh, const slv_settlement *books,
                           const slv_payer *payers, int count, const account_debt *debt,
                           double *shares)
{
    double total = 0, least = ldexp(1, -SHARE_HALVINGS);
    EACH (n, count) shares[n] = 1;
    EACH (halving, SHARE_HALVINGS)
        if (!halve_unaffordable(mesh, books, payers, count, debt, shares)) break;
    EACH (n, count) {
        if (shares[n] == least || payers[n].weight <= 0) shares[n] = 0;
        total += payers[n].weight * shares[n];
    }
    EACH (n, count) shares[n] /= total >= LEAST_MEANS ? total : 1;
}

/* Near a shore the points pay by their depths, in water with its momentum, so that dry ground stays
 * dry and a film keeps its speed. Returns false where the usual payers are deep enough. */
static bool share_by_depth(const slv_settlement *books, const slv_payer *payers, int count,
                           account_debt *debt, double *shares)
{
    double depths[SLV_MAX_PAYERS], total = 0;
    bool shallow = false;
    EACH (n, count) {
        double depth = books->values[payers[n].slot * SLOT + DEPTH];
        depths[n] = depth > DRY_DEPTH && payers[n].weight > 0 ? depth : 0;
        total += payers[n].weight * depths[n];
        shallow |=
            shares[n] > 0 && shares[n] * fabs(debt->of[DEPTH]) >= SHALLOW_PAYMENT * depths[n];
    }
    if (!shallow) return false;
    EACH (n, count) shares[n] = total > 0 ? depths[n] / total : 0;
    OVER (k, VARIABLES) debt->carried |= (uint64_t)in_vector[k] << k;
    return true;
}

static void settle(const slv_mesh *mesh, const slv_settlement *books, const slv_account *account)
{
    const slv_payer *payers = books->payers + account->first_payer;
    double shares[SLV_MAX_PAYERS];
    account_debt debt;
    bool owed = find_debt(books, account, &debt);
    int usual = 0;
    EACH (n, account->payers) {
        shares[n] = owed ? payers[n].share : 0;
        usual += shares[n] > 0;
    }
    bool by_depth = DRIES && share_by_depth(books, payers, account->payers, &debt, shares);
    if (!by_depth && POSITIVES && halve_unaffordable(mesh, books, payers, usual, &debt, shares))
        share_by_means(mesh, books, payers, account->payers, &debt, shares);
    EACH (n, account->payers) {
        const double *start = books->values + payers[n].slot * SLOT;
        OVER (k, VARIABLES)
            books->paid[k * books->stride + account->first_payer + n] =
                shares[n] == 0 ? 0 : -shares[n] * due(&debt, start, k);
    }
}

#endif
