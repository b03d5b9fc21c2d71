/* The jet at a boundary: from the inverse Lax-Wendroff procedure at the start of a step, and from
 * the Runge-Kutta stage equations and their gradients within it. */
#ifndef SLV_KERNEL_JETS_H
#define SLV_KERNEL_JETS_H

#include "condition.h"
#include "implicit.h"

/* The filter I - (I - (I - tau Q_U)^-1)^4 leaves mild sources alone to fourth order. */
enum { FILTER_POWER = 4 };
/* Waves slower than this share of the fastest lose their correction, which divides by their speed.
 */
static const double SONIC_SHARE = 0.3;

/* The source about a state, and the inverse of I - h Q_U over the variables that have one. */
typedef struct {
    vec value[AT_LEAST_1(ACTIVE)], along[AXES][AT_LEAST_1(ACTIVE)];
    state gradient[AT_LEAST_1(ACTIVE)];
    vec inverse[AT_LEAST_1(ACTIVE * ACTIVE)];
    double h;
} relaxation;

OUTLINE void relaxation_at(const vec *u, const place *at, double h, relaxation *q)
{
    vec matrix[AT_LEAST_1(ACTIVE * ACTIVE)];
    model_source_gradient(u, at, q->value, (vec *)q->gradient, (vec *)q->along);
    q->h = h;
    if (h == 0) return;
    EACH (i, ACTIVE)
        EACH (j, ACTIVE) {
            q->inverse[i * ACTIVE + j] = splat(i == j);
            matrix[i * ACTIVE + j] = splat(i == j) - h * q->gradient[i][active[j]];
        }
    solve_any(ACTIVE, matrix, q->inverse, ACTIVE);
}

/* Replaces v by (I - h Q_U)^-1 v. */
OUTLINE void relax_vector(const relaxation *q, vec *v)
{
    vec side[AT_LEAST_1(ACTIVE)];
    EACH (i, ACTIVE) side[i] = v[active[i]], v[active[i]] = splat(0);
    EACH (i, ACTIVE) side[i] += q->h * dot(q->gradient[i], v);
    EACH (i, ACTIVE)
        EACH (j, ACTIVE) v[active[i]] += q->inverse[i * ACTIVE + j] * side[j];
}

/* Removes from v what the source damps within a step. */
OUTLINE void filter(const relaxation *q, vec *v)
{
    state fast, slow;
    copy_vectors(fast, v, VARIABLES);
    EACH (power, FILTER_POWER) {
        copy_vectors(slow, fast, VARIABLES);
        relax_vector(q, slow);
        OVER (k, VARIABLES) fast[k] -= slow[k];
    }
    OVER (k, VARIABLES) v[k] -= fast[k];
}

/* Finds the amplitudes of the imposed waves to add to the inward derivative, so that the condition
 * keeps holding: B_t + B_U P (Q - div F) = 0, with P the filter, in the least-squares sense. */
OUTLINE void inverse_lax_wendroff(const slv_batch *batch, const expansion *fit, double full_step,
                                  double fastest, vec *amplitude)
{
    const batch_state *self = batch->state;
    const vec *value = fit->of[0];
    int n = batch->equations;
    place inward = facing_in(&self->at);
    relaxation q;
    linearised b;
    jet divergence;
    vec a[SQUARE], sides[VARIABLES * (VARIABLES + 1)], normal[SQUARE], trace = {0};
    if (ACTIVE) relaxation_at(value, &self->at, full_step, &q);
    linearise(batch, value, &self->at, &b);
    model_flux_jacobian(value, &inward, a);
    model_divergence(value, (const vec *)(fit->of + 1), &self->at, (vec *)divergence.of);
    EACH (j, n + 1) {
        state v;
        EACH (k, VARIABLES)
            v[k] = j < n ? choose(self->imposed > (double)j, dot(a + k * VARIABLES, self->right[j]),
                                  splat(0))
                         : -divergence.of[0][k];
        if (j == n)
            EACH (k, ACTIVE) v[active[k]] += q.value[k];
        if (ACTIVE) filter(&q, v);
        EACH (i, n) sides[i * (n + 1) + j] = dot(b.gradient[i], v) + (j < n ? splat(0) : b.rate[i]);
    }
    solve_imposed(batch, &b, sides, n + 1); /* now the surviving speeds mu, and the residual r */
    EACH (i, n) {
        trace += sides[i * (n + 2)];
        EACH (j, n + 1) {
            vec sum = splat(i == j ? SONIC_SHARE * SONIC_SHARE * fastest * fastest : 0);
            EACH (k, n) sum = vfma(sides[k * (n + 1) + i], sides[k * (n + 1) + j], sum);
            *(j < n ? &normal[i * n + j] : &amplitude[i]) = sum;
        }
    }
    solve_any(n, normal, amplitude, 1);
    EACH (i, n) amplitude[i] = choose(trace > 0, amplitude[i], splat(0));
}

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
    for (int iteration = 0; iteration < NEWTON_ITERATIONS && any(solver.open); iteration++)
        newton_iterate(&solver, now->of[0], at, stage->scale, iteration);
    relaxation q;
    relaxation_at(now->of[0], at, h, &q);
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
    relaxation_at(fit->of[0], &at, 0, &q);
    EACH (k, ACTIVE) {
        source->of[0][active[k]] = q.value[k];
        EACH (d, AXES)
            source->of[1 + d][active[k]] = q.along[d][k] + dot(q.gradient[k], fit->of[1 + d]);
    }
}

#endif
