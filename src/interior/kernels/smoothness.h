/* Jiang and Shu's indicators and the weights of the candidate stencils, from a flux's differences.
 */
#ifndef SLV_INTERIOR_KERNELS_SMOOTHNESS_H
#define SLV_INTERIOR_KERNELS_SMOOTHNESS_H

#include "interior/kernels/interior_tuning.h"
#include "interior/kernels/sweep_entry.h"
#include "jit/kernels/pointwise.h"

enum { UPWIND_POINTS = 2 * REACH - 1, STENCIL = 2 * REACH, MIDDLE = REACH - 1 };
static const double FLUX_SCALE = SLV_FLUX_SCALE(REACH);

/* The central flux of order 6 or 4, times FLUX_SCALE, from the sums of the pairs of points around a
 * face. */
INLINE vec central_flux(const vec *pair)
{
    return REACH == 3 ? vfma(splat(3.7), pair[0], vfma(splat(-0.8), pair[1], 0.1 * pair[MIDDLE]))
                      : vfma(splat(7.0 / 3), pair[0], (-1.0 / 3) * pair[1]);
}

/* Differences of successive values, ordered with the wind. */
typedef struct {
    vec at[UPWIND_POINTS - 1];
} slopes;

/* The departures are what the candidates add to the part that they have in common. */
typedef struct {
    vec indicator[REACH], departure[2];
} smoothness;

#if REACH == 3
/* With first differences d and second differences s, 3/4 of the indicators are
 * s0^2 + 3/4 d1 (d1 + s0), s1^2 + 3/4 d1 d2 and s2^2 + 3/4 d2 (d2 - s2). */
static const double INDICATOR_SCALE = 0.75;

INLINE smoothness measure_slopes(slopes d, vec epsilon)
{
    vec s0 = d.at[1] - d.at[0], s1 = d.at[2] - d.at[1], s2 = d.at[3] - d.at[2];
    vec lower = INDICATOR_SCALE * d.at[1], upper = INDICATOR_SCALE * d.at[2];
    return (smoothness){{vfma(s0, s0, vfma(lower, d.at[1] + s0, epsilon)),
                         vfma(s1, s1, vfma(lower, d.at[2], epsilon)),
                         vfma(s2, s2, vfma(upper, d.at[2] - s2, epsilon))},
                        {s0 - s1, s1 - s2}};
}
#else
static const double INDICATOR_SCALE = 1;

INLINE smoothness measure_slopes(slopes d, vec epsilon)
{
    return (smoothness){{vfma(d.at[0], d.at[0], epsilon), vfma(d.at[1], d.at[1], epsilon)},
                        {d.at[0], d.at[1]}};
}
#endif

/* What one wind adds to the central part. */
typedef struct {
    vec numerator, denominator;
} fraction;

INLINE fraction weigh(smoothness s)
{
    const vec *b = s.indicator;
#if REACH == 3
    /* WENO-Z: the weights are (1, 6, 3) times 1 + (tau/b)^2. The three ratios share their
     * divisions. */
#ifdef QUICK_DIVISION
    vec tau = b[0] - b[2], common = tau / (b[0] * b[2]);
    vec r0 = common * b[2], r1 = tau / b[1], r2 = common * b[0];
#else
    vec pair = b[0] * b[1], common = (b[0] - b[2]) / (pair * b[2]), rest = common * b[2];
    vec r0 = rest * b[1], r1 = rest * b[0], r2 = common * pair;
#endif
    vec w0 = vfma(r0, r0, splat(1)), w1 = vfma(r1, r1, splat(1));
    vec half_w2 = 1.5 * vfma(r2, r2, splat(1));
    return (fraction){vfma(w0, s.departure[0], half_w2 * s.departure[1]),
                      vfma(splat(2), half_w2, vfma(splat(6), w1, w0))};
#else
    /* Jiang and Shu's weights, (1, 2) over b^2. */
    vec w0 = b[1] * b[1], w1 = (b[0] + b[0]) * b[0];
    return (fraction){vfma(w0, s.departure[0], w1 * s.departure[1]), w0 + w1};
#endif
}

/* The same with the weights of smooth data, from the two departures. */
INLINE vec linear_part(vec first, vec second)
{
    return REACH == 3 ? 0.1 * first + 0.15 * second : (first + 2 * second) / 3;
}

#endif
