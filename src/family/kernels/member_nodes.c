/* The boundary kernels of a looped model. At each node and stage:
 *
 *   1. Each member is fitted by least squares, and trusted as far as its own data are smooth.
 *   2. Members that leave take the fit's value. The condition gives those that come in, apart from
 *      what sets a stage off from the solution at its time.
 *   3. The ghosts are the fit through that value, and without trust a first-order stand-in. */
#include "boundary/kernels/boundary_tuning.h"
#include "family/kernels/crossing.h"
#include "family/kernels/member_fit.h"
#include "family/kernels/member_mirror.h"
#include "family/kernels/member_settle.h"
#include "family/kernels/member_stages.h"
#include "interior/kernels/tile_jobs.h"

enum { MOST_SWEEPS = 200 }; /* over the equations of a condition */
/* As shares of a family's largest member at the node: the change of a sweep that ends them, and the
 * size by which a smaller member's smoothness is judged. */
static const double SETTLED = 1e-14, SMALL_MEMBER = 0.01;
static const double NO_SPEED = 1e-12; /* a share of the largest speed that is round-off */
/* Members that never steepen may leave this many times the residual of a nonlinear wave. */
static const double ALLOWANCE = NONLINEAR_FLUX ? 1 : 5;

typedef struct {
    place at;
    members nearest, fitted[JET + REACH]; /* the second as differences from the first */
    members roughness, size;              /* of the step's start */
    members value, plain[REACH], trust, residual, slope;
    member_fit fits[VARIABLES];
    /* If SPEEDS_VARY: at `value`, the speeds along the axes and the flux out. */
    vec velocity[SPEEDS_VARY ? VARIABLES : 1][AXES], outflow[SPEEDS_VARY ? VARIABLES : 1];
    vec inner[NONLINEAR_FLUX ? VARIABLES : 1]; /* the value before the condition */
    double least_speed;                        /* across the boundary, that is not round-off */
    bool has_moved_on;                         /* the fit is not that of the step's start */
    stage_defects defects;
    members sources[]; /* for each stage, if HAS_SOURCE */
} batch_state;

INLINE const slv_boundary_node *node_in(const slv_batch *batch, int lane)
{
    return &batch->nodes[SLV_MIN(lane, batch->count - 1)];
}

/* What the velocity along one axis adds to the outward speed. */
INLINE vec speed_part(const batch_state *self, int d, int k)
{
    return (SPEEDS_VARY ? self->velocity[k][d] : splat(speed_of(self->at.uniform, d, k))) *
           self->at.n[d];
}

INLINE vec outward_speed(const batch_state *self, int k)
{
    vec speed = {0};
    UNROLLED (d, AXES) speed += speed_part(self, d, k);
    return SPEEDS_VARY ? choose(vabs(speed) <= self->least_speed, splat(0), speed) : speed;
}

/* A member that the condition has moved to a sonic value counts too. */
INLINE mask comes_in(const batch_state *self, int k)
{
    const mask inwards = outward_speed(self, k) < 0;
    return NONLINEAR_FLUX ? inwards | (self->value[k] != self->inner[k]) : inwards;
}

OUTLINE void find_motion(batch_state *self, int k)
{
    self->outflow[k] = splat(0);
    EACH (d, AXES) {
        const motion along = motion_of(d, k, self->value[k], &self->at);
        self->velocity[k][d] = along.speed;
        self->outflow[k] += along.flux * self->at.n[d];
    }
}

INLINE vec trust_from(vec square)
{
    return choose(square < INFINITY, 1 / vfma(square, square, splat(1)), splat(0));
}

INLINE void fit_batch(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                      bool judges)
{
    batch_state *self = batch->state;
    EACH (lane, batch->count) {
        const slv_boundary_node *node = &batch->nodes[lane];
        const double *nearest = field + offset_of(mesh, VARIABLES, node->at);
        if (node->stencil) fit_members(mesh, node->stencil, nearest, judges, self->fits);
        EACH (k, VARIABLES) {
            const member_fit *fit = &self->fits[k];
            self->nearest[k][lane] = nearest[k * mesh->layout.pitch];
            UNROLLED (o, JET + REACH) self->fitted[o][k][lane] = fit->of[o];
            if (!judges) continue;
            double left = fit->spread;
            UNROLLED (t, TERMS) left -= fit->of[FIRST_COMPONENT + t] * fit->of[FIRST_COMPONENT + t];
            self->roughness[k][lane] =
                node->stencil && node->stencil->trusted ? fabs(left) : INFINITY;
            self->size[k][lane] = fit->spread;
        }
    }
}

/* Turns each member's squared residual into a share of the one that halves its trust. Where the
 * points are few, a residual that is a fair share of the spread is noise. */
