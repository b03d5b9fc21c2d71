/* The relative rate of change of a step of length dt is
 *
 *     max over variables k and fluid points of |U_k(t) - U_k(t - dt)| / (dt S_k),
 *
 * where S_k is the largest magnitude that the variable, or any component of its vector, has had in
 * the run. The present magnitude would not do: a decay to 0 keeps its relative rate for ever. */
#include "solver/steady.h"

#include "solver/signals.h"
#include "solver/stepper.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLES = 32 }; /* about this many points give the size of the fluxes */
static const double ROUNDING = 16 * DBL_EPSILON; /* of one update of a variable */
static const double MOST_DATA_CHANGE = 1e-3;     /* as a share of their range */

struct slv_steadiness {
    const slv_stepper *stepper;
    slv_signals *signals; /* null if nothing reads the time */
    slv_program *flux_sizes;
    slv_ijk *samples; /* those in this rank's block */
    size_t count;
    double *u, *x, *sizes; /* symbol or formula k at sample p is [k * count + p] */
    slv_arena arena;
};

/* Returns their number, and lists them unless `samples` is null. The multiples of the golden ratio
 * spread them over the fluid, and pick the same points on any partition. */
static size_t find_samples(const slv_stepper *stepper, slv_ijk *samples)
{
    const double golden = 0.6180339887498949;
    const double share = SAMPLES / (double)stepper->partition.fluid_points;
    const slv_mesh *mesh = &stepper->block.mesh;
    const slv_range grid = slv_range_of_grid(&stepper->description->grid);
    size_t count = 0;
    SLV_POINTS (at, mesh->points) {
        double multiple = golden * (double)slv_point_number(grid, slv_plus(at, mesh->first));
        if (!*slv_kind_at(mesh, at) || multiple - floor(multiple) >= share) continue;
        if (samples) samples[count] = at;
        count++;
    }
    return count;
}

static slv_status prepare(slv_steadiness *self, slv_error *error)
{
    const slv_description *description = self->stepper->description;
    const size_t variables = (size_t)description->model.variables.count;
    const size_t axes = (size_t)description->grid.dimension;
    const size_t count = self->count = find_samples(self->stepper, NULL);
    self->samples = SLV_NEW(&self->arena, slv_ijk, count);
    self->u = SLV_NEW(&self->arena, double, (variables * count));
    self->x = SLV_NEW(&self->arena, double, (SLV_AXES * count));
    self->sizes = SLV_NEW(&self->arena, double, (axes * variables * count));
    slv_expr *sizes = SLV_NEW(&self->arena, slv_expr, (axes * variables));
    if (self->arena.failed) return slv_no_memory(error);
    find_samples(self->stepper, self->samples);
    for (size_t d = 0; d < axes; d++) {
        memcpy(sizes + d * variables, description->model.flux_size[d], variables * sizeof *sizes);
        for (size_t p = 0; p < count; p++)
            self->x[d * count + p] = self->stepper->block.mesh.x[d][self->samples[p].of[d]];
    }
    SLV_TRY(slv_program_create(description->formulas, sizes, axes * variables, &self->flux_sizes,
                               error));
    return slv_signals_create(description, &self->arena, &self->signals, error);
}

slv_status slv_steadiness_create(const slv_stepper *stepper, slv_steadiness **steadiness,
                                 slv_error *error)
{
    *steadiness = NULL;
    if (stepper->description->time.until_steady == 0) return SLV_OK;
    slv_steadiness *made = *steadiness = calloc(1, sizeof *made);
    if (made) made->stepper = stepper;
    return slv_ranks_agree(stepper->ranks, made ? prepare(made, error) : slv_no_memory(error),
                           error);
}

void slv_steadiness_destroy(slv_steadiness *steadiness)
{
    if (!steadiness) return;
    slv_program_destroy(steadiness->flux_sizes);
    slv_arena_free(&steadiness->arena);
    free(steadiness);
}

/* Raises each variable's largest change in the last step, over this rank's fluid points. */
static void find_changes(const slv_stepper *stepper, double *changes)
{
    const slv_block *block = &stepper->block;
    const slv_mesh *mesh = &block->mesh;
    /* Accepting a step swaps its start with its end. */
    const double *before = slv_field_after(block, &stepper->plan, stepper->plan.stages - 2);
    const double *after = block->fields[0];
    const slv_index width = slv_range_extent(mesh->points, 0);
    const slv_index rows = width ? slv_range_rows(mesh->points) : 0;
    const slv_model *model = &block->description->model;
    const int variables = block->variables, tallies = model->tallied.count;
#pragma omp parallel for num_threads(block->threads) reduction(max : changes[:tallies])
    for (slv_index r = 0; r < rows; r++) {
        const slv_ijk row = slv_numbered_point(mesh->points, r * width);
        const unsigned char *kind = slv_kind_at(mesh, row);
        for (int k = 0; k < variables; k++) {
            const ptrdiff_t at = slv_offset(&mesh->layout, variables, row) + k * mesh->layout.pitch;
            const int tally = slv_tally_of(model, k);
            double most = changes[tally];
            for (slv_index i = 0; i < width; i++) {
                double change = fabs(after[at + i] - before[at + i]);
                if (change > most && kind[i]) most = change;
            }
            changes[tally] = most;
        }
    }
}

