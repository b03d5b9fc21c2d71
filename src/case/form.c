/* Chooses between kernels that loop over a model's families and kernels that write each member out.
 * Here a refusal says what stands in the way of loops; it counts only if the model needs them. */
#include "case/amounts.h"
#include "case/band.h"
#include "case/families.h"
#include "case/specular.h"
#include "case/terms.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_WRITTEN_OUT = 16, /* variables, where there is a choice */
    /* A model that can be written out is better off so, if its members are coupled more widely. */
    NARROW_BAND = 8,
    FEW_SUMS = 16,
    WIDEST_BAND = 64
};

static bool is_large(const slv_reader *reader)
{
    return reader->description->model.variables.count > SLV_MAX_VARIABLES;
}

/* Turns the cause in the reader's error into the refusal of a large model. */
static slv_status refuse_large(slv_reader *reader)
{
    char *message = reader->error->message;
    const size_t used = strlen(message);
    snprintf(message + used, sizeof reader->error->message - used,
             "; that needs each variable written out, which works up to %d, and the model has %d",
             SLV_MAX_VARIABLES, reader->description->model.variables.count);
    return SLV_BAD_INPUT;
}

static slv_status refuse_keys(slv_reader *reader, const slv_item *mapping, const char *const *keys)
{
    for (SLV_MEMBERS(item, mapping))
        for (const char *const *key = keys; *key; key++)
            if (strncmp(item->key, *key, strlen(*key)) == 0)
                return slv_refuse(reader->error, item->key_where, "the case has '%s'", item->key);
    return SLV_OK;
}

static slv_status check_keys(slv_reader *reader)
{
    const slv_item *root = reader->root, *initial = slv_item_find(root, "initial");
    const slv_item *weights = slv_item_find(slv_item_find(root, "scheme"), "weights");
    SLV_TRY(refuse_keys(reader, reader->model, SLV_WORDS("bounds", "dry", "vectors", "waves")));
    SLV_TRY(refuse_keys(reader, root, SLV_WORDS("steady", "manufacture")));
    SLV_TRY(refuse_keys(reader, slv_item_find(root, "domain"), SLV_WORDS("geometry")));
    for (SLV_MEMBERS(equation, slv_item_find(reader->model, "equations")))
        SLV_TRY(refuse_keys(reader, equation, SLV_WORDS("product", "diffusion", "balanced")));
    if (weights && strcmp(weights->text, "scaled") != 0)
        return slv_refuse(reader->error, weights->key_where, "the 'weights' are not 'scaled'");
    if (initial && *initial->text && strcmp(initial->text, "exact") != 0)
        return slv_refuse(reader->error, initial->key_where, "'initial' is an earlier run");
    return SLV_OK;
}

slv_status slv_check_large_model(slv_reader *reader)
{
    return is_large(reader) && check_keys(reader) != SLV_OK ? refuse_large(reader) : SLV_OK;
}

/* Whether the flux is a constant times its variable. */
static bool find_constant_speed(slv_reader *reader, int axis, int k, slv_expr *speed)
{
    slv_formulas *pool = reader->pool;
    const slv_model *model = &reader->description->model;
    const slv_expr variable = model->variables.items[k].formula;
    slv_expr rest;
    *speed = slv_derive(pool, model->flux[axis][k], variable);
    slv_substitute(pool, &(slv_binding){variable, SLV_ZERO}, 1, &model->flux[axis][k], 1, &rest);
    return rest == SLV_ZERO && !(slv_formula_reads(pool, *speed) & ~SLV_OF_GRID);
}

static slv_status check_diagonal(slv_reader *reader, int axis, int k)
{
    slv_formulas *pool = reader->pool;
    const slv_model *model = &reader->description->model;
    const slv_quantity *variable = &model->variables.items[k];
    const slv_binding hidden = {variable->formula, slv_symbol(pool, SLV_EXTRA, 0)};
    slv_expr rest;
    slv_substitute(pool, &hidden, 1, &model->flux[axis][k], 1, &rest);
    if (!(slv_formula_reads(pool, rest) & SLV_KIND(SLV_VARIABLE))) return SLV_OK;
    return slv_refuse(reader->error, variable->where, "the flux of %s reads other variables",
                      variable->name);
}

