/* The Riemann problem at a boundary: the strengths of the governed waves for which the state behind
 * them all satisfies the condition. */
#ifndef SLV_BOUNDARY_KERNELS_RIEMANN_H
#define SLV_BOUNDARY_KERNELS_RIEMANN_H

#include "boundary/kernels/curves.h"

typedef struct {
    curve_origin origin;
    state weight;         /* of each equation, so that the first miss is 1 at most */
    vec jacobian[SQUARE]; /* of the miss by the strengths, as last known */
} riemann_problem;

typedef struct {
    wave_train train;
    state miss; /* the weighted B at its end */
    vec error;  /* the size of that; infinite if the train is lost */
} shot;

OUTLINE void condition_at(const curve_origin *origin, const vec *u, linearised *b)
{
    const slv_batch *batch = origin->batch;
    const batch_state *self = batch->state;
    if (batch->kind != SLV_NODE_STATE) {
        model_condition(batch->condition, u, &origin->at, b->value, (vec *)b->gradient, b->rate);
        return;
    }
    subtract(u, self->outside, b->value);
    EACH (i, VARIABLES)
        EACH (k, VARIABLES) b->gradient[i][k] = splat(i == k);
}

static void pose_problem(const slv_batch *batch, const vec *inner, riemann_problem *problem)
{
    const batch_state *self = batch->state;
    curve_origin *origin = &problem->origin;
    int m = batch->equations;
    origin->batch = batch, origin->at = self->at;
    copy_vectors(origin->inner, inner, VARIABLES);
    copy_vectors(origin->unit, self->scale, VARIABLES);
    fill_units(origin->unit);
    linearised b;
    condition_at(origin, inner, &b);
    vec growth = splat(1);
    EACH (i, m) {
        vec size = {0};
        OVER (k, VARIABLES) size += vabs(b.gradient[i][k]) * origin->unit[k];
        problem->weight[i] = choose(size > 0, 1 / size, splat(1));
        growth = vmax(vabs(b.value[i]) * problem->weight[i], growth);
    }
    OVER (k, VARIABLES) origin->unit[k] *= growth, origin->per_unit[k] = 1 / origin->unit[k];
    find_waves(inner, &origin->at, origin->unit, &origin->waves);
    EACH (i, m) {
        problem->weight[i] /= growth;
        EACH (j, m)
            problem->jacobian[i * m + j] =
                problem->weight[i] * dot(b.gradient[i], origin->waves.right[j]);
    }
}

OUTLINE void fire(const riemann_problem *problem, mask lanes, shot *trial)
{
    linearised b;
    vec square = {0};
    follow_train(&problem->origin, lanes, &trial->train);
    condition_at(&problem->origin, trial->train.end, &b);
    EACH (i, problem->origin.batch->equations) {
        trial->miss[i] = b.value[i] * problem->weight[i];
        square += trial->miss[i] * trial->miss[i];
    }
    trial->error = choose(~trial->train.lost & (square >= 0), vsqrt(square), splat(INFINITY));
}

static void measure_jacobian(riemann_problem *problem, mask lanes, const shot *best)
{
    int m = problem->origin.batch->equations;
    EACH (j, m) {
        shot trial = *best;
        vec nudge = choose(best->train.strength[j] < 0, splat(-NUDGE), splat(NUDGE));
        trial.train.strength[j] += nudge;
        fire(problem, lanes, &trial);
        EACH (i, m) {
            vec *entry = &problem->jacobian[i * m + j];
            *entry = choose(lanes, (trial.miss[i] - best->miss[i]) / nudge, *entry);
        }
    }
}

/* Newton's step. In the lanes of `persist` it is halved until the miss shrinks. */
static void improve(const riemann_problem *problem, mask lanes, mask persist, shot *best)
{
    int m = problem->origin.batch->equations;
    vec matrix[SQUARE], longest = {0}, reach = splat(1);
    state step, from;
    copy_vectors(matrix, problem->jacobian, m * m);
    copy_vectors(step, best->miss, m);
    copy_vectors(from, best->train.strength, m);
    solve_any(m, matrix, step, 1);
    EACH (j, m) {
        longest = vmax(vabs(step[j]), longest), reach += vabs(from[j]);
        lanes &= is_finite(step[j]);
    }
    vec share = vmin(reach / longest, splat(1));
    for (int halving = 0; halving < SHOT_HALVINGS && any(lanes); halving++, share *= 0.5) {
        shot trial = *best;
        EACH (j, m) trial.train.strength[j] = from[j] - share * step[j];
        fire(problem, lanes, &trial);
        mask better = lanes & (trial.error < best->error);
        choose_lanes(better, &trial, best, sizeof trial);
        lanes &= ~better & persist;
    }
}

