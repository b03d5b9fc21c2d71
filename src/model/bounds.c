#include "model/bounds.h"

/* A quantity N/D is on its bound b where N - b D = 0. That is linear for a mass fraction, also if
 * the density is a sum of partial ones. The best variable to move enters linearly, and not in D. */
slv_bound_rule slv_rule_of_bound(slv_description *description, const slv_bound *bound)
{
    slv_formulas *pool = description->formulas;
    slv_expr numerator = bound->quantity.formula, denominator = SLV_ONE;
    slv_subexpr whole = slv_subexpr_of(pool, numerator);
    if (whole.operation == SLV_DIVIDE) numerator = whole.operand[0], denominator = whole.operand[1];
    slv_expr gap = slv_subtract(pool, numerator,
                                slv_multiply(pool, slv_number(pool, bound->limit), denominator));
    slv_bound_rule rule = {0};
    int best = -1;
    for (int k = 0; k < description->model.variables.count; k++) {
        slv_expr variable = slv_symbol(pool, SLV_VARIABLE, k);
        slv_expr slope = slv_derive(pool, gap, variable);
        int merit = 2 * (slv_derive(pool, slope, variable) == SLV_ZERO) +
                    (slv_derive(pool, denominator, variable) == SLV_ZERO);
        if (slope == SLV_ZERO || merit <= best) continue;
        best = merit;
        slv_expr per_unit = slv_divide(pool, denominator, slope);
        rule = (slv_bound_rule){k, slv_divide(pool, gap, slope),
                                slv_multiply(pool, slv_number(pool, bound->width), per_unit),
                                slv_multiply(pool, denominator, slope)};
    }
    return rule;
}
