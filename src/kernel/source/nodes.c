/* The boundary kernels: ghosts = trust * Taylor expansion + (1 - trust) * first-order fallback. */
#include "jets.h"
#include "speeds.h"
#include "start.h"
#include "trust.h"
#include "wall.h"

/* Shares of the fastest speed. A wave below the first is at rest, within the error of a computed
 * multiple eigenvalue; one below the second may count either way when conditions are counted. */
static const double AT_REST = 1e-6, NEARLY_AT_REST = 0.01;
static const double SINGULAR_PIVOT = 1e-8; /* far above round-off, far below a usable condition */

static void seat(const slv_mesh *mesh, const slv_batch *batch, double time)
{
    batch_state *self = batch->state;
    self->at.t = splat(time);
    if (self->at.uniform) return;
    self->at.uniform = mesh->uniform;
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane);
        EACH (d, AXES) self->at.x[d][lane] = node->x[d], self->at.n[d][lane] = node->normal[d];
        self->depth[lane] = node->distance * fabs(node->normal[node->axis]);
        if (!node->stencil) continue;
        EACH (o, OUTPUTS - JET)
            EACH (l, JET) self->pin[o][l][lane] = node->stencil->pin[o][l];
    }
}

OUTLINE void raise_batch_speeds(slv_batch *batch, const vec *u, const place *at, mask lanes)
{
    vec top[AXES] = {0};
    raise_speeds(u, at, lanes, top);
    EACH (axis, AXES) raise_to(&batch->speed[axis], top[axis]);
}

INLINE vec largest_magnitude(const vec *speed, vec most)
{
    OVER (k, VARIABLES) most = vmax(vabs(speed[k]), most);
    return most;
}

/* Finds the edge state, decides which waves the condition governs, and reports on them. */
static void count_waves(slv_batch *batch, const slv_node_start *start, const vec *nearest)
{
    batch_state *self = batch->state;
    vec fastest = largest_magnitude(self->speed, splat(start->speed)), pivot;
    self->incoming = count_above(self->speed, AT_REST * fastest);
    self->imposed = batch->kind == SLV_NODE_STATE ? self->incoming : splat(batch->equations);
    mask good = edge_state(batch, &self->at, nearest, self->edge, &pivot);
    if (batch->kind == SLV_NODE_STATE || batch->kind == SLV_NODE_EQUATIONS)
        raise_batch_speeds(batch, self->edge, &self->at, good);
    if (batch->kind == SLV_NODE_WALL) {
        self->incoming = self->imposed;
        if (!start->inspect) return;
    }
    state speed;
    copy_vectors(speed, self->speed, VARIABLES);
    if (batch->kind >= SLV_NODE_EQUATIONS) inward_speeds(self->edge, &self->at, speed);
    fastest = largest_magnitude(speed, fastest);
    if (batch->kind == SLV_NODE_EQUATIONS) {
        /* An equation lapses once its wave leaves both at the boundary and just inside. */
        vec possible = vmax(count_above(speed, -AT_REST * fastest), self->incoming);
        self->imposed = vmin(self->imposed, possible);
        self->incoming = count_above(speed, AT_REST * fastest);
        vec unused;
        if (any(self->imposed < (double)batch->equations))
            edge_state(batch, &self->at, nearest, self->edge, &unused);
    }
    vec least = count_above(speed, NEARLY_AT_REST * fastest), low = speed[0], high = speed[0];
    vec most = count_above(speed, -NEARLY_AT_REST * fastest - 0x1p-1022);
    OVER (k, VARIABLES) low = vmin(speed[k], low), high = vmax(speed[k], high);
    EACH (lane, batch->count) {
        slv_node_report *report = &batch->reports[lane];
        report->slowest = low[lane], report->fastest = high[lane];
        report->least_incoming = (int)least[lane];
        report->most_incoming = good[lane] ? (int)most[lane] : -1;
        report->singular = pivot[lane] < SINGULAR_PIVOT;
        report->undefined = isnan(pivot[lane]);
    }
}

