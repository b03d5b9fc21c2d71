/* The jets of the stages, from the Runge-Kutta stage equations and their gradients. */
#ifndef SLV_KERNEL_JETS_H
#define SLV_KERNEL_JETS_H

#include "implicit.h"
#include "relaxation.h"

/* The jet of a later stage, and its source rate if that is implicit. Returns where that worked. */
OUTLINE mask stage_jet(batch_state *self, const slv_node_stage *stage, const place *at, jet *now)
{
    *now = self->start;
    EACH (j, stage->index)
        EACH (l, JET) {
            if (stage->flux_weights[j] != 0)
                add_multiple(now->of[l], splat(stage->step * stage->flux_weights[j]),
                             self->rates[j].flux.of[l]);
            if (stage->source_weights[j] != 0)
                EACH (k, ACTIVE)
                    now->of[l][active[k]] += stage->step * stage->source_weights[j] *
                                             self->rates[j].source.of[l][active[k]];
        }
    double h = stage->step * stage->source_weights[stage->index];
    if (!ACTIVE || h == 0) return all_lanes();
    jet known = *now;
    newton solver;
    newton_begin(&solver, now->of[0], splat(h), self->trust > 0);
    for (int iteration = 0; iteration < NEWTON_ITERATIONS && any(solver.open); iteration++) {
        newton_evaluate(&solver, now->of[0], at);
        newton_iterate(&solver, now->of[0], at, stage->scale, iteration);
    }
    relaxation q;
    relaxation_at(now->of[0], at, splat(h), &q);
    EACH (d, AXES) {
        EACH (k, ACTIVE) now->of[1 + d][active[k]] += h * q.along[d][k];
        relax_vector(&q, now->of[1 + d]);
    }
    EACH (l, JET)
        EACH (k, ACTIVE) {
            int v = active[k];
            self->rates[stage->index].source.of[l][v] = (now->of[l][v] - known.of[l][v]) / h;
        }
    return ~solver.open;
}

/* The explicit rates of a stage whose polynomial is `fit`. */
OUTLINE void stage_rates(batch_state *self, const slv_node_stage *stage, const expansion *fit)
{
    jet *flux = &self->rates[stage->index].flux, *source = &self->rates[stage->index].source;
    place at = self->at;
    at.t = splat(stage->flux_time);
    model_divergence(fit->of[0], (const vec *)(fit->of + 1), &at, (vec *)flux->of);
    EACH (l, JET)
        OVER (k, VARIABLES) flux->of[l][k] = -flux->of[l][k];
    if (!ACTIVE || stage->source_weights[stage->index] != 0) return;
    relaxation q;
    at.t = splat(stage->source_time);
    relaxation_at(fit->of[0], &at, splat(0), &q);
    EACH (k, ACTIVE) {
        source->of[0][active[k]] = q.value[k];
        EACH (d, AXES)
            source->of[1 + d][active[k]] = q.along[d][k] + dot(q.gradient[k], fit->of[1 + d]);
    }
}

#endif
