/* How far a node's polynomial is trusted: 1/(1 + s^4), with s the worst of several defects, each
 * over its own share of a variable's size. */
#ifndef SLV_KERNEL_TRUST_H
#define SLV_KERNEL_TRUST_H

#include "fit.h"

/* A variable's scale is never below this share of its largest value on the grid. */
static const double GRID_SHARE = 0.01;
/* The far end of a stencil differs from the near one by about this many RMS differences. */
static const double SPREAD_TO_RANGE = 4;
/* A fit is half trusted at this residual. Smooth data on a coarse grid stay well below it and a
 * captured shock lies well above. */
static const double ROUGH_RESIDUAL = REACH == 3 ? 1e-3 : 5e-3;
static const double HEMMED_ALLOWANCE = 3; /* a fit of lower degree leaves more of smooth data */
/* The same for how far the condition moves the fit's value, and its change over a spacing. Steep
 * data, and shocks that arrive, do that. */
static const double VALUE_GAP = 0.05, SLOPE_GAP = 0.2;
static const double ROUND_OFF = 1e-12; /* data that vary by less than this share are constant */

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
        place along = *at;
        EACH (d, 2) along.n[d] = splat(d == axis);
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

static void find_sizes(batch_state *self, const slv_node_start *start, const scatter *data)
{
    state amplitude = {0};
    if (CONSTANT_JACOBIAN && !POSITIVES) find_amplitudes(&self->at, start, amplitude);
    OVER (k, VARIABLES)
        self->size[k] = self->scale[k] + SPREAD_TO_RANGE * vsqrt(data->spread[k]) + amplitude[k];
}

static vec trust_in_fit(const slv_batch *batch, const scatter *data)
{
    const batch_state *self = batch->state;
    vec trusted = {0}, rough = {0};
    EACH (lane, LANES) {
        const slv_stencil *stencil = node_in(batch, lane)->stencil;
        trusted[lane] = stencil->trusted;
        rough[lane] = ROUGH_RESIDUAL * (stencil->strictness > 0 ? HEMMED_ALLOWANCE : 1);
    }
    return trusted * trust_from_square(worst_share(data->residual, self->size) / (rough * rough));
}

/* Between walls that meet or face each other, noise can grow. There the residual also counts as a
 * share of the data's own variation, which stops the noise far below any signal, however weak. */
static vec calm_of(const slv_batch *batch, const scatter *data)
{
    const batch_state *self = batch->state;
    vec strictness = {0};
    EACH (lane, LANES) strictness[lane] = node_in(batch, lane)->stencil->strictness;
    if (!any(strictness > 0)) return splat(1);
    vec variation = worst_share(data->spread, self->size) + ROUND_OFF * ROUND_OFF;
    vec noise = strictness * strictness * worst_share(data->residual, self->size) / variation;
    return choose(strictness > 0, trust_from_square(noise), splat(1));
}

static vec trust_in_change(const batch_state *self, const vec *change, vec factor, double gap)
{
    state square;
    OVER (k, VARIABLES) square[k] = change[k] * change[k];
    return trust_from_square(factor * factor / (gap * gap) * worst_share(square, self->size));
}

#endif