static slv_status roll_fluxes(slv_reader *reader, slv_loops *loops)
{
    const slv_model *model = &reader->description->model;
    const int axes = reader->description->grid.dimension;
    SLV_TAKE(reader, loops->flux, axes);
    for (int axis = 0; axis < axes; axis++) {
        slv_roll(reader->pool, model->flux[axis], model->variables.count, 0, reader->arena,
                 &loops->flux[axis]);
        SLV_TRY(slv_formulas_check(reader->pool, model->where, reader->error));
        if (loops->flux[axis].outcome != SLV_ROLLED)
            return slv_refuse(reader->error, model->where,
                              "the fluxes are too long, or differ too much between members");
    }
    return SLV_OK;
}

static slv_status find_speeds(slv_reader *reader, slv_loops *loops)
{
    const slv_quantities *variables = &reader->description->model.variables;
    bool vary = false;
    for (int axis = 0; axis < reader->description->grid.dimension; axis++) {
        SLV_TAKE(reader, loops->speed[axis], variables->count);
        for (int k = 0; k < variables->count; k++) {
            double value = 0;
            SLV_TRY(check_diagonal(reader, axis, k));
            if (find_constant_speed(reader, axis, k, &loops->speed[axis][k]))
                SLV_TRY(slv_constant_value(reader, loops->speed[axis][k], &value));
            else
                vary = true;
            if (!isfinite(value))
                return slv_refuse(reader->error, variables->items[k].where,
                                  "the speed of %s is not finite", variables->items[k].name);
        }
    }
    return vary ? roll_fluxes(reader, loops) : SLV_OK;
}

static slv_status roll(slv_reader *reader, const slv_expr *formulas, int count, const char *what,
                       slv_where where, slv_rolled *rolled)
{
    const int most_sums = is_large(reader) ? SLV_MAX_SUMS : FEW_SUMS;
    slv_roll(reader->pool, formulas, count, most_sums, reader->arena, rolled);
    SLV_TRY(slv_formulas_check(reader->pool, where, reader->error));
    if (rolled->outcome == SLV_TOO_MANY_SUMS)
        return slv_refuse(reader->error, where, "%s more than %d different sums", what, most_sums);
    if (rolled->outcome == SLV_TOO_UNLIKE)
        return slv_refuse(reader->error, where, "%s formulas that differ too much between members",
                          what);
    return SLV_OK;
}

static slv_status find_band(slv_reader *reader, slv_loops *loops)
{
    const slv_model *model = &reader->description->model;
    const int widest = is_large(reader) ? WIDEST_BAND : NARROW_BAND;
    SLV_TAKE(reader, loops->row_of, model->variables.count);
    if (!slv_order_rows(reader->pool, model, loops)) return slv_no_memory(reader->error);
    if (loops->band <= widest) return SLV_OK;
    return slv_refuse(
        reader->error, model->where,
        "outside its sums, the source couples members that are %d apart, more than %d", loops->band,
        widest);
}

static slv_status list_residuals(slv_reader *reader, const slv_boundary *boundary,
                                 slv_expr *residuals)
{
    const slv_state *outside = &boundary->outside;
    for (int e = 0; e < boundary->equation_count; e++) {
        const int k = boundary->subjects[e];
        if (k < 0 || residuals[k] != SLV_ZERO)
            return slv_refuse(reader->error, boundary->where,
                              "the equations of '%s' do not each have a variable of their own as "
                              "their left side",
                              boundary->name);
        residuals[k] = boundary->equations[e];
    }
    for (int e = 0; e < outside->count; e++) {
        const int k = slv_variable_number(reader, outside->quantity[e]);
        if (k < 0)
            return slv_refuse(reader->error, boundary->where,
                              "the state outside '%s' gives '%s', which is no variable",
                              boundary->name, outside->name[e]);
        residuals[k] = slv_subtract(reader->pool, outside->quantity[e], outside->value[e]);
    }
    return SLV_OK;
}

