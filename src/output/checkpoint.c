#include "output/checkpoint.h"

#include "output/probe_files.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FORMAT = 2 };
enum { METADATA_ROOM = 1 << 16 }; /* bytes; a checkpoint's headers take about a tenth of this */
enum { CHUNK_ROOM = 128 };        /* bytes for the checksums and index entries of one chunk */
enum { MAX_FRAMES = 1 << 26 };    /* more would not fit in any folder */

/* The single values. */
typedef struct {
    slv_history history;
    slv_seconds seconds;
    slv_index frame_count, frame_owed;
    double change_rate; /* stored only if it was measured */
} header;

static const struct {
    const char *name;
    slv_element element;
    size_t offset;
    slv_index since; /* the first format that has it */
} VALUES[] = {
    {"time", SLV_REALS, offsetof(header, history.time), 1},
    {"last_step", SLV_REALS, offsetof(header, history.last_step), 1},
    {"longest_step", SLV_REALS, offsetof(header, history.longest_step), 1},
    {"steps", SLV_INTEGERS, offsetof(header, history.steps), 1},
    {"rhs_evaluations", SLV_INTEGERS, offsetof(header, history.rhs_evaluations), 1},
    {"tries", SLV_INTEGERS, offsetof(header, history.tries), 1},
    {"retried_steps", SLV_INTEGERS, offsetof(header, history.retried_steps), 1},
    {"marked_points", SLV_INTEGERS, offsetof(header, history.marked_points), 1},
    {"node_steps", SLV_INTEGERS, offsetof(header, history.node_steps), 1},
    {"fallen_node_steps", SLV_INTEGERS, offsetof(header, history.fallen_node_steps), 1},
    {"setup_seconds", SLV_REALS, offsetof(header, seconds.setup), 1},
    {"compile_seconds", SLV_REALS, offsetof(header, seconds.compile), 1},
    {"stepping_seconds", SLV_REALS, offsetof(header, seconds.stepping), 1},
    {"output_seconds", SLV_REALS, offsetof(header, seconds.output), 1},
    {"frame_count", SLV_INTEGERS, offsetof(header, frame_count), 1},
    {"frame_owed", SLV_INTEGERS, offsetof(header, frame_owed), 1},
    {"accurate_step", SLV_REALS, offsetof(header, history.accurate_step), 2},
    {"forced_step", SLV_REALS, offsetof(header, history.forced_step), 2},
    {"crawling_steps", SLV_INTEGERS, offsetof(header, history.crawling_steps), 2},
    {"is_settled", SLV_INTEGERS, offsetof(header, history.is_settled), 2},
};
_Static_assert(sizeof(header) ==
                   (SLV_COUNT(VALUES) + 1 + SLV_MAX_VARIABLES + SLV_MAX_BOUNDS) * sizeof(double),
               "a new member of slv_history must be stored too");

static slv_stack variables_of(const slv_description *description)
{
    return (slv_stack){"variables", description->model.variables.count, false, &description->grid};
}

static slv_stack kinds_of(const slv_description *description)
{
    return (slv_stack){"kinds", 1, true, &description->grid};
}

/* ---- Writing ---- */

typedef struct {
    const slv_run *run;
    slv_draft draft;
    slv_archive archive;
} writer;

static slv_status check_written(const writer *out, slv_error *error)
{
    if (!out->archive.failed) return SLV_OK;
    return slv_fail(error, "cannot write %s/%s: the HDF5 library failed", out->run->path.data,
                    SLV_CHECKPOINT_FILE);
}

/* Every chunk is stored at the size of the first. */
static slv_index room_for(const slv_run *run, const slv_scan *scan)
{
    const slv_description *description = run->description;
    slv_index point = (slv_index)sizeof(double) * description->model.variables.count + 1;
    slv_index room = METADATA_ROOM, chunk = 0;
    slv_range grid = slv_range_of_grid(&description->grid);
    for (slv_range range = {{0}, {0}}; slv_scan_next(scan, grid, &range);) {
        chunk = SLV_MAX(chunk, slv_range_size(range));
        room += chunk * point + CHUNK_ROOM;
    }
    size_t numbers = run->frame_count * slv_frame_width(run) + 2 * (size_t)description->probe_count;
    return room + (slv_index)(strlen(description->resolved) + run->warnings.size +
                              numbers * sizeof(double));
}

