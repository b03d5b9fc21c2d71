/* The terms of a model's equations. */
#include "case/families.h"
#include "case/terms.h"
#include "formula/invert.h"

static const char *const flux_keys[] = {"flux", "flux_x", "flux_y", "flux_z"};
static const char *const diffusion_keys[] = {"diffusion", "diffusion_x", "diffusion_y",
                                             "diffusion_z"};
static const char *const product_keys[] = {"product", "product_x", "product_y", "product_z"};

/* An equation's items for each axis, from its keys for one dimension and for each axis. */
static slv_status find_by_axis(slv_reader *reader, const slv_item *equation,
                               const char *const *keys, const slv_item *given[SLV_AXES])
{
    SLV_TRY(slv_exclude(reader, equation, keys[0], keys[1]));
    const slv_item *only = slv_item_find(equation, keys[0]);
    given[0] = only ? only : slv_item_find(equation, keys[1]);
    for (int axis = 1; axis < SLV_AXES; axis++)
        given[axis] = slv_item_find(equation, keys[1 + axis]);
    int dimension = reader->description->grid.dimension;
    if (!only || given[1] || dimension == 1) return SLV_OK;
    return slv_refuse(reader->error, only->key_where,
                      "'%s' has a 1D '%s', but the domain is %dD; the model needs '%s' %s '%s'",
                      equation->key, keys[0], dimension, keys[1], dimension == 2 ? "and" : "to",
                      keys[dimension]);
}

static bool is_constant(const slv_reader *reader, slv_expr formula)
{
    return !(slv_formula_reads(reader->pool, formula) & ~SLV_OF_GRID);
}

/* A constant M, or one that is linear in a variable that is the potential, makes the product the
 * derivative of a flux. Adds that flux and returns true. */
static bool fold_into_flux(const slv_reader *reader, slv_expr potential, slv_expr m, slv_expr *flux)
{
    slv_formulas *pool = reader->pool;
    slv_expr mean = m;
    if (!is_constant(reader, m)) {
        if (slv_subexpr_of(pool, potential).operation != SLV_SYMBOL) return false;
        slv_binding halved = {potential, slv_multiply(pool, slv_number(pool, 0.5), potential)};
        slv_binding gone = {potential, SLV_ONE};
        slv_expr rest;
        slv_substitute(pool, &gone, 1, &m, 1, &rest);
        if (!is_constant(reader, rest) || !is_constant(reader, slv_derive(pool, m, potential)))
            return false;
        slv_substitute(pool, &halved, 1, &m, 1, &mean);
    }
    *flux = slv_add(pool, *flux, slv_multiply(pool, mean, potential));
    return true;
}

slv_status slv_add_product(slv_reader *reader, int axis, int variable, slv_expr potential,
                           slv_expr coefficient, slv_where where)
{
    slv_model *model = &reader->description->model;
    slv_products *products = &model->products[axis];
    unsigned varying = SLV_KIND(SLV_VARIABLE) | SLV_KIND(SLV_POSITION);
    if (coefficient == SLV_ZERO || !(slv_formula_reads(reader->pool, potential) & varying))
        return SLV_OK;
    slv_product *product = products->items, *end = product + products->count;
    while (product < end && product->potential != potential) product++;
    if (product == end) {
        if (products->count == SLV_MAX_PRODUCTS)
            return slv_refuse(
                reader->error, where,
                "the products along an axis have more potentials than the limit of %d",
                SLV_MAX_PRODUCTS);
        products->count++;
        product->potential = potential;
        SLV_TAKE(reader, product->coefficient, model->variables.count);
    }
    product->coefficient[variable] =
        slv_add(reader->pool, product->coefficient[variable], coefficient);
    return SLV_OK;
}

slv_item slv_potential_item(const slv_item *products, const slv_item *entry)
{
    return (slv_item){
        .kind = SLV_SCALAR, .text = entry->key, .key = products->key, .where = entry->key_where};
}