static void judge_members(const slv_batch *batch, const double *scale)
{
    batch_state *self = batch->state;
    vec sensitivity = {0};
    EACH (lane, batch->count)
        if (batch->nodes[lane].stencil)
            sensitivity[lane] = batch->nodes[lane].stencil->noise_sensitivity;
    EACH (family, FAMILIES) {
        vec largest = splat(GRID_SHARE * scale[family] + 1e-100);
        MEMBERS (k, family) largest = vmax(vabs(self->nearest[k]), largest);
        MEMBERS (k, family) {
            const vec spread = self->size[k], residual = self->roughness[k];
            self->size[k] =
                vabs(self->nearest[k]) + SPREAD_TO_RANGE * vsqrt(spread) + SMALL_MEMBER * largest;
            const vec allowed = ALLOWANCE * ROUGH_RESIDUAL[REACH] * self->size[k];
            const vec noise =
                sensitivity * sensitivity * residual / (spread + 1e-12 * allowed * allowed);
            self->roughness[k] = vmax(noise, residual / (allowed * allowed));
        }
    }
}

/* One step of Newton's method for each member that comes in, with the others held. With a nonlinear
 * flux, the step's end has a say in whether it does. Returns the lanes in which nothing changed. */
static mask sweep_condition(const slv_batch *batch, mask open, mask *singular, mask *undefined)
{
    batch_state *self = batch->state;
    mask settled = all_lanes();
    model_condition(self->value, &self->at, batch->condition, self->residual, self->slope);
    EACH (family, FAMILIES) {
        vec largest = {0}, moved = {0};
        MEMBERS (k, family) {
            const mask enters = open & (outward_speed(self, k) < 0);
            vec step = self->residual[k] / self->slope[k];
            const mask is_given = self->slope[k] != 0;
            const mask takes = (NONLINEAR_FLUX ? open : enters) & is_finite(step);
            *singular |= enters & ~is_given;
            *undefined |= enters & is_given & ~takes;
            vec next = self->value[k] - step;
            if (NONLINEAR_FLUX) {
                next = riemann_value(k, self->inner[k], choose(takes, next, self->inner[k]),
                                     &self->at);
                step = self->value[k] - next;
            }
            self->value[k] = choose(takes, next, self->value[k]);
            moved = vmax(choose(takes, vabs(step), splat(0)), moved);
            largest = vmax(vabs(self->value[k]), largest);
        }
        settled &= moved <= SETTLED * largest;
    }
    return settled;
}

static void reflect_members(const slv_batch *batch)
{
    batch_state *self = batch->state;
    EACH (lane, batch->count)
        EACH (family, FAMILIES) reflect_family(&self->at, family, lane, self->nearest, self->value);
}

static void obey_condition(slv_batch *batch)
{
    if (HAS_LATTICES && batch->condition == SPECULAR) {
        reflect_members(batch);
        return;
    }
    mask open = {0}, singular = {0}, undefined = {0};
    EACH (lane, batch->count) open[lane] = -1;
    for (int sweep = 0; any(open) && sweep < MOST_SWEEPS; sweep++)
        open &= ~sweep_condition(batch, open, &singular, &undefined);
    EACH (lane, batch->count) {
        batch->reports[lane].singular = singular[lane] || open[lane];
        batch->reports[lane].undefined = undefined[lane] != 0;
    }
}

INLINE void take_fit(batch_state *self, int k, vec trust)
{
    self->trust[k] = trust;
    self->value[k] = self->nearest[k] + where_positive(trust, trust * self->fitted[0][k]);
    if (NONLINEAR_FLUX) self->inner[k] = self->value[k];
    if (SPEEDS_VARY) find_motion(self, k);
}

/* Without a condition, a member that comes in repeats its nearest value. */
static void find_values(slv_batch *batch, double time)
{
    batch_state *self = batch->state;
    const bool imposes = batch->kind > SLV_NODE_FREE, is_probe = !batch->nodes->side;
    self->at.t = splat(time);
    EACH (k, VARIABLES) {
        take_fit(self, k, trust_from(self->roughness[k]));
        if (imposes || is_probe) continue;
        const mask repeats = outward_speed(self, k) < 0;
        if (any(repeats)) take_fit(self, k, choose(repeats, splat(0), self->trust[k]));
    }
    if (!imposes) return;
    obey_condition(batch);
    EACH (k, VARIABLES) {
        if (SPEEDS_VARY) find_motion(self, k);
        const vec gap =
            (self->value[k] - self->nearest[k] - self->fitted[0][k]) / (VALUE_GAP * self->size[k]);
        self->trust[k] = choose(comes_in(self, k), trust_from(vfma(gap, gap, self->roughness[k])),
                                self->trust[k]);
    }
}

