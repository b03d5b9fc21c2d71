/* Knowledge spreads through the graph of the quantities. A sub-expression is known once its
 * operands are; and a sub-expression whose value is prescribed, with one operand unknown,
 * prescribes that operand. So with T = p/rho and both T and p given, rho is p/T, however p is
 * defined. Each equation thus moves down the graph until it reaches a variable. When all are stuck,
 * a variable is declared an unknown, and an equation that then finds all its operands known becomes
 * a residual. */
#include "formula/isolate.h"

#include "formula/lookup.h"
#include "formula/walk.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A slope this small beside the terms that it is the sum of is rounding error. */
static const double LOST_SLOPE = 64 * DBL_EPSILON;

typedef enum { UNKNOWN, PRESCRIBED, SETTLED } knowledge;

typedef struct {
    slv_formulas *pool;
    slv_walk walk;
    slv_expr *value;
    knowledge *state;
    slv_reduction *reduction;
    int residual_count;
    bool denominators_first;
} network;

static slv_expr is_negative(slv_formulas *pool, slv_expr a)
{
    return slv_binary(pool, SLV_LESS, a, SLV_ZERO);
}

/* The a with a^n = f: the positive one, unless f is negative and n odd. */
static slv_expr root(slv_formulas *pool, slv_expr f, slv_expr n)
{
    const slv_expr odd = is_negative(pool, slv_binary(pool, SLV_POWER, slv_number(pool, -1), n));
    const slv_expr sign = slv_if(pool, slv_binary(pool, SLV_AND, odd, is_negative(pool, f)),
                                 slv_number(pool, -1), SLV_ONE);
    const slv_expr size =
        slv_binary(pool, SLV_POWER, slv_multiply(pool, sign, f), slv_divide(pool, SLV_ONE, n));
    return slv_multiply(pool, sign, size);
}

/* Newton's guesses would mostly lie outside a table, so it is searched instead. */
static slv_expr undo_lookup(slv_formulas *pool, slv_expr formula, int side, slv_expr f,
                            slv_expr other)
{
    const slv_subexpr lookup = slv_subexpr_of(pool, formula);
    if (lookup.query.question != SLV_VALUE || lookup.query.order[0] || lookup.query.order[1])
        return -1;
    const slv_query query = {.question = side ? SLV_SOLVE_1 : SLV_SOLVE_0};
    return slv_lookup(pool, lookup.index, query, side ? other : f, side ? f : other);
}

/* The operand on `side` that gives the result f beside the `other` one; -1 without an inverse. */
static slv_expr undo(slv_formulas *pool, slv_operation operation, int side, slv_expr f,
                     slv_expr other)
{
    switch (operation) {
    case SLV_NEGATE: return slv_negate(pool, f);
    case SLV_EXP: return slv_unary(pool, SLV_LOG, f);
    case SLV_LOG: return slv_unary(pool, SLV_EXP, f);
    case SLV_SQRT:
        return slv_if(pool, is_negative(pool, f), slv_number(pool, NAN), slv_multiply(pool, f, f));
    case SLV_ADD: return slv_subtract(pool, f, other);
    case SLV_SUBTRACT: return side ? slv_subtract(pool, other, f) : slv_add(pool, f, other);
    case SLV_MULTIPLY: return slv_divide(pool, f, other);
    case SLV_DIVIDE: return side ? slv_divide(pool, other, f) : slv_multiply(pool, f, other);
    case SLV_POWER: return side ? -1 : root(pool, f, other);
    default: return -1;
    }
}

static void prescribe(network *net, int s, slv_expr value)
{
    if (net->state[s] == UNKNOWN) {
        net->value[s] = value;
        net->state[s] = net->walk.steps[s].arity ? PRESCRIBED : SETTLED;
    } else {
        net->reduction->residuals[net->residual_count++] =
            slv_subtract(net->pool, net->value[s], value);
    }
}

/* How many operands are unknown; *side is one of them. */
static int unknown_operands(const network *net, const slv_step *step, int *side)
{
    int count = 0;
    for (int k = 0; k < step->arity; k++) {
        if (net->state[step->operand[k]] != UNKNOWN) continue;
        *side = k;
        count++;
    }
    return count;
}

