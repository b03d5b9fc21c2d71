/* Single points of a field, and what to tell the user about them. */
#include "solver/checks/checks.h"

#include "case/tables.h"
#include "formula/root.h"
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

slv_sample slv_row_sample(const slv_block *block, slv_ijk first, slv_index count, double *x,
                          ptrdiff_t pitch)
{
    const slv_mesh *mesh = &block->mesh;
    for (int d = 0; d < SLV_AXES; d++)
        for (slv_index i = 0; i < count; i++)
            x[d * pitch + i] = mesh->x[d][first.of[d] + (d ? 0 : i)];
    const double *u = block->fields[0] + slv_offset(&mesh->layout, block->variables, first);
    return (slv_sample){.u = {u, mesh->layout.pitch, 1}, .x = {x, pitch, 1}};
}

slv_place_name slv_name_direction(const slv_description *description, const double n[SLV_AXES])
{
    slv_place_name name = {""};
    int dimension = description->grid.dimension;
    for (int d = 0, used = 0; dimension > 1 && d < dimension; d++)
        used += snprintf(name.text + used, sizeof name.text - (size_t)used, "%s%g%s",
                         d ? ", " : " along (", round(100 * n[d]) / 100 + 0.0,
                         d + 1 < dimension ? "" : ")");
    return name;
}

bool slv_find_fault(const slv_description *description, const slv_point *point, char *text,
                    size_t size)
{
    const slv_model *model = &description->model;
    slv_inputs inputs = slv_point_inputs(description, point);
    slv_error gap;
    unsigned known = ~0U;
    for (int k = 0; k < model->variables.count; k++)
        if (!isfinite(point->u[k])) known = ~SLV_KIND(SLV_VARIABLE);
    if (slv_find_rootless(description->formulas, &model->missing_root, 1, known, &inputs, &gap)) {
        snprintf(text, size, "%.480s", gap.message);
        return true;
    }
    for (int k = 0; k < model->variables.count; k++)
        if (!isfinite(point->u[k])) {
            snprintf(text, size, "'%s' is %s", model->variables.items[k].name,
                     isnan(point->u[k]) ? "not a number (NaN)" : "infinite");
            return true;
        }
    const slv_formula_list *lookups = description->tables ? &description->tables->of_model : NULL;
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
    const slv_model *model = &description->model;
    if (slv_find_fault(description, point, text, size)) return;
    int first = 0, count = slv_active_count(model);
    while (model->source[first] == SLV_ZERO) first++;
    const char *name = model->variables.items[first].name;
    const slv_expr root =
        slv_first_root(description->formulas, model->source, (size_t)model->variables.count, ~0U);
    snprintf(
        text, size,
        "the implicit equation for '%s'%s has no solution near %.6g; its source blows up or is "
        "undefined%s%.200s",
        name, count > 1 ? " and the other variables with a source" : "", point->u[first],
        root ? ", perhaps for lack of a root of " : "",
        root ? slv_name_root(description->formulas, root).text : "");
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
