/* What each operation is called and what it computes. */
#ifndef SLV_FORMULA_OPERATION_H
#define SLV_FORMULA_OPERATION_H

#include "formula/formula.h"

static inline int slv_arity(slv_operation operation)
{
    if (operation == SLV_IF || operation == SLV_ROOT) return 3;
    if (operation == SLV_ADDRESS) return 0;
    if (operation >= SLV_ADD) return 2;
    return operation >= SLV_NEGATE;
}

/* Whether the result is always 0 or 1. */
static inline bool slv_is_condition(slv_operation operation)
{
    return operation == SLV_NOT || (operation >= SLV_LESS && operation <= SLV_OR);
}

/* The function's name in formulas, or NULL for an operator. */
const char *slv_function_name(slv_operation operation);

/* Marks a loop over independent points. At -O2 GCC vectorises only when told, whereas clang needs
 * no telling and warns when it cannot comply. */
#if defined(_OPENMP) && !defined(__clang__)
#define SLV_VECTORISED _Pragma("omp simd")
#else
#define SLV_VECTORISED
#endif

/* out[i] is the operation on a[i], b[i] and c[i], as far as it takes them. `out` may be one of
 * them. */
void slv_apply(slv_operation operation, const double *a, const double *b, const double *c,
               size_t count, double *out);

#endif
