/* Bounds on a case's formulas over a region of space and time. */
#ifndef SLV_CASE_REGION_H
#define SLV_CASE_REGION_H

#include "case/case.h"
#include "formula/interval.h"

typedef struct {
    slv_interval x[SLV_AXES], time;
} slv_region;

/* The domain's box with a margin of some spacings, from time 0 to `end`. */
slv_region slv_region_of_domain(const slv_grid *grid, int margin, double end);

/* Bounds a sub-expression, given those of its operands. The variables may be anything. */
slv_interval slv_bound_subexpr(const slv_description *description, const slv_region *region,
                               const slv_subexpr *subexpr, const slv_interval *const operand[3]);

#endif