/* A node's trust is that of its members, each by the flux that it carries. */
static void report_waves(const slv_mesh *mesh, slv_batch *batch)
{
    const batch_state *self = batch->state;
    vec slowest = splat(INFINITY), fastest = -slowest, incoming = {0}, flux = {0}, distrusted = {0};
    EACH (k, VARIABLES) {
        const vec inward = -outward_speed(self, k), carried = vabs(inward * self->value[k]);
        slowest = vmin(inward, slowest), fastest = vmax(inward, fastest);
        incoming += indicator(inward > 0);
        flux += carried;
        distrusted += choose(batch->kind > SLV_NODE_FREE ? all_lanes() : inward < 0,
                             carried * (1 - self->trust[k]), splat(0));
    }
    vec per_spacing = {0};
    EACH (d, AXES) per_spacing = vmax(vabs(self->at.n[d]) / mesh->spacing[d], per_spacing);
    batch->crossing_rate = 0;
    if (batch->kind > SLV_NODE_FREE) raise_to(&batch->crossing_rate, fastest * per_spacing);
    EACH (lane, batch->count) {
        slv_node_report *report = &batch->reports[lane];
        report->trust = flux[lane] > 0 ? 1 - distrusted[lane] / flux[lane] : 1;
        report->slowest = slowest[lane], report->fastest = fastest[lane];
        report->least_incoming = (int)incoming[lane], report->most_incoming = VARIABLES;
    }
}

/* To those of the nodes' values, and of the waves that join them to the fluid's. */
static void raise_speeds(slv_batch *batch)
{
    const batch_state *self = batch->state;
    EACH (d, AXES) {
        vec most = {0};
        EACH (k, VARIABLES) {
            most = vmax(vabs(self->velocity[k][d]), most);
            most = vmax(hidden_speed(d, k, self->nearest[k], self->value[k], &self->at), most);
        }
        EACH (lane, batch->count) batch->speed[d] = SLV_MAX(most[lane], batch->speed[d]);
    }
}

static void begin_nodes(const slv_mesh *mesh, const slv_node_start *start, slv_batch *batch)
{
    const unsigned mode = flush_subnormals();
    batch_state *self = batch->state;
    self->at.uniform = mesh->uniform;
    self->least_speed = NO_SPEED * start->speed;
    EACH (lane, LANES)
        EACH (d, SLV_AXES) {
            self->at.x[d][lane] = node_in(batch, lane)->x[d];
            self->at.n[d][lane] = node_in(batch, lane)->normal[d];
        }
    fit_batch(mesh, batch, start->field, true);
    self->has_moved_on = false;
    judge_members(batch, start->scale);
    find_values(batch, start->time);
    report_waves(mesh, batch);
    memset(batch->speed, 0, sizeof batch->speed);
    if (SPEEDS_VARY) raise_speeds(batch);
    restore_mode(mode);
}

/* Only the speeds of a nonlinear flux depend on the data. */
static void look_ahead(double time, slv_batch *batch)
{
    if (!NONLINEAR_FLUX) return;
    const unsigned mode = flush_subnormals();
    const double now = ((const batch_state *)batch->state)->at.t[0];
    find_values(batch, time);
    raise_speeds(batch);
    find_values(batch, now);
    restore_mode(mode);
}

/* The share of the gap to a member's given value that its ghosts close. It is 1 at a wall along the
 * grid, and falls to 0 as a member comes to graze an oblique one. Next to nodes where the same
 * member leaves, the whole gap would make noise grow. */
INLINE vec closing_share(const batch_state *self, int k, vec outward)
{
    vec parts = {0};
    UNROLLED (d, AXES) parts += vabs(speed_part(self, d, k));
    const vec share = vmin(-2 * outward / parts, splat(1));
    return NONLINEAR_FLUX ? choose(outward < 0, share, splat(1)) : share;
}

/* The ghosts of members that are not given, where no fit is trusted. On a line that grazes an
 * oblique wall they may lie upwind, and the nearest value would bring the member to a halt. So
 * there they take the values at their mirror images. */
static void find_plain_ghosts(const slv_mesh *mesh, const slv_batch *batch, const double *field)
{
    batch_state *self = batch->state;
    EACH (g, REACH) copy_vectors(self->plain[g], self->nearest, VARIABLES);
    EACH (lane, batch->count) {
        const slv_boundary_node *node = &batch->nodes[lane];
        EACH (g, node->images ? REACH : 0) {
            const slv_image *image = &node->images[g];
            EACH (p, image->count) {
                const double *from =
                    field + offset_of(mesh, VARIABLES, slv_shifted(node->at, image->points[p]));
                EACH (k, VARIABLES)
                    self->plain[g][k][lane] +=
                        image->weights[p] * (from[k * mesh->layout.pitch] - self->nearest[k][lane]);
            }
        }
    }
}

