/* A system of equations for the variables, with each root that reads them as one more variable.
 * Where a state gives an implicit quantity, its equation then needs no search. */
#ifndef SLV_FORMULA_LIFT_H
#define SLV_FORMULA_LIFT_H

#include "base/memory.h"
#include "formula/formula.h"

typedef struct {
    int count; /* of equations and of variables; the original ones come first */
    slv_expr *quantities, *values;
    /* The condition that the new variables are the very roots that the definitions find. */
    slv_expr check;
} slv_lifted;

/* A failure shows in the pool. */
slv_lifted slv_lift_roots(slv_formulas *pool, const slv_expr *quantities, const slv_expr *values,
                          int variables, slv_arena *arena);

#endif
