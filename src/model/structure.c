#include "model/structure.h"

#include <stdlib.h>
#include <string.h>

unsigned slv_reads_of(const slv_formulas *pool, const slv_expr *formulas, int count)
{
    unsigned reads = 0;
    for (int k = 0; k < count; k++) reads |= slv_formula_reads(pool, formulas[k]);
    return reads;
}

unsigned slv_flux_reads(const slv_description *description)
{
    const slv_model *model = &description->model;
    const slv_formulas *pool = description->formulas;
    int n = model->variables.count;
    unsigned reads = slv_reads_of(pool, model->balanced, n) | slv_reads_of(pool, model->hoop, n);
    for (int axis = 0; axis < SLV_AXES; axis++) {
        reads |= slv_reads_of(pool, model->flux[axis], n);
        for (int p = 0; p < model->products[axis].count; p++) {
            const slv_product *product = &model->products[axis].items[p];
            reads |= slv_formula_reads(pool, product->potential) |
                     slv_reads_of(pool, product->coefficient, n);
        }
    }
    return reads;
}

int slv_active_variables(const slv_model *model, int active[SLV_MAX_VARIABLES])
{
    int count = 0;
    for (int k = 0; k < model->variables.count; k++)
        if (model->source[k] != SLV_ZERO) active[count++] = k;
    return count;
}

int slv_active_count(const slv_model *model)
{
    int count = 0;
    for (int k = 0; k < model->variables.count; k++) count += model->source[k] != SLV_ZERO;
    return model->loops && count ? model->variables.count : count;
}

uint64_t slv_vector_components(const slv_model *model)
{
    uint64_t bits = 0;
    for (int v = 0; v < model->vector_count; v++)
        for (int d = 0; d < SLV_AXES; d++)
            if (model->vectors[v][d] >= 0) bits |= UINT64_C(1) << model->vectors[v][d];
    return bits;
}

uint64_t slv_variables_with_products(const slv_model *model)
{
    uint64_t bits = 0;
    for (int axis = 0; axis < SLV_AXES; axis++)
        for (int p = 0; p < model->products[axis].count; p++)
            for (int k = 0; k < model->variables.count; k++)
                if (model->products[axis].items[p].coefficient[k] != SLV_ZERO)
                    bits |= UINT64_C(1) << k;
    return bits;
}

uint64_t slv_colours(const slv_description *description)
{
    const slv_model *model = &description->model;
    uint64_t bits = 0;
    for (int k = 0; k < model->variables.count; k++)
        for (int p = 0; p < model->products[0].count; p++) {
            const slv_product *product = &model->products[0].items[p];
            if (product->potential == model->variables.items[k].formula &&
                slv_formula_reads(description->formulas, product->coefficient[k]) &
                    SLV_KIND(SLV_VARIABLE) &&
                model->flux[0][k] == SLV_ZERO)
                bits |= UINT64_C(1) << k;
        }
    return bits;
}

bool slv_is_still(const slv_model *model, int variable)
{
    for (int axis = 0; axis < SLV_AXES; axis++)
        if (model->flux_size[axis][variable] != SLV_ZERO) return false;
    return !(slv_variables_with_products(model) >> variable & 1);
}

bool slv_balance_reads_position(const slv_description *description)
{
    const slv_model *model = &description->model;
    return slv_reads_of(description->formulas, model->balanced, model->variables.count) &
           SLV_KIND(SLV_POSITION);
}

int slv_carrier(const slv_model *model)
{
    if (model->dry.variable >= 0) return model->dry.variable;
    for (int k = 0; k < model->variables.count; k++)
        for (int p = 0; p < model->positive.count; p++)
            if (model->positive.items[p].formula == model->variables.items[k].formula) return k;
    return -1;
}

/* Adds weight times the products' part of the matrix along an axis. */
static void add_products(const slv_description *description, int axis, slv_expr weight,
                         slv_expr *jacobian)
{
    slv_formulas *pool = description->formulas;
    const slv_products *products = &description->model.products[axis];
    int n = description->model.variables.count;
    for (int p = 0; p < products->count; p++) {
        slv_expr gradient[SLV_MAX_VARIABLES], *entry = jacobian;
        slv_jacobian(pool, &products->items[p].potential, 1, n, gradient);
        for (int k = 0; k < n; k++) {
            slv_expr m = slv_multiply(pool, weight, products->items[p].coefficient[k]);
            for (int j = 0; j < n; j++, entry++)
                *entry = slv_add(pool, *entry, slv_multiply(pool, m, gradient[j]));
        }
    }
}

