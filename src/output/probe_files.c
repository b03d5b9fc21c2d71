#include "output/probe_files.h"

#include "base/number.h"
#include "case/revolution.h"
#include "output/csv.h"

static const double FLUSH_SECONDS = 1; /* often enough to watch a series grow */

slv_status slv_probes_create(slv_run *run, slv_error *error)
{
    const slv_description *description = run->description;
    run->series = SLV_NEW(&run->arena, slv_series, description->probe_count);
    for (int k = 0; run->series && k < description->probe_count; k++) {
        run->series[k].step = -1;
        run->series[k].last = SLV_NEW(&run->arena, double, description->probes[k].quantities.count);
    }
    return slv_ranks_agree(run->ranks, run->arena.failed ? slv_no_memory(error) : SLV_OK, error);
}

slv_status slv_probes_read(slv_run *run, slv_error *error)
{
    for (int probe = 0; probe < run->description->probe_count; probe++) {
        slv_reading reading;
        SLV_TRY(slv_stepper_probe(run->stepper, probe, &reading, error));
        if (slv_rank(run->ranks) != 0) continue;
        for (int k = 0; k < run->description->probes[probe].quantities.count; k++) {
            const double *values = reading.values + (size_t)k * reading.count;
            double integral = 0;
            const bool cancels = slv_is_radial_force(run->description, probe, k);
            for (size_t p = 0; p < reading.count && !cancels; p++)
                integral += reading.points[p].weight * values[p];
            run->series[probe].last[k] = integral;
        }
    }
    return SLV_OK;
}

static void add_cell(slv_text *text, double value)
{
    slv_text_add_bytes(text, ",", 1);
    slv_text_add_number(text, value);
}

static void add_header(slv_text *text, slv_quantities quantities)
{
    slv_text_add(text, "t");
    slv_csv_add_names(text, quantities);
}

static void add_row(slv_series *series, slv_quantities quantities, const slv_history *history)
{
    if (series->step == history->steps) return;
    if (!series->bytes && !series->pending.size) add_header(&series->pending, quantities);
    slv_text_add_number(&series->pending, history->time);
    for (int k = 0; k < quantities.count; k++) add_cell(&series->pending, series->last[k]);
    slv_text_add_bytes(&series->pending, "\n", 1);
    series->step = history->steps;
}

static void start_again(slv_series *series, slv_quantities quantities)
{
    slv_text rows = series->pending;
    series->bytes = 0;
    series->pending = (slv_text){.failed = rows.failed};
    add_header(&series->pending, quantities);
    slv_text_add_bytes(&series->pending, rows.data, rows.size);
    slv_text_free(&rows);
}

static slv_status flush(slv_run *run, bool durably, slv_error *error)
{
    for (int k = 0; run->folder && k < run->description->probe_count; k++) {
        slv_series *series = &run->series[k];
        slv_name name = slv_series_name(run->description, k);
        if (series->bytes && slv_folder_size(run->folder, name.text) < series->bytes) {
            slv_warn(&run->warnings, (slv_where){.file = run->path.data},
                     "%s was removed or cut short; the series starts again", name.text);
            start_again(series, run->description->probes[k].quantities);
        }
        SLV_TRY(slv_folder_extend(run->folder, name.text, series->bytes, &series->pending, durably,
                                  error));
        series->bytes += (slv_index)series->pending.size;
        series->pending.size = 0;
    }
    run->flushed_at = slv_clock();
    return SLV_OK;
}

slv_status slv_probes_flush(slv_run *run, bool durably, slv_error *error)
{
    return slv_ranks_agree(run->ranks, flush(run, durably, error), error);
}

slv_status slv_probes_record(slv_run *run, slv_error *error)
{
    const slv_description *description = run->description;
    if (!description->probe_count) return SLV_OK;
    SLV_TRY(slv_probes_read(run, error));
    for (int k = 0; run->folder && k < description->probe_count; k++)
        add_row(&run->series[k], description->probes[k].quantities,
                slv_stepper_history(run->stepper));
    bool due = slv_clock() - run->flushed_at >= FLUSH_SECONDS;
    return slv_ranks_agree(run->ranks, due ? flush(run, false, error) : SLV_OK, error);
}

static slv_status write_surface(const slv_run *run, int probe, const slv_reading *reading,
                                slv_error *error)
{
    int dimension = run->description->grid.dimension;
    slv_quantities quantities = run->description->probes[probe].quantities;
    slv_text text = {0};
    slv_csv_add_axes(&text, "", dimension);
    slv_text_add(&text, ",");
    slv_csv_add_axes(&text, "n_", dimension);
    slv_text_add(&text, ",weight");
    slv_csv_add_names(&text, quantities);
    for (size_t p = 0; p < reading->count; p++) {
        const slv_surface_point *point = &reading->points[p];
        slv_text_add_number(&text, point->x[0]);
        for (int axis = 1; axis < dimension; axis++) add_cell(&text, point->x[axis]);
        for (int axis = 0; axis < dimension; axis++) add_cell(&text, point->normal[axis]);
        add_cell(&text, point->weight);
        for (int k = 0; k < quantities.count; k++)
            add_cell(&text, reading->values[(size_t)k * reading->count + p]);
        slv_text_add_bytes(&text, "\n", 1);
    }
    slv_name name = slv_surface_name(run->description, probe, run->frame_count);
    return slv_folder_write(run->folder, name.text, &text, error);
}

slv_status slv_probes_write_surfaces(slv_run *run, slv_error *error)
{
    for (int probe = 0; probe < run->description->probe_count; probe++) {
        if (run->description->probes[probe].boundary < 0) continue;
        slv_reading reading;
        SLV_TRY(slv_stepper_probe(run->stepper, probe, &reading, error));
        slv_status status = run->folder ? write_surface(run, probe, &reading, error) : SLV_OK;
        SLV_TRY(slv_ranks_agree(run->ranks, status, error));
    }
    return SLV_OK;
}
