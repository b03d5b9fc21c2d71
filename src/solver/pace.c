/* How long a step is. */
#include "solver/stepper.h"

#include "case/tableau.h"

#include <math.h>

static const double DEFAULT_CFL = 0.8;
/* At fifth order, a node that imposes a condition is stable while no wave crosses more than this
 * share of a spacing per step. */
static const double NODE_CFL = 0.4;
/* Growth per step of the worst Fourier mode: what a default may have (two-stage methods have some
 * at any step), and what counts as unstable. */
static const double HARMLESS_GROWTH = 2e-5, UNSTABLE_GROWTH = 1e-2;
static const double CFL_MARGIN = 0.9; /* speeds change within a step */
/* Step times stiffness for an explicit source; all usual methods are stable up to 2. */
static const double EXPLICIT_SOURCE_STEP = 1.5;
static const double MOST_SOURCE_SLOWDOWN = 1000; /* past it, an explicit tableau is a mistake */
/* A step below this share of the time reached has collapsed: the run would never end. */
static const double COLLAPSED = 1e-8;
static const double LANDING_SLACK =
    1e-9; /* round-off in the time must not cost a sliver of a step */

double slv_courant_rate(const slv_stepper *self, const double speed[SLV_AXES])
{
    double rate = 0;
    for (int d = 0; d < SLV_AXES; d++)
        if (d < self->grid->dimension) rate += speed[d] / self->grid->spacing[d];
    return rate;
}

static double nominal_cfl(const slv_stepper *self)
{
    return self->reach == 3 && self->grid->dimension == 1 ? NODE_CFL : DEFAULT_CFL;
}

static double node_limit(const slv_stepper *self)
{
    return self->reach == 3 ? NODE_CFL / self->edge_maxima.crossing_rate : INFINITY;
}

static double source_limit(const slv_stepper *self)
{
    return self->plan.is_explicit ? EXPLICIT_SOURCE_STEP / self->maxima.stiffness : INFINITY;
}

slv_pace slv_natural_pace(const slv_stepper *self)
{
    slv_pace pace;
    for (int d = 0; d < SLV_AXES; d++)
        pace.speed[d] = fmax(self->maxima.speed[d], self->edge_maxima.speed[d]);
    double rate = slv_courant_rate(self, pace.speed);
    pace.step = fmin(fmin(self->cfl / rate, node_limit(self)), source_limit(self));
    if (self->history.longest_step > 0) pace.step = fmin(pace.step, self->history.longest_step);
    if (self->description->time.step > 0) pace.step = self->description->time.step;
    /* The boundary's filter is stable only if it goes by the usual step, however short this one is.
     */
    double usual = fmin(nominal_cfl(self) / rate, node_limit(self));
    pace.full_step = isfinite(usual) ? fmax(usual, pace.step) : pace.step;
    return pace;
}

static slv_status check_fixed_step(slv_stepper *self, const slv_pace *pace, slv_status status,
                                   slv_error *error)
{
    const slv_timing *time = &self->description->time;
    double stable = fmin(self->stable_cfl / slv_courant_rate(self, pace->speed),
                         2 / EXPLICIT_SOURCE_STEP * source_limit(self));
    if (time->step > stable) {
        slv_error_set(
            error, status, time->step_where,
            "at t = %.6g the fixed step %.4g is above the stable one, %.4g; shorten it, or "
            "leave 'step' out",
            self->history.time, time->step, stable);
        return status;
    }
    if (time->step > (1 + LANDING_SLACK) * node_limit(self) && !self->warned_of_step) {
        slv_warn(
            self->warnings, time->step_where,
            "the fixed step %.4g is above %.4g, past which a fifth-order boundary is unstable at "
            "some offsets",
            time->step, node_limit(self));
        self->warned_of_step = true;
    }
    return SLV_OK;
}

/* Where no wave would cross a cell in the whole run, the sources and the boundary data still have
 * to be followed: take as many steps as a wave would need to cross the grid. */
static void cap_medium_at_rest(slv_stepper *self, const slv_pace *pace)
{
    double end = self->description->time.end;
    bool driven = self->active_count || self->has_unsteady_edge;
    for (int d = 0; d < self->grid->dimension; d++)
        for (int k = 0; k < self->variables; k++)
            driven |= (slv_formula_reads(self->description->formulas,
                                         self->description->model.flux[d][k]) &
                       (SLV_KIND(SLV_TIME) | SLV_KIND(SLV_POSITION))) != 0;
    if (driven && end * slv_courant_rate(self, pace->speed) < self->cfl)
        self->history.longest_step =
            self->cfl * end / (double)SLV_MAX(self->grid->points[0], self->grid->points[1]);
}

