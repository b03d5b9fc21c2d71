/* How far a node's polynomial is trusted: 1/(1 + s^4), with s the worst of several defects, each
 * over its own share of a variable's size. */
#ifndef SLV_BOUNDARY_KERNELS_TRUST_H
#define SLV_BOUNDARY_KERNELS_TRUST_H

#include "boundary/kernels/extrapolate.h"

#define IS_LINEAR (CONSTANT_JACOBIAN && !POSITIVES)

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

/* A component that is 0 and has no flux still takes up round-off from waves of equal speed. */
INLINE void share_within_vectors(vec *scale)
{
    EACH (v, VECTORS) {
        vec most = {0};
        EACH (d, SLV_AXES)
            if (vectors[v][d] >= 0) most = vmax(scale[vectors[v][d]], most);
        EACH (d, SLV_AXES)
            if (vectors[v][d] >= 0) scale[vectors[v][d]] = most;
    }
}

/* |U| + |F|/speed gives a momentum at rest the scale of its pressure. */
static void find_scales(const slv_batch *batch, const slv_node_start *start, const vec *nearest)
{
    batch_state *self = batch->state;
    state most;
    largest_flux(nearest, &self->at, most);
    OVER (k, VARIABLES)
        self->scale[k] =
            vabs(nearest[k]) + slowness_of(start) * most[k] + GRID_SHARE * start->scale[k];
    EACH (k, batch->kind == SLV_NODE_STATE ? VARIABLES : 0)
        self->scale[k] = vmax(vabs(self->outside[k]), self->scale[k]);
    if (ALL_COMPONENTS) share_within_vectors(self->scale);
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
    if (IS_LINEAR) find_amplitudes(&self->at, start, amplitude);
    OVER (k, VARIABLES)
        self->size[k] = self->scale[k] + SPREAD_TO_RANGE * vsqrt(data->spread[k]) + amplitude[k];
}

/* The fit's squared residual over the one that halves the trust; infinite if it is never
 * trusted. */
static vec roughness_of(const slv_batch *batch, const fit_quality *data, vec allowance)
{
    const batch_state *self = batch->state;
    vec rough = ROUGH_RESIDUAL[REACH] * vmax(allowance, splat(IS_LINEAR ? LINEAR_ALLOWANCE : 1));
    mask trusted = {0};
    EACH (lane, LANES) trusted[lane] = -node_in(batch, lane)->stencil->trusted;
    return choose(trusted, worst_share(data->residual, self->size) / (rough * rough),
                  splat(INFINITY));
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

/* Judges the fit's residual, which may be `allowance` times the usual. The paper's extrapolation
 * has weights of its own against shocks, so it is not judged. */
static void distrust_rough_data(const slv_batch *batch, const slv_node_start *start,
                                const fit_quality *data, vec allowance)
{
    batch_state *self = batch->state;
    find_sizes(self, start, data);
    vec roughness = CLASSIC ? splat(0) : roughness_of(batch, data, allowance);
    vec trust = trust_from_square(roughness);
    mask usable = (trust > LEAST_TRUST) & admits(self->first_fit.of[0], &self->at);
    self->first_trust = choose(usable, trust, splat(0));
    self->smoothness =
        trust_from_square(roughness / (LEDGER_ROUGHNESS[REACH] * LEDGER_ROUGHNESS[REACH]));
    self->noise_factor = CLASSIC ? splat(1) : noise_factor_of(batch, data);
}

/* A polynomial tells nothing across an interface or a shore, however small its residual. */
static void distrust_broken_stencils(const slv_mesh *mesh, const slv_batch *batch,
                                     const double *field)
{
    batch_state *self = batch->state;
    mask broken = self->displaced | self->ashore;
    EACH (lane, DRIES || MEDIUM_VARIES ? LANES : 0) {
        const slv_boundary_node *node = node_in(batch, lane);
        const double *depth =
            field + offset_of(mesh, VARIABLES, node->at) + DEPTH * mesh->layout.pitch;
        bool dry = false;
        EACH (p, DRIES ? node->stencil->count : 0)
            dry |= depth[offset_of_shift(mesh, node->stencil->points[p])] <= DRY_DEPTH;
        if (dry || node->meets_interface) broken[lane] = -1;
    }
    self->first_trust = choose(broken, splat(0), self->first_trust);
}

/* Judges how far a condition has moved the fit's value. */
OUTLINE vec trust_in_value(const batch_state *self, const vec *value, vec allowance)
{
    state gap;
    subtract(value, self->first_fit.of[0], gap);
    vec share = CLASSIC ? splat(0) : relative_size(gap, self->size) / (VALUE_GAP * allowance);
    return choose(admits(value, &self->at), trust_from_square(share * share), splat(0));
}

INLINE void distrust_large_gap(batch_state *self, const vec *value, mask lanes)
{
    vec trust = trust_in_value(self, value, splat(1));
    self->first_trust = choose(lanes, vmin(trust, self->first_trust), self->first_trust);
}

/* A polynomial through a front can all but empty its ghosts, even one that is too weak to cost
 * trust otherwise. Their velocity, their flux and their diffusivity then have no bound. */
static vec trust_in_density(const vec *nearest, const expansion *fit)
{
    vec least = vmin(nearest[DENSITY], fit->of[0][DENSITY]), ghost = least;
    EACH (g, REACH) ghost = vmin(fit->of[FIRST_GHOST + g][DENSITY], ghost);
    vec excess = vmax(least / ghost - THIN_GHOST, splat(0));
    return choose(ghost > 0, trust_from_square(excess * excess), splat(0));
}

/* A marked point stays admissible only if its ghosts are of first order too. */
static void distrust_marked_nodes(const slv_mesh *mesh, const slv_node_stage *stage,
                                  const slv_batch *batch)
{
    batch_state *self = batch->state;
    EACH (lane, stage->marks ? LANES : 0)
        if (is_marked(mesh, stage, node_in(batch, lane))) self->trust[lane] = 0;
}

#endif
