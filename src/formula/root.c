#include "formula/root.h"

#include "base/number.h"
#include "formula/lookup.h"
#include "formula/walk.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Parts a residual into what reads the unknown and the arguments. */
typedef struct {
    slv_formulas *pool;
    slv_walk walk;
    slv_expr *images; /* in the equation's symbols, or -1 */
    slv_expr arguments[SLV_MAX_ROOT_ARGUMENTS];
    int count, depth;
} parting;

static void make_image(parting *p, int s)
{
    const slv_step *step = &p->walk.steps[s];
    if (p->images[s] >= 0) return;
    if (step->operation == SLV_NUMBER) {
        p->images[s] = step->formula;
    } else if (step->operation == SLV_PAIR) {
        for (int k = 0; k < step->arity; k++) make_image(p, step->operand[k]);
        p->images[s] = slv_rebuild(p->pool, step, p->images);
    } else {
        if (p->count < SLV_MAX_ROOT_ARGUMENTS) p->arguments[p->count] = step->formula;
        p->images[s] = slv_symbol(p->pool, SLV_EXTRA, ++p->count);
    }
}

static slv_expr part(parting *p, slv_expr unknown, bool *varies)
{
    for (size_t s = 0; s < p->walk.count; s++) {
        const slv_step *step = &p->walk.steps[s];
        for (int k = 0; k < step->arity; k++) varies[s] |= varies[step->operand[k]];
        for (int k = 0; varies[s] && k < step->arity; k++) make_image(p, step->operand[k]);
        p->images[s] = varies[s] ? slv_rebuild(p->pool, step, p->images) : -1;
        if (varies[s] && step->operation == SLV_ROOT) {
            const int inner = slv_subexpr_of(p->pool, step->formula).index;
            p->depth = SLV_MAX(p->depth, slv_equation_numbered(p->pool, inner).depth);
        }
        if (step->formula != unknown) continue;
        varies[s] = true;
        p->images[s] = slv_symbol(p->pool, SLV_EXTRA, 0);
    }
    make_image(p, (int)p->walk.count - 1);
    return p->images[p->walk.count - 1];
}

slv_status slv_solve(slv_formulas *pool, slv_equation equation, slv_expr unknown, slv_expr residual,
                     const slv_expr ends[2], slv_expr *root, slv_error *error)
{
    parting p = {.pool = pool};
    p.images = slv_walk_with_items(pool, &residual, 1, slv_formula_reads(pool, unknown),
                                   sizeof *p.images, &p.walk);
    bool *varies = calloc(p.walk.count + 1, sizeof *varies);
    if (p.images && varies)
        residual = part(&p, unknown, varies);
    else
        slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
    free(varies);
    free(p.images);
    slv_walk_free(&p.walk);
    if (p.count > SLV_MAX_ROOT_ARGUMENTS)
        return slv_refuse(error, equation.where,
                          "the equation of '%s' has more than the limit of %d parts that do not "
                          "read '%s'; gather them in brackets",
                          equation.name, SLV_MAX_ROOT_ARGUMENTS, equation.name);
    if (p.depth == SLV_MAX_ROOT_DEPTH)
        return slv_refuse(error, equation.where,
                          "'%s' and the implicit definitions that read it are more than the limit "
                          "of %d equations within each other",
                          equation.name, SLV_MAX_ROOT_DEPTH);
    equation.argument_count = p.count;
    equation.depth = p.depth + 1;
    equation.sample[SLV_RESIDUAL] = residual;
    equation.sample[SLV_SLOPE] = slv_derive(pool, residual, slv_symbol(pool, SLV_EXTRA, 0));
    equation.sample[SLV_ERROR_SCALE] = slv_error_scale(pool, residual);
    slv_expr list = SLV_ZERO;
    for (int k = p.count; k-- > 0;)
        list = slv_pool_intern(pool, SLV_PAIR, p.arguments[k], list, SLV_ZERO);
    *root =
        slv_root(pool, slv_number_equation(pool, equation), (slv_expr[]){list, ends[0], ends[1]});
    return slv_formulas_check(pool, equation.where, error);
}

void slv_unpack(const slv_formulas *pool, slv_expr list, int count, slv_expr *items)
{
    for (int k = 0; k < count; k++) {
        const slv_subexpr pair = slv_subexpr_of(pool, list);
        items[k] = pair.operand[0];
        list = pair.operand[1];
    }
}