/* Broyden's update. */
static void learn_jacobian(riemann_problem *problem, const shot *before, const shot *after)
{
    int m = problem->origin.batch->equations;
    state step;
    vec square = {0};
    EACH (j, m) {
        step[j] = after->train.strength[j] - before->train.strength[j];
        square += step[j] * step[j];
    }
    EACH (i, m) {
        vec *row = problem->jacobian + i * m, surprise = after->miss[i] - before->miss[i];
        EACH (j, m) surprise -= row[j] * step[j];
        EACH (j, m)
            row[j] = choose(square > NUDGE * NUDGE, row[j] + surprise / square * step[j], row[j]);
    }
}

/* Lowers the miss as far as it goes. Without a root it ends at the least miss, which for a given
 * flux is where the flow chokes. The Jacobian is measured afresh where `stale`, or once a step has
 * done little. */
OUTLINE void aim(riemann_problem *problem, mask open, mask stale, shot *best)
{
    EACH (round, MOST_SHOTS) {
        vec total = {0};
        EACH (j, problem->origin.batch->equations) total += vabs(best->train.strength[j]);
        open &= best->error > NUDGE * (NUDGE + total);
        if (!any(open)) return;
        if (any(open & stale)) measure_jacobian(problem, open & stale, best);
        shot before = *best;
        improve(problem, open, stale & (best->error > MET_MISS), best);
        learn_jacobian(problem, &before, best);
        mask slow = best->error > 0.5 * before.error;
        mask stuck = best->error > LEAST_PROGRESS * before.error;
        open &= ~(stale & (stuck | (slow & (best->error < MET_MISS))));
        stale = slow;
    }
}

/* An equation may have one root whose wave leaves and another whose wave comes in, as when a gate
 * holds back a supercritical stream. The second is the physical one. So strengthen the first wave
 * that leaves, towards higher speeds, until it comes in, and aim again from there. */
OUTLINE void seek_incoming_shock(const riemann_problem *problem, mask open, shot *best)
{
    const curve_origin *origin = &problem->origin;
    int m = origin->batch->equations;
    vec leaving = best->train.entered, rise = {0};
    state nearby;
    wave_set there;
    copy_vectors(nearby, origin->inner, VARIABLES);
    EACH (j, m)
        add_multiple(nearby, sqrt(NUDGE) * indicator(leaving == (double)j), origin->waves.right[j]);
    find_waves(nearby, &origin->at, origin->unit, &there);
    EACH (j, m) rise += indicator(leaving == (double)j) * (there.speed[j] - origin->waves.speed[j]);
    open &= vabs(rise) > AT_REST * largest_magnitude(there.speed, splat(0));

    shot other = *best;
    mask seeking = open;
    vec strength = choose(rise > 0, splat(FIRST_SHOCK), splat(-FIRST_SHOCK));
    for (int doubling = 0; doubling < SHOCK_DOUBLINGS && any(seeking); doubling++, strength *= 2) {
        shot trial = *best;
        EACH (j, m)
            trial.train.strength[j] =
                choose(leaving == (double)j, strength, best->train.strength[j]);
        fire(problem, seeking, &trial);
        choose_lanes(seeking, &trial, &other, sizeof trial);
        seeking &= (trial.train.entered <= leaving) & is_finite(trial.error);
    }
    open &= ~seeking & is_finite(other.error);
    if (!any(open)) return;
    riemann_problem again = *problem;
    aim(&again, open, open, &other);
    choose_lanes(open & (other.error < MET_MISS) & (other.train.entered > leaving), &other, best,
                 sizeof other);
}

/* Solves the problem beside an admissible state, in these lanes. */
OUTLINE void solve_riemann(const slv_batch *batch, const vec *inner, mask lanes, shot *best)
{
    riemann_problem problem;
    pose_problem(batch, inner, &problem);
    *best = (shot){0};
    fire(&problem, lanes, best);
    aim(&problem, lanes, (mask){0}, best);
    lanes &= best->train.entered < (double)batch->equations;
    if (batch->kind == SLV_NODE_EQUATIONS && any(lanes)) seek_incoming_shock(&problem, lanes, best);
}

#endif
