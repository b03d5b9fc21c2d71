/* The state on an open boundary beside a film or dry ground.
 *
 * The waves of such a state are too slow to carry a condition. So the boundary's state is sought on
 * a simple curve through the inner one, with u the inward velocity and c the celerity:
 *
 *     u = u_in + (c + c_in) (h - h_in)/(h + h_in),      -c <= u <= c.
 *
 * That is the incoming wave while it is weak. Water enters dry ground at the critical speed, and
 * leaves no faster than where it chokes. */
#ifndef SLV_BOUNDARY_KERNELS_SHORE_TRACE_H
#define SLV_BOUNDARY_KERNELS_SHORE_TRACE_H

#include "boundary/kernels/curves.h"
#include "interior/kernels/shore_flux.h"

#define HAS_MOMENTUM (momentum_along[0] >= 0 && momentum_along[AXES - 1] >= 0)

typedef struct {
    place at;
    column inner;
    vec velocity, celerity; /* of that */
} shore_curve;

INLINE void add_velocity(column *water, vec along_x, vec along_y)
{
    if (!HAS_MOMENTUM) return;
    water->of[SLV_MAX(momentum_along[0], 0)] += along_x;
    if (AXES == 2) water->of[SLV_MAX(momentum_along[AXES - 1], 0)] += along_y;
}

OUTLINE vec celerity_at(const shore_curve *curve, vec depth)
{
    column water = curve->inner;
    state u, speed;
    water.of[DEPTH] = depth;
    add_velocity(&water, curve->velocity * curve->at.n[0], curve->velocity * curve->at.n[1]);
    state_of(&water, NO_DEPTH, u);
    inward_speeds(u, &curve->at, speed);
    return largest_magnitude(speed, splat(0));
}

INLINE vec velocity_on(const shore_curve *curve, vec depth, vec celerity)
{
    vec own = curve->inner.of[DEPTH];
    return vmin(curve->velocity + (celerity + curve->celerity) * (depth - own) / (depth + own),
                celerity);
}

static void open_curve(const column *inner, const place *at, shore_curve *curve)
{
    *curve = (shore_curve){.at = *at, .inner = *inner};
    mask wet = inner->of[DEPTH] > DRY_DEPTH;
    EACH (d, AXES) curve->velocity -= velocity_of(inner, d) * at->n[d];
    curve->inner.of[DEPTH] = choose(wet, inner->of[DEPTH], splat(0));
    curve->celerity = choose(wet, celerity_at(curve, inner->of[DEPTH]), splat(0));
}

/* The unknowns come in the order of the waves that they stand for: the depth, the changes of the
 * tangential velocity and of whatever else is carried, and a slip off the curve. */
OUTLINE void state_on(const shore_curve *curve, const vec *unknown, vec *u)
{
    const vec *n = curve->at.n, *next = unknown + 1;
    column water = curve->inner;
    water.of[DEPTH] = unknown[0];
    if (HAS_MOMENTUM) {
        vec gain = velocity_on(curve, unknown[0], celerity_at(curve, unknown[0])) -
                   curve->velocity + unknown[VARIABLES - 1];
        vec sideways = AXES == 2 ? *next++ : splat(0);
        add_velocity(&water, -gain * n[0] - sideways * n[1], sideways * n[0] - gain * n[1]);
    }
    EACH (k, VARIABLES)
        if (k != DEPTH &&
            !(HAS_MOMENTUM && (k == momentum_along[0] || k == momentum_along[AXES - 1])))
            water.of[k] += *next++;
    state_of(&water, 0, u);
}

/* The depth at which an outflow chokes, or the inner one if that flows out faster already. */
static vec least_depth(const shore_curve *curve)
{
    vec low = {0}, high = curve->inner.of[DEPTH];
    EACH (halving, HAS_MOMENTUM && any(high > 0) ? CHOKE_HALVINGS : 0) {
        vec depth = 0.5 * (low + high), celerity = celerity_at(curve, depth);
        mask chokes = velocity_on(curve, depth, celerity) < -celerity;
        low = choose(chokes, depth, low), high = choose(chokes, high, depth);
    }
    return HAS_MOMENTUM ? vmax(high, splat(DRY_DEPTH)) : splat(DRY_DEPTH);
}