static slv_status put_series(const slv_run *run, slv_archive *archive, slv_error *error)
{
    size_t count = (size_t)run->description->probe_count;
    slv_index(*places)[2] = calloc(count + 1, sizeof *places);
    if (!places) return slv_no_memory(error);
    for (size_t k = 0; k < count; k++) {
        places[k][0] = run->series[k].bytes;
        places[k][1] = run->series[k].step;
    }
    slv_archive_put_table(archive, "probes", SLV_INTEGERS, places, count, 2);
    free(places);
    return SLV_OK;
}

static slv_status start_file(writer *out, const slv_scan *scan, slv_error *error)
{
    const slv_run *run = out->run;
    slv_archive *archive = &out->archive;
    SLV_TRY(slv_draft_open(run->folder, SLV_CHECKPOINT_FILE, &out->draft, error));
    int cause = slv_archive_create(archive, out->draft.path.data, out->draft.descriptor,
                                   room_for(run, scan));
    if (cause) return slv_folder_failure(run->folder, SLV_CHECKPOINT_FILE, cause, error);

    const header values = {*slv_stepper_history(run->stepper), run->seconds,
                           (slv_index)run->frame_count, run->frame_owed, run->change_rate};
    slv_archive_put_value(archive, "format", SLV_INTEGERS, &(slv_index){FORMAT});
    for (size_t k = 0; k < SLV_COUNT(VALUES); k++)
        slv_archive_put_value(archive, VALUES[k].name, VALUES[k].element,
                              (const char *)&values + VALUES[k].offset);
    if (!isnan(values.change_rate))
        slv_archive_put_value(archive, "change_rate", SLV_REALS, &values.change_rate);
    slv_archive_put_text(archive, "version", SLV_VERSION);
    slv_archive_put_text(archive, "case", run->description->resolved);
    slv_archive_put_text(archive, "warnings", run->warnings.size ? run->warnings.data : "");
    size_t variables = (size_t)run->description->model.variables.count;
    slv_archive_put_table(archive, "peaks", SLV_REALS, values.history.peak, 1, variables);
    slv_archive_put_table(archive, "released_bounds", SLV_INTEGERS, values.history.released,
                          (size_t)run->description->model.bound_count, 1);
    slv_archive_put_table(archive, "initial_totals", SLV_REALS, run->initial.total, 1, variables);
    slv_archive_put_table(archive, "initial_magnitudes", SLV_REALS, run->initial.magnitude, 1,
                          variables);
    slv_archive_put_table(archive, "frames", SLV_REALS, run->frames, run->frame_count,
                          slv_frame_width(run));
    return put_series(run, archive, error);
}

static slv_status put_chunk(const slv_chunk *chunk, void *data, slv_error *error)
{
    writer *out = data;
    const slv_description *description = out->run->description;
    slv_archive_put_chunk(&out->archive, variables_of(description), chunk->range, chunk->values);
    slv_archive_put_chunk(&out->archive, kinds_of(description), chunk->range, chunk->kinds);
    return check_written(out, error);
}

slv_status slv_checkpoint_write(slv_run *run, slv_error *error)
{
    SLV_TRY(slv_probes_flush(run, true, error));
    slv_scan *scan;
    SLV_TRY(slv_scan_quantities(run->description, run->stepper, run->description->model.variables,
                                &scan, error));
    writer out = {.run = run};
    slv_status status =
        slv_ranks_agree(run->ranks, run->folder ? start_file(&out, scan, error) : SLV_OK, error);
    if (status == SLV_OK) status = slv_scan_read(scan, put_chunk, &out, error);
    slv_scan_destroy(scan);
    slv_archive_finish(&out.archive, out.draft.descriptor);
    if (status == SLV_OK) status = check_written(&out, error);
    SLV_TRY(slv_ranks_agree(run->ranks, slv_draft_close_durably(&out.draft, status, error), error));
    run->checkpoint_time = slv_stepper_history(run->stepper)->time;
    return SLV_OK;
}

/* ---- Reading ---- */

static slv_status check_read(const slv_checkpoint *checkpoint, slv_error *error)
{
    if (!checkpoint->archive.failed) return SLV_OK;
    return slv_refuse(error, (slv_where){.file = checkpoint->path.data},
                      "the checkpoint is %s, so the run cannot continue from it",
                      checkpoint->archive.open ? "damaged" : "cut short or damaged");
}

