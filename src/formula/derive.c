/* Substitution and forward differentiation: each is one pass over the sub-expressions that read a
 * bound symbol's kind. */
#include "formula/lookup.h"
#include "formula/root.h"
#include "formula/walk.h"

#include <math.h>
#include <stdlib.h>

static slv_expr square(slv_formulas *pool, slv_expr a)
{
    return slv_multiply(pool, a, a);
}

/* a / b, and 0 where b is 0. A slope that does not exist counts as 0, like that of abs at 0, so
 * that u sqrt(u^2 + v^2) and sqrt(max(u, 0)) have the finite derivatives that they should. */
static slv_expr slope_or_zero(slv_formulas *pool, slv_expr a, slv_expr b)
{
    return slv_if(pool, b, slv_divide(pool, a, b), SLV_ZERO);
}

static slv_expr arcsine_slope(slv_formulas *pool, slv_expr a)
{
    const slv_expr rest =
        slv_multiply(pool, slv_subtract(pool, SLV_ONE, a), slv_add(pool, SLV_ONE, a));
    return slope_or_zero(pool, SLV_ONE, slv_unary(pool, SLV_SQRT, rest));
}

/* The derivative of f = operation(a) by a. */
static slv_expr slope(slv_formulas *pool, slv_operation operation, slv_expr f, slv_expr a)
{
    switch (operation) {
    case SLV_NEGATE: return slv_number(pool, -1);
    case SLV_SQRT: return slope_or_zero(pool, slv_number(pool, 0.5), f);
    case SLV_EXP: return f;
    case SLV_LOG: return slv_divide(pool, SLV_ONE, a);
    case SLV_SIN: return slv_unary(pool, SLV_COS, a);
    case SLV_COS: return slv_negate(pool, slv_unary(pool, SLV_SIN, a));
    case SLV_TAN: return slv_add(pool, SLV_ONE, square(pool, f));
    case SLV_ASIN: return arcsine_slope(pool, a);
    case SLV_ACOS: return slv_negate(pool, arcsine_slope(pool, a));
    case SLV_ATAN: return slv_divide(pool, SLV_ONE, slv_add(pool, SLV_ONE, square(pool, a)));
    case SLV_SINH: return slv_unary(pool, SLV_COSH, a);
    case SLV_COSH: return slv_unary(pool, SLV_SINH, a);
    case SLV_TANH: return slv_subtract(pool, SLV_ONE, square(pool, f));
    case SLV_ERF:
        return slv_multiply(pool, slv_number(pool, 2 / sqrt(SLV_PI)),
                            slv_unary(pool, SLV_EXP, slv_negate(pool, square(pool, a))));
    case SLV_ABS: {
        const slv_expr positive = slv_binary(pool, SLV_LESS, SLV_ZERO, a);
        return slv_subtract(pool, positive, slv_binary(pool, SLV_LESS, a, SLV_ZERO));
    }
    default: return SLV_ZERO;
    }
}

/* A formula and its rate of change. */
typedef struct {
    slv_expr value, rate;
} dual;

static slv_expr times_rate(slv_formulas *pool, slv_expr factor, dual a)
{
    return a.rate == SLV_ZERO ? SLV_ZERO : slv_multiply(pool, factor, a.rate);
}

/* The logarithm appears only if the exponent changes, so a negative base is fine otherwise. */
static slv_expr power_rate(slv_formulas *pool, slv_expr f, dual base, dual exponent)
{
    const slv_expr a = base.value, n = exponent.value;
    slv_expr by_base = SLV_ZERO, by_exponent = SLV_ZERO;
    if (base.rate != SLV_ZERO) {
        const slv_expr lower = slv_binary(pool, SLV_POWER, a, slv_subtract(pool, n, SLV_ONE));
        const slv_expr exists =
            slv_binary(pool, SLV_OR, a, slv_binary(pool, SLV_LESS_EQUAL, SLV_ONE, n));
        by_base = slv_if(pool, exists, slv_multiply(pool, n, lower), SLV_ZERO);
    }
    if (exponent.rate != SLV_ZERO)
        by_exponent = slv_if(pool, a, slv_multiply(pool, f, slv_unary(pool, SLV_LOG, a)), SLV_ZERO);
    by_base = times_rate(pool, by_base, base);
    return slv_add(pool, by_base, times_rate(pool, by_exponent, exponent));
}

static slv_expr angle_rate(slv_formulas *pool, dual y, dual x)
{
    const slv_expr turn =
        slv_subtract(pool, times_rate(pool, x.value, y), times_rate(pool, y.value, x));
    return slope_or_zero(pool, turn, slv_add(pool, square(pool, x.value), square(pool, y.value)));
}

