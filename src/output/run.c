#include "output/run.h"

#include "base/number.h"
#include "case/copies.h"
#include "output/accord.h"
#include "output/checkpoint.h"
#include "output/earlier.h"
#include "output/frames.h"
#include "output/probe_files.h"
#include "output/schedule.h"
#include "output/shared_draft.h"
#include "output/skins.h"
#include "output/solid_values.h"
#include "output/summary.h"
#include "output/vtk_markup.h"
#include "plot/plot.h"
#include "solver/checks/gaps.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Listing all frames after each one takes quadratic time, so a long list waits between renewals. */
enum { SHORT_LIST = 200 };
static const double LIST_SECONDS = 1;

enum { MOST_THREADS = 4096 }; /* OpenMP ends the process if it cannot start them */

slv_status slv_run_create(const slv_case_source *source, const slv_ranks *ranks, int threads,
                          slv_run *run, slv_error *error)
{
    double start = slv_clock();
    run->ranks = ranks;
    run->checkpoint_time = run->resumed_from = run->change_rate = NAN;
    if (threads < 0 || threads > MOST_THREADS)
        return slv_refuse(error, (slv_where){0},
                          "the number of threads is %d; it may be up to %d, or 0 for the default",
                          threads, MOST_THREADS);
    SLV_TRY(slv_ranks_agree(ranks, slv_description_read(source, &run->description, error), error));
    SLV_TRY(slv_expect_one_case(ranks, run->description, error));
    const slv_text *warnings = &run->description->warnings;
    if (slv_rank(ranks) == 0) slv_text_add_bytes(&run->warnings, warnings->data, warnings->size);
    if (run->description->earlier_run)
        SLV_TRY(slv_start_from_earlier(run, source->stands_alone, threads, error));
    else
        SLV_TRY(slv_stepper_create(run->description, ranks, threads, &run->warnings, &run->stepper,
                                   error));
    SLV_TRY(slv_run_equip(run, error));
    SLV_TRY(slv_probes_create(run, error));
    run->seconds.compile = slv_stepper_compile_seconds(run->stepper);
    run->seconds.setup = slv_clock() - start - run->seconds.compile;
    return SLV_OK;
}

slv_run slv_run_without_case(const slv_run *run)
{
    slv_run rest = *run;
    rest.description = NULL;
    rest.stepper = NULL;
    rest.watch = NULL;
    rest.steadiness = NULL;
    rest.measures = (slv_measures){0};
    rest.measured = false;
    rest.picture = NULL;
    rest.skins = NULL;
    rest.solid_values = NULL;
    return rest;
}

slv_status slv_run_equip(slv_run *run, slv_error *error)
{
    SLV_TRY(slv_watch_create(run->stepper, &run->watch, error));
    SLV_TRY(slv_steadiness_create(run->stepper, &run->steadiness, error));
    return slv_measures_create(run->description, run->stepper, &run->measures, error);
}

void slv_run_drop_case(slv_run *run)
{
    if (run->picture) slv_frame_destroy(run->picture);
    slv_skins_destroy(run->skins);
    slv_solid_values_destroy(run->solid_values);
    slv_measures_free(&run->measures);
    slv_watch_destroy(run->watch);
    slv_steadiness_destroy(run->steadiness);
    if (run->stepper) slv_stepper_destroy(run->stepper);
    if (run->description) slv_description_destroy(run->description);
}

static void forget_folder(slv_run *run)
{
    slv_text_free(&run->path);
    slv_text_free(&run->full_path);
    slv_folder_close(run->folder);
    run->folder = NULL;
}

void slv_run_leave_parent(slv_run *run)
{
    if (!run->folder || !slv_folder_is_inherited(run->folder)) return;
    slv_warn(
        &run->warnings, (slv_where){.file = run->path.data},
        "the folder belongs to the parent process, so this copy of the solver writes no files");
    for (int k = 0; k < run->description->probe_count; k++) {
        slv_text_free(&run->series[k].pending);
        run->series[k].bytes = 0;
        run->series[k].step = -1;
    }
    forget_folder(run);
}

