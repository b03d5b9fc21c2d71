/* Jiang and Shu's indicators of the candidate stencils, from the differences of a split flux. */
#ifndef SLV_INTERIOR_KERNELS_SMOOTHNESS_H
#define SLV_INTERIOR_KERNELS_SMOOTHNESS_H

#include "interior/kernels/interior_tuning.h"
#include "interior/kernels/sweep_entry.h"
#include "jit/kernels/pointwise.h"

enum { UPWIND_POINTS = 2 * REACH - 1, STENCIL = 2 * REACH, MIDDLE = REACH - 1 };
static const double FLUX_SCALE = SLV_FLUX_SCALE(REACH);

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

#endif