/* The rate `if_less` where a < b, `if_more` where a > b, and their mean at a tie. */
static slv_expr chosen_rate(slv_formulas *pool, slv_expr a, slv_expr b, slv_expr if_less,
                            slv_expr if_more)
{
    const slv_expr mean =
        slv_multiply(pool, slv_number(pool, 0.5), slv_add(pool, if_less, if_more));
    const slv_expr not_less = slv_if(pool, slv_binary(pool, SLV_LESS, b, a), if_more, mean);
    return slv_if(pool, slv_binary(pool, SLV_LESS, a, b), if_less, not_less);
}

/* If f solves T(f, b) = a, then its rate is (a' - T_b b') / T_f. */
static slv_expr lookup_rate(slv_formulas *pool, slv_expr f, const dual operand[2])
{
    const slv_subexpr lookup = slv_subexpr_of(pool, f);
    const int question = lookup.query.question;
    const int solved = question == SLV_SOLVE_0 ? 0 : question == SLV_SOLVE_1 ? 1 : -1;
    if (question != SLV_VALUE && solved < 0) return SLV_ZERO;
    slv_expr slopes[2];
    for (int d = 0; d < 2; d++) {
        slv_query query = lookup.query;
        query.question = SLV_VALUE;
        query.order[d]++;
        slopes[d] = slv_lookup(pool, lookup.index, query, solved == 0 ? f : operand[0].value,
                               solved == 1 ? f : operand[1].value);
    }
    if (solved < 0) {
        const slv_expr first = times_rate(pool, slopes[0], operand[0]);
        return slv_add(pool, first, times_rate(pool, slopes[1], operand[1]));
    }
    const slv_expr other = times_rate(pool, slopes[1 - solved], operand[1 - solved]);
    return slope_or_zero(pool, slv_subtract(pool, operand[solved].rate, other), slopes[solved]);
}

/* If f solves R(f, a) = 0, then its rate is -(R_a a') / R_f. The rate of a list is a list. */
static slv_expr root_rate(slv_formulas *pool, slv_expr f, slv_expr list_of_rates)
{
    const slv_equation equation = slv_equation_numbered(pool, slv_subexpr_of(pool, f).index);
    slv_expr rates[SLV_MAX_ROOT_ARGUMENTS], sum = SLV_ZERO;
    slv_unpack(pool, list_of_rates, equation.argument_count, rates);
    for (int k = 0; k < equation.argument_count; k++) {
        if (rates[k] == SLV_ZERO) continue;
        const slv_expr partial =
            slv_derive(pool, equation.sample[SLV_RESIDUAL], slv_symbol(pool, SLV_EXTRA, k + 1));
        sum =
            slv_subtract(pool, sum, slv_multiply(pool, slv_at_root(pool, f, f, partial), rates[k]));
    }
    return slope_or_zero(pool, sum, slv_at_root(pool, f, f, equation.sample[SLV_SLOPE]));
}

static slv_expr rate_of(slv_formulas *pool, const slv_step *step, const slv_expr *rates)
{
    const slv_expr f = step->formula;
    const slv_subexpr subexpr = slv_subexpr_of(pool, f);
    dual operand[3] = {{0}};
    for (int k = 0; k < step->arity; k++)
        operand[k] = (dual){subexpr.operand[k], rates[step->operand[k]]};
    const dual a = operand[0], b = operand[1], c = operand[2];
    if (slv_is_condition(subexpr.operation)) return SLV_ZERO;
    if (a.rate == SLV_ZERO && b.rate == SLV_ZERO && c.rate == SLV_ZERO) return SLV_ZERO;
    switch (subexpr.operation) {
    case SLV_ADD:
    case SLV_SUBTRACT: return slv_binary(pool, subexpr.operation, a.rate, b.rate);
    case SLV_MULTIPLY:
        return slv_add(pool, times_rate(pool, b.value, a), times_rate(pool, a.value, b));
    case SLV_DIVIDE:
        return slv_divide(pool, slv_subtract(pool, a.rate, times_rate(pool, f, b)), b.value);
    case SLV_POWER: return power_rate(pool, f, a, b);
    case SLV_ATAN2: return angle_rate(pool, a, b);
    case SLV_LEAST: return chosen_rate(pool, a.value, b.value, a.rate, b.rate);
    case SLV_GREATEST: return chosen_rate(pool, a.value, b.value, b.rate, a.rate);
    case SLV_LOOKUP: return lookup_rate(pool, f, operand);
    case SLV_PAIR: return slv_pool_intern(pool, SLV_PAIR, a.rate, b.rate, SLV_ZERO);
    case SLV_ROOT: return root_rate(pool, f, a.rate);
    case SLV_IF: return slv_if(pool, a.value, b.rate, c.rate);
    default: return times_rate(pool, slope(pool, subexpr.operation, f, a.value), a);
    }
}

