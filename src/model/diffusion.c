#include "model/diffusion.h"

static slv_expr gradient_of(const slv_description *description, int axis, int variable)
{
    return slv_symbol(description->formulas, SLV_EXTRA,
                      axis * description->model.variables.count + variable);
}

void slv_diffusion_matrix(const slv_description *description, const slv_expr *formulas, int axis,
                          slv_expr *matrix)
{
    int n = description->model.variables.count;
    for (int j = 0; j < n; j++) {
        slv_expr column[SLV_MAX_VARIABLES];
        slv_binding rate = {gradient_of(description, axis, j), SLV_ONE};
        slv_derive_along(description->formulas, &rate, 1, formulas, (size_t)n, column);
        for (int k = 0; k < n; k++) matrix[k * n + j] = column[k];
    }
}

void slv_normal_diffusion_matrix(const slv_description *description, slv_expr *matrix)
{
    slv_formulas *pool = description->formulas;
    int n = description->model.variables.count, axes = description->grid.dimension;
    slv_expr flux[SLV_MAX_VARIABLES] = {0}, column[SLV_MAX_VARIABLES];
    for (int axis = 0; axis < axes; axis++)
        for (int k = 0; k < n; k++)
            flux[k] = slv_add(pool, flux[k],
                              slv_multiply(pool, slv_symbol(pool, SLV_NORMAL, axis),
                                           description->model.diffusion[axis][k]));
    for (int j = 0; j < n; j++) {
        slv_binding rates[SLV_AXES];
        for (int axis = 0; axis < axes; axis++)
            rates[axis] = (slv_binding){gradient_of(description, axis, j),
                                        slv_symbol(pool, SLV_NORMAL, axis)};
        slv_derive_along(pool, rates, (size_t)axes, flux, (size_t)n, column);
        for (int k = 0; k < n; k++) matrix[k * n + j] = column[k];
    }
}

bool slv_reads_gradient(const slv_description *description, const slv_expr *formulas, int axis,
                        int variable)
{
    int n = description->model.variables.count;
    slv_expr without[SLV_MAX_VARIABLES];
    slv_binding flat = {gradient_of(description, axis, variable), SLV_ZERO};
    slv_substitute(description->formulas, &flat, 1, formulas, (size_t)n, without);
    for (int k = 0; k < n; k++)
        if (without[k] != formulas[k]) return true;
    return false;
}

bool slv_has_cross_terms(const slv_description *description)
{
    const slv_model *model = &description->model;
    int axes = model->diffuses ? description->grid.dimension : 0;
    for (int axis = 0; axis < axes; axis++)
        for (int other = 0; other < axes; other++)
            for (int k = 0; other != axis && k < model->variables.count; k++)
                if (slv_reads_gradient(description, model->diffusion[axis], other, k) ||
                    (axis == slv_radial_axis(&description->grid) &&
                     slv_reads_gradient(description, model->hoop_diffusion, other, k)))
                    return true;
    return false;
}
