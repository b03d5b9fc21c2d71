/* How long a step is. */
#include "solver/checks/checks.h"

#include "base/vectors.h"
#include "boundary/kernels/boundary_tuning.h"
#include "case/tableau.h"
#include "interior/kernels/interior_tuning.h"
#include "model/structure.h"

#include <math.h>
#include <string.h>

/* Round-off in the time must not cost a sliver of a step. */
static const double LANDING_SLACK = 1e-9;

/* By the power of the radius: how much the small volumes beside an axis shorten the stable step
 * along it. These are the worst of both orders, from the spectra of sound and of a viscous gas. */
static const double AXIS_WAVES[] = {1, 1.07, 1.17}, AXIS_DIFFUSION[] = {1, 1.17, 1.4};

static double sum_of_rates(const slv_grid *grid, const double speed[SLV_AXES],
                           const double *at_axis)
{
    const int radial = slv_radial_axis(grid);
    const bool is_near = grid->lo[radial] < grid->spacing[radial];
    double rate = 0;
    for (int d = 0; d < grid->dimension; d++)
        rate += speed[d] / grid->spacing[d] *
                (d == radial && is_near ? at_axis[grid->radial_power] : 1);
    return rate;
}

double slv_courant_rate(const slv_grid *grid, const double speed[SLV_AXES])
{
    return sum_of_rates(grid, speed, AXIS_WAVES);
}

double slv_diffusion_rate(const slv_grid *grid, const double diffusivity[SLV_AXES])
{
    double per_length[SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++) per_length[d] = diffusivity[d] / grid->spacing[d];
    return sum_of_rates(grid, per_length, AXIS_DIFFUSION);
}

double slv_diffusion_limit(const slv_stepper *self, const double diffusivity[SLV_AXES])
{
    return FASTEST_DECAY * slv_diffusion_rate(&self->description->grid, diffusivity) /
           self->stable_decay;
}

/* What diffusion adds to 1/step. A `cfl` below the usual one shortens that part of the step too. */
static double diffusive_rate(const slv_stepper *self, const slv_pace *pace)
{
    return slv_diffusion_limit(self, pace->diffusivity) / DIFFUSION_MARGIN *
           fmax(self->usual_cfl / self->cfl, 1);
}

static double with_diffusion(double step, double rate)
{
    return rate > 0 ? 1 / (1 / step + rate) : step;
}

static double nominal_cfl(const slv_stepper *self)
{
    return self->description->scheme.order == 5 && self->description->grid.dimension == 1
               ? NODE_CFL
               : DEFAULT_CFL;
}

static bool takes_long_steps(const slv_stepper *self)
{
    const slv_scheme *scheme = &self->description->scheme;
    return scheme->order == 5 && strcmp(scheme->integrator, "ssprk54") == 0;
}

/* The nodes of a looped model are stable at any default step, but not much beyond. */
static double node_limit(const slv_stepper *self)
{
    const double cfl =
        self->description->model.loops ? fmax(DEFAULT_CFL, self->usual_cfl) : NODE_CFL;
    return self->description->scheme.order == 5 ? cfl / self->node_maxima.crossing_rate : INFINITY;
}

static double source_limit(const slv_stepper *self)
{
    return self->plan.is_explicit ? EXPLICIT_SOURCE_STEP / self->maxima.stiffness : INFINITY;
}

/* The step that the waves and the diffusion allow at a Courant number. */
static double transport_limit(const slv_stepper *self, const slv_pace *pace, double cfl)
{
    double rate = slv_courant_rate(&self->description->grid, pace->speed);
    return with_diffusion(fmin(cfl / rate, node_limit(self)), diffusive_rate(self, pace));
}

double slv_diffusive_share(const slv_stepper *self, const slv_pace *pace)
{
    double rate = diffusive_rate(self, pace);
    return rate > 0 ? rate * transport_limit(self, pace, self->cfl) : 0;
}