/* Fills images[step] with the steps' rates, or else with their substituted formulas. */
static void propagate(slv_formulas *pool, const slv_walk *walk, const slv_binding *bindings,
                      size_t binding_count, bool derive, slv_expr *images)
{
    for (size_t s = 0; s < walk->count; s++) images[s] = derive ? SLV_ZERO : walk->steps[s].formula;
    for (size_t k = 0; k < binding_count; k++) {
        const int s = slv_step_of(walk, bindings[k].symbol);
        if (s >= 0 && walk->steps[s].operation == SLV_SYMBOL) images[s] = bindings[k].formula;
    }
    for (size_t s = 0; s < walk->count && !slv_pool_failed(pool); s++) {
        const slv_step *step = &walk->steps[s];
        if (step->arity)
            images[s] = derive ? rate_of(pool, step, images) : slv_rebuild(pool, step, images);
    }
}

static void transform(slv_formulas *pool, const slv_binding *bindings, size_t binding_count,
                      bool derive, const slv_expr *formulas, size_t count, slv_expr *results)
{
    unsigned kinds = 0;
    for (size_t k = 0; k < binding_count; k++) kinds |= slv_formula_reads(pool, bindings[k].symbol);
    slv_walk walk;
    slv_expr *images = slv_walk_with_items(pool, formulas, count, kinds, sizeof *images, &walk);
    if (images) propagate(pool, &walk, bindings, binding_count, derive, images);
    for (size_t k = 0; k < count; k++)
        results[k] = images ? images[slv_step_of(&walk, formulas[k])] : SLV_ZERO;
    free(images);
    slv_walk_free(&walk);
}

void slv_substitute(slv_formulas *pool, const slv_binding *bindings, size_t binding_count,
                    const slv_expr *formulas, size_t count, slv_expr *results)
{
    transform(pool, bindings, binding_count, false, formulas, count, results);
}

void slv_derive_along(slv_formulas *pool, const slv_binding *rates, size_t rate_count,
                      const slv_expr *formulas, size_t count, slv_expr *results)
{
    transform(pool, rates, rate_count, true, formulas, count, results);
}

slv_expr slv_derive(slv_formulas *pool, slv_expr formula, slv_expr symbol)
{
    slv_derive_along(pool, &(slv_binding){symbol, SLV_ONE}, 1, &formula, 1, &formula);
    return formula;
}

/* Each operation adds its own rounding to what it passes on. `rates` is all SLV_ZERO. */
static slv_expr error_scale_of(slv_formulas *pool, const slv_step *step, const slv_expr *scales,
                               slv_expr *rates)
{
    const int *of = step->operand;
    if (step->operation == SLV_NUMBER || step->operation == SLV_PAIR ||
        slv_is_condition(step->operation))
        return SLV_ZERO;
    if (step->arity && step->operation == SLV_ROOT)
        return slv_root_error_scale(pool, step->formula);
    if (step->arity && step->operation == SLV_IF)
        return slv_if(pool, slv_subexpr_of(pool, step->formula).operand[0], scales[of[1]],
                      scales[of[2]]);
    slv_expr scale = slv_unary(pool, SLV_ABS, step->formula);
    for (int k = 0; k < step->arity; k++) {
        if (scales[of[k]] == SLV_ZERO || (k == 1 && of[1] == of[0])) continue;
        rates[of[k]] = SLV_ONE;
        const slv_expr gain = slv_unary(pool, SLV_ABS, rate_of(pool, step, rates));
        rates[of[k]] = SLV_ZERO;
        scale = slv_add(pool, scale, slv_multiply(pool, gain, scales[of[k]]));
    }
    return scale;
}

slv_expr slv_error_scale(slv_formulas *pool, slv_expr formula)
{
    slv_walk walk;
    slv_expr *scales =
        slv_walk_with_items(pool, &formula, 1, SLV_ALL_KINDS, 2 * sizeof *scales, &walk);
    for (size_t s = 0; s < walk.count; s++)
        scales[s] = error_scale_of(pool, &walk.steps[s], scales, scales + walk.count);
    const slv_expr scale = scales ? scales[walk.count - 1] : SLV_ZERO;
    free(scales);
    slv_walk_free(&walk);
    return scale;
}

void slv_jacobian(slv_formulas *pool, const slv_expr *formulas, size_t count, int variables,
                  slv_expr *jacobian)
{
    slv_walk walk;
    slv_expr *rates =
        slv_walk_with_items(pool, formulas, count, SLV_KIND(SLV_VARIABLE), sizeof *rates, &walk);
    for (int j = 0; j < variables; j++) {
        const slv_binding unit = {slv_symbol(pool, SLV_VARIABLE, j), SLV_ONE};
        if (rates) propagate(pool, &walk, &unit, 1, true, rates);
        for (size_t k = 0; k < count; k++)
            jacobian[k * (size_t)variables + (size_t)j] =
                rates ? rates[slv_step_of(&walk, formulas[k])] : SLV_ZERO;
    }
    free(rates);
    slv_walk_free(&walk);
}
