/* How the equations B(U, grad U, t) = 0 move a jet, in a model with diffusion.
 *
 * m equations move it within m directions. With A the waves' matrix along the inward normal, alpha
 * their largest speed, and K the diffusion's matrix, these are the leading ones of A + K/h + alpha.
 * So they are the variables that diffuse where the grid resolves that, and otherwise the waves
 * that do not leave. A wall's density, for one, follows from the rest. */
#ifndef SLV_BOUNDARY_KERNELS_MOVES_H
#define SLV_BOUNDARY_KERNELS_MOVES_H

#include "boundary/kernels/condition.h"

/* B, and its derivatives by the jet. */
typedef struct {
    vec value[VARIABLES];
    jet row[VARIABLES];
} jet_condition;

INLINE void jet_condition_at(const slv_batch *batch, const jet *now, const place *at,
                             jet_condition *b)
{
    model_jet_condition(batch->condition, now->of[0], (const vec *)(now->of + 1), at, b->value,
                        (vec *)b->row);
}

INLINE vec inverse_or_0(vec a)
{
    return choose(a > 0, 1 / a, splat(0));
}

OUTLINE void normalise(vec *v)
{
    vec factor = inverse_or_0(vsqrt(dot(v, v)));
    OVER (k, VARIABLES) v[k] *= factor;
}

/* Subspace iteration towards the leading directions of a matrix. */
OUTLINE void lead(const vec *matrix, int count, int iterations, state *direction)
{
    EACH (iteration, count < VARIABLES ? iterations : 1)
        EACH (j, count) {
            state next;
            copy_vectors(next, direction[j], VARIABLES);
            if (count < VARIABLES) apply_matrix(matrix, direction[j], next);
            EACH (i, j) add_multiple(next, -dot(direction[i], next), direction[i]);
            normalise(next);
            copy_vectors(direction[j], next, VARIABLES);
        }
}

/* Recombines the directions so that rows[i] . direction[j] is 1 for i = j, and otherwise 0. Returns
 * the least pivot. */
OUTLINE vec pair_off(const state *rows, int count, state *direction)
{
    vec matrix[SQUARE];
    EACH (j, count)
        EACH (i, count) matrix[j * count + i] = dot(rows[i], direction[j]);
    return vabs(solve_any(count, matrix, (vec *)direction, VARIABLES));
}

/* The largest diffusivity across the boundary. */
OUTLINE vec normal_diffusivity(const jet *now, const place *at)
{
    vec found[2 * AXES], sum = {0};
    model_diffusivity(now->of[0], (const vec *)(now->of + 1), at, found);
    EACH (d, AXES) sum += at->n[d] * at->n[d] * found[2 * d];
    return sum;
}

/* In these units: K with a trace of the waves, and A + K/h + alpha. */
static void find_matrices(const batch_state *self, const jet *near, const vec *unit, vec spacing,
                          vec *low, vec *high)
{
    place inward = facing_in(&self->at);
    state speed;
    inward_speeds(near->of[0], &self->at, speed);
    model_flux_jacobian(near->of[0], &inward, high);
    model_diffusion_matrix(near->of[0], (const vec *)(near->of + 1), &inward, low);
    vec alpha = largest_magnitude(speed, splat(0)), nu = normal_diffusivity(near, &inward);
    vec per_alpha = inverse_or_0(alpha), per_nu = inverse_or_0(nu);
    vec per_both = inverse_or_0(alpha + nu / spacing);
    EACH (i, VARIABLES)
        EACH (j, VARIABLES) {
            vec ratio = unit[j] / unit[i], one = splat(i == j);
            vec a = ratio * high[i * VARIABLES + j], k = ratio * low[i * VARIABLES + j];
            low[i * VARIABLES + j] = per_nu * k + TRACE_OF_WAVES * (per_alpha * a + one);
            high[i * VARIABLES + j] =
                per_both * (a + k / spacing + alpha * one) + TRACE_OF_WAVES * one;
        }
}

/* An equation's own move is the one that meets it at the least cost to the fit. That of the
 * straight profile changes the boundary's value, and leaves the nearest point's. */
static void find_shapes(const slv_batch *batch, const jet_condition *b, vec spacing)
{
    batch_state *self = batch->state;
    diffusive_state *own = &self->diffusive;
    EACH (j, batch->equations) {
        vec response[JET], of_gradient = {0};
        EACH (l, JET) response[l] = dot(b->row[j].of[l], own->moves.direction[j]);
        EACH (l, JET) {
            own->moves.shape[j][l] = splat(0);
            EACH (m, JET) own->moves.shape[j][l] += own->covariance[l][m] * response[m];
            own->low_moves.shape[j][l] = l ? self->at.n[SLV_MAX(l - 1, 0)] / own->depth : splat(1);
            if (l) of_gradient += vabs(response[l]) / spacing;
        }
        own->of_value[j] = vabs(response[0]) * inverse_or_0(vabs(response[0]) + of_gradient);
    }
}

