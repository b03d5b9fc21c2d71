/* A case on finer and finer grids. */
#include "api/handles.h"
#include "base/number.h"
#include "output/compare.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { FORMAT = 1 };
enum { MAX_LEVELS = 24 }; /* the last would have 2^23 times the points along each axis */

typedef struct {
    double spacing, seconds;
    double steady_time; /* NaN unless it became steady */
    slv_index points, steps, skipped;
    slv_norms *errors; /* NULL for a level with nothing to be compared with */
} level;

typedef struct {
    level levels[MAX_LEVELS];
    slv_solver *coarse, *fine;
    slv_text warnings;
    slv_arena arena;
} study;

static int quantity_count(const slv_description *description)
{
    return description->exact.count ? description->exact.count : description->output.fields.count;
}

static const char *quantity_name(const slv_description *description, int k)
{
    return description->exact.count ? description->exact.name[k]
                                    : description->output.fields.items[k].name;
}

static void add_new_lines(slv_text *lines, const slv_text *more)
{
    for (size_t at = 0, length; at < more->size; at += length) {
        length = strcspn(more->data + at, "\n") + 1;
        if (!lines->size || !memmem(lines->data, lines->size, more->data + at, length))
            slv_text_add_bytes(lines, more->data + at, length);
    }
}

static slv_status measure_level(study *s, int k, slv_error *error)
{
    slv_run *run = &s->fine->run;
    const slv_description *description = run->description;
    const slv_history *history = slv_stepper_history(run->stepper);
    s->levels[k] = (level){.spacing = description->grid.spacing[0],
                           .seconds = run->seconds.stepping,
                           .steady_time = run->is_steady ? history->time : NAN,
                           .points = slv_stepper_partition(run->stepper)->fluid_points,
                           .steps = history->steps};
    add_new_lines(&s->warnings, &run->warnings);
    if (history->time < description->time.end && !run->is_steady)
        return slv_refuse(error, description->time.where,
                          "time.max_steps ended the run at t = %s, and grids can be compared only "
                          "at one time; raise it or shorten time.end",
                          slv_rounded(history->time, 6).text);
    if (run->steadiness && !run->is_steady)
        slv_warn(&s->warnings, description->time.where,
                 "level %d reached time.end before it was steady, with a relative rate of change "
                 "of %.3g",
                 k + 1, run->change_rate);
    size_t count = (size_t)quantity_count(description);
    slv_norms *errors = SLV_NEW(&s->arena, slv_norms, count);
    SLV_TRY(slv_ranks_agree(run->ranks, errors ? SLV_OK : slv_no_memory(error), error));
    if (description->exact.count) {
        s->levels[k].errors = memcpy(errors, slv_run_measures(run)->errors, count * sizeof *errors);
        return SLV_OK;
    }
    if (k == 0) return SLV_OK;
    s->levels[k - 1].errors = errors;
    return slv_compare(&s->coarse->run, run, errors, &s->levels[k - 1].skipped, error);
}

static void add_level(slv_json *json, const slv_description *description, const level *coarser,
                      const level *at)
{
    slv_json_open(json, NULL, '{');
    slv_json_number(json, "spacing", at->spacing);
    slv_json_integer(json, "points", at->points);
    slv_json_integer(json, "steps", at->steps);
    slv_json_number(json, "seconds", at->seconds);
    if (description->time.until_steady > 0) slv_json_number(json, "steady_time", at->steady_time);
    if (at->skipped) slv_json_integer(json, "skipped_points", at->skipped);
    slv_json_open(json, "errors", '{');
    for (int k = 0; at->errors && k < quantity_count(description); k++)
        slv_json_norms(json, quantity_name(description, k), at->errors[k]);
    slv_json_close(json, '}');
    if (coarser && at->errors) {
        slv_json_open(json, "orders", '{');
        for (int k = 0; k < quantity_count(description); k++) {
            slv_norms orders;
            for (int norm = 0; norm < SLV_NORMS; norm++)
                orders.of[norm] = log2(coarser->errors[k].of[norm] / at->errors[k].of[norm]);
            slv_json_norms(json, quantity_name(description, k), orders);
        }
        slv_json_close(json, '}');
    }
    slv_json_close(json, '}');
}

static slv_status describe(const study *s, int levels, char **result, slv_error *error)
{
    const slv_description *description = s->fine->run.description;
    slv_text text = {0};
    slv_json json = {.text = &text};
    slv_json_open(&json, NULL, '{');
    slv_json_integer(&json, "format", FORMAT);
    slv_json_string(&json, "title", description->title);
    slv_json_string(&json, "reference", description->exact.count ? "exact" : "finer");
    slv_json_integer(&json, "order", description->scheme.order);
    slv_json_open(&json, "levels", '[');
    for (int k = 0; k < levels; k++)
        add_level(&json, description, k ? &s->levels[k - 1] : NULL, &s->levels[k]);
    slv_json_close(&json, ']');
    slv_json_lines(&json, "warnings", &s->warnings);
    slv_json_close(&json, '}');
    slv_status status =
        slv_ranks_agree(s->fine->run.ranks, text.failed ? slv_no_memory(error) : SLV_OK, error);
    if (status == SLV_OK)
        *result = text.data;
    else
        slv_text_free(&text);
    return status;
}

static void name_level(int k, slv_error *error)
{
    size_t used = strlen(error->message);
    snprintf(error->message + used, sizeof error->message - used,
             " (at level %d, with the spacing divided by %d)", k + 1, 1 << k);
}

slv_status slv_converge(const slv_case *problem, int levels, const slv_team *team, int threads,
                        slv_callback callback, void *data, char **json, slv_error *error)
{
    *json = NULL;
    if (levels < 1 || levels > MAX_LEVELS)
        return slv_refuse(error, (slv_where){0}, "the number of levels must be from 1 to %d",
                          MAX_LEVELS);
    study s = {0};
    slv_status status = SLV_OK;
    for (int k = 0; k < levels && status == SLV_OK; k++) {
        slv_solver_destroy(s.coarse);
        s.coarse = s.fine;
        if (s.coarse && s.coarse->run.description->exact.count) {
            slv_solver_destroy(s.coarse);
            s.coarse = NULL;
        }
        status = slv_solver_create_refined(problem, k, team, threads, &s.fine, error);
        if (status == SLV_OK && levels == 1 && !s.fine->run.description->exact.count)
            status = slv_refuse(error, (slv_where){.file = problem->file},
                                "without 'exact', at least two levels are needed");
        if (status == SLV_OK) status = slv_solver_run(s.fine, callback, data, error);
        if (status == SLV_OK) status = measure_level(&s, k, error);
        if (status != SLV_OK && k > 0) name_level(k, error);
    }
    if (status == SLV_OK) status = describe(&s, levels, json, error);
    slv_solver_destroy(s.coarse);
    slv_solver_destroy(s.fine);
    slv_text_free(&s.warnings);
    slv_arena_free(&s.arena);
    return status;
}
