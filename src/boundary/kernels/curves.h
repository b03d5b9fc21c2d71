/* The states that shocks and fans can join to the fluid, and the one that the boundary then sees.
 *
 * This knows nothing of a model but its flux and its waves, and does not need a convex flux. */
#ifndef SLV_BOUNDARY_KERNELS_CURVES_H
#define SLV_BOUNDARY_KERNELS_CURVES_H

#include "boundary/kernels/condition.h"

static const double NUDGE = 1e-7; /* for differences: the root of the round-off, and a margin */

/* Where the curves start. Lengths along them are in these units. */
typedef struct {
    const slv_batch *batch;
    place at;
    state inner, unit, per_unit;
    wave_set waves; /* of the inner state; they give each strength its sign */
} curve_origin;

typedef struct {
    state u, tangent;
    state flux, most_flux; /* inwards, and the larger along an axis */
    vec speed, fastest;    /* of the curve's wave, and of any */
    vec stride;            /* how far the next point may be */
    mask in_fan;           /* as opposed to behind a shock */
} curve_point;

OUTLINE void find_flux(const curve_origin *origin, curve_point *point)
{
    state flux;
    OVER (k, VARIABLES) point->flux[k] = splat(0);
    EACH (axis, AXES) {
        model_flux(axis, point->u, &origin->at, flux);
        add_multiple(point->flux, -origin->at.n[axis], flux);
    }
    largest_flux(point->u, &origin->at, point->most_flux);
}

/* Rankine and Hugoniot's speed, by least squares. Without a jump it is the speed at `to`. */
OUTLINE vec jump_speed(const curve_origin *origin, const curve_point *from, const curve_point *to,
                       mask *apart)
{
    vec product = {0}, square = {0};
    state change;
    subtract(to->flux, from->flux, change);
    if (PRODUCTS) add_normal_path(to->u, from->u, &origin->at, change);
    OVER (k, VARIABLES) {
        vec jump = (to->u[k] - from->u[k]) * origin->per_unit[k];
        product += jump * change[k] * origin->per_unit[k];
        square += jump * jump;
    }
    *apart = square > 100 * NUDGE * NUDGE;
    return choose(*apart, product / square, to->speed);
}

/* A stride changes a variable by STRIDE of its local scale, and a positive quantity by twice that.
 */
static vec stride_from(const curve_origin *origin, const curve_point *point)
{
    vec steepest = {0}, slowness = choose(point->fastest > 0, 1 / point->fastest, splat(0));
    vec positive[2][AT_LEAST_1(POSITIVES)];
    state ahead;
    OVER (k, VARIABLES) {
        vec carried = vmin(slowness * point->most_flux[k], origin->unit[k]);
        vec scale = vabs(point->u[k]) + carried + GRID_SHARE * origin->unit[k];
        steepest = vmax(vabs(point->tangent[k]) / scale, steepest);
        ahead[k] = point->u[k] + NUDGE * point->tangent[k];
    }
    model_positives(point->u, &origin->at, positive[0]);
    model_positives(ahead, &origin->at, positive[1]);
    EACH (k, POSITIVES)
        steepest = vmax(vabs(positive[1][k] / positive[0][k] - 1) / (2 * NUDGE), steepest);
    return STRIDE / steepest;
}

/* Completes a point of the curve of a wave with speed c. The anchor is where its shock starts, and
 * s is that shock's speed. The tangent is
 *
 *     sum_j w_j r_j l_j (u - anchor),    w_j = 1 if c_j = c, and else max(c - s, 0)/(c_j - s).
 *
 * That is the Hugoniot locus where c > s, and else the curve of a fan. */
OUTLINE void complete_point(const curve_origin *origin, int wave, const curve_point *anchor,
                            curve_point *point)
{
    wave_set here;
    state lead, scaled;
    mask apart;
    find_waves(point->u, &origin->at, origin->unit, &here);
    find_flux(origin, point);
    point->speed = here.speed[wave];
    point->fastest = largest_magnitude(here.speed, splat(0));
    vec shock = jump_speed(origin, anchor, point, &apart), excess = point->speed - shock;
    point->in_fan = excess <= AT_REST * point->fastest;
    OVER (k, VARIABLES) {
        lead[k] = choose(apart, point->u[k] - anchor->u[k], anchor->tangent[k]);
        point->tangent[k] = splat(0);
    }
    EACH (j, VARIABLES) {
        mask own = vabs(here.speed[j] - point->speed) <= AT_REST * point->fastest;
        vec weight = choose(point->in_fan, splat(0), excess / (here.speed[j] - shock));
        add_multiple(point->tangent, choose(own, splat(1), weight) * dot(here.left[j], lead),
                     here.right[j]);
    }
    OVER (k, VARIABLES) scaled[k] = point->tangent[k] * origin->per_unit[k];
    vec shrink = 1 / vsqrt(dot(scaled, scaled));
    OVER (k, VARIABLES) point->tangent[k] *= shrink;
    point->stride = stride_from(origin, point);
}

