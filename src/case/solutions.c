/* Solutions that a case builds into its equations: a steady one, and a manufactured one. */
#include "case/revolution.h"
#include "case/terms.h"

#include "formula/invert.h"

/* The variables as formulas of position and time. */
typedef struct {
    slv_formulas *pool;
    slv_binding of[(1 + SLV_AXES) * SLV_MAX_VARIABLES]; /* the variables, then their gradients */
    size_t count, with_gradients;
} solution;

static slv_expr at_solution(const solution *known, slv_expr formula)
{
    slv_substitute(known->pool, known->of, known->with_gradients, &formula, 1, &formula);
    return formula;
}

static slv_status solve_state(slv_reader *reader, const slv_item *use, const char *key,
                              const slv_state *state, solution *known)
{
    const slv_quantities *variables = &reader->description->model.variables;
    slv_expr values[SLV_MAX_VARIABLES];
    bool solved =
        slv_invert_formulas(reader->pool, state->quantity, state->value, state->count, values);
    SLV_TRY(slv_formulas_check(reader->pool, use->where, reader->error));
    if (!solved)
        return slv_refuse(reader->error, use->key_where,
                          "'%s' needs the variables as formulas, and '%s' cannot be solved for "
                          "them one by one; list the conserved variables in '%s'",
                          use->key, key, key);
    *known = (solution){.pool = reader->pool, .count = (size_t)variables->count};
    for (int k = 0; k < variables->count; k++)
        known->of[k] = (slv_binding){variables->items[k].formula, values[k]};
    int gradients = reader->description->grid.dimension * variables->count;
    known->with_gradients = known->count;
    for (int k = 0; reader->description->model.diffuses && k < gradients; k++)
        known->of[known->with_gradients++] =
            (slv_binding){slv_symbol(reader->pool, SLV_EXTRA, k),
                          slv_derive(reader->pool, values[k % variables->count],
                                     slv_symbol(reader->pool, SLV_POSITION, k / variables->count))};
    return SLV_OK;
}

/* The terms of an equation, added up with their signs and without. */
typedef struct {
    slv_expr sum, size;
} terms;

static void add_term(slv_formulas *pool, slv_expr term, terms *all)
{
    all->sum = slv_add(pool, all->sum, term);
    all->size = slv_add(pool, all->size, slv_unary(pool, SLV_ABS, term));
}

/* A term of a body of revolution, from its part of the bracket in revolution.h. */
static slv_expr spread(const slv_description *description, const solution *known, slv_expr part)
{
    slv_formulas *pool = known->pool;
    const slv_grid *grid = &description->grid;
    part = slv_multiply(pool, slv_number(pool, grid->radial_power), at_solution(known, part));
    slv_expr slope = slv_derive(pool, part, slv_symbol(pool, SLV_POSITION, slv_radial_axis(grid)));
    return slv_over_radius(description, part, slope, SLV_ON_AXIS);
}

/* U_t + div (F - D) + sum M grad potential at a solution, for variable k. */
static terms left_side(const slv_description *description, const solution *known, int k)
{
    slv_formulas *pool = known->pool;
    const slv_model *model = &description->model;
    terms all = {SLV_ZERO, SLV_ZERO};
    add_term(pool, slv_derive(pool, known->of[k].formula, slv_symbol(pool, SLV_TIME, 0)), &all);
    for (int axis = 0; axis < description->grid.dimension; axis++) {
        slv_expr x = slv_symbol(pool, SLV_POSITION, axis);
        add_term(pool, slv_derive(pool, at_solution(known, model->flux[axis][k]), x), &all);
        slv_expr gain = slv_derive(pool, at_solution(known, model->diffusion[axis][k]), x);
        add_term(pool, slv_negate(pool, gain), &all);
        for (int p = 0; p < model->products[axis].count; p++) {
            const slv_product *product = &model->products[axis].items[p];
            slv_expr slope = slv_derive(pool, at_solution(known, product->potential), x);
            add_term(pool, slv_multiply(pool, at_solution(known, product->coefficient[k]), slope),
                     &all);
        }
    }
    if (!description->grid.radial_power) return all;
    add_term(pool, spread(description, known, slv_spreading(description, k)), &all);
    add_term(pool,
             slv_negate(pool, spread(description, known, slv_diffusive_spreading(description, k))),
             &all);
    return all;
}

