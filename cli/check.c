/* The command check. */
#include "cli.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static phrase amount_of_memory(double bytes)
{
    static const char *const units[] = {"kB", "MB", "GB", "TB"};
    size_t unit = 0;
    for (bytes /= 1000; bytes >= 999.5 && unit + 1 < sizeof units / sizeof *units; unit++)
        bytes /= 1000;
    phrase out;
    snprintf(out.text, sizeof out.text, "%.3g %s", bytes, units[unit]);
    return out;
}

static void print_boundary(FILE *out, const json_t *boundary)
{
    phrase has, needs;
    double equations = number_at(boundary, "equations"), nodes = number_at(boundary, "nodes");
    if (isnan(equations))
        snprintf(has.text, sizeof has.text, "%s",
                 json_string_value(json_object_get(boundary, "condition")));
    else
        snprintf(has.text, sizeof has.text, "%.0f equation%s", equations,
                 equations == 1 ? "" : "s");
    if (nodes == 0) {
        fprintf(out, " %s\n", has.text);
        return;
    }
    double least = number_at(boundary, "least_incoming"),
           most = number_at(boundary, "most_incoming");
    snprintf(needs.text, sizeof needs.text, least == most ? "%.0f" : "%.0f to %.0f", least, most);
    fprintf(out, " %-13s%-10s%7.0f  %.4g to %.4g\n", has.text, needs.text, nodes,
            number_at(boundary, "slowest"), number_at(boundary, "fastest"));
}

static void print_boundaries(FILE *out, json_t *boundaries, bool diffuses)
{
    int width = key_width(boundaries, "boundary");
    fprintf(out, "\n  %-*s %-13s%-10s%7s  %s\n", width, "boundary", "has",
            diffuses ? "needs" : "waves in", "nodes", "inward wave speeds");
    for (void *at = json_object_iter(boundaries); at; at = json_object_iter_next(boundaries, at)) {
        fputs("  ", out);
        print_text(out, json_object_iter_key(at), width);
        print_boundary(out, json_object_iter_value(at));
    }
    fputs(diffuses ? "  Each variable that diffuses needs one condition, and so does each other "
                     "wave that comes in.\n"
                   : "  Each wave that comes in needs one condition.\n",
          out);
}

static void print_peclet(FILE *out, const json_t *numbers)
{
    fputs("\n  cell Peclet  ", out);
    for (size_t axis = 0; axis < json_array_size(numbers); axis++) {
        const json_t *number = json_array_get(numbers, axis);
        fputs(axis ? ", " : " ", out);
        if (json_is_number(number))
            fprintf(out, "%.3g", json_number_value(number));
        else
            fputs("no diffusion", out);
        fprintf(out, " along %c", (char)('x' + axis));
    }
}

static void print_diffusive_share(FILE *out, double share)
{
    if (!(share > 0.5)) return;
    fprintf(
        out,
        "                Diffusion sets the step (%.0f%% of its limit), so half the spacing takes "
        "up\n"
        "                to four times the steps. A coarser grid helps most. For a steady state,\n"
        "                start from a coarse run (initial: FOLDER) and set time.until_steady.\n",
        100 * share);
}

static void print_facts(FILE *out, json_t *facts)
{
    print_case(out, facts);
    fputs("\nAt the initial state:\n  fastest wave ", out);
    const json_t *speeds = json_object_get(facts, "speeds");
    for (size_t axis = 0; axis < json_array_size(speeds); axis++)
        fprintf(out, "%s %.5g along %c", axis ? "," : "",
                json_number_value(json_array_get(speeds, axis)), (char)('x' + axis));
    const json_t *peclet = json_object_get(facts, "cell_peclet");
    if (peclet) print_peclet(out, peclet);
    fprintf(out, "\n  step          %.4g, at CFL number %.3g\n", number_at(facts, "step"),
            number_at(facts, "cfl"));
    print_diffusive_share(out, number_at(facts, "diffusive_share"));
    fprintf(out, "  steps         about %.0f, to t = %.6g\n", number_at(facts, "expected_steps"),
            number_at(facts, "end"));
    double stiffness = number_at(facts, "stiffness");
    if (number_at(facts, "source_rate") == 0)
        fputs("  stiffness     none\n", out);
    else
        fprintf(out, "  stiffness     %.3g, the source's fastest rate times the step: %s\n",
                stiffness, stiffness < 1 ? "not stiff" : "stiff");
    fprintf(out, "  memory        %s\n", amount_of_memory(number_at(facts, "bytes")).text);
    print_boundaries(out, json_object_get(facts, "boundaries"), peclet != NULL);
}

static slv_status draw(const request *asked, slv_solver *solver, slv_error *error)
{
    char *usual = default_path(asked, "-geometry.png");
    if (!usual) return out_of_memory(error);
    slv_reuse reuse = asked->picture ? SLV_KEEP : SLV_RENUMBER;
    if (asked->given & FLAG_OVERWRITE) reuse = SLV_OVERWRITE;
    const char *written;
    slv_status status =
        slv_solver_draw(solver, asked->picture ? asked->picture : usual, reuse, &written, error);
    free(usual);
    if (status == SLV_OK && !(asked->given & FLAG_JSON)) {
        fputs("\nThe geometry is drawn in ", asked->out);
        print_text(asked->out, written, 0);
        fputc('\n', asked->out);
    }
    if (status != SLV_FAILED || asked->picture) return status;
    /* The case is sound, and nobody asked for this picture by name. */
    complain(asked, 0, "warning: %s", error->message);
    return SLV_OK;
}

int check_command(const request *asked)
{
    if (asked->picture && (asked->given & FLAG_NO_PLOT))
        return complain(asked, EXIT_BAD_INPUT, "--plot and --no-plot contradict each other");
    slv_error error;
    slv_case *problem = NULL;
    slv_solver *solver = NULL;
    const char *json = NULL;
    slv_status status = load_case(asked, &problem, &error);
    if (status == SLV_OK)
        status = slv_solver_create(problem, asked->team, asked->threads, &solver, &error);
    slv_case_destroy(problem);
    if (status == SLV_OK) status = slv_solver_facts(solver, &json, &error);
    if (solver) print_text(asked->err, slv_solver_info(solver)->warnings, 0);
    if (status == SLV_OK) status = print_result(asked, json, print_facts, &error);
    if (status == SLV_OK && !(asked->given & FLAG_NO_PLOT)) status = draw(asked, solver, &error);
    slv_solver_destroy(solver);
    return conclude(asked, status, &error);
}
