/* Single points of a field, and what to tell the user about them. */
#include "solver/stepper.h"

#include <math.h>
#include <stdio.h>

slv_point slv_point_at(const slv_stepper *self, const double *field, slv_index i, slv_index j,
                       double time)
{
    slv_point point = {.x = {self->mesh.x[0][i], self->mesh.x[1][j]}, .time = time};
    for (int k = 0; k < self->variables; k++)
        point.u[k] = field[(j * self->variables + k) * self->mesh.pitch + i];
    return point;
}

slv_inputs slv_point_inputs(const slv_stepper *self, const slv_point *point)
{
    slv_inputs inputs = slv_description_inputs(self->description);
    inputs.of[SLV_VARIABLE] = slv_same(point->u);
    inputs.of[SLV_POSITION] = slv_same(point->x);
    inputs.of[SLV_NORMAL] = slv_same(point->normal);
    inputs.of[SLV_TIME] = slv_same(&point->time);
    return inputs;
}

slv_place_name slv_name_place(const slv_stepper *self, const double x[SLV_AXES])
{
    slv_place_name name;
    if (self->grid->dimension == 1)
        snprintf(name.text, sizeof name.text, "x = %.6g", x[0]);
    else
        snprintf(name.text, sizeof name.text, "x = %.6g, y = %.6g", x[0], x[1]);
    return name;
}

bool slv_find_fault(const slv_stepper *self, const slv_point *point, char *text, size_t size)
{
    const slv_model *model = &self->description->model;
    for (int k = 0; k < self->variables; k++)
        if (!isfinite(point->u[k])) {
            snprintf(text, size, "'%s' is %s", model->variables.items[k].name,
                     isnan(point->u[k]) ? "not a number (NaN)" : "infinite");
            return true;
        }
    slv_inputs inputs = slv_point_inputs(self, point);
    for (int k = 0; k < model->positive.count; k++) {
        const slv_quantity *quantity = &model->positive.items[k];
        double value = 1;
        slv_error ignored;
        slv_evaluate(self->description->formulas, &quantity->formula, 1, &inputs, &value, &ignored);
        if (value > 0) continue;
        snprintf(text, size, "'%s' is %.6g but must be positive", quantity->name, value);
        return true;
    }
    return false;
}

static void name_sources(const slv_stepper *self, const slv_point *point, char *text, size_t size)
{
    int active[SLV_MAX_VARIABLES], count = slv_active_variables(&self->description->model, active);
    const char *name = self->description->model.variables.items[active[0]].name;
    snprintf(
        text, size,
        "the implicit equation for '%s'%s has no solution near %.6g; its source blows up or is "
        "undefined",
        name, count > 1 ? " and the other variables with a source" : "", point->u[active[0]]);
}

static slv_status describe_first(const slv_stepper *self, const double *field, double time,
                                 slv_error *error)
{
    for (slv_index j = 0; j < slv_own_extent(self, 1); j++)
        for (slv_index i = 0; i < slv_own_extent(self, 0); i++) {
            unsigned kind = self->mesh.kind[j * self->mesh.pitch + i];
            if (!(kind & (SLV_BAD_STATE | SLV_BAD_SOLVE | SLV_BAD_SPEED))) continue;
            slv_point point = slv_point_at(self, field, i, j, time);
            char fault[512] = "a quantity that must be positive is 0 to round-off";
            if (kind & SLV_BAD_SOLVE) {
                slv_point start = slv_point_at(self, self->fields[0], i, j, time);
                name_sources(self, &start, fault, sizeof fault);
            } else if (!slv_find_fault(self, &point, fault, sizeof fault) && kind & SLV_BAD_SPEED) {
                snprintf(
                    fault, sizeof fault,
                    "the wave speeds are not real numbers: the system is not hyperbolic there");
            }
            return slv_fail(error, "at %s, %s", slv_name_place(self, point.x).text, fault);
        }
    return SLV_OK;
}

void slv_describe_failure(slv_stepper *self, const double *field, double time, slv_error *error)
{
    error->message[0] = '\0';
    slv_agree(self, describe_first(self, field, time, error), error);
}
