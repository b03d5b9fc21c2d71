/* Safeguards of the jet at the start of a step, for a source that is faster than a step.
 *
 * The waves of the flux alone are called frozen, and R holds those that the condition governs. A
 * stiff source turns them into relaxed waves P R, where P is the filter of relaxation.h. Those have
 * other speeds, and may leave where the frozen ones come in. */
#ifndef SLV_BOUNDARY_KERNELS_STIFF_H
#define SLV_BOUNDARY_KERNELS_STIFF_H

#include "boundary/kernels/relaxation.h"

/* What the condition adds to the extrapolated value, and to its derivative along the inward normal.
 */
typedef struct {
    state value, slope;
} correction;

/* The filter for the inverse Lax-Wendroff procedure. Without it, a stiff Q would multiply the error
 * of the boundary value by its stiffness. */
OUTLINE void prepare_slope_filter(const batch_state *self, const slv_node_stage *stage,
                                  source_filter *fast)
{
    vec far = vmin(vmax((self->depth - NEAR_DEPTH) / (FAR_DEPTH - NEAR_DEPTH), splat(0)), splat(1));
    vec time = NEAR_FILTER_TIME + far * (FAR_FILTER_TIME - NEAR_FILTER_TIME);
    filter_at(self->value, &self->at, time * stage->usual_step, fast);
}

/* Finds P R, and puts B_U P R into the first columns of `matrix`. */
INLINE void relax_waves(const slv_batch *batch, const linearised *b, const source_filter *q,
                        state *relaxed, vec *matrix, int columns)
{
    EACH (j, batch->equations) {
        imposed_wave(batch->state, j, relaxed[j]);
        filter(q, relaxed[j]);
        set_response(batch, b, relaxed[j], matrix, columns, j);
    }
}

/* Where the relaxed waves leave, the condition acts only in a layer thinner than a cell, and
 * imposing it on the polynomial is unstable. So the correction fades as their speed turns negative.
 */
OUTLINE void drop_unresolved_layer(const slv_batch *batch, const slv_node_stage *stage,
                                   const linearised *b, const vec *jacobian, correction *change)
{
    const batch_state *self = batch->state;
    source_filter fast;
    filter_at(self->value, &self->at, splat(LAYER_TIME * stage->usual_step), &fast);
    int n = batch->equations;
    state relaxed[VARIABLES], v;
    vec matrix[2 * SQUARE], speeds[SQUARE], slow = {0}, frozen = {0};
    relax_waves(batch, b, &fast, relaxed, matrix, 2 * n);
    EACH (j, n) {
        apply_matrix(jacobian, relaxed[j], v);
        filter(&fast, v);
        set_response(batch, b, v, matrix, 2 * n, n + j);
    }
    /* Solving B_U P R speeds = B_U P A P R gives the relaxed speeds that the condition sees. */
    solve_imposed(batch, b, matrix, 2 * n);
    ridge_solve(n, matrix, 2 * n, LEAST_RESPONSE, speeds);
    EACH (j, n) {
        slow += speeds[j * (n + 1)];
        frozen += choose(self->imposed > (double)j, self->speed[j], splat(0));
    }
    vec kept = vmin(vmax(1 + slow / (LEAVING_SHARE * frozen), splat(0)), splat(1));
    kept = choose(frozen > 0, kept, splat(1));
    OVER (k, VARIABLES) change->value[k] *= kept, change->slope[k] *= kept;
}

/* An instantaneous source takes a change along R to one along P R at once, which undoes part of the
 * condition. So turn the changes of value and slope towards P R, without altering B. */
OUTLINE void follow_equilibrium(const slv_batch *batch, const slv_node_stage *stage,
                                const linearised *b, correction *change)
{
    const batch_state *self = batch->state;
    source_filter fast;
    filter_at(self->value, &self->at, splat(INSTANT_TIME * stage->usual_step), &fast);
    vec *changes[] = {change->value, change->slope};
    int n = batch->equations, columns = n + 2;
    state relaxed[VARIABLES];
    vec matrix[VARIABLES * (VARIABLES + 2)], amplitudes[2 * VARIABLES];
    relax_waves(batch, b, &fast, relaxed, matrix, columns);
    EACH (c, 2) set_response(batch, b, changes[c], matrix, columns, n + c);
    solve_imposed(batch, b, matrix, columns);
    ridge_solve(n, matrix, columns, LEAST_RESPONSE, amplitudes);
    EACH (j, n) {
        EACH (i, n) add_multiple(relaxed[j], -matrix[i * columns + j], self->right[i]);
        EACH (c, 2) add_multiple(changes[c], amplitudes[2 * j + c], relaxed[j]);
    }
}

#endif
