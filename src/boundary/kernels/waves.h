/* The waves at a node, and their speeds. */
#ifndef SLV_BOUNDARY_KERNELS_WAVES_H
#define SLV_BOUNDARY_KERNELS_WAVES_H

#include "boundary/kernels/batch.h"
#include "interior/kernels/dense.h"
#include "interior/kernels/speeds.h"

OUTLINE void inward_speeds(const vec *u, const place *at, vec *speed)
{
    place inward = facing_in(at);
#if CLOSED_SPEEDS
    model_wave_speeds(u, &inward, speed);
#else
    numeric_speeds(u, &inward, speed);
#endif
}

INLINE vec count_above(const vec *speed, vec threshold)
{
    vec count = {0};
    OVER (k, VARIABLES) count += indicator(speed[k] > threshold);
    return count;
}

INLINE vec largest_magnitude(const vec *speed, vec most)
{
    OVER (k, VARIABLES) most = vmax(vabs(speed[k]), most);
    return most;
}

/* Puts the fastest first, and gives right vectors the length 1 in these units, which it spoils. */
OUTLINE void arrange_waves(vec *unit, wave_set *waves)
{
    EACH (k, VARIABLES) unit[k] = 1 / unit[k];
    EACH (wave, VARIABLES) {
        state scaled;
        OVER (k, VARIABLES) scaled[k] = waves->right[wave][k] * unit[k];
        vec length = vsqrt(dot(scaled, scaled)), inverse = 1 / length;
        OVER (k, VARIABLES) waves->right[wave][k] *= inverse, waves->left[wave][k] *= length;
        for (int k = wave; k > 0; k--) {
            mask faster = waves->speed[k] > waves->speed[k - 1];
            if (!any(faster)) break;
            swap_where(faster, &waves->speed[k], &waves->speed[k - 1], 1);
            swap_where(faster, waves->right[k], waves->right[k - 1], VARIABLES);
            swap_where(faster, waves->left[k], waves->left[k - 1], VARIABLES);
        }
    }
}

/* The waves of the state u, whose variables have these scales. */
OUTLINE void find_waves(const vec *u, const place *at, const vec *scale, wave_set *waves)
{
    place inward = facing_in(at);
    state unit;
    copy_vectors(unit, scale, VARIABLES);
#if CLOSED_VECTORS
    model_wave_speeds(u, &inward, waves->speed);
    model_wave_vectors(u, &inward, (vec *)waves->right, (vec *)waves->left);
    fill_units(unit);
#else
    vec a[SQUARE];
    model_flux_jacobian(u, &inward, a);
    eigensystem(a, unit, waves->speed, (vec *)waves->right, (vec *)waves->left);
#endif
    arrange_waves(unit, waves);
}

/* 1/speed, faded out below the ridge so that a speed may pass through 0. */
INLINE vec faded_inverse(vec speed, vec ridge)
{
    return choose(speed != 0, speed / vfma(speed, speed, ridge * ridge), splat(0));
}

OUTLINE void raise_batch_speeds(slv_batch *batch, const vec *u, const place *at, mask lanes)
{
    vec top[AXES] = {0};
    raise_speeds(u, at, lanes, top);
    EACH (axis, AXES) raise_to(&batch->speed[axis], top[axis]);
}

#endif