void slv_axis_jacobian(const slv_description *description, int axis, slv_expr *jacobian)
{
    int n = description->model.variables.count;
    slv_jacobian(description->formulas, description->model.flux[axis], (size_t)n, n, jacobian);
    add_products(description, axis, SLV_ONE, jacobian);
}

void slv_normal_jacobian(const slv_description *description, slv_expr *jacobian)
{
    slv_formulas *pool = description->formulas;
    int n = description->model.variables.count;
    slv_expr flux[SLV_MAX_VARIABLES] = {0};
    for (int axis = 0; axis < description->grid.dimension; axis++)
        for (int k = 0; k < n; k++)
            flux[k] = slv_add(pool, flux[k],
                              slv_multiply(pool, slv_symbol(pool, SLV_NORMAL, axis),
                                           description->model.flux[axis][k]));
    slv_jacobian(pool, flux, (size_t)n, n, jacobian);
    for (int axis = 0; axis < description->grid.dimension; axis++)
        add_products(description, axis, slv_symbol(pool, SLV_NORMAL, axis), jacobian);
}

bool slv_reads_medium(const slv_description *description, slv_expr entry)
{
    const slv_model *model = &description->model;
    unsigned reads = slv_formula_reads(description->formulas, entry);
    if (reads & SLV_KIND(SLV_POSITION)) return true;
    for (int k = 0; reads & SLV_KIND(SLV_VARIABLE) && k < model->variables.count; k++)
        if (slv_is_medium(model, k) &&
            slv_derive(description->formulas, entry, model->variables.items[k].formula) != SLV_ZERO)
            return true;
    return false;
}

bool slv_medium_varies(const slv_description *description)
{
    if (description->model.loops) return false;
    slv_expr jacobian[SLV_MAX_VARIABLES * SLV_MAX_VARIABLES];
    int n = description->model.variables.count;
    for (int axis = 0; axis < description->grid.dimension; axis++) {
        slv_axis_jacobian(description, axis, jacobian);
        for (int k = 0; k < n * n; k++)
            if (slv_reads_medium(description, jacobian[k])) return true;
    }
    return false;
}

bool slv_is_unsteady(const slv_description *description, const slv_boundary *boundary)
{
    const slv_formulas *pool = description->formulas;
    const slv_state *outside = &boundary->outside;
    unsigned reads = 0;
    if (boundary->kind == SLV_EQUATIONS)
        reads = slv_reads_of(pool, boundary->equations, boundary->equation_count);
    if (boundary->kind == SLV_OUTSIDE_STATE)
        reads = slv_reads_of(pool, outside->quantity, outside->count) |
                slv_reads_of(pool, outside->value, outside->count);
    return reads & SLV_KIND(SLV_TIME);
}

static bool same_formulas(const slv_expr *a, const slv_expr *b, int count)
{
    return memcmp(a, b, (size_t)count * sizeof *a) == 0;
}

static bool same_condition(const slv_boundary *a, const slv_boundary *b)
{
    if (a->kind != b->kind) return false;
    if (a->kind == SLV_EQUATIONS)
        return a->equation_count == b->equation_count &&
               same_formulas(a->equations, b->equations, a->equation_count);
    return a->kind != SLV_OUTSIDE_STATE ||
           (same_formulas(a->outside.quantity, b->outside.quantity, a->outside.count) &&
            same_formulas(a->outside.value, b->outside.value, a->outside.count));
}

int slv_first_alike(const slv_description *description, int boundary)
{
    int twin = 0;
    while (!same_condition(&description->boundaries[twin], &description->boundaries[boundary]))
        twin++;
    return twin;
}

slv_status slv_program_of(const slv_description *description, slv_quantities quantities,
                          slv_program **program, slv_error *error)
{
    size_t count = (size_t)quantities.count;
    slv_expr *formulas = calloc(count + 1, sizeof *formulas);
    if (!formulas) return slv_no_memory(error);
    for (size_t k = 0; k < count; k++) formulas[k] = quantities.items[k].formula;
    slv_status status = slv_program_create(description->formulas, formulas, count, program, error);
    free(formulas);
    return status;
}