static slv_status roll_conditions(slv_reader *reader, slv_loops *loops)
{
    const slv_description *description = reader->description;
    const int count = slv_boundary_count(description), n = description->model.variables.count;
    slv_expr **residuals;
    loops->conditions = SLV_NEW(reader->arena, const slv_rolled *, count);
    if (!loops->conditions) return slv_no_memory(reader->error);
    SLV_TAKE(reader, residuals, count);
    for (int b = 0; b < count; b++) {
        const slv_boundary *boundary = &description->boundaries[b];
        if (boundary->kind == SLV_SYMMETRY)
            return slv_refuse(
                reader->error, boundary->where,
                "'%s' has 'symmetry', where 'specular' would mirror the members' velocities",
                boundary->name);
        if (boundary->kind != SLV_EQUATIONS && boundary->kind != SLV_OUTSIDE_STATE) continue;
        if (boundary->is_specular) continue;
        SLV_TAKE(reader, residuals[b], n);
        SLV_TRY(list_residuals(reader, boundary, residuals[b]));
        for (int other = 0; other < b; other++)
            if (residuals[other] &&
                !memcmp(residuals[other], residuals[b], (size_t)n * sizeof(slv_expr)))
                loops->conditions[b] = loops->conditions[other];
        if (loops->conditions[b]) continue;
        slv_rolled *rolled;
        SLV_TAKE(reader, rolled, 1);
        SLV_TRY(roll(reader, residuals[b], n, "the condition has", boundary->where, rolled));
        loops->conditions[b] = rolled;
    }
    return SLV_OK;
}

static bool reads_others(const slv_rolled *condition)
{
    int columns = 0;
    for (int c = 0; c < condition->column_count; c++) columns += condition->columns[c].of_variables;
    return condition->sum_count || columns > condition->loop_count;
}

static slv_status find_walls(slv_reader *reader, slv_loops *loops)
{
    const int count = slv_boundary_count(reader->description);
    bool any = false;
    SLV_TAKE(reader, loops->reflects, count);
    for (int b = 0; b < count; b++)
        any |= loops->reflects[b] = reader->description->boundaries[b].is_specular ||
                                    (loops->conditions[b] && reads_others(loops->conditions[b]));
    return any ? slv_find_amounts(reader, loops) : SLV_OK;
}

static slv_status find_loops(slv_reader *reader, slv_loops *loops)
{
    const slv_model *model = &reader->description->model;
    slv_expr *positive;
    SLV_TRY(check_keys(reader));
    SLV_TRY(find_speeds(reader, loops));
    SLV_TRY(roll(reader, model->source, model->variables.count, "the source has", model->where,
                 &loops->source));
    SLV_TRY(find_band(reader, loops));
    SLV_TAKE(reader, positive, model->positive.count);
    for (int k = 0; k < model->positive.count; k++) positive[k] = model->positive.items[k].formula;
    SLV_TRY(roll(reader, positive, model->positive.count, "'positive' has", model->where,
                 &loops->positive));
    SLV_TRY(roll_conditions(reader, loops));
    return find_walls(reader, loops);
}

static slv_status tally_families(slv_reader *reader)
{
    slv_model *model = &reader->description->model;
    SLV_TAKE(reader, model->tallied.items, model->family_count);
    model->tallied.count = model->family_count;
    for (int f = 0; f < model->family_count; f++) {
        const slv_family *family = &model->families[f];
        const slv_quantity *members = model->variables.items + family->first;
        slv_expr sum = SLV_ZERO;
        for (int m = 0; m < family->count; m++)
            sum = slv_add(reader->pool, sum, members[m].formula);
        model->tallied.items[f] = (slv_quantity){family->name, sum, members->where};
    }
    return SLV_OK;
}

static bool has_equations_by_member(const slv_boundary *boundary)
{
    for (int e = 0; e < boundary->equation_count; e++)
        if (boundary->by_member[e]) return true;
    return false;
}

/* Written out, a boundary has a fixed list of equations. So it must be a side, and the same members
 * must come in all along it and at all times. */
