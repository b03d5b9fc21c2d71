/* What the nodes of a model with diffusion settle at the start of a step: their fallbacks, and how
 * far they trust their polynomials. */
#ifndef SLV_BOUNDARY_KERNELS_DIFFUSIVE_START_H
#define SLV_BOUNDARY_KERNELS_DIFFUSIVE_START_H

#include "boundary/kernels/profile.h"
#include "boundary/kernels/report.h"
#include "boundary/kernels/trace.h"
#include "boundary/kernels/trust.h"

static void measure_nodes(const slv_mesh *mesh, const slv_batch *batch)
{
    batch_state *self = batch->state;
    diffusive_state *own = &self->diffusive;
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane);
        own->depth[lane] = node->depth;
        own->excess[lane] = OVERCORRECTION * fmax(1 - node->distance / CLOSE_POINT, 0);
        EACH (l, node->stencil ? JET * JET : 0)
            own->covariance[l / JET][l % JET][lane] = node->stencil->covariance[l / JET][l % JET];
    }
    own->depth = vmax(own->depth, 0.5 * spacing_across(mesh, &self->at));
}

/* Where their polynomial is not trusted, equations act on the waves as their boundary value would
 * from outside, unless they make a wall. */
INLINE slv_batch as_outside_state(const slv_batch *batch)
{
    slv_batch view = *batch;
    if (batch->kind == SLV_NODE_EQUATIONS)
        view.kind = SLV_NODE_STATE, view.equations = VARIABLES, view.unsteady = false;
    return view;
}

/* Where the profile has no value, the equations make a wall if they seal some variable. */
static mask find_walls(const slv_batch *batch, const vec *value, mask met)
{
    const batch_state *self = batch->state;
    mask sealed = {0};
    state along, through;
    EACH (lane, LANES) sealed[lane] = -(node_in(batch, lane)->sealed != 0);
    copy_vectors(along, value, VARIABLES);
    scale_normal(along, &self->at, 0);
    subtract(value, along, through);
    if (!VECTORS) return (mask){0};
    return (met & (relative_size(through, self->scale) < AT_REST)) | (~met & sealed);
}

/* The fallbacks of both fluxes. `near` has the nearest value and the fit's gradient. */
static void find_fallbacks(const slv_mesh *mesh, const slv_node_start *start, slv_batch *batch,
                           const jet *near)
{
    batch_state *self = batch->state;
    diffusive_state *own = &self->diffusive;
    bool has_equations = batch->kind == SLV_NODE_EQUATIONS;
    mask determined =
        has_equations ? find_moves(batch, near, spacing_across(mesh, &self->at)) : all_lanes();
    mask met = find_profile(batch, own->nearest, start->time, &own->low);
    if (has_equations) own->walls = find_walls(batch, own->low.of[0], met);
    if (has_equations && batch->equations < VARIABLES && any(~own->walls)) {
        /* Elsewhere a condition may be on the pressure, which only the waves can meet. */
        EACH (j, batch->equations)
            choose_state(~own->walls, own->moves.direction[j], own->low_moves.direction[j]);
        met = find_profile(batch, own->nearest, start->time, &own->low);
    }
    report_diffusivity(batch, &own->low, &self->at);
    if (has_equations) {
        copy_vectors(self->outside, own->low.of[0], VARIABLES);
        OVER (k, VARIABLES) self->scale[k] = vmax(vabs(self->outside[k]), self->scale[k]);
        state image;
        copy_vectors(image, own->nearest, VARIABLES);
        scale_normal(image, &self->at, -1);
        raise_batch_speeds(batch, image, &self->at, own->walls);
        raise_batch_speeds(batch, self->outside, &self->at, all_lanes());
    }
    slv_batch view = as_outside_state(batch);
    find_trace(&view, own->nearest, start->speed, ~own->walls, &self->trace);
    choose_state(own->walls, own->nearest, self->trace.u);
    copy_vectors(self->first_order, self->trace.u, VARIABLES);
    copy_vectors(self->fallback, self->trace.u, VARIABLES);
    report_crossing_rate(mesh, batch, &self->trace);
    if (is_open(batch)) report_speeds(batch, self->trace.peak);
    if (is_open(batch) || start->inspect) report_waves(&view, &self->trace);
    if (!has_equations) return;

    jet_condition b;
    mask defined = all_lanes();
    jet_condition_at(batch, &own->low, &self->at, &b);
    EACH (j, batch->equations) defined &= is_finite(b.value[j]);
    EACH (lane, LANES)
        EACH (k, VARIABLES)
            self->closed[k][lane] = -(int64_t)(node_in(batch, lane)->sealed >> k & 1);
    EACH (lane, batch->count) { /* the library counts the conditions that are needed */
        slv_node_report *report = &batch->reports[lane];
        report->least_incoming = 0, report->most_incoming = VARIABLES, report->lapsed = false;
        report->singular = start->inspect && !determined[lane];
        report->unmet = !met[lane] && !own->walls[lane];
        report->undefined = !defined[lane];
    }
}

