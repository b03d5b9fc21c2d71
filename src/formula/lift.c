#include "formula/lift.h"

#include "formula/root.h"
#include "formula/walk.h"

#include <float.h>
#include <stdlib.h>

enum { MOST_LIFTED = 64 }; /* further roots stay as they are, and are left to Newton's method */

/* Two values are the same root if they are this close, beside the scale of its rounding error. */
static const double SAME_ROOT = 1e6 * DBL_EPSILON;

typedef struct {
    slv_formulas *pool;
    slv_lifted system;
    int variables;
    slv_expr roots[MOST_LIFTED];
} lifting;

static void lift(lifting *l, const slv_expr *formulas, size_t count, slv_expr *results);

static slv_expr variable_for(lifting *l, slv_expr root)
{
    slv_formulas *pool = l->pool;
    int k = l->variables;
    while (k < l->system.count && l->roots[k - l->variables] != root) k++;
    if (k == l->variables + MOST_LIFTED) return root;
    const slv_expr variable = slv_symbol(pool, SLV_VARIABLE, k);
    if (k < l->system.count) return variable;
    l->roots[l->system.count++ - l->variables] = root;

    const slv_equation equation = slv_equation_numbered(pool, slv_subexpr_of(pool, root).index);
    const slv_expr residual = slv_at_root(pool, root, variable, equation.sample[SLV_RESIDUAL]);
    lift(l, &residual, 1, &l->system.quantities[k]);
    const slv_expr miss = slv_unary(pool, SLV_ABS, slv_subtract(pool, root, variable));
    const slv_expr slack =
        slv_multiply(pool, slv_number(pool, SAME_ROOT), slv_root_error_scale(pool, root));
    l->system.check =
        slv_binary(pool, SLV_AND, l->system.check, slv_binary(pool, SLV_LESS_EQUAL, miss, slack));
    return variable;
}

static void lift(lifting *l, const slv_expr *formulas, size_t count, slv_expr *results)
{
    slv_walk walk;
    slv_expr *images = slv_walk_with_items(l->pool, formulas, count, SLV_KIND(SLV_VARIABLE),
                                           sizeof *images, &walk);
    for (size_t s = 0; s < walk.count && !slv_pool_failed(l->pool); s++) {
        images[s] = slv_rebuild(l->pool, &walk.steps[s], images);
        if (walk.steps[s].arity && walk.steps[s].operation == SLV_ROOT && images[s])
            images[s] = variable_for(l, images[s]);
    }
    for (size_t k = 0; images && k < count; k++)
        results[k] = images[slv_step_of(&walk, formulas[k])];
    free(images);
    slv_walk_free(&walk);
}

slv_lifted slv_lift_roots(slv_formulas *pool, const slv_expr *quantities, const slv_expr *values,
                          int variables, slv_arena *arena)
{
    lifting l = {pool, {.count = variables, .check = SLV_ONE}, .variables = variables};
    l.system.quantities = SLV_NEW(arena, slv_expr, variables + MOST_LIFTED);
    l.system.values = SLV_NEW(arena, slv_expr, variables + MOST_LIFTED);
    if (arena->failed) {
        slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
        return l.system;
    }
    for (int k = 0; k < variables; k++) {
        l.system.quantities[k] = quantities[k];
        l.system.values[k] = values[k];
    }
    if (slv_first_root(pool, quantities, (size_t)variables, SLV_KIND(SLV_VARIABLE)))
        lift(&l, quantities, (size_t)variables, l.system.quantities);
    return l.system;
}
