/* Solutions that a case builds into its equations. */
#include "case/names.h"
#include "formula/invert.h"

/* Adds U_t + div F(U) - Q(U), at the exact solution, to the source. */
static slv_status manufacture(slv_reader *reader, const slv_item *item)
{
    slv_formulas *pool = reader->pool;
    slv_model *model = &reader->description->model;
    const slv_state *exact = &reader->description->exact;
    size_t n = (size_t)model->variables.count;
    slv_expr solution[SLV_MAX_VARIABLES], residual[SLV_MAX_VARIABLES], term[SLV_MAX_VARIABLES];
    slv_binding bindings[SLV_MAX_VARIABLES];
    SLV_TRY(slv_expect_exact(reader, item));
    bool solved = slv_invert_formulas(pool, exact->quantity, exact->value, exact->count, solution);
    SLV_TRY(slv_formulas_check(pool, item->where, reader->error));
    if (!solved)
        return slv_refuse(reader->error, item->key_where,
                          "'manufacture' needs the variables as formulas, and 'exact' cannot be "
                          "solved for them one by one; list the conserved variables in 'exact'");
    for (size_t k = 0; k < n; k++)
        bindings[k] = (slv_binding){model->variables.items[k].formula, solution[k]};
    slv_binding rate = {slv_symbol(pool, SLV_TIME, 0), SLV_ONE};
    slv_derive_along(pool, &rate, 1, solution, n, residual);
    for (int axis = 0; axis < reader->description->grid.dimension; axis++) {
        rate.symbol = slv_symbol(pool, SLV_POSITION, axis);
        slv_substitute(pool, bindings, n, model->flux[axis], n, term);
        slv_derive_along(pool, &rate, 1, term, n, term);
        for (size_t k = 0; k < n; k++) residual[k] = slv_add(pool, residual[k], term[k]);
    }
    /* Q(U) - Q(exact) comes first: a stiff source would swallow the digits of the rest. */
    slv_substitute(pool, bindings, n, model->source, n, term);
    for (size_t k = 0; k < n; k++)
        model->source[k] =
            slv_add(pool, slv_subtract(pool, model->source[k], term[k]), residual[k]);
    return slv_formulas_check(pool, item->where, reader->error);
}

slv_status slv_read_solutions(slv_reader *reader)
{
    const slv_item *item = slv_item_find(reader->root, "manufacture");
    bool wanted = false;
    SLV_TRY(slv_flag_in(reader, item, &wanted));
    return item && wanted ? manufacture(reader, item) : SLV_OK;
}
