#include "output/summary.h"

#include "case/revolution.h"
#include "output/buffers.h"
#include "output/probe_files.h"

#include <math.h>

enum { FORMAT = 1 };

static double share(double part, double whole)
{
    return whole == 0 ? 0 : part / whole;
}

static void add_case(slv_json *json, const slv_run *run)
{
    const slv_description *description = run->description;
    const slv_grid *grid = &description->grid;
    slv_json_integer(json, "format", FORMAT);
    slv_json_string(json, "version", SLV_VERSION);
    slv_json_string(json, "title", description->title);
    slv_json_open(json, "grid", '{');
    slv_json_open(json, "points", '[');
    for (int axis = 0; axis < grid->dimension; axis++)
        slv_json_integer(json, NULL, grid->points[axis]);
    slv_json_close(json, ']');
    slv_json_numbers(json, "spacing", grid->spacing, grid->dimension);
    slv_json_numbers(json, "lo", grid->lo, grid->dimension);
    slv_json_numbers(json, "hi", grid->hi, grid->dimension);
    slv_json_number(json, "offset", grid->offset);
    if (grid->radial_power) slv_json_string(json, "geometry", slv_geometry_name(grid));
    slv_json_close(json, '}');
    slv_json_integer(json, "points", slv_stepper_partition(run->stepper)->fluid_points);
    slv_json_open(json, "scheme", '{');
    slv_json_integer(json, "order", description->scheme.order);
    slv_json_string(json, "integrator", description->scheme.integrator);
    slv_json_string(json, "reconstruction",
                    slv_reconstruction_names[description->scheme.reconstruction]);
    slv_json_close(json, '}');
    slv_json_number(json, "end", description->time.end);
}

static slv_status finish(slv_json *json, const slv_run *run, slv_error *error)
{
    if (slv_rank(run->ranks) == 0) {
        slv_json_integer(json, "threads", slv_stepper_threads(run->stepper));
        slv_json_integer(json, "ranks", slv_rank_count(run->ranks));
        slv_json_lines(json, "warnings", &run->warnings);
        slv_json_close(json, '}');
    }
    return slv_ranks_agree(run->ranks, json->text->failed ? slv_no_memory(error) : SLV_OK, error);
}

/* ---- The summary ---- */

static void add_status(slv_json *json, const slv_run *run)
{
    if (run->phase != SLV_RUN_STOPPED) {
        slv_json_string(json, "status", run->phase == SLV_RUN_FINISHED ? "finished" : "running");
        return;
    }
    slv_json_string(json, "status", run->stop.status == SLV_INTERRUPTED ? "interrupted" : "failed");
    slv_json_string(json, "message", run->stop.message);
}

static void add_history(slv_json *json, const slv_run *run)
{
    const slv_history *history = slv_stepper_history(run->stepper);
    double steps = (double)history->steps;
    double points = (double)slv_stepper_partition(run->stepper)->fluid_points;
    slv_json_number(json, "time", history->time);
    slv_json_integer(json, "steps", history->steps);
    slv_json_integer(json, "rhs_evaluations", history->rhs_evaluations);
    slv_json_integer(json, "retried_steps", history->retried_steps);
    slv_json_number(json, "tries_per_step", share((double)history->tries, steps));
    slv_json_number(json, "marked_share", share((double)history->marked_points, steps * points));
    slv_json_number(json, "fallback_share",
                    share((double)history->fallen_node_steps, (double)history->node_steps));
    if (!isnan(run->resumed_from)) slv_json_number(json, "resumed_from", run->resumed_from);
    if (!isnan(run->checkpoint_time)) slv_json_number(json, "checkpoint", run->checkpoint_time);
    slv_json_open(json, "seconds", '{');
    slv_json_number(json, "setup", run->seconds.setup);
    slv_json_number(json, "compile", run->seconds.compile);
    slv_json_number(json, "stepping", run->seconds.stepping);
    slv_json_number(json, "output", run->seconds.output);
    slv_json_close(json, '}');
}

static void add_steadiness(slv_json *json, const slv_run *run)
{
    if (!run->steadiness) return;
    slv_json_open(json, "steady", '{');
    slv_json_number(json, "time", run->is_steady ? slv_stepper_history(run->stepper)->time : NAN);
    slv_json_number(json, "rate", run->change_rate);
    slv_json_number(json, "threshold", run->description->time.until_steady);
    slv_json_close(json, '}');
}

