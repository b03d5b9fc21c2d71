/* The functions of the formula language on vectors, for printed formulas to call. */
#ifndef SLV_KERNEL_ELEMENTARY_H
#define SLV_KERNEL_ELEMENTARY_H

#include "vector.h"

/* SLEEF's "finz" and "cinz" variants, with and without FMA, are good to one unit in the last place.
 * Its plain ones choose an argument reduction by looking at all lanes, which these never do. */
#if defined(X86) && LANES == 8
#define SLEEF(name) Sleef_finz_##name##d8_u10avx512f
#elif defined(X86) && defined(__AVX2__) && defined(__FMA__)
#define SLEEF(name) Sleef_finz_##name##d4_u10avx2
#elif defined(X86) && LANES == 4
#define SLEEF(name) Sleef_cinz_##name##d4_u10avx
#elif defined(X86)
#define SLEEF(name) Sleef_cinz_##name##d2_u10sse2
#endif

#define BY_LANES(name)                                                                             \
    INLINE vec v##name(vec a)                                                                      \
    {                                                                                              \
        EACH (lane, LANES) a[lane] = name(a[lane]);                                                \
        return a;                                                                                  \
    }

/* Declared here because sleef.h, with every intrinsic that it includes, slows each compilation. */
#ifdef SLEEF
#define BY_VECTORS(name)                                                                           \
    vec SLEEF(name)(vec) __attribute__((const));                                                   \
    INLINE vec v##name(vec a)                                                                      \
    {                                                                                              \
        return SLEEF(name)(a);                                                                     \
    }
vec SLEEF(pow)(vec, vec) __attribute__((const));
vec SLEEF(atan2)(vec, vec) __attribute__((const));
#else
#define BY_VECTORS BY_LANES
#endif

BY_VECTORS(exp)
BY_VECTORS(log)
BY_VECTORS(sin)
BY_VECTORS(cos)
BY_VECTORS(tan)
BY_VECTORS(asin)
BY_VECTORS(acos)
BY_VECTORS(atan)
BY_VECTORS(sinh)
BY_VECTORS(cosh)
BY_VECTORS(tanh)
BY_VECTORS(erf)

INLINE vec vpow(vec base, vec exponent)
{
#ifdef SLEEF
    return SLEEF(pow)(base, exponent);
#else
    EACH (lane, LANES) base[lane] = pow(base[lane], exponent[lane]);
    return base;
#endif
}

/* Adding 0 turns -0 into 0, so the sign of a zero decides nothing. */
INLINE vec vatan2(vec y, vec x)
{
#ifdef SLEEF
    return SLEEF(atan2)(y + 0.0, x + 0.0);
#else
    EACH (lane, LANES) y[lane] = atan2(y[lane] + 0.0, x[lane] + 0.0);
    return y;
#endif
}

/* Unlike vmin and vmax, these are NaN where either operand is. */
INLINE vec vleast(vec a, vec b)
{
    return choose(a <= INFINITY, vmin(a, b), a);
}

INLINE vec vgreatest(vec a, vec b)
{
    return choose(a <= INFINITY, vmax(a, b), a);
}

#endif
