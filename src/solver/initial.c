/* The initial state, from the case's quantities. */
#include "solver/stepper.h"

#include "formula/invert.h"

#include <math.h>
#include <stdlib.h>

enum { CHUNK = 1024 }; /* points at a time */

static slv_status refuse_point(slv_stepper *self, slv_index i, slv_index j, slv_error *error)
{
    const slv_state *initial = &self->description->initial;
    slv_point point = slv_point_at(self, self->fields[0], i, j, 0);
    slv_inputs inputs = slv_point_inputs(self, &point);
    slv_place_name place = slv_name_place(self, point.x);
    double values[SLV_MAX_VARIABLES];
    SLV_TRY(slv_evaluate(self->description->formulas, initial->value, (size_t)initial->count,
                         &inputs, values, error));
    for (int k = 0; k < initial->count; k++)
        if (!isfinite(values[k]))
            return slv_refuse(error, initial->where,
                              "the initial value of '%s' is not finite at %s", initial->name[k],
                              place.text);
    char fault[512] = "";
    slv_find_fault(self, &point, fault, sizeof fault);
    return slv_refuse(error, initial->where, "the initial state is not admissible at %s: %s",
                      place.text, fault);
}

static slv_status fill_chunk(slv_stepper *self, slv_inverse *inverse, double *positive,
                             slv_index from, slv_index j, slv_error *error)
{
    ptrdiff_t pitch = self->mesh.pitch;
    size_t count = (size_t)SLV_MIN(CHUNK, slv_own_extent(self, 0) - from);
    double time = 0, x[SLV_AXES][CHUNK], *u = self->fields[0] + j * self->variables * pitch + from;
    for (size_t i = 0; i < count; i++) {
        x[0][i] = self->mesh.x[0][from + (slv_index)i];
        x[1][i] = self->mesh.x[1][j];
    }
    slv_inputs inputs = slv_description_inputs(self->description);
    inputs.of[SLV_POSITION] = (slv_input){x[0], CHUNK, 1};
    inputs.of[SLV_TIME] = slv_same(&time);
    slv_inverse_run(inverse, &inputs, count, u, (size_t)pitch);
    inputs.of[SLV_VARIABLE] = (slv_input){u, pitch, 1};
    slv_program_run(self->positives, &inputs, count, positive, CHUNK);
    for (slv_index i = 0; i < (slv_index)count; i++) {
        bool good = true;
        for (int k = 0; k < self->variables; k++) good &= isfinite(u[k * pitch + i]) != 0;
        for (slv_index k = 0; k < self->description->model.positive.count; k++)
            good &= positive[k * CHUNK + i] > 0;
        if (!good && self->mesh.kind[j * pitch + from + i])
            return refuse_point(self, from + i, j, error);
    }
    return SLV_OK;
}

static slv_status compile_positives(slv_stepper *self, slv_error *error)
{
    const slv_quantities *positive = &self->description->model.positive;
    slv_expr *formulas = SLV_NEW(&self->arena, slv_expr, positive->count);
    if (!formulas) return slv_no_memory(error);
    for (int k = 0; k < positive->count; k++) formulas[k] = positive->items[k].formula;
    return slv_program_create(self->description->formulas, formulas, (size_t)positive->count,
                              &self->positives, error);
}

slv_status slv_set_initial_state(slv_stepper *self, slv_error *error)
{
    SLV_TRY(compile_positives(self, error));
    const slv_state *initial = &self->description->initial;
    slv_inverse *inverse;
    SLV_TRY(slv_inverse_create(self->description->formulas, initial->quantity, initial->value,
                               self->variables, &inverse, error));
    double *positive =
        calloc((size_t)self->description->model.positive.count + 1, sizeof(double[CHUNK]));
    slv_status status = positive ? SLV_OK : slv_no_memory(error);
    for (slv_index j = 0; j < slv_own_extent(self, 1); j++)
        for (slv_index i = 0; i < slv_own_extent(self, 0) && status == SLV_OK; i += CHUNK)
            status = fill_chunk(self, inverse, positive, i, j, error);
    free(positive);
    slv_inverse_destroy(inverse);
    return status;
}
