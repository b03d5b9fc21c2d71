/* Writes a model's pointwise functions as the "model.h" that the kernel sources include. */
#ifndef SLV_KERNEL_GENERATE_H
#define SLV_KERNEL_GENERATE_H

#include "case/case.h"
#include "formula/print.h"

/* The interior's text leaves the boundary conditions out, so changing them keeps it cached. */
typedef struct {
    slv_text interior, boundary;
    slv_uniforms uniforms;
    int *conditions; /* for each boundary, the number of its condition in the code */
} slv_generated;

/* Starts from {0}; free it also after a failure. */
slv_status slv_generate(slv_description *description, slv_generated *generated, slv_error *error);
void slv_generated_free(slv_generated *generated);

/* Lists the variables that have a source, and returns their number. */
int slv_active_variables(const slv_model *model, int active[SLV_MAX_VARIABLES]);

/* The row-major Jacobian of n_x F + n_y G. */
void slv_normal_jacobian(slv_description *description, slv_expr *jacobian);

/* Whether a boundary's equations or outside state read the time. */
bool slv_is_unsteady(const slv_description *description, const slv_boundary *boundary);

#endif