/* `variable` is -1 for products that are only checked. */
static slv_status read_products(slv_reader *reader, const slv_item *item, int axis, int variable)
{
    SLV_TRY(slv_expect_mapping(reader, item, "{potential: coefficient}"));
    for (SLV_MEMBERS(entry, item)) {
        slv_item key = slv_potential_item(item, entry);
        slv_expr potential, m;
        SLV_TRY(slv_formula_in(reader, &key, SLV_OF_STATE, &potential));
        SLV_TRY(slv_formula_in(reader, entry, SLV_OF_STATE, &m));
        if (variable < 0 || is_constant(reader, potential) ||
            fold_into_flux(reader, potential, m, &reader->description->model.flux[axis][variable]))
            continue;
        SLV_TRY(slv_add_product(reader, axis, variable, potential, m, entry->key_where));
    }
    return SLV_OK;
}

/* `variable` is -1 likewise. */
static slv_status read_diffusion(slv_reader *reader, const slv_item *item, int axis, int variable)
{
    slv_formulas *pool = reader->pool;
    slv_model *model = &reader->description->model;
    slv_expr formula = SLV_ZERO;
    SLV_TRY(slv_formula_in(reader, item, SLV_OF_FIELD, &formula));
    if (variable < 0 || formula == SLV_ZERO) return SLV_OK;
    if (!(slv_formula_reads(pool, formula) & SLV_WITH_GRADIENT))
        return slv_refuse(
            reader->error, item->where,
            "'%s' has no 'diff' of the variables; write the diffusive flux itself, as "
            "in nu*diff(%s, %c)",
            item->key, model->variables.items[variable].name, 'x' + axis);
    if (!model->diffuses) model->diffusion_where = item->key_where;
    model->diffusion[axis][variable] = formula;
    model->diffuses = true;
    return SLV_OK;
}

static slv_status read_equation(slv_reader *reader, const slv_item *equation)
{
    slv_model *model = &reader->description->model;
    SLV_TRY(slv_expect_keys(reader, equation,
                            SLV_WORDS("flux", "flux_x", "flux_y", "flux_z", "product", "product_x",
                                      "product_y", "product_z", "diffusion", "diffusion_x",
                                      "diffusion_y", "diffusion_z", "balanced", "source")));
    const slv_item *fluxes[SLV_AXES], *products[SLV_AXES], *diffusion[SLV_AXES];
    SLV_TRY(find_by_axis(reader, equation, flux_keys, fluxes));
    SLV_TRY(find_by_axis(reader, equation, product_keys, products));
    SLV_TRY(find_by_axis(reader, equation, diffusion_keys, diffusion));
    int variable;
    SLV_TRY(slv_number_of_key(reader, equation->key, equation->key_where, &variable));
    for (int axis = 0; axis < SLV_AXES; axis++) {
        bool counts = variable >= 0 && axis < reader->description->grid.dimension;
        slv_expr flux = SLV_ZERO;
        SLV_TRY(slv_formula_in(reader, fluxes[axis], SLV_OF_STATE, &flux));
        if (counts) model->flux[axis][variable] = flux;
        SLV_TRY(read_products(reader, products[axis], axis, counts ? variable : -1));
        SLV_TRY(read_diffusion(reader, diffusion[axis], axis, counts ? variable : -1));
    }
    slv_expr source = SLV_ZERO,
             balanced = slv_symbol(reader->pool, SLV_VARIABLE, SLV_MAX(variable, 0));
    SLV_TRY(slv_formula_in(reader, slv_item_find(equation, "source"), SLV_OF_STATE, &source));
    SLV_TRY(slv_formula_in(reader, slv_item_find(equation, "balanced"), SLV_OF_STATE, &balanced));
    if (variable < 0) return SLV_OK;
    model->source[variable] = source;
    model->balanced[variable] = balanced;
    return SLV_OK;
}