/* The spacing across the boundary. */
INLINE vec spacing_across(const slv_mesh *mesh, const place *at)
{
    vec sum = {0};
    EACH (d, AXES) sum += at->n[d] * at->n[d] / (mesh->spacing[d] * mesh->spacing[d]);
    return 1 / vsqrt(sum);
}

static void begin_step(const slv_mesh *mesh, const slv_node_start *start, slv_batch *batch)
{
    batch_state *self = batch->state;
    seat(mesh, batch, start->time);
    batch->speed[0] = batch->speed[1] = batch->crossing_rate = 0;
    if (batch->kind == SLV_NODE_COPY && !start->inspect) return;
    state nearest, between, gap;
    gather_inner(mesh, batch, start->field, 0, nearest);
    if (AXES == 2 &&
        mirrors(batch)) { /* a reflection turns the speed along one axis into the other */
        copy_vectors(between, nearest, VARIABLES);
        scale_normal(between, &self->at, -1);
        mask oblique = self->at.n[0] * self->at.n[1] != 0;
        if (any(oblique)) raise_batch_speeds(batch, between, &self->at, oblique);
    }
    if (batch->kind == SLV_NODE_MIRROR && !start->inspect) return;
    find_scales(self, start, nearest);
    copy_vectors(between, nearest, VARIABLES);
    if (batch->kind == SLV_NODE_STATE) {
        outside_state(batch, &self->at, self->outside, self->outside_rate);
        OVER (k, VARIABLES) {
            between[k] = 0.5 * (nearest[k] + self->outside[k]);
            self->scale[k] = vmax(vabs(self->outside[k]), self->scale[k]);
        }
    }
    find_waves(self, between);
    count_waves(batch, start, nearest);
    if (batch->kind < SLV_NODE_FREE) return;

    scatter data;
    free_fit(mesh, batch, start->field, nearest, &self->first_fit, &data);
    find_sizes(self, start, &data);
    if (CLASSIC) classic_extrapolation(mesh, batch, start->field, &self->first_fit);
    copy_vectors(self->value, self->first_fit.of[0], VARIABLES);
    impose_value(batch, &self->at, self->value);
    OVER (k, VARIABLES) gap[k] = self->value[k] - self->first_fit.of[0][k];
    self->calm = CLASSIC ? splat(1) : calm_of(batch, &data);
    vec trust = vmin(trust_in_fit(batch, &data), trust_in_change(self, gap, splat(1), VALUE_GAP));
    self->first_trust =
        choose(admits(self->value, &self->at), CLASSIC ? splat(1) : trust, splat(0));
    vec rate = largest_magnitude(self->speed, splat(0)) / spacing_across(mesh, &self->at);
    raise_to(&batch->crossing_rate, choose(self->imposed > 0, rate, splat(0)));
}

static void look_ahead(const slv_mesh *mesh, double time, slv_batch *batch)
{
    (void)mesh;
    const batch_state *self = batch->state;
    place at = self->at;
    at.t = splat(time);
    state edge;
    vec pivot;
    mask good = edge_state(batch, &at, self->edge, edge, &pivot);
    raise_batch_speeds(batch, edge, &at, good);
}

/* The jet at the start of the step, and the trust that goes with it. */
static void start_jet(const slv_mesh *mesh, const slv_node_stage *stage, const slv_batch *batch)
{
    batch_state *self = batch->state;
    memcpy(&self->start, &self->first_fit, sizeof self->start);
    self->trust = self->first_trust;
    EACH (lane, stage->marks ? LANES : 0)
        if (is_marked(mesh, stage, node_in(batch, lane))) self->trust[lane] = 0;
    if (!any((self->imposed > 0) & (self->trust > 0))) return;
    state change;
    impose_jet(batch, stage, change);
    vec h = spacing_across(mesh, &self->at);
    if (!CLASSIC) self->trust = vmin(self->trust, trust_in_change(self, change, h, SLOPE_GAP));
}

