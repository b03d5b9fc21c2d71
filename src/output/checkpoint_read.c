/* Opens a checkpoint, tests it, and moves a run to its state. */
#include "output/checkpoint_layout.h"
#include "output/checksum.h"
#include "output/mirror.h"
#include "output/scan.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_FRAMES = 1 << 26 }; /* more would not fit in any folder */

static slv_status check_read(const slv_checkpoint *checkpoint, slv_error *error)
{
    if (!checkpoint->archive.failed) return SLV_OK;
    if (checkpoint->archive.busy)
        return slv_fail(error,
                        "%s is open for writing in another program, such as h5py; close it there, "
                        "or if that program has crashed, release it with 'h5clear -s'",
                        checkpoint->path.data);
    return slv_refuse(error, (slv_where){.file = checkpoint->path.data},
                      "the checkpoint is %s, so the run cannot continue from it",
                      checkpoint->archive.open ? "damaged" : "cut short or damaged");
}

/* What is stored of the arrays over the grid. A checksum is -1 if HDF5 keeps it. */
typedef struct {
    slv_stored_bytes bytes[STACKS];
    double checksums[STACKS];
} stored_stacks;

static void find_stacks(slv_archive *archive, stored_stacks *stacks)
{
    for (int k = 0; k < STACKS; k++) {
        double *checksum = &stacks->checksums[k];
        *checksum = -1;
        if (slv_archive_has_value(archive, STACK_NAMES[k].checksum) &&
            slv_archive_find_stack(archive, STACK_NAMES[k].name, &stacks->bytes[k])) {
            slv_archive_get_value(archive, STACK_NAMES[k].checksum, SLV_REALS, checksum);
            archive->failed |= !(*checksum >= 0 && *checksum <= UINT32_MAX);
        }
    }
}

static slv_status open_file(slv_checkpoint *checkpoint, const char *folder, stored_stacks *stacks,
                            slv_error *error)
{
    checkpoint->folder = folder;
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
    slv_archive_get_value(archive, "time", SLV_REALS, &checkpoint->time);
    archive->failed |= format < 1 || !isfinite(checkpoint->time);
    checkpoint->format = format;
    slv_archive_get_text(archive, "case", &checkpoint->yaml);
    slv_archive_get_text(archive, "warnings", &checkpoint->warnings);
    if (checkpoint->yaml.failed || checkpoint->warnings.failed) return slv_no_memory(error);
    find_stacks(archive, stacks);
    return check_read(checkpoint, error);
}

static void close_file(slv_checkpoint *checkpoint)
{
    slv_archive_close(&checkpoint->archive);
    checkpoint->archive = (slv_archive){0};
    slv_text_free(&checkpoint->path);
    slv_text_free(&checkpoint->yaml);
    slv_text_free(&checkpoint->warnings);
}

/* Collective. */
static bool is_that_of_first(const slv_checkpoint *checkpoint, const stored_stacks *stacks,
                             const slv_ranks *ranks)
{
    const double own[] = {checkpoint->time, stacks->checksums[KINDS], stacks->checksums[VARIABLES],
                          slv_checksum_share(checkpoint->yaml.data, checkpoint->yaml.size, 0)};
    double first[SLV_COUNT(own)];
    memcpy(first, own, sizeof own);
    slv_ranks_broadcast(ranks, 0, first, sizeof first);
    for (size_t k = 0; k < SLV_COUNT(own); k++)
        if (own[k] != first[k]) return false;
    return true;
}

static slv_status open_everywhere(slv_checkpoint *checkpoint, const char *folder,
                                  const slv_ranks *ranks, stored_stacks *stacks, slv_error *error)
{
    slv_status status = open_file(checkpoint, folder, stacks, error);
    SLV_TRY(slv_ranks_agree(ranks, slv_rank(ranks) == 0 ? status : SLV_OK, error));
    const bool apart = !is_that_of_first(checkpoint, stacks, ranks) || status != SLV_OK;
    int64_t any_apart = apart;
    slv_ranks_sum(ranks, &any_apart, 1);
    if (!any_apart) return SLV_OK;

    SLV_TRY(slv_mirror_folder(ranks, folder, apart ? &checkpoint->mirror : NULL, error));
    if (apart) {
        close_file(checkpoint);
        status = open_file(checkpoint, checkpoint->mirror.path, stacks, error);
    }
    /* A run that is still going may replace its checkpoint meanwhile. */
    if (!is_that_of_first(checkpoint, stacks, ranks) && status == SLV_OK)
        status = slv_fail(error, "%s/%s was replaced while the ranks opened it; try again", folder,
                          SLV_CHECKPOINT_FILE);
    return slv_ranks_agree(ranks, status, error);
}

