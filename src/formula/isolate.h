/* Solves equations for the conserved variables as far as algebra goes. */
#ifndef SLV_FORMULA_ISOLATE_H
#define SLV_FORMULA_ISOLATE_H

#include "formula/formula.h"

/* What is left of a system: solution[j] is variable j in terms of the unknowns, which are some of
 * the variables and must make the residuals 0. The caller provides three arrays with one item per
 * variable. */
typedef struct {
    int unknown_count;
    int *unknowns;
    slv_expr *residuals, *solution;
} slv_reduction;

/* False if the pool fails. With `denominators_first`, a given quotient's denominator is taken for
 * an unknown before its numerator, so that the quotient may be 0. */
bool slv_isolate(slv_formulas *pool, const slv_expr *quantities, const slv_expr *values,
                 int variables, bool denominators_first, slv_reduction *reduction);

#endif
