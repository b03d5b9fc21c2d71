/* A change reads the resolved case again and builds a second stepper, so nothing that follows from
 * a parameter can be left behind. The run takes them only when all has gone well. */
#include "output/change.h"

#include "base/number.h"
#include "base/suggest.h"
#include "case/reshape.h"
#include "output/accord.h"
#include "output/checkpoint.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char PARAMETERS[] = "parameters.";
static const slv_where NOWHERE = {0};

/* Keys that leave the equations, the grid and the files already written as they are. */
static const char *const RESUMABLE[] = {"title",
                                        "time",
                                        "time.end",
                                        "time.cfl",
                                        "time.step",
                                        "time.max_steps",
                                        "time.tolerance",
                                        "time.until_steady",
                                        "output.every",
                                        "output.times",
                                        "output.checkpoint_every"};
#define RESUMABLE_KEYS "title, time, output.every, output.times and output.checkpoint_every"

typedef struct {
    char text[256];
} key_name;

static key_name key_of(const char *setting)
{
    key_name key;
    setting += strspn(setting, " ");
    snprintf(key.text, sizeof key.text, "%.*s", (int)strcspn(setting, "= "), setting);
    return key;
}

static bool is_resumable(const char *key, slv_suggestion *nearest)
{
    for (size_t k = 0; k < SLV_COUNT(RESUMABLE); k++) {
        if (strcmp(key, RESUMABLE[k]) == 0) return true;
        slv_suggest(nearest, RESUMABLE[k]);
    }
    return false;
}

slv_status slv_check_resumable(const char *setting, slv_error *error)
{
    const key_name key = key_of(setting);
    slv_suggestion nearest = {.typed = key.text};
    if (is_resumable(key.text, &nearest)) return SLV_OK;
    return slv_refuse(error, NOWHERE, "a resumed run cannot change '%s', only " RESUMABLE_KEYS "%s",
                      key.text, nearest.hint);
}

static slv_status check_key(const slv_description *description, const char *setting,
                            slv_error *error)
{
    const key_name key = key_of(setting);
    slv_suggestion nearest = {.typed = key.text};
    if (is_resumable(key.text, &nearest)) return SLV_OK;
    if (strncmp(key.text, PARAMETERS, strlen(PARAMETERS)) != 0)
        return slv_refuse(error, NOWHERE,
                          "a solver cannot change '%s', only parameters.NAME, " RESUMABLE_KEYS "%s",
                          key.text, nearest.hint);
    nearest = (slv_suggestion){.typed = key.text + strlen(PARAMETERS)};
    const char *name;
    for (int k = 0; (name = slv_parameter_name(description, k)); k++) {
        if (strcmp(name, nearest.typed) == 0) return SLV_OK;
        slv_suggest(&nearest, name);
    }
    return slv_refuse(error, NOWHERE, "the case has no parameter '%s'%s", nearest.typed,
                      nearest.hint);
}

/* Leaves a description to be destroyed, also after a failure. */
static slv_status reread(const slv_description *former, const char *const *settings, size_t count,
                         slv_description **changed, slv_text *reshaped, slv_error *error)
{
    const slv_case_source source = {.file = "the resolved case",
                                    .text = former->resolved,
                                    .size = strlen(former->resolved),
                                    .settings = settings,
                                    .setting_count = count,
                                    .stands_alone = true,
                                    .former_copies = former->copies};
    SLV_TRY(slv_description_read(&source, changed, error));
    return slv_find_reshaping(former, *changed, reshaped, error);
}

/* Names the first setting with which the case has another shape. */
static slv_status refuse_reshaping(const slv_description *former, const char *const *settings,
                                   size_t count, slv_error *error)
{
    slv_text what = {0};
    size_t taken = 0;
    while (!what.size && taken < count) {
        slv_description *changed;
        reread(former, settings, ++taken, &changed, &what, error);
        slv_description_destroy(changed);
    }
    const slv_status status =
        what.size ? slv_refuse(error, NOWHERE,
                               "a solver cannot change '%s', which shapes %s; set it in the case "
                               "and make a new solver",
                               key_of(settings[taken - 1]).text, what.data)
                  : slv_no_memory(error);
    slv_text_free(&what);
    return status;
}

static slv_status read_change(const slv_run *run, const char *const *settings, size_t count,
                              slv_description **changed, slv_error *error)
{
    const slv_description *former = run->description;
    for (size_t k = 0; k < count; k++) SLV_TRY(check_key(former, settings[k], error));
    slv_text reshaped = {0};
    slv_status status = reread(former, settings, count, changed, &reshaped, error);
    if (reshaped.size) status = refuse_reshaping(former, settings, count, error);
    slv_text_free(&reshaped);
    SLV_TRY(status);
    if (former->earlier_run) {
        (*changed)->earlier_run =
            slv_arena_string(&(*changed)->arena, former->earlier_run, strlen(former->earlier_run));
        if (!(*changed)->earlier_run) return slv_no_memory(error);
    }
    const double now = slv_stepper_history(run->stepper)->time;
    if ((*changed)->time.end >= now) return SLV_OK;
    return slv_refuse(error, NOWHERE, "time.end is %s, but the solver is already at t = %s",
                      slv_rounded((*changed)->time.end, 10).text, slv_rounded(now, 10).text);
}

