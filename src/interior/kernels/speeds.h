/* The largest wave speed along each axis. */
#ifndef SLV_INTERIOR_KERNELS_SPEEDS_H
#define SLV_INTERIOR_KERNELS_SPEEDS_H

#include "interior/kernels/eigen.h"

/* Laguerre's step down from z, for z^n + c[0] z^(n-2) + c[1] z^(n-3) + ..., with the signs of the
 * roots changed if `mirrored`. */
INLINE vec laguerre_fall(int n, const vec *c, bool mirrored, vec z)
{
    vec value = z, slope = splat(1), half_bend = {0};
    UNROLLED (k, n - 1) {
        half_bend = vfma(half_bend, z, slope);
        slope = vfma(slope, z, value);
        value = vfma(value, z, mirrored && k % 2 ? -c[k] : c[k]);
    }
    vec spread = (n - 1.0) * vfma((n - 1.0) * slope, slope, -2.0 * n * value * half_bend);
    return (double)n * value / (slope + vsqrt(vmax(spread, splat(0))));
}

#if SPEEDS_BY_POLYNOMIAL
enum { LAGUERRE_ITERATIONS = 60 };         /* a simple root takes three, a multiple one more */
static const double ROOT_TOLERANCE = 1e-6; /* convergence is cubic, so this is round-off */
static const double UNREAL_SPREAD = 1e-6;  /* of the squared mean; less is round-off */

/* Raises `top` to mean + the largest root of such a polynomial. The iterates fall to that root from
 * the bound `z`, so a lane may stop as soon as it is below the top, and the result is still the
 * same in any order. */
INLINE vec raise_to_root(int n, const vec *c, bool mirrored, vec mean, vec z, mask lanes, vec top)
{
    mask open = lanes & (mean + z > top);
    if (!any(open)) return top;
    for (int iteration = 0; n > 2 && iteration < LAGUERRE_ITERATIONS && any(open); iteration++) {
        vec fall = laguerre_fall(n, c, mirrored, z);
        open &= (fall > 0) & (fall <= z);
        z = choose(open, z - fall, z);
        open &= (fall > ROOT_TOLERANCE * z) & (mean + z > top);
    }
    return choose(lanes, vmax(mean + z, top), top);
}
#endif

/* Raises top[axis] in the given lanes. Returns those where a speed is not a real number. */
INLINE mask raise_speeds(const vec *u, const place *at, mask lanes, vec *top)
{
    mask bad = {0};
#if SPEEDS_BY_POLYNOMIAL
    /* Each irreducible block of a Jacobian gives its mean eigenvalue and its coefficients. */
    vec all[AXES * VARIABLES];
    model_speed_polynomials(u, at, all);
    UNROLLED (block, BLOCKS) {
        int n = block_size[block], axis = block_start[block] / VARIABLES;
        const vec *c = all + block_start[block] + 1;
        vec mean = c[-1], variance = n > 1 ? -2.0 * (n - 1) / n * c[0] : splat(0);
        bad |= ~(variance >= -UNREAL_SPREAD * mean * mean) | ~is_finite(variance + mean);
        vec bound = vsqrt(vmax(variance, splat(0))); /* Samuelson's; exact for n <= 2 */
        top[axis] = raise_to_root(n, c, false, mean, bound, lanes & ~bad, top[axis]);
        top[axis] = raise_to_root(n, c, true, -mean, bound, lanes & ~bad, top[axis]);
    }
#else
    vec speed[AXES * VARIABLES];
#if CLOSED_SPEEDS
    model_axis_speeds(u, at, speed);
#else
    EACH (axis, AXES) {
        place along = along_axis(at, axis);
        numeric_speeds(u, &along, speed + axis * VARIABLES);
    }
#endif
    UNROLLED (axis, AXES) {
        vec most = {0}, sum = {0};
        OVER (k, VARIABLES) {
            most = vmax(vabs(speed[axis * VARIABLES + k]), most);
            sum += speed[axis * VARIABLES + k];
        }
        bad |= ~is_finite(sum);
        top[axis] = choose(lanes & ~bad, vmax(most, top[axis]), top[axis]);
    }
#endif
    return bad & lanes;
}

#endif