slv_pace slv_natural_pace(const slv_stepper *self)
{
    slv_pace pace = {.time = self->history.time};
    for (int d = 0; d < SLV_AXES; d++) {
        pace.speed[d] = fmax(self->maxima.speed[d], self->node_maxima.speed[d]);
        pace.diffusivity[d] = fmax(self->maxima.diffusivity[d], self->node_maxima.diffusivity[d]);
    }
    double rate = slv_courant_rate(&self->description->grid, pace.speed);
    pace.step = fmin(transport_limit(self, &pace, self->cfl), source_limit(self));
    if (self->history.longest_step > 0) pace.step = fmin(pace.step, self->history.longest_step);
    if (self->description->time.step > 0) pace.step = self->description->time.step;
    /* The source filter is stable only if it goes by the usual step, however short this one is. */
    double usual = transport_limit(self, &pace, nominal_cfl(self));
    pace.upwinding = pace.step * rate <= self->gentle_cfl ? UPWIND_SHARE : 1;
    pace.usual_step = isfinite(usual) ? fmax(usual, pace.step) : pace.step;
    return pace;
}

static slv_status check_fixed_step(slv_stepper *self, const slv_pace *pace, slv_status status,
                                   slv_error *error)
{
    const slv_timing *time = &self->description->time;
    double by_waves = self->stable_cfl / slv_courant_rate(&self->description->grid, pace->speed);
    double stable = fmin(with_diffusion(by_waves, slv_diffusion_limit(self, pace->diffusivity)),
                         2 / EXPLICIT_SOURCE_STEP * source_limit(self));
    if (time->step > stable) {
        slv_error_set(
            error, status, time->step_where,
            "at t = %.6g the fixed step %.4g is above the stable one, %.4g; shorten it, or "
            "leave 'step' out",
            self->history.time, time->step, stable);
        return status;
    }
    if (time->step > (1 + LANDING_SLACK) * node_limit(self) && !self->warned.step) {
        slv_warn(
            self->warnings, time->step_where,
            "the fixed step %.4g is above %.4g, past which a fifth-order boundary is unstable at "
            "some offsets",
            time->step, node_limit(self));
        self->warned.step = true;
    }
    return SLV_OK;
}

/* Where no wave would cross a cell in the whole run, the sources and the boundary data still have
 * to be followed: take as many steps as a wave would need to cross the grid. */
static void cap_medium_at_rest(slv_stepper *self, const slv_pace *pace)
{
    double end = self->description->time.end;
    bool driven = slv_active_count(&self->description->model) || self->has_unsteady_boundary ||
                  slv_flux_reads(self->description) & (SLV_KIND(SLV_TIME) | SLV_KIND(SLV_POSITION));
    if (driven && end * slv_courant_rate(&self->description->grid, pace->speed) < self->cfl)
        self->history.longest_step =
            self->cfl * end / (double)slv_longest_axis(&self->description->grid);
}

