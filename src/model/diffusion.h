/* What follows from a model's diffusive flux D. K is its derivative by a gradient. */
#ifndef SLV_MODEL_DIFFUSION_H
#define SLV_MODEL_DIFFUSION_H

#include "case/case.h"

/* The row-major derivative of one formula for each variable, by the gradient along an axis. */
void slv_diffusion_matrix(const slv_description *description, const slv_expr *formulas, int axis,
                          slv_expr *matrix);
/* K for the flux and the gradient along the normal. */
void slv_normal_diffusion_matrix(const slv_description *description, slv_expr *matrix);

/* Whether one of such formulas reads a variable's derivative along an axis. */
bool slv_reads_gradient(const slv_description *description, const slv_expr *formulas, int axis,
                        int variable);
/* Whether the flux along some axis reads a derivative along another. */
bool slv_has_cross_terms(const slv_description *description);

#endif
