#include "formula/operation.h"

#include <math.h>

const char *slv_function_name(slv_operation operation)
{
    static const char *const names[SLV_ROOT + 1] = {
        [SLV_SQRT] = "sqrt",    [SLV_EXP] = "exp",   [SLV_LOG] = "log",     [SLV_SIN] = "sin",
        [SLV_COS] = "cos",      [SLV_TAN] = "tan",   [SLV_ASIN] = "asin",   [SLV_ACOS] = "acos",
        [SLV_ATAN] = "atan",    [SLV_SINH] = "sinh", [SLV_COSH] = "cosh",   [SLV_TANH] = "tanh",
        [SLV_ERF] = "erf",      [SLV_ABS] = "abs",   [SLV_ATAN2] = "atan2", [SLV_LEAST] = "min",
        [SLV_GREATEST] = "max", [SLV_IF] = "if"};
    return names[operation];
}

/* Unlike fmin and fmax, these pass a NaN on. */
static double least(double a, double b)
{
    return a < b || isnan(a) ? a : b;
}

static double greatest(double a, double b)
{
    return a > b || isnan(a) ? a : b;
}

#define POINTWISE(operation, value)                                                                \
    case operation: SLV_VECTORISED for (size_t i = 0; i < count; i++) out[i] = (value); return

void slv_apply(slv_operation operation, const double *a, const double *b, const double *c,
               size_t count, double *out)
{
    switch (operation) {
        POINTWISE(SLV_NEGATE, -a[i]);
        POINTWISE(SLV_NOT, a[i] == 0);
        POINTWISE(SLV_SQRT, sqrt(a[i]));
        POINTWISE(SLV_EXP, exp(a[i]));
        POINTWISE(SLV_LOG, log(a[i]));
        POINTWISE(SLV_SIN, sin(a[i]));
        POINTWISE(SLV_COS, cos(a[i]));
        POINTWISE(SLV_TAN, tan(a[i]));
        POINTWISE(SLV_ASIN, asin(a[i]));
        POINTWISE(SLV_ACOS, acos(a[i]));
        POINTWISE(SLV_ATAN, atan(a[i]));
        POINTWISE(SLV_SINH, sinh(a[i]));
        POINTWISE(SLV_COSH, cosh(a[i]));
        POINTWISE(SLV_TANH, tanh(a[i]));
        POINTWISE(SLV_ERF, erf(a[i]));
        POINTWISE(SLV_ABS, fabs(a[i]));
        POINTWISE(SLV_ADD, a[i] + b[i]);
        POINTWISE(SLV_SUBTRACT, a[i] - b[i]);
        POINTWISE(SLV_MULTIPLY, a[i] * b[i]);
        POINTWISE(SLV_DIVIDE, a[i] / b[i]);
        POINTWISE(SLV_POWER, pow(a[i], b[i]));
        POINTWISE(SLV_ATAN2, atan2(a[i] + 0.0, b[i] + 0.0)); /* -0 + 0 is 0 */
        POINTWISE(SLV_LEAST, least(a[i], b[i]));
        POINTWISE(SLV_GREATEST, greatest(a[i], b[i]));
        POINTWISE(SLV_LESS, a[i] < b[i]);
        POINTWISE(SLV_LESS_EQUAL, a[i] <= b[i]);
        POINTWISE(SLV_AND, a[i] != 0 && b[i] != 0);
        POINTWISE(SLV_OR, a[i] != 0 || b[i] != 0);
        POINTWISE(SLV_IF, a[i] != 0 ? b[i] : c[i]);
    case SLV_LOOKUP:
    case SLV_ADDRESS:
    case SLV_PAIR:
    case SLV_ROOT:
    case SLV_NUMBER:
    case SLV_SYMBOL: return;
    }
}
