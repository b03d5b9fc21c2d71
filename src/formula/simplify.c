/* Builds sub-expressions in their simplest form. Sums are never regrouped, since the order that the
 * user wrote decides what cancels. Signs move outwards, where a sum absorbs them. */
#include "formula/pool.h"

#include <math.h>

enum { LONGEST_PRODUCT = 16 }; /* higher powers lose more to rounding than pow does */

static bool is_number(const slv_formulas *pool, slv_expr formula, double *value)
{
    const slv_subexpr subexpr = slv_subexpr_of(pool, formula);
    *value = subexpr.number;
    return subexpr.operation == SLV_NUMBER;
}

static slv_expr subexpr_of(slv_formulas *pool, slv_operation operation, slv_expr a, slv_expr b)
{
    return slv_pool_intern(pool, operation, a, b, SLV_ZERO);
}

static slv_expr with_sign(slv_formulas *pool, bool negative, slv_expr a)
{
    if (!negative) return a;
    const slv_subexpr subexpr = slv_subexpr_of(pool, a);
    if (subexpr.operation == SLV_NUMBER) return slv_number(pool, -subexpr.number);
    return subexpr.operation == SLV_NEGATE ? subexpr.operand[0]
                                           : subexpr_of(pool, SLV_NEGATE, a, SLV_ZERO);
}

/* Strips a leading minus, and tells whether there was one. */
static bool take_sign(slv_formulas *pool, slv_expr *a)
{
    const slv_subexpr subexpr = slv_subexpr_of(pool, *a);
    const bool negative = subexpr.operation == SLV_NEGATE || subexpr.number < 0;
    *a = with_sign(pool, negative, *a);
    return negative;
}

/* Scaling by such a number is exact. */
static bool is_power_of_two(double value)
{
    int exponent;
    return frexp(value, &exponent) == 0.5 && isnormal(value) && isnormal(1 / value);
}

static slv_expr scaled(slv_formulas *pool, double factor, slv_expr a)
{
    const slv_subexpr subexpr = slv_subexpr_of(pool, a);
    double inner;
    if (subexpr.operation == SLV_MULTIPLY && is_number(pool, subexpr.operand[0], &inner) &&
        (is_power_of_two(factor) || is_power_of_two(inner)) && isnormal(factor * inner)) {
        factor *= inner;
        a = subexpr.operand[1];
    }
    if (factor == 0) return SLV_ZERO;
    return factor == 1 ? a : subexpr_of(pool, SLV_MULTIPLY, slv_number(pool, factor), a);
}

static slv_expr sum(slv_formulas *pool, slv_expr a, slv_expr b, bool subtract)
{
    if (b == SLV_ZERO) return a;
    if (a == SLV_ZERO) return with_sign(pool, subtract, b);
    const bool minus_a = take_sign(pool, &a), minus_b = take_sign(pool, &b) != subtract;
    if (minus_a == minus_b)
        return with_sign(pool, minus_a,
                         a == b ? scaled(pool, 2, a) : subexpr_of(pool, SLV_ADD, a, b));
    if (a == b) return SLV_ZERO;
    return minus_b ? subexpr_of(pool, SLV_SUBTRACT, a, b) : subexpr_of(pool, SLV_SUBTRACT, b, a);
}

static slv_expr unsigned_product(slv_formulas *pool, slv_expr a, slv_expr b)
{
    const slv_subexpr left = slv_subexpr_of(pool, a), right = slv_subexpr_of(pool, b);
    if (left.operation == SLV_NUMBER) return scaled(pool, left.number, b);
    if (right.operation == SLV_NUMBER) return scaled(pool, right.number, a);
    if (left.operation == SLV_DIVIDE && left.operand[1] == b) return left.operand[0];
    if (right.operation == SLV_DIVIDE && right.operand[1] == a) return right.operand[0];
    return subexpr_of(pool, SLV_MULTIPLY, a, b);
}

static slv_expr unsigned_quotient(slv_formulas *pool, slv_expr a, slv_expr b)
{
    double divisor;
    if (a == SLV_ZERO) return SLV_ZERO;
    if (is_number(pool, b, &divisor) && is_power_of_two(divisor))
        return scaled(pool, 1 / divisor, a);
    const slv_subexpr top = slv_subexpr_of(pool, a);
    if (top.operation == SLV_MULTIPLY && b != SLV_ZERO) {
        if (top.operand[0] == b) return top.operand[1];
        if (top.operand[1] == b) return top.operand[0];
    }
    return subexpr_of(pool, SLV_DIVIDE, a, b);
}

static slv_expr product(slv_formulas *pool, slv_expr a, slv_expr b, bool divide)
{
    const bool minus_a = take_sign(pool, &a), minus_b = take_sign(pool, &b);
    return with_sign(pool, minus_a != minus_b,
                     divide ? unsigned_quotient(pool, a, b) : unsigned_product(pool, a, b));
}

