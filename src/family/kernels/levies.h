/* The least change of the members, each relative to its means, that pays off some weighted sums. */
#ifndef SLV_FAMILY_KERNELS_LEVIES_H
#define SLV_FAMILY_KERNELS_LEVIES_H

#include "family/kernels/members.h"

enum { AMOUNT_ROOM = AMOUNTS > AXES + 1 ? AMOUNTS : AXES + 1 };
/* A sum that the others give to this share of its square is paid with them. */
static const double DEPENDENT_AMOUNT = 1e-10;

typedef struct {
    const double *weights[AMOUNT_ROOM];
    double debts[AMOUNT_ROOM];
    int count;
} amounts;

/* Finds each member's levy l_k = sum_a c_a w_ak, such that for each amount a
 *
 *     sum_k w_ak means_k l_k = debt_a.                                                           */
static void find_levies(const amounts *owed, int count, const double *means, double *levies)
{
    double gram[AMOUNT_ROOM][AMOUNT_ROOM] = {0}, c[AMOUNT_ROOM] = {0}, square[AMOUNT_ROOM] = {0};
    EACH (a, owed->count) {
        const double *weights = owed->weights[a];
        c[a] = owed->debts[a];
        for (int b = a; b < owed->count; b++)
            EACH (k, count) gram[a][b] += weights[k] * means[k] * owed->weights[b][k];
        square[a] = gram[a][a];
    }
    EACH (a, owed->count) {
        gram[a][a] = gram[a][a] > DEPENDENT_AMOUNT * square[a] ? gram[a][a] : INFINITY;
        for (int i = a + 1; i < owed->count; i++) {
            const double factor = gram[a][i] / gram[a][a];
            for (int b = i; b < owed->count; b++) gram[i][b] -= factor * gram[a][b];
            c[i] -= factor * c[a];
        }
    }
    EACH (k, count) levies[k] = 0;
    for (int a = owed->count - 1; a >= 0; a--) {
        for (int b = a + 1; b < owed->count; b++) c[a] -= gram[a][b] * c[b];
        c[a] /= gram[a][a];
        EACH (k, count) levies[k] += c[a] * owed->weights[a][k];
    }
}

#endif
