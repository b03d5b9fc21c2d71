#include "formula/interval.h"

#include "table/data_table.h"

#include <math.h>

static const slv_interval UNDEFINED = {INFINITY, -INFINITY, true};
static const slv_interval ANYTHING = {-INFINITY, INFINITY, true};

slv_interval slv_interval_of(double value)
{
    return isnan(value) ? UNDEFINED : (slv_interval){value, value, false};
}

static bool holds(const slv_interval *a, double value)
{
    return a->lo <= value && value <= a->hi;
}

slv_truth slv_interval_truth(const slv_interval *condition)
{
    if (!holds(condition, 0)) return SLV_ALWAYS;
    return condition->lo == condition->hi && !condition->nan ? SLV_NEVER : SLV_SOMETIMES;
}

static slv_interval condition(bool surely, bool possibly)
{
    return (slv_interval){surely, possibly, false};
}

static slv_interval between(double p, double q)
{
    if (isnan(p) || isnan(q)) return ANYTHING;
    return (slv_interval){SLV_MIN(p, q), SLV_MAX(p, q), false};
}

static slv_interval hull(slv_interval a, slv_interval b)
{
    return (slv_interval){SLV_MIN(a.lo, b.lo), SLV_MAX(a.hi, b.hi), a.nan || b.nan};
}

static slv_interval magnitude(const slv_interval *a)
{
    slv_interval result = between(fabs(a->lo), fabs(a->hi));
    if (holds(a, 0)) result.lo = 0;
    return result;
}

/* For a function that rises or falls from `least` to `most`, and is NaN elsewhere. */
static slv_interval monotone(double (*f)(double), slv_interval a, double least, double most)
{
    if (a.hi < least || a.lo > most) return UNDEFINED;
    slv_interval result = between(f(SLV_MAX(a.lo, least)), f(SLV_MIN(a.hi, most)));
    result.nan = a.lo < least || a.hi > most;
    return result;
}

static slv_interval rising(double (*f)(double), slv_interval a)
{
    return monotone(f, a, -INFINITY, INFINITY);
}

/* Whether the interval holds phase + k period for some whole k. */
static bool meets(const slv_interval *a, double phase, double period)
{
    return a->lo < a->hi && ceil((a->lo - phase) / period) <= (a->hi - phase) / period;
}

static slv_interval wave(double (*f)(double), const slv_interval *a, double crest)
{
    slv_interval result = between(f(a->lo), f(a->hi));
    if (meets(a, crest, 2 * SLV_PI)) result.hi = 1;
    if (meets(a, crest + SLV_PI, 2 * SLV_PI)) result.lo = -1;
    return result;
}

static slv_interval product(const slv_interval *a, const slv_interval *b)
{
    if (a == b) {
        slv_interval size = magnitude(a);
        return between(size.lo * size.lo, size.hi * size.hi);
    }
    return hull(between(a->lo * b->lo, a->lo * b->hi), between(a->hi * b->lo, a->hi * b->hi));
}

/* For a function that is monotone in each operand. */
static slv_interval corners(double (*f)(double, double), slv_interval a, slv_interval b)
{
    return hull(between(f(a.lo, b.lo), f(a.lo, b.hi)), between(f(a.hi, b.lo), f(a.hi, b.hi)));
}

static double quotient(double a, double b)
{
    return a / b;
}

static slv_interval power(const slv_interval *a, const slv_interval *b)
{
    bool fixed = b->lo == b->hi;
    if (fixed && b->lo == 2) return product(a, a);
    if (fixed && b->lo == floor(b->lo)) {
        bool even = fmod(b->lo, 2) == 0;
        if (!even && b->lo < 0 && holds(a, 0)) return ANYTHING;
        slv_interval base = even ? magnitude(a) : *a;
        return between(pow(base.lo, b->lo), pow(base.hi, b->lo));
    }
    if (a->lo < 0 && !fixed) return ANYTHING;
    if (a->hi < 0) return UNDEFINED;
    slv_interval result = corners(pow, between(SLV_MAX(a->lo, 0), a->hi), *b);
    result.nan = result.nan || a->lo < 0;
    return result;
}

static slv_interval angle(const slv_interval *y, const slv_interval *x)
{
    bool on_cut = holds(y, 0) && x->lo <= 0;
    return on_cut ? between(-SLV_PI, SLV_PI) : corners(atan2, *y, *x);
}