static slv_status keep_incoming(slv_reader *reader, slv_boundary *boundary,
                                const slv_error *obstacle)
{
    const slv_model *model = &reader->description->model;
    slv_expr *kept;
    int count = 0;
    SLV_TAKE(reader, kept, boundary->equation_count);
    for (int e = 0; e < boundary->equation_count; e++) {
        const int k = boundary->subjects[e], side = boundary->whole;
        double speed = 0;
        if (boundary->by_member[e]) {
            slv_expr formula;
            if (k < 0 || side >= SLV_SIDES || model->products[side / 2].count ||
                !find_constant_speed(reader, side / 2, k, &formula))
                return slv_refuse(reader->error, boundary->where,
                                  "an equation for each member that comes in needs loops over the "
                                  "members, or else a side and constant speeds; here that "
                                  "fails on '%s' (%.1200s)",
                                  boundary->name, obstacle->message);
            SLV_TRY(slv_constant_value(reader, formula, &speed));
        }
        if (!boundary->by_member[e] || (side % 2 ? speed < 0 : speed > 0) ||
            model->diffusion[side / 2][k] != SLV_ZERO)
            kept[count++] = boundary->equations[e];
    }
    boundary->equations = kept;
    boundary->equation_count = count;
    if (!count) boundary->kind = SLV_OUTFLOW;
    return SLV_OK;
}

static slv_status list_speeds(slv_reader *reader, const slv_boundary *specular, double **speeds)
{
    const slv_quantities *variables = &reader->description->model.variables;
    const int count = reader->description->grid.dimension * variables->count;
    SLV_TAKE(reader, *speeds, count);
    for (int n = 0; n < count; n++) {
        slv_expr speed;
        if (!find_constant_speed(reader, n / variables->count, n % variables->count, &speed))
            return slv_refuse(reader->error, specular->where,
                              "'%s' is specular, but the flux of %s is not a constant times that "
                              "variable",
                              specular->name, variables->items[n % variables->count].name);
        SLV_TRY(slv_constant_value(reader, speed, *speeds + n));
    }
    return SLV_OK;
}

/* Afterwards only solids are specular, and *solid is one of them, or null. */
static slv_status find_mirrors(slv_reader *reader, slv_loops *loops, const slv_boundary **solid)
{
    double *speeds = NULL;
    for (int b = 0; b < slv_boundary_count(reader->description); b++) {
        slv_boundary *boundary = &reader->description->boundaries[b];
        if (!boundary->is_specular) continue;
        if (!speeds) SLV_TRY(list_speeds(reader, boundary, &speeds));
        if (boundary->whole < SLV_SIDES)
            SLV_TRY(slv_mirror_side(reader, speeds, boundary));
        else if (!*solid)
            SLV_TRY(slv_find_lattices(reader, speeds, *solid = boundary, loops));
    }
    return SLV_OK;
}

slv_status slv_choose_form(slv_reader *reader)
{
    slv_description *description = reader->description;
    slv_model *model = &description->model;
    if (!description->names->index_count) return SLV_OK;
    const slv_boundary *mirror = NULL;
    slv_loops *loops;
    SLV_TAKE(reader, loops, 1);
    SLV_TRY(find_mirrors(reader, loops, &mirror));
    bool has_family = false, wants_loops = mirror || model->variables.count > MOST_WRITTEN_OUT;
    for (int f = 0; f < model->family_count; f++) has_family |= model->families[f].has_indices;
    for (int b = 0; b < slv_boundary_count(description); b++)
        wants_loops |= has_equations_by_member(&description->boundaries[b]);
    if (!wants_loops) return SLV_OK;
    const slv_status status =
        has_family ? find_loops(reader, loops)
                   : slv_refuse(reader->error, model->where, "no variable is a family");
    if (status == SLV_OK) {
        model->loops = loops;
        return tally_families(reader);
    }
    if (status != SLV_BAD_INPUT) return status;
    SLV_TRY(slv_formulas_check(reader->pool, model->where, reader->error));
    if (is_large(reader)) return refuse_large(reader);
    const slv_error obstacle = *reader->error;
    if (mirror)
        return slv_refuse(reader->error, mirror->where,
                          "the specular solid '%s' needs loops over the members (%.1200s)",
                          mirror->name, obstacle.message);
    for (int b = 0; b < slv_boundary_count(description); b++)
        if (has_equations_by_member(&description->boundaries[b]))
            SLV_TRY(keep_incoming(reader, &description->boundaries[b], &obstacle));
    return SLV_OK;
}
