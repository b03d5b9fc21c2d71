/* slv_plot: from folders and options to files. */
#include "base/number.h"
#include "plot/figures.h"
#include "plot/placing.h"
#include "plot/save.h"

#include <string.h>

/* 256 MB over all runs: a cut through 2000 by 2000 points of five variables misses none. */
enum { MOST_VALUES = 32000000 };

static slv_status draw_fields(slv_results *runs, const slv_request *request, slv_text *bytes,
                              slv_error *error)
{
    const slv_selection *selection = &request->selection;
    const slv_slices *slices = &request->view.slices;
    slv_frame *frames[SLV_MOST_RUNS] = {0};
    size_t most = MOST_VALUES / request->run_count;
    SLV_TRY(slv_results_load(&runs[0], selection->frames[0], selection->fields,
                             selection->field_count, slices, most, &frames[0], error));
    size_t count = (size_t)frames[0]->shown;
    const char **names = SLV_NEW(&frames[0]->arena, const char *, count);
    slv_status status = names ? SLV_OK : slv_no_memory(error);
    for (size_t k = 0; names && k < count; k++) names[k] = frames[0]->fields.items[k].name;
    for (size_t run = 1; status == SLV_OK && run < request->run_count; run++)
        status = slv_results_load(&runs[run], selection->frames[run], names, count, slices, most,
                                  &frames[run], error);
    if (status == SLV_OK)
        status = slv_draw_frames(frames, request->run_count, &request->view, bytes, error);
    for (size_t run = 0; run < request->run_count; run++) slv_frame_destroy(frames[run]);
    return status;
}

static slv_status draw(slv_results *runs, const slv_request *request, slv_text *bytes,
                       slv_error *error)
{
    if (request->subject == SLV_SHOW_FIELDS) return draw_fields(runs, request, bytes, error);
    if (request->subject == SLV_SHOW_SERIES)
        return slv_draw_series(runs, request->run_count, &request->selection, &request->view, bytes,
                               error);
    return slv_draw_sketch(runs->description, runs->geometry, &request->view, bytes, error);
}

/* --out, or plot.png in the folder; with the frame's number before the ending, if all are drawn. */
static void name_file(slv_results *run, const slv_request *request, size_t frame, slv_text *file)
{
    unsigned format = request->view.format;
    const char *name = format == SLV_PNG ? "plot.png" : format == SLV_SVG ? "plot.svg" : "plot.pdf";
    const char *path = request->out ? request->out : slv_results_path(run, name);
    if (!path) {
        file->failed = true;
        return;
    }
    const char *ending = strrchr(path, '.');
    slv_text_add_bytes(file, path, (size_t)(ending - path));
    if (request->every_frame) slv_text_add(file, "-%04zu", frame);
    slv_text_add(file, "%s", ending);
}

static slv_status write_picture(slv_results *runs, slv_request *request, size_t frame,
                                slv_error *error)
{
    request->selection.frames[0] = frame;
    for (size_t run = 1; run < request->run_count; run++)
        request->selection.frames[run] =
            slv_results_nearest(&runs[run], slv_results_time(runs, frame));
    slv_text file = {0}, bytes = {0};
    name_file(runs, request, frame, &file);
    slv_status status = file.failed ? slv_no_memory(error) : SLV_OK;
    if (status == SLV_OK && (!request->out || request->every_frame))
        status = slv_picture_check_ours(file.data, error);
    if (status == SLV_OK) status = draw(runs, request, &bytes, error);
    if (status == SLV_OK) status = slv_picture_save(file.data, &bytes, error);
    slv_text_free(&file);
    slv_text_free(&bytes);
    return status;
}

static slv_status choose_frame(const slv_results *run, const slv_request *request, size_t *frame,
                               slv_error *error)
{
    slv_where where = {run->folder, 0, 0};
    double count = (double)run->frame_count, number = request->frame;
    if (isnan(request->time)) {
        if (number >= count || number < -count)
            return slv_refuse(error, where, "there is no frame %.0f; the run has 0 to %.0f", number,
                              count - 1);
        *frame = (size_t)(number < 0 ? number + count : number);
        return SLV_OK;
    }
    double first = slv_results_time(run, 0), last = slv_results_time(run, run->frame_count - 1);
    double slack = 0.01 * (last - first); /* for a time that was typed with few digits */
    if (request->time < first - slack || request->time > last + slack)
        return slv_refuse(error, where, "there is no frame near t = %s; they span %s to %s",
                          slv_rounded(request->time, 6).text, slv_rounded(first, 6).text,
                          slv_rounded(last, 6).text);
    *frame = slv_results_nearest(run, request->time);
    return SLV_OK;
}

static slv_status open_run(const char *folder, slv_results *run, slv_error *error)
{
    SLV_TRY(slv_results_open(folder, run, error));
    if (run->frame_count == 0)
        return slv_refuse(error, (slv_where){.file = folder}, "it has no frames yet");
    return slv_results_read_case(run, error);
}

static slv_status serve(slv_results *runs, slv_request *request, slv_error *error)
{
    SLV_TRY(open_run(request->folders[0], &runs[0], error));
    for (size_t run = 1; run < request->run_count; run++)
        SLV_TRY(open_run(request->folders[run], &runs[run], error));
    SLV_TRY(slv_place_view(runs, request, error));
    size_t frame = 0;
    if (!request->every_frame) {
        SLV_TRY(choose_frame(runs, request, &frame, error));
        return write_picture(runs, request, frame, error);
    }
    for (; frame < runs->frame_count; frame++) SLV_TRY(write_picture(runs, request, frame, error));
    return SLV_OK;
}

slv_status slv_plot(const char *folder, const char *const *options, size_t count, slv_error *error)
{
    slv_request request;
    slv_results runs[SLV_MOST_RUNS] = {0};
    slv_status status = slv_request_read(folder, options, count, &request, error);
    if (status == SLV_OK) status = serve(runs, &request, error);
    for (size_t run = 0; run < SLV_MOST_RUNS; run++) slv_results_close(&runs[run]);
    slv_arena_free(&request.arena);
    return status;
}
