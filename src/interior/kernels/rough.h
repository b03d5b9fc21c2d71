/* The flux at a rough face: WENO-Z with the exponent 1, for each wave with its own local speed. */
#ifndef SLV_INTERIOR_KERNELS_ROUGH_H
#define SLV_INTERIOR_KERNELS_ROUGH_H

#include "interior/kernels/siblings.h"
#include "interior/kernels/smoothness.h"
#include "interior/kernels/speeds.h"

/* Between the points of the stencil, for one variable or one wave. */
typedef struct {
    vec flux[STENCIL - 1], state[STENCIL - 1];
} changes;

typedef struct {
    changes change[VARIABLES];
    vec state[2][VARIABLES], mean[VARIABLES], size[VARIABLES];
    vec flux[VARIABLES]; /* times FLUX_SCALE; the waves add to the mean of the two points' */
    mask strong;         /* the jump is, so that a speed may turn round within it */
    double alpha;
} rough_face;

/* Of F + speed U upwards, or of F - speed U downwards. */
INLINE slopes with_the_wind(const changes *d, vec speed, int downwards)
{
    enum { LAST = STENCIL - 2 };
    slopes split;
    UNROLLED (s, LAST)
        split.at[s] = downwards ? vfma(speed, d->state[LAST - s], -d->flux[LAST - s])
                                : vfma(speed, d->state[s], d->flux[s]);
    return split;
}

/* Of the two departures, and the sum of all candidates' weights. */
typedef struct {
    vec of[2], sum;
} weights;

/* The linear weights times 1 + tau/b, over a common denominator. */
INLINE weights weights_of(const vec *b)
{
    vec tau = vabs(b[0] - b[MIDDLE]);
#if REACH == 3
    vec w0 = (b[0] + tau) * (b[1] * b[2]), w1 = (b[1] + tau) * (b[0] * b[2]);
    vec half_w2 = (1.5 * (b[2] + tau)) * (b[0] * b[1]);
    return (weights){{w0, half_w2}, vfma(splat(2), half_w2, vfma(splat(6), w1, w0))};
#else
    vec w0 = (b[0] + tau) * b[1], w1 = (b[1] + tau) * (b[0] + b[0]);
    return (weights){{w0, w1}, w0 + w1};
#endif
}

/* What the reconstruction adds to the nearest value, times FLUX_SCALE/2. */
INLINE vec increment(slopes d, smoothness s, weights w)
{
    vec departure = vfma(w.of[0], s.departure[0], w.of[1] * s.departure[1]) / w.sum;
    return REACH == 3 ? vfma(splat(0.5), d.at[1], d.at[MIDDLE]) + departure : departure;
}

/* How a wave is taken: the speed that splits it, and its share of high order. */
typedef struct {
    vec speed, order;
} treatment;

INLINE vec both_winds(const changes *d, treatment how, vec upwards, vec downwards)
{
    return vfma(-0.5 * FLUX_SCALE * how.speed, d->state[MIDDLE], how.order * (upwards + downwards));
}

/* What one wave adds to the flux. `size` is that of its split flux. */
INLINE vec amplitude_of(const changes *d, treatment how, vec size)
{
    vec soft = SOFTNESS * size, epsilon = vfma(soft, soft, splat(ABSOLUTE_FLOOR)), part[2];
    UNROLLED (wind, 2) {
        slopes split = with_the_wind(d, how.speed, wind);
        smoothness s = measure_slopes(split, epsilon);
        part[wind] = increment(split, s, weights_of(s.indicator));
    }
    return both_winds(d, how, part[0], part[1]);
}

/* From the speeds of `count` waves at the two points. Returns the fastest. */
INLINE vec split_locally(vec (*ends)[VARIABLES], int count, double alpha, treatment *how)
{
    vec top = {0};
    OVER (w, count) {
        how[w] = (treatment){vmax(vabs(ends[0][w]), vabs(ends[1][w])), splat(1)};
        top = vmax(how[w].speed, top);
    }
    /* Where a colour changes the impedance fourfold from point to point, local speeds let faint
     * sound grow. */
    OVER (w, count)
        how[w].speed =
            COLOURED ? splat(alpha) : vmin(vmax(how[w].speed, LEAST_SPEED * top), splat(alpha));
    return top;
}

/* The states a third of the way from each point to the other. */
INLINE void inner_states(const rough_face *face, vec (*inner)[VARIABLES])
{
    OVER (k, VARIABLES) {
        vec third = (1.0 / 3) * (face->state[1][k] - face->state[0][k]);
        inner[0][k] = face->state[0][k] + third, inner[1][k] = face->state[1][k] - third;
    }
}

/* Where a wave's speed bends enough to turn round between the points, its flux is not convex. WENO
 * can then hold a jump that should open into a fan, so the wave drops to first order. In a system,
 * a weak wave's speed bends with the others' jumps; `strength` is each one's part of the jump. */