/* The governed waves, one behind the other, from the inner state on. */
typedef struct {
    state strength; /* of each wave: the signed length of its curve */
    state end;      /* behind the last wave */
    state seen;     /* behind all that comes in: the state on the boundary */
    vec entered;    /* the number of waves that come in whole */
    vec peak;       /* the largest speed in what comes in */
    mask lost;      /* a curve left the admissible states, or was too long */
} wave_train;

/* The point between two on a curve where the speed falls through 0; `next` in other lanes. */
OUTLINE void sonic_point(const curve_origin *origin, mask turns, const curve_point *now,
                         const curve_point *middle, vec length, curve_point *next)
{
    vec share = now->speed / (now->speed - next->speed);
    OVER (k, VARIABLES) {
        vec tangent = now->tangent[k] + share * (middle->tangent[k] - now->tangent[k]);
        next->u[k] = choose(turns, now->u[k] + share * length * tangent, next->u[k]);
    }
    next->speed = choose(turns, now->speed, next->speed);
    find_flux(origin, next);
}

/* Follows one wave from train->end by the midpoint rule. The boundary's state moves up to a point
 * whenever the jump between the two would come in. For one variable that is Godunov's rule. */
static void follow_wave(const curve_origin *origin, int wave, mask lanes, wave_train *train)
{
    /* A wave at rest obeys an equation, but takes nothing from an outside state. */
    double least = origin->batch->kind == SLV_NODE_STATE ? AT_REST : -AT_REST;
    vec rest = choose(lanes & ~train->lost, vabs(train->strength[wave]), splat(0));
    curve_point now = {0}, middle, next;
    OVER (k, VARIABLES) {
        vec right = origin->waves.right[wave][k];
        now.u[k] = train->end[k], now.tangent[k] = choose(train->strength[wave] < 0, -right, right);
    }
    curve_point anchor = now;
    complete_point(origin, wave, &anchor, &now);
    curve_point seen = anchor = now;
    mask reached = train->entered == (double)wave, whole = now.speed >= least * now.fastest, apart;
    for (int stride = 0; stride < MOST_STRIDES && any(rest > 0); stride++) {
        mask moving = rest > 0;
        vec length = vmin(rest, now.stride), still = AT_REST * now.fastest;
        OVER (k, VARIABLES) middle.u[k] = now.u[k] + 0.5 * length * now.tangent[k];
        complete_point(origin, wave, &anchor, &middle);
        OVER (k, VARIABLES) next.u[k] = now.u[k] + length * middle.tangent[k];
        complete_point(origin, wave, &anchor, &next);
        train->lost |= moving & ~(admits(next.u, &origin->at) & (length > 0));
        rest = choose(moving & ~train->lost, rest - length, splat(0));

        mask turns = (now.speed > still) & (next.speed < -still);
        curve_point candidate = next;
        if (any(turns)) sonic_point(origin, turns, &now, &middle, length, &candidate);
        mask enters =
            moving & (jump_speed(origin, &seen, &candidate, &apart) > least * now.fastest);
        whole = (enters & ~turns) | (~moving & whole);
        train->peak = choose(reached & enters, vmax(next.speed, train->peak), train->peak);
        choose_lanes(enters, &candidate, &seen, sizeof seen);
        choose_lanes(moving & next.in_fan, &next, &anchor, sizeof anchor);
        choose_lanes(moving, &next, &now, sizeof now);
    }
    train->lost |= rest > 0;
    train->entered += indicator(reached & whole);
    choose_state(reached, seen.u, train->seen);
    copy_vectors(train->end, now.u, VARIABLES);
}

/* Finds all the rest of a train from its strengths, in these lanes. */
OUTLINE void follow_train(const curve_origin *origin, mask lanes, wave_train *train)
{
    copy_vectors(train->end, origin->inner, VARIABLES);
    copy_vectors(train->seen, origin->inner, VARIABLES);
    train->entered = train->peak = splat(0);
    train->lost = (mask){0};
    EACH (wave, origin->batch->equations) follow_wave(origin, wave, lanes, train);
}

#endif
