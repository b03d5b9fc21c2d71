/* From quantities to the conserved variables that give them. */
#ifndef SLV_FORMULA_INVERT_H
#define SLV_FORMULA_INVERT_H

#include "formula/evaluate.h"

/* Whether the quantities are the variables themselves, in any order. */
bool slv_are_all_variables(const slv_formulas *pool, const slv_expr *quantities, int variables);

/* Solves quantities[k](U) = values[k] by substitution, where each equation in turn is linear in one
 * unknown. If that works, solution[j] is variable j as a formula that reads no variable. */
bool slv_invert_formulas(slv_formulas *pool, const slv_expr *quantities, const slv_expr *values,
                         int variables, slv_expr *solution);

/* Solves the same equations at points: by the formulas above, or else by Newton. One per thread. */
typedef struct slv_inverse slv_inverse;

slv_status slv_inverse_create(slv_formulas *pool, const slv_expr *quantities,
                              const slv_expr *values, int variables, slv_inverse **inverse,
                              slv_error *error);
void slv_inverse_destroy(slv_inverse *inverse);

/* results[j * stride + i] is variable j at point i, or NaN where there is no isolated solution.
 * A result depends on its own point alone, so it is the same however the grid is divided. */
void slv_inverse_run(slv_inverse *inverse, const slv_inputs *inputs, size_t points, double *results,
                     size_t stride);

#endif