static void subtract_solution(const solution *known, slv_expr *formulas)
{
    for (size_t k = 0; k < known->count; k++)
        formulas[k] = slv_subtract(known->pool, formulas[k], at_solution(known, formulas[k]));
}

/* Adds what the exact solution leaves of each equation to the source. */
static slv_status manufacture(slv_reader *reader, const slv_item *item)
{
    slv_description *description = reader->description;
    slv_expr *source = description->model.source;
    solution known;
    SLV_TRY(slv_expect_exact(reader, item));
    SLV_TRY(solve_state(reader, item, "exact", &description->exact, &known));
    /* Q(U) - Q(exact) comes first: a stiff source would swallow the digits of the rest. */
    subtract_solution(&known, source);
    for (int k = 0; k < (int)known.count; k++)
        source[k] = slv_add(reader->pool, source[k], left_side(description, &known, k).sum);
    return slv_formulas_check(reader->pool, item->where, reader->error);
}

static slv_status subtract_products(slv_reader *reader, const solution *known, int axis,
                                    slv_where where)
{
    const slv_products *products = &reader->description->model.products[axis];
    slv_expr(*at_rest)[1 + SLV_MAX_VARIABLES];
    int count = products->count;
    SLV_TAKE(reader, at_rest, count + 1);
    for (int p = 0; p < count; p++) {
        at_rest[p][0] = at_solution(known, products->items[p].potential);
        for (size_t k = 0; k < known->count; k++)
            at_rest[p][1 + k] = at_solution(known, products->items[p].coefficient[k]);
    }
    for (int p = 0; p < count; p++)
        for (int k = 0; k < (int)known->count; k++)
            SLV_TRY(slv_add_product(reader, axis, k, at_rest[p][0],
                                    slv_negate(known->pool, at_rest[p][1 + k]), where));
    return SLV_OK;
}

/* Takes the steady state out of every term, so that the scheme sees departures from it alone. */
static slv_status subtract_steady(slv_reader *reader, const slv_item *item)
{
    slv_description *description = reader->description;
    slv_model *model = &description->model;
    slv_steady *steady = &description->steady;
    slv_state state;
    solution known;
    SLV_TRY(slv_state_in(reader, item, SLV_OF_EVENT, &state));
    SLV_TRY(solve_state(reader, item, "steady", &state, &known));
    steady->where = item->key_where;
    SLV_TAKE(reader, steady->residual, known.count);
    SLV_TAKE(reader, steady->size, known.count);
    for (int k = 0; k < (int)known.count; k++) {
        if (slv_formula_reads(known.pool, known.of[k].formula) & SLV_KIND(SLV_TIME))
            return slv_refuse(reader->error, item->where, "'steady' cannot depend on time (t)");
        terms all = left_side(description, &known, k);
        add_term(known.pool, slv_negate(known.pool, at_solution(&known, model->source[k])), &all);
        steady->residual[k] = all.sum, steady->size[k] = all.size;
    }
    for (int axis = 0; axis < description->grid.dimension; axis++) {
        subtract_solution(&known, model->flux[axis]);
        subtract_solution(&known, model->diffusion[axis]);
        SLV_TRY(subtract_products(reader, &known, axis, item->where));
    }
    subtract_solution(&known, model->hoop);
    subtract_solution(&known, model->hoop_diffusion);
    subtract_solution(&known, model->source);
    subtract_solution(&known, model->balanced);
    return slv_invert_balanced(reader, item->where);
}

slv_status slv_read_solutions(slv_reader *reader)
{
    slv_lift_level(reader, &reader->description->initial);
    slv_lift_level(reader, &reader->description->exact);
    const slv_item *item = slv_item_find(reader->root, "manufacture");
    bool wanted = false;
    SLV_TRY(slv_flag_in(reader, item, &wanted));
    if (item && wanted) SLV_TRY(manufacture(reader, item));
    item = slv_item_find(reader->root, "steady");
    return item ? subtract_steady(reader, item) : SLV_OK;
}
