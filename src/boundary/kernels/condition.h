/* A boundary condition B(U, t) = 0, and the amplitudes with which waves satisfy it.
 *
 * Its m equations govern the m fastest inward waves, whether or not these come in. An outside state
 * is one equation for each wave. What a wave that leaves would have to do never reaches the fluid,
 * so its equation lapses. */
#ifndef SLV_BOUNDARY_KERNELS_CONDITION_H
#define SLV_BOUNDARY_KERNELS_CONDITION_H

#include "boundary/kernels/waves.h"

OUTLINE vec solve_any(int n, vec *a, vec *b, int columns)
{
    return solve(n, a, b, columns);
}

/* B and its derivatives by the variables and by time. */
typedef struct {
    vec value[VARIABLES], rate[VARIABLES];
    state gradient[VARIABLES];
} linearised;

/* For an outside state, B holds the amplitudes of the trace's waves in u - target. */
OUTLINE void linearise(const slv_batch *batch, const trace *near, const vec *u, const place *at,
                       linearised *b)
{
    const batch_state *self = batch->state;
    if (batch->kind != SLV_NODE_STATE) {
        model_condition(batch->condition, u, at, b->value, (vec *)b->gradient, b->rate);
        return;
    }
    state jump;
    subtract(u, near->target, jump);
    copy_vectors((vec *)b->gradient, (const vec *)near->waves.left, SQUARE);
    EACH (wave, VARIABLES) {
        b->value[wave] = dot(near->waves.left[wave], jump);
        b->rate[wave] = -dot(near->waves.left[wave], self->outside_rate);
    }
}

/* Solves (B_U R) x = side in place, where R holds the first vectors of `basis`, or without one of
 * the trace's waves. Rows are scaled to the response of B to all waves, so the returned pivot is
 * near 0 just if the matrix is singular. */
OUTLINE vec solve_amplitudes(const slv_batch *batch, const trace *near, const state *basis,
                             const linearised *b, vec *side)
{
    if (!basis && batch->kind == SLV_NODE_STATE) return splat(1);
    int m = batch->equations;
    vec matrix[SQUARE];
    EACH (i, m) {
        vec response[VARIABLES], size = {0};
        EACH (j, VARIABLES) size += vabs(response[j] = dot(b->gradient[i], near->waves.right[j]));
        size = choose(size > 0, 1 / size, splat(1));
        EACH (j, m)
            matrix[i * m + j] = size * (basis ? dot(b->gradient[i], basis[j]) : response[j]);
        side[i] *= size;
    }
    return vabs(solve_any(m, matrix, side, 1));
}

/* Moves u along the imposed waves until the condition holds, by Newton's method. Returns where it
 * converged. */
OUTLINE mask impose(const slv_batch *batch, const trace *near, const place *at, vec *u)
{
    const batch_state *self = batch->state;
    mask open = near->imposed > 0, failed = {0};
    for (int iteration = 0; iteration < CONDITION_ITERATIONS && any(open); iteration++) {
        linearised b;
        linearise(batch, near, u, at, &b);
        solve_amplitudes(batch, near, NULL, &b, b.value);
        state change = {0};
        EACH (j, batch->equations)
            add_multiple(change, choose(near->imposed > (double)j, b.value[j], splat(0)),
                         near->waves.right[j]);
        mask moving = {0};
        OVER (k, VARIABLES) {
            u[k] = choose(open, u[k] - change[k], u[k]);
            moving |= vabs(change[k]) > CONDITION_TOLERANCE * (self->scale[k] + vabs(u[k]));
            failed |= open & ~is_finite(u[k]);
        }
        open &= batch->kind == SLV_NODE_STATE ? (mask){0} : moving; /* the first is linear */
    }
    return ~(open | failed);
}

/* The outside state and its rate at a time, by Newton from the state that the run began with. */
OUTLINE void outside_state(const slv_batch *batch, const place *at, vec *u, vec *rate)
{
    const batch_state *self = batch->state;
    EACH (lane, LANES)
        EACH (k, VARIABLES)
            u[k][lane] = node_in(batch, lane)->outside[self->displaced[lane] ? VARIABLES + k : k];
    EACH (k, VARIABLES) rate[k] = splat(0);
    mask open = batch->unsteady ? all_lanes() : (mask){0};
    for (int iteration = 0; iteration < CONDITION_ITERATIONS && any(open); iteration++) {
        linearised b;
        vec sides[VARIABLES][2];
        model_condition(batch->condition, u, at, b.value, (vec *)b.gradient, b.rate);
        EACH (k, VARIABLES) sides[k][0] = b.value[k], sides[k][1] = b.rate[k];
        solve_any(VARIABLES, (vec *)b.gradient, (vec *)sides, 2);
        mask moving = {0};
        EACH (k, VARIABLES) {
            u[k] = choose(open, u[k] - sides[k][0], u[k]);
            rate[k] = choose(open, -sides[k][1], rate[k]);
            moving |= vabs(sides[k][0]) > CONDITION_TOLERANCE * vabs(u[k]);
        }
        open &= moving;
    }
}

#endif
