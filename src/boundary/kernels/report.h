/* What the nodes tell the library at the start of a step: their waves, and how fast these are. */
#ifndef SLV_BOUNDARY_KERNELS_REPORT_H
#define SLV_BOUNDARY_KERNELS_REPORT_H

#include "boundary/kernels/places.h"
#include "boundary/kernels/shore_trace.h"

static void report_waves(slv_batch *batch, const trace *near)
{
    const batch_state *self = batch->state;
    state speed;
    vec pivot = splat(1);
    copy_vectors(speed, near->waves.speed, VARIABLES);
    if (batch->kind >= SLV_NODE_EQUATIONS) inward_speeds(near->u, &self->at, speed);
    if (batch->kind == SLV_NODE_EQUATIONS) {
        linearised b;
        linearise(batch, near, near->u, &self->at, &b);
        pivot = vmax(solve_amplitudes(batch, near, NULL, &b, b.value), splat(0));
    }
    vec margin = NEARLY_AT_REST * largest_magnitude(speed, near->fastest);
    vec least = count_above(speed, margin), low = speed[0], high = speed[0];
    vec most = vmax(count_above(speed, -margin - 0x1p-1022), near->imposed);
    if (batch->kind == SLV_NODE_WALL) most = count_above(speed, -margin - 0x1p-1022);
    OVER (k, VARIABLES) low = vmin(speed[k], low), high = vmax(speed[k], high);
    EACH (lane, batch->count)
        batch->reports[lane] =
            (slv_node_report){.trust = batch->reports[lane].trust,
                              .slowest = low[lane],
                              .fastest = high[lane],
                              .least_incoming = (int)least[lane],
                              .most_incoming = (int)most[lane],
                              .lapsed = !CONSTANT_JACOBIAN && near->imposed[lane] == 0,
                              .unmet = !near->met[lane],
                              .singular = pivot[lane] < SINGULAR_PIVOT,
                              .undefined = !near->defined[lane]};
    /* A shore has no waves to count. */
    EACH (lane, DRIES ? batch->count : 0)
        if (self->ashore[lane])
            batch->reports[lane] = (slv_node_report){.trust = batch->reports[lane].trust,
                                                     .most_incoming = VARIABLES,
                                                     .undefined = !near->defined[lane]};
}

/* A node that imposes a condition limits the step; see NODE_CFL. */
static void report_crossing_rate(const slv_mesh *mesh, slv_batch *batch, const trace *near)
{
    const batch_state *self = batch->state;
    vec rate = largest_magnitude(near->waves.speed, splat(0)) / spacing_across(mesh, &self->at);
    raise_to(&batch->crossing_rate, choose(near->imposed > 0, rate, splat(0)));
}

/* The step must allow for the boundary state, and for the peak speed within the waves that lead to
 * it, unless those make up a layer that the grid does not see. */
static void report_speeds(slv_batch *batch, vec peak)
{
    const batch_state *self = batch->state;
    raise_batch_speeds(batch, self->fallback, &self->at, is_wet(self->fallback));
    OVER (k, VARIABLES) peak = choose(self->fallback[k] == self->first_order[k], peak, splat(0));
    EACH (axis, AXES) raise_to(&batch->speed[axis], peak * vabs(self->at.n[axis]));
}

static void report_trust(const slv_node_stage *stage, slv_batch *batch)
{
    const batch_state *self = batch->state;
    EACH (lane, batch->count) {
        batch->reports[lane].trust = stage->results.trust[batch->nodes[lane].number] =
            self->trust[lane] * self->noise_factor[lane];
        stage->results.roughness[batch->nodes[lane].number] =
            1 - fmin(self->trust[lane], self->smoothness[lane]);
    }
}

/* Gives the values and gradients that probes read, and spoils the jets. */
static void report_jets(const slv_batch *batch, jet *found, double *values)
{
    const batch_state *self = batch->state;
    state gradient[AXES];
    model_true_gradient(found->of[0], (const vec *)(found->of + 1), &self->at, (vec *)gradient);
    if (BALANCE_READS_POSITION) return_to_nodes(batch, found->of[0]);
    EACH (lane, batch->count)
        EACH (l, JET)
            EACH (k, VARIABLES) *values++ = (l ? gradient[l - 1] : found->of[0])[k][lane];
}

/* Estimates the speeds of the boundary data at a later time. */
static void look_ahead(double time, slv_batch *batch)
{
    const batch_state *self = batch->state;
    place at = at_time(self, time);
    state later, rate;
    mask good = all_lanes();
    copy_vectors(later, self->first_order, VARIABLES);
    if (batch->kind == SLV_NODE_STATE)
        outside_state(batch, &at, later, rate);
    else
        good = impose(batch, &self->trace, &at, later);
    if (DRIES && any(self->ashore)) {
        column inner = column_of(self->own, splat(0));
        shore_state(batch, &inner, &at, self->ashore, rate);
        choose_state(self->ashore, rate, later);
    }
    raise_batch_speeds(batch, later, &at, good & admits(later, &at));
}

#endif