slv_expr slv_at_root(slv_formulas *pool, slv_expr root, slv_expr unknown, slv_expr formula)
{
    const slv_subexpr subexpr = slv_subexpr_of(pool, root);
    const int count = slv_equation_numbered(pool, subexpr.index).argument_count;
    slv_expr values[1 + SLV_MAX_ROOT_ARGUMENTS] = {unknown};
    slv_binding bindings[1 + SLV_MAX_ROOT_ARGUMENTS];
    slv_unpack(pool, subexpr.operand[0], count, values + 1);
    for (int k = 0; k <= count; k++)
        bindings[k] = (slv_binding){slv_symbol(pool, SLV_EXTRA, k), values[k]};
    slv_substitute(pool, bindings, (size_t)count + 1, &formula, 1, &formula);
    return formula;
}

slv_expr slv_root_error_scale(slv_formulas *pool, slv_expr root)
{
    const slv_equation equation = slv_equation_numbered(pool, slv_subexpr_of(pool, root).index);
    const slv_expr slope = slv_unary(pool, SLV_ABS, equation.sample[SLV_SLOPE]);
    const slv_expr scale = slv_divide(pool, equation.sample[SLV_ERROR_SCALE], slope);
    return slv_at_root(pool, root, root, slv_if(pool, slope, scale, SLV_ZERO));
}

slv_root_name slv_name_root(const slv_formulas *pool, slv_expr root)
{
    const slv_equation equation = slv_equation_numbered(pool, slv_subexpr_of(pool, root).index);
    slv_root_name name;
    if (equation.where.line)
        snprintf(name.text, sizeof name.text, "'%.64s' (%.200s:%d)", equation.name,
                 equation.where.file, equation.where.line);
    else
        snprintf(name.text, sizeof name.text, "'%.64s'", equation.name);
    return name;
}

slv_expr slv_first_root(const slv_formulas *pool, const slv_expr *formulas, size_t count,
                        unsigned kinds)
{
    slv_expr root = SLV_ZERO;
    slv_walk walk;
    if (!slv_has_equations(pool) || !slv_walk_create(pool, formulas, count, kinds, &walk))
        return SLV_ZERO;
    for (size_t s = 0; s < walk.count && !root; s++)
        if (walk.steps[s].arity && walk.steps[s].operation == SLV_ROOT)
            root = walk.steps[s].formula;
    slv_walk_free(&walk);
    return root;
}

void slv_explain_rootless(slv_formulas *pool, slv_expr root, const slv_inputs *inputs,
                          slv_error *cause)
{
    const slv_subexpr subexpr = slv_subexpr_of(pool, root);
    const slv_equation equation = slv_equation_numbered(pool, subexpr.index);
    slv_expr asked[4] = {subexpr.operand[1], subexpr.operand[2]};
    double value[4];
    for (int end = 0; end < 2; end++)
        asked[2 + end] = slv_at_root(pool, root, asked[end], equation.sample[SLV_RESIDUAL]);
    if (slv_evaluate(pool, asked, 4, inputs, value, cause) != SLV_OK) return;
    if (!equation.has_range) {
        slv_error_set(cause, SLV_FAILED, (slv_where){0},
                      "the equation of %s has no root that can be reached from the guess %s",
                      slv_name_root(pool, root).text, slv_rounded(value[0], 6).text);
        return;
    }
    const bool one_sign = (value[2] > 0 && value[3] > 0) || (value[2] < 0 && value[3] < 0);
    slv_error_set(
        cause, SLV_FAILED, (slv_where){0}, "the equation of %s has no root between %s and %s: %s",
        slv_name_root(pool, root).text, slv_rounded(value[0], 6).text,
        slv_rounded(value[1], 6).text,
        !(value[0] <= value[1])              ? "that range is empty"
        : one_sign                           ? "the same side is the larger at both ends"
        : isnan(value[2]) || isnan(value[3]) ? "it is undefined at an end"
                                             : "it jumps or is undefined where its sides cross");
}

bool slv_find_rootless(slv_formulas *pool, const slv_expr *formulas, size_t count, unsigned known,
                       const slv_inputs *inputs, slv_error *cause)
{
    if (!slv_has_equations(pool)) return false;
    const slv_expr gap =
        slv_gap_of(pool, formulas, count, (slv_gap_search){.known = known, .of_roots = true});
    return slv_explain_gap(pool, gap, inputs, cause) != SLV_ZERO;
}
