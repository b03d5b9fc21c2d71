/* A boundary condition B(U, t) = 0, and how the imposed waves are made to satisfy it. R is the
 * matrix of their right eigenvectors. */
#ifndef SLV_BOUNDARY_KERNELS_CONDITION_H
#define SLV_BOUNDARY_KERNELS_CONDITION_H

#include "boundary/kernels/batch.h"
#include "interior/kernels/dense.h"

OUTLINE vec solve_any(int n, vec *a, vec *b, int columns)
{
    return solve(n, a, b, columns);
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

/* Column j of `matrix` gets B_U v. */
INLINE void set_response(const slv_batch *batch, const linearised *b, const vec *v, vec *matrix,
                         int columns, int j)
{
    EACH (i, batch->equations) matrix[i * columns + j] = dot(b->gradient[i], v);
}

/* Column j of R, or 0 if that wave is not imposed. */
INLINE void imposed_wave(const batch_state *self, int j, vec *v)
{
    OVER (k, VARIABLES) v[k] = choose(self->imposed > (double)j, self->right[j][k], splat(0));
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

/* Solves `system`, n rows of wave speeds and a right side. A speed may pass through 0, so this is a
 * least-squares solution that fades out with the speed, and is 0 once the waves leave. */
INLINE void fade_out_slow_waves(int n, const vec *system, double fastest, vec *solution)
{
    vec trace = {0};
    ridge_solve(n, system, n + 1, SONIC_SHARE * fastest, solution);
    EACH (i, n) trace += system[i * (n + 2)];
    EACH (i, n) solution[i] = choose(trace > 0, solution[i], splat(0));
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
OUTLINE mask first_order_state(const slv_batch *batch, const place *at, const vec *nearest,
                               vec *value, vec *pivot)
{
    state rate;
    *pivot = splat(1);
    copy_vectors(value, nearest, VARIABLES);
    if (batch->kind == SLV_NODE_STATE) outside_state(batch, at, value, rate);
    if (batch->kind == SLV_NODE_EQUATIONS) *pivot = impose_value(batch, at, value);
    if (batch->kind == SLV_NODE_WALL) scale_normal(value, at, 0);
    mask good = admits(value, at);
    if (batch->kind != SLV_NODE_STATE) choose_state(~good, nearest, value);
    return good;
}

#endif
