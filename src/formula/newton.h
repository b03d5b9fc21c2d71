/* Damped Newton iteration on what is left of a system, in any units. */
#ifndef SLV_FORMULA_NEWTON_H
#define SLV_FORMULA_NEWTON_H

#include "base/memory.h"
#include "formula/evaluate.h"
#include "formula/isolate.h"

/* Starts as {0}. */
typedef struct {
    int variables, count;
    int *unknowns;
    slv_program *equations; /* the residuals, their Jacobian, then the solution */
    double *state, *origin, *step, *tolerance;
    double *values;                  /* what `equations` last gave */
    double *matrix, *size, *inverse; /* count by count */
    slv_arena arena;
} slv_root_finder;

slv_status slv_root_finder_create(slv_formulas *pool, const slv_reduction *system, int variables,
                                  slv_root_finder *finder, slv_error *error);
void slv_root_finder_free(slv_root_finder *finder);

/* Iterates from unknown k = first + k increment, at the single point of `inputs`, and on
 * convergence writes all the variables. */
bool slv_root_find(slv_root_finder *finder, slv_inputs inputs, double first, double increment,
                   double *solution);

/* Whether the Jacobian at this state is regular by more than rounding error. */
bool slv_root_is_isolated(slv_root_finder *finder, slv_inputs inputs, const double *state);

#endif
