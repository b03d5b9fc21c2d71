/* Conditions that act through a layer, where a stiff source takes the boundary data to equilibrium.
 *
 * The waves of the flux alone are called frozen. With the source, what varies over a time tau
 * varies in space as an eigenvector of S A, with S = (I - tau Q_U)^-1 and A the Jacobian along the
 * inward normal. These are the modes, and as many come in as frozen waves do. A mode that S leaves
 * alone is a wave of the relaxed system. One that S removes decays within a layer, which the grid
 * cannot hold. The condition sets the amplitudes of all, and only the waves reach the grid. In the
 * stiff limit this is Yong's reduced boundary condition. */
#ifndef SLV_BOUNDARY_KERNELS_LAYER_H
#define SLV_BOUNDARY_KERNELS_LAYER_H

#include "boundary/kernels/relaxation.h"
#include "boundary/kernels/trace.h"

typedef struct {
    wave_set all;
    state survival; /* of each mode: l S r, which is 1 for a wave and 0 for a thin layer */
    vec time;       /* tau */
    mask found;     /* the lanes whose modes are not simply the frozen waves */
    mask layered;   /* those of them in which some imposed mode is a layer */
} layer_analysis;

static void take_frozen_waves(const trace *near, mode_set *modes)
{
    copy_vectors((vec *)modes->right, (const vec *)near->waves.right, SQUARE);
    copy_vectors(modes->speed, near->waves.speed, VARIABLES);
    OVER (j, VARIABLES)
        modes->value_share[j] = modes->slope_share[j] = indicator(near->imposed > (double)j);
}

/* Where the source changes some imposed wave noticeably within its time. */
static mask is_stiff(const slv_batch *batch, const relaxation *q)
{
    const batch_state *self = batch->state;
    mask stiff = {0};
    EACH (j, batch->equations) {
        const vec *right = self->trace.waves.right[j];
        state change;
        copy_vectors(change, right, VARIABLES);
        relax_vector(q, change);
        subtract(change, right, change);
        stiff |=
            (self->trace.imposed > (double)j) &
            (relative_size(change, self->size) > MILD_CHANGE * relative_size(right, self->size));
    }
    return stiff;
}

/* Returns where the modes of the state u are real. */
OUTLINE mask find_modes(const batch_state *self, const vec *u, vec time, wave_set *modes,
                        vec *survival)
{
    place inward = facing_in(&self->at);
    relaxation q;
    state matrix[VARIABLES], v;
    relaxation_at(u, &self->at, time, &q);
    model_flux_jacobian(u, &inward, (vec *)matrix);
    EACH (j, VARIABLES) {
        OVER (k, VARIABLES) v[k] = matrix[k][j];
        relax_vector(&q, v);
        OVER (k, VARIABLES) matrix[k][j] = v[k] + LAYER_SPEED * (matrix[k][j] - v[k]);
    }
    copy_vectors(v, self->size, VARIABLES);
    eigensystem((vec *)matrix, v, modes->speed, (vec *)modes->right, (vec *)modes->left);
    arrange_waves(v, modes);
    mask real = all_lanes();
    EACH (j, VARIABLES) {
        copy_vectors(v, modes->right[j], VARIABLES);
        relax_vector(&q, v);
        survival[j] = dot(modes->left[j], v);
        real &= is_finite(modes->speed[j] + survival[j]);
    }
    return real;
}

/* A condition that hardly sees a layer would give it a huge amplitude. Returns a factor against
 * that, which is 1 for a wave. */
static vec visibility(const slv_batch *batch, const linearised *b, const vec *right, vec survival)
{
    const batch_state *self = batch->state;
    state response, frozen = {0};
    EACH (i, batch->equations) response[i] = dot(b->gradient[i], right);
    solve_amplitudes(batch, &self->trace, NULL, b, response);
    EACH (i, batch->equations)
        add_multiple(frozen, choose(self->trace.imposed > (double)i, response[i], splat(0)),
                     self->trace.waves.right[i]);
    vec seen = relative_size(frozen, self->size) / relative_size(right, self->size);
    vec lost = vmax(1 - survival, splat(0)), ridge = FAINT_LAYER * lost * lost * lost;
    return seen * faded_inverse(seen, ridge);
}

/* Sets the batch's modes from the state beside the layer, where the source is stiff. */
OUTLINE void analyse_layer(const slv_batch *batch, const vec *beside, vec spacing,
                           layer_analysis *layer)
{
    batch_state *self = batch->state;
    const trace *near = &self->trace;
    relaxation q;
    layer->time = MODE_TIME * spacing / near->fastest;
    relaxation_at(beside, &self->at, layer->time, &q);
    self->decays = layer->layered = (mask){0};
    layer->found = is_stiff(batch, &q);
    if (!any(layer->found)) return;
    layer->found &= find_modes(self, beside, layer->time, &layer->all, layer->survival);

    linearised b;
    linearise(batch, near, near->u, &self->at, &b);
    mode_set *modes = self->modes;
    EACH (j, batch->equations) {
        mask mine = layer->found & (near->imposed > (double)j);
        vec survival = layer->survival[j];
        vec held = (survival - THIN_LAYER) / (WHOLE_WAVE - THIN_LAYER);
        held = vmin(vmax(held, splat(0)), splat(1));
        vec share = held * visibility(batch, &b, layer->all.right[j], survival);
        choose_state(mine, layer->all.right[j], modes->right[j]);
        modes->speed[j] = choose(mine, layer->all.speed[j], modes->speed[j]);
        modes->value_share[j] = choose(mine, share, modes->value_share[j]);
        modes->slope_share[j] = choose(mine, held * share, modes->slope_share[j]);
        self->decays |= mine & (survival < 1 - MILD_CHANGE);
        layer->layered |= mine & (survival < WHOLE_WAVE);
    }
}