slv_status slv_choose_cfl(slv_stepper *self, slv_error *error)
{
    const slv_scheme *scheme = &self->description->scheme;
    const slv_timing *time = &self->description->time;
    self->stable_cfl = slv_tableau_stable_cfl(&scheme->tableau, scheme->order, UNSTABLE_GROWTH);
    double harmless = slv_tableau_stable_cfl(&scheme->tableau, scheme->order, HARMLESS_GROWTH);
    self->cfl = time->cfl > 0 ? time->cfl : fmin(nominal_cfl(self), CFL_MARGIN * harmless);
    if (time->cfl > self->stable_cfl)
        return slv_refuse(error, time->where,
                          "'cfl' is %g, but the integrator '%s' is unstable at order %d above %.2f",
                          time->cfl, scheme->integrator, scheme->order, self->stable_cfl);
    slv_pace pace = slv_natural_pace(self);
    if (time->step > 0) return check_fixed_step(self, &pace, SLV_BAD_INPUT, error);
    double by_waves = fmin(self->cfl / slv_courant_rate(self, pace.speed), time->end);
    if (by_waves > MOST_SOURCE_SLOWDOWN * source_limit(self))
        return slv_refuse(
            error, scheme->where,
            "the source is too stiff for the explicit integrator '%s': it needs steps "
            "of %.3g where the waves allow %.3g; use an implicit-explicit one, such as "
            "ars443",
            scheme->integrator, source_limit(self), by_waves);
    cap_medium_at_rest(self, &pace);
    return SLV_OK;
}

/* Narrows a tile that holds the fastest point down to a group of its points. */
static bool find_fastest(const slv_stepper *self, int axis, slv_tile *tile)
{
    double scale[SLV_MAX_VARIABLES] = {0};
    slv_survey survey = {.scale = scale};
    self->sweep->survey(&self->mesh, self->fields[0], self->history.time, *tile, &survey);
    if (survey.speed[axis] < self->maxima.speed[axis]) return false;
    for (int d = SLV_AXES - 1; d >= 0; d--)
        for (int32_t unit = d ? 1 : SLV_GROUP; tile->to[d] - tile->from[d] > unit;) {
            slv_tile half = *tile;
            half.to[d] = tile->from[d] + (tile->to[d] - tile->from[d]) / unit / 2 * unit;
            survey.speed[axis] = 0;
            self->sweep->survey(&self->mesh, self->fields[0], self->history.time, half, &survey);
            *(survey.speed[axis] < self->maxima.speed[axis] ? &tile->from[d] : &tile->to[d]) =
                half.to[d];
        }
    return true;
}

static slv_status describe_collapse(const slv_stepper *self, const slv_pace *pace, slv_error *error)
{
    int axis = self->maxima.speed[1] > self->maxima.speed[0];
    double time = self->history.time;
    if (pace->step == source_limit(self))
        return slv_fail(
            error,
            "the step collapsed to %.3g at t = %.6g: the source has become too stiff for "
            "an explicit integrator; use an implicit-explicit one, such as ars443",
            pace->step, time);
    for (size_t b = 0; b < self->edges.nodes.batch_count; b++) {
        const slv_batch *batch = &self->edges.nodes.batches[b];
        if (fmax(batch->speed[0], batch->speed[1]) > 2 * self->maxima.speed[axis])
            return slv_fail(
                error,
                "the step collapsed to %.3g at t = %.6g: the data on '%s', near %s, have a "
                "wave speed of %.3g",
                pace->step, time, self->description->boundaries[batch->boundary].name,
                slv_name_place(self, batch->nodes->x).text, fmax(batch->speed[0], batch->speed[1]));
    }
    for (size_t t = 0; t < self->tile_count; t++) {
        slv_tile tile = self->tiles[t];
        if (!find_fastest(self, axis, &tile)) continue;
        slv_index i = SLV_MIN(tile.from[0] + SLV_GROUP / 2, slv_own_extent(self, 0) - 1);
        double x[SLV_AXES] = {self->mesh.x[0][i], self->mesh.x[1][tile.from[1]]};
        return slv_fail(error,
                        "the step collapsed to %.3g at t = %.6g: within %d points of %s the wave "
                        "speed has grown to %.3g",
                        pace->step, time, SLV_GROUP / 2, slv_name_place(self, x).text,
                        self->maxima.speed[axis]);
    }
    return SLV_OK;
}

slv_status slv_choose_pace(slv_stepper *self, double until, slv_pace *pace, slv_error *error)
{
    double time = self->history.time;
    *pace = slv_natural_pace(self);
    if (self->has_unsteady_edge) {
        slv_look_ahead(self, fmin(time + pace->step, until));
        *pace = slv_natural_pace(self);
    }
    if (self->description->time.step > 0)
        SLV_TRY(check_fixed_step(self, pace, SLV_FAILED, error));
    else if (!(pace->step > COLLAPSED * time))
        SLV_TRY(slv_agree(self, describe_collapse(self, pace, error), error));
    if (until - time <= pace->step * (1 + LANDING_SLACK)) pace->step = until - time;
    if (!isfinite(pace->full_step)) pace->full_step = pace->step;
    return SLV_OK;
}
