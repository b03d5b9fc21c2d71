/* What diffusion falls back to: a straight profile from the nearest point to the boundary. It is at
 * least half a spacing long, so a point that lies close does not shorten the step. */
#ifndef SLV_BOUNDARY_KERNELS_PROFILE_H
#define SLV_BOUNDARY_KERNELS_PROFILE_H

#include "boundary/kernels/moves.h"

/* An outflow and a copy let nothing diffuse along the normal. */
INLINE bool is_flat(const slv_batch *batch)
{
    return batch->kind == SLV_NODE_COPY || batch->kind == SLV_NODE_FREE || batch->is_outflow;
}

/* Gives its jet on the boundary. Returns where it meets the condition; elsewhere it is flat. */
OUTLINE mask find_profile(const slv_batch *batch, const vec *nearest, double time, jet *low)
{
    const batch_state *self = batch->state;
    place at = at_time(self, time);
    mask met = all_lanes();
    state value, unused;
    copy_vectors(value, nearest, VARIABLES);
    if (batch->kind == SLV_NODE_EQUATIONS) {
        *low = (jet){0};
        copy_vectors(low->of[0], nearest, VARIABLES);
        met = meet_equations(batch, &self->diffusive.low_moves, time, 0, met, low, unused);
        choose_state(met, low->of[0], value);
    } else if (batch->kind == SLV_NODE_MIRROR) {
        scale_normal(value, &at, 0);
    } else if (!is_flat(batch)) {
        outside_state(batch, &at, value, unused);
    }
    OVER (k, VARIABLES) {
        low->of[0][k] = value[k];
        EACH (d, AXES)
            low->of[1 + d][k] = at.n[d] * (value[k] - nearest[k]) / self->diffusive.depth;
    }
    return met;
}

/* Where the profile's flux is taken. If the condition is on values alone, that is its middle, in
 * the nearest point's medium. Otherwise it is the boundary, so that a given flux is the one that
 * passes. */
static place flux_point(const slv_batch *batch, const vec *nearest, jet *low)
{
    const batch_state *self = batch->state;
    place at = node_place(self);
    mask on_values = batch->kind == SLV_NODE_MIRROR ? (mask){0} : all_lanes();
    EACH (j, batch->kind == SLV_NODE_EQUATIONS ? batch->equations : 0)
        on_values &= self->diffusive.of_value[j] > 1 - AT_REST;
    OVER (k, VARIABLES)
        low->of[0][k] = choose(on_values, 0.5 * (low->of[0][k] + nearest[k]), low->of[0][k]);
    EACH (d, BALANCE_READS_POSITION ? 0 : AXES)
        at.x[d] = choose(on_values, self->home.x[d], at.x[d]);
    return at;
}

/* Gives each node's face its share of the flux along the normal. The profile knows nothing of that
 * along the boundary, and a part of it could feed the flow instead of damping it. */
static void pass_profile_flux(const slv_node_stage *stage, const slv_batch *batch,
                              const vec *nearest)
{
    const batch_state *self = batch->state;
    state flux, through_face = {0};
    vec share = {0};
    EACH (axis, AXES) share = choose(lies_along(batch, axis), self->at.n[axis], share);
    jet low;
    find_profile(batch, nearest, stage->flux_time, &low);
    place at = flux_point(batch, nearest, &low);
    EACH (axis, AXES) {
        model_diffusion(axis, low.of[0], (const vec *)(low.of + 1), &at, flux);
        add_multiple(through_face, share * self->at.n[axis], flux);
    }
    scatter_states(batch, through_face, stage->results.diffusive.flux, 1, 0);
}

/* The step must allow for the boundary's own diffusivity, which a hot wall may make the largest. */
OUTLINE void report_diffusivity(slv_batch *batch, const jet *low, const place *at)
{
    vec found[2 * AXES];
    model_diffusivity(low->of[0], (const vec *)(low->of + 1), at, found);
    EACH (d, AXES) raise_to(&batch->diffusivity[d], found[2 * d]);
}

#endif