static void add_fallbacks(slv_json *json, const slv_run *run, const slv_facts *facts)
{
    const slv_description *description = run->description;
    slv_json_open(json, "boundaries", '{');
    for (int k = 0; k < SLV_SIDES + description->solid_count; k++) {
        const slv_boundary *whole = &description->boundaries[k];
        slv_boundary_facts sum = facts->boundaries[k];
        for (int p = whole->first_part; p < whole->first_part + whole->part_count; p++) {
            sum.nodes += facts->boundaries[p].nodes;
            sum.fallen_nodes += facts->boundaries[p].fallen_nodes;
        }
        if (!sum.nodes) continue;
        slv_json_open(json, whole->name, '{');
        slv_json_integer(json, "nodes", sum.nodes);
        slv_json_number(json, "fallback_share",
                        run->stepped ? (double)sum.fallen_nodes / (double)sum.nodes : NAN);
        slv_json_close(json, '}');
    }
    slv_json_close(json, '}');
}

static void add_ranges(slv_json *json, const slv_run *run)
{
    slv_quantities fields = run->description->output.fields;
    slv_json_open(json, "fields", '{');
    for (int k = 0; k < fields.count; k++) {
        slv_json_open(json, fields.items[k].name, '{');
        slv_json_number(json, "min", run->measures.least[k]);
        slv_json_number(json, "max", run->measures.greatest[k]);
        slv_json_close(json, '}');
    }
    slv_json_close(json, '}');
}

static void add_totals(slv_json *json, const slv_run *run)
{
    slv_quantities variables = run->description->model.tallied;
    const slv_totals *now = &run->measures.totals;
    const slv_totals *initial = run->phase == SLV_RUN_NEW ? now : &run->initial;
    slv_json_open(json, "totals", '{');
    for (int k = 0; k < variables.count; k++) {
        slv_json_open(json, variables.items[k].name, '{');
        slv_json_number(json, "initial", initial->total[k]);
        slv_json_number(json, "final", now->total[k]);
        slv_json_number(json, "drift",
                        share(now->total[k] - initial->total[k],
                              SLV_MAX(now->magnitude[k], initial->magnitude[k])));
        slv_json_close(json, '}');
    }
    slv_json_close(json, '}');
}

static void add_errors(slv_json *json, const slv_run *run)
{
    const slv_state *exact = &run->description->exact;
    slv_json_open(json, "errors", '{');
    for (int k = 0; k < exact->count; k++)
        slv_json_norms(json, exact->name[k], run->measures.errors[k]);
    slv_json_close(json, '}');
}

static void add_values(slv_json *json, const char *key, slv_quantities names, const double *values)
{
    slv_json_open(json, key, '{');
    for (int k = 0; k < names.count; k++) slv_json_number(json, names.items[k].name, values[k]);
    slv_json_close(json, '}');
}

static void add_probes(slv_json *json, const slv_run *run)
{
    const slv_probe *probes = run->description->probes;
    slv_json_open(json, "probes", '{');
    for (int k = 0; k < run->description->probe_count; k++)
        add_values(json, probes[k].name, probes[k].quantities, run->series[k].last);
    slv_json_close(json, '}');
}

static void add_frame(slv_json *json, const slv_run *run, size_t frame)
{
    const slv_description *description = run->description;
    const double *row = slv_run_frame(run, frame);
    slv_json_open(json, NULL, '{');
    slv_json_number(json, "time", row[SLV_FRAME_TIME]);
    slv_json_integer(json, "step", (slv_index)row[SLV_FRAME_STEP]);
    for (int k = 0; k < SLV_FORMAT_COUNT; k++)
        if (description->output.formats & slv_formats[k].bit)
            slv_json_string(json, slv_formats[k].key,
                            slv_frame_name(frame, slv_formats[k].bit).text);
    if (slv_writes_skins(description)) slv_json_string(json, "solids", slv_skins_name(frame).text);
    add_values(json, "totals", description->model.tallied, row + SLV_FRAME_TOTALS);
    bool any = false;
    for (int k = 0; k < description->probe_count; k++) {
        if (description->probes[k].boundary < 0) continue;
        if (!any) slv_json_open(json, "surfaces", '{');
        any = true;
        slv_json_string(json, description->probes[k].name,
                        slv_surface_name(description, k, frame).text);
    }
    if (any) slv_json_close(json, '}');
    slv_json_close(json, '}');
}

