/* A vector of doubles as wide as the CPU's, and its arithmetic.
 *
 * Kernels are compiled without contraction and fuse only through vfma, so a lane's result depends
 * neither on its neighbours nor on how the code was inlined. That is what keeps the bits the same
 * for any division of the grid. */
#ifndef SLV_JIT_KERNELS_VECTOR_H
#define SLV_JIT_KERNELS_VECTOR_H

#include "base/core.h"

#include <math.h>
#include <string.h>

/* X86(name) is an intrinsic at the full width. SLV_PORTABLE takes the path of other CPUs. */
#if defined(SLV_PORTABLE) || !defined(__SSE2__)
#define LANES 2
#elif defined(__AVX512F__)
#define LANES 8
#define X86(name) _mm512_##name##_pd
#elif defined(__AVX__)
#define LANES 4
#define X86(name) _mm256_##name##_pd
#else
#define LANES 2
#define X86(name) _mm_##name##_pd
#endif

/* AMD's recent cores divide a vector in the time of a few products; most others take far longer. */
#if defined(__znver3__) || defined(__znver4__) || defined(__znver5__)
#define QUICK_DIVISION
#endif

#ifdef X86
#include <immintrin.h>
#endif

typedef double vec __attribute__((vector_size(8 * LANES)));
typedef double unaligned_vec __attribute__((vector_size(8 * LANES), aligned(8)));
typedef int64_t mask __attribute__((vector_size(8 * LANES))); /* all ones or all zeros per lane */

#define INLINE static inline __attribute__((always_inline, unused))
#define EACH(k, count) for (int k = 0; k < (count); k++) /* NOLINT(bugprone-macro-parentheses) */
#define UNROLLED(k, count) _Pragma("GCC unroll 12") EACH (k, count)

INLINE vec splat(double value)
{
    return value - (vec){0};
}

INLINE vec load(const double *from)
{
    return *(const unaligned_vec *)from;
}

INLINE void store(double *to, vec value)
{
    *(unaligned_vec *)to = value;
}

INLINE vec choose(mask condition, vec then, vec otherwise)
{
    return (vec)((condition & (mask)then) | (~condition & (mask)otherwise));
}

/* 1 where the condition holds, and 0 elsewhere. */
INLINE vec indicator(mask condition)
{
    return (vec)(condition & (mask)splat(1));
}

INLINE bool any(mask condition)
{
#if defined(X86) && LANES == 8
    return _mm512_test_epi64_mask((__m512i)condition, (__m512i)condition) != 0;
#elif defined(X86)
    return X86(movemask)((vec)condition) != 0;
#else
    return (condition[0] | condition[1]) != 0;
#endif
}

/* any(a > b), without turning AVX-512's bits into a mask and back. */
INLINE bool any_above(vec a, vec b)
{
#if defined(X86) && LANES == 8
    return _mm512_cmp_pd_mask(a, b, _CMP_GT_OQ) != 0;
#else
    return any(a > b);
#endif
}

/* The value where the weight is above 0, and elsewhere 0, even for NaN. */
INLINE vec where_positive(vec weight, vec value)
{
#if defined(X86) && LANES == 8
    return _mm512_maskz_mov_pd(_mm512_cmp_pd_mask(weight, splat(0), _CMP_GT_OQ), value);
#else
    return (vec)((weight > 0) & (mask)value);
#endif
}

/* Makes the compiler read an array back from memory, which spreads a number over a vector at no
 * cost, where it would otherwise shuffle registers. */
INLINE void in_memory(const void *array)
{
    __asm__ volatile("" : : "r"(array) : "memory");
}

INLINE vec vabs(vec a)
{
    return (vec)((mask)a & ~(mask)splat(-0.0));
}

INLINE mask is_finite(vec a)
{
    return vabs(a) < INFINITY;
}

/* a b + c, rounded once where the CPU can. */
INLINE vec vfma(vec a, vec b, vec c)
{
#if defined(X86) && (defined(__FMA__) || LANES == 8)
    return X86(fmadd)(a, b, c);
#elif defined(__FP_FAST_FMA) || defined(__ARM_FEATURE_FMA)
    EACH (lane, LANES) c[lane] = __builtin_fma(a[lane], b[lane], c[lane]);
    return c;
#else
    return a * b + c;
#endif
}

INLINE vec vsqrt(vec a)
{
#ifdef X86
    return X86(sqrt)(a);
#else
    EACH (lane, LANES) a[lane] = __builtin_sqrt(a[lane]);
    return a;
#endif
}

/* Both give b where either is NaN. */
INLINE vec vmax(vec a, vec b)
{
#ifdef X86
    return X86(max)(a, b);
#else
    return choose(a > b, a, b);
#endif
}

INLINE vec vmin(vec a, vec b)
{
#ifdef X86
    return X86(min)(a, b);
#else
    return choose(a < b, a, b);
#endif
}

/* Where the model's functions are evaluated. */
typedef struct {
    vec x[SLV_AXES], n[SLV_AXES], t;
    const double *uniform;
    const double *stored; /* the tables' values, a pitch apart; null but at grid points */
    ptrdiff_t pitch;
} place;

#endif
