/* One step: try it, and where that fails, try again with marks or a shorter step. */
#include "solver/stepper.h"

#include <math.h>

enum {
    TRIES_PER_HALVING = 8, /* marks that still spread after these need a shorter step */
    MOST_HALVINGS = 30
};
/* A step that ends with waves this far past the CFL limit of 1 was planned on stale speeds. */
static const double OUTRUN = 2;
static const double MOSTLY = 0.5; /* a node with less trust than this has fallen back */

static slv_status give_up(slv_stepper *self, const slv_pace *pace, int pass, slv_error *error)
{
    slv_error cause;
    double time = self->history.time;
    slv_describe_failure(self, self->fields[self->plan.passes[pass].next],
                         time + pace->step * self->plan.source_time[pass + 1], &cause);
    slv_forget_blame(self);
    return slv_fail(error,
                    "the run failed at t = %.9g, even at first order with a step of %.3g: %.1800s",
                    time, pace->step, cause.message);
}

static slv_status try_until_admissible(slv_stepper *self, slv_pace *pace, slv_maxima *end,
                                       int *tries, slv_error *error)
{
    double time = self->history.time, shortest = ldexp(pace->full_step, -MOST_HALVINGS);
    for (*tries = 1;; ++*tries) {
        int failed = slv_try_step(self, pace, end);
        if (failed < 0) {
            double rate = slv_courant_rate(self, end->speed);
            if (pace->step * rate <= OUTRUN || self->description->time.step > 0) return SLV_OK;
            pace->step = fmax(self->cfl / rate, pace->step / 16);
            continue;
        }
        /* A sliver of a step, left by an output time, still gets its marks. */
        if ((pace->step < shortest || time + pace->step / 2 == time) && *tries > TRIES_PER_HALVING)
            return give_up(self, pace, failed, error);
        bool again;
        SLV_TRY(slv_marks_spread(self, &again, error));
        if (again || *tries % TRIES_PER_HALVING == 0) pace->step /= 2;
    }
}

void slv_count_nodes(const slv_stepper *self, const slv_batch *batch, int64_t *nodes,
                     int64_t *fallen)
{
    for (int n = 0; n < batch->count; n++) {
        if (!slv_owns_node(self, &batch->nodes[n])) continue;
        ++*nodes;
        *fallen +=
            batch->kind >= SLV_NODE_FREE && self->history.steps && batch->reports[n].trust < MOSTLY;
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
    history->marked_points += self->marked_points;
    if (!self->node_kernels) return;
    int64_t counts[2] = {0};
    for (size_t b = 0; b < self->edges.nodes.batch_count; b++)
        if (self->edges.nodes.batches[b].kind >= SLV_NODE_FREE)
            slv_count_nodes(self, &self->edges.nodes.batches[b], &counts[0], &counts[1]);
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
    slv_begin_edges(stepper, false);
    SLV_TRY(slv_judge_edges(stepper, false, error));
    SLV_TRY(slv_choose_pace(stepper, until, &pace, error));
    SLV_TRY(slv_marks_carry(stepper, error));
    SLV_TRY(try_until_admissible(stepper, &pace, &end, &tries, error));
    double **result = &stepper->fields[stepper->plan.passes[stepper->plan.stages - 2].next];
    double *start = stepper->fields[0];
    stepper->fields[0] = *result;
    *result = start;
    stepper->maxima = end;
    record(stepper, pace.step, until, tries);
    return SLV_OK;
}
