/* What the terms around the axis add to a model's equations; see revolution.h.
 *
 * Call the direction around the axis z. Near the plane z = 0, a vector whose radial component is V
 * has the component z V/r along z, and nothing else changes with z. A model's own formulas along z
 * then give the terms. Where it has none, they follow from those in the plane by rotation. */
#include "case/revolution.h"
#include "case/terms.h"

#include <stdio.h>

/* Stands for V/r until a formula is complete. */
static slv_expr turn_of(const slv_reader *reader, int vector)
{
    return slv_symbol(reader->pool, SLV_VARIABLE, SLV_MAX_VARIABLES + vector);
}

slv_expr slv_dropped_component(const slv_reader *reader, int vector, int axis)
{
    const slv_grid *grid = &reader->description->grid;
    if (axis > slv_radial_axis(grid) + grid->radial_power) return SLV_ZERO;
    return slv_multiply(reader->pool, slv_symbol(reader->pool, SLV_POSITION, axis),
                        turn_of(reader, vector));
}

slv_expr slv_resolve_turns(const slv_reader *reader, slv_expr formula)
{
    const slv_description *description = reader->description;
    const slv_model *model = &description->model;
    const int axis = slv_radial_axis(&description->grid);
    slv_binding turns[SLV_MAX_VARIABLES];
    for (int v = 0; v < model->vector_count; v++) {
        int k = model->vectors[v][axis];
        slv_expr slope = slv_symbol(reader->pool, SLV_EXTRA, axis * model->variables.count + k);
        turns[v] = (slv_binding){
            turn_of(reader, v),
            slv_over_radius(description, model->variables.items[k].formula, slope, SLV_ON_AXIS)};
    }
    slv_substitute(reader->pool, turns, (size_t)model->vector_count, &formula, 1, &formula);
    return formula;
}

/* ---- From the model's own formulas ---- */

/* An equation's term along the direction around the axis, or null. */
static const slv_item *term_around(const slv_reader *reader, const char *variable, const char *term)
{
    char key[sizeof "diffusion_z"];
    snprintf(key, sizeof key, "%s_%c", term, 'x' + reader->description->grid.dimension);
    return slv_item_find(slv_item_find(slv_item_find(reader->model, "equations"), variable), key);
}

/* The name of a vector's component along an axis, or null. */
static const char *component_name(const slv_reader *reader, int vector, int axis)
{
    const slv_item *item = slv_item_find(reader->model, "vectors")->first;
    for (int v = 0; v < vector; v++) item = item->next;
    for (item = item->first; item && axis > 0; axis--) item = item->next;
    return item ? item->text : NULL;
}

static bool has_own_terms(const slv_reader *reader)
{
    const slv_description *description = reader->description;
    for (int v = 0; v < description->model.vector_count; v++)
        if (!component_name(reader, v, description->grid.dimension)) return false;
    for (SLV_MEMBERS(equation, slv_item_find(reader->model, "equations")))
        if (term_around(reader, equation->key, "flux") ||
            term_around(reader, equation->key, "product"))
            return true;
    return false;
}

/* r times a formula's derivative along z, on the plane z = 0. */
static slv_status rate_around(slv_reader *reader, const slv_item *item, slv_expr *rate)
{
    const slv_model *model = &reader->description->model;
    const int radial = slv_radial_axis(&reader->description->grid);
    slv_formulas *pool = reader->pool;
    slv_binding turns[SLV_MAX_VARIABLES], still[SLV_MAX_VARIABLES];
    for (int v = 0; v < model->vector_count; v++) {
        turns[v] = (slv_binding){turn_of(reader, v),
                                 model->variables.items[model->vectors[v][radial]].formula};
        still[v] = (slv_binding){turn_of(reader, v), SLV_ZERO};
    }
    slv_expr slope = SLV_ZERO, of_vectors, of_place;
    SLV_TRY(slv_open_formula_in(reader, item, SLV_OF_STATE, &slope));
    slope = slv_derive(pool, slope, slv_symbol(pool, SLV_POSITION, radial + 1));
    slv_derive_along(pool, turns, (size_t)model->vector_count, &slope, 1, &of_vectors);
    slv_substitute(pool, still, (size_t)model->vector_count, &slope, 1, &of_place);
    *rate = slv_add(pool, of_vectors,
                    slv_multiply(pool, slv_symbol(pool, SLV_POSITION, radial), of_place));
    return slv_complete(reader, item->key, item->where, SLV_OF_STATE, rate);
}

