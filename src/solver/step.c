/* One step: try it, and where that fails, try again with marks or a shorter step. */
#include "solver/checks/checks.h"

#include "interior/kernels/interior_tuning.h"

#include <math.h>

void slv_find_boundary_values(slv_stepper *self, bool inspect)
{
    slv_node_start start = slv_start_of_step(&self->block, self->history.time, &self->maxima);
    start.inspect = inspect;
    self->node_maxima = slv_begin_nodes(&self->block, &start);
}

static slv_status give_up(slv_stepper *self, const slv_pace *pace, int pass, slv_error *error)
{
    slv_error cause;
    double time = self->history.time;
    slv_describe_failure(&self->block, self->block.fields[self->plan.passes[pass].next],
                         time + pace->step * self->plan.source_time[pass + 1], &cause);
    return slv_fail(error,
                    "the run failed at t = %.9g, even at first order with a step of %.3g: %.1800s",
                    time, pace->step, cause.message);
}

static slv_status try_until_admissible(slv_stepper *self, slv_pace *pace, slv_maxima *end,
                                       int *tries, slv_error *error)
{
    double time = self->history.time, shortest = ldexp(pace->usual_step, -MOST_HALVINGS);
    for (*tries = 1;; ++*tries) {
        int failed = slv_try_step(&self->block, &self->plan, pace, &self->maxima, end);
        if (failed < 0) {
            double rate = slv_courant_rate(&self->description->grid, end->speed);
            if (pace->step * rate <= STALE_CFL || self->description->time.step > 0) return SLV_OK;
            pace->step = fmax(self->cfl / rate, pace->step / 16);
            continue;
        }
        /* A sliver of a step, left by an output time, still gets its marks. */
        if ((pace->step < shortest || time + pace->step / 2 == time) && *tries > TRIES_PER_HALVING)
            return give_up(self, pace, failed, error);
        bool again;
        SLV_TRY(slv_marks_spread(&self->block.marks, &again, error));
        if (again || *tries % TRIES_PER_HALVING == 0) pace->step /= 2;
    }
}

static void record(slv_stepper *self, double step, double until, int tries)
{
    slv_history *history = &self->history;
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
    slv_pace pace;
    slv_maxima end;
    int tries;
    slv_find_boundary_values(stepper, false);
    SLV_TRY(slv_check_conditions(stepper, false, error));
    SLV_TRY(slv_choose_pace(stepper, until, &pace, error));
    SLV_TRY(slv_marks_carry(&stepper->block.marks, stepper->block.fields[0], pace.time, error));
    SLV_TRY(try_until_admissible(stepper, &pace, &end, &tries, error));
    slv_accept_step(&stepper->block, &stepper->plan);
    stepper->maxima = end;
    record(stepper, pace.step, until, tries);
    return SLV_OK;
}
