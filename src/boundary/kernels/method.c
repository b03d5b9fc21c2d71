/* The boundary treatment of Zhao and Huang, "Boundary treatment of implicit-explicit Runge-Kutta
 * method for hyperbolic systems with source terms", section 3. docs/method.md explains it.
 *
 * For U_t + div F(U) = Q(U) with the condition B(U, t) = 0, the ghosts of every stage are values of
 * a polynomial about the node. The method says where its value W and its gradient come from:
 *
 *   Step 1         at the start of a step, from the condition and the waves that leave;
 *   Steps 2 and 3  in each later stage, from the Runge-Kutta stage equation itself.
 *
 * The higher derivatives are extrapolated from the fluid. Calls that are labelled "Safeguard" are
 * ours, and do nothing to a smooth solution with a mild source. */
#include "boundary/kernels/ahead.h"
#include "boundary/kernels/classic.h"
#include "boundary/kernels/fallback.h"
#include "boundary/kernels/layer.h"
#include "boundary/kernels/outflow.h"
#include "boundary/kernels/report.h"
#include "boundary/kernels/settle.h"
#include "boundary/kernels/shore_nodes.h"
#include "boundary/kernels/trust.h"
#include "interior/kernels/implicit.h"

/* Whether a condition may act through a layer. The paper's method takes no notice of that. */
#define LAYERS (ACTIVE && !CLASSIC)

/* ---- Step 1: the value and the gradient at the start of a step (section 3.2) ---- */

/* Extrapolates the fluid's values U* to the node. The waves that leave keep their share of U*, and
 * those that come in, with right eigenvectors r_k, take what the condition needs (section 3.2.1):
 *
 *     W = U* + sum_k a_k r_k,     B(W, t) = 0
 *
 * The batch's trace is the one beside the nearest point so far. */
static void find_value(const slv_mesh *mesh, const slv_node_start *start, const slv_batch *batch,
                       const vec *nearest)
{
    batch_state *self = batch->state;
    const vec *extrapolated = self->first_fit.of[0];
    fit_quality quality;
    free_fit(mesh, batch, start->field, nearest, &self->first_fit, &quality);
    if (CLASSIC) classic_extrapolation(mesh, batch, start->field, &self->first_fit);
    distrust_rough_data(batch, start, &quality, splat(1)); /* Safeguard */
    distrust_broken_stencils(mesh, batch, start->field);   /* Safeguard */

    mask usable = self->first_trust > 0;
    copy_vectors(self->value, extrapolated, VARIABLES);
    if (!is_open(batch)) {
        usable &= impose(batch, &self->trace, &self->at, self->value);
    } else if (any(usable)) {
        trace found; /* Safeguard: strong waves follow their curves, and may turn round */
        find_trace(batch, extrapolated, start->speed, CLASSIC ? (mask){0} : usable, &found);
        choose_lanes(usable, &found, &self->trace, sizeof found);
        copy_vectors(self->value, self->trace.u, VARIABLES);
        usable &= self->trace.met;
    }
    self->first_trust = choose(usable, self->first_trust, splat(0));
    copy_vectors(self->outer, self->value, VARIABLES);
    if (ACTIVE) take_frozen_waves(&self->trace, self->modes);

    if (LAYERS && batch->equations) {
        mask doubtful =
            leave_out_layer(batch, nearest, spacing_across(mesh, &self->at)); /* Safeguard */
        if (any(doubtful)) distrust_large_gap(self, self->value, doubtful);
    }
    distrust_large_gap(self, self->outer, all_lanes()); /* Safeguard */
}

/* The inverse Lax-Wendroff procedure (section 3.2.2). The condition holds at all times, so
 *
 *     B_t + B_U (Q - div F) = 0.
 *
 * This fixes the normal derivative of the incoming waves. With c_k their speeds, the extrapolated
 * derivative along the inward normal changes by sum_k b_k r_k, where
 *
 *     sum_k b_k c_k B_U r_k = B_t + B_U (Q - div F*).                                            */
OUTLINE void inverse_lax_wendroff(const slv_batch *batch, const slv_node_stage *stage, vec *change)
{
    const batch_state *self = batch->state;
    mode_set frozen;
    const mode_set *modes = ACTIVE ? self->modes : &frozen;
    if (!ACTIVE) take_frozen_waves(&self->trace, &frozen);
    jet divergence;
    state rate, sides;
    model_divergence(self->outer, (const vec *)(self->first_fit.of + 1), &self->at,
                     (vec *)divergence.of);
    OVER (k, VARIABLES) rate[k] = -divergence.of[0][k];
    if (ACTIVE) {
        source_filter fast;
        filter_at(self->outer, &self->at, splat(FILTER_TIME * stage->usual_step), &fast);
        EACH (k, ACTIVE) rate[active[k]] += fast.source.value[k];
        filter(&fast, rate); /* Safeguard: a stiff Q would multiply the error of W */
    }
    linearised b;
    linearise(batch, &self->trace, self->value, &self->at, &b);
    EACH (i, batch->equations) sides[i] = b.rate[i] + dot(b.gradient[i], rate);
    solve_amplitudes(batch, &self->trace, LAYERS ? modes->right : NULL, &b, sides);

    vec ridge = splat((CLASSIC ? AT_REST : SONIC_SHARE) * stage->speed); /* Safeguard */
    OVER (k, VARIABLES) change[k] = splat(0);
    EACH (j, batch->equations) {
        vec factor = modes->slope_share[j] * faded_inverse(modes->speed[j], ridge);
        add_multiple(change, choose(factor > 0, factor * sides[j], splat(0)), modes->right[j]);
    }
}

