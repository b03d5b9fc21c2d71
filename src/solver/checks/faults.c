/* Single points of a field, and what to tell the user about them. */
#include "solver/checks/checks.h"

#include "case/tables.h"
#include "model/structure.h"

#include <math.h>
#include <stdio.h>

slv_point slv_point_at(const slv_block *block, const double *field, slv_ijk at, double time)
{
    const slv_mesh *mesh = &block->mesh;
    const double *u = field + slv_offset(&mesh->layout, block->variables, at);
    slv_point point = {.time = time};
    for (int d = 0; d < SLV_AXES; d++) point.x[d] = mesh->x[d][at.of[d]];
    for (int k = 0; k < block->variables; k++) point.u[k] = u[k * mesh->layout.pitch];
    return point;
}

slv_inputs slv_point_inputs(const slv_description *description, const slv_point *point)
{
    return slv_inputs_at(description, (slv_sample){.u = slv_same(point->u),
                                                   .x = slv_same(point->x),
                                                   .normal = slv_same(point->normal),
                                                   .time = &point->time});
}

bool slv_find_fault(const slv_description *description, const slv_point *point, char *text,
                    size_t size)
{
    const slv_model *model = &description->model;
    for (int k = 0; k < model->variables.count; k++)
        if (!isfinite(point->u[k])) {
            snprintf(text, size, "'%s' is %s", model->variables.items[k].name,
                     isnan(point->u[k]) ? "not a number (NaN)" : "infinite");
            return true;
        }
    slv_inputs inputs = slv_point_inputs(description, point);
    const slv_formula_list *lookups = description->tables ? &description->tables->of_model : NULL;
    slv_error gap;
    if (lookups && slv_find_gap(description->formulas, lookups->items, lookups->count, SLV_IN_GAP,
                                &inputs, &gap)) {
        snprintf(text, size, "%.480s", gap.message);
        return true;
    }
    for (int k = 0; k < model->positive.count; k++) {
        const slv_quantity *quantity = &model->positive.items[k];
        double value = 1;
        slv_error ignored;
        slv_evaluate(description->formulas, &quantity->formula, 1, &inputs, &value, &ignored);
        if (value > 0) continue;
        snprintf(text, size, "'%s' is %.6g but must be positive", quantity->name, value);
        return true;
    }
    return false;
}

static void name_sources(const slv_description *description, const slv_point *point, char *text,
                         size_t size)
{
    int active[SLV_MAX_VARIABLES], count = slv_active_variables(&description->model, active);
    const char *name = description->model.variables.items[active[0]].name;
    snprintf(
        text, size,
        "the implicit equation for '%s'%s has no solution near %.6g; its source blows up or is "
        "undefined",
        name, count > 1 ? " and the other variables with a source" : "", point->u[active[0]]);
}

static slv_status describe_first(const slv_block *block, const double *field, double time,
                                 slv_error *error)
{
    const slv_description *description = block->description;
    SLV_POINTS (at, block->mesh.points) {
        unsigned kind = *slv_kind_at(&block->mesh, at);
        if (!(kind & SLV_FAILURES)) continue;
        slv_point point = slv_point_at(block, field, at, time);
        char fault[512] = "a quantity that must be positive is 0 to round-off";
        if (kind & SLV_BAD_SOLVE) {
            slv_point start = slv_point_at(block, block->fields[0], at, time);
            name_sources(description, &start, fault, sizeof fault);
        } else if (!slv_find_fault(description, &point, fault, sizeof fault) &&
                   kind & SLV_BAD_SPEED) {
            snprintf(fault, sizeof fault,
                     "the wave speeds are not real numbers: the system is not hyperbolic there");
        }
        return slv_fail(error, "at %s, %s", slv_name_place(description, point.x).text, fault);
    }
    return SLV_OK;
}

void slv_describe_failure(const slv_block *block, const double *field, double time,
                          slv_error *error)
{
    error->message[0] = '\0';
    slv_ranks_agree(block->ranks, describe_first(block, field, time, error), error);
    slv_forget_failures(&block->mesh);
}
