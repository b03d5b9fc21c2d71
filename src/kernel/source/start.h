/* The jet at the start of a step: the inverse Lax-Wendroff procedure, at any stiffness.
 *
 * R holds the imposed waves, and matrices of their size act on amplitudes. */
#ifndef SLV_KERNEL_START_H
#define SLV_KERNEL_START_H

#include "relaxation.h"

/* Waves slower than this share of the fastest lose their correction, which divides by their speed.
 */
static const double SONIC_SHARE = 0.3;
/* In full steps, the time within which the source must act to leave a layer too thin to hold, and
 * to count as instantaneous. These and the next come from the spectrum of the linear step. */
static const double LAYER_TIME = 1.5, INSTANT = 0.14;
/* The same, to be filtered out of the procedure, where the nearest point is NEAR or FAR spacings
 * away. The filter biases the slope, so it is as weak as stability allows. */
static const double NEAR_FILTER_TIME = 0.25, FAR_FILTER_TIME = 0.75, NEAR = 0.5, FAR = 0.9;
/* A condition that sees less than this share of a relaxed wave does not steer it. */
static const double LEAST_GRIP = 0.1;
/* A condition lets go of relaxed waves that leave at this share of the speed of the frozen ones. */
static const double LEAVING = 0.1;

/* Column j of `matrix` gets B_U v. */
INLINE void set_response(const slv_batch *batch, const linearised *b, const vec *v, vec *matrix,
                         int columns, int j)
{
    EACH (i, batch->equations) matrix[i * columns + j] = dot(b->gradient[i], v);
}

INLINE void imposed_wave(const batch_state *self, int j, vec *v)
{
    OVER (k, VARIABLES) v[k] = choose(self->imposed > (double)j, self->right[j][k], splat(0));
}

INLINE void carry(const vec *jacobian, const vec *v, vec *carried)
{
    EACH (k, VARIABLES) carried[k] = dot(jacobian + k * VARIABLES, v);
}

/* With `matrix` = [m | sides], n rows of `columns`, gives (m^T m + ridge^2)^-1 m^T sides. */
OUTLINE void ridge_solve(int n, const vec *matrix, int columns, double ridge, vec *solution)
{
    vec normal[SQUARE];
    EACH (i, n)
        EACH (j, columns) {
            vec sum = splat(i == j ? ridge * ridge : 0);
            EACH (k, n) sum = vfma(matrix[k * columns + i], matrix[k * columns + j], sum);
            *(j < n ? &normal[i * n + j] : &solution[i * (columns - n) + j - n]) = sum;
        }
    solve_any(n, normal, solution, columns - n);
}

/* Finds the change of the inward derivative, along R, that keeps the condition holding:
 * B_t + B_U P (Q - div F) = 0, in the least-squares sense. */
OUTLINE void inverse_lax_wendroff(const slv_batch *batch, const linearised *b, const vec *jacobian,
                                  const source_filter *q, double fastest, vec *change)
{
    const batch_state *self = batch->state;
    int n = batch->equations;
    jet divergence;
    state wave, v, amplitude;
    vec matrix[VARIABLES * (VARIABLES + 1)], trace = {0};
    EACH (j, n) {
        imposed_wave(self, j, wave);
        carry(jacobian, wave, v);
        if (ACTIVE) filter(q, v);
        set_response(batch, b, v, matrix, n + 1, j);
    }
    model_divergence(self->value, (const vec *)(self->first_fit.of + 1), &self->at,
                     (vec *)divergence.of);
    OVER (k, VARIABLES) v[k] = -divergence.of[0][k];
    EACH (k, ACTIVE) v[active[k]] += q->source.value[k];
    if (ACTIVE) filter(q, v);
    EACH (i, n) matrix[i * (n + 1) + n] = dot(b->gradient[i], v) + b->rate[i];
    solve_imposed(batch, b, matrix, n + 1); /* now the speeds that survive, and the residual */
    ridge_solve(n, matrix, n + 1, SONIC_SHARE * fastest, amplitude);
    EACH (i, n) trace += matrix[i * (n + 2)];
    OVER (k, VARIABLES) change[k] = splat(0);
    EACH (j, n) add_multiple(change, choose(trace > 0, amplitude[j], splat(0)), self->right[j]);
}