slv_status slv_choose_cfl(slv_stepper *self, slv_error *error)
{
    const slv_scheme *scheme = &self->description->scheme;
    const slv_timing *time = &self->description->time;
    const slv_tableau *tableau = &scheme->tableau;
    self->stable_cfl = slv_tableau_stable_cfl(tableau, scheme->order, 1, UNSTABLE_GROWTH);
    self->gentle_cfl =
        CFL_MARGIN * slv_tableau_stable_cfl(tableau, scheme->order, UPWIND_SHARE, HARMLESS_GROWTH);
    double harmless = slv_tableau_stable_cfl(tableau, scheme->order, 1, HARMLESS_GROWTH);
    double wanted =
        takes_long_steps(self) ? LONG_CFL[self->description->grid.dimension] : nominal_cfl(self);
    self->usual_cfl = fmin(wanted, CFL_MARGIN * harmless);
    self->cfl = time->cfl > 0 ? time->cfl : self->usual_cfl;
    self->stable_decay =
        self->description->model.diffuses ? slv_tableau_stable_decay(tableau) : INFINITY;
    if (time->cfl > self->stable_cfl)
        return slv_refuse(error, time->where,
                          "'cfl' is %g, but the integrator '%s' is unstable at order %d above %.2f",
                          time->cfl, scheme->integrator, scheme->order, self->stable_cfl);
    slv_pace pace = slv_natural_pace(self);
    if (time->step > 0) return check_fixed_step(self, &pace, SLV_BAD_INPUT, error);
    double by_waves =
        fmin(self->cfl / slv_courant_rate(&self->description->grid, pace.speed), time->end);
    by_waves = with_diffusion(by_waves, diffusive_rate(self, &pace));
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

static slv_status describe_collapse(const slv_stepper *self, const slv_pace *pace, slv_error *error)
{
    int axis = 0;
    for (int d = 1; d < SLV_AXES; d++)
        if (self->maxima.speed[d] > self->maxima.speed[axis]) axis = d;
    double time = self->history.time;
    if (pace->step == source_limit(self))
        return slv_fail(
            error,
            "the step collapsed to %.3g at t = %.6g: the source has become too stiff for "
            "an explicit integrator; use an implicit-explicit one, such as ars443",
            pace->step, time);
    if (slv_diffusive_share(self, pace) > 0.5)
        return slv_fail(error,
                        "the step collapsed to %.3g at t = %.6g: the diffusivity has grown to %.3g",
                        pace->step, time, slv_largest(pace->diffusivity));
    for (size_t b = 0; b < self->block.ends.nodes.batch_count; b++) {
        const slv_batch *batch = &self->block.ends.nodes.batches[b];
        if (slv_largest(batch->speed) > 2 * self->maxima.speed[axis])
            return slv_fail(
                error,
                "the step collapsed to %.3g at t = %.6g: the data on '%s', near %s, have a "
                "wave speed of %.3g",
                pace->step, time, self->description->boundaries[batch->boundary].name,
                slv_name_place(self->description, batch->nodes->x).text, slv_largest(batch->speed));
    }
    const slv_block *block = &self->block;
    slv_ijk at;
    slv_survey survey = slv_present_survey(self);
    if (!slv_find_speed(&block->sweeper, &survey, axis, self->maxima.speed[axis], &at))
        return SLV_OK;
    slv_point point = slv_point_at(block, block->fields[0], at, time);
    return slv_fail(error,
                    "the step collapsed to %.3g at t = %.6g: within %d points of %s the wave "
                    "speed has grown to %.3g",
                    pace->step, time, SLV_GROUP / 2,
                    slv_name_place(self->description, point.x).text, self->maxima.speed[axis]);
}

/* Steps close in on a swing of the data by halves, and leave it by doubling. They land just before
 * a jump, and a sliver crosses it. */
static void follow_forcing(slv_stepper *self, slv_pace *pace)
{
    double *limit = &self->history.forced_step;
    *limit = *limit < pace->usual_step ? 2 * *limit : 0;
    if (*limit > 0) pace->step = fmin(pace->step, *limit);
    double sliver = fmax(SLIVER * pace->usual_step, SHORTEST_OF_TIME * pace->time);
    slv_swing swing = slv_next_swing(self->forcing, pace->time, 2 * pace->step, sliver);
    if (swing.before == INFINITY) return;
    if (!swing.is_jump) {
        *limit = swing.after / 2;
        pace->step = fmin(pace->step, *limit);
    } else if (swing.before > 3 * sliver) {
        pace->step = fmin(pace->step, swing.before - sliver);
    } else {
        pace->step = fmin(pace->step, swing.after);
        pace->crosses_jump = true;
    }
}

slv_status slv_choose_pace(slv_stepper *self, double until, slv_pace *pace, slv_error *error)
{
    double time = self->history.time;
    *pace = slv_natural_pace(self);
    if (self->maxima.antidiffusivity > NEGATIVE_SHARE * slv_largest(pace->diffusivity))
        return slv_fail(
            error,
            "at t = %.6g a diffusivity has become negative, %.3g, so the problem is ill-posed",
            time, -self->maxima.antidiffusivity);
    if (self->has_unsteady_boundary) {
        self->node_maxima = slv_look_ahead(&self->block, fmin(time + pace->step, until));
        *pace = slv_natural_pace(self);
    }
    if (self->description->time.step > 0)
        SLV_TRY(check_fixed_step(self, pace, SLV_FAILED, error));
    else if (!(pace->step > COLLAPSED_STEP * time))
        SLV_TRY(slv_ranks_agree(self->ranks, describe_collapse(self, pace, error), error));
    if (!isfinite(pace->usual_step)) pace->usual_step = fmin(pace->step, until - time);
    if (self->block.transport && self->history.accurate_step > 0)
        pace->step = fmin(pace->step, self->history.accurate_step);
    if (until - time <= pace->step * (1 + LANDING_SLACK)) pace->step = until - time;
    if (self->forcing) follow_forcing(self, pace);
    return SLV_OK;
}
