/* Warns of a solution that has grown out of all proportion, as an ill-posed or unstable one does.
 *
 * Nothing else would stop it in a linear model, which has no inadmissible states. And of one that
 * dwindles likewise, as a density does where a vacuum opens. */
#include "solver/checks/checks.h"

#include "model/structure.h"

#include <math.h>

/* Units differ between variables, and a seed may be tiny, so one variable proves nothing unless it
 * outgrows all initial values by the first factor. Without a source or data that drive it, the
 * second is enough if every variable that moves has grown by it. */
static const double VAST_GROWTH = 1e10, UNDRIVEN_GROWTH = 1e4;

/* A resolved flow thins by a power of the time. An empty place loses a share in each step, with
 * marks around it, and soon has less than this share of a variable's largest value. */
static const double VACUUM = 1e-30;
enum { STEPS_PER_LOOK = 32 };

static bool is_driven(const slv_stepper *self)
{
    return slv_active_count(&self->description->model) || self->has_unsteady_boundary;
}

void slv_review_growth(slv_stepper *self)
{
    const slv_model *model = &self->description->model;
    double largest = 0, least_growth = INFINITY;
    int worst = 0;
    for (int k = 0; k < model->tallied.count; k++) {
        double first = self->initial_scale[k], now = self->maxima.scale[k];
        largest = fmax(largest, first);
        if (first > 0 && (model->loops || !slv_is_medium(model, k)))
            least_growth = fmin(least_growth, now / first);
        if (now > self->maxima.scale[worst]) worst = k;
    }
    if (is_driven(self) || largest == 0) largest = fmax(largest, 1), least_growth = 0;
    bool grew = self->maxima.scale[worst] > VAST_GROWTH * largest ||
                (isfinite(least_growth) && least_growth > UNDRIVEN_GROWTH);
    if (!grew || self->warned.growth) return;
    slv_warn(self->warnings, model->where,
             "at t = %.6g '%s' has grown from %.3g to %.3g; unless the equations grow like that, "
             "the problem is ill-posed or the scheme unstable, and the result is wrong",
             self->history.time, model->tallied.items[worst].name, self->initial_scale[worst],
             self->maxima.scale[worst]);
    self->warned.growth = true;
}

static slv_status find_vacuum(const slv_stepper *self, int k, slv_error *cause)
{
    const slv_block *block = &self->block;
    const slv_mesh *mesh = &block->mesh;
    const double *values = block->fields[0] + k * mesh->layout.pitch;
    SLV_POINTS (at, mesh->points) {
        const double value = values[slv_offset(&mesh->layout, block->variables, at)];
        if (*slv_kind_at(mesh, at) && value < VACUUM * self->maxima.scale[k])
            return slv_fail(
                cause, "'%s' has fallen to %.3g at %s",
                self->description->model.variables.items[k].name, value,
                slv_name_place(self->description, slv_point_at(block, block->fields[0], at, 0).x)
                    .text);
    }
    return SLV_OK;
}

void slv_look_for_vacuum(slv_stepper *self)
{
    const slv_model *model = &self->description->model;
    if (self->warned.vacuum || !self->block.marks.count || self->history.steps % STEPS_PER_LOOK ||
        model->loops)
        return;
    slv_error cause;
    slv_status status = SLV_OK;
    for (int n = 0; n < model->positive.count; n++)
        for (int k = 0; k < model->variables.count && status == SLV_OK; k++)
            if (model->positive.items[n].formula == model->variables.items[k].formula)
                status = find_vacuum(self, k, &cause);
    self->warned.vacuum = slv_ranks_agree(self->ranks, status, &cause) != SLV_OK;
    if (self->warned.vacuum)
        slv_warn(self->warnings, model->where,
                 "at t = %.6g %s. That is a vacuum, or an expansion too fast for this grid; the "
                 "values there mean nothing, and the run may stall or fail once they underflow",
                 self->history.time, cause.message);
}
