/* The implicit stage U = known + h Q(U), in time that is linear in the number of members.
 *
 * Q reads a few sums s, and apart from them only a band of members, so Newton's matrix is
 * B - h (dQ/ds)(ds/dU), with B = I - h dQ/dU at fixed sums. Woodbury's identity reduces that to
 * solves with B and one of the size of s.
 *
 * The first step holds the sums. Where the source conserves them, as collisions do, that step is
 * the solution. It is also the only one that keeps them exactly: in a stiff source, Newton's would
 * multiply their round-off by the stiffness. */
#ifndef SLV_FAMILY_KERNELS_COLLIDE_H
#define SLV_FAMILY_KERNELS_COLLIDE_H

#include "family/kernels/members.h"
#include "interior/kernels/dense.h"
#include "interior/kernels/interior_tuning.h"

enum { BAND_WIDTH = 2 * BAND + 1, SUM_ROOM = AT_LEAST_1(SUMS) };
/* As shares of a sum's terms or of a family's largest member: a change that is round-off, and a
 * step of Newton's after which the next would be. */
static const double UNCHANGED = 1e-13, LAST_STEP = 1e-9;

typedef struct {
    members known, u, step, whole_step, by_row;
    vec band[VARIABLES * BAND_WIDTH], sum[SUM_ROOM];
    members by_sums[SUM_ROOM], of_sums[SUM_ROOM];
    vec among_sums[SUM_ROOM * SUM_ROOM];
} collision;

INLINE int row_of(const place *at, int k)
{
    return (int)at->uniform[ROWS + k];
}

/* Sets `step` to Q(u), and the band to its derivatives. */
INLINE void evaluate_source(collision *self, const place *at)
{
    if (BAND) memset(self->band, 0, sizeof self->band);
    model_source(self->u, at, self->sum, self->step, self->band);
}

/* Replaces the band by the LU factors of B, with the reciprocals of the pivots. */
INLINE void factor_band(vec *band, vec h)
{
    EACH (n, VARIABLES * BAND_WIDTH) band[n] = vfma(-h, band[n], splat(n % BAND_WIDTH == BAND));
    EACH (r, VARIABLES) {
        vec *pivot = band + r * BAND_WIDTH + BAND;
        *pivot = 1 / *pivot;
        for (int i = 1; i <= BAND && r + i < VARIABLES; i++) {
            vec *below = pivot + i * (BAND_WIDTH - 1);
            *below *= *pivot;
            for (int j = 1; j <= BAND; j++) below[j] = vfma(-*below, pivot[j], below[j]);
        }
    }
}

/* Replaces x by the solution of B y = x, if there is a BAND. */
OUTLINE void solve_band(collision *self, const place *at, vec *x)
{
    vec *y = self->by_row;
    EACH (k, VARIABLES) y[row_of(at, k)] = x[k];
    EACH (r, VARIABLES)
        for (int j = 1; j <= BAND && j <= r; j++)
            y[r] = vfma(-self->band[r * BAND_WIDTH + BAND - j], y[r - j], y[r]);
    for (int r = VARIABLES - 1; r >= 0; r--) {
        const vec *pivot = self->band + r * BAND_WIDTH + BAND;
        for (int j = 1; j <= BAND && r + j < VARIABLES; j++) y[r] = vfma(-pivot[j], y[r + j], y[r]);
        y[r] *= *pivot;
    }
    EACH (k, VARIABLES) x[k] = y[row_of(at, k)];
}

/* Turns the source in `step` into Newton's step at fixed sums. */
OUTLINE void solve_held(collision *self, const place *at, vec h)
{
    EACH (k, VARIABLES) {
        self->step[k] = vfma(h, self->step[k], self->known[k] - self->u[k]);
        if (BAND) continue;
        self->band[k] = 1 / vfma(-h, self->band[k], splat(1));
        self->step[k] *= self->band[k];
    }
    if (!BAND) return;
    factor_band(self->band, h);
    solve_band(self, at, self->step);
}

INLINE void find_held_step(collision *self, const place *at, vec h)
{
    evaluate_source(self, at);
    solve_held(self, at, h);
}

/* The members that respond to a sum. A band spreads that response over all. */
#define RESPONDING(k, sum)                                                                         \
    for (int k = BAND ? 0 : by_from[sum]; (k) < (BAND ? VARIABLES : by_to[sum]); (k)++)

