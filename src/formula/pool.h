/* The store of sub-expressions, below the simplifier. */
#ifndef SLV_FORMULA_POOL_H
#define SLV_FORMULA_POOL_H

#include "formula/operation.h"

/* The sub-expression with exactly these operands, SLV_ZERO for those that the operation lacks.
 * Operands that commute are ordered by their structure, so the order does not depend on the pool's
 * history. */
slv_expr slv_pool_intern(slv_formulas *pool, slv_operation operation, slv_expr a, slv_expr b,
                         slv_expr c);

typedef enum {
    SLV_POOL_SOUND,
    SLV_POOL_NO_MEMORY,
    SLV_POOL_TOO_MANY_SUBEXPRS,
    SLV_POOL_TOO_MUCH_CODE
} slv_pool_fault;

/* The first fault stays, for slv_formulas_check. */
void slv_pool_fail(slv_formulas *pool, slv_pool_fault fault);
bool slv_pool_failed(const slv_formulas *pool);

#endif
