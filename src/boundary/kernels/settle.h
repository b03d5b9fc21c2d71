/* Settles an account of the ledger: the points behind a node pay back what the grid gained there.
 */
#ifndef SLV_BOUNDARY_KERNELS_SETTLE_H
#define SLV_BOUNDARY_KERNELS_SETTLE_H

#include "boundary/kernels/batch.h"

typedef struct {
    double of[VARIABLES];
    uint64_t carried; /* the variables that go along with the carrier */
} account_debt;

/* An account that is being settled. */
typedef struct {
    const slv_mesh *mesh;
    const slv_settlement *books;
    const slv_account *account;
    const slv_payer *payers;
    int count;
    account_debt debt;
    double shares[SLV_MAX_PAYERS];
} payment;

/* A payer's state at the step's start. */
INLINE void read_payer(const payment *self, int n, double *u)
{
    const slv_settlement *books = self->books;
    const slv_account *account = self->account;
    const uint32_t slot = books->slots[account->first_slot + 1 + account->form->term_count + n];
    const double *from = books->values + slot % SLV_OWN_POINT;
    ptrdiff_t stride = (ptrdiff_t)books->slot_count;
    if (slot == SLV_OWN_POINT) {
        from = books->start +
               offset_of(self->mesh, VARIABLES, slv_shifted(account->at, self->payers[n].way));
        stride = self->mesh->layout.pitch;
    }
    OVER (k, VARIABLES) u[k] = from[k * stride];
}

/* Returns false if nothing is owed. An oblique account is of lower order than the scheme, so it
 * counts only as far as the data are rough anyway. */
static bool find_debt(const slv_settlement *books, const slv_account *account, account_debt *debt)
{
    const slv_account_form *form = account->form;
    const uint32_t *slots = books->slots + account->first_slot;
    const double *node = books->values + slots[0];
    const size_t stride = books->slot_count;
    double urgency = form->aligned || books->in_full ? 1 : node[VARIABLES * stride], sum[VARIABLES];
    OVER (k, VARIABLES) sum[k] = form->outflow * node[k * stride];
    EACH (n, form->term_count)
        OVER (k, VARIABLES)
            sum[k] += form->terms[n].weight * books->values[k * stride + slots[1 + n]];
    bool owed = false;
    OVER (k, VARIABLES) {
        debt->of[k] = form->variables >> k & 1 ? urgency * sum[k] : 0;
        owed |= debt->of[k] != 0;
    }
    debt->carried = CARRIER >= 0 && form->variables >> DENSITY & 1 ? ~form->variables : 0;
    return owed;
}

/* Variable k of the debt, for a payer in the state u. Mass takes its momentum along: without that,
 * a payment in a fast flow would change the pressure many times more. */
INLINE double due(const account_debt *debt, const double *u, int k)
{
    return debt->carried >> k & 1 ? debt->of[DENSITY] * u[k] / u[DENSITY] : debt->of[k];
}

/* Halves the shares that the first payers cannot afford, and returns whether there were any. */
static bool halve_unaffordable(payment *self, int count)
{
    bool halved = false;
    for (int first = 0; first < count; first += LANES) {
        const int lanes = SLV_MIN(LANES, count - first);
        place at = {.t = splat(self->books->time), .uniform = self->mesh->uniform};
        state u = {0};
        EACH (lane, lanes) {
            const double share = self->shares[first + lane];
            const slv_ijk point = slv_shifted(self->account->at, self->payers[first + lane].way);
            double start[VARIABLES];
            read_payer(self, first + lane, start);
            OVER (k, VARIABLES)
                u[k][lane] = share == 0
                                 ? start[k]
                                 : start[k] - PAYMENT_MARGIN * share * due(&self->debt, start, k);
            UNROLLED (d, AXES) at.x[d][lane] = self->mesh->x[d][point.of[d]];
        }
        mask good = is_admissible(u, &at);
        EACH (lane, lanes)
            if (!good[lane]) self->shares[first + lane] /= 2, halved = true;
    }
    return halved;
}

/* Beside a strong shock the usual payers may be too cold. Then all pay by their means. If that
 * fails a point, the step is tried again like any other. A debt far beyond their means is paid only
 * in part, and the rest shows in the run's drift. */
static void share_by_means(payment *self)
{
    double total = 0, least = ldexp(1, -SHARE_HALVINGS), *shares = self->shares;
    EACH (n, self->count) shares[n] = 1;
    EACH (halving, SHARE_HALVINGS)
        if (!halve_unaffordable(self, self->count)) break;
    EACH (n, self->count) {
        if (shares[n] == least || self->payers[n].weight <= 0) shares[n] = 0;
        total += self->payers[n].weight * shares[n];
    }
    const double enough = self->account->form->aligned ? LEAST_MEANS : LEAST_OBLIQUE_MEANS;
    EACH (n, self->count) shares[n] /= total >= enough ? total : 1;
}

/* Near a shore the points pay by their depths, in water with its momentum, so that dry ground stays
 * dry and a film keeps its speed. Returns false where the usual payers are deep enough. */
static bool share_by_depth(payment *self)
{
    double depths[SLV_MAX_PAYERS], total = 0, *shares = self->shares;
    bool shallow = false;
    EACH (n, self->count) {
        double start[VARIABLES], weight = self->payers[n].weight;
        read_payer(self, n, start);
        depths[n] = start[DEPTH] > DRY_DEPTH && weight > 0 ? start[DEPTH] : 0;
        total += weight * depths[n];
        shallow |=
            shares[n] > 0 && shares[n] * fabs(self->debt.of[DEPTH]) >= SHALLOW_PAYMENT * depths[n];
    }
    if (!shallow) return false;
    EACH (n, self->count) shares[n] = total > 0 ? depths[n] / total : 0;
    OVER (k, VARIABLES) self->debt.carried |= (uint64_t)in_vector[k] << k;
    return true;
}

static void settle_account(const slv_mesh *mesh, const slv_settlement *books,
                           const slv_account *account)
{
    payment self;
    self.mesh = mesh, self.books = books, self.account = account;
    self.payers = slv_payers_of(account->form), self.count = account->form->payer_count;
    bool owed = find_debt(books, account, &self.debt);
    int usual = 0;
    EACH (n, self.count) {
        self.shares[n] = owed ? self.payers[n].share : 0;
        usual += self.shares[n] > 0;
    }
    bool by_depth = DRIES && share_by_depth(&self);
    if (!by_depth && POSITIVES && halve_unaffordable(&self, usual)) share_by_means(&self);
    EACH (n, self.count) {
        double start[VARIABLES], *paid = books->paid + account->first_payer + n;
        const double share = self.shares[n];
        if (share != 0) read_payer(&self, n, start);
        OVER (k, VARIABLES)
            paid[k * books->stride] = share == 0 ? 0 : -share * due(&self.debt, start, k);
    }
}

static void settle(const slv_mesh *mesh, const slv_settlement *books, const slv_account *accounts,
                   size_t count)
{
    for (size_t n = 0; n < count; n++) settle_account(mesh, books, &accounts[n]);
}

#endif
