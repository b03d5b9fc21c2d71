/* How far a stage lies from the solution at its time, at a node.
 *
 * Zhao and Huang let the boundary value W obey the stage equation. With W_t = Q - div F, and e and
 * a the halves of the tableau, that is
 *
 *     W_i = W_0 + dt sum_j e_ij (W_t)_j + Z_i,      Z_i = dt sum_j (a_ij - e_ij) Q_j.
 *
 * For a member that is given, the first sum comes from the data g(t) alone. It differs from
 * g(t_i) by
 *
 *     D_i = sum_n ((e^n 1)_i - c_i^n/n!) dt^n g^(n),
 *
 * exactly for a constant speed and no source, and otherwise up to dt^3. So the condition holds for
 * W_i - Z_i - D_i. Unlike derivatives of the fit, neither term lets the grid's noise feed back into
 * its ghosts, so the step needs no further limit. */
#ifndef SLV_FAMILY_KERNELS_MEMBER_STAGES_H
#define SLV_FAMILY_KERNELS_MEMBER_STAGES_H

#include "boundary/kernels/node_entry.h"
#include "family/kernels/members.h"

enum { DATA_DEGREE = 4, MOST_STAGES = SLV_MAX_TERMS / 2 + 1 };
/* D is halved where the data's highest difference within the step is this share of the first. At a
 * kink or a jump, the derivatives mean nothing. */
static const double KINK_SHARE = 0.05;
/* Z is halved where the source changes a member by this share in a step. A stiff source wipes Z
 * out, and would multiply the error of the fit. */
static const double STIFF_CHANGE = 0.25;
static const double NUDGE = 1e-7; /* of a member's size, to find the source's rate */

typedef struct {
    /* First g at even intervals of the step, and then dt^n g^(n) at its start from n = 2 on. */
    members data[DATA_DEGREE + 1];
    double powers[MOST_STAGES][DATA_DEGREE + 1]; /* (e^n 1)_i */
    double weights[DATA_DEGREE + 1];             /* of the derivatives in the present D */
    vec mildness;                                /* the share of Z that counts */
} stage_defects;

/* Newton's forward formula gives the derivatives. */
INLINE void differentiate_data(stage_defects *self, int k)
{
    vec d[DATA_DEGREE + 1], first = {0};
    UNROLLED (n, DATA_DEGREE + 1) d[n] = self->data[n][k];
    UNROLLED (n, DATA_DEGREE) first = vmax(vabs(d[n + 1] - d[n]), first);
    UNROLLED (level, DATA_DEGREE)
        for (int n = DATA_DEGREE; n > level; n--) d[n] -= d[n - 1];
    const vec kink = d[4] / (KINK_SHARE * first), share = 1 / vfma(kink, kink, splat(1));
    self->data[2][k] = where_positive(share, share * 16 * (d[2] - d[3] + 11.0 / 12 * d[4]));
    self->data[3][k] = where_positive(share, share * 64 * (d[3] - 1.5 * d[4]));
    self->data[4][k] = where_positive(share, share * 256 * d[4]);
}

/* The data are what the condition asks of each member while the others keep `value`. */
OUTLINE void sample_data(stage_defects *self, const slv_node_stage *stage, int condition, place at,
                         const vec *value, vec *slope)
{
    EACH (n, DATA_DEGREE + 1) {
        at.t = splat(stage->flux_time + stage->step * n / DATA_DEGREE);
        model_condition(value, &at, condition, self->data[n], slope);
        EACH (k, VARIABLES) self->data[n][k] /= -slope[k];
    }
    EACH (k, VARIABLES) differentiate_data(self, k);
}

static void weigh_data(stage_defects *self, const slv_node_stage *stage)
{
    double *powers = self->powers[stage->index], exact = 1;
    powers[0] = 1;
    for (int n = 1; n <= DATA_DEGREE; n++) {
        powers[n] = 0;
        EACH (j, stage->index) powers[n] += stage->flux_weights[j] * self->powers[j][n - 1];
        exact *= powers[1] / n;
        self->weights[n] = powers[n] - exact;
    }
}

INLINE vec data_defect(const stage_defects *self, int k)
{
    vec sum = {0};
    for (int n = 2; n <= DATA_DEGREE; n++)
        sum = vfma(splat(self->weights[n]), self->data[n][k], sum);
    return sum;
}

/* The rate is the largest response to one uneven nudge of all members. Spoils `u` and `room`. */
OUTLINE void find_mildness(stage_defects *self, const place *at, double step, const vec *size,
                           const vec *source, vec *u, vec *room)
{
    EACH (k, VARIABLES) u[k] += NUDGE * (k % 2 ? -0.5 : 1) * (1 + k * k % 7 / 7.0) * size[k];
    model_rates(u, at, room);
    vec rate = {0};
    EACH (k, VARIABLES) {
        const vec own = vabs(room[k] - source[k]) / (NUDGE * size[k]);
        rate = vmax(choose(is_finite(own), own, splat(INFINITY)), rate);
    }
    const vec change = rate * (step / STIFF_CHANGE);
    self->mildness = 1 / vfma(change, change, splat(1));
}

/* `sources` has Q for each stage so far. */
INLINE vec source_defect(const stage_defects *self, const slv_node_stage *stage, members *sources,
                         int k)
{
    vec sum = {0};
    EACH (j, stage->index + 1)
        sum = vfma(splat(stage->source_weights[j] - stage->flux_weights[j]), sources[j][k], sum);
    return choose(is_finite(sum), stage->step * self->mildness * sum, splat(0));
}

#endif
