/* The waves at a node: which come in, which obey the condition, and how fast they are. */
#ifndef SLV_BOUNDARY_KERNELS_WAVES_H
#define SLV_BOUNDARY_KERNELS_WAVES_H

#include "boundary/kernels/condition.h"
#include "interior/kernels/speeds.h"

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

OUTLINE void raise_batch_speeds(slv_batch *batch, const vec *u, const place *at, mask lanes)
{
    vec top[AXES] = {0};
    raise_speeds(u, at, lanes, top);
    EACH (axis, AXES) raise_to(&batch->speed[axis], top[axis]);
}

INLINE vec largest_magnitude(const vec *speed, vec most)
{
    OVER (k, VARIABLES) most = vmax(vabs(speed[k]), most);
    return most;
}

/* Finds the first-order state, decides which waves the condition governs, and reports on them. */
static void count_waves(slv_batch *batch, const slv_node_start *start, const vec *nearest)
{
    batch_state *self = batch->state;
    vec fastest = largest_magnitude(self->speed, splat(start->speed)), pivot;
    self->incoming = count_above(self->speed, AT_REST * fastest);
    self->imposed = batch->kind == SLV_NODE_STATE ? self->incoming : splat(batch->equations);
    mask good = first_order_state(batch, &self->at, nearest, self->first_order, &pivot);
    if (batch->kind == SLV_NODE_STATE || batch->kind == SLV_NODE_EQUATIONS)
        raise_batch_speeds(batch, self->first_order, &self->at, good);
    if (batch->kind == SLV_NODE_WALL) {
        self->incoming = self->imposed;
        if (!start->inspect) return;
    }
    state speed;
    copy_vectors(speed, self->speed, VARIABLES);
    if (batch->kind >= SLV_NODE_EQUATIONS) inward_speeds(self->first_order, &self->at, speed);
    fastest = largest_magnitude(speed, fastest);
    if (batch->kind == SLV_NODE_EQUATIONS) {
        /* An equation lapses once its wave leaves both at the boundary and just inside. */
        vec possible = vmax(count_above(speed, -AT_REST * fastest), self->incoming);
        self->imposed = vmin(self->imposed, possible);
        self->incoming = count_above(speed, AT_REST * fastest);
        vec unused;
        if (any(self->imposed < (double)batch->equations))
            first_order_state(batch, &self->at, nearest, self->first_order, &unused);
    }
    vec least = count_above(speed, NEARLY_AT_REST * fastest), low = speed[0], high = speed[0];
    vec most = count_above(speed, -NEARLY_AT_REST * fastest - 0x1p-1022);
    OVER (k, VARIABLES) low = vmin(speed[k], low), high = vmax(speed[k], high);
    EACH (lane, batch->count) {
        slv_node_report *report = &batch->reports[lane];
        report->slowest = low[lane], report->fastest = high[lane];
        report->least_incoming = (int)least[lane];
        report->most_incoming = good[lane] ? (int)most[lane] : -1;
        report->singular = pivot[lane] < SINGULAR_PIVOT;
        report->undefined = isnan(pivot[lane]);
    }
}

/* The waves are those of the nearest point, or of its mean with an outside state. */
static void classify_waves(slv_batch *batch, const slv_node_start *start, const vec *nearest)
{
    batch_state *self = batch->state;
    state between;
    copy_vectors(between, nearest, VARIABLES);
    if (batch->kind == SLV_NODE_STATE) {
        outside_state(batch, &self->at, self->outside, self->outside_rate);
        OVER (k, VARIABLES) {
            between[k] = 0.5 * (nearest[k] + self->outside[k]);
            self->scale[k] = vmax(vabs(self->outside[k]), self->scale[k]);
        }
    }
    find_waves(self, between);
    count_waves(batch, start, nearest);
}

/* Tells the library how fast waves cross the nodes that impose a condition; see NODE_CFL. */
static void limit_step(const slv_mesh *mesh, slv_batch *batch)
{
    const batch_state *self = batch->state;
    vec rate = largest_magnitude(self->speed, splat(0)) / spacing_across(mesh, &self->at);
    raise_to(&batch->crossing_rate, choose(self->imposed > 0, rate, splat(0)));
}

static void look_ahead(double time, slv_batch *batch)
{
    const batch_state *self = batch->state;
    place at = at_time(self, time);
    state later;
    vec pivot;
    mask good = first_order_state(batch, &at, self->first_order, later, &pivot);
    raise_batch_speeds(batch, later, &at, good);
}

/* A wave that comes in without a condition would grow if it were extrapolated. In the ghosts it
 * repeats its nearest value. */
static void flatten_unmatched_waves(const batch_state *self, const vec *nearest, expansion *fit)
{
    EACH (wave, VARIABLES) {
        mask unmatched = (self->imposed <= (double)wave) & (self->incoming > (double)wave);
        EACH (g, any(unmatched) ? REACH : 0) {
            vec *ghost = fit->of[FIRST_GHOST + g];
            state excess;
            OVER (k, VARIABLES) excess[k] = nearest[k] - ghost[k];
            add_multiple(ghost, choose(unmatched, dot(self->left[wave], excess), splat(0)),
                         self->right[wave]);
        }
    }
}

#endif