/* From 1 where diffusion is felt on the grid, to 0 where it is not. */
static vec layer_share(const slv_mesh *mesh, const slv_node_start *start, const batch_state *self,
                       const jet *near)
{
    vec nu = normal_diffusivity(near, &self->at);
    vec ratio = start->speed * spacing_across(mesh, &self->at) / (LAYER_PECLET * nu);
    return choose(nu > 0, 1 / vfma(ratio, ratio, splat(1)), splat(0));
}

/* The faces beyond the boundary take the medium there, which must resemble the fluid's. */
static mask has_foreign_ghosts(const slv_mesh *mesh, const slv_batch *batch, const jet *near)
{
    const batch_state *self = batch->state;
    place beyond = place_outwards(mesh, batch, REACH - 1.5), home = self->home;
    EACH (d, AXES) beyond.n[d] = home.n[d] = self->at.n[d];
    vec there = normal_diffusivity(near, &beyond), here = normal_diffusivity(near, &home);
    return ~((there <= FOREIGN_DIFFUSIVITY * here) & (here <= FOREIGN_DIFFUSIVITY * there));
}

/* Finds the jet on the boundary, and how far the polynomial is trusted. */
static void judge_fit(const slv_mesh *mesh, const slv_node_start *start, const slv_batch *batch,
                      const jet *near, const fit_quality *quality)
{
    batch_state *self = batch->state;
    diffusive_state *own = &self->diffusive;
    vec layer = layer_share(mesh, start, self, near), allowance = 1 + (LAYER_GAP - 1) * layer;
    distrust_rough_data(batch, start, quality, 1 + (LAYER_RESIDUAL - 1) * layer);
    distrust_broken_stencils(mesh, batch, start->field);
    mask usable = self->first_trust > 0;
    memcpy(&self->start, &self->first_fit, sizeof self->start);
    own->first_trust = splat(1);
    if (batch->kind == SLV_NODE_EQUATIONS) {
        vec amounts[VARIABLES];
        usable = meet_equations(batch, &own->moves, start->time, 0, usable, &self->start, amounts);
    } else if (batch->kind == SLV_NODE_STATE && any(usable)) {
        trace found;
        find_trace(batch, self->first_fit.of[0], start->speed, usable, &found);
        choose_lanes(usable, &found, &self->trace, sizeof found);
        copy_vectors(self->start.of[0], self->trace.u, VARIABLES);
        usable &= self->trace.met;
        if (!batch->is_outflow) own->first_trust = trust_in_value(self, self->outside, allowance);
    }
    vec trust = vmin(trust_in_value(self, self->start.of[0], allowance), self->first_trust);
    if (DIFFUSIVITY_READS_POSITION) usable &= ~has_foreign_ghosts(mesh, batch, near);
    mask whole = trust * self->noise_factor > 1 - WHOLE_TRUST;
    self->first_trust = choose(usable, choose(whole, splat(1), trust), splat(0));
    self->noise_factor = choose(whole, splat(1), self->noise_factor);
    own->first_trust = choose(own->first_trust > 1 - WHOLE_TRUST, splat(1), own->first_trust);
}

#endif
