/* The boundary treatment for a model with diffusion, in place of method.c. docs/diffusion.md
 * explains it.
 *
 * The inverse Lax-Wendroff procedure would need the third derivatives that a fit knows least. So
 * every stage fits its own points, and moves that polynomial until the condition holds. Equations
 * give the convective and the diffusive flux the same ghosts. At an open boundary the first heeds
 * only the waves that come in, and the second the whole state outside, or no normal gradient. */
#include "boundary/kernels/ahead.h"
#include "boundary/kernels/diffusive_start.h"
#include "boundary/kernels/fallback.h"
#include "boundary/kernels/obey.h"
#include "boundary/kernels/outflow.h"
#include "boundary/kernels/settle.h"

/* ---- The start of a step ---- */

static void begin_step(const slv_mesh *mesh, const slv_node_start *start, slv_batch *batch)
{
    batch_state *self = batch->state;
    vec *nearest = self->diffusive.nearest;
    bool fits = batch->kind >= SLV_NODE_FREE;
    if (locate_nodes(mesh, batch, start->time)) measure_nodes(mesh, batch);
    fetch_next_batch(mesh, batch, start->field, true, 0);
    EACH (d, SLV_AXES) batch->speed[d] = batch->diffusivity[d] = 0;
    batch->crossing_rate = 0;
    if (FLUX_READS_POSITION) place_nodes(mesh, start, batch);
    gather_inner(mesh, batch, start->field, 0, nearest);
    allow_for_mirror_images(batch, nearest);
    if (!fits && !start->inspect) return;

    if (batch->kind == SLV_NODE_STATE)
        outside_state(batch, &self->at, self->outside, self->outside_rate);
    if (batch->is_outflow) release_supersonic_outflow(self, nearest);
    find_scales(batch, start, nearest);
    fit_quality quality;
    jet near = {0};
    if (fits) {
        free_fit(mesh, batch, start->field, nearest, &self->first_fit, &quality);
        memcpy(&near, &self->first_fit, sizeof near);
    }
    copy_vectors(near.of[0], nearest, VARIABLES);
    find_fallbacks(mesh, start, batch, &near);
    if (fits) judge_fit(mesh, start, batch, &near, &quality);
}

static void look_at_later_data(double time, slv_batch *batch)
{
    const batch_state *self = batch->state;
    place at = at_time(self, time);
    jet low;
    find_profile(batch, self->diffusive.nearest, time, &low);
    raise_batch_speeds(batch, low.of[0], &at, admits(low.of[0], &at));
    report_diffusivity(batch, &low, &at);
}

/* ---- A stage ---- */

/* The stage's polynomials, one for each flux. */
static void expand(const slv_mesh *mesh, const slv_node_stage *stage, const slv_batch *batch,
                   const vec *nearest, const vec *tilt, expansion *convective, expansion *diffusive)
{
    batch_state *self = batch->state;
    occasion when = {.time = stage->flux_time, .bend = stage->bend};
    if (stage->index == 0)
        *convective = self->first_fit;
    else
        unjudged_fit(mesh, batch, stage->field, nearest, convective);
    if (ACTIVE && is_open(batch)) find_source_lag(self, stage, convective, &when.lag);
    if (batch->kind == SLV_NODE_EQUATIONS) {
        mask met = obey_equations(batch, &when, self->trust > 0, convective);
        self->trust = choose(met, self->trust, splat(0));
    }
    *diffusive = *convective;
    if (batch->kind == SLV_NODE_STATE) obey_outside(batch, &when, convective, diffusive);
    if (batch->kind == SLV_NODE_FREE) hold_unmatched_waves(mesh, batch, nearest, tilt, convective);
    if (is_flat(batch)) flatten(self, diffusive);
    if (CARRIER < 0) return;
    vec *trust = batch->kind == SLV_NODE_EQUATIONS ? &self->trust : &self->diffusive.trust;
    *trust = vmin(trust_in_density(nearest, diffusive), *trust);
}

/* Blends the convective ghosts with their fallback, and gives an open node's face its flux. */
static void guard_convection(const slv_mesh *mesh, const slv_node_stage *stage,
                             const slv_batch *batch, const vec *nearest, const vec *tilt,
                             expansion *fit)
{
    const batch_state *self = batch->state;
    const slv_batch view = as_outside_state(batch);
    const mask walls = mirrors(batch) ? all_lanes() : self->diffusive.walls;
    const mask doubted = self->trust * self->noise_factor < 1;
    state plain, fallback;
    copy_vectors(plain, nearest, VARIABLES);
    if (is_open(batch) && any(doubted & ~walls)) {
        find_open_fallback(stage, &view, plain);
        pass_flux(stage, batch, nearest, fit->of[0], plain);
    }
    EACH (lane, batch->count)
        if (walls[lane] || !doubted[lane]) stage->results.share[batch->nodes[lane].number] = 0;
    EACH (g, any(doubted) ? REACH : 0) {
        vec *ghost = fit->of[FIRST_GHOST + g];
        if (BALANCE_READS_POSITION) add_multiple(plain, splat(1), tilt);
        if (any(doubted & walls)) mirror_ghost(mesh, stage, batch, g, nearest, fallback);
        choose_state(~(doubted & walls), plain, fallback);
        OVER (k, VARIABLES)
            ghost[k] = choose(doubted, blend(self, self->trust, ghost[k], fallback[k]), ghost[k]);
    }
}