/* Sets the ghosts of a stage's polynomial, and lowers the trust to what they deserve. */
static void taylor_ghosts(const slv_mesh *mesh, const slv_node_stage *stage, const slv_batch *batch,
                          const vec *nearest, expansion *fit)
{
    batch_state *self = batch->state;
    place at = self->at;
    at.t = splat(stage->source_time);
    mask good = all_lanes();
    jet now;
    if (stage->index == 0) {
        start_jet(mesh, stage, batch);
        *fit = self->first_fit;
        now = self->start;
    } else {
        /* A shock moves too little within a step to change the trust, so it is not measured again.
         */
        scatter unused;
        if (CLASSIC || batch->kind == SLV_NODE_FREE)
            free_fit(mesh, batch, stage->field, nearest, fit, &unused);
        else
            pinned_fit(mesh, batch, stage->field, nearest, fit);
        if (CLASSIC) classic_extrapolation(mesh, batch, stage->field, fit);
        if (batch->kind != SLV_NODE_FREE) good = stage_jet(self, stage, &at, &now);
    }
    if (batch->kind != SLV_NODE_FREE) {
        pin_fit(self, &now, fit);
        stage_rates(self, stage, fit);
    }
    good &= admits(fit->of[0], &at);
    EACH (g, REACH) {
        vec *ghost = fit->of[FIRST_GHOST + g];
        EACH (wave, VARIABLES) {
            mask unmatched = (self->imposed <= (double)wave) & (self->incoming > (double)wave);
            if (!any(unmatched)) continue;
            state excess;
            OVER (k, VARIABLES) excess[k] = nearest[k] - ghost[k];
            add_multiple(ghost, choose(unmatched, dot(self->left[wave], excess), splat(0)),
                         self->right[wave]);
        }
        good &= admits(ghost, &at);
    }
    self->trust = choose(good, self->trust, splat(0));
}

static void take_stage(const slv_mesh *mesh, const slv_node_stage *stage, slv_batch *batch)
{
    batch_state *self = batch->state;
    state nearest, fallback;
    expansion fit;
    gather_inner(mesh, batch, stage->field, 0, nearest);
    /* Trust only falls within a step, so a batch without any has nothing more to expand. */
    bool expands = batch->kind >= SLV_NODE_FREE && (stage->index == 0 || any(self->trust > 0));
    if (expands) taylor_ghosts(mesh, stage, batch, nearest, &fit);
    if (!mirrors(batch)) {
        place at = self->at;
        at.t = splat(stage->flux_time);
        vec pivot;
        edge_state(batch, &at, nearest, fallback, &pivot);
    }
    EACH (g, REACH) {
        state ghost;
        if (mirrors(batch)) mirror_ghost(mesh, stage, batch, g, nearest, fallback);
        OVER (k, VARIABLES) {
            ghost[k] = fallback[k];
            if (!expands) continue;
            vec blend = vfma(self->trust * self->calm, fit.of[FIRST_GHOST + g][k] - fallback[k],
                             fallback[k]);
            ghost[k] = choose(self->trust > 0, blend, fallback[k]);
        }
        EACH (lane, batch->count) {
            double *to = stage->ghosts + batch->nodes[lane].ghosts + g * VARIABLES;
            OVER (k, VARIABLES) to[k] = ghost[k][lane];
        }
    }
    if (AXES == 2 && batch->sealed) seal_faces(mesh, stage, batch);
    EACH (lane, batch->count) batch->reports[lane].trust = self->trust[lane] * self->calm[lane];
}

static void boundary_values(const slv_batch *batch, double *values)
{
    const batch_state *self = batch->state;
    EACH (k, VARIABLES) {
        vec blend =
            vfma(self->first_trust * self->calm, self->value[k] - self->edge[k], self->edge[k]);
        blend = choose(self->first_trust > 0, blend, self->edge[k]);
        EACH (lane, batch->count) values[lane * VARIABLES + k] = blend[lane];
    }
}

const slv_node_entry slv_entry = {LANES,      sizeof(batch_state), 2 * sizeof(jet), begin_step,
                                  look_ahead, take_stage,          boundary_values};
