/* Warns of a solution that has grown out of all proportion, as an ill-posed or unstable one does.
 *
 * Nothing else would stop it in a linear model, which has no inadmissible states. */
#include "solver/checks/checks.h"

#include "model/structure.h"

#include <math.h>

/* Units differ between variables, and a seed may be tiny, so one variable proves nothing unless it
 * outgrows all initial values by the first factor. Without a source or data that drive it, the
 * second is enough if every variable that moves has grown by it. */
static const double VAST_GROWTH = 1e10, UNDRIVEN_GROWTH = 1e4;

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
