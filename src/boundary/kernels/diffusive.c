/* The boundary treatment for a model with diffusion, in place of method.c. docs/diffusion.md
 * explains it.
 *
 * The inverse Lax-Wendroff procedure would need the third derivatives that a fit knows least. So
 * every stage fits its own points, and moves that polynomial until the condition holds. Equations
 * give the convective and the diffusive flux the same ghosts. At an open boundary the first heeds
 * only the waves that come in, and the second the whole state outside, or no normal gradient. */
#include "boundary/kernels/fallback.h"
#include "boundary/kernels/outflow.h"
#include "boundary/kernels/profile.h"
#include "boundary/kernels/relaxation.h"
#include "boundary/kernels/report.h"
#include "boundary/kernels/settle.h"
#include "boundary/kernels/trace.h"
#include "boundary/kernels/trust.h"

/* ---- Moving a polynomial ---- */

/* Adds shape[l] v to each entry of the jet, and moves the higher terms with it. */
OUTLINE void nudge(const batch_state *self, const vec *shape, vec factor, const vec *v,
                   expansion *fit)
{
    EACH (o, OUTPUTS) {
        vec weight = o < JET ? shape[o] : splat(0);
        EACH (l, o < JET ? 0 : JET) weight += self->response[o - JET][l] * shape[l];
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
    jet *source = &self->rates[stage->index].source;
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
                         self->rates[j].source.of[l]);
        EACH (turn, 2) relax_vector(&q, lag->of[l]);
    }
}

/* When a condition is imposed. */
typedef struct {
    double time, bend;
    jet lag;
} occasion;

/* Returns where the equations are met, and gives the jet that meets them. */
static mask obey_equations(const slv_batch *batch, const occasion *when, mask lanes, expansion *fit,
                           jet *now)
{
    const batch_state *self = batch->state;
    const diffusive_state *own = &self->diffusive;
    vec amounts[VARIABLES];
    EACH (l, JET)
        OVER (k, VARIABLES) now->of[l][k] = fit->of[l][k] + when->lag.of[l][k];
    lanes = meet_equations(batch, &own->moves, when->time, when->bend, lanes, now, amounts);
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

/* ---- The start of a step ---- */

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

static void begin_step(const slv_mesh *mesh, const slv_node_start *start, slv_batch *batch)
{
    batch_state *self = batch->state;
    vec *nearest = self->diffusive.nearest;
    bool first = !self->at.uniform, fits = batch->kind >= SLV_NODE_FREE;
    locate_nodes(mesh, batch, start->time);
    if (first) measure_nodes(mesh, batch);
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

/* A polynomial through a steep front can all but empty its ghosts, and the step has not allowed for
 * the diffusivity that they then have. */
static vec trust_in_density(const vec *nearest, const expansion *fit)
{
    vec least = vmin(nearest[DENSITY], fit->of[0][DENSITY]), ghost = least;
    EACH (g, REACH) ghost = vmin(fit->of[FIRST_GHOST + g][DENSITY], ghost);
    vec excess = vmax(least / ghost - THIN_GHOST, splat(0));
    return choose(ghost > 0, trust_from_square(excess * excess), splat(0));
}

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
        jet now;
        mask met = obey_equations(batch, &when, self->trust > 0, convective, &now);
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
    if (batch->kind == SLV_NODE_MIRROR) reflects = vabs(self->at.n[0] * self->at.n[1]) < AT_REST;
    vec trust = self->trust * self->noise_factor * self->diffusive.trust;
    place at = node_place(self);
    EACH (g, REACH) {
        state ghost, slope = {0}, balanced;
        OVER (k, VARIABLES) {
            ghost[k] =
                choose(trust > 0, vfma(trust, fit->of[FIRST_GHOST + g][k] - nearest[k], nearest[k]),
                       choose(reflects, convective->of[FIRST_GHOST + g][k], nearest[k]));
            if (CROSS_TERMS)
                slope[k] = choose(trust > 0, fit->of[CROSS_TERMS * FIRST_SLOPE + g][k], splat(0));
        }
        model_balanced(ghost, &at, balanced);
        scatter_states(batch, balanced, results->ghosts, REACH, g);
        model_balanced_change(ghost, slope, &at, balanced);
        if (CROSS_TERMS) scatter_states(batch, balanced, results->slopes, REACH, g);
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
                                  .stage_bytes = 2 * sizeof(jet),
                                  .begin = begin_step,
                                  .look_ahead = look_at_later_data,
                                  .stage = take_stage,
                                  .values = boundary_values,
                                  .settle = settle};