/* The imposed waves after relaxation, P R, and what B sees of them: m = (B_U R)^-1 B_U P R stands
 * in the first n columns of `matrix`. */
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
 * imposing it on the polynomial is unstable. Returns the share of it to keep. */
OUTLINE vec hold_on_waves(const slv_batch *batch, const linearised *b, const vec *jacobian,
                          const source_filter *q)
{
    const batch_state *self = batch->state;
    int n = batch->equations;
    state relaxed[VARIABLES], v;
    vec matrix[2 * SQUARE], speeds[SQUARE], slow = {0}, frozen = {0};
    relax_waves(batch, b, q, relaxed, matrix, 2 * n);
    EACH (j, n) {
        carry(jacobian, relaxed[j], v);
        filter(q, v);
        set_response(batch, b, v, matrix, 2 * n, n + j);
    }
    solve_imposed(batch, b, matrix, 2 * n);
    ridge_solve(n, matrix, 2 * n, LEAST_GRIP, speeds);
    EACH (j, n) {
        slow += speeds[j * (n + 1)];
        frozen += choose(self->imposed > (double)j, self->speed[j], splat(0));
    }
    vec hold = vmin(vmax(1 + slow / (LEAVING * frozen), splat(0)), splat(1));
    return choose(frozen > 0, hold, splat(1));
}

/* An instantaneous source takes a change along R to one along P R at once, which undoes part of the
 * condition. So turn the changes of value and slope towards P R, without altering B. */
OUTLINE void follow_equilibrium(const slv_batch *batch, const linearised *b, const source_filter *q,
                                state changes[2])
{
    const batch_state *self = batch->state;
    int n = batch->equations, columns = n + 2;
    state relaxed[VARIABLES];
    vec matrix[VARIABLES * (VARIABLES + 2)], amplitudes[2 * VARIABLES];
    relax_waves(batch, b, q, relaxed, matrix, columns);
    EACH (c, 2) set_response(batch, b, changes[c], matrix, columns, n + c);
    solve_imposed(batch, b, matrix, columns);
    ridge_solve(n, matrix, columns, LEAST_GRIP, amplitudes);
    EACH (j, n) {
        EACH (i, n) add_multiple(relaxed[j], -matrix[i * columns + j], self->right[i]);
        EACH (c, 2) add_multiple(changes[c], amplitudes[2 * j + c], relaxed[j]);
    }
}

/* Sets the batch's first jet, and gives the change of its inward derivative from the fit's. */
OUTLINE void impose_jet(const slv_batch *batch, const slv_node_stage *stage, vec *slope_change)
{
    batch_state *self = batch->state;
    const expansion *fit = &self->first_fit;
    place inward = facing_in(&self->at);
    linearised b;
    vec jacobian[SQUARE];
    state changes[2];
    linearise(batch, self->value, &self->at, &b);
    model_flux_jacobian(self->value, &inward, jacobian);
    OVER (k, VARIABLES) changes[0][k] = self->value[k] - fit->of[0][k];
    source_filter q;
    vec far = vmin(vmax((self->depth - NEAR) / (FAR - NEAR), splat(0)), splat(1));
    vec filter_time = NEAR_FILTER_TIME + far * (FAR_FILTER_TIME - NEAR_FILTER_TIME);
    if (ACTIVE) filter_at(self->value, &self->at, filter_time * stage->full_step, &q);
    inverse_lax_wendroff(batch, &b, jacobian, &q, stage->speed, changes[1]);
    if (ACTIVE) {
        filter_at(self->value, &self->at, splat(LAYER_TIME * stage->full_step), &q);
        vec hold = hold_on_waves(batch, &b, jacobian, &q);
        EACH (c, 2)
            OVER (k, VARIABLES) changes[c][k] *= hold;
        filter_at(self->value, &self->at, splat(INSTANT * stage->full_step), &q);
        follow_equilibrium(batch, &b, &q, changes);
    }
    mask imposes = self->imposed > 0;
    OVER (k, VARIABLES) {
        slope_change[k] = choose(imposes, changes[1][k], splat(0));
        self->start.of[0][k] += choose(imposes, changes[0][k], splat(0));
        EACH (d, AXES) self->start.of[1 + d][k] += inward.n[d] * slope_change[k];
    }
}

#endif
