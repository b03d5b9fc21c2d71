/* The waves at a boundary, and the condition on those that come in. */
#ifndef SLV_KERNEL_CONDITION_H
#define SLV_KERNEL_CONDITION_H

#include "batch.h"
#include "dense.h"
#include "eigen.h"

enum { CONDITION_ITERATIONS = 40 };
static const double CONDITION_TOLERANCE = 1e-9; /* the error after such a step is its square */

OUTLINE vec solve_any(int n, vec *a, vec *b, int columns)
{
    return solve(n, a, b, columns);
}

INLINE place facing_in(const place *at)
{
    place inward = *at;
    EACH (d, 2) inward.n[d] = -at->n[d];
    return inward;
}

OUTLINE void inward_speeds(const vec *u, const place *at, vec *speed)
{
    place inward = facing_in(at);
#if CLOSED_SPEEDS
    model_wave_speeds(u, &inward, speed);
#else
    numeric_speeds(u, &inward, speed);
#endif
}

INLINE vec count_above(const vec *speed, vec threshold)
{
    vec count = {0};
    OVER (k, VARIABLES) count += indicator(speed[k] > threshold);
    return count;
}

/* Sets the batch's waves to those of the state u, with right vectors of length 1 in its scales. */
OUTLINE void find_waves(batch_state *self, const vec *u)
{
    place inward = facing_in(&self->at);
    state unit;
    copy_vectors(unit, self->scale, VARIABLES);
#if CLOSED_VECTORS
    model_wave_speeds(u, &inward, self->speed);
    model_wave_vectors(u, &inward, (vec *)self->right, (vec *)self->left);
    fill_units(unit);
#else
    vec a[SQUARE];
    model_flux_jacobian(u, &inward, a);
    eigensystem(a, unit, self->speed, (vec *)self->right, (vec *)self->left);
#endif
    EACH (k, VARIABLES) unit[k] = 1 / unit[k];
    EACH (wave, VARIABLES) {
        state scaled;
        OVER (k, VARIABLES) scaled[k] = self->right[wave][k] * unit[k];
        vec length = vsqrt(dot(scaled, scaled)), inverse = 1 / length;
        OVER (k, VARIABLES) self->right[wave][k] *= inverse, self->left[wave][k] *= length;
        for (int k = wave; k > 0; k--) {
            mask faster = self->speed[k] > self->speed[k - 1];
            if (!any(faster)) break;
            swap_where(faster, &self->speed[k], &self->speed[k - 1], 1);
            swap_where(faster, self->right[k], self->right[k - 1], VARIABLES);
            swap_where(faster, self->left[k], self->left[k - 1], VARIABLES);
        }
    }
}

/* B and its derivatives by the variables and by time. */
typedef struct {
    vec value[VARIABLES], rate[VARIABLES];
    state gradient[VARIABLES];
} linearised;

/* For an outside state, B holds the amplitudes of the waves in u - outside. */
OUTLINE void linearise(const slv_batch *batch, const vec *u, const place *at, linearised *b)
{
    const batch_state *self = batch->state;
    if (batch->kind != SLV_NODE_STATE) {
        model_condition(batch->condition, u, at, b->value, (vec *)b->gradient, b->rate);
        return;
    }
    state jump;
    OVER (k, VARIABLES) jump[k] = u[k] - self->outside[k];
    copy_vectors((vec *)b->gradient, (const vec *)self->left, SQUARE);
    EACH (wave, VARIABLES) {
        b->value[wave] = dot(self->left[wave], jump);
        b->rate[wave] = -dot(self->left[wave], self->outside_rate);
    }
}

/* Solves (B_U R) x = right side over the imposed waves, with x = 0 for the others. Rows are scaled
 * to the response of B to all waves, so the returned pivot is near 0 just if the matrix is
 * singular. */
OUTLINE vec solve_imposed(const slv_batch *batch, const linearised *b, vec *sides, int columns)
{
    const batch_state *self = batch->state;
    int n = batch->equations;
    vec matrix[SQUARE];
    EACH (i, n) {
        mask row = self->imposed > (double)i;
        vec response[VARIABLES], size = {0};
        if (batch->kind != SLV_NODE_STATE) {
            EACH (j, VARIABLES) size += vabs(response[j] = dot(b->gradient[i], self->right[j]));
            size = choose(size > 0, 1 / size, splat(1));
            EACH (j, n)
                matrix[i * n + j] =
                    choose(row & (self->imposed > (double)j), response[j] * size, splat(i == j));
            EACH (c, columns) sides[i * columns + c] *= size;
        }
        EACH (c, columns) sides[i * columns + c] = choose(row, sides[i * columns + c], splat(0));
    }
    return batch->kind == SLV_NODE_STATE ? splat(1) : vabs(solve_any(n, matrix, sides, columns));
}

/* Moves u along the imposed waves until B(u, t) = 0 holds; NaN where it cannot. Returns the first
 * iteration's pivot, or NaN where B is not a number. */
OUTLINE vec impose_value(const slv_batch *batch, const place *at, vec *u)
{
    const batch_state *self = batch->state;
    mask open = self->imposed > 0;
    vec first_pivot = splat(1);
    for (int iteration = 0; iteration < CONDITION_ITERATIONS && any(open); iteration++) {
        linearised b;
        linearise(batch, u, at, &b);
        vec sum = {0};
        EACH (i, batch->equations) sum += b.value[i];
        vec pivot = vmax(solve_imposed(batch, &b, b.value, 1), splat(0));
        if (iteration == 0) first_pivot = choose(is_finite(sum), pivot, splat(NAN));
        state change = {0};
        EACH (wave, batch->equations) add_multiple(change, b.value[wave], self->right[wave]);
        mask moving = {0};
        OVER (k, VARIABLES) {
            u[k] = choose(open, u[k] - change[k], u[k]);
            moving |= vabs(change[k]) > CONDITION_TOLERANCE * (self->scale[k] + vabs(u[k]));
        }
        open &= moving;
        if (batch->kind == SLV_NODE_STATE) return first_pivot; /* linear */
    }
    OVER (k, VARIABLES) u[k] = choose(open, splat(NAN), u[k]);
    return first_pivot;
}

/* The outside state and its rate at a time, by Newton from the state that the run began with. */
OUTLINE void outside_state(const slv_batch *batch, const place *at, vec *u, vec *rate)
{
    EACH (lane, LANES)
        EACH (k, VARIABLES) u[k][lane] = node_in(batch, lane)->outside[k];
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

/* The boundary state to first order. Returns where it is admissible; elsewhere it is the nearest
 * state, but bad outside data stay as they are, for the run to fail on them. */
OUTLINE mask edge_state(const slv_batch *batch, const place *at, const vec *nearest, vec *edge,
                        vec *pivot)
{
    state rate;
    *pivot = splat(1);
    copy_vectors(edge, nearest, VARIABLES);
    if (batch->kind == SLV_NODE_STATE) outside_state(batch, at, edge, rate);
    if (batch->kind == SLV_NODE_EQUATIONS) *pivot = impose_value(batch, at, edge);
    if (batch->kind == SLV_NODE_WALL) scale_normal(edge, at, 0);
    mask good = admits(edge, at);
    if (batch->kind != SLV_NODE_STATE) choose_state(~good, nearest, edge);
    return good;
}

#endif
