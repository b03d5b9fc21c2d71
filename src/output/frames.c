#include "output/frames.h"

#include "output/csv.h"
#include "output/probe_files.h"
#include "output/skins.h"
#include "output/vtk.h"
#include "plot/plot.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const slv_run *run;
    slv_draft draft;
} table;

static slv_status start_table(table *csv, slv_error *error)
{
    const slv_run *run = csv->run;
    SLV_TRY(slv_draft_open(run->folder, slv_frame_name(run->frame_count, SLV_CSV).text, &csv->draft,
                           error));
    return slv_csv_start(&csv->draft, run->description, error);
}

static slv_status put_table(const slv_chunk *chunk, void *data, slv_error *error)
{
    table *csv = data;
    return slv_csv_put(&csv->draft, csv->run->description, chunk,
                       slv_stepper_threads(csv->run->stepper), error);
}

static slv_status write_table(const slv_run *run, slv_scan *scan, slv_error *error)
{
    table csv = {.run = run};
    slv_status status =
        slv_ranks_agree(run->ranks, run->folder ? start_table(&csv, error) : SLV_OK, error);
    if (status == SLV_OK)
        status =
            slv_scan_read(scan, slv_range_of_grid(&run->description->grid), put_table, &csv, error);
    return slv_ranks_agree(run->ranks, slv_draft_close(&csv.draft, status, error), error);
}

static slv_status write_values(slv_run *run, slv_error *error)
{
    const slv_outputs *output = &run->description->output;
    slv_scan *scan;
    SLV_TRY(slv_scan_quantities(run->description, run->stepper, output->fields, &scan, error));
    slv_status status = output->formats & SLV_CSV ? write_table(run, scan, error) : SLV_OK;
    if (status == SLV_OK && output->formats & SLV_VTK)
        status = slv_vtk_write_frame(run, scan, error);
    slv_scan_destroy(scan);
    return status;
}

static slv_status start_picture(slv_run *run, slv_error *error)
{
    if (!run->picture)
        SLV_TRY(slv_frame_create(run->description, slv_stepper_geometry(run->stepper),
                                 &run->picture, error));
    slv_frame_start(run->picture, slv_stepper_history(run->stepper)->time);
    return SLV_OK;
}

static slv_status put_picture(const slv_chunk *chunk, void *picture, slv_error *error)
{
    slv_range range = chunk->range;
    slv_index width = range.to[0] - range.from[0];
    unsigned char *fluid = malloc((size_t)width);
    if (!fluid) return slv_no_memory(error);
    SLV_ROWS (row, range) {
        slv_index first = slv_point_number(range, row);
        for (slv_index i = 0; i < width; i++) fluid[i] = chunk->kinds[first + i] != SLV_SOLID_POINT;
        slv_frame_put(picture, row, width, chunk->values + first, (ptrdiff_t)chunk->points, fluid);
    }
    free(fluid);
    return SLV_OK;
}

static slv_status fill_picture(const slv_run *run, slv_scan *scan, slv_error *error)
{
    slv_range regions[SLV_AXES] = {0};
    if (run->picture) slv_frame_regions(run->picture, regions);
    slv_ranks_broadcast(run->ranks, 0, regions, sizeof regions);
    for (int k = 0; k < SLV_AXES && slv_range_size(regions[k]); k++)
        SLV_TRY(slv_scan_read(scan, regions[k], put_picture, run->picture, error));
    return SLV_OK;
}

static slv_status draw_pictures(const slv_run *run, slv_error *error)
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

static slv_status write_pictures(slv_run *run, slv_error *error)
{
    slv_arena arena = {0};
    slv_scan *scan = NULL;
    slv_quantities fields = slv_frame_quantities(run->description, &arena);
    slv_status status = arena.failed ? slv_no_memory(error) : SLV_OK;
    if (status == SLV_OK && run->folder) status = start_picture(run, error);
    status = slv_ranks_agree(run->ranks, status, error);
    if (status == SLV_OK)
        status = slv_scan_quantities(run->description, run->stepper, fields, &scan, error);
    slv_arena_free(&arena);
    if (status == SLV_OK) status = fill_picture(run, scan, error);
    slv_scan_destroy(scan);
    if (status == SLV_OK && run->folder) status = draw_pictures(run, error);
    return slv_ranks_agree(run->ranks, status, error);
}

slv_status slv_frames_write(slv_run *run, slv_error *error)
{
    size_t width = slv_frame_width(run);
    bool room = slv_reserve(&run->frames, &run->frame_capacity, run->frame_count + 1,
                            width * sizeof *run->frames);
    SLV_TRY(slv_ranks_agree(run->ranks, room ? SLV_OK : slv_no_memory(error), error));
    const slv_measures *measures = slv_run_measures(run);
    const unsigned formats = run->description->output.formats;
    if (formats & (SLV_CSV | SLV_VTK)) SLV_TRY(write_values(run, error));
    if (slv_writes_skins(run->description)) SLV_TRY(slv_skins_write(run, error));
    if (formats & SLV_PICTURES) SLV_TRY(write_pictures(run, error));
    SLV_TRY(slv_probes_write_surfaces(run, error));

    const slv_history *history = slv_stepper_history(run->stepper);
    double *row = run->frames + run->frame_count++ * width;
    row[SLV_FRAME_TIME] = history->time;
    row[SLV_FRAME_STEP] = (double)history->steps;
    memcpy(row + SLV_FRAME_TOTALS, measures->totals.total,
           (width - SLV_FRAME_TOTALS) * sizeof *row);
    return SLV_OK;
}
