/* Definitions by an equation.
 *
 * While such a name is open, it stands for a symbol, and so do the definitions that read it. Once
 * its root is known, those are read again. */
#include "case/implicit.h"

#include "case/terms.h"
#include "formula/lookup.h"
#include "formula/root.h"
#include "formula/walk.h"

slv_expr slv_unknown_of(const slv_reader *reader, const slv_name *name)
{
    return slv_symbol(reader->pool, SLV_UNKNOWN, (int)name->rank);
}

static bool reads_unknown(slv_formulas *pool, slv_expr formula, slv_expr unknown)
{
    slv_walk walk;
    if (!(slv_formula_reads(pool, formula) & SLV_KIND(SLV_UNKNOWN))) return false;
    if (!slv_walk_create(pool, &formula, 1, SLV_KIND(SLV_UNKNOWN), &walk))
        slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
    const bool reads = slv_step_of(&walk, unknown) >= 0;
    slv_walk_free(&walk);
    return reads;
}

bool slv_is_implicit(const slv_name *name)
{
    return name->role >= SLV_DEFINED && name->item->kind == SLV_MAPPING;
}

void slv_open_implicit(const slv_reader *reader, slv_name *name)
{
    const struct slv_names *names = reader->description->names;
    if (!slv_is_implicit(name) || name->argument_count || name->unknown) return;
    name->unknown = slv_unknown_of(reader, name);
    /* Whatever waits for this name may be read before it after all. */
    for (slv_name *other = names->sorted; other < names->sorted + names->count; other++)
        if (other->progress == SLV_WAITING && !other->unknown) other->progress = SLV_UNREAD;
}

void slv_close_implicit(const slv_reader *reader, slv_name *name)
{
    const struct slv_names *names = reader->description->names;
    if (!name->unknown) return;
    for (slv_name *other = names->sorted; other < names->sorted + names->count; other++)
        if (other->progress == SLV_READ &&
            reads_unknown(reader->pool, other->formula, name->unknown))
            other->progress = SLV_UNREAD;
    name->unknown = SLV_ZERO;
}

static slv_status read_ends(slv_reader *reader, const slv_name *name, slv_scope scope,
                            slv_expr ends[2])
{
    const slv_item *range = slv_item_find(name->item, "between");
    const slv_item *guess = slv_item_find(name->item, "near");
    SLV_TRY(slv_exclude(reader, name->item, "between", "near"));
    if (!range && !guess)
        return slv_refuse(reader->error, name->item->key_where,
                          "'%s' needs 'between: [lo, hi]' or 'near: GUESS', to say which root is "
                          "meant",
                          name->name);
    SLV_TRY(slv_expect_list(reader, range, "[0, 1]"));
    if (range && range->count != 2)
        return slv_refuse(reader->error, range->where,
                          "'between' needs 2 entries, as in [0, 1], not %zu", range->count);
    for (int end = 0; end < 2; end++) {
        const slv_item *item = !range ? guess : end ? range->last : range->first;
        SLV_TRY(slv_expect_scalar(reader, item, "a formula"));
        SLV_TRY(slv_parse(reader->pool, item->text, item->where, scope, &ends[end], reader->error));
        if (reads_unknown(reader->pool, ends[end], slv_unknown_of(reader, name)))
            return slv_refuse(reader->error, item->where, "the %s of '%s' cannot depend on '%s'",
                              range ? "range" : "guess", name->name, name->name);
    }
    return SLV_OK;
}