/* How a sum changes with the members from `from` to just before `to`. */
INLINE vec change_of_sum(const collision *self, int a, const vec *change, int from, int to)
{
    vec sum = {0};
    for (int k = SLV_MAX(from, of_from[a]); k < SLV_MIN(to, of_to[a]); k++)
        sum = vfma(self->of_sums[a][k], change[k], sum);
    return sum;
}

INLINE vec sum_by_sum(const collision *self, int a, int b)
{
    return change_of_sum(self, a, self->by_sums[b], BAND ? 0 : by_from[b],
                         BAND ? VARIABLES : by_to[b]);
}

OUTLINE void find_couplings(collision *self, const place *at)
{
    EACH (a, SUMS) {
        RESPONDING (k, a) self->by_sums[a][k] = splat(0);
        for (int k = of_from[a]; k < of_to[a]; k++) self->of_sums[a][k] = splat(0);
    }
    memset(self->among_sums, 0, sizeof self->among_sums);
    model_couplings(self->u, at, self->sum, (vec *)self->by_sums, (vec *)self->of_sums,
                    self->among_sums);
}

/* Sets `whole_step` to Newton's, from `step`. */
OUTLINE void find_whole_step(collision *self, const place *at, vec h)
{
    vec change[SUM_ROOM] = {0}, *matrix = self->among_sums;
    find_couplings(self, at);
    EACH (a, SUMS)
        if (BAND)
            solve_band(self, at, self->by_sums[a]);
        else
            RESPONDING (k, a) self->by_sums[a][k] *= self->band[k];
    EACH (a, SUMS) {
        change[a] = change_of_sum(self, a, self->step, 0, VARIABLES);
        EACH (b, SUMS)
            matrix[a * SUMS + b] =
                splat(a == b) - matrix[a * SUMS + b] - h * sum_by_sum(self, a, b);
    }
    solve(SUMS, matrix, change, 1);
    copy_vectors(self->whole_step, self->step, VARIABLES);
    EACH (a, SUMS)
        RESPONDING (k, a)
            self->whole_step[k] = vfma(self->by_sums[a][k], h * change[a], self->whole_step[k]);
}

OUTLINE mask keeps_sums(const collision *self, const vec *u, const place *at)
{
    vec moment[SUM_ROOM] = {0}, size[SUM_ROOM] = {0};
    mask kept = all_lanes();
    model_moments(u, at, self->sum, moment, size);
    EACH (a, SUMS)
        if (is_moment[a]) kept &= vabs(moment[a] - self->sum[a]) <= UNCHANGED * size[a];
    return kept;
}

OUTLINE mask is_within(const collision *self, const vec *step, double share)
{
    mask within = all_lanes();
    EACH (family, FAMILIES) {
        vec size = {0};
        MEMBERS (k, family) size = vmax(vabs(self->u[k]) + vabs(self->known[k]), size);
        MEMBERS (k, family) within &= vabs(step[k]) <= share * size;
    }
    return within;
}

INLINE void take_step(collision *self, const vec *step, mask lanes)
{
    EACH (k, VARIABLES) self->u[k] = choose(lanes, self->u[k] + step[k], self->u[k]);
}

/* Starts from u = known. Returns those of the open lanes that have no solution. */
OUTLINE mask collide(collision *self, const place *at, vec h, mask open)
{
    find_held_step(self, at, h);
    take_step(self, self->step, open);
    if (LINEAR) open &= ~keeps_sums(self, self->u, at);
    for (int iteration = 0; any(open) && iteration < NEWTON_ITERATIONS; iteration++) {
        find_held_step(self, at, h);
        const mask settled = open & is_within(self, self->step, UNCHANGED);
        open &= ~settled;
        if (any(open)) {
            find_whole_step(self, at, h);
            take_step(self, self->whole_step, open);
            open &= ~is_within(self, self->whole_step, LAST_STEP);
        }
        take_step(self, self->step, settled);
    }
    return open;
}

/* An estimate of the source's fastest rate at u: from the band, or from a sum acting on itself. */
OUTLINE vec stiffness_at(collision *self, const place *at)
{
    vec most = {0};
    evaluate_source(self, at);
    EACH (r, VARIABLES) {
        vec sum = {0};
        EACH (j, BAND_WIDTH) sum += vabs(self->band[r * BAND_WIDTH + j]);
        most = vmax(sum, most);
    }
    find_couplings(self, at);
    EACH (a, SUMS) most = vmax(vabs(sum_by_sum(self, a, a)), most);
    return choose(is_finite(most), most, splat(0));
}

#endif