/* The state of a run, as an earlier one. Each rank needs only its own points of the same grid. */
static slv_status read_own(void *data, slv_range range, double *kinds, double *values,
                           slv_error *error)
{
    (void)error;
    const slv_run *run = data;
    const slv_range own = slv_stepper_partition(run->stepper)->own;
    const slv_index size = slv_range_size(range);
    SLV_POINTS (at, range) {
        const slv_index p = slv_point_number(range, at);
        const slv_row row =
            slv_range_holds(own, at) ? slv_stepper_row(run->stepper, at) : (slv_row){0};
        kinds[p] = row.kind ? *row.kind : SLV_SOLID_POINT;
        for (int k = 0; k < run->description->model.variables.count; k++)
            values[k * size + p] = row.kind ? row.values[k * row.pitch] : 0;
    }
    return SLV_OK;
}

static bool same_values(const slv_description *before, const slv_description *after)
{
    for (int k = 0; slv_parameter_name(before, k); k++)
        if (before->parameters[k] != after->parameters[k]) return false;
    return true;
}

/* Gives `next`, which has its description, the parts that follow from that. */
static slv_status build(slv_run *run, slv_run *next, slv_error *error)
{
    slv_description *description = next->description;
    const slv_earlier_state own = {
        .description = run->description, .resumes = true, .read = read_own, .data = run};
    SLV_TRY(slv_stepper_create_from(description, description->earlier_run ? &own : NULL, run->ranks,
                                    slv_stepper_threads(run->stepper), &run->warnings,
                                    &next->stepper, error));
    slv_history history = *slv_stepper_history(run->stepper);
    if (!same_values(run->description, description)) {
        history.is_settled = 0; /* new equations may start a layer */
        next->change_rate = NAN;
    }
    const bool starts_anew =
        run->phase == SLV_RUN_NEW && !run->state_given && !description->earlier_run;
    if (!starts_anew) SLV_TRY(slv_stepper_succeed(next->stepper, run->stepper, &history, error));
    SLV_TRY(slv_run_equip(next, error));
    slv_run_take_rate(next, next->change_rate);
    return SLV_OK;
}

/* Keeps the warnings from `from` on only if they are new. */
static void drop_repeats(slv_text *warnings, size_t from)
{
    if (warnings->size == from) return;
    slv_text later = {0};
    slv_text_add_bytes(&later, warnings->data + from, warnings->size - from);
    warnings->data[warnings->size = from] = '\0';
    slv_add_new_warnings(warnings, &later);
    slv_text_free(&later);
}

/* A checkpoint of the present state is renewed, since a run that has ended may write no other. */
static slv_status record(slv_run *run, slv_run *next, slv_error *error)
{
    if (!run->path.size) return SLV_OK;
    SLV_TRY(slv_run_write_case(next, NULL, error));
    if (run->checkpoint_time != slv_stepper_history(run->stepper)->time ||
        same_values(run->description, next->description))
        return SLV_OK;
    next->warnings = run->warnings;
    const slv_status status = slv_checkpoint_write(next, error);
    run->warnings = next->warnings;
    slv_error lesser;
    if (status != SLV_OK) slv_run_write_case(run, NULL, &lesser);
    return status;
}

slv_status slv_run_change(slv_run *run, const char *const *settings, size_t count, slv_error *error)
{
    slv_run_leave_parent(run);
    const double start = slv_clock();
    const size_t warned = run->warnings.size;
    slv_run next = slv_run_without_case(run);
    slv_status status = read_change(run, settings, count, &next.description, error);
    status = slv_ranks_agree(run->ranks, status, error);
    if (status == SLV_OK) status = slv_expect_one_case(run->ranks, next.description, error);
    if (status == SLV_OK) status = build(run, &next, error);
    if (status == SLV_OK) {
        drop_repeats(&run->warnings, warned);
        if (slv_rank(run->ranks) == 0)
            slv_add_new_warnings(&run->warnings, &next.description->warnings);
        status = record(run, &next, error);
    }
    if (status != SLV_OK) {
        slv_run_drop_case(&next);
        if (run->warnings.data) run->warnings.data[run->warnings.size = warned] = '\0';
        return status;
    }
    next.warnings = run->warnings;
    const double compiling = slv_stepper_compile_seconds(next.stepper);
    next.seconds.compile += compiling;
    next.seconds.setup += slv_clock() - start - compiling;
    /* A run that has come to its end without a step has yet to record that, like a resumed one. */
    if (run->phase == (slv_run_at_end(&next) ? SLV_RUN_GOING : SLV_RUN_FINISHED))
        next.phase = SLV_RUN_RESUMED;
    slv_run_drop_case(run);
    *run = next;
    return SLV_OK;
}