/* A mirror that follows the grid needs no polynomial. Other ghosts fall back to the nearest value,
 * which only the slopes at fluid points then read. */
static void pass_diffusion(const slv_node_stage *stage, const slv_batch *batch, const vec *nearest,
                           const expansion *convective, const expansion *fit)
{
    const batch_state *self = batch->state;
    const slv_diffusive_results *results = &stage->results.diffusive;
    mask reflects = {0};
    if (batch->kind == SLV_NODE_MIRROR) reflects = obliqueness(&self->at) < AT_REST;
    vec trust = self->trust * self->noise_factor * self->diffusive.trust;
    place at = node_place(self);
    EACH (g, REACH) {
        state ghost, slope, balanced;
        OVER (k, VARIABLES)
            ghost[k] =
                choose(trust > 0, vfma(trust, fit->of[FIRST_GHOST + g][k] - nearest[k], nearest[k]),
                       choose(reflects, convective->of[FIRST_GHOST + g][k], nearest[k]));
        model_balanced(ghost, &at, balanced);
        scatter_states(batch, balanced, results->ghosts, REACH, g);
        for (int s = g; s < OUTPUTS - FIRST_SLOPE; s += REACH) {
            OVER (k, VARIABLES) slope[k] = choose(trust > 0, fit->of[FIRST_SLOPE + s][k], splat(0));
            model_balanced_change(ghost, slope, &at, balanced);
            scatter_states(batch, balanced, results->slopes, OUTPUTS - FIRST_SLOPE, s);
        }
    }
    EACH (lane, batch->count) {
        results->trust[batch->nodes[lane].number] = reflects[lane] ? 1 : trust[lane];
        results->reflects[batch->nodes[lane].number] = reflects[lane];
    }
    /* A face also needs it if the node at its line's other end is in doubt. */
    pass_profile_flux(stage, batch, nearest);
}

static void take_stage(const slv_mesh *mesh, const slv_node_stage *stage, slv_batch *batch)
{
    batch_state *self = batch->state;
    state nearest, tilt;
    expansion convective = {0}, diffusive = {0};
    self->home.t = splat(stage->flux_time);
    fetch_next_batch(mesh, batch, stage->field, stage->index == 0, stage->index + 1);
    gather_inner(mesh, batch, stage->field, 0, nearest);
    if (BALANCE_READS_POSITION) find_tilt(mesh, batch, nearest, tilt);
    if (stage->index == 0) {
        self->trust = self->first_trust;
        self->diffusive.trust = self->diffusive.first_trust;
        distrust_marked_nodes(mesh, stage, batch);
    }
    if (any(self->trust > 0)) expand(mesh, stage, batch, nearest, tilt, &convective, &diffusive);
    guard_convection(mesh, stage, batch, nearest, tilt, &convective);
    pass_diffusion(stage, batch, nearest, &convective, &diffusive);
    state *ghosts = convective.of + FIRST_GHOST;
    if (FLUX_READS_POSITION) place_ghosts(mesh, stage, batch, nearest, ghosts);
    EACH (g, REACH) scatter_states(batch, ghosts[g], stage->results.ghosts, REACH, g);
    report_trust(stage, batch);
}

/* A point in the fluid has no profile, and keeps the fit's gradient. */
static void boundary_values(const slv_batch *batch, double *values)
{
    const batch_state *self = batch->state;
    jet found = self->diffusive.low;
    if (batch->kind != SLV_NODE_EQUATIONS) copy_vectors(found.of[0], self->first_order, VARIABLES);
    if (batch->kind == SLV_NODE_FREE)
        memcpy(found.of + 1, self->first_fit.of + 1, AXES * sizeof(state));
    EACH (l, JET)
        OVER (k, VARIABLES)
            found.of[l][k] = blend(self, self->first_trust, self->start.of[l][k], found.of[l][k]);
    report_jets(batch, &found, values);
}

const slv_node_entry slv_entry = {.lanes = LANES,
                                  .state_bytes = sizeof(batch_state),
                                  .stage_bytes = sizeof(stage_rates),
                                  .begin = begin_step,
                                  .look_ahead = look_at_later_data,
                                  .stage = take_stage,
                                  .values = boundary_values,
                                  .settle = settle};
