/* One step: try it, and if it fails or errs too much, try again with marks or a shorter step. */
#include "solver/checks/checks.h"

#include "interior/kernels/interior_tuning.h"

#include <math.h>

void slv_find_boundary_values(slv_stepper *self, bool inspect)
{
    slv_node_start start = slv_start_of_step(&self->block, self->history.time, &self->maxima);
    start.inspect = inspect;
    self->node_maxima = slv_begin_nodes(&self->block, &start);
    if (inspect && self->parabolic) slv_count_needed_conditions(self);
}

slv_status slv_mark_shores(slv_stepper *self, slv_error *error)
{
    if (!self->block.shores.marks) return SLV_OK;
    return slv_shores_mark(&self->block.shores, self->block.fields[0], self->history.time, error);
}

static slv_survey survey_of(const slv_stepper *self, const double *field, double time)
{
    return (slv_survey){field,
                        time,
                        self->history.peak,
                        self->block.marks.kinds,
                        self->plan.is_explicit,
                        self->block.face_bits};
}

slv_survey slv_present_survey(const slv_stepper *self)
{
    return survey_of(self, self->block.fields[0], self->history.time);
}

/* The tries at one step. */
typedef struct {
    slv_pace pace;
    slv_maxima end;
    int tries, failures, bound_halvings;
    int failed_pass, broken_bound; /* of the last try, or -1 */
} attempt;

/* Whether the step ends with waves or a diffusivity that it was too long for. Then it gets shorter.
 */
static bool is_stale(const slv_stepper *self, attempt *a)
{
    double rate = slv_courant_rate(&self->description->grid, a->end.speed);
    if (self->description->time.step > 0) return false;
    double decay = slv_diffusion_limit(self, a->end.diffusivity), step = a->pace.step;
    if (step * rate <= fmax(STALE_CFL, STALE_RATIO * self->cfl) && step * decay <= STALE_DIFFUSION)
        return false;
    a->pace.step = fmax(self->cfl / (rate + self->cfl * decay / DIFFUSION_MARGIN), step / 16);
    return true;
}

/* A try that is not `good` either has a failed pass, or has shortened the step. */
static slv_status try_once(slv_stepper *self, attempt *a, bool *good, slv_error *error)
{
    slv_block *block = &self->block;
    slv_pace *pace = &a->pace;
    const slv_grid *grid = &self->description->grid;
    if (block->marks.count && self->description->time.step == 0)
        pace->step = fmin(
            pace->step, MARKED_CFL / (slv_courant_rate(grid, pace->speed) +
                                      MARKED_DECAY * slv_diffusion_rate(grid, pace->diffusivity)));
    double source_error = 0, time = pace->time + pace->step;
    /* Shores are of second order, so from the first one on exact mass costs no accuracy. */
    block->ledger.in_full =
        block->shores.marks && (block->marks.count || self->history.marked_points);
    *good = false;
    a->tries++;
    a->broken_bound = -1;
    a->failed_pass = slv_try_step(block, &self->plan, pace, &self->maxima,
                                  slv_control_of(self, pace), &source_error);
    if (a->failed_pass >= 0 || !slv_accept_error(self, source_error, pace)) return SLV_OK;

    int last = self->plan.stages - 2;
    double *field = slv_field_after(block, &self->plan, last);
    if (slv_shores_are_marked(&block->shores)) {
        slv_halo_fill(block->halo, field);
        slv_shores_settle(&block->shores, field);
    }
    SLV_TRY(slv_keep_bounds(self, field, time, &a->broken_bound, error));
    if (a->broken_bound < 0) {
        slv_halo_fill(block->halo, field);
        slv_survey survey = survey_of(self, field, time);
        a->end = slv_survey_block(block, &survey);
    }
    if (a->broken_bound >= 0 || a->end.failed > 0)
        a->failed_pass = last;
    else
        *good = !is_stale(self, a);
    return SLV_OK;
}

