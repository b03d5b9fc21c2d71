/* The commands run and resume. */
#include "cli.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Prints an object of objects, with a column for each of `keys`, which ends with NULL. */
static void print_table(FILE *out, json_t *rows, const char *heading, const char *const *keys)
{
    if (!json_object_size(rows)) return;
    int width = key_width(rows, "variable");
    fprintf(out, "\n  %-*s", width, heading);
    for (const char *const *key = keys; *key; key++)
        fprintf(out, "%14s",
                strcmp(*key, "drift") == 0 ? "rel. change" : *key); /* inflow is no drift */
    fputc('\n', out);
    for (void *at = json_object_iter(rows); at; at = json_object_iter_next(rows, at)) {
        fputs("  ", out);
        print_text(out, json_object_iter_key(at), width);
        for (const char *const *key = keys; *key; key++) {
            bool small = strcmp(*key, "drift") == 0 || strcmp(heading, "error") == 0;
            fprintf(out, small ? "%14.3e" : "%14.6g", number_at(json_object_iter_value(at), *key));
        }
        fputc('\n', out);
    }
}

static void print_probes(FILE *out, json_t *probes)
{
    if (json_object_size(probes)) fputs("\n  probe\n", out);
    for (void *at = json_object_iter(probes); at; at = json_object_iter_next(probes, at)) {
        json_t *values = json_object_iter_value(at);
        fputs("  ", out);
        print_text(out, json_object_iter_key(at), key_width(probes, "variable"));
        for (void *in = json_object_iter(values); in; in = json_object_iter_next(values, in)) {
            fputs("  ", out);
            print_text(out, json_object_iter_key(in), 0);
            fprintf(out, " = %.6g", number_at(values, json_object_iter_key(in)));
        }
        fputc('\n', out);
    }
}

static const char *plural(double count)
{
    return count == 1 ? "" : "s";
}

static void print_steadiness(FILE *out, const json_t *steady)
{
    double rate = number_at(steady, "rate"), threshold = number_at(steady, "threshold");
    if (!isnan(number_at(steady, "time")))
        fprintf(out, "\nIt became steady: the relative rate of change is %.3g, below %g", rate,
                threshold);
    else if (rate < threshold)
        fprintf(out,
                "\nIt is not steady: the relative rate of change is only %.3g, but the case's data "
                "still change with time",
                rate);
    else if (!isnan(rate))
        fprintf(out,
                "\nIt is not steady yet: the relative rate of change is %.3g, and "
                "time.until_steady asks for less than %g",
                rate, threshold);
}

static void print_effort(FILE *out, const json_t *summary)
{
    const json_t *seconds = json_object_get(summary, "seconds");
    double steps = number_at(summary, "steps"), stepping = number_at(seconds, "stepping");
    double threads = number_at(summary, "threads"), ranks = number_at(summary, "ranks");
    fprintf(out, "Reached t = %.10g in %.0f step%s", number_at(summary, "time"), steps,
            plural(steps));
    if (json_object_get(summary, "resumed_from"))
        fprintf(out, ", resumed from t = %.6g", number_at(summary, "resumed_from"));
    const json_t *steady = json_object_get(summary, "steady");
    if (number_at(summary, "time") < number_at(summary, "end") && isnan(number_at(steady, "time")))
        fprintf(out, "; time.max_steps ended it before t = %.10g", number_at(summary, "end"));
    if (steady) print_steadiness(out, steady);
    fprintf(out, "\nStepping took %s on ", duration(stepping).text);
    if (ranks > 1) fprintf(out, "%.0f ranks of ", ranks);
    fprintf(out, "%.0f thread%s; set-up %s, output %s\n", threads, plural(threads),
            duration(number_at(seconds, "setup") + number_at(seconds, "compile")).text,
            duration(number_at(seconds, "output")).text);

    double retried = number_at(summary, "retried_steps");
    double marked = number_at(summary, "marked_share"),
           fallen = number_at(summary, "fallback_share");
    if (retried > 0 || marked > 0)
        fprintf(out,
                "To stay admissible and accurate, %.0f step%s retried and %.2g%% of points taken "
                "at first "
                "order\n",
                retried, retried == 1 ? " was" : "s were", 100 * marked);
    if (fallen > 0)
        fprintf(out, "%.3g%% of boundary nodes used the low-order fallback\n", 100 * fallen);
}

