/* A run: a stepper, the times at which it must stop, and what it has written.
 *
 * Calls that return a status are collective. Rank 0 keeps the folder; the others only fill their
 * parts of its drafts. */
#ifndef SLV_OUTPUT_RUN_H
#define SLV_OUTPUT_RUN_H

#include "output/folder.h"
#include "output/measure.h"
#include "solver/steady.h"

typedef struct {
    double setup, compile, stepping, output;
} slv_seconds;

/* A probe's time series. */
typedef struct {
    slv_index bytes; /* in its file */
    slv_index step;  /* of its last row; -1 before the first */
    slv_text pending;
    double *last; /* per quantity */
} slv_series;

/* A frame is a row of numbers: its time, its step, and each variable's total. */
enum { SLV_FRAME_TIME, SLV_FRAME_STEP, SLV_FRAME_TOTALS };

typedef struct {
    slv_description *description;
    const slv_ranks *ranks;
    slv_stepper *stepper;
    struct slv_watch *watch; /* of its tables */
    slv_steadiness *steadiness;
    slv_text warnings;
    slv_seconds seconds;
    double busy_since; /* by the clock: the start of work not yet in `seconds` */

    enum { SLV_RUN_NEW, SLV_RUN_RESUMED, SLV_RUN_GOING, SLV_RUN_FINISHED, SLV_RUN_STOPPED } phase;
    slv_error stop; /* why it stopped */
    slv_totals initial;
    slv_measures measures;
    bool stepped;       /* since it was made or resumed */
    bool state_given;   /* by the caller, in place of the case's */
    bool measured;      /* whether the measures are those of the present state */
    double change_rate; /* of the step that led to the present state; NaN if it was not measured */
    bool is_steady;

    slv_text path;      /* of the folder, on every rank; empty if the run writes no files */
    slv_text full_path; /* the same from the root, since the host may change its working folder */
    slv_folder *folder; /* on rank 0 */
    double *frames;
    size_t frame_count, frame_capacity;
    bool frame_owed; /* for the present state */
    slv_series *series;
    double checkpoint_time, resumed_from; /* NaN for none */
    double listed_at, flushed_at;         /* by the clock: the list of frames, and the series */
    struct slv_frame *picture;
    struct slv_skins *skins;
    struct slv_solid_values *solid_values;
    slv_arena arena;
} slv_run;

/* Each starts from {0}, and leaves a run to be freed also after a failure. */
slv_status slv_run_create(const slv_case_source *source, const slv_ranks *ranks, int threads,
                          slv_run *run, slv_error *error);
slv_status slv_run_resume(const char *folder, const char *const *settings, size_t count,
                          const slv_ranks *ranks, int threads, slv_run *run, slv_error *error);
void slv_run_free(slv_run *run);

/* The description and all that is made for it can be replaced. These give a shallow copy without
 * those parts, make the rest of them once there is a stepper, and free them. */
slv_run slv_run_without_case(const slv_run *run);
slv_status slv_run_equip(slv_run *run, slv_error *error);
void slv_run_drop_case(slv_run *run);

slv_status slv_run_write_to(slv_run *run, const char *folder, slv_reuse reuse, slv_error *error);
/* Starts writing into the folder that rank 0 has opened. */
slv_status slv_run_adopt_folder(slv_run *run, slv_error *error);

/* Writes the resolved case. Unless `is_shared` is null, it tells whether all ranks see the folder.
 */
slv_status slv_run_write_case(const slv_run *run, bool *is_shared, slv_error *error);
/* In the child of a fork, gives up the parent's folder with a warning. */
void slv_run_leave_parent(slv_run *run);

bool slv_run_at_end(const slv_run *run);

/* Takes a step and writes what is due. A failure is recorded in the folder as far as it can be. */
slv_status slv_run_step(slv_run *run, slv_error *error);
/* Stops with a checkpoint. Returns SLV_INTERRUPTED, or the failure to write it. */
slv_status slv_run_interrupt(slv_run *run, slv_error *error);

/* Sets `change_rate`, and `is_steady` from it. */
void slv_run_take_rate(slv_run *run, double rate);

/* Collective. */
const slv_measures *slv_run_measures(slv_run *run);

static inline size_t slv_frame_width(const slv_run *run)
{
    return SLV_FRAME_TOTALS + (size_t)run->description->model.tallied.count;
}

static inline const double *slv_run_frame(const slv_run *run, size_t frame)
{
    return run->frames + frame * slv_frame_width(run);
}

#endif
