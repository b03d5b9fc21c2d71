/* The gradients of the present state at grid points, for the formulas that are written out. */
#ifndef SLV_SOLVER_GRADIENTS_H
#define SLV_SOLVER_GRADIENTS_H

#include "solver/solver.h"

static inline bool slv_reads_gradients(const slv_description *description, slv_expr formula)
{
    return slv_formula_reads(description->formulas, formula) & SLV_KIND(SLV_EXTRA);
}

/* How many gradients a point has; see slv_sample. */
static inline size_t slv_gradient_count(const slv_description *description)
{
    return (size_t)description->grid.dimension * (size_t)description->model.variables.count;
}

/* A jet is a point's variables and then their gradients. */
static inline size_t slv_jet_size(const slv_description *description)
{
    return (size_t)description->model.variables.count + slv_gradient_count(description);
}

/* What formulas read now at points of a surface, whose jets follow one another. */
slv_inputs slv_surface_inputs(const slv_stepper *stepper, const slv_surface_point *points,
                              const double *jets);

/* The halo that this rank's differences need, once its nodes are found. */
slv_index slv_gradient_halo(const slv_stepper *stepper);

/* Not collective. For `count` points of a row of this rank's block, from the global index `first`
 * on, gradient g at point i becomes gradients[g * stride + i]. It is 0 at a solid point. */
void slv_stepper_gradients(const slv_stepper *stepper, slv_ijk first, size_t count,
                           double *gradients, size_t stride);

#endif