static slv_interval unary(slv_operation operation, const slv_interval *a)
{
    switch (operation) {
    case SLV_NEGATE: return between(-a->hi, -a->lo);
    case SLV_SQRT: return monotone(sqrt, *a, 0, INFINITY);
    case SLV_EXP: return rising(exp, *a);
    case SLV_LOG: return monotone(log, *a, 0, INFINITY);
    case SLV_SIN: return wave(sin, a, SLV_PI / 2);
    case SLV_COS: return wave(cos, a, 0);
    case SLV_TAN: return meets(a, SLV_PI / 2, SLV_PI) ? ANYTHING : between(tan(a->lo), tan(a->hi));
    case SLV_ASIN: return monotone(asin, *a, -1, 1);
    case SLV_ACOS: return monotone(acos, *a, -1, 1);
    case SLV_ATAN: return rising(atan, *a);
    case SLV_SINH: return rising(sinh, *a);
    case SLV_COSH: return rising(cosh, magnitude(a));
    case SLV_TANH: return rising(tanh, *a);
    case SLV_ERF: return rising(erf, *a);
    case SLV_ABS: return magnitude(a);
    default: return ANYTHING;
    }
}

static slv_interval binary(slv_operation operation, const slv_interval *a, const slv_interval *b)
{
    bool single = a->lo == a->hi && b->lo == b->hi;
    switch (operation) {
    case SLV_ADD: return between(a->lo + b->lo, a->hi + b->hi);
    case SLV_SUBTRACT: return between(a->lo - b->hi, a->hi - b->lo);
    case SLV_MULTIPLY: return single ? slv_interval_of(a->lo * b->lo) : product(a, b);
    case SLV_DIVIDE:
        if (single) return slv_interval_of(a->lo / b->lo);
        return holds(b, 0) ? ANYTHING : corners(quotient, *a, *b);
    case SLV_POWER: return single && b->lo != 2 ? slv_interval_of(pow(a->lo, b->lo)) : power(a, b);
    case SLV_ATAN2: return single ? slv_interval_of(atan2(a->lo + 0.0, b->lo + 0.0)) : angle(a, b);
    case SLV_LEAST: return between(SLV_MIN(a->lo, b->lo), SLV_MIN(a->hi, b->hi));
    case SLV_GREATEST: return between(SLV_MAX(a->lo, b->lo), SLV_MAX(a->hi, b->hi));
    default: return ANYTHING;
    }
}

static slv_interval logical(slv_operation operation, const slv_interval *a, const slv_interval *b,
                            const slv_interval *c)
{
    slv_truth p = slv_interval_truth(a), q = slv_interval_truth(b);
    switch (operation) {
    case SLV_NOT: return condition(p == SLV_NEVER, p != SLV_ALWAYS);
    case SLV_AND:
        return condition(p == SLV_ALWAYS && q == SLV_ALWAYS, p != SLV_NEVER && q != SLV_NEVER);
    case SLV_OR:
        return condition(p == SLV_ALWAYS || q == SLV_ALWAYS, p != SLV_NEVER || q != SLV_NEVER);
    default: return p == SLV_ALWAYS ? *b : p == SLV_NEVER ? *c : hull(*b, *c);
    }
}

slv_interval slv_interval_lookup(const slv_data_table *table, slv_query query,
                                 const slv_interval *a, const slv_interval *b)
{
    const slv_interval of_nan = slv_interval_of(slv_table_at(table, query, NAN, NAN));
    if (a->lo > a->hi || b->lo > b->hi) return of_nan;
    const slv_table_bounds bounds =
        slv_table_over(table, query, (double[]){a->lo, b->lo}, (double[]){a->hi, b->hi});
    const slv_interval result = {bounds.lo, bounds.hi, bounds.nan};
    return a->nan || b->nan ? hull(result, of_nan) : result;
}

slv_interval slv_interval_apply(slv_operation operation, const slv_interval *a,
                                const slv_interval *b, const slv_interval *c)
{
    if (operation == SLV_NOT || operation >= SLV_AND) return logical(operation, a, b, c);
    if (operation < SLV_ADD) b = a;
    bool undefined = a->lo > a->hi || b->lo > b->hi, nan = a->nan || b->nan;
    if (operation == SLV_LESS) return condition(!nan && a->hi < b->lo, !undefined && a->lo < b->hi);
    if (operation == SLV_LESS_EQUAL)
        return condition(!nan && a->hi <= b->lo, !undefined && a->lo <= b->hi);
    if (undefined) return UNDEFINED;
    slv_interval result = operation < SLV_ADD ? unary(operation, a) : binary(operation, a, b);
    result.nan = result.nan || nan;
    return result;
}