/* Completes the jet of the step's start. It depends on the step's length through the safeguards. */
OUTLINE void find_jet(const slv_mesh *mesh, const slv_node_stage *stage, const slv_batch *batch)
{
    batch_state *self = batch->state;
    memcpy(&self->start, &self->first_fit, sizeof self->start);
    copy_vectors(self->start.of[0], self->outer, VARIABLES);
    self->trust = self->first_trust;
    distrust_marked_nodes(mesh, stage, batch); /* Safeguard */
    if (!any((self->trace.imposed > 0) & (self->trust > 0))) return;

    state change;
    inverse_lax_wendroff(batch, stage, change);
    EACH (d, AXES) add_multiple(self->start.of[1 + d], -self->at.n[d], change);
}

/* ---- Steps 2 and 3: the value and the gradient of a later stage (section 3.1) ---- */

/* Advances the value by stage i of the tableau, whose halves are e and a, and the gradient by the
 * derivative of the same equation:
 *
 *          W_i =      W_0 - dt sum_{j<i} e_ij      div F_j + dt sum_{j<=i} a_ij      Q_j
 *     grad W_i = grad W_0 - dt sum_{j<i} e_ij grad div F_j + dt sum_{j<=i} a_ij grad Q_j
 *
 * The last term is implicit: nonlinear in W_i, and linear in its gradient. Returns where Newton's
 * method found W_i. */
OUTLINE mask advance_jet(batch_state *self, const slv_node_stage *stage, const place *at, jet *now)
{
    *now = self->start;
    EACH (j, stage->index)
        EACH (l, JET) {
            if (stage->flux_weights[j] != 0)
                add_multiple(now->of[l], splat(stage->step * stage->flux_weights[j]),
                             self->rates[j].flux->of[l]);
            if (stage->source_weights[j] != 0)
                EACH (k, ACTIVE)
                    now->of[l][active[k]] += stage->step * stage->source_weights[j] *
                                             self->rates[j].source->of[l][active[k]];
        }
    double h = stage->step * stage->source_weights[stage->index];
    if (h == 0 || !ACTIVE) return all_lanes();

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
    /* Q_i follows from the solution. Evaluating it would multiply round-off by the stiffness. */
    EACH (l, JET)
        EACH (k, ACTIVE) {
            int v = active[k];
            self->rates[stage->index].source->of[l][v] = (now->of[l][v] - known.of[l][v]) / h;
        }
    return ~solver.open;
}

/* Keeps what later stages need of this one: the jet of -div F, whose gradient takes the
 * polynomial's second derivatives, and the jet of Q unless the stage was implicit. */
OUTLINE void keep_rates(batch_state *self, const slv_node_stage *stage, const expansion *fit)
{
    jet *flux = self->rates[stage->index].flux;
    place at = at_time(self, stage->flux_time);
    model_divergence(fit->of[0], (const vec *)(fit->of + 1), &at, (vec *)flux->of);
    EACH (l, JET)
        OVER (k, VARIABLES) flux->of[l][k] = -flux->of[l][k];
    if (!ACTIVE || stage->source_weights[stage->index] != 0) return;
    jet *source = self->rates[stage->index].source;
    relaxation q;
    at = at_time(self, stage->source_time);
    relaxation_at(fit->of[0], &at, splat(0), &q);
    EACH (k, ACTIVE) {
        source->of[0][active[k]] = q.value[k];
        EACH (d, AXES)
            source->of[1 + d][active[k]] = q.along[d][k] + dot(q.gradient[k], fit->of[1 + d]);
    }
}

/* ---- The ghosts of a stage ---- */

/* The stage's polynomial: the jet from the steps above, and the higher derivatives from the stage's
 * fluid points (section 3.2.3). By default, a node without a condition takes all from those. */
