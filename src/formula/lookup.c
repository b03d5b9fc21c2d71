#include "formula/lookup.h"

#include "formula/root.h"
#include "formula/walk.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int slv_table_named(const slv_formulas *pool, const char *name)
{
    for (int k = 0; slv_table_numbered(pool, k); k++)
        if (strcmp(slv_table_numbered(pool, k)->name, name) == 0) return k;
    return -1;
}

const slv_data_table *slv_table_read_by(const slv_formulas *pool, slv_expr formula)
{
    const slv_subexpr subexpr = slv_subexpr_of(pool, formula);
    return subexpr.operation == SLV_LOOKUP ? slv_table_numbered(pool, subexpr.index) : NULL;
}

const slv_data_table *slv_first_table_in(const slv_formulas *pool, slv_expr formula, unsigned kinds)
{
    const slv_data_table *table = NULL;
    slv_walk walk;
    if (!slv_table_numbered(pool, 0) || !slv_walk_create(pool, &formula, 1, kinds, &walk))
        return NULL;
    for (size_t s = 0; s < walk.count && !table; s++)
        if (walk.steps[s].arity) table = slv_table_read_by(pool, walk.steps[s].formula);
    slv_walk_free(&walk);
    return table;
}

/* The gaps under a sub-expression: all, and the hidden ones. */
typedef struct {
    slv_expr of[2];
} gaps;

static slv_expr either(slv_formulas *pool, slv_expr a, slv_expr b)
{
    return a == SLV_ZERO ? b : b == SLV_ZERO || b == a ? a : slv_binary(pool, SLV_GREATEST, a, b);
}

static slv_expr branch(slv_formulas *pool, unsigned known, slv_expr condition, slv_expr then,
                       slv_expr otherwise)
{
    if (slv_formula_reads(pool, condition) & ~known) return either(pool, then, otherwise);
    return slv_if(pool, condition, then, otherwise);
}

/* In `a and b` or `a or b`, a gap in one does not matter if the other is sound and decides. */
static slv_expr junction_gap(slv_formulas *pool, unsigned known, slv_subexpr f, const gaps under[3])
{
    slv_expr gap = SLV_ZERO;
    for (int k = 0; k < 2; k++) {
        const slv_expr own = under[k].of[0], other = f.operand[1 - k];
        const slv_expr open = f.operation == SLV_AND ? branch(pool, known, other, own, SLV_ZERO)
                                                     : branch(pool, known, other, SLV_ZERO, own);
        gap = either(pool, gap, slv_if(pool, under[1 - k].of[0], own, open));
    }
    return gap;
}

static gaps gaps_of(slv_formulas *pool, const slv_step *step, const gaps *earlier,
                    slv_gap_search search)
{
    const slv_subexpr f = slv_subexpr_of(pool, step->formula);
    gaps under[3] = {0}, found;
    for (int k = 0; k < step->arity; k++) under[k] = earlier[step->operand[k]];
    for (int n = 0; n < 2; n++)
        if (f.operation == SLV_AND || f.operation == SLV_OR)
            found.of[n] = junction_gap(pool, search.known, f, under);
        else if (f.operation == SLV_IF)
            found.of[n] =
                either(pool, under[0].of[0],
                       branch(pool, search.known, f.operand[0], under[1].of[n], under[2].of[n]));
        else
            found.of[n] =
                either(pool, either(pool, under[0].of[n], under[1].of[n]), under[2].of[n]);
    if (slv_is_condition(f.operation)) found.of[1] = found.of[0];
    const unsigned reads = slv_formula_reads(pool, step->formula);
    const bool changes =
        reads & (SLV_KIND(SLV_VARIABLE) | SLV_KIND(SLV_EXTRA) | SLV_KIND(SLV_TIME));
    if (f.operation != (search.of_roots ? SLV_ROOT : SLV_LOOKUP) || reads & ~search.known ||
        (search.changing && !changes))
        return found;
    if (search.of_roots) {
        const slv_expr size = slv_unary(pool, SLV_ABS, step->formula);
        const slv_expr own =
            slv_if(pool, slv_binary(pool, SLV_LESS, size, slv_number(pool, INFINITY)), SLV_ZERO,
                   slv_number(pool, step->formula));
        found.of[0] = slv_if(pool, found.of[0], found.of[0], own);
        return found;
    }
    const slv_query query = {.question = (unsigned char)search.question};
    const slv_expr is_gap = slv_lookup(pool, f.index, query, f.operand[0], f.operand[1]);
    const slv_expr own = slv_if(pool, is_gap, slv_number(pool, step->formula), SLV_ZERO);
    found.of[0] = either(pool, found.of[0], own);
    if (slv_is_extended(pool, step->formula)) found.of[1] = either(pool, found.of[1], own);
    return found;
}

slv_expr slv_gap_of(slv_formulas *pool, const slv_expr *formulas, size_t count,
                    slv_gap_search search)
{
    slv_walk walk;
    gaps *all = slv_walk_with_items(pool, formulas, count, SLV_ALL_KINDS, sizeof *all, &walk);
    slv_expr gap = SLV_ZERO;
    for (size_t s = 0; all && s < walk.count; s++)
        all[s] = gaps_of(pool, &walk.steps[s], all, search);
    for (size_t k = 0; all && k < count; k++)
        gap = either(pool, gap, all[slv_step_of(&walk, formulas[k])].of[search.hidden]);
    free(all);
    slv_walk_free(&walk);
    return gap;
}

slv_expr slv_explain_gap(slv_formulas *pool, slv_expr gap, const slv_inputs *inputs,
                         slv_error *cause)
{
    double found = 0, at[2];
    if (gap == SLV_ZERO || slv_evaluate(pool, &gap, 1, inputs, &found, cause) != SLV_OK ||
        found == 0)
        return SLV_ZERO;
    const slv_subexpr lookup = slv_subexpr_of(pool, (slv_expr)found);
    if (lookup.operation == SLV_ROOT) {
        slv_explain_rootless(pool, (slv_expr)found, inputs, cause);
        return (slv_expr)found;
    }
    if (slv_evaluate(pool, lookup.operand, 2, inputs, at, cause) != SLV_OK) return (slv_expr)found;
    slv_text text = {0};
    slv_table_explain(slv_table_numbered(pool, lookup.index), at, &text);
    slv_error_set(cause, SLV_FAILED, (slv_where){0}, "%s",
                  text.failed ? "out of memory" : text.data);
    slv_text_free(&text);
    return (slv_expr)found;
}

bool slv_find_gap(slv_formulas *pool, const slv_expr *formulas, size_t count, slv_question question,
                  const slv_inputs *inputs, slv_error *cause)
{
    if (!slv_table_numbered(pool, 0)) return false;
    const slv_gap_search search = {.question = question,
                                   .known = SLV_ALL_KINDS & ~SLV_KIND(SLV_EXTRA)};
    return slv_explain_gap(pool, slv_gap_of(pool, formulas, count, search), inputs, cause) !=
           SLV_ZERO;
}