slv_status slv_checkpoint_open(slv_checkpoint *checkpoint, const slv_folder *folder,
                               slv_error *error)
{
    return slv_checkpoint_open_in(checkpoint, slv_folder_path(folder), error);
}

slv_status slv_checkpoint_open_in(slv_checkpoint *checkpoint, const char *folder, slv_error *error)
{
    slv_text_add(&checkpoint->path, "%s/%s", folder, SLV_CHECKPOINT_FILE);
    if (checkpoint->path.failed) return slv_no_memory(error);
    const slv_where where = {.file = checkpoint->path.data};
    if (access(where.file, R_OK) != 0)
        return slv_refuse(error, where, "cannot read the checkpoint: %s", strerror(errno));
    slv_archive *archive = &checkpoint->archive;
    slv_index format = 0;
    slv_archive_open(archive, where.file);
    slv_archive_get_value(archive, "format", SLV_INTEGERS, &format);
    if (format > FORMAT)
        return slv_refuse(error, where,
                          "the checkpoint has format %" PRId64 " and needs a newer selvage; "
                          "version %s reads format %d",
                          format, SLV_VERSION, FORMAT);
    archive->failed |= format < 1;
    checkpoint->format = format;
    slv_archive_get_text(archive, "case", &checkpoint->yaml);
    slv_archive_get_text(archive, "warnings", &checkpoint->warnings);
    if (checkpoint->yaml.failed || checkpoint->warnings.failed) return slv_no_memory(error);
    return check_read(checkpoint, error);
}

void slv_checkpoint_close(slv_checkpoint *checkpoint)
{
    slv_archive_close(&checkpoint->archive);
    slv_text_free(&checkpoint->path);
    slv_text_free(&checkpoint->yaml);
    slv_text_free(&checkpoint->warnings);
}

slv_status slv_checkpoint_time(slv_checkpoint *checkpoint, double *time, slv_error *error)
{
    slv_archive_get_value(&checkpoint->archive, "time", SLV_REALS, time);
    checkpoint->archive.failed |= !isfinite(*time);
    return check_read(checkpoint, error);
}

slv_status slv_checkpoint_read(slv_checkpoint *checkpoint, const slv_description *description,
                               slv_range range, double *kinds, double *values, slv_error *error)
{
    slv_archive_get_chunk(&checkpoint->archive, kinds_of(description), range, kinds);
    slv_archive_get_chunk(&checkpoint->archive, variables_of(description), range, values);
    return check_read(checkpoint, error);
}

static slv_status get_header(slv_checkpoint *checkpoint, const slv_model *model, header *values,
                             slv_error *error)
{
    slv_archive *archive = &checkpoint->archive;
    for (size_t k = 0; k < SLV_COUNT(VALUES); k++)
        if (checkpoint->format >= VALUES[k].since)
            slv_archive_get_value(archive, VALUES[k].name, VALUES[k].element,
                                  (char *)values + VALUES[k].offset);
    values->change_rate = NAN;
    if (slv_archive_has_value(archive, "change_rate"))
        slv_archive_get_value(archive, "change_rate", SLV_REALS, &values->change_rate);
    slv_history *history = &values->history;
    if (checkpoint->format >= 2) {
        slv_archive_get_table(archive, "peaks", SLV_REALS, history->peak, 1,
                              (size_t)model->variables.count);
        slv_archive_get_table(archive, "released_bounds", SLV_INTEGERS, history->released,
                              (size_t)model->bound_count, 1);
    }
    archive->failed |= !isfinite(history->time) || history->time < 0 || history->steps < 0 ||
                       (history->time == 0 && !isnan(values->change_rate)) ||
                       values->frame_count < 0 || values->frame_count > MAX_FRAMES;
    return check_read(checkpoint, error);
}