/* r times the flux's derivative and the products along z. */
static slv_status read_own_term(slv_reader *reader, const char *variable, slv_expr *term)
{
    const slv_item *flux = term_around(reader, variable, "flux");
    const slv_item *products = term_around(reader, variable, "product");
    *term = SLV_ZERO;
    if (flux) SLV_TRY(rate_around(reader, flux, term));
    for (SLV_MEMBERS(entry, products)) {
        slv_item key = slv_potential_item(products, entry);
        slv_expr rate, m;
        SLV_TRY(rate_around(reader, &key, &rate));
        SLV_TRY(slv_formula_in(reader, entry, SLV_OF_STATE, &m));
        *term = slv_add(reader->pool, *term, slv_multiply(reader->pool, m, rate));
    }
    return SLV_OK;
}

/* The hoop stress is the radial one less that around the axis. Both read the divergence of the
 * vector, which no rotation can tell from a formula of the plane. */
static slv_status read_hoop_stress(slv_reader *reader, int vector)
{
    slv_model *model = &reader->description->model;
    const slv_grid *grid = &reader->description->grid;
    const int radial = slv_radial_axis(grid), k = model->vectors[vector][radial];
    bool diffuses = false;
    for (int axis = 0; axis <= radial; axis++) diffuses |= model->diffusion[axis][k] != SLV_ZERO;
    if (!diffuses) return SLV_OK;
    const char *around = component_name(reader, vector, radial + 1);
    const slv_item *item = around ? term_around(reader, around, "diffusion") : NULL;
    if (!item || !component_name(reader, vector, radial + grid->radial_power))
        return slv_refuse(reader->error, slv_geometry_item(reader)->where,
                          "'%s' needs the hoop stress of '%s', which diffuses; give its vector "
                          "three components, each with its diffusion along x, y and z",
                          slv_geometry_name(grid), model->variables.items[k].name);
    slv_expr stress;
    SLV_TRY(slv_formula_in(reader, item, SLV_OF_FIELD, &stress));
    model->hoop_diffusion[k] = slv_subtract(reader->pool, model->diffusion[radial][k], stress);
    return SLV_OK;
}

/* ---- By rotation ---- */

/* Binds each vector's component along `axis` to that along `other`, or to 0 if that is -1. */
static size_t bind_components(const slv_model *model, int axis, int other, slv_binding *bindings)
{
    const slv_quantity *variables = model->variables.items;
    for (int v = 0; v < model->vector_count; v++)
        bindings[v] =
            (slv_binding){variables[model->vectors[v][axis]].formula,
                          other < 0 ? SLV_ZERO : variables[model->vectors[v][other]].formula};
    return (size_t)model->vector_count;
}

static slv_expr without_components(const slv_reader *reader, int axis, slv_expr formula)
{
    slv_binding zeros[SLV_MAX_VARIABLES];
    size_t count = bind_components(&reader->description->model, axis, -1, zeros);
    slv_substitute(reader->pool, zeros, count, &formula, 1, &formula);
    return formula;
}

/* The part V_i V_i of a flux a I + b V V, from its part V_i V_j. */
static slv_expr carried_flux(const slv_reader *reader, int vector, int i, int j)
{
    const slv_model *model = &reader->description->model;
    slv_binding rates[SLV_MAX_VARIABLES];
    slv_expr part;
    slv_derive_along(reader->pool, rates, bind_components(model, j, i, rates),
                     &model->flux[j][model->vectors[vector][i]], 1, &part);
    return part;
}

/* On a line, a flux does not show which part of it is a pressure. A momentum m has m^2/rho beside
 * that, where rho is the variable whose flux it is. */
