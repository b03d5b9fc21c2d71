/* Checks of what a case says about its surroundings: its steady state, and jumps in its medium. */
#include "solver/checks/checks.h"

#include "interior/interfaces.h"
#include "model/structure.h"

#include <math.h>
#include <stdlib.h>

/* Of an equation's largest terms. The first is more than round-off, and the second more than a
 * table's interpolation leaves. */
static const double UNSTEADY = 1e-6, FAR_FROM_STEADY = 0.05;
/* A flux that is uniform to round-off has no larger terms than that, so each equation's size is at
 * least this share of its flux over the domain's length. */
static const double LEAST_TERMS = 1e-3;

typedef struct {
    double residual[SLV_MAX_VARIABLES], size[SLV_MAX_VARIABLES];
    slv_ijk worst[SLV_MAX_VARIABLES];
} imbalance;

enum { CHUNK = 128 };
enum { RESIDUAL, TERMS, FLUX, MEASURES }; /* of each equation */

static void measure_chunk(const slv_block *block, slv_program *program, slv_ijk first,
                          double *values, imbalance *found)
{
    const slv_description *description = block->description;
    const slv_mesh *mesh = &block->mesh;
    slv_index count = SLV_MIN(CHUNK, mesh->points.to[0] - first.of[0]);
    double x[SLV_AXES][CHUNK];
    slv_sample sample = slv_row_sample(block, first, count, x[0], CHUNK);
    sample.time = &(double){0};
    slv_inputs inputs = slv_inputs_at(description, sample);
    slv_program_run(program, &inputs, (size_t)count, values, CHUNK);
    double length = description->grid.hi[0] - description->grid.lo[0];
    const unsigned char *kind = slv_kind_at(mesh, first);
    double(*of)[MEASURES][CHUNK] = (double(*)[MEASURES][CHUNK])values;
    for (int k = 0; k < block->variables; k++)
        for (slv_index i = 0; i < count; i++) {
            if (!kind[i]) continue;
            found->size[k] =
                fmax(found->size[k], of[k][TERMS][i] + LEAST_TERMS * of[k][FLUX][i] / length);
            if (!(fabs(of[k][RESIDUAL][i]) > found->residual[k])) continue;
            found->residual[k] = fabs(of[k][RESIDUAL][i]);
            found->worst[k] = slv_moved(first, 0, i);
        }
}

static slv_status measure_imbalance(const slv_block *block, imbalance *found, slv_error *error)
{
    const slv_description *description = block->description;
    size_t count = MEASURES * (size_t)block->variables;
    slv_expr formulas[MEASURES * SLV_MAX_VARIABLES];
    for (int k = 0; k < block->variables; k++) {
        formulas[MEASURES * k + RESIDUAL] = description->steady.residual[k];
        formulas[MEASURES * k + TERMS] = description->steady.size[k];
        formulas[MEASURES * k + FLUX] = description->model.flux_size[0][k];
    }
    slv_program *program;
    SLV_TRY(slv_program_create(description->formulas, formulas, count, &program, error));
    double *values = calloc(count, CHUNK * sizeof *values);
    slv_status status = values ? SLV_OK : slv_no_memory(error);
    SLV_ROWS (at, block->mesh.points)
        for (; values && at.of[0] < block->mesh.points.to[0]; at.of[0] += CHUNK)
            measure_chunk(block, program, at, values, found);
    free(values);
    slv_program_destroy(program);
    return status;
}

/* The scheme holds whatever it is given, so a state that is not steady would change the
 * equations. */
static slv_status check_steady(slv_stepper *self, slv_error *error)
{
    const slv_description *description = self->description;
    imbalance own = {0};
    SLV_TRY(slv_ranks_agree(self->ranks, measure_imbalance(&self->block, &own, error), error));
    imbalance all = own;
    slv_ranks_max(self->ranks, all.residual, SLV_MAX_VARIABLES);
    slv_ranks_max(self->ranks, all.size, SLV_MAX_VARIABLES);
    double share = UNSTEADY;
    int worst = -1;
    for (int k = 0; k < self->block.variables; k++)
        if (all.residual[k] > share * all.size[k]) share = all.residual[k] / all.size[k], worst = k;
    if (worst < 0) return SLV_OK;
    slv_error cause;
    slv_status status = SLV_OK;
    if (own.residual[worst] == all.residual[worst]) {
        slv_point point = slv_point_at(&self->block, self->block.fields[0], own.worst[worst], 0);
        status =
            slv_fail(&cause,
                     "'steady' is no steady solution: at %s it leaves %.3g of the equation for "
                     "'%s', which is %.2g%% of its largest terms",
                     slv_name_place(description, point.x).text, own.residual[worst],
                     description->model.variables.items[worst].name, 100 * share);
    }
    slv_ranks_agree(self->ranks, status, &cause);
    if (share > FAR_FROM_STEADY)
        return slv_refuse(error, description->steady.where, "%.1900s", cause.message);
    slv_warn(self->warnings, description->steady.where,
             "%s; it is held all the same, as if a source made up for that", cause.message);
    return SLV_OK;
}

/* Linear waves cross an interface rightly in any case. Where a nonlinear one turns round there, the
 * flux smooths the variables across it, though they may jump at rest. */
static void warn_of_unbalanced_jump(slv_stepper *self)
{
    const slv_description *description = self->description;
    const slv_model *model = &description->model;
    const slv_block *block = &self->block;
    int n = block->variables;
    slv_expr jacobian[SLV_MAX_VARIABLES * SLV_MAX_VARIABLES];
    for (int k = 0; k < n; k++)
        if (model->balanced[k] != model->variables.items[k].formula) return;
    slv_normal_jacobian(description, jacobian);
    if (!(slv_reads_of(description->formulas, jacobian, n * n) & SLV_KIND(SLV_VARIABLE))) return;
    slv_error cause;
    slv_status status = SLV_OK;
    SLV_POINTS (at, block->mesh.points) {
        if (status != SLV_OK || !slv_is_at_interface(&block->mesh, block->face_bits, at)) continue;
        slv_point point = slv_point_at(block, block->fields[0], at, 0);
        status = slv_fail(&cause, "%s", slv_name_place(description, point.x).text);
    }
    if (slv_ranks_agree(self->ranks, status, &cause) != SLV_OK)
        slv_warn(
            self->warnings, model->where,
            "the flux jumps in space near %s; if a variable jumps there too at rest, name what "
            "stays uniform under 'balanced' in its equation",
            cause.message);
}

slv_status slv_check_medium(slv_stepper *self, slv_error *error)
{
    if (slv_medium_varies(self->description)) warn_of_unbalanced_jump(self);
    return self->description->steady.residual ? check_steady(self, error) : SLV_OK;
}
