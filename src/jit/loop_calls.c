#include "jit/loop_calls.h"

#include "formula/walk.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ARGUMENTS = 1024 };              /* of a call, whose results lie on the stack */
enum { NO_COLUMN = -1, OTHER_COLUMNS = -2 }; /* several, or one of variables */

static bool is_costly(slv_operation operation)
{
    return (operation >= SLV_EXP && operation <= SLV_ERF) || operation == SLV_POWER ||
           operation == SLV_ATAN2 || operation == SLV_LOOKUP || operation == SLV_ROOT;
}

static int column_of(const slv_formulas *pool, const slv_step *step, const int *columns)
{
    const slv_subexpr own = slv_subexpr_of(pool, step->formula);
    if (own.operation == SLV_SYMBOL && own.kind == SLV_VARIABLE) return OTHER_COLUMNS;
    if (own.operation == SLV_SYMBOL && own.kind == SLV_EXTRA && own.index >= SLV_MAX_SUMS)
        return own.index - SLV_MAX_SUMS;
    int column = NO_COLUMN;
    for (int k = 0; k < step->arity; k++) {
        const int next = columns[step->operand[k]];
        if (next != NO_COLUMN)
            column = column == NO_COLUMN || column == next ? next : OTHER_COLUMNS;
    }
    return column;
}

/* Lists a column's different entries, and where each turn finds its own among them. */
static bool list_arguments(const slv_column *column, struct slv_kept_call *call, int *places)
{
    slv_expr_map seen = {0};
    bool fits = call->arguments && places;
    for (int turn = 0; fits && turn < column->count; turn++) {
        places[turn] = slv_expr_map_find(&seen, column->entries[turn]);
        if (places[turn] >= 0) continue;
        call->arguments[places[turn] = call->count++] = column->entries[turn];
        fits = slv_expr_map_add(&seen, column->entries[turn], places[turn]);
    }
    free(seen.slots);
    return fits && call->count <= MOST_ARGUMENTS;
}

static bool are_equal(const struct slv_kept_call *a, const struct slv_kept_call *b)
{
    return a->formula == b->formula && a->count == b->count &&
           !memcmp(a->arguments, b->arguments, (size_t)a->count * sizeof *a->arguments);
}

/* Gives the symbol that stands for the call from now on, or else the call itself. */
static slv_expr keep(slv_formulas *pool, const slv_rolled *rolled, slv_expr formula, int c,
                     slv_arena *arena, slv_loop_calls *calls)
{
    const slv_column *column = &rolled->columns[c];
    const slv_binding argument = {slv_symbol(pool, SLV_EXTRA, SLV_MAX_SUMS + c),
                                  slv_symbol(pool, SLV_EXTRA, SLV_MAX_SUMS + SLV_ARGUMENT_COLUMN)};
    struct slv_kept_call call = {.arguments = SLV_NEW(arena, slv_expr, column->count)};
    struct slv_call_column use = {.places = SLV_NEW(arena, int, column->count)};
    if (calls->column_count == SLV_MAX_CALLS || !list_arguments(column, &call, use.places))
        return formula;
    slv_substitute(pool, &argument, 1, &formula, 1, &call.formula);
    while (use.call < calls->kept_count && !are_equal(&calls->kept[use.call], &call)) use.call++;
    if (use.call == SLV_MAX_CALLS) return formula;
    if (use.call == calls->kept_count) calls->kept[calls->kept_count++] = call;
    calls->columns[calls->column_count] = use;
    return slv_symbol(pool, SLV_EXTRA,
                      SLV_MAX_SUMS + SLV_FIRST_CALL_COLUMN + calls->column_count++);
}

void slv_keep_calls(slv_formulas *pool, const slv_rolled *rolled, slv_expr *formulas, size_t count,
                    slv_arena *arena, slv_loop_calls *calls)
{
    calls->column_count = 0;
    if (rolled->column_count > SLV_FIRST_CALL_COLUMN) return;
    slv_walk walk;
    int *columns =
        slv_walk_with_items(pool, formulas, count, SLV_VARYING_KINDS, sizeof(int), &walk);
    slv_expr *images = SLV_NEW(arena, slv_expr, walk.count);
    if (!images) slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
    for (size_t s = 0; columns && images && s < walk.count; s++) {
        const slv_step *step = &walk.steps[s];
        columns[s] = column_of(pool, step, columns);
        images[s] = slv_rebuild(pool, step, images);
        if (columns[s] < 0 || !is_costly(step->operation)) continue;
        images[s] = keep(pool, rolled, images[s], columns[s], arena, calls);
        columns[s] = OTHER_COLUMNS;
    }
    for (size_t k = 0; columns && images && k < count; k++)
        formulas[k] = images[slv_step_of(&walk, formulas[k])];
    free(columns);
    slv_walk_free(&walk);
}
