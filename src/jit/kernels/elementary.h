/* The functions of the formula language on vectors, for printed formulas to call. */
#ifndef SLV_JIT_KERNELS_ELEMENTARY_H
#define SLV_JIT_KERNELS_ELEMENTARY_H

#include "jit/kernels/lookup.h"
#include "jit/kernels/vector.h"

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

/* Reaction rates spend their time here, and a call into a library would spill every register.
 * exp(a) = 2^n exp(r) with |r| <= log(2)/2, by a Taylor sum that is good to two units in the last
 * place. The power of 2 comes in two halves, so that it overflows and underflows as it should. */
INLINE vec vexp(vec a)
{
    const double ROUNDER = 0x1.8p52; /* adding it leaves the nearest integer in the low bits */
    const double LOG2_HIGH = 0x1.62e42fee00000p-1, LOG2_LOW = 0x1.a39ef35793c76p-33;
    static const double TAYLOR[] = {1.0 / 2,        1.0 / 6,         1.0 / 24,
                                    1.0 / 120,      1.0 / 720,       1.0 / 5040,
                                    1.0 / 40320,    1.0 / 362880,    1.0 / 3628800,
                                    1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800};
    a = vmin(splat(710), vmax(splat(-746), a));
    vec n = vfma(a, splat(0x1.71547652b82fep0), splat(ROUNDER)) - ROUNDER;
    vec r = vfma(n, splat(-LOG2_LOW), vfma(n, splat(-LOG2_HIGH), a));
    vec square = r * r, fourth = square * square, quads[3];
    UNROLLED (k, 3) {
        const double *c = TAYLOR + 4 * k;
        quads[k] =
            vfma(vfma(splat(c[3]), r, splat(c[2])), square, vfma(splat(c[1]), r, splat(c[0])));
    }
    vec sum = 1 + vfma(vfma(vfma(quads[2], fourth, quads[1]), fourth, quads[0]), square, r);
#if defined(X86) && LANES == 8
    return X86(scalef)(sum, n);
#else
    typedef uint64_t bits __attribute__((vector_size(8 * LANES)));
    const double BIASED = ROUNDER + 1023;
    vec half = 0.5 * n + BIASED, rest = (n - (half - BIASED)) + BIASED;
    return sum * (vec)((bits)half << 52) * (vec)((bits)rest << 52);
#endif
}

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