/* What the source conserves has the same flux on both sides of a layer. Gives the change along the
 * relaxed waves that `value` has too much for that. */
static void flux_defect(const batch_state *self, const layer_analysis *layer,
                        const source_filter *conserved, const vec *value, const vec *outer,
                        vec *excess)
{
    state flux[2];
    normal_flux(outer, &self->at, flux[0]);
    normal_flux(value, &self->at, flux[1]);
    subtract(flux[0], flux[1], flux[0]);
    if (PRODUCTS) add_normal_path(value, outer, &self->at, flux[0]);
    filter(conserved, flux[0]);
    OVER (k, VARIABLES) excess[k] = splat(0);
    EACH (j, VARIABLES) {
        vec amplitude = dot(layer->all.left[j], flux[0]) *
                        faded_inverse(layer->all.speed[j], NEARLY_AT_REST * self->trace.fastest);
        mask counts = layer->layered & (layer->survival[j] >= WHOLE_WAVE);
        add_multiple(excess, choose(counts, amplitude, splat(0)), layer->all.right[j]);
    }
}

/* The relaxed waves that come in. */
INLINE vec count_relaxed(const wave_set *modes, const vec *survival)
{
    vec count = {0};
    OVER (j, VARIABLES) count += indicator((modes->speed[j] > 0) & (survival[j] > 0.5));
    return count;
}

/* Where a relaxed wave turns round across the layer, a shock or a fan may come in instead. */
static mask stays_a_layer(const batch_state *self, const layer_analysis *layer, mask lanes,
                          const vec *value, const vec *outer)
{
    mask strong = lanes & ~is_weak(self, outer, value);
    for (int half = 2; half > 0 && any(strong); half--) {
        state u, survival;
        wave_set modes;
        OVER (k, VARIABLES) u[k] = outer[k] + 0.5 * half * (value[k] - outer[k]);
        mask same = find_modes(self, u, layer->time, &modes, survival);
        same &= count_relaxed(&modes, survival) == count_relaxed(&layer->all, layer->survival);
        lanes &= same | ~strong;
    }
    return lanes;
}

/* Imposes the condition along the modes. `value` takes them whole, and `outer` by their shares.
 * Returns where a steady layer joins the two. Elsewhere `outer` is only Newton's first step. */
OUTLINE mask impose_through_layer(const slv_batch *batch, const layer_analysis *layer,
                                  const vec *inner, vec *value, vec *outer)
{
    const batch_state *self = batch->state;
    const mode_set *modes = self->modes;
    source_filter conserved;
    state first, unit;
    bool layered = any(layer->layered);
    if (layered) filter_at(inner, &self->at, CONSERVED_TIME * layer->time, &conserved);
    copy_vectors(value, inner, VARIABLES);
    copy_vectors(outer, inner, VARIABLES);
    mask open = layer->found, settled = {0};
    vec last = splat(INFINITY);
    for (int iteration = 0; iteration < CONDITION_ITERATIONS && any(open); iteration++) {
        linearised b;
        state change = {0}, passed = {0}, excess = {0};
        linearise(batch, &self->trace, value, &self->at, &b);
        solve_amplitudes(batch, &self->trace, modes->right, &b, b.value);
        EACH (j, batch->equations) {
            vec amplitude = choose(self->trace.imposed > (double)j, -b.value[j], splat(0));
            vec share =
                iteration ? indicator(layer->survival[j] >= WHOLE_WAVE) : modes->value_share[j];
            add_multiple(change, amplitude, modes->right[j]);
            add_multiple(passed, amplitude * share, modes->right[j]);
        }
        OVER (k, VARIABLES) {
            value[k] = choose(open, value[k] + change[k], value[k]);
            outer[k] = choose(open, outer[k] + passed[k], outer[k]);
        }
        if (layered) flux_defect(self, layer, &conserved, value, outer, excess);
        OVER (k, VARIABLES) {
            if (!iteration) first[k] = outer[k], unit[k] = self->size[k] + vabs(change[k]);
            value[k] = choose(open & layer->layered, value[k] - excess[k], value[k]);
        }
        vec size = relative_size(change, unit) + relative_size(excess, unit);
        settled |= open & (size < CONDITION_TOLERANCE);
        open &= ~settled &
                ((size < LAYER_CONTRACTION * last) | (iteration < 3 ? all_lanes() : (mask){0}));
        last = size;
    }
    settled &= admits(outer, &self->at);
    settled = (settled & ~layer->layered) |
              stays_a_layer(self, layer, settled & layer->layered, value, outer);
    choose_state(layer->found & ~settled, first, outer);
    return settled;
}

/* Takes the layer out of the polynomial's value and out of the fallback. Returns where that failed,
 * so that the layer is not to be trusted. */
OUTLINE mask leave_out_layer(const slv_batch *batch, const vec *nearest, vec spacing)
{
    batch_state *self = batch->state;
    layer_analysis layer;
    state beside, value, outer;
    OVER (k, VARIABLES)
        beside[k] = choose(
            self->first_trust > 0,
            vfma(self->first_trust, self->first_fit.of[0][k] - nearest[k], nearest[k]), nearest[k]);
    analyse_layer(batch, beside, spacing, &layer);
    if (!any(layer.found)) return layer.found;
    mask settled = impose_through_layer(batch, &layer, self->first_fit.of[0], value, outer);
    mask doubtful = layer.found & ~settled;
    choose_state(layer.found, outer, self->outer);
    choose_state(settled, value, self->value);
    layer.found = layer.layered;
    if (is_open(batch) && any(layer.found))
        choose_state(impose_through_layer(batch, &layer, nearest, value, outer), outer,
                     self->fallback);
    return doubtful;
}

#endif
