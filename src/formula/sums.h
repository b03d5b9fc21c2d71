/* Cuts the long sums out of formulas. */
#ifndef SLV_FORMULA_SUMS_H
#define SLV_FORMULA_SUMS_H

#include "formula/roll.h"

/* Sum a is extra symbol a, and its terms are the formulas from first[a] to first[a + 1]. What is
 * left of the given formulas follows the last sum's terms in the same way. Starts as {0}; free
 * `formulas`. */
typedef struct {
    slv_expr *formulas;
    size_t count, capacity, first[SLV_MAX_SUMS + 2];
    int sum_count, level[SLV_MAX_SUMS]; /* see slv_rolled */
} slv_cut;

/* False if there are more than `most_sums`. A lack of memory shows in the pool. */
bool slv_cut_sums(slv_formulas *pool, const slv_expr *formulas, size_t count, int least_terms,
                  int most_sums, slv_cut *cut);

#endif
