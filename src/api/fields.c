/* Fields in the caller's arrays. */
#include "api/handles.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const slv_grid *grid;
    size_t fields, points;
    double *into;
    const double *from;
} transfer;

static slv_status prepare(const slv_run *run, size_t fields, const double *values, size_t count,
                          transfer *job, slv_error *error)
{
    const slv_grid *grid = &run->description->grid;
    *job = (transfer){grid, fields, (size_t)slv_range_size(slv_range_of_grid(grid)), NULL, values};
    slv_status status = SLV_OK;
    if (slv_rank(run->ranks) == 0 && (!values || count != fields * job->points))
        status = slv_refuse(error, (slv_where){0}, "the array holds %zu values, and needs %zu",
                            values ? count : 0, fields * job->points);
    return slv_ranks_agree(run->ranks, status, error);
}

static slv_status copy_out(const slv_chunk *chunk, void *data, slv_error *error)
{
    (void)error;
    const transfer *job = data;
    for (size_t k = 0; k < job->fields; k++) {
        double *into = job->into + k * job->points + slv_chunk_start(job->grid, chunk);
        for (size_t p = 0; p < chunk->points; p++)
            into[p] =
                chunk->kinds[p] == SLV_SOLID_POINT ? NAN : chunk->values[k * chunk->points + p];
    }
    return SLV_OK;
}

static slv_status copy_in(const slv_chunk *chunk, void *data, slv_error *error)
{
    (void)error;
    const transfer *job = data;
    for (size_t k = 0; k < job->fields; k++)
        memcpy(chunk->values + k * chunk->points,
               job->from + k * job->points + slv_chunk_start(job->grid, chunk),
               chunk->points * sizeof *chunk->values);
    return SLV_OK;
}

static slv_status get(const slv_run *run, slv_quantities quantities, double *values, size_t count,
                      slv_error *error)
{
    transfer job;
    SLV_TRY(prepare(run, (size_t)quantities.count, values, count, &job, error));
    job.into = values;
    slv_scan *scan;
    SLV_TRY(slv_scan_quantities(run->description, run->stepper, quantities, &scan, error));
    slv_status status = slv_scan_read(scan, slv_range_of_grid(job.grid), copy_out, &job, error);
    slv_scan_destroy(scan);
    return status;
}

slv_status slv_solver_field(slv_solver *solver, const char *formula, double *values, size_t count,
                            slv_error *error)
{
    const slv_run *run = &solver->run;
    slv_quantity field = {.name = formula};
    slv_status status = slv_description_formula(run->description, formula, &field.formula, error);
    if (status == SLV_OK) {
        field.formula = slv_wet_or_dry(run->description, field.formula);
        status = slv_formulas_check(run->description->formulas, (slv_where){0}, error);
    }
    SLV_TRY(slv_ranks_agree(run->ranks, status, error));
    return get(run, (slv_quantities){&field, 1}, values, count, error);
}

slv_status slv_solver_get_state(slv_solver *solver, double *values, size_t count, slv_error *error)
{
    return get(&solver->run, solver->run.description->model.variables, values, count, error);
}

/* Copies this rank's variables to the store, or back from it. */
static void exchange_own(const slv_run *run, double *store, bool back)
{
    slv_range own = slv_stepper_partition(run->stepper)->own;
    size_t width = (size_t)slv_range_extent(own, 0);
    SLV_ROWS (first, own) {
        slv_row row = slv_stepper_row(run->stepper, first);
        for (int k = 0; k < run->description->model.variables.count; k++, store += width) {
            double *line = row.values + k * row.pitch;
            memcpy(back ? line : store, back ? store : line, width * sizeof *store);
        }
    }
}

static slv_status replace_state(slv_run *run, slv_scan *scan, transfer *job, double *store,
                                slv_error *error)
{
    const slv_history history = *slv_stepper_history(run->stepper);
    exchange_own(run, store, false);
    run->measured = false;
    slv_status status = slv_scan_rewrite(scan, copy_in, job, error);
    slv_history renewed = history;
    renewed.is_settled = 0; /* a new state may start a layer */
    if (status == SLV_OK) status = slv_stepper_adopt(run->stepper, &renewed, error);
    /* No step has led to the new state. A finished run keeps the record of its end. */
    if (status == SLV_OK && run->phase != SLV_RUN_FINISHED) slv_run_take_rate(run, NAN);
    run->state_given |= status == SLV_OK;
    if (status == SLV_OK) return SLV_OK;
    exchange_own(run, store, true);
    slv_error lesser;
    slv_stepper_adopt(run->stepper, &history, &lesser);
    return status;
}

slv_status slv_solver_set_state(slv_solver *solver, const double *values, size_t count,
                                slv_error *error)
{
    slv_run *run = &solver->run;
    slv_quantities variables = run->description->model.variables;
    transfer job;
    SLV_TRY(prepare(run, (size_t)variables.count, values, count, &job, error));
    slv_scan *scan;
    SLV_TRY(slv_scan_quantities(run->description, run->stepper, variables, &scan, error));
    size_t own = (size_t)slv_range_size(slv_stepper_partition(run->stepper)->own);
    double *store = malloc((own * job.fields + 1) * sizeof *store);
    slv_status status = slv_ranks_agree(run->ranks, store ? SLV_OK : slv_no_memory(error), error);
    if (store && status == SLV_OK) status = replace_state(run, scan, &job, store, error);
    free(store);
    slv_scan_destroy(scan);
    return status;
}
