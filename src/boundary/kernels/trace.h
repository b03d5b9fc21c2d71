/* The trace: the state on the boundary, by the entropy solution of the problem that the condition
 * poses beside a state of the fluid. Weak waves are linear, which is the paper's rule. Strong ones
 * may turn round, so they take a Riemann problem. */
#ifndef SLV_BOUNDARY_KERNELS_TRACE_H
#define SLV_BOUNDARY_KERNELS_TRACE_H

#include "boundary/kernels/riemann.h"

/* Whether two states differ little, in their variables and in their positive quantities. */
OUTLINE mask is_weak(const batch_state *self, const vec *from, const vec *to)
{
    state jump;
    vec positive[2][AT_LEAST_1(POSITIVES)];
    subtract(to, from, jump);
    mask weak = relative_size(jump, self->scale) < WEAK_JUMP;
    model_positives(from, &self->at, positive[0]);
    model_positives(to, &self->at, positive[1]);
    EACH (k, POSITIVES)
        weak &= vabs(positive[1][k] - positive[0][k]) < 2 * WEAK_JUMP * positive[0][k];
    return weak;
}

/* The waves are those of the inner state, or of its mean with an outside state. */
static void linear_trace(const slv_batch *batch, const vec *inner, double grid_speed, trace *found)
{
    const batch_state *self = batch->state;
    bool has_outside = batch->kind == SLV_NODE_STATE;
    OVER (k, VARIABLES) found->u[k] = has_outside ? 0.5 * (inner[k] + self->outside[k]) : inner[k];
    find_waves(found->u, &self->at, self->scale, &found->waves);
    found->fastest = largest_magnitude(found->waves.speed, splat(grid_speed));
    vec least = (has_outside ? AT_REST : -AT_REST) * found->fastest - (has_outside ? 0 : 0x1p-1022);
    found->imposed = splat(batch->equations);
    if (is_open(batch))
        found->imposed = vmin(count_above(found->waves.speed, least), found->imposed);
    found->peak = splat(0);
    found->defined = has_outside ? admits(self->outside, &self->at) : all_lanes();
    copy_vectors(found->target, self->outside, VARIABLES);
    copy_vectors(found->u, inner, VARIABLES);
    found->met = impose(batch, found, &self->at, found->u);
    found->met &= admits(found->u, &self->at);
    if (batch->kind != SLV_NODE_EQUATIONS) return;
    linearised b;
    linearise(batch, found, inner, &self->at, &b);
    EACH (i, batch->equations) found->defined &= is_finite(b.value[i]);
}

/* Where an outside state is out of the Riemann solver's reach, the linear trace stays. */
OUTLINE void nonlinear_trace(const slv_batch *batch, const vec *inner, mask lanes, trace *found)
{
    const batch_state *self = batch->state;
    shot best;
    solve_riemann(batch, inner, lanes, &best);
    trace strong = *found;
    strong.met = best.error < MET_MISS;
    strong.imposed = best.train.entered, strong.peak = best.train.peak;
    copy_vectors(strong.u, best.train.seen, VARIABLES);
    copy_vectors(strong.target, strong.u, VARIABLES);
    find_waves(strong.u, &self->at, self->scale, &strong.waves);
    strong.fastest = largest_magnitude(strong.waves.speed, strong.fastest);
    if (batch->kind == SLV_NODE_EQUATIONS) { /* to round-off, so that a closed end is closed */
        state exact;
        copy_vectors(exact, strong.u, VARIABLES);
        mask whole = strong.met & (strong.imposed == (double)batch->equations);
        whole &= impose(batch, &strong, &self->at, exact);
        choose_state(whole & is_weak(self, strong.u, exact), exact, strong.u);
    }
    lanes &= batch->kind == SLV_NODE_STATE ? strong.met : is_finite(best.error);
    choose_lanes(lanes, &strong, found, sizeof strong);
}

/* Only the lanes of `nonlinear` may take a Riemann problem. The trace is admissible wherever the
 * inner state is. */
OUTLINE void find_trace(const slv_batch *batch, const vec *inner, double grid_speed, mask nonlinear,
                        trace *found)
{
    const batch_state *self = batch->state;
    linear_trace(batch, inner, grid_speed, found);
    if (!CONSTANT_JACOBIAN && is_open(batch)) {
        mask weak = found->met;
        if (batch->kind == SLV_NODE_STATE) weak &= is_weak(self, inner, self->outside);
        if (batch->kind == SLV_NODE_EQUATIONS)
            weak &= is_weak(self, inner, found->u) & (found->imposed == (double)batch->equations);
        nonlinear &= ~weak & found->defined;
        if (any(nonlinear)) nonlinear_trace(batch, inner, nonlinear, found);
    }
    mask bad = ~found->met;
    if (!any(bad)) return;
    bad &= ~admits(found->u, &self->at);
    choose_state(bad, inner, found->u);
    if (batch->kind == SLV_NODE_STATE) choose_state(bad & found->defined, self->outside, found->u);
}

#endif
