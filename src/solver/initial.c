/* The initial state, from the case's quantities. */
#include "solver/checks/checks.h"

#include "formula/invert.h"
#include "formula/root.h"

#include <math.h>
#include <stdlib.h>

enum { CHUNK = 1024 }; /* points at a time */

static slv_status refuse_point(const slv_block *block, slv_ijk at, slv_error *error)
{
    const slv_description *description = block->description;
    const slv_state *initial = &description->initial;
    slv_point point = slv_point_at(block, block->fields[0], at, 0);
    slv_inputs inputs = slv_point_inputs(description, &point);
    slv_place_name place = slv_name_place(description, point.x);
    double values[SLV_MAX_MEMBERS];
    SLV_TRY(slv_evaluate(description->formulas, initial->value, (size_t)initial->count, &inputs,
                         values, error));
    for (int k = 0; k < initial->count; k++) {
        slv_error cause;
        if (slv_find_rootless(description->formulas, &initial->value[k], 1, ~0U, &inputs, &cause))
            return slv_refuse(error, initial->where, "for '%s' at %s, %.900s", initial->name[k],
                              place.text, cause.message);
        if (!isfinite(values[k]))
            return slv_refuse(error, initial->where,
                              "the initial value of '%s' is not finite at %s", initial->name[k],
                              place.text);
    }
    const slv_expr root = slv_first_root(description->formulas, initial->quantity,
                                         (size_t)initial->count, SLV_KIND(SLV_VARIABLE));
    if (root && isnan(point.u[0]))
        return slv_refuse(error, initial->where,
                          "the initial state is not admissible at %s: no state has these values "
                          "and the root that %s asks for",
                          place.text, slv_name_root(description->formulas, root).text);
    char fault[512] = "";
    slv_find_fault(description, &point, fault, sizeof fault);
    return slv_refuse(error, initial->where, "the initial state is not admissible at %s: %s",
                      place.text, fault);
}

/* `positive` is scratch. */
static slv_status fill_chunk(slv_block *block, slv_inverse *inverse, double *positive,
                             slv_ijk first, slv_error *error)
{
    const slv_mesh *mesh = &block->mesh;
    ptrdiff_t pitch = mesh->layout.pitch;
    slv_index count = SLV_MIN(CHUNK, mesh->points.to[0] - first.of[0]);
    double time = 0, x[SLV_AXES][CHUNK];
    double *u = block->fields[0] + slv_offset(&mesh->layout, block->variables, first);
    for (int d = 0; d < SLV_AXES; d++)
        for (slv_index i = 0; i < count; i++) x[d][i] = mesh->x[d][slv_moved(first, 0, i).of[d]];
    slv_inputs inputs = slv_inputs_at(
        block->description, (slv_sample){.u = {u, pitch, 1}, .x = {x[0], CHUNK, 1}, .time = &time});
    slv_inverse_run(inverse, &inputs, (size_t)count, u, (size_t)pitch);
    slv_program_run(block->marks.positives, &inputs, (size_t)count, positive, CHUNK);
    for (slv_index i = 0; i < count; i++) {
        bool good = true;
        for (int k = 0; k < block->variables; k++) good &= isfinite(u[k * pitch + i]) != 0;
        for (slv_index k = 0; k < block->description->model.positive.count; k++)
            good &= positive[k * CHUNK + i] > 0;
        if (!good && slv_kind_at(mesh, first)[i])
            return refuse_point(block, slv_moved(first, 0, i), error);
    }
    return SLV_OK;
}

slv_status slv_set_initial_state(slv_block *block, slv_error *error)
{
    const slv_description *description = block->description;
    slv_inverse *inverse;
    SLV_TRY(slv_inverse_create(description->formulas, description->initial.quantity,
                               description->initial.value, block->variables, &inverse, error));
    double *positive = calloc((size_t)description->model.positive.count + 1, sizeof(double[CHUNK]));
    slv_status status = positive ? SLV_OK : slv_no_memory(error);
    SLV_ROWS (at, block->mesh.points)
        for (; at.of[0] < block->mesh.points.to[0] && status == SLV_OK; at.of[0] += CHUNK)
            status = fill_chunk(block, inverse, positive, at, error);
    free(positive);
    slv_inverse_destroy(inverse);
    return status;
}
