/* Field lines cannot end, so a wall or a mirror that sets a field's normal component to 0
 * contradicts a state whose lines cross it. */
#include "solver/checks/checks.h"

#include "base/vectors.h"

#include <math.h>

static const double FAINT_FIELD = 0.01; /* of the largest component on the grid */

static void field_at(const slv_block *block, slv_ijk at, double field[SLV_AXES])
{
    const int *components = block->description->model.divergence_free;
    const double *u = block->fields[0] + slv_offset(&block->mesh.layout, block->variables, at);
    for (int d = 0; d < SLV_AXES; d++)
        field[d] = components[d] < 0 ? 0 : u[components[d] * block->mesh.layout.pitch];
}

/* A field along the wall has a normal part at the nearest point too, but no more than it changes by
 * in a spacing. */
static slv_status judge_node(const slv_stepper *self, const slv_crossing *crossing, double faint,
                             slv_error *cause)
{
    const slv_block *block = &self->block;
    const slv_ijk at = slv_minus(crossing->point, block->mesh.first);
    if (!slv_range_holds(block->mesh.points, at) ||
        slv_crossing_find(&block->ends.crossings, crossing->point, crossing->axis, -crossing->side))
        return SLV_OK;
    double nearest[SLV_AXES], next[SLV_AXES];
    field_at(block, at, nearest);
    field_at(block, slv_moved(at, crossing->axis, -crossing->side), next);
    const double across = slv_dot(nearest, crossing->normal);
    if (fabs(across) <= faint + 2 * slv_distance(nearest, next)) return SLV_OK;
    const slv_model *model = &self->description->model;
    const slv_boundary *boundary = &self->description->boundaries[crossing->boundary];
    return slv_fail(
        cause,
        "the initial field of '%s' crosses '%s' near %s, with the normal component %.3g. "
        "That condition sets it to 0, which gives the field a divergence and changes it "
        "inside too; choose a condition that field lines may cross",
        model->variables.items[model->divergence_free[0]].name, boundary->name,
        slv_name_place(self->description, slv_point_at(block, block->fields[0], at, 0).x).text,
        across);
}

void slv_check_field_lines(slv_stepper *self)
{
    const int *components = self->description->model.divergence_free;
    if (!components || self->warned.lines) return;
    double largest = 0;
    for (int d = 0; d < SLV_AXES; d++)
        if (components[d] >= 0) largest = fmax(largest, self->maxima.scale[components[d]]);
    const slv_line_ends *ends = &self->block.ends;
    slv_error cause;
    slv_status status = SLV_OK;
    for (size_t n = 0; n < ends->nodes.count && status == SLV_OK; n++) {
        const struct slv_node_label *label = &ends->nodes.labels[n];
        if (label->kind == SLV_NODE_WALL || label->kind == SLV_NODE_MIRROR)
            status = judge_node(self, &ends->crossings.items[label->seed], FAINT_FIELD * largest,
                                &cause);
    }
    self->warned.lines = slv_ranks_agree(self->ranks, status, &cause) != SLV_OK;
    if (self->warned.lines)
        slv_warn(self->warnings, self->description->initial.where, "%s", cause.message);
}