slv_status slv_read_implicit(slv_reader *reader, const slv_name *name, slv_scope scope,
                             const size_t *pending, slv_expr *formula)
{
    const size_t pending_before = *pending;
    const slv_expr unknown = slv_unknown_of(reader, name);
    slv_item *item;
    SLV_TRY(slv_expect_keys(reader, name->item, SLV_WORDS("solves", "between", "near")));
    SLV_TRY(slv_require(reader, name->item, "solves", "p^3 + p = 1", &item));
    SLV_TRY(slv_expect_scalar(reader, item, "an equation such as p^3 + p = 1"));

    /* In its own equation, a function's bare name is its value. */
    const char *local_names[SLV_MAX_ARGUMENTS + 1] = {name->name};
    slv_expr locals[SLV_MAX_ARGUMENTS + 1] = {unknown}, residual, ends[2];
    for (int k = 0; k < scope.local_count; k++) {
        local_names[k + 1] = scope.local_names[k];
        locals[k + 1] = scope.locals[k];
    }
    scope.local_names = local_names;
    scope.locals = locals;
    scope.local_count++;
    SLV_TRY(
        slv_parse_equation(reader->pool, item->text, item->where, scope, &residual, reader->error));
    SLV_TRY(read_ends(reader, name, scope, ends));
    *formula = ends[0];
    if (*pending > pending_before) return SLV_OK;
    if (!name->argument_count && !reads_unknown(reader->pool, residual, unknown))
        return slv_refuse(reader->error, item->where,
                          "the equation of '%s' does not depend on '%s'", name->name, name->name);
    const slv_equation equation = {name->name, name->item->key_where,
                                   .has_range = slv_item_find(name->item, "between") != NULL};
    SLV_TRY(slv_solve(reader->pool, equation, unknown, residual, ends, formula, reader->error));
    const int number = slv_subexpr_of(reader->pool, *formula).index;
    const slv_equation kept = slv_equation_numbered(reader->pool, number);
    return slv_load_parts(reader, &kept.sample[SLV_RESIDUAL], 1);
}

/* Joins the missing roots of more formulas to a result of slv_gap_of. */
static void add_gaps(const slv_reader *reader, const slv_expr *formulas, int count, slv_expr *gap)
{
    const slv_gap_search search = {.known = SLV_OF_STATE, .of_roots = true};
    const slv_expr more = slv_gap_of(reader->pool, formulas, (size_t)count, search);
    *gap = *gap == SLV_ZERO || *gap == more ? more : slv_if(reader->pool, *gap, *gap, more);
}

slv_status slv_demand_roots(slv_reader *reader)
{
    slv_model *model = &reader->description->model;
    const int variables = model->variables.count;
    if (!slv_has_equations(reader->pool)) return SLV_OK;
    slv_expr *gap = &model->missing_root;
    add_gaps(reader, model->source, variables, gap);
    for (int axis = 0; axis < reader->description->grid.dimension; axis++) {
        add_gaps(reader, model->flux[axis], variables, gap);
        add_gaps(reader, model->diffusion[axis], variables, gap);
        for (int p = 0; p < model->products[axis].count; p++) {
            add_gaps(reader, &model->products[axis].items[p].potential, 1, gap);
            add_gaps(reader, model->products[axis].items[p].coefficient, variables, gap);
        }
    }
    for (int k = 0; k < model->positive.count; k++)
        add_gaps(reader, &model->positive.items[k].formula, 1, gap);
    for (int k = 0; k < model->fields.count; k++)
        add_gaps(reader, &model->fields.items[k].formula, 1, gap);
    if (!(slv_formula_reads(reader->pool, *gap) & SLV_KIND(SLV_VARIABLE))) return SLV_OK;

    slv_quantity *all;
    SLV_TAKE(reader, all, model->positive.count + 1);
    for (int k = 0; k < model->positive.count; k++) all[k] = model->positive.items[k];
    all[model->positive.count++] =
        (slv_quantity){"solvable", slv_unary(reader->pool, SLV_NOT, *gap), model->where};
    model->positive.items = all;
    return SLV_OK;
}

void slv_give_roots(const slv_description *description, const slv_inputs *inputs, double *u)
{
    static const double factors[] = {1, 16, 1.0 / 16, 0x1p12, 0x1p-12, 0x1p24, 0x1p-24};
    const slv_model *model = &description->model;
    for (size_t n = 0; model->missing_root && n < SLV_COUNT(factors); n++)
        for (int k = 0; k < model->variables.count; k++) {
            double missing = 1;
            u[k] *= factors[n];
            slv_evaluate(description->formulas, &model->missing_root, 1, inputs, &missing,
                         &(slv_error){0});
            if (missing == 0) return;
            u[k] /= factors[n];
        }
}