static void spread_up(network *net)
{
    for (size_t s = 0; s < net->walk.count; s++) {
        const slv_step *step = &net->walk.steps[s];
        int side;
        if (net->state[s] == SETTLED || !step->arity || unknown_operands(net, step, &side))
            continue;
        prescribe(net, (int)s, slv_rebuild(net->pool, step, net->value));
        net->state[s] = SETTLED;
    }
}

/* Moves one equation down as far as it goes, and tells whether it moved. */
static bool follow(network *net, int s)
{
    for (bool moved = false;; moved = true) {
        const slv_step *step = &net->walk.steps[s];
        int side = 0;
        if (net->state[s] != PRESCRIBED || unknown_operands(net, step, &side) != 1) return moved;
        const slv_expr other = step->arity == 2 ? net->value[step->operand[1 - side]] : SLV_ZERO;
        const slv_expr operand =
            step->operation == SLV_LOOKUP
                ? undo_lookup(net->pool, step->formula, side, net->value[s], other)
                : undo(net->pool, step->operation, side, net->value[s], other);
        if (operand < 0) return moved;
        net->state[s] = SETTLED;
        s = step->operand[side];
        prescribe(net, s, operand);
    }
}

/* Upward steps go first each time, so that no equation prescribes what the others already give. */
static void spread(network *net)
{
    for (bool moved = true; moved;) {
        spread_up(net);
        moved = false;
        for (int s = 0; s < (int)net->walk.count && !moved; s++) moved = follow(net, s);
    }
}

static void declare_unknown(network *net, int s)
{
    const slv_expr variable = net->walk.steps[s].formula;
    slv_reduction *reduction = net->reduction;
    reduction->unknowns[reduction->unknown_count++] = slv_subexpr_of(net->pool, variable).index;
    prescribe(net, s, variable);
    spread(net);
}

static void declare_denominators(network *net)
{
    for (size_t s = 0; s < net->walk.count; s++) {
        const slv_step *steps = net->walk.steps;
        int below = steps[s].operand[1], side = 0;
        if (net->state[s] != PRESCRIBED || steps[s].operation != SLV_DIVIDE ||
            net->state[below] != UNKNOWN)
            continue;
        while (unknown_operands(net, &steps[below], &side)) below = steps[below].operand[side];
        if (steps[below].operation == SLV_SYMBOL) declare_unknown(net, below);
    }
}

static void reduce(network *net, const slv_expr *quantities, const slv_expr *values, int variables)
{
    slv_reduction *reduction = net->reduction;
    for (size_t s = 0; s < net->walk.count; s++) {
        net->value[s] = net->walk.steps[s].formula;
        if (!(slv_formula_reads(net->pool, net->value[s]) & SLV_KIND(SLV_VARIABLE)))
            net->state[s] = SETTLED;
    }
    for (int k = 0; k < variables; k++)
        prescribe(net, slv_step_of(&net->walk, quantities[k]), values[k]);
    spread(net);
    if (net->denominators_first) declare_denominators(net);
    for (int j = 0; j < variables; j++) {
        const slv_expr variable = slv_symbol(net->pool, SLV_VARIABLE, j);
        const int s = slv_step_of(&net->walk, variable);
        if (s < 0) reduction->unknowns[reduction->unknown_count++] = j;
        if (s >= 0 && net->state[s] == UNKNOWN) declare_unknown(net, s);
        reduction->solution[j] = s < 0 ? variable : net->value[s];
    }
}

/* offset + slope u, where `size` is the slope as it would be without cancellation. */
typedef struct {
    slv_expr offset, slope, size;
} line;

static line scale_line(slv_formulas *pool, slv_operation operation, line a, slv_expr factor)
{
    return (line){slv_binary(pool, operation, a.offset, factor),
                  slv_binary(pool, operation, a.slope, factor),
                  slv_binary(pool, operation, a.size, slv_unary(pool, SLV_ABS, factor))};
}