static void expand(const slv_mesh *mesh, const slv_node_stage *stage, const slv_batch *batch,
                   const vec *nearest, const vec *tilt, expansion *fit)
{
    batch_state *self = batch->state;
    place at = at_time(self, stage->source_time);
    bool advances = CLASSIC || batch->kind != SLV_NODE_FREE;
    mask solved = all_lanes();
    jet now;
    if (stage->index == 0) {
        find_jet(mesh, stage, batch);
        *fit = self->first_fit;
        now = self->start;
    } else {
        /* A shock moves too little within a step to change the trust, so it is not judged again. */
        if (CLASSIC || !advances)
            unjudged_fit(mesh, batch, stage->field, nearest, fit);
        else
            fit_with_flat_jet(mesh, batch, stage->field, nearest, fit);
        if (CLASSIC) classic_extrapolation(mesh, batch, stage->field, fit);
        if (advances) solved = advance_jet(self, stage, &at, &now);
    }
    if (advances) {
        prescribe_jet(self, &now, fit);
        keep_rates(self, stage, fit);
    }
    hold_unmatched_waves(mesh, batch, nearest, tilt, fit); /* Safeguard */
    self->trust = choose(solved, self->trust, splat(0));
    if (CARRIER >= 0 && !(CLASSIC || CONSTANT_JACOBIAN))
        self->trust = vmin(trust_in_density(nearest, fit), self->trust); /* Safeguard */
}

/* ---- What the library calls ---- */

static void begin_step(const slv_mesh *mesh, const slv_node_start *start, slv_batch *batch)
{
    batch_state *self = batch->state;
    locate_nodes(mesh, batch, start->time);
    fetch_next_batch(mesh, batch, start->field, true, 0);
    EACH (d, SLV_AXES) batch->speed[d] = 0;
    batch->crossing_rate = 0;
    if (FLUX_READS_POSITION || DRIES) place_nodes(mesh, start, batch); /* Safeguard */
    if (batch->kind == SLV_NODE_COPY && !start->inspect) return;
    state nearest;
    gather_inner(mesh, batch, start->field, 0, nearest);
    allow_for_mirror_images(batch, nearest);
    if (batch->kind == SLV_NODE_MIRROR && !start->inspect) return;

    if (batch->kind == SLV_NODE_STATE)
        outside_state(batch, &self->at, self->outside, self->outside_rate);
    if (batch->is_outflow) release_supersonic_outflow(self, nearest);
    find_scales(batch, start, nearest);
    if (DRIES && is_open(batch)) self->ashore |= is_critical(batch, start, nearest);
    find_trace(batch, nearest, start->speed, ~self->ashore, &self->trace);
    if (DRIES && any(self->ashore)) take_shore_trace(batch, nearest, &self->trace);
    copy_vectors(self->first_order, self->trace.u, VARIABLES);
    copy_vectors(self->fallback, self->trace.u, VARIABLES);
    report_crossing_rate(mesh, batch, &self->trace);
    if (is_open(batch) || start->inspect) report_waves(batch, &self->trace);
    if (is_open(batch)) find_closed(batch, &self->trace);
    vec peak = self->trace.peak;
    if (batch->kind >= SLV_NODE_FREE) find_value(mesh, start, batch, nearest);
    if (is_open(batch)) report_speeds(batch, peak);
}

static void take_stage(const slv_mesh *mesh, const slv_node_stage *stage, slv_batch *batch)
{
    batch_state *self = batch->state;
    state nearest, tilt;
    expansion fit;
    self->home.t = splat(stage->flux_time);
    fetch_next_batch(mesh, batch, stage->field, stage->index == 0, stage->index + 1);
    gather_inner(mesh, batch, stage->field, 0, nearest);
    if (BALANCE_READS_POSITION) find_tilt(mesh, batch, nearest, tilt);
    /* Trust only falls within a step, so a batch without any has nothing more to expand. */
    bool expands = batch->kind >= SLV_NODE_FREE && (stage->index == 0 || any(self->trust > 0));
    if (expands) expand(mesh, stage, batch, nearest, tilt, &fit);

    state *ghosts = fit.of + FIRST_GHOST, fallback;
    copy_vectors(fallback, nearest, VARIABLES);
    if (is_open(batch)) find_open_fallback(stage, batch, fallback);
    blend_with_fallback(mesh, stage, batch, fallback, tilt, ghosts); /* Safeguard */
    if (FLUX_READS_POSITION) place_ghosts(mesh, stage, batch, nearest, ghosts);
    EACH (g, REACH) scatter_states(batch, ghosts[g], stage->results.ghosts, REACH, g);
    if (is_open(batch)) pass_flux(stage, batch, nearest, fit.of[0], fallback); /* Safeguard */
    if (DRIES && is_open(batch)) tell_shore_outflow(mesh, stage, batch);
    report_trust(stage, batch);
}

static void boundary_values(const slv_batch *batch, double *values)
{
    const batch_state *self = batch->state;
    jet found;
    memcpy(&found, &self->first_fit, sizeof found);
    EACH (k, VARIABLES)
        found.of[0][k] = blend(self, self->first_trust, self->value[k], self->first_order[k]);
    report_jets(batch, &found, values);
}

const slv_node_entry slv_entry = {.lanes = LANES,
                                  .state_bytes = sizeof(batch_state),
                                  .stage_bytes = sizeof(stage_rates),
                                  .begin = begin_step,
                                  .look_ahead = look_ahead,
                                  .stage = take_stage,
                                  .shore = cross_boundary,
                                  .values = boundary_values,
                                  .settle = settle};
