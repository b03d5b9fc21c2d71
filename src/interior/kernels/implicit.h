/* Solves u = known + h Q(u) for the variables that have a source, one point per lane. */
#ifndef SLV_INTERIOR_KERNELS_IMPLICIT_H
#define SLV_INTERIOR_KERNELS_IMPLICIT_H

#include "interior/kernels/dense.h"
#include "interior/kernels/interior_tuning.h"
#include "jit/kernels/pointwise.h"

typedef struct {
    vec known[AT_LEAST_1(ACTIVE)], h;
    mask open; /* lanes that have not converged */
#if ACTIVE == 1
    vec below, above;       /* the bracket */
    vec source, derivative; /* at the iterate */
    vec last_change;        /* of the plain iterations: infinite at first, 0 once they failed */
#else
    vec previous[AT_LEAST_1(ACTIVE)], damping;
#endif
} newton;

INLINE void newton_begin(newton *state, const vec *u, vec h, mask lanes)
{
    OVER (k, ACTIVE) state->known[k] = u[active[k]];
    state->h = h;
    state->open = lanes;
#if ACTIVE == 1
    state->below = splat(-INFINITY);
    state->above = splat(INFINITY);
    state->last_change = splat(INFINITY);
#else
    OVER (k, ACTIVE) state->previous[k] = u[active[k]];
    state->damping = splat(0);
#endif
}

#if ACTIVE == 1
/* An iteration has two halves, because a loop over either overlaps better than one over both. */
INLINE void newton_evaluate(newton *state, const vec *u, const place *at)
{
    model_source_jacobian(u, at, &state->source, &state->derivative);
}

INLINE vec newton_tolerance(vec z, vec known_over_slope, double scale)
{
    return vfma(splat(NEWTON_TOLERANCE), vabs(z), NEWTON_NOISE * (vabs(known_over_slope) + scale));
}

/* Plain Newton, as long as the slope is safely positive and the steps shrink. Otherwise back to the
 * start, for the bracket to take over. */
INLINE vec plain_newton(newton *state, vec z, vec residual, vec slope, double scale, bool first)
{
    vec change = residual / slope, size = vabs(change), last = state->last_change;
    mask sound = (slope > 0.5) & (slope < INFINITY) & (size + size < last);
    mask close = size <= newton_tolerance(z, splat(0), scale);
    /* Quadratic convergence leaves an error of size^3 / last^2. */
    if (!first) close |= size <= NEWTON_CONTRACTION * last;
    z = choose(state->open, choose(sound, z - change, state->known[0]), z);
    state->last_change = choose(sound, size, splat(0));
    state->open &= ~(sound & close);
    return z;
}

/* Newton inside a bracket. It only moves the way the source points, so it finds a stable root. */
INLINE vec bracketed_newton(newton *state, vec z, vec residual, vec slope, double scale,
                            int iteration)
{
    vec known = state->known[0];
    mask undefined = ~(vabs(residual) >= 0);
    vec below = choose((residual < 0) | (undefined & (z <= known)), z, state->below);
    vec above = choose((residual > 0) | (undefined & (z >= known)), z, state->above);
    mask rising = (slope > 0) & (slope < INFINITY);
    vec divisor =
        choose(rising, slope, choose(slope > -INFINITY, vmax(-slope, splat(1)), splat(1)));
    vec change = residual / divisor, trial = z - change;
    vec tolerance = newton_tolerance(z, known / vmax(divisor, splat(1)), scale);
    mask inside = (trial >= below) & (trial <= above);
    mask done = (inside & rising & (vabs(change) <= tolerance)) | (residual == 0);
    if (iteration > NEWTON_PATIENCE) {
        if (iteration % 2) inside &= done | ~is_finite(above - below);
        /* At a jump of the source there is no root, and the bracket closes on the jump. */
        done |= ~undefined & (above - below <= NEWTON_NOISE * (vabs(z) + vabs(known)));
        if (iteration + 1 == NEWTON_ITERATIONS) /* a jump at 0 has no size but its own */
            done |= is_finite(residual) & (below <= 0) & (above >= 0) &
                    (above - below <= NEWTON_TOLERANCE * vabs(residual));
    }
    z = choose(state->open, choose(inside, trial, 0.5 * (below + above)), z);
    state->below = below;
    state->above = above;
    state->open &= ~done;
    return z;
}

INLINE void newton_iterate(newton *state, vec *u, const place *at, const double *scale,
                           int iteration)
{
    (void)at;
    vec *z = &u[active[0]], residual = vfma(-state->h, state->source, *z - state->known[0]);
    vec slope = vfma(-state->h, state->derivative, splat(1));
    if (iteration < PLAIN_ITERATIONS)
        *z = plain_newton(state, *z, residual, slope, scale[active[0]], iteration == 0);
    else
        *z = bracketed_newton(state, *z, residual, slope, scale[active[0]], iteration);
}
#else
INLINE void newton_evaluate(newton *state, const vec *u, const place *at)
{
    (void)state, (void)u, (void)at; /* a matrix per vector of a row would not stay in the cache */
}

/* Newton, damped into implicit steps of du/ds = known + h Q(u) - u wherever a full step would leave
 * the admissible states or run against the source. */
INLINE void newton_iterate(newton *state, vec *u, const place *at, const double *scale,
                           int iteration)
{
    (void)iteration;
    vec change[AT_LEAST_1(ACTIVE)], matrix[AT_LEAST_1(ACTIVE * ACTIVE)], trial[VARIABLES];
    mask settled[AT_LEAST_1(ACTIVE)], defined = all_lanes();
    model_source_jacobian(u, at, change, matrix);
    OVER (k, ACTIVE) {
        change[k] = vfma(state->h, change[k], state->known[k] - u[active[k]]);
        vec size = vabs(u[active[k]]) + vabs(state->known[k]);
        OVER (j, ACTIVE) {
            matrix[k * ACTIVE + j] *= -state->h;
            size += vabs(matrix[k * ACTIVE + j] * u[active[j]]);
        }
        matrix[k * (ACTIVE + 1)] += 1 + state->damping;
        defined &= is_finite(change[k] + size);
        settled[k] = vabs(change[k]) <= NEWTON_NOISE * size;
    }
    mask stable = solve(ACTIVE, matrix, change, 1) > 0, at_root = defined,
         done = state->damping == 0;
    copy_vectors(trial, u, VARIABLES);
    OVER (k, ACTIVE) {
        trial[active[k]] += change[k];
        defined &= is_finite(change[k]) | ~stable;
        at_root &= settled[k];
        done &= settled[k] | (vabs(change[k]) <= NEWTON_TOLERANCE * vabs(u[active[k]]) +
                                                     NEWTON_NOISE * scale[active[k]]);
    }
    mask good = defined & stable, leaves = good & ~is_admissible(trial, at);
    if (any(leaves)) good &= ~(leaves & is_admissible(u, at));
    OVER (k, ACTIVE) {
        vec stay = choose(defined, u[active[k]], state->previous[k]);
        state->previous[k] = stay;
        u[active[k]] = choose(state->open, choose(good, trial[active[k]], stay), u[active[k]]);
    }
    vec lower = state->damping / DAMPING_FACTOR;
    state->damping = choose(good, choose(lower > LEAST_DAMPING, lower, splat(0)),
                            vmax(DAMPING_FACTOR * state->damping, splat(1)));
    state->open &= ~((good & done) | at_root);
}
#endif

#endif