/* Sets the batch's moves, about the jet `near`. Returns where the equations determine them. */
OUTLINE mask find_moves(const slv_batch *batch, const jet *near, vec spacing)
{
    batch_state *self = batch->state;
    state *high = self->diffusive.moves.direction, *low = self->diffusive.low_moves.direction;
    const int count = batch->equations;
    state unit, rows[VARIABLES];
    vec matrices[2][SQUARE];
    jet_condition b;
    copy_vectors(unit, self->scale, VARIABLES);
    fill_units(unit);
    jet_condition_at(batch, near, &self->at, &b);
    EACH (j, count) { /* an equation acts through the normal derivative, if it has one */
        state slope = {0};
        EACH (d, AXES) add_multiple(slope, self->at.n[d], b.row[j].of[1 + d]);
        mask has_slope = dot(slope, slope) > 0;
        OVER (k, VARIABLES) rows[j][k] = unit[k] * choose(has_slope, slope[k], b.row[j].of[0][k]);
        normalise(rows[j]);
        OVER (k, VARIABLES) low[j][k] = count < VARIABLES ? rows[j][k] : splat(j == k);
    }
    if (count < VARIABLES) find_matrices(self, near, unit, spacing, matrices[0], matrices[1]);
    lead(matrices[0], count, LOW_ITERATIONS, low);
    memcpy(high, low, (size_t)count * sizeof *high);
    lead(matrices[1], count, MOVE_ITERATIONS, high);
    pair_off((const state *)rows, count, high);
    vec pivot = pair_off((const state *)rows, count, low);
    EACH (j, count)
        OVER (k, VARIABLES) high[j][k] *= unit[k], low[j][k] *= unit[k];
    find_shapes(batch, &b, spacing);
    return pivot > FAINT_PIVOT;
}

/* Adds multiples of B and of its derivatives by the moves' amounts. */
OUTLINE void add_linearised(const slv_batch *batch, const move_set *moves, const jet *now,
                            const place *at, double of_value, double of_slope, vec *side,
                            vec *matrix)
{
    const int count = batch->equations;
    jet_condition b;
    jet_condition_at(batch, now, at, &b);
    EACH (i, count) {
        side[i] += of_value * b.value[i];
        EACH (j, count) {
            vec sum = {0};
            UNROLLED (l, JET) sum += moves->shape[j][l] * dot(b.row[i].of[l], moves->direction[j]);
            matrix[i * count + j] += of_slope * sum;
        }
    }
}

/* Moves a jet until the equations hold at a time, by Newton's method, and gives the amounts.
 * Returns the lanes among `open` where that ends in an admissible state.
 *
 * A stage is no solution at its time: it lacks a multiple of U_tt. With phi being B along the chord
 * from the step's start, at 0, to the stage, at 1, it satisfies instead
 *
 *     phi(1) + bend (phi(1) - 2 phi(1/2)) = 0.                                                   */
OUTLINE mask meet_equations(const slv_batch *batch, const move_set *moves, double time, double bend,
                            mask open, jet *now, vec *amounts)
{
    const batch_state *self = batch->state;
    const int count = batch->equations;
    place at = at_time(self, time), midway = at_time(self, 0.5 * (self->at.t[0] + time));
    mask met = open;
    EACH (j, count) amounts[j] = splat(0);
    for (int iteration = 0; iteration < CONDITION_ITERATIONS && any(open); iteration++) {
        vec side[VARIABLES] = {0}, matrix[SQUARE];
        memset(matrix, 0, (size_t)(count * count) * sizeof *matrix);
        add_linearised(batch, moves, now, &at, 1 + bend, 1 + bend, side, matrix);
        if (bend != 0) {
            jet middle;
            EACH (l, JET)
                OVER (k, VARIABLES) middle.of[l][k] = 0.5 * (self->start.of[l][k] + now->of[l][k]);
            add_linearised(batch, moves, &middle, &midway, -2 * bend, -bend, side, matrix);
        }
        solve_any(count, matrix, side, 1);
        jet change = {0};
        EACH (j, count) {
            amounts[j] = choose(open, amounts[j] - side[j], amounts[j]);
            EACH (l, JET)
                add_multiple(change.of[l], side[j] * moves->shape[j][l], moves->direction[j]);
        }
        mask moving = {0};
        EACH (l, JET)
            OVER (k, VARIABLES) {
                now->of[l][k] = choose(open, now->of[l][k] - change.of[l][k], now->of[l][k]);
                vec length = l ? self->diffusive.depth : splat(1);
                moving |= length * vabs(change.of[l][k]) >
                          CONDITION_TOLERANCE * (self->scale[k] + length * vabs(now->of[l][k]));
            }
        open &= moving;
    }
    return met & ~open & admits(now->of[0], &at);
}

#endif