/* A product counts as M times the part of its potential that the variables make. */
static void find_flux_sizes(slv_reader *reader, int axis)
{
    slv_formulas *pool = reader->pool;
    slv_model *model = &reader->description->model;
    slv_expr *size = model->flux_size[axis];
    slv_binding growth[SLV_MAX_VARIABLES];
    int n = model->variables.count;
    for (int k = 0; k < n; k++) size[k] = slv_unary(pool, SLV_ABS, model->flux[axis][k]);
    for (int k = 0; k < n && model->products[axis].count; k++)
        growth[k].symbol = growth[k].formula = model->variables.items[k].formula;
    for (int p = 0; p < model->products[axis].count; p++) {
        const slv_product *product = &model->products[axis].items[p];
        slv_expr part;
        slv_derive_along(pool, growth, (size_t)n, &product->potential, 1, &part);
        for (int k = 0; k < n; k++)
            size[k] = slv_add(
                pool, size[k],
                slv_unary(pool, SLV_ABS, slv_multiply(pool, product->coefficient[k], part)));
    }
}

slv_status slv_invert_balanced(slv_reader *reader, slv_where where)
{
    slv_formulas *pool = reader->pool;
    slv_model *model = &reader->description->model;
    slv_expr values[SLV_MAX_VARIABLES];
    slv_binding back[SLV_MAX_VARIABLES];
    int n = model->variables.count;
    for (int k = 0; k < n; k++) {
        values[k] = slv_symbol(pool, SLV_EXTRA, k);
        back[k] = (slv_binding){values[k], model->variables.items[k].formula};
    }
    bool solved = slv_invert_formulas(pool, model->balanced, values, n, model->unbalanced);
    if (solved)
        slv_substitute(pool, back, (size_t)n, model->unbalanced, (size_t)n, model->unbalanced);
    SLV_TRY(slv_formulas_check(pool, where, reader->error));
    if (solved) return SLV_OK;
    return slv_refuse(reader->error, where,
                      "the 'balanced' quantities cannot be solved for the variables one by one; "
                      "each must be linear in a variable, given those before it");
}

/* A model for the plane would run in 3D, and nothing would move along z. */
static slv_status check_third_axis(slv_reader *reader, const slv_item *equations)
{
    const char *const *const terms[] = {flux_keys, product_keys, diffusion_keys};
    const slv_item *along_y = NULL;
    for (SLV_MEMBERS(equation, equations))
        for (size_t t = 0; t < SLV_COUNT(terms); t++) {
            if (slv_item_find(equation, terms[t][3])) return SLV_OK;
            if (!along_y) along_y = slv_item_find(equation, terms[t][2]);
        }
    if (!along_y || reader->description->grid.dimension < SLV_AXES) return SLV_OK;
    return slv_refuse(reader->error, along_y->key_where,
                      "the domain is 3D, but the model has no term along z; give it 'flux_z', "
                      "which may be 0");
}

slv_status slv_read_equations(slv_reader *reader, const slv_item *equations)
{
    SLV_TRY(check_third_axis(reader, equations));
    slv_model *model = &reader->description->model;
    int n = model->variables.count;
    for (int axis = 0; axis < SLV_AXES; axis++) {
        SLV_TAKE(reader, model->flux[axis], n);
        SLV_TAKE(reader, model->flux_size[axis], n);
        SLV_TAKE(reader, model->diffusion[axis], n);
        SLV_TAKE(reader, model->products[axis].items, SLV_MAX_PRODUCTS);
    }
    SLV_TAKE(reader, model->source, n);
    SLV_TAKE(reader, model->balanced, n);
    SLV_TAKE(reader, model->unbalanced, n);
    slv_where where = equations->key_where;
    for (SLV_MEMBERS(equation, equations)) {
        slv_members members;
        SLV_TRY(slv_members_of(reader, equation->key, equation->key_where, &members));
        for (SLV_EACH_MEMBER(m, reader, &members)) SLV_TRY(read_equation(reader, equation));
        if (slv_item_find(equation, "balanced"))
            where = slv_item_find(equation, "balanced")->key_where;
    }
    for (int axis = 0; axis < SLV_AXES; axis++) find_flux_sizes(reader, axis);
    if (n <= SLV_MAX_VARIABLES) return slv_invert_balanced(reader, where);
    model->unbalanced = model->balanced; /* a large model has none of its own */
    return SLV_OK;
}
