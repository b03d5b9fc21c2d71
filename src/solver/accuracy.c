/* The step that the source's error in time allows; interior/kernels/source_estimate.h estimates it.
 *
 * That error need not be smaller than the one that the grid makes in the same time, so a shock or a
 * front that the grid does not resolve costs no steps. The first step has no such allowance, nor
 * has the one after a jump in the data: an initial layer is always followed. */
#include "solver/stepper.h"

#include "interior/kernels/interior_tuning.h"

#include <math.h>

slv_control slv_control_of(const slv_stepper *self, const slv_pace *pace)
{
    const slv_history *history = &self->history;
    double tolerance = self->description->time.tolerance;
    return (slv_control){.transport = pace->crosses_jump ? NULL : self->block.transport,
                         .start_time = pace->time,
                         .tolerance = tolerance,
                         .allowance = history->is_settled ? GRID_ALLOWANCE : 0,
                         .of_usual_step = pace->step / pace->usual_step,
                         .lag = self->plan.lag * (1 + history->last_step / pace->step),
                         .slope_weight = SLOPE_WEIGHT * cbrt(tolerance),
                         .peak = history->peak};
}

/* A variable that has always been 0 takes its first size from a try, even one that is refused. */
static void size_new_variables(slv_stepper *self, const slv_pace *pace)
{
    double *peak = self->history.peak;
    const int tallied = self->description->model.tallied.count;
    bool any_new = false;
    for (int k = 0; k < tallied; k++) any_new |= peak[k] == 0;
    if (!any_new) return;
    slv_survey survey = {.field = slv_field_after(&self->block, &self->plan, self->plan.stages - 2),
                         .time = pace->time + pace->step};
    slv_maxima tried = slv_survey_block(&self->block, &survey);
    slv_forget_failures(&self->block.mesh);
    for (int k = 0; k < tallied; k++)
        if (peak[k] == 0) peak[k] = tried.scale[k];
}

bool slv_accept_error(slv_stepper *self, double error, slv_pace *pace)
{
    if (!self->block.transport || pace->crosses_jump) return true;
    double *limit = &self->history.accurate_step, held = *limit > 0 ? *limit : INFINITY;
    double shortest = fmax(SHORTEST_OF_STEP * pace->usual_step, SHORTEST_OF_TIME * pace->time);
    double factor = fmin(fmax(STEP_SAFETY / cbrt(error), MOST_SHRINKING), MOST_GROWTH);
    double next = fmax(factor * pace->step, shortest);
    /* A step that something else cut short says nothing against a longer one. */
    if (factor < 1 || next > held) *limit = next;
    if (error <= 1 || pace->step <= shortest) return true;
    size_new_variables(self, pace);
    pace->step = next;
    return false;
}

slv_status slv_check_crawling(slv_stepper *self, const slv_pace *pace, slv_error *error)
{
    static const char advice[] =
        "it may oscillate or switch that fast. A larger time.tolerance, or 'off', passes over that "
        "at the price of accuracy";
    slv_history *history = &self->history;
    double step = history->accurate_step;
    bool crawls = self->block.transport && step > 0 && step < CRAWLING_SHARE * pace->usual_step;
    history->crawling_steps = crawls ? history->crawling_steps + 1 : 0;
    if (history->crawling_steps < CRAWLING_STEPS) return SLV_OK;
    if (step < COLLAPSED_STEP * fmax(history->time, pace->usual_step))
        return slv_fail(error, "the step collapsed to %.3g at t = %.6g, to follow the source; %s",
                        step, history->time, advice);
    if (!self->warned.crawl)
        slv_warn(self->warnings, self->description->time.where,
                 "at t = %.6g the source has long held the step at %.3g, where the waves allow "
                 "%.3g; %s",
                 history->time, step, pace->usual_step, advice);
    self->warned.crawl = true;
    return SLV_OK;
}