INLINE void heed_turning(const rough_face *face, vec (*ends)[VARIABLES], vec (*inner)[VARIABLES],
                         const vec *strength, int count, treatment *how)
{
    vec top = splat(ABSOLUTE_FLOOR), strongest = top;
    OVER (w, count) {
        top = vmax(vmax(vabs(inner[0][w]), vabs(inner[1][w])), vmax(how[w].speed, top));
        if (!UNCOUPLED) strongest = vmax(strength[w], strongest);
    }
    vec per_top = (1 / FULL_TURN) / top, per_strongest = 2 / strongest;
    OVER (w, count) {
        vec middle = inner[1][w] - inner[0][w];
        vec bend = vmax(vabs((inner[0][w] - ends[0][w]) - middle),
                        vabs((ends[1][w] - inner[1][w]) - middle));
        vec turn = vfma(splat(-TURNING_BEND[UNCOUPLED]), vabs(ends[1][w] - ends[0][w]), bend);
        vec low =
            vmin(vmax(vfma(turn, per_top, splat(-LEAST_TURN / FULL_TURN)), splat(0)), splat(1));
        if (!UNCOUPLED) low *= vmax(vfma(strength[w], per_strongest, splat(-1)), splat(0));
        low = choose(face->strong, low, splat(0));
        how[w] = (treatment){vfma(low, face->alpha - how[w].speed, how[w].speed), 1 - low};
    }
}

/* Adds one variable's part to a wave's changes and size. */
INLINE void project(const rough_face *face, int k, vec left, changes *wave, vec *size)
{
    *size = vfma(vabs(left), face->size[k], *size);
    UNROLLED (s, STENCIL - 1) {
        wave->flux[s] = vfma(left, face->change[k].flux[s], wave->flux[s]);
        wave->state[s] = vfma(left, face->change[k].state[s], wave->state[s]);
    }
}

#if UNCOUPLED || CLOSED_VECTORS
INLINE void inner_speeds(int axis, const place *at, const rough_face *face,
                         vec (*speeds)[VARIABLES])
{
    vec inner[2][VARIABLES];
    inner_states(face, inner);
    UNROLLED (e, 2) model_wave_speeds(axis, inner[e], at, speeds[e]);
}
#endif

#if UNCOUPLED
/* Each variable is a wave. */
INLINE void add_waves(int axis, const place *at, rough_face *face)
{
    vec ends[2][VARIABLES], inner[2][VARIABLES];
    treatment how[VARIABLES];
    UNROLLED (e, 2) model_wave_speeds(axis, face->state[e], at, ends[e]);
    vec top = split_locally(ends, VARIABLES, face->alpha, how);
    if (!CONSTANT_JACOBIAN && any(face->strong)) {
        inner_speeds(axis, at, face, inner);
        heed_turning(face, ends, inner, NULL, VARIABLES, how);
    }
    EACH (k, VARIABLES)
        face->flux[k] += amplitude_of(&face->change[k], how[k], top * face->size[k]);
}
#elif CLOSED_VECTORS
/* Each wave's largest share in a variable's size. */
INLINE void find_strengths(int axis, const rough_face *face, const vec *right, const vec *left,
                           vec *strength)
{
    enum { N = VARIABLES };
    vec per_size[N];
    OVER (k, N) per_size[k] = 1 / face->size[k];
    OVER (w, N) {
        vec jump = {0}, most = {0};
        OVER (turn, N) {
            int k = in_turn(axis, turn);
            if (left_entry_used(axis, w * N + k))
                jump = vfma(left[w * N + k], face->change[k].state[MIDDLE], jump);
            if (right_entry_used(axis, w * N + k))
                most = vmax(vabs(right[w * N + k]) * per_size[k], most);
        }
        strength[w] = most * vabs(jump);
    }
}

INLINE void add_waves(int axis, const place *at, rough_face *face)
{
    enum { N = VARIABLES };
    vec ends[2][N], right[SQUARE], left[SQUARE], amplitude[N];
    treatment how[N];
    UNROLLED (e, 2) model_wave_speeds(axis, face->state[e], at, ends[e]);
    model_axis_vectors(axis, face->mean, at, right, left);
    vec top = split_locally(ends, N, face->alpha, how);
    if (!CONSTANT_JACOBIAN && any(face->strong)) {
        vec inner[2][N], strength[N];
        inner_speeds(axis, at, face, inner);
        find_strengths(axis, face, right, left, strength);
        heed_turning(face, ends, inner, strength, N, how);
    }
    OVER (w, N) {
        changes wave = {0};
        vec size = {0};
        OVER (turn, N) {
            int k = in_turn(axis, turn);
            if (left_entry_used(axis, w * N + k)) project(face, k, left[w * N + k], &wave, &size);
        }
        amplitude[w] = amplitude_of(&wave, how[w], top * size);
    }
    /* In pairs from the outside in, which a reflection does not change. */
    OVER (w, (N + 1) / 2)
        OVER (k, N) {
            int v = N - 1 - w;
            bool first = right_entry_used(axis, w * N + k);
            bool last = v != w && right_entry_used(axis, v * N + k);
            vec a = right[w * N + k] * amplitude[w], b = right[v * N + k] * amplitude[v];
            if (first || last) face->flux[k] += first && last ? a + b : first ? a : b;
        }
}
#else
#include "interior/kernels/outer_waves.h"
#endif

#endif
