/* Writes a checkpoint. */
#include "output/checkpoint_layout.h"
#include "output/checksum.h"
#include "output/probe_files.h"
#include "output/shared_draft.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { METADATA_ROOM = 1 << 16 }; /* bytes; a checkpoint's headers take about a tenth of this */

typedef struct {
    const slv_run *run;
    slv_draft draft; /* this and the archive are rank 0's */
    slv_archive archive;
    slv_index offsets[STACKS];
    uint32_t checksums[STACKS];
} writer;

static slv_grid_array array_of(writer *out, int stack)
{
    const slv_stack shape = stack_of(out->run->description, stack);
    slv_index points = slv_range_size(slv_range_of_grid(shape.grid));
    return (slv_grid_array){out->offsets[stack],
                            shape.small ? points : points * (slv_index)sizeof(double), shape.layers,
                            &out->checksums[stack]};
}

static slv_status check_written(const writer *out, slv_error *error)
{
    if (!out->archive.failed) return SLV_OK;
    return slv_fail(error, "cannot write %s/%s: the HDF5 library failed", out->run->path.data,
                    SLV_CHECKPOINT_FILE);
}

static slv_index room_for(const slv_run *run)
{
    const slv_description *description = run->description;
    slv_index point = (slv_index)sizeof(double) * description->model.variables.count + 1;
    slv_index room = METADATA_ROOM + point * slv_range_size(slv_range_of_grid(&description->grid));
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

static slv_status start_file(writer *out, slv_error *error)
{
    const slv_run *run = out->run;
    slv_archive *archive = &out->archive;
    SLV_TRY(slv_draft_open(run->folder, SLV_CHECKPOINT_FILE, &out->draft, error));
    int cause =
        slv_archive_create(archive, out->draft.path.data, out->draft.descriptor, room_for(run));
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
    size_t variables = (size_t)run->description->model.tallied.count;
    slv_archive_put_table(archive, "peaks", SLV_REALS, values.history.peak, 1, variables);
    slv_archive_put_table(archive, "released_bounds", SLV_INTEGERS, values.history.released,
                          (size_t)run->description->model.bound_count, 1);
    slv_archive_put_table(archive, "initial_totals", SLV_REALS, run->initial.total, 1, variables);
    slv_archive_put_table(archive, "initial_magnitudes", SLV_REALS, run->initial.magnitude, 1,
                          variables);
    slv_archive_put_table(archive, "frames", SLV_REALS, run->frames, run->frame_count,
                          slv_frame_width(run));
    SLV_TRY(put_series(run, archive, error));
    for (int k = 0; k < STACKS; k++)
        out->offsets[k] = slv_archive_add_stack(archive, stack_of(run->description, k));
    return check_written(out, error);
}

static slv_status put_block(writer *out, slv_shared_draft *shared, slv_scan *scan, slv_error *error)
{
    static const unsigned char same[] = {
        [SLV_FLUID_POINT] = SLV_FLUID_POINT, [SLV_MARKED_POINT] = SLV_MARKED_POINT};
    const slv_range own = slv_stepper_partition(out->run->stepper)->own;
    for (slv_range range = {{0}, {0}}; slv_scan_next(scan, own, &range);) {
        slv_chunk chunk = slv_scan_own(scan, range);
        SLV_TRY(slv_shared_draft_put_kinds(shared, array_of(out, KINDS), &chunk, same, error));
        SLV_TRY(slv_shared_draft_put(shared, array_of(out, VARIABLES), &chunk, error));
    }
    return SLV_OK;
}

static slv_status fill_stacks(writer *out, slv_scan *scan, slv_error *error)
{
    const slv_run *run = out->run;
    slv_ranks_broadcast(run->ranks, 0, out->offsets, sizeof out->offsets);
    slv_index room = room_for(run); /* only rank 0 knows the warnings */
    slv_ranks_broadcast(run->ranks, 0, &room, sizeof room);
    slv_shared_draft shared;
    slv_status status =
        slv_shared_draft_open(run, &out->draft, SLV_CHECKPOINT_FILE, room, &shared, error);
    if (status == SLV_OK) status = put_block(out, &shared, scan, error);
    SLV_TRY(slv_shared_draft_close(&shared, status, error));
    for (int k = 0; k < STACKS; k++) {
        out->checksums[k] = slv_checksum_over_ranks(run->ranks, out->checksums[k]);
        /* A file system that loses some rank's writes must not cost the checkpoint before. */
        if (slv_rank_count(run->ranks) > 1)
            SLV_TRY(slv_shared_draft_verify(&shared, array_of(out, k), error));
        if (run->folder)
            slv_archive_put_value(&out->archive, STACK_NAMES[k].checksum, SLV_INTEGERS,
                                  &(slv_index){out->checksums[k]});
    }
    return SLV_OK;
}

slv_status slv_checkpoint_write(slv_run *run, slv_error *error)
{
    SLV_TRY(slv_probes_flush(run, true, error));
    slv_scan *scan;
    SLV_TRY(slv_scan_quantities(run->description, run->stepper, run->description->model.variables,
                                &scan, error));
    writer out = {.run = run};
    slv_status status =
        slv_ranks_agree(run->ranks, run->folder ? start_file(&out, error) : SLV_OK, error);
    if (status == SLV_OK) status = fill_stacks(&out, scan, error);
    slv_scan_destroy(scan);
    slv_archive_finish(&out.archive, out.draft.descriptor);
    if (status == SLV_OK) status = check_written(&out, error);
    SLV_TRY(slv_ranks_agree(run->ranks, slv_draft_close_durably(&out.draft, status, error), error));
    run->checkpoint_time = slv_stepper_history(run->stepper)->time;
    return SLV_OK;
}
