/* What follows from a model's formulas without evaluating them. */
#ifndef SLV_MODEL_STRUCTURE_H
#define SLV_MODEL_STRUCTURE_H

#include "case/case.h"

/* The SLV_KIND bits that any of the formulas reads. */
unsigned slv_reads_of(const slv_formulas *pool, const slv_expr *formulas, int count);
/* The same for the fluxes along all axes. */
unsigned slv_flux_reads(const slv_description *description);

/* The variables that have a source are called active. Lists them, and returns their number. */
int slv_active_variables(const slv_model *model, int active[SLV_MAX_VARIABLES]);

/* The first variable that is itself one of the positive quantities, or -1. */
int slv_first_positive_variable(const slv_model *model);

/* The row-major Jacobian of n_x F + n_y G. */
void slv_normal_jacobian(slv_description *description, slv_expr *jacobian);

/* Whether a boundary's equations or outside state read the time. */
bool slv_is_unsteady(const slv_description *description, const slv_boundary *boundary);

/* The first boundary whose condition is the same as this one's. */
int slv_first_alike(const slv_description *description, int boundary);

/* A program that evaluates each of the quantities. */
slv_status slv_program_of(const slv_description *description, slv_quantities quantities,
                          slv_program **program, slv_error *error);

#endif