/* Where the boundary follows the grid, the flux out through it is that along the node's axis. */
static void offer_fluxes(const slv_batch *batch, const slv_node_results *results)
{
    const batch_state *self = batch->state;
    EACH (lane, batch->count) {
        const slv_boundary_node *node = &batch->nodes[lane];
        const double along = node->normal[node->axis];
        results->share[node->number] = fabs(along) == 1;
        EACH (k, VARIABLES)
            results->flux[node->number * VARIABLES + k] = along * self->outflow[k][lane];
    }
}

/* Takes Z out of the fit's values; see member_stages.h. */
static void remove_source_defect(const slv_node_stage *stage, batch_state *self)
{
    self->at.t = splat(stage->source_time);
    EACH (k, VARIABLES) take_fit(self, k, trust_from(self->roughness[k]));
    model_rates(self->value, &self->at, self->sources[stage->index]);
    if (!stage->index)
        find_mildness(&self->defects, &self->at, stage->step, self->size, self->sources[0],
                      self->value, self->residual);
    EACH (k, VARIABLES)
        self->fitted[0][k] -= source_defect(&self->defects, stage, self->sources, k);
}

static void find_stage_values(const slv_mesh *mesh, const slv_node_stage *stage, slv_batch *batch)
{
    batch_state *self = batch->state;
    if (stage->index || self->has_moved_on) fit_batch(mesh, batch, stage->field, false);
    self->has_moved_on = stage->index > 0;
    if (HAS_SOURCE && batch->kind > SLV_NODE_FREE) remove_source_defect(stage, self);
    find_values(batch, stage->flux_time);
    if (!batch->unsteady) return;
    if (!stage->index)
        sample_data(&self->defects, stage, batch->condition, self->at, self->value, self->slope);
    weigh_data(&self->defects, stage);
}

static void set_ghosts(const slv_mesh *mesh, const slv_node_stage *stage, slv_batch *batch)
{
    const unsigned mode = flush_subnormals();
    batch_state *self = batch->state;
    const slv_node_results *results = &stage->results;
    find_stage_values(mesh, stage, batch);
    find_plain_ghosts(mesh, batch, stage->field);
    if (SPEEDS_VARY) offer_fluxes(batch, results);
    vec response[REACH] = {0};
    mask marked = {0};
    EACH (lane, batch->count) {
        const slv_boundary_node *node = &batch->nodes[lane];
        EACH (g, node->stencil ? REACH : 0) response[g][lane] = ghost_response(node->stencil, g);
        marked[lane] =
            stage->marks && stage->marks[offset_of(mesh, 1, node->at)] & SLV_IS_MARKED ? -1 : 0;
    }
    EACH (k, VARIABLES) {
        const vec outward = outward_speed(self, k);
        const vec outflow = SPEEDS_VARY ? self->outflow[k] : outward * self->value[k];
        const mask is_given = batch->kind > SLV_NODE_FREE ? comes_in(self, k) : (mask){0};
        vec gap = self->value[k] - self->nearest[k] - self->fitted[0][k];
        if (batch->unsteady) gap += data_defect(&self->defects, k);
        gap = choose(is_given, closing_share(self, k, outward) * gap, splat(0));
        const vec trust = choose(marked, splat(0), self->trust[k]);
        vec ghosts[REACH];
        UNROLLED (g, REACH) {
            const vec fitted = self->nearest[k] + vfma(response[g], gap, self->fitted[JET + g][k]);
            const vec plain = choose(is_given, self->value[k], self->plain[g][k]);
            ghosts[g] = plain + where_positive(trust, trust * (fitted - plain));
        }
        EACH (lane, batch->count) {
            const size_t node = batch->nodes[lane].number;
            UNROLLED (g, REACH)
                results->ghosts[(node * REACH + g) * VARIABLES + k] = ghosts[g][lane];
            results->trusts[node * VARIABLES + k] = trust[lane];
            results->outflow[node * VARIABLES + k] = outflow[lane];
        }
    }
    restore_mode(mode);
}

static void boundary_values(const slv_batch *batch, double *values)
{
    const batch_state *self = batch->state;
    EACH (lane, batch->count)
        EACH (l, JET)
            EACH (k, VARIABLES) *values++ = (l ? self->fitted[l] : self->value)[k][lane];
}

const slv_node_entry slv_entry = {.lanes = LANES,
                                  .state_bytes = sizeof(batch_state),
                                  .stage_bytes = HAS_SOURCE ? sizeof(members) : 0,
                                  .begin = begin_nodes,
                                  .look_ahead = look_ahead,
                                  .stage = set_ghosts,
                                  .values = boundary_values,
                                  .assess = assess,
                                  .settle = settle};