slv_status slv_checkpoint_open(slv_checkpoint *checkpoint, const char *folder,
                               const slv_ranks *ranks, slv_error *error)
{
    stored_stacks stacks = {0};
    SLV_TRY(open_everywhere(checkpoint, folder, ranks, &stacks, error));
    for (int k = 0; k < STACKS; k++) {
        const slv_stored_bytes bytes = stacks.bytes[k];
        bool holds = true;
        if (stacks.checksums[k] >= 0)
            SLV_TRY(slv_checksum_test(ranks, bytes.descriptor, bytes.offset, bytes.size,
                                      (uint32_t)stacks.checksums[k], &holds, error));
        checkpoint->archive.failed |= !holds;
    }
    return check_read(checkpoint, error);
}

void slv_checkpoint_close(slv_checkpoint *checkpoint)
{
    close_file(checkpoint);
    slv_temporary_remove(&checkpoint->mirror);
}

slv_status slv_checkpoint_read(slv_checkpoint *checkpoint, const slv_description *description,
                               slv_range range, double *kinds, double *values, slv_error *error)
{
    slv_archive_get_chunk(&checkpoint->archive, stack_of(description, KINDS), range, kinds);
    slv_archive_get_chunk(&checkpoint->archive, stack_of(description, VARIABLES), range, values);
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
                              (size_t)model->tallied.count);
        slv_archive_get_table(archive, "released_bounds", SLV_INTEGERS, history->released,
                              (size_t)model->bound_count, 1);
    }
    archive->failed |= history->time < 0 || history->steps < 0 ||
                       (history->time == 0 && !isnan(values->change_rate)) ||
                       values->frame_count < 0 || values->frame_count > MAX_FRAMES;
    return check_read(checkpoint, error);
}

static slv_status get_records(slv_checkpoint *checkpoint, slv_run *run, size_t frames,
                              slv_error *error)
{
    slv_archive *archive = &checkpoint->archive;
    if (!slv_reserve(&run->frames, &run->frame_capacity, frames,
                     slv_frame_width(run) * sizeof *run->frames))
        return slv_no_memory(error);
    run->frame_count = frames;
    size_t variables = (size_t)run->description->model.tallied.count;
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

static slv_status get_chunk(slv_checkpoint *checkpoint, const slv_description *description,
                            const slv_chunk *chunk, slv_error *error)
{
    slv_archive *archive = &checkpoint->archive;
    double *kinds = chunk->values; /* free until the variables arrive */
    slv_archive_get_chunk(archive, stack_of(description, KINDS), chunk->range, kinds);
    SLV_TRY(check_read(checkpoint, error));
    for (size_t p = 0; p < chunk->points; p++) {
        bool fluid = kinds[p] == SLV_FLUID_POINT || kinds[p] == SLV_MARKED_POINT;
        if (fluid != (chunk->kinds[p] != SLV_SOLID_POINT))
            return slv_refuse(error, (slv_where){.file = checkpoint->path.data},
                              "the checkpoint's solid points are not those of its case");
        chunk->kinds[p] = fluid ? kinds[p] : SLV_SOLID_POINT;
    }
    slv_archive_get_chunk(archive, stack_of(description, VARIABLES), chunk->range, chunk->values);
    return check_read(checkpoint, error);
}

static slv_status get_block(slv_checkpoint *checkpoint, const slv_run *run, slv_scan *scan,
                            slv_error *error)
{
    const slv_range own = slv_stepper_partition(run->stepper)->own;
    for (slv_range range = {{0}, {0}}; slv_scan_next(scan, own, &range);) {
        slv_chunk chunk = slv_scan_own(scan, range);
        SLV_TRY(get_chunk(checkpoint, run->description, &chunk, error));
        slv_scan_store(scan, range);
    }
    return SLV_OK;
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
    header values = {0};
    slv_status status = get_header(checkpoint, &run->description->model, &values, error);
    if (status == SLV_OK) status = get_records(checkpoint, run, (size_t)values.frame_count, error);
    SLV_TRY(slv_ranks_agree(ranks, status, error));
    migrate_totals(checkpoint, run);

    slv_scan *scan;
    SLV_TRY(slv_scan_quantities(run->description, run->stepper, run->description->model.variables,
                                &scan, error));
    status = slv_ranks_agree(ranks, get_block(checkpoint, run, scan, error), error);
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