void slv_run_free(slv_run *run)
{
    slv_run_leave_parent(run);
    for (int k = 0; run->series && k < run->description->probe_count; k++) {
        slv_series *series = &run->series[k];
        slv_error ignored; /* nobody is left to tell */
        if (series->pending.size)
            slv_folder_extend(run->folder, slv_series_name(run->description, k).text, series->bytes,
                              &series->pending, false, &ignored);
        slv_text_free(&series->pending);
    }
    forget_folder(run);
    slv_run_drop_case(run);
    slv_text_free(&run->warnings);
    slv_arena_free(&run->arena);
    free(run->frames);
}

const slv_measures *slv_run_measures(slv_run *run)
{
    if (!run->measured) slv_measure(run->description, run->stepper, &run->measures);
    run->measured = true;
    return &run->measures;
}

void slv_run_take_rate(slv_run *run, double rate)
{
    run->change_rate = rate;
    run->is_steady = slv_has_become_steady(run->steadiness, rate);
}

static slv_status add_to_draft(void *context, const void *bytes, size_t size, slv_error *error)
{
    slv_draft *draft = context;
    SLV_TRY(slv_draft_put(draft, bytes, size, draft->size, error));
    draft->size += (slv_index)size;
    return SLV_OK;
}

/* A resumed run has read its tables and surfaces from the copies. */
static slv_status write_copies(const slv_run *run, slv_error *error)
{
    if (!isnan(run->resumed_from)) return SLV_OK;
    for (const slv_copy *copy = run->description->copies; copy; copy = copy->next) {
        slv_draft draft;
        slv_status status = slv_draft_open(run->folder, copy->name, &draft, error);
        if (status == SLV_OK) status = slv_store_copy(copy, add_to_draft, &draft, error);
        SLV_TRY(slv_draft_close(&draft, status, error));
    }
    return SLV_OK;
}

slv_status slv_run_write_case(const slv_run *run, bool *is_shared, slv_error *error)
{
    const char *yaml = run->description->resolved;
    slv_draft draft = {0};
    slv_status status =
        run->folder ? slv_draft_open(run->folder, SLV_CASE_FILE, &draft, error) : SLV_OK;
    status = slv_ranks_agree(run->ranks, status, error);
    if (status == SLV_OK && is_shared) {
        slv_shared_draft shared;
        status = slv_shared_draft_open(run, &draft, SLV_CASE_FILE, 0, &shared, error);
        *is_shared = !shared.any_apart;
        status = slv_shared_draft_close(&shared, status, error);
    }
    if (status == SLV_OK && run->folder)
        status = slv_draft_put(&draft, yaml, strlen(yaml), 0, error);
    return slv_ranks_agree(run->ranks, slv_draft_close(&draft, status, error), error);
}

/* Each rank looks from its own working folder, and may find nothing there. */
static slv_status find_full_path(slv_run *run, slv_error *error)
{
    char full[PATH_MAX];
    slv_text_add(&run->full_path, "%s", realpath(run->path.data, full) ? full : run->path.data);
    return run->full_path.failed ? slv_no_memory(error) : SLV_OK;
}

static void warn_of_ranks_apart(slv_run *run)
{
    slv_text warning = {0};
    slv_warn(&warning, (slv_where){.file = run->path.data},
             "not every rank sees this folder, so rank 0 reads and writes for the others, which "
             "is slower");
    slv_add_new_warnings(&run->warnings, &warning);
    slv_text_free(&warning);
}

slv_status slv_run_adopt_folder(slv_run *run, slv_error *error)
{
    if (run->folder) slv_text_add(&run->path, "%s", slv_folder_path(run->folder));
    slv_status status = slv_share_text(run->ranks, &run->path, error);
    if (status == SLV_OK) status = find_full_path(run, error);
    if (status == SLV_OK && run->folder) status = write_copies(run, error);
    status = slv_ranks_agree(run->ranks, status, error);
    const slv_outputs *output = &run->description->output;
    const bool matters =
        output->formats || output->checkpoint_every > 0 || !isnan(run->resumed_from);
    bool is_shared = true;
    if (status == SLV_OK) status = slv_run_write_case(run, matters ? &is_shared : NULL, error);
    if (status != SLV_OK) forget_folder(run);
    if (run->folder && !is_shared) warn_of_ranks_apart(run);
    return status;
}

