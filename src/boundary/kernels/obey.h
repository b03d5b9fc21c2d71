/* Moves a stage's polynomial until it obeys a condition, in a model with diffusion. */
#ifndef SLV_BOUNDARY_KERNELS_OBEY_H
#define SLV_BOUNDARY_KERNELS_OBEY_H

#include "boundary/kernels/moves.h"
#include "boundary/kernels/relaxation.h"

/* Adds shape[l] v to each entry of the jet, and moves the higher terms with it. */
OUTLINE void nudge(const batch_state *self, const vec *shape, vec factor, const vec *v,
                   expansion *fit)
{
    EACH (o, OUTPUTS) {
        vec weight = o < JET ? shape[o] : splat(0);
        EACH (l, o < JET ? 0 : JET) weight += response_of(self, o - JET, l) * shape[l];
        add_multiple(fit->of[o], factor * weight, v);
    }
}

static void shift_value(const batch_state *self, const vec *gap, expansion *fit)
{
    const diffusive_state *own = &self->diffusive;
    nudge(self, own->covariance[0], (1 + own->excess) / own->covariance[0][0], gap, fit);
}

static void flatten(const batch_state *self, expansion *fit)
{
    vec shape[JET] = {0}, own = {0};
    state slope = {0};
    EACH (d, AXES) {
        add_multiple(slope, self->at.n[d], fit->of[1 + d]);
        EACH (l, JET) shape[l] += self->at.n[d] * self->diffusive.covariance[l][1 + d];
    }
    EACH (d, AXES) own += self->at.n[d] * shape[1 + d];
    nudge(self, shape, -inverse_or_0(own), slope, fit);
}

/* The condition belongs to the stage that the explicit half of the tableau would have given for
 * the source too. This is the way there, but for what the source damps within the step:
 *
 *     (I - dt Q_U)^-2 dt sum_j (e_ij - a_ij) Q_j                                                 */
OUTLINE void find_source_lag(batch_state *self, const slv_node_stage *stage, const expansion *fit,
                             jet *lag)
{
    relaxation q;
    place at = at_time(self, stage->source_time);
    jet *source = self->rates[stage->index].source;
    relaxation_at(fit->of[0], &at, splat(stage->step), &q);
    EACH (k, ACTIVE) {
        source->of[0][active[k]] = q.value[k];
        EACH (d, AXES)
            source->of[1 + d][active[k]] = q.along[d][k] + dot(q.gradient[k], fit->of[1 + d]);
    }
    EACH (l, JET) {
        EACH (j, stage->index + 1)
            add_multiple(lag->of[l],
                         splat(stage->step * (stage->flux_weights[j] - stage->source_weights[j])),
                         self->rates[j].source->of[l]);
        EACH (turn, 2) relax_vector(&q, lag->of[l]);
    }
}

/* When a condition is imposed. */
typedef struct {
    double time, bend;
    jet lag;
} occasion;

/* Returns where the equations are met. */
static mask obey_equations(const slv_batch *batch, const occasion *when, mask lanes, expansion *fit)
{
    const batch_state *self = batch->state;
    const diffusive_state *own = &self->diffusive;
    vec amounts[VARIABLES];
    jet now;
    EACH (l, JET)
        OVER (k, VARIABLES) now.of[l][k] = fit->of[l][k] + when->lag.of[l][k];
    lanes = meet_equations(batch, &own->moves, when->time, when->bend, lanes, &now, amounts);
    EACH (j, batch->equations)
        nudge(self, own->moves.shape[j], amounts[j] * (1 + own->excess * own->of_value[j]),
              own->moves.direction[j], fit);
    return lanes;
}

/* How far the state outside has come since the step's start, by the rule of meet_equations. */
static void find_outside_change(const slv_batch *batch, const occasion *when, vec *change)
{
    const batch_state *self = batch->state;
    OVER (k, VARIABLES) change[k] = -when->lag.of[0][k];
    EACH (half, batch->unsteady && when->time != self->at.t[0] ? 2 : 0) {
        state later, rate;
        place at = at_time(self, half ? 0.5 * (self->at.t[0] + when->time) : when->time);
        outside_state(batch, &at, later, rate);
        subtract(later, self->outside, later);
        add_multiple(change, splat(half ? -2 * when->bend : 1 + when->bend), later);
    }
}

static void obey_outside(const slv_batch *batch, const occasion *when, expansion *convective,
                         expansion *diffusive)
{
    const batch_state *self = batch->state;
    const wave_set *waves = &self->trace.waves;
    state change, gap, incoming = {0};
    find_outside_change(batch, when, change);
    OVER (k, VARIABLES) gap[k] = self->trace.target[k] + change[k] - convective->of[0][k];
    EACH (j, VARIABLES)
        add_multiple(incoming,
                     choose(self->trace.imposed > (double)j, dot(waves->left[j], gap), splat(0)),
                     waves->right[j]);
    OVER (k, VARIABLES) gap[k] = self->outside[k] + change[k] - convective->of[0][k];
    shift_value(self, incoming, convective);
    if (!batch->is_outflow) shift_value(self, gap, diffusive);
}

#endif