slv_status slv_summary_json(slv_run *run, slv_text *text, slv_error *error)
{
    slv_run_measures(run);
    /* The state that a run failed at may defeat these two, and its summary is needed most. */
    slv_facts facts;
    bool probed = slv_probes_read(run, error) == SLV_OK;
    if (!probed && run->phase != SLV_RUN_STOPPED) return error->status;
    bool known = slv_stepper_facts(run->stepper, &facts, error) == SLV_OK;
    if (!known && run->phase != SLV_RUN_STOPPED) return error->status;

    slv_json json = {.text = text};
    if (slv_rank(run->ranks) != 0) return finish(&json, run, error);
    slv_json_open(&json, NULL, '{');
    add_status(&json, run);
    add_case(&json, run);
    add_history(&json, run);
    add_steadiness(&json, run);
    if (known) add_fallbacks(&json, run, &facts);
    add_ranges(&json, run);
    add_totals(&json, run);
    add_errors(&json, run);
    if (probed) add_probes(&json, run);
    slv_json_open(&json, "frames", '[');
    for (size_t frame = 0; frame < run->frame_count; frame++) add_frame(&json, run, frame);
    slv_json_close(&json, ']');
    return finish(&json, run, error);
}

/* ---- The facts ---- */

static void add_boundary(slv_json *json, const slv_grid *grid, const slv_boundary *boundary,
                         const slv_boundary_facts *facts)
{
    static const char *const kinds[] = {
        [SLV_UNSET] = "none",       [SLV_EQUATIONS] = "equations", [SLV_OUTSIDE_STATE] = "state",
        [SLV_OUTFLOW] = "outflow",  [SLV_COPY] = "copy",           [SLV_SYMMETRY] = "symmetry",
        [SLV_PERIODIC] = "periodic"};
    slv_json_open(json, boundary->name, '{');
    const char *kind = boundary->is_specular ? "specular" : kinds[boundary->kind];
    slv_json_string(json, "condition", slv_is_axis(grid, boundary->whole) ? "axis" : kind);
    if (boundary->kind == SLV_EQUATIONS && !boundary->is_specular)
        slv_json_integer(json, "equations", boundary->equation_count);
    slv_json_integer(json, "nodes", facts->nodes);
    if (facts->nodes) {
        slv_json_integer(json, "least_incoming", facts->least_incoming);
        slv_json_integer(json, "most_incoming", facts->most_incoming);
        slv_json_number(json, "slowest", facts->slowest);
        slv_json_number(json, "fastest", facts->fastest);
    }
    slv_json_close(json, '}');
}

static void add_diffusion(slv_json *json, const slv_grid *grid, const slv_facts *facts)
{
    double peclet[SLV_AXES] = {0};
    for (int axis = 0; axis < grid->dimension; axis++)
        peclet[axis] = facts->speed[axis] * grid->spacing[axis] / facts->diffusivity[axis];
    slv_json_numbers(json, "diffusivities", facts->diffusivity, grid->dimension);
    slv_json_numbers(json, "cell_peclet", peclet, grid->dimension);
    slv_json_number(json, "diffusive_share", facts->diffusive_share);
}

static double expected_steps(const slv_run *run, double step)
{
    const slv_timing *time = &run->description->time;
    const slv_history *history = slv_stepper_history(run->stepper);
    double steps = history->time < time->end ? ceil((time->end - history->time) / step) : 0;
    return time->max_steps < 0 ? steps : fmin(steps, (double)(time->max_steps - history->steps));
}

slv_status slv_facts_json(slv_run *run, slv_text *text, slv_error *error)
{
    const slv_description *description = run->description;
    slv_facts facts;
    SLV_TRY(slv_stepper_facts(run->stepper, &facts, error));
    slv_run_measures(run);
    double buffers = 0;
    SLV_TRY(slv_ranks_agree(run->ranks, slv_output_bytes(run, &buffers, error), error));
    double bytes = slv_stepper_peak_bytes(run->stepper, buffers);
    slv_json json = {.text = text};
    if (slv_rank(run->ranks) != 0) return finish(&json, run, error);
    slv_json_open(&json, NULL, '{');
    add_case(&json, run);
    slv_json_numbers(&json, "speeds", facts.speed, description->grid.dimension);
    if (description->model.diffuses) add_diffusion(&json, &description->grid, &facts);
    slv_json_number(&json, "cfl", facts.cfl);
    slv_json_number(&json, "step", facts.step);
    slv_json_number(&json, "expected_steps", expected_steps(run, facts.step));
    slv_json_number(&json, "source_rate", facts.stiffness);
    slv_json_number(&json, "stiffness", facts.stiffness * facts.step);
    slv_json_number(&json, "bytes", bytes);
    slv_json_number(&json, "grid_bytes", facts.grid_bytes);
    slv_json_open(&json, "boundaries", '{');
    for (int k = 0; k < slv_boundary_count(description); k++)
        if (slv_has_own_condition(description, k))
            add_boundary(&json, &description->grid, &description->boundaries[k],
                         &facts.boundaries[k]);
    slv_json_close(&json, '}');
    add_ranges(&json, run);
    return finish(&json, run, error);
}
