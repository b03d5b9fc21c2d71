/* What follows from a model's formulas without evaluating them. */
#ifndef SLV_MODEL_STRUCTURE_H
#define SLV_MODEL_STRUCTURE_H

#include "case/case.h"

/* The SLV_KIND bits that any of the formulas reads. */
unsigned slv_reads_of(const slv_formulas *pool, const slv_expr *formulas, int count);
/* The same for the fluxes and products along all axes, the balanced quantities and the hoop terms.
 */
unsigned slv_flux_reads(const slv_description *description);

/* The variables that have a source are called active. Lists them, and returns their number. */
int slv_active_variables(const slv_model *model, int active[SLV_MAX_VARIABLES]);
/* Their count, also in a model with loops. There all variables count, if any has a source. */
int slv_active_count(const slv_model *model);

/* Bit k is set if variable k is the component of a vector. */
uint64_t slv_vector_components(const slv_model *model);
/* Bit k is set if variable k has a product. */
uint64_t slv_variables_with_products(const slv_model *model);
/* The same for colours: variables without a flux that the flow carries by a product alone, such as
 * the fraction of one fluid in a mixture. */
uint64_t slv_colours(const slv_description *description);
static inline bool slv_diffuses(const slv_model *model, int variable)
{
    for (int axis = 0; axis < SLV_AXES; axis++)
        if (model->diffusion[axis][variable] != SLV_ZERO) return true;
    return false;
}
/* A still variable has no flux and no product. */
bool slv_is_still(const slv_model *model, int variable);
/* One without a source and diffusion keeps its initial values, and describes the medium. */
static inline bool slv_is_medium(const slv_model *model, int variable)
{
    return model->source[variable] == SLV_ZERO && slv_is_still(model, variable) &&
           !slv_diffuses(model, variable);
}
/* Whether some balanced quantity reads the position. */
bool slv_balance_reads_position(const slv_description *description);

/* The variable that may vanish, or else the first that must be positive, or -1. */
int slv_carrier(const slv_model *model);

/* The waves along an axis belong to the row-major matrix F_U + sum M potential_U. */
void slv_axis_jacobian(const slv_description *description, int axis, slv_expr *jacobian);
/* The same along the normal. */
void slv_normal_jacobian(const slv_description *description, slv_expr *jacobian);
/* Whether an entry of those matrices belongs to the medium: it reads the position or such a
 * variable. */
bool slv_reads_medium(const slv_description *description, slv_expr entry);
bool slv_medium_varies(const slv_description *description);

/* Whether a boundary's equations or outside state read the time. */
bool slv_is_unsteady(const slv_description *description, const slv_boundary *boundary);

/* The first boundary whose condition is the same as this one's. */
int slv_first_alike(const slv_description *description, int boundary);

/* A program that evaluates each of the quantities. */
slv_status slv_program_of(const slv_description *description, slv_quantities quantities,
                          slv_program **program, slv_error *error);

#endif