static slv_status carried_on_line(slv_reader *reader, int k, slv_expr *part)
{
    const slv_model *model = &reader->description->model;
    const slv_quantity *variables = model->variables.items;
    *part = SLV_ZERO;
    if (without_components(reader, 0, model->flux[0][k]) == model->flux[0][k]) return SLV_OK;
    for (int j = 0; j < model->variables.count; j++) {
        if (model->flux[0][j] != variables[k].formula) continue;
        *part = slv_multiply(reader->pool, variables[k].formula,
                             slv_divide(reader->pool, variables[k].formula, variables[j].formula));
        return SLV_OK;
    }
    return slv_refuse(reader->error, slv_geometry_item(reader)->where,
                      "'%s' cannot tell which part of the flux of '%s' is a pressure; give its "
                      "vector a second component, and the model its terms along y",
                      slv_geometry_name(&reader->description->grid), variables[k].name);
}

/* The products of variable k that belong to the divergence of a vector. They show along any axis
 * that is not the variable's own: the potential is a component, and the coefficient is none. */
static slv_expr divergences(const slv_reader *reader, int k, int axis)
{
    const slv_model *model = &reader->description->model;
    const int radial = slv_radial_axis(&reader->description->grid);
    slv_binding swap[2 * SLV_MAX_VARIABLES];
    size_t count = bind_components(model, axis, radial, swap);
    count += axis == radial ? 0 : bind_components(model, radial, axis, swap + count);
    slv_expr sum = SLV_ZERO, potential;
    for (int p = 0; p < model->products[axis].count; p++) {
        const slv_product *product = &model->products[axis].items[p];
        if (without_components(reader, axis, product->potential) != SLV_ZERO ||
            without_components(reader, axis, product->coefficient[k]) == SLV_ZERO)
            continue;
        slv_substitute(reader->pool, swap, count, &product->potential, 1, &potential);
        sum = slv_add(reader->pool, sum,
                      slv_multiply(reader->pool, product->coefficient[k], potential));
    }
    return sum;
}

static slv_status rotate_vector(slv_reader *reader, int vector)
{
    slv_model *model = &reader->description->model;
    slv_formulas *pool = reader->pool;
    const int *components = model->vectors[vector];
    if (reader->description->grid.dimension == 1)
        return carried_on_line(reader, components[0], &model->hoop[components[0]]);
    slv_expr carried[2] = {carried_flux(reader, vector, 0, 1), carried_flux(reader, vector, 1, 0)};
    model->hoop[components[1]] = slv_add(pool, carried[1], divergences(reader, components[1], 0));
    return slv_expect_isotropic(reader, components[1],
                                slv_subtract(pool, model->flux[0][components[0]], carried[0]),
                                slv_subtract(pool, model->flux[1][components[1]], carried[1]));
}

static slv_status find_term(slv_reader *reader, int k, bool own)
{
    slv_description *description = reader->description;
    slv_model *model = &description->model;
    bool is_radial = slv_radial_components(description) >> k & 1;
    if (!is_radial) model->hoop[k] = divergences(reader, k, slv_radial_axis(&description->grid));
    if (!own) return SLV_OK;
    slv_expr term;
    SLV_TRY(read_own_term(reader, model->variables.items[k].name, &term));
    if (is_radial) model->hoop[k] = term;
    return slv_expect_isotropic(reader, k, term, slv_spreading(description, k));
}

slv_status slv_read_hoop_terms(slv_reader *reader)
{
    slv_description *description = reader->description;
    slv_model *model = &description->model;
    SLV_TAKE(reader, model->hoop, model->variables.count);
    SLV_TAKE(reader, model->hoop_diffusion, model->variables.count);
    if (!description->grid.radial_power) return slv_hint_at_geometry(reader);
    SLV_TRY(slv_check_mirror(reader));
    const bool own = model->vector_count && has_own_terms(reader);
    for (int k = 0; k < model->variables.count; k++) SLV_TRY(find_term(reader, k, own));
    for (int v = 0; v < model->vector_count; v++) {
        if (!own) SLV_TRY(rotate_vector(reader, v));
        SLV_TRY(read_hoop_stress(reader, v));
    }
    for (int k = 0; k < model->variables.count; k++)
        model->hoop[k] = slv_wet_or_dry(description, model->hoop[k]);
    return slv_formulas_check(reader->pool, model->where, reader->error);
}