/* Raises each variable's sum over the axes of |F| / h, over this rank's samples. */
static void find_flux_rates(slv_steadiness *self, double *rates)
{
    const slv_block *block = &self->stepper->block;
    const slv_layout *layout = &block->mesh.layout;
    const size_t count = self->count, variables = (size_t)block->variables;
    for (size_t p = 0; p < count; p++) {
        const double *u = block->fields[0] + slv_offset(layout, block->variables, self->samples[p]);
        for (size_t k = 0; k < variables; k++)
            self->u[k * count + p] = u[k * (size_t)layout->pitch];
    }
    const slv_inputs inputs =
        slv_inputs_at(block->description, (slv_sample){.u = {self->u, (ptrdiff_t)count, 1},
                                                       .x = {self->x, (ptrdiff_t)count, 1},
                                                       .time = &self->stepper->history.time});
    slv_program_run(self->flux_sizes, &inputs, count, self->sizes, count);
    for (size_t k = 0; k < variables; k++)
        for (size_t p = 0; p < count; p++) {
            double sum = 0;
            for (size_t d = 0; d < (size_t)block->mesh.dimension; d++)
                sum += fabs(self->sizes[(d * variables + k) * count + p]) / block->mesh.spacing[d];
            double *rate = &rates[slv_tally_of(&block->description->model, (int)k)];
            if (isfinite(sum) && sum > *rate) *rate = sum; /* a dry point gives 0/0 */
        }
}

/* Gives the components of each vector the largest of their values. */
static void share_within_vectors(const slv_model *model, double *values)
{
    for (int v = 0; v < model->vector_count; v++) {
        const int *components = model->vectors[v];
        double most = 0;
        for (int d = 0; d < SLV_AXES; d++)
            if (components[d] >= 0) most = fmax(most, values[components[d]]);
        for (int d = 0; d < SLV_AXES; d++)
            if (components[d] >= 0) values[components[d]] = most;
    }
}

double slv_change_rate(slv_steadiness *steadiness)
{
    if (!steadiness) return NAN;
    const slv_stepper *stepper = steadiness->stepper;
    const slv_description *description = stepper->description;
    const slv_history *history = &stepper->history;
    const int variables = description->model.tallied.count;
    double found[2 * SLV_MAX_VARIABLES] = {0}, scales[SLV_MAX_VARIABLES] = {0};
    double *changes = found, *flux_rates = found + variables;
    find_changes(stepper, changes);
    find_flux_rates(steadiness, flux_rates);
    slv_ranks_max(stepper->ranks, found, 2 * (size_t)variables);
    for (int k = 0; k < variables; k++)
        scales[k] = fmax(history->peak[k], stepper->maxima.scale[k]);
    share_within_vectors(&description->model, scales);
    share_within_vectors(&description->model, flux_rates);

    const double usual_step = fmin(slv_natural_pace(stepper).usual_step, description->time.end);
    double rate = 0;
    for (int k = 0; k < variables; k++) {
        /* Round-off alone moves a variable at this speed. It does not count, and nor does a
         * variable that has never been more than round-off could have made it. */
        double noise = ROUNDING * (scales[k] / usual_step + flux_rates[k]);
        if (scales[k] <= ROUNDING * flux_rates[k] * history->time) continue;
        /* A sliver of a step may leave every bit as it was, and that proves nothing. */
        double speed = fmax(changes[k], DBL_EPSILON * scales[k]) / history->last_step;
        if (speed > noise) rate = fmax(rate, speed / scales[k]);
    }
    return rate;
}

bool slv_has_become_steady(slv_steadiness *steadiness, double rate)
{
    if (!steadiness) return false;
    const double threshold = steadiness->stepper->description->time.until_steady;
    const slv_history *history = &steadiness->stepper->history;
    if (!(rate < threshold)) return false;
    /* The data may still move as far as the threshold's rate would have taken them by now. */
    return !steadiness->signals ||
           !slv_signals_change(steadiness->signals, fmax(history->time - history->last_step, 0),
                               history->time, fmin(threshold * history->time, MOST_DATA_CHANGE));
}
