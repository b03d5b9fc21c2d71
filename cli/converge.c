/* The command converge. */
#include "cli.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const NORMS[] = {"l1", "l2", "linf"};
enum { NORM_COUNT = sizeof NORMS / sizeof *NORMS };

static void print_quantity(FILE *out, const json_t *levels, const char *name)
{
    fputc('\n', out);
    print_text(out, name, 0);
    fprintf(out, "\n%12s%10s", "spacing", "points");
    for (int k = 0; k < NORM_COUNT; k++) fprintf(out, "%12s%7s", NORMS[k], "order");
    fputc('\n', out);
    for (size_t at = 0; at < json_array_size(levels); at++) {
        const json_t *level = json_array_get(levels, at);
        const json_t *errors = json_object_get(json_object_get(level, "errors"), name);
        const json_t *orders = json_object_get(json_object_get(level, "orders"), name);
        if (!errors) continue;
        fprintf(out, "%12.5g%10.0f", number_at(level, "spacing"), number_at(level, "points"));
        for (int k = 0; k < NORM_COUNT; k++) {
            double order = number_at(orders, NORMS[k]);
            fprintf(out, "%12.3e", number_at(errors, NORMS[k]));
            fprintf(out, isnan(order) ? "      -" : "%7.2f", order);
        }
        fputc('\n', out);
    }
}

static void print_study(FILE *out, json_t *study)
{
    const json_t *levels = json_object_get(study, "levels");
    const char *title = json_string_value(json_object_get(study, "title"));
    bool exact = strcmp(json_string_value(json_object_get(study, "reference")), "exact") == 0;
    print_text(out, title, 0);
    fprintf(out, "%s%s\n", *title ? "\n" : "",
            exact ? "Errors against the exact solution" : "Differences from the next finer grid");
    json_t *names = json_object_get(json_array_get(levels, 0), "errors");
    for (void *at = json_object_iter(names); at; at = json_object_iter_next(names, at))
        print_quantity(out, levels, json_object_iter_key(at));
    for (size_t at = 0; at < json_array_size(levels); at++) {
        const json_t *level = json_array_get(levels, at);
        if (number_at(level, "skipped_points") > 0)
            fprintf(out, "At spacing %.5g, %.0f points in narrow places were left out\n",
                    number_at(level, "spacing"), number_at(level, "skipped_points"));
    }
}

static void print_warnings(const request *asked, const char *json)
{
    json_t *study = parse_json(json);
    const json_t *warnings = json_object_get(study, "warnings");
    for (size_t k = 0; k < json_array_size(warnings); k++) {
        print_text(asked->err, json_string_value(json_array_get(warnings, k)), 0);
        fputc('\n', asked->err);
    }
    json_decref(study);
}

/* An empty name is a file that is not wanted. */
typedef struct {
    char table[PATH_MAX], picture[PATH_MAX];
} targets;

static bool names_picture(const char *file)
{
    const char *dot = strrchr(file, '.');
    return dot &&
           (!strcasecmp(dot, ".png") || !strcasecmp(dot, ".svg") || !strcasecmp(dot, ".pdf"));
}

static int check_free(const request *asked, const char *file)
{
    if (!*file || (asked->given & FLAG_OVERWRITE) || access(file, F_OK) != 0) return 0;
    return complain(asked, EXIT_BAD_INPUT,
                    "%s exists; choose another name, or replace it with --overwrite", file);
}

/* Every rank looks, so that all agree before the work starts. */
static int choose_targets(const request *asked, targets *files)
{
    int longest = 0;
    if (asked->folder) {
        longest = snprintf(files->table, PATH_MAX, "%s/convergence.json", asked->folder);
        snprintf(files->picture, PATH_MAX, "%s/convergence.png", asked->folder);
    }
    if (longest >= PATH_MAX ||
        (asked->picture && snprintf(files->picture, PATH_MAX, "%s", asked->picture) >= PATH_MAX))
        return complain(asked, EXIT_BAD_INPUT, "a path is too long");
    if (asked->picture && !names_picture(asked->picture))
        return complain(asked, EXIT_BAD_INPUT, "a picture's name must end in .png, .svg or .pdf");
    int status = check_free(asked, files->table);
    return status ? status : check_free(asked, files->picture);
}

/* A failure shows when the file itself is opened. */
static void make_parents(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
}

static int save(const request *asked, targets *files, const char *json)
{
    if (*files->table) {
        make_parents(files->table);
        int status = write_file(asked, files->table, json);
        if (status) return status;
    }
    if (!*files->picture) return 0;
    make_parents(files->picture);
    slv_error error;
    return conclude(asked, slv_plot_convergence(json, files->picture, &error), &error);
}

int converge_command(const request *asked)
{
    targets files = {{0}, {0}};
    int exit_status = choose_targets(asked, &files);
    if (exit_status) return exit_status;

    slv_error error;
    slv_case *problem = NULL;
    char *json = NULL;
    progress state = {.asked = asked, .silent_about_warnings = true};
    slv_status status = load_case(asked, &problem, &error);
    catch_signals();
    if (status == SLV_OK)
        status = slv_converge(problem, asked->levels, asked->team, asked->threads, follow, &state,
                              &json, &error);
    stop_following(&state, NULL);
    slv_case_destroy(problem);
    if (status == SLV_OK) {
        print_warnings(asked, json);
        status = print_result(asked, json, print_study, &error);
    }
    exit_status = conclude(asked, status, &error);
    if (!exit_status && asked->leads) exit_status = save(asked, &files, json);
    free(json);
    return exit_status;
}