/* Marks the points that failed, and halves the step if that has not helped before. */
static slv_status recover(slv_stepper *self, attempt *a, slv_error *error)
{
    slv_pace *pace = &a->pace;
    const double *field = slv_field_after(&self->block, &self->plan, a->failed_pass);
    double time = pace->time + pace->step * self->plan.source_time[a->failed_pass + 1];
    if (a->broken_bound >= 0 && a->bound_halvings == BOUND_HALVINGS) {
        slv_release_bound(self, a->broken_bound, field, time);
        a->bound_halvings = 0;
        return SLV_OK;
    }
    /* A sliver of a step, left by an output time, still gets its marks. */
    bool spent = pace->step < ldexp(pace->usual_step, -MOST_HALVINGS) ||
                 pace->time + pace->step / 2 == pace->time;
    if (++a->failures > TRIES_PER_HALVING && spent && a->broken_bound < 0) {
        slv_error cause;
        slv_describe_failure(&self->block, field, time, &cause);
        return slv_fail(
            error, "the run failed at t = %.9g, even at first order with a step of %.3g: %.1800s",
            pace->time, pace->step, cause.message);
    }
    bool again;
    SLV_TRY(slv_marks_spread(&self->block.marks, &again, error));
    if (again || a->failures % TRIES_PER_HALVING == 0) {
        pace->step /= 2;
        pace->marks_take_alpha |= again;
        a->bound_halvings += a->broken_bound >= 0;
    }
    return SLV_OK;
}

static void record(slv_stepper *self, const slv_pace *pace, double until, int tries)
{
    slv_history *history = &self->history;
    double step = pace->step;
    history->is_settled = !pace->crosses_jump;
    history->time = step == until - history->time ? until : history->time + step;
    history->last_step = step;
    history->steps++;
    history->rhs_evaluations += self->plan.flux_evaluations;
    history->tries += tries;
    history->retried_steps += tries > 1;
    history->marked_points += self->block.marks.count;
    if (!self->block.node_kernels) return;
    int64_t counts[2] = {0};
    for (size_t b = 0; b < self->block.ends.nodes.batch_count; b++)
        if (self->block.ends.nodes.batches[b].kind >= SLV_NODE_FREE)
            slv_count_nodes(&self->block, &self->block.ends.nodes.batches[b], &counts[0],
                            &counts[1]);
    slv_ranks_sum(self->ranks, counts, 2);
    history->node_steps += counts[0];
    history->fallen_node_steps += counts[1];
}

slv_status slv_stepper_step(slv_stepper *stepper, double until, slv_error *error)
{
    if (!(until > stepper->history.time)) return SLV_OK;
    for (int k = 0; k < stepper->description->model.tallied.count; k++)
        stepper->history.peak[k] = fmax(stepper->history.peak[k], stepper->maxima.scale[k]);
    attempt a = {0};
    SLV_TRY(slv_mark_shores(stepper, error));
    slv_find_boundary_values(stepper, false);
    SLV_TRY(slv_check_conditions(stepper, false, error));
    SLV_TRY(slv_choose_pace(stepper, until, &a.pace, error));
    SLV_TRY(slv_check_crawling(stepper, &a.pace, error));
    /* Cold points can pay an oblique wall's ledger only once the shock's foot has warmed them. */
    a.pace.marks_take_alpha = stepper->description->solid_count > 0;
    if (!stepper->block.shores.marks)
        SLV_TRY(
            slv_marks_carry(&stepper->block.marks, stepper->block.fields[0], a.pace.time, error));
    for (bool good = false; !good;) {
        SLV_TRY(try_once(stepper, &a, &good, error));
        if (a.failed_pass >= 0) SLV_TRY(recover(stepper, &a, error));
    }
    slv_accept_step(&stepper->block, &stepper->plan);
    stepper->maxima = a.end;
    record(stepper, &a.pace, until, a.tries);
    slv_look_for_vacuum(stepper);
    return SLV_OK;
}
