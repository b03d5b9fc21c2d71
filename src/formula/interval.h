/* Bounds on the operations of formulas, to prove that a stretch holds no boundary.
 *
 * Rounding is not directed: every decision that rests on a bound has a far wider tolerance. */
#ifndef SLV_FORMULA_INTERVAL_H
#define SLV_FORMULA_INTERVAL_H

#include "formula/formula.h"

/* The numbers from lo to hi, which are none if lo > hi, and perhaps NaN. */
typedef struct {
    double lo, hi;
    bool nan;
} slv_interval;

typedef enum { SLV_NEVER, SLV_ALWAYS, SLV_SOMETIMES } slv_truth;

slv_interval slv_interval_of(double value);
slv_truth slv_interval_truth(const slv_interval *condition);

/* Holds every result for operands in the intervals, and is exact for single numbers. NaN passes
 * through all arithmetic, and a comparison with it is false. Operands that the operation does not
 * take are ignored. */
slv_interval slv_interval_apply(slv_operation operation, const slv_interval *a,
                                const slv_interval *b, const slv_interval *c);
/* The same for SLV_LOOKUP, which that function does not take. */
slv_interval slv_interval_lookup(const slv_data_table *table, slv_query query,
                                 const slv_interval *a, const slv_interval *b);

#endif