/* False if the step is not linear in `unknown` with coefficients free of all variables. */
static bool extend_line(slv_formulas *pool, const slv_walk *walk, size_t s, slv_expr unknown,
                        line *lines)
{
    const slv_step *step = &walk->steps[s];
    const line a = lines[step->operand[0]], b = lines[step->operand[1]];
    const line c = lines[step->operand[2]];
    const slv_operation operation = step->operation;
    if (step->formula == unknown)
        lines[s] = (line){SLV_ZERO, SLV_ONE, SLV_ONE};
    else if (!(slv_formula_reads(pool, step->formula) & SLV_KIND(SLV_VARIABLE)))
        lines[s] = (line){step->formula, SLV_ZERO, SLV_ZERO};
    else if (operation == SLV_NEGATE)
        lines[s] = scale_line(pool, SLV_MULTIPLY, a, slv_number(pool, -1));
    else if (operation == SLV_ADD || operation == SLV_SUBTRACT)
        lines[s] =
            (line){slv_binary(pool, operation, a.offset, b.offset),
                   slv_binary(pool, operation, a.slope, b.slope), slv_add(pool, a.size, b.size)};
    else if (operation == SLV_MULTIPLY && a.size == SLV_ZERO)
        lines[s] = scale_line(pool, operation, b, a.offset);
    else if ((operation == SLV_MULTIPLY || operation == SLV_DIVIDE) && b.size == SLV_ZERO)
        lines[s] = scale_line(pool, operation, a, b.offset);
    else if (operation == SLV_IF && a.size == SLV_ZERO)
        lines[s] = (line){slv_if(pool, a.offset, b.offset, c.offset),
                          slv_if(pool, a.offset, b.slope, c.slope),
                          slv_if(pool, a.offset, b.size, c.size)};
    else
        return false;
    return true;
}

/* Fills in the zero of a residual that is linear in the bound symbol. */
static bool solve_line(slv_formulas *pool, slv_expr residual, slv_binding *zero)
{
    slv_walk walk;
    line *lines =
        slv_walk_with_items(pool, &residual, 1, SLV_KIND(SLV_VARIABLE), sizeof *lines, &walk);
    bool linear = lines != NULL;
    for (size_t s = 0; linear && s < walk.count; s++)
        linear = extend_line(pool, &walk, s, zero->symbol, lines);
    const line whole = linear ? lines[walk.count - 1] : (line){0};
    free(lines);
    slv_walk_free(&walk);
    if (whole.slope == SLV_ZERO) return false;
    const slv_expr noise = slv_multiply(pool, slv_number(pool, LOST_SLOPE), whole.size);
    const slv_expr sound = slv_binary(pool, SLV_LESS, noise, slv_unary(pool, SLV_ABS, whole.slope));
    const slv_expr crossing = slv_negate(pool, slv_divide(pool, whole.offset, whole.slope));
    zero->formula = slv_if(pool, sound, crossing, slv_number(pool, NAN));
    return true;
}

/* Removes one unknown, if a residual is linear in it and reads no other. */
static bool eliminate(slv_formulas *pool, int variables, slv_reduction *reduction)
{
    const int last = reduction->unknown_count - 1;
    for (int k = 0; k <= last; k++) {
        for (int j = 0; j <= last; j++) {
            slv_binding zero = {.symbol = slv_symbol(pool, SLV_VARIABLE, reduction->unknowns[j])};
            if (!solve_line(pool, reduction->residuals[k], &zero)) continue;
            reduction->residuals[k] = reduction->residuals[last];
            reduction->unknowns[j] = reduction->unknowns[last];
            reduction->unknown_count = last;
            slv_substitute(pool, &zero, 1, reduction->residuals, (size_t)last,
                           reduction->residuals);
            slv_substitute(pool, &zero, 1, reduction->solution, (size_t)variables,
                           reduction->solution);
            return true;
        }
    }
    return false;
}

bool slv_isolate(slv_formulas *pool, const slv_expr *quantities, const slv_expr *values,
                 int variables, bool denominators_first, slv_reduction *reduction)
{
    network net = {.pool = pool, .reduction = reduction, .denominators_first = denominators_first};
    reduction->unknown_count = 0;
    net.value = slv_walk_with_items(pool, quantities, (size_t)variables, SLV_KIND(SLV_VARIABLE),
                                    sizeof *net.value, &net.walk);
    net.state = calloc(net.walk.count + 1, sizeof *net.state);
    if (net.value && net.state)
        reduce(&net, quantities, values, variables);
    else
        slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
    free(net.state);
    free(net.value);
    slv_walk_free(&net.walk);
    for (bool more = true; more;)
        more = !slv_pool_failed(pool) && eliminate(pool, variables, reduction);
    return !slv_pool_failed(pool);
}
