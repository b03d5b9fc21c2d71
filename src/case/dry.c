/* The variable that may vanish, and what formulas mean where it does. */
#include "case/terms.h"

static slv_expr is_wet(const slv_description *description)
{
    const slv_model *model = &description->model;
    slv_formulas *pool = description->formulas;
    return slv_binary(pool, SLV_LESS, slv_number(pool, model->dry.threshold),
                      model->variables.items[model->dry.variable].formula);
}

slv_expr slv_wet_or_dry(const slv_description *description, slv_expr formula)
{
    const slv_model *model = &description->model;
    if (model->dry.variable < 0) return formula;
    slv_binding carried[(1 + SLV_AXES) * SLV_MAX_VARIABLES];
    size_t count = 0;
    bool has_gradients = slv_formula_reads(description->formulas, formula) & SLV_WITH_GRADIENT;
    for (int k = 0; k < model->variables.count; k++) {
        if (formula == model->variables.items[k].formula) return formula;
        if (k == model->dry.variable) continue;
        carried[count++] = (slv_binding){model->variables.items[k].formula, SLV_ZERO};
        for (int d = 0; has_gradients && d < description->grid.dimension; d++)
            carried[count++] = (slv_binding){
                slv_symbol(description->formulas, SLV_EXTRA, d * model->variables.count + k),
                SLV_ZERO};
    }
    slv_expr dry;
    slv_substitute(description->formulas, carried, count, &formula, 1, &dry);
    return slv_if(description->formulas, is_wet(description), formula, dry);
}

void slv_allow_dry(const slv_reader *reader, slv_quantities *quantities)
{
    for (int k = 0; k < quantities->count; k++)
        quantities->items[k].formula =
            slv_wet_or_dry(reader->description, quantities->items[k].formula);
}

void slv_lift_level(slv_reader *reader, slv_state *state)
{
    const slv_model *model = &reader->description->model;
    if (model->dry.variable < 0 || model->dry.floor == SLV_ZERO) return;
    for (int k = 0; k < state->count; k++)
        if (state->quantity[k] == model->balanced[model->dry.variable])
            state->value[k] = slv_if(
                reader->pool, slv_binary(reader->pool, SLV_LESS, state->value[k], model->dry.floor),
                model->dry.floor, state->value[k]);
}

/* The variable joins the positive quantities. At a dry point they all count as 1. */
static slv_status add_positive(slv_reader *reader, slv_quantity depth, slv_expr wet)
{
    slv_formulas *pool = reader->pool;
    slv_quantities *positive = &reader->description->model.positive, all = {0};
    SLV_TAKE(reader, all.items, positive->count + 1);
    slv_expr depth_counts =
        slv_binary(pool, SLV_OR, wet, slv_binary(pool, SLV_LESS, depth.formula, SLV_ZERO));
    all.items[all.count++] =
        (slv_quantity){depth.name, slv_if(pool, depth_counts, depth.formula, SLV_ONE), depth.where};
    for (int k = 0; k < positive->count; k++) {
        slv_quantity own = positive->items[k];
        if (own.formula == depth.formula) continue;
        own.formula = slv_if(pool, wet, own.formula, SLV_ONE);
        all.items[all.count++] = own;
    }
    *positive = all;
    return SLV_OK;
}

/* Shores cut the level to the floor, so the force of a slope must come from that level. */
static slv_status find_floor(slv_reader *reader, const slv_item *entry)
{
    slv_formulas *pool = reader->pool;
    slv_model *model = &reader->description->model;
    slv_expr depth = model->variables.items[model->dry.variable].formula;
    slv_expr level = model->balanced[model->dry.variable];
    slv_substitute(pool, &(slv_binding){depth, SLV_ZERO}, 1, &level, 1, &model->dry.floor);
    unsigned reads = slv_formula_reads(pool, model->dry.floor);
    slv_expr slope = slv_derive(pool, level, depth);
    SLV_TRY(slv_formulas_check(pool, entry->key_where, reader->error));
    if (slope != SLV_ONE || reads & SLV_KIND(SLV_VARIABLE))
        return slv_refuse(reader->error, entry->key_where,
                          "'dry' needs the 'balanced' quantity of '%s' to be '%s' plus a floor "
                          "that reads no variable",
                          entry->key, entry->key);
    bool pushes = !(reads & SLV_KIND(SLV_POSITION));
    for (int axis = 0; axis < SLV_AXES; axis++)
        for (int p = 0; p < model->products[axis].count; p++)
            pushes |= model->products[axis].items[p].potential == level;
    if (pushes) return SLV_OK;
    return slv_refuse(reader->error, entry->key_where,
                      "'dry' over an uneven floor needs a product whose potential is the "
                      "'balanced' quantity of '%s', as in product_x: {level: g*h}",
                      entry->key);
}

slv_status slv_read_dry(slv_reader *reader)
{
    slv_description *description = reader->description;
    slv_model *model = &description->model;
    const slv_item *item = slv_item_find(reader->model, "dry");
    model->dry.variable = -1;
    SLV_TRY(slv_expect_mapping(reader, item, "{h: 1e-8}"));
    if (!slv_item_count(item)) return SLV_OK;
    if (item->count > 1)
        return slv_refuse(reader->error, item->first->next->key_where,
                          "only one variable can be 'dry'; the others are carried by it");
    slv_name *name;
    SLV_TRY(slv_variable_in(reader, item->first->key, item->first->key_where, &name));
    SLV_TRY(slv_positive_in(reader, item->first, SLV_CONSTANT, &model->dry.threshold));
    if (name->index < 0)
        return slv_refuse(reader->error, item->first->key_where,
                          "'%s' is the component of a vector, and cannot be 'dry'", name->name);
    slv_quantity depth = model->variables.items[name->index];
    /* Shores do not subtract a steady state, so with one the variable must stay positive. */
    if (slv_item_find(reader->root, "steady")) return add_positive(reader, depth, SLV_ONE);
    if (description->grid.dimension == 3)
        return slv_refuse(reader->error, item->key_where,
                          "'dry' is for depth-averaged flow in one or two dimensions; in three, "
                          "list '%s' under 'positive' instead",
                          name->name);
    if (model->diffuses)
        return slv_refuse(reader->error, item->key_where,
                          "'dry' cannot be combined with diffusion; if the ground stays wet, list "
                          "'%s' under 'positive' instead",
                          name->name);
    model->dry.variable = name->index;
    SLV_TRY(find_floor(reader, item->first));
    for (int k = 0; k < model->variables.count; k++)
        model->source[k] = slv_wet_or_dry(description, model->source[k]);
    slv_allow_dry(reader, &model->fields);
    slv_allow_dry(reader, &model->surface);
    return add_positive(reader, depth, is_wet(description));
}
