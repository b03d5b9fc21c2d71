/* How a bound is kept: by moving one variable between points. */
#ifndef SLV_MODEL_BOUNDS_H
#define SLV_MODEL_BOUNDS_H

#include "case/case.h"

typedef struct {
    int variable;
    slv_expr excess; /* how far the variable is above the value that puts the quantity on its bound;
                        exact if the bound is linear in it, and otherwise one step of Newton's */
    slv_expr span;   /* how much of the variable the quantity's whole range takes */
    slv_expr rise;   /* has the sign of the quantity's derivative by the variable, on the bound */
} slv_bound_rule;

slv_bound_rule slv_rule_of_bound(slv_description *description, const slv_bound *bound);

#endif