static slv_status get_records(slv_checkpoint *checkpoint, slv_run *run, slv_error *error)
{
    slv_archive *archive = &checkpoint->archive;
    size_t variables = (size_t)run->description->model.variables.count;
    slv_archive_get_table(archive, "initial_totals", SLV_REALS, run->initial.total, 1, variables);
    slv_archive_get_table(archive, "initial_magnitudes", SLV_REALS, run->initial.magnitude, 1,
                          variables);
    slv_archive_get_table(archive, "frames", SLV_REALS, run->frames, run->frame_count,
                          slv_frame_width(run));
    size_t count = (size_t)run->description->probe_count;
    slv_index(*places)[2] = calloc(count + 1, sizeof *places);
    if (!places) return slv_no_memory(error);
    slv_archive_get_table(archive, "probes", SLV_INTEGERS, places, count, 2);
    for (size_t k = 0; k < count; k++) {
        run->series[k].bytes = places[k][0];
        run->series[k].step = places[k][1];
        archive->failed |= places[k][0] < 0;
    }
    free(places);
    return check_read(checkpoint, error);
}

typedef struct {
    slv_checkpoint *checkpoint;
    const slv_description *description;
} reader;

static slv_status get_chunk(const slv_chunk *chunk, void *data, slv_error *error)
{
    const reader *in = data;
    slv_archive *archive = &in->checkpoint->archive;
    double *kinds = chunk->values; /* free until the variables arrive */
    slv_archive_get_chunk(archive, kinds_of(in->description), chunk->range, kinds);
    SLV_TRY(check_read(in->checkpoint, error));
    for (size_t p = 0; p < chunk->points; p++) {
        bool fluid = kinds[p] == SLV_FLUID_POINT || kinds[p] == SLV_MARKED_POINT;
        if (fluid != (chunk->kinds[p] != SLV_SOLID_POINT))
            return slv_refuse(error, (slv_where){.file = in->checkpoint->path.data},
                              "the checkpoint's solid points are not those of its case");
        chunk->kinds[p] = kinds[p];
    }
    slv_archive_get_chunk(archive, variables_of(in->description), chunk->range, chunk->values);
    return check_read(in->checkpoint, error);
}

/* Format 1 has plain sums for its initial totals. The stepper still holds the case's initial state,
 * which tells what the weights at the boundary add to them. */
static void migrate_totals(const slv_checkpoint *checkpoint, slv_run *run)
{
    if (checkpoint->format > 1) return;
    const slv_measures *measures = slv_run_measures(run);
    for (int k = 0; k < run->description->model.variables.count; k++)
        run->initial.total[k] += measures->excess[k];
    run->measured = false;
}

slv_status slv_checkpoint_restore(slv_checkpoint *checkpoint, slv_run *run, slv_error *error)
{
    const slv_ranks *ranks = run->ranks;
    bool reads = slv_rank(ranks) == 0;
    header values = {0};
    SLV_TRY(slv_ranks_agree(
        ranks, reads ? get_header(checkpoint, &run->description->model, &values, error) : SLV_OK,
        error));
    slv_ranks_broadcast(ranks, 0, &values, sizeof values);

    size_t frames = (size_t)values.frame_count, frame_size = slv_frame_width(run) * sizeof(double);
    bool room = slv_reserve(&run->frames, &run->frame_capacity, frames, frame_size);
    SLV_TRY(slv_ranks_agree(ranks, room ? SLV_OK : slv_no_memory(error), error));
    run->frame_count = frames;
    SLV_TRY(slv_ranks_agree(ranks, reads ? get_records(checkpoint, run, error) : SLV_OK, error));
    if (frames) slv_ranks_broadcast(ranks, 0, run->frames, frames * frame_size);
    migrate_totals(checkpoint, run);

    slv_scan *scan;
    SLV_TRY(slv_scan_quantities(run->description, run->stepper, run->description->model.variables,
                                &scan, error));
    slv_status status =
        slv_scan_rewrite(scan, get_chunk, &(reader){checkpoint, run->description}, error);
    slv_scan_destroy(scan);
    SLV_TRY(status);
    SLV_TRY(slv_stepper_adopt(run->stepper, &values.history, error));

    run->phase = SLV_RUN_RESUMED;
    run->frame_owed = values.frame_owed;
    slv_run_take_rate(run, values.change_rate);
    run->checkpoint_time = run->resumed_from = values.history.time;
    run->seconds.setup += values.seconds.setup;
    run->seconds.compile += values.seconds.compile;
    run->seconds.stepping = values.seconds.stepping;
    run->seconds.output = values.seconds.output;
    return SLV_OK;
}
