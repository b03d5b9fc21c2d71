/* How far a node's polynomial is trusted: 1/(1 + s^4), with s the worst of several defects, each
 * over its own share of a variable's size. */
#ifndef SLV_BOUNDARY_KERNELS_TRUST_H
#define SLV_BOUNDARY_KERNELS_TRUST_H

#include "boundary/kernels/extrapolate.h"

/* A sharp switch would amplify round-off. NaN gets no trust. */
INLINE vec trust_from_square(vec square)
{
    return choose(square < INFINITY, 1 / vfma(square, square, splat(1)), splat(0));
}

/* The largest square/size^2. NaN counts as infinite, and 0 as nothing at any size. */
OUTLINE vec worst_share(const vec *square, const vec *size)
{
    vec worst = {0};
    OVER (k, VARIABLES) {
        vec share = choose(square[k] == 0, splat(0), square[k] / (size[k] * size[k]));
        worst = vmax(choose(share >= 0, share, splat(INFINITY)), worst);
    }
    return worst;
}

INLINE double slowness_of(const slv_node_start *start)
{
    return start->speed > 0 ? 1 / start->speed : 0;
}

/* |U| + |F|/speed gives a momentum at rest the scale of its pressure. */
static void find_scales(batch_state *self, const slv_node_start *start, const vec *nearest)
{
    state flux, most = {0};
    EACH (axis, AXES) {
        model_flux(axis, nearest, &self->at, flux);
        OVER (k, VARIABLES) most[k] = vmax(vabs(flux[k]), most[k]);
    }
    OVER (k, VARIABLES)
        self->scale[k] =
            vabs(nearest[k]) + slowness_of(start) * most[k] + GRID_SHARE * start->scale[k];
}

/* Linear waves have no level of their own. Where they pass through 0, the error of a fallback would
 * look like a jump and keep the node from recovering, so they are judged by their amplitude on the
 * grid. A variable that is 0 just now takes what the fluxes bring it from the others. */
static void find_amplitudes(const place *at, const slv_node_start *start, vec *amplitude)
{
    state brought, coupling[AXES][VARIABLES];
    OVER (k, VARIABLES) amplitude[k] = splat(start->scale[k]);
    EACH (axis, AXES) {
        place along = along_axis(at, axis);
        model_flux_jacobian(amplitude, &along, (vec *)coupling[axis]);
    }
    EACH (hop, 2) { /* from one velocity, through the pressure, to the other */
        OVER (k, VARIABLES) brought[k] = slowness_of(start) * amplitude[k];
        EACH (axis, AXES)
            EACH (k, VARIABLES)
                EACH (j, VARIABLES)
                    amplitude[k] = vmax(vabs(coupling[axis][k][j]) * brought[j], amplitude[k]);
    }
}

static void find_sizes(batch_state *self, const slv_node_start *start, const fit_quality *data)
{
    state amplitude = {0};
    if (CONSTANT_JACOBIAN && !POSITIVES) find_amplitudes(&self->at, start, amplitude);
    OVER (k, VARIABLES)
        self->size[k] = self->scale[k] + SPREAD_TO_RANGE * vsqrt(data->spread[k]) + amplitude[k];
}

static vec trust_in_fit(const slv_batch *batch, const fit_quality *data)
{
    const batch_state *self = batch->state;
    vec trusted = {0}, rough = {0};
    EACH (lane, LANES) {
        const slv_stencil *stencil = node_in(batch, lane)->stencil;
        trusted[lane] = stencil->trusted;
        rough[lane] =
            ROUGH_RESIDUAL[REACH] * (stencil->noise_sensitivity > 0 ? CONFINED_ALLOWANCE : 1);
    }
    return trusted * trust_from_square(worst_share(data->residual, self->size) / (rough * rough));
}

/* Between walls that meet or face each other, noise can grow. There the residual also counts as a
 * share of the data's own variation, which stops the noise far below any signal, however weak. */
static vec noise_factor_of(const slv_batch *batch, const fit_quality *data)
{
    const batch_state *self = batch->state;
    vec sensitivity = {0};
    EACH (lane, LANES) sensitivity[lane] = node_in(batch, lane)->stencil->noise_sensitivity;
    if (!any(sensitivity > 0)) return splat(1);
    vec variation = worst_share(data->spread, self->size) + CONSTANT_SHARE * CONSTANT_SHARE;
    vec noise = sensitivity * sensitivity * worst_share(data->residual, self->size) / variation;
    return choose(sensitivity > 0, trust_from_square(noise), splat(1));
}

static vec trust_in_change(const batch_state *self, const vec *change, vec factor, double gap)
{
    state square;
    OVER (k, VARIABLES) square[k] = change[k] * change[k];
    return trust_from_square(factor * factor / (gap * gap) * worst_share(square, self->size));
}

/* Judges the fit's residual, and how far the condition has moved its value. The paper's
 * extrapolation has weights of its own against shocks, so it is not judged. */
static void distrust_rough_data(const slv_batch *batch, const slv_node_start *start,
                                const fit_quality *data)
{
    batch_state *self = batch->state;
    state gap;
    find_sizes(self, start, data);
    OVER (k, VARIABLES) gap[k] = self->value[k] - self->first_fit.of[0][k];
    vec trust = vmin(trust_in_fit(batch, data), trust_in_change(self, gap, splat(1), VALUE_GAP));
    self->first_trust =
        choose(admits(self->value, &self->at), CLASSIC ? splat(1) : trust, splat(0));
    self->noise_factor = CLASSIC ? splat(1) : noise_factor_of(batch, data);
}

/* Judges how far the condition has moved the normal derivative. */
static void distrust_steep_slope(const slv_mesh *mesh, batch_state *self, const vec *change)
{
    vec h = spacing_across(mesh, &self->at);
    if (!CLASSIC) self->trust = vmin(self->trust, trust_in_change(self, change, h, SLOPE_GAP));
}

/* A marked point stays admissible only if its ghosts are of first order too. */
static void distrust_marked_nodes(const slv_mesh *mesh, const slv_node_stage *stage,
                                  const slv_batch *batch)
{
    batch_state *self = batch->state;
    EACH (lane, stage->marks ? LANES : 0)
        if (is_marked(mesh, stage, node_in(batch, lane))) self->trust[lane] = 0;
}

static void distrust_inadmissible(batch_state *self, const place *at, mask good,
                                  const expansion *fit)
{
    good &= admits(fit->of[0], at);
    EACH (g, REACH) good &= admits(fit->of[FIRST_GHOST + g], at);
    self->trust = choose(good, self->trust, splat(0));
}

#endif