/* Small whole and half powers become products and a root. */
static slv_expr power(slv_formulas *pool, slv_expr base, slv_expr exponent)
{
    double n;
    if (base == SLV_ONE || exponent == SLV_ZERO) return SLV_ONE;
    if (!is_number(pool, exponent, &n) || fabs(n) > LONGEST_PRODUCT || 2 * n != floor(2 * n))
        return subexpr_of(pool, SLV_POWER, base, exponent);
    slv_expr result = n == floor(n) ? SLV_ONE : subexpr_of(pool, SLV_SQRT, base, SLV_ZERO);
    for (int left = (int)fabs(n); left; left /= 2) {
        if (left % 2) result = product(pool, result, base, false);
        if (left > 1) base = product(pool, base, base, false);
    }
    return n < 0 ? product(pool, SLV_ONE, result, true) : result;
}

/* 1 where a is not 0. */
static slv_expr truth(slv_formulas *pool, slv_expr a)
{
    if (slv_is_condition(slv_subexpr_of(pool, a).operation)) return a;
    return subexpr_of(pool, SLV_NOT, subexpr_of(pool, SLV_NOT, a, SLV_ZERO), SLV_ZERO);
}

static slv_expr junction(slv_formulas *pool, slv_operation operation, slv_expr a, slv_expr b)
{
    const bool deciding = operation == SLV_OR; /* an operand of this value settles the result */
    const slv_expr decided = deciding ? SLV_ONE : SLV_ZERO;
    double value;
    if (is_number(pool, a, &value)) return (value != 0) == deciding ? decided : truth(pool, b);
    if (is_number(pool, b, &value)) return (value != 0) == deciding ? decided : truth(pool, a);
    return a == b ? truth(pool, a) : subexpr_of(pool, operation, a, b);
}

static slv_expr folded(slv_formulas *pool, slv_operation operation, double a, double b)
{
    double result = 0;
    slv_apply(operation, &a, &b, &b, 1, &result);
    return slv_number(pool, result);
}

slv_expr slv_unary(slv_formulas *pool, slv_operation operation, slv_expr a)
{
    const slv_subexpr subexpr = slv_subexpr_of(pool, a);
    if (subexpr.operation == SLV_NUMBER) return folded(pool, operation, subexpr.number, 0);
    if (operation == SLV_NEGATE) return with_sign(pool, true, a);
    if (operation == SLV_NOT && subexpr.operation == SLV_NOT)
        return truth(pool, subexpr.operand[0]);
    if (operation == SLV_ABS && subexpr.operation == SLV_ABS) return a;
    if (operation == SLV_ABS || operation == SLV_COS || operation == SLV_COSH) take_sign(pool, &a);
    return subexpr_of(pool, operation, a, SLV_ZERO);
}

slv_expr slv_binary(slv_formulas *pool, slv_operation operation, slv_expr a, slv_expr b)
{
    double left, right;
    if (is_number(pool, a, &left) && is_number(pool, b, &right))
        return folded(pool, operation, left, right);
    switch (operation) {
    case SLV_ADD:
    case SLV_SUBTRACT: return sum(pool, a, b, operation == SLV_SUBTRACT);
    case SLV_MULTIPLY:
    case SLV_DIVIDE: return product(pool, a, b, operation == SLV_DIVIDE);
    case SLV_POWER: return power(pool, a, b);
    case SLV_AND:
    case SLV_OR: return junction(pool, operation, a, b);
    case SLV_LEAST:
    case SLV_GREATEST: return a == b ? a : subexpr_of(pool, operation, a, b);
    default: return subexpr_of(pool, operation, a, b);
    }
}

slv_expr slv_if(slv_formulas *pool, slv_expr condition, slv_expr then, slv_expr otherwise)
{
    const slv_subexpr test = slv_subexpr_of(pool, condition);
    if (test.operation == SLV_NUMBER) return test.number != 0 ? then : otherwise;
    if (then == otherwise) return then;
    if (test.operation == SLV_NOT)
        return slv_pool_intern(pool, SLV_IF, test.operand[0], otherwise, then);
    return slv_pool_intern(pool, SLV_IF, condition, then, otherwise);
}

slv_expr slv_build(slv_formulas *pool, slv_operation operation, const slv_expr operand[3])
{
    switch (slv_arity(operation)) {
    case 1: return slv_unary(pool, operation, operand[0]);
    case 2: return slv_binary(pool, operation, operand[0], operand[1]);
    default: return slv_if(pool, operand[0], operand[1], operand[2]);
    }
}

slv_expr slv_negate(slv_formulas *pool, slv_expr a)
{
    return with_sign(pool, true, a);
}

slv_expr slv_add(slv_formulas *pool, slv_expr a, slv_expr b)
{
    return slv_binary(pool, SLV_ADD, a, b);
}

slv_expr slv_subtract(slv_formulas *pool, slv_expr a, slv_expr b)
{
    return slv_binary(pool, SLV_SUBTRACT, a, b);
}

slv_expr slv_multiply(slv_formulas *pool, slv_expr a, slv_expr b)
{
    return slv_binary(pool, SLV_MULTIPLY, a, b);
}

slv_expr slv_divide(slv_formulas *pool, slv_expr a, slv_expr b)
{
    return slv_binary(pool, SLV_DIVIDE, a, b);
}