slv_status slv_run_write_to(slv_run *run, const char *folder, slv_reuse reuse, slv_error *error)
{
    slv_run_leave_parent(run);
    if (run->path.size || run->phase != SLV_RUN_NEW)
        return slv_refuse(error, (slv_where){0},
                          "the output folder can be chosen only once, before the first step");
    if (!*folder) return slv_refuse(error, (slv_where){0}, "the output folder's name is empty");
    slv_status status = SLV_OK;
    if (slv_rank(run->ranks) == 0)
        status = slv_folder_claim(folder, reuse, run->description, &run->folder, error);
    SLV_TRY(slv_ranks_agree(run->ranks, status, error));
    return slv_run_adopt_folder(run, error);
}

/* ---- Writing what is due ---- */

/* All of a step's time outside the stepper counts as output. Returns the clock. */
static double charge_output(slv_run *run)
{
    double now = slv_clock();
    run->seconds.output += now - run->busy_since;
    return run->busy_since = now;
}

/* The files that list the frames. */
static slv_status write_lists(slv_run *run, slv_error *error)
{
    charge_output(run);
    slv_text json = {0};
    slv_status status = slv_summary_json(run, &json, error);
    if (status == SLV_OK && run->folder)
        status = slv_folder_write(run->folder, SLV_SUMMARY_FILE, &json, error);
    if (status == SLV_OK && run->folder && (run->description->output.formats & SLV_VTK))
        status = slv_vtk_write_collections(run, error);
    slv_text_free(&json);
    run->listed_at = slv_clock();
    return slv_ranks_agree(run->ranks, status, error);
}

static slv_status renew_lists(slv_run *run, slv_error *error)
{
    bool due = run->frame_count <= SHORT_LIST || slv_clock() - run->listed_at >= LIST_SECONDS;
    slv_ranks_broadcast(run->ranks, 0, &due, sizeof due);
    return due ? write_lists(run, error) : SLV_OK;
}

static slv_status write_report(const slv_run *run, slv_error *error)
{
    slv_text html = {0};
    slv_status status = SLV_OK;
    if (run->folder && (run->description->output.formats & SLV_PICTURES)) {
        status = slv_draw_report(run->full_path.data, &html, error);
        if (status == SLV_OK) status = slv_folder_write(run->folder, SLV_REPORT_FILE, &html, error);
    }
    slv_text_free(&html);
    return slv_ranks_agree(run->ranks, status, error);
}

static bool has_frame_of_this_step(const slv_run *run)
{
    return run->frame_count && slv_run_frame(run, run->frame_count - 1)[SLV_FRAME_STEP] ==
                                   (double)slv_stepper_history(run->stepper)->steps;
}

bool slv_run_at_end(const slv_run *run)
{
    const slv_timing *time = &run->description->time;
    const slv_history *history = slv_stepper_history(run->stepper);
    return run->is_steady || history->time >= time->end ||
           (time->max_steps >= 0 && history->steps >= time->max_steps);
}

static slv_status pay_frame(slv_run *run, slv_error *error)
{
    if (run->frame_owed && run->path.size && !has_frame_of_this_step(run))
        SLV_TRY(slv_frames_write(run, error));
    run->frame_owed = false;
    return SLV_OK;
}

/* Records the present state. Doing so twice adds nothing. */
static slv_status record(slv_run *run, bool checkpoint, slv_error *error)
{
    const slv_outputs *output = &run->description->output;
    bool last = slv_run_at_end(run), frame = run->frame_owed = run->frame_owed || last;
    SLV_TRY(slv_watch_check(run->watch, frame, error));
    if (run->path.size) SLV_TRY(slv_probes_record(run, error));
    if (frame && slv_stepper_history(run->stepper)->steps > 0)
        SLV_TRY(slv_stepper_review(run->stepper, error));
    SLV_TRY(pay_frame(run, error));
    if (last) run->phase = SLV_RUN_FINISHED;
    if (!run->path.size) return SLV_OK;

    /* A resumed run must not leave an older checkpoint beside its newer results. */
    if (last)
        checkpoint =
            output->formats || output->checkpoint_every > 0 || !isnan(run->checkpoint_time);
    if (checkpoint)
        SLV_TRY(slv_checkpoint_write(run, error));
    else if (frame)
        SLV_TRY(slv_probes_flush(run, false, error));
    if (!last) return frame || checkpoint ? renew_lists(run, error) : SLV_OK;
    SLV_TRY(write_lists(run, error));
    return write_report(run, error);
}

