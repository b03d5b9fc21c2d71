#include "output/frames.h"

#include "output/csv.h"
#include "output/probe_files.h"
#include "output/vtk.h"
#include "plot/plot.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    slv_run *run;
    slv_draft csv, vtk;
} frame_files;

static slv_status start_files(frame_files *files, slv_error *error)
{
    slv_run *run = files->run;
    unsigned formats = run->description->output.formats;
    if (formats & SLV_CSV) {
        slv_name name = slv_frame_name(run->frame_count, SLV_CSV);
        SLV_TRY(slv_draft_open(run->folder, name.text, &files->csv, error));
        SLV_TRY(slv_csv_start(&files->csv, run->description, error));
    }
    if (formats & SLV_VTK) {
        slv_name name = slv_frame_name(run->frame_count, SLV_VTK);
        SLV_TRY(slv_draft_open(run->folder, name.text, &files->vtk, error));
        SLV_TRY(slv_vtk_start(&files->vtk, run, error));
    }
    if (!(formats & SLV_PICTURES)) return SLV_OK;
    if (!run->picture)
        SLV_TRY(slv_frame_create(run->description, slv_stepper_geometry(run->stepper),
                                 &run->picture, error));
    slv_frame_start(run->picture, slv_stepper_history(run->stepper)->time);
    return SLV_OK;
}

static slv_status put_picture(slv_frame *picture, const slv_chunk *chunk, slv_error *error)
{
    slv_range range = chunk->range;
    slv_index width = range.to[0] - range.from[0];
    unsigned char *fluid = malloc((size_t)width);
    if (!fluid) return slv_no_memory(error);
    for (slv_index j = range.from[1], first = 0; j < range.to[1]; j++, first += width) {
        if (!slv_frame_keeps_row(picture, j)) continue;
        for (slv_index i = 0; i < width; i++) fluid[i] = chunk->kinds[first + i] != SLV_SOLID_POINT;
        slv_frame_put(picture, j, range.from[0], width, chunk->values + first,
                      (ptrdiff_t)chunk->points, fluid);
    }
    free(fluid);
    return SLV_OK;
}

static slv_status put_chunk(const slv_chunk *chunk, void *data, slv_error *error)
{
    frame_files *files = data;
    const slv_run *run = files->run;
    if (files->csv.folder)
        SLV_TRY(slv_csv_put(&files->csv, run->description, chunk, slv_stepper_threads(run->stepper),
                            error));
    if (files->vtk.folder) SLV_TRY(slv_vtk_put(&files->vtk, run, chunk, error));
    return run->picture ? put_picture(run->picture, chunk, error) : SLV_OK;
}

static slv_status write_pictures(const slv_run *run, slv_error *error)
{
    for (int k = 0; k < SLV_FORMAT_COUNT; k++) {
        unsigned format = slv_formats[k].bit & SLV_PICTURES & run->description->output.formats;
        if (!format) continue;
        slv_text bytes = {0};
        slv_status status = slv_frame_draw(run->picture, format, &bytes, error);
        if (status == SLV_OK)
            status = slv_folder_write(run->folder, slv_frame_name(run->frame_count, format).text,
                                      &bytes, error);
        slv_text_free(&bytes);
        SLV_TRY(status);
    }
    return SLV_OK;
}

/* The output fields come first, and the files of values read no others. */
static slv_status scan_fields(const slv_run *run, slv_scan **scan, slv_error *error)
{
    const slv_description *description = run->description;
    slv_arena arena = {0};
    slv_quantities fields = description->output.formats & SLV_PICTURES
                                ? slv_frame_quantities(description, &arena)
                                : description->output.fields;
    slv_status status =
        slv_ranks_agree(run->ranks, arena.failed ? slv_no_memory(error) : SLV_OK, error);
    if (status == SLV_OK)
        status = slv_scan_quantities(description, run->stepper, fields, scan, error);
    slv_arena_free(&arena);
    return status;
}

static slv_status write_fields(slv_run *run, slv_error *error)
{
    slv_scan *scan = NULL;
    SLV_TRY(scan_fields(run, &scan, error));
    frame_files files = {.run = run};
    slv_status status =
        slv_ranks_agree(run->ranks, run->folder ? start_files(&files, error) : SLV_OK, error);
    if (status == SLV_OK) status = slv_scan_read(scan, put_chunk, &files, error);
    slv_scan_destroy(scan);
    status = slv_draft_close(&files.csv, status, error);
    status = slv_draft_close(&files.vtk, status, error);
    if (status == SLV_OK && run->folder) status = write_pictures(run, error);
    return slv_ranks_agree(run->ranks, status, error);
}

slv_status slv_frames_write(slv_run *run, slv_error *error)
{
    size_t width = slv_frame_width(run);
    bool room = slv_reserve(&run->frames, &run->frame_capacity, run->frame_count + 1,
                            width * sizeof *run->frames);
    SLV_TRY(slv_ranks_agree(run->ranks, room ? SLV_OK : slv_no_memory(error), error));
    const slv_measures *measures = slv_run_measures(run);
    if (run->description->output.formats) SLV_TRY(write_fields(run, error));
    SLV_TRY(slv_probes_write_surfaces(run, error));

    const slv_history *history = slv_stepper_history(run->stepper);
    double *row = run->frames + run->frame_count++ * width;
    row[SLV_FRAME_TIME] = history->time;
    row[SLV_FRAME_STEP] = (double)history->steps;
    memcpy(row + SLV_FRAME_TOTALS, measures->totals.total,
           (width - SLV_FRAME_TOTALS) * sizeof *row);
    return SLV_OK;
}