/* A step of Newton's method in the logarithm of the depth. Returns where that has not settled. */
static mask improve_unknowns(const slv_batch *batch, const shore_curve *curve, vec least, mask open,
                             vec *unknown)
{
    int m = batch->equations;
    state u, tried, nudged;
    vec matrix[SQUARE];
    linearised b;
    state_on(curve, unknown, u);
    model_condition(batch->condition, u, &curve->at, b.value, (vec *)b.gradient, b.rate);
    EACH (j, m) {
        copy_vectors(tried, unknown, VARIABLES);
        vec nudge = NUDGE * (j ? 1 + vabs(unknown[j]) : splat(1));
        tried[j] += j ? nudge : nudge * unknown[0];
        state_on(curve, tried, nudged);
        subtract(nudged, u, nudged);
        EACH (i, m) matrix[i * m + j] = dot(b.gradient[i], nudged) / nudge;
    }
    vec miss = {0};
    EACH (i, m) miss += b.value[i];
    solve_any(m, matrix, b.value, 1);
    vec share = vmin(1 / vabs(b.value[0]), splat(1)), fall = share * b.value[0];
    vec depth = vmax(unknown[0] * (2 - fall) / (2 + fall), least);
    mask moving = vabs(depth - unknown[0]) > CONDITION_TOLERANCE * depth;
    mask steps = open & is_finite(fall);
    unknown[0] = choose(open & ~is_finite(miss), miss, choose(steps, depth, unknown[0]));
    EACH (j, m - 1) {
        vec change = share * b.value[j + 1];
        unknown[j + 1] -= choose(steps, change, splat(0));
        moving |= (depth > least) & (vabs(change) > CONDITION_TOLERANCE * vabs(unknown[j + 1]));
    }
    return steps & moving;
}

/* With no equations, or none that can be met, the flow chokes. The search starts deep enough to
 * stop the outflow, so that it finds the bore that a gate sends into a fast stream. */
OUTLINE void find_shore_trace(const slv_batch *batch, const column *inner, const place *at,
                              mask lanes, vec *u)
{
    shore_curve curve;
    open_curve(inner, at, &curve);
    vec least = least_depth(&curve), own = curve.inner.of[DEPTH];
    state unknown = {0};
    unknown[0] = least;
    if (batch->kind == SLV_NODE_EQUATIONS) {
        unknown[0] = vmax(own, least);
        EACH (doubling, HAS_MOMENTUM ? SHOCK_DOUBLINGS : 0) {
            vec celerity = celerity_at(&curve, unknown[0]);
            mask leaves = velocity_on(&curve, unknown[0], celerity) < -0.5 * celerity;
            if (!any(lanes & leaves)) break;
            unknown[0] = choose(leaves, 2 * unknown[0], unknown[0]);
        }
        for (int iteration = 0; iteration < SHORE_ITERATIONS && any(lanes); iteration++)
            lanes = improve_unknowns(batch, &curve, least, lanes, unknown);
    }
    /* What does not come in keeps its inner value. */
    vec velocity = velocity_on(&curve, unknown[0], celerity_at(&curve, unknown[0]));
    if (HAS_MOMENTUM) {
        mask swept_out =
            (curve.velocity < -curve.celerity) & (unknown[0] * velocity < own * curve.velocity);
        mask leaves = velocity + unknown[VARIABLES - 1] < 0;
        unknown[0] = choose(swept_out, own, unknown[0]);
        EACH (j, VARIABLES - 1)
            unknown[j + 1] = choose(leaves | swept_out, splat(0), unknown[j + 1]);
    }
    state_on(&curve, unknown, u);
    OVER (k, VARIABLES) u[k] = choose(unknown[0] <= DRY_DEPTH, splat(0), u[k]);
}

/* The boundary's state at a time. An outside state that is wet stands for itself. */
OUTLINE void shore_state(const slv_batch *batch, const column *inner, const place *at, mask lanes,
                         vec *u)
{
    state outside, rate;
    if (batch->kind == SLV_NODE_STATE) outside_state(batch, at, outside, rate);
    find_shore_trace(batch, inner, at, lanes, u);
    if (batch->kind == SLV_NODE_STATE) choose_state(~(outside[DEPTH] <= DRY_DEPTH), outside, u);
}

#endif