static void print_summary(FILE *out, json_t *summary)
{
    print_case(out, summary);
    print_effort(out, summary);
    print_table(out, json_object_get(summary, "fields"), "field",
                (const char *[]){"min", "max", NULL});
    print_table(out, json_object_get(summary, "totals"), "total",
                (const char *[]){"initial", "final", "drift", NULL});
    print_table(out, json_object_get(summary, "errors"), "error",
                (const char *[]){"l1", "l2", "linf", NULL});
    print_probes(out, json_object_get(summary, "probes"));
}

static bool folder_holds(const char *folder, const char *name)
{
    char path[PATH_MAX];
    int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length < (int)sizeof path && access(path, F_OK) == 0;
}

static void print_folder(FILE *out, const char *folder)
{
    fputs("\nResults are in ", out);
    print_text(out, folder, 0);
    fputs(folder_holds(folder, "report.html") ? "; open report.html there\n" : "\n", out);
}

static int run_to_end(const request *asked, slv_solver *solver)
{
    slv_error error, later;
    progress state = {.asked = asked};
    slv_status status = slv_solver_run(solver, follow, &state, &error);
    stop_following(&state, solver);

    bool wants_json = asked->given & FLAG_JSON;
    bool wants_text = !wants_json && !(asked->given & FLAG_QUIET) && status == SLV_OK;
    slv_status printed = SLV_OK;
    if (wants_json || wants_text) {
        const char *json;
        printed = slv_solver_summary(solver, &json, &later);
        if (printed == SLV_OK) printed = print_result(asked, json, print_summary, &later);
    }
    const char *folder = slv_solver_info(solver)->folder;
    if (status == SLV_OK) {
        if (wants_text && printed == SLV_OK) print_folder(asked->out, folder);
        return conclude(asked, printed, &later);
    }
    int exit_status = conclude(asked, status, &error);
    if (status == SLV_INTERRUPTED)
        complain(asked, exit_status, "continue with: selvage resume %s", folder);
    else if (folder_holds(folder, "checkpoint.h5"))
        complain(asked, exit_status, "the last state that could be saved is in %s", folder);
    return exit_status;
}

static slv_status choose_folder(const request *asked, slv_solver *solver, slv_error *error)
{
    bool overwrite = asked->given & FLAG_OVERWRITE;
    if (asked->folder)
        return slv_solver_write_to(solver, asked->folder, overwrite ? SLV_OVERWRITE : SLV_KEEP,
                                   error);
    char *wanted = default_path(asked, "");
    if (!wanted) return out_of_memory(error);
    slv_status status =
        slv_solver_write_to(solver, wanted, overwrite ? SLV_OVERWRITE : SLV_RENUMBER, error);
    const char *taken = slv_solver_info(solver)->folder;
    if (status == SLV_OK && strcmp(taken, wanted) != 0)
        complain(asked, 0, "%s is taken, so the results go to %s", wanted, taken);
    free(wanted);
    return status;
}

int run_command(const request *asked)
{
    slv_error error;
    slv_case *problem = NULL;
    slv_solver *solver = NULL;
    slv_status status = load_case(asked, &problem, &error);
    if (status == SLV_OK)
        status = slv_solver_create(problem, asked->team, asked->threads, &solver, &error);
    slv_case_destroy(problem);
    catch_signals();
    if (status == SLV_OK) status = choose_folder(asked, solver, &error);
    int exit_status =
        status == SLV_OK ? run_to_end(asked, solver) : conclude(asked, status, &error);
    slv_solver_destroy(solver);
    return exit_status;
}

int resume_command(const request *asked)
{
    slv_error error;
    slv_solver *solver;
    slv_status status = slv_solver_resume(asked->operands[0], asked->settings, asked->setting_count,
                                          asked->team, asked->threads, &solver, &error);
    if (status != SLV_OK) return conclude(asked, status, &error);
    const slv_info *info = slv_solver_info(solver);
    bool timed_out = info->time >= info->end;
    if (info->steady)
        complain(asked, 0,
                 "the run is steady; to go on, give a smaller --set time.until_steady=RATE");
    else if (timed_out || (info->max_steps >= 0 && info->steps >= info->max_steps))
        complain(asked, 0, "the run has reached its end; extend it with --set %s",
                 timed_out ? "time.end=T" : "time.max_steps=N");
    catch_signals();
    int exit_status = run_to_end(asked, solver);
    slv_solver_destroy(solver);
    return exit_status;
}