/* Saves what it can, the checkpoint first because a signal may leave little time. Returns the
 * checkpoint's status, and leaves its message in `error`. */
static slv_status stop(slv_run *run, const slv_error *cause, slv_error *error)
{
    run->phase = SLV_RUN_STOPPED;
    run->stop = *cause;
    if (!run->path.size) return SLV_OK;
    slv_error lesser;
    if (cause->status != SLV_INTERRUPTED) pay_frame(run, &lesser);
    slv_status status = slv_checkpoint_write(run, error);
    if (status != SLV_OK && cause->status == SLV_INTERRUPTED) run->stop = *error;
    if (write_lists(run, &lesser) == SLV_OK) write_report(run, &lesser);
    return status;
}

/* This waits until the run first moves, because the caller may replace the state before. */
static void take_as_initial(slv_run *run)
{
    if (run->phase != SLV_RUN_NEW) return;
    run->initial = slv_run_measures(run)->totals;
    run->frame_owed = true;
}

/* Brings a new, stopped or resumed run to where it can step. */
static slv_status begin(slv_run *run, slv_error *error)
{
    if (run->phase == SLV_RUN_GOING) return SLV_OK;
    take_as_initial(run);
    run->phase = SLV_RUN_GOING;
    bool will_list = run->frame_owed || slv_run_at_end(run);
    SLV_TRY(record(run, false, error));
    return will_list || !run->path.size ? SLV_OK : write_lists(run, error);
}

static slv_status advance(slv_run *run, slv_error *error)
{
    SLV_TRY(begin(run, error));
    if (run->phase == SLV_RUN_FINISHED) return SLV_OK;
    double before = slv_stepper_history(run->stepper)->time;
    double until = slv_next_output_time(run->description, before);
    double start = charge_output(run);
    slv_status status = slv_stepper_step(run->stepper, until, error);
    if (status == SLV_OK) slv_run_take_rate(run, slv_change_rate(run->steadiness));
    run->busy_since = slv_clock();
    run->seconds.stepping += run->busy_since - start;
    if (status != SLV_OK) {
        slv_watch_blame(run->watch, error);
        run->frame_owed = true;
        return status;
    }
    double after = slv_stepper_history(run->stepper)->time;
    run->stepped = true;
    run->measured = false;
    run->frame_owed = slv_time_reached(after, until) && until < run->description->time.end;
    return record(run, slv_checkpoint_due(run->description, before, after), error);
}

slv_status slv_run_step(slv_run *run, slv_error *error)
{
    if (run->phase == SLV_RUN_FINISHED) return SLV_OK;
    slv_run_leave_parent(run);
    run->busy_since = slv_clock();
    slv_status status = advance(run, error);
    slv_error lesser;
    if (status != SLV_OK) stop(run, error, &lesser);
    /* A summary that is asked for at the end should be the one in the folder. */
    if (run->phase == SLV_RUN_GOING) charge_output(run);
    return status;
}

slv_status slv_run_interrupt(slv_run *run, slv_error *error)
{
    slv_run_leave_parent(run);
    run->busy_since = slv_clock();
    take_as_initial(run);
    const slv_history *history = slv_stepper_history(run->stepper);
    slv_error cause;
    slv_error_set(&cause, SLV_INTERRUPTED, (slv_where){0},
                  "interrupted at t = %s, after %" PRId64 " steps",
                  slv_rounded(history->time, 6).text, history->steps);
    SLV_TRY(stop(run, &cause, error));
    *error = cause;
    return SLV_INTERRUPTED;
}
