/* Lookups that follow the flow. A gap in most of them is a NaN that fails the step, so those are
 * searched only after a failure. The others are checked in each state that the run reaches.
 * Roots that only the results need are checked where those are written. */
#include "solver/checks/gaps.h"

#include "base/number.h"
#include "formula/root.h"
#include "formula/walk.h"
#include "solver/checks/checks.h"
#include "solver/gradients.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* At the fluid points, and at the nodes of each boundary. */
typedef struct {
    slv_gap_finder points, *nodes;
} finders;

enum { IN_STEPS, IN_RESULTS, ROOTS_IN_RESULTS, AFTER_FAILURE, OCCASIONS };

struct slv_watch {
    slv_stepper *stepper;
    finders on[OCCASIONS];
    bool is_busy[OCCASIONS];
    const slv_data_table *of_flow; /* the first table that the model reads at a variable */
    slv_expr *probe_gaps;
    bool warned_of_probe;
    double *gradients; /* of SLV_GAP_CHUNK points */
    slv_arena arena;
};

static slv_status create_finders(slv_watch *watch, int occasion, slv_error *error)
{
    const slv_description *description = watch->stepper->description;
    finders *set = &watch->on[occasion];
    set->nodes = SLV_NEW(&watch->arena, slv_gap_finder, slv_boundary_count(description));
    if (!set->nodes) return slv_no_memory(error);
    const bool of_roots = occasion == ROOTS_IN_RESULTS,
               of_results = occasion == IN_RESULTS || of_roots;
    slv_gap_search search = {.question = occasion == AFTER_FAILURE ? SLV_BY_GAP : SLV_IN_GAP,
                             .known = SLV_ALL_KINDS,
                             .changing = !of_roots,
                             .hidden = occasion == IN_STEPS,
                             .of_roots = of_roots};
    const unsigned groups = of_results ? SLV_OF_RESULTS : SLV_OF_MODEL;
    SLV_TRY(slv_gap_finder_create(description, slv_gap_of_case(description, groups, NULL, search),
                                  &set->points, error));
    watch->is_busy[occasion] = set->points.program;
    /* A node whose equation is undefined nearby carries on as best it can, so all of
     * these count. */
    search.hidden = false;
    for (int b = 0; !of_results && b < slv_boundary_count(description); b++) {
        const slv_expr gap = slv_gap_of_case(description, 0, &description->boundaries[b], search);
        SLV_TRY(slv_gap_finder_create(description, gap, &set->nodes[b], error));
        watch->is_busy[occasion] |= set->nodes[b].program != NULL;
    }
    return SLV_OK;
}

static slv_status prepare(slv_watch *watch, slv_error *error)
{
    const slv_description *description = watch->stepper->description;
    for (int k = 0; k < OCCASIONS; k++) SLV_TRY(create_finders(watch, k, error));
    watch->of_flow =
        slv_first_table_in(description->formulas, watch->on[AFTER_FAILURE].points.gap, SLV_OF_FLOW);
    watch->probe_gaps = SLV_NEW(&watch->arena, slv_expr, description->probe_count);
    watch->gradients =
        SLV_NEW(&watch->arena, double, slv_gradient_count(description) * SLV_GAP_CHUNK);
    if (watch->arena.failed) return slv_no_memory(error);
    const slv_gap_search search = {.question = SLV_IN_GAP, .known = SLV_ALL_KINDS};
    for (int p = 0; p < description->probe_count; p++) {
        const slv_probe *probe = &description->probes[p];
        slv_region region = slv_region_of_domain(&description->grid, 0, description->time.end);
        for (int d = 0; probe->boundary < 0 && d < SLV_AXES; d++)
            region.x[d] = slv_interval_of(probe->point[d]);
        for (int k = 0; k < probe->quantities.count; k++) {
            const slv_expr gap =
                slv_gap_of(description->formulas, &probe->quantities.items[k].formula, 1, search);
            if (slv_may_have_gap(description, gap, &region))
                watch->probe_gaps[p] =
                    slv_binary(description->formulas, SLV_GREATEST, watch->probe_gaps[p], gap);
        }
    }
    return slv_formulas_check(description->formulas, description->model.where, error);
}

slv_status slv_watch_create(slv_stepper *stepper, slv_watch **watch, slv_error *error)
{
    *watch = NULL;
    if (!stepper->description->tables && !slv_has_equations(stepper->description->formulas))
        return SLV_OK;
    slv_watch *made = *watch = calloc(1, sizeof *made);
    if (made) made->stepper = stepper;
    return slv_ranks_agree(stepper->ranks, made ? prepare(made, error) : slv_no_memory(error),
                           error);
}

/* The gradients at some points of a row of the block, if the finder reads any. */
static slv_input gradients_for(const slv_watch *watch, const slv_gap_finder *finder, slv_ijk at,
                               size_t count)
{
    const slv_stepper *stepper = watch->stepper;
    if (!slv_reads_gradients(stepper->description, finder->gap)) return (slv_input){0};
    slv_stepper_gradients(stepper, slv_plus(at, stepper->block.mesh.first), count, watch->gradients,
                          SLV_GAP_CHUNK);
    return (slv_input){watch->gradients, SLV_GAP_CHUNK, 1};
}

static slv_status search_points(const slv_watch *watch, const slv_gap_finder *finder,
                                slv_error *error)
{
    const slv_stepper *stepper = watch->stepper;
    const slv_block *block = &stepper->block;
    const slv_mesh *mesh = &block->mesh;
    if (!finder->program) return SLV_OK;
    SLV_ROWS (at, mesh->points)
        for (; at.of[0] < mesh->points.to[0]; at.of[0] += SLV_GAP_CHUNK) {
            const slv_index count = SLV_MIN(SLV_GAP_CHUNK, mesh->points.to[0] - at.of[0]);
            double x[SLV_AXES][SLV_GAP_CHUNK];
            slv_sample sample = slv_row_sample(block, at, count, x[0], SLV_GAP_CHUNK);
            sample.extra = gradients_for(watch, finder, at, (size_t)count);
            sample.time = &stepper->history.time;
            SLV_TRY(slv_gap_finder_run(stepper->description, finder, sample, (size_t)count,
                                       slv_kind_at(mesh, at), error));
        }
    return SLV_OK;
}

/* The nearest fluid point's state stands for a node's. */
static slv_status search_near(const slv_watch *watch, const slv_gap_finder *finder,
                              const slv_batch *batch, slv_error *error)
{
    const slv_stepper *stepper = watch->stepper;
    const slv_block *block = &stepper->block;
    for (const slv_boundary_node *node = batch->nodes; node < batch->nodes + batch->count; node++) {
        /* Only the rank that owns a point has its gradients. */
        if (slv_reads_gradients(stepper->description, finder->gap) &&
            !slv_range_holds(block->mesh.points, node->at))
            continue;
        const slv_point point =
            slv_point_at(block, block->fields[0], node->at, stepper->history.time);
        const slv_sample sample = {.u = slv_same(point.u),
                                   .x = slv_same(node->x),
                                   .normal = slv_same(node->normal),
                                   .extra = gradients_for(watch, finder, node->at, 1),
                                   .time = &point.time};
        SLV_TRY(slv_gap_finder_run(stepper->description, finder, sample, 1, NULL, error));
    }
    return SLV_OK;
}

static slv_status search(const slv_watch *watch, int occasion, slv_error *error)
{
    if (!watch->is_busy[occasion]) return SLV_OK;
    const slv_stepper *stepper = watch->stepper;
    const finders *set = &watch->on[occasion];
    const slv_node_set *nodes = &stepper->block.ends.nodes;
    slv_status status = search_points(watch, &set->points, error);
    for (size_t b = 0; b < nodes->batch_count && status == SLV_OK; b++) {
        const slv_batch *batch = &nodes->batches[b];
        if (set->nodes[batch->boundary].program)
            status = search_near(watch, &set->nodes[batch->boundary], batch, error);
    }
    return slv_ranks_agree(stepper->ranks, status, error);
}

/* A reading does not give its state, so a lookup of the variables is judged by its result. */
static slv_status check_probe(const slv_watch *watch, int p, slv_error *error)
{
    const slv_description *description = watch->stepper->description;
    const slv_probe *probe = &description->probes[p];
    slv_reading reading;
    SLV_TRY(slv_stepper_probe(watch->stepper, p, &reading, error));
    const double unknown = NAN, time = watch->stepper->history.time;
    for (size_t n = 0; n < reading.count; n++) {
        const slv_surface_point *point = &reading.points[n];
        const slv_sample sample = {.u = {.data = &unknown},
                                   .extra = {.data = &unknown},
                                   .x = slv_same(point->x),
                                   .normal = slv_same(point->normal),
                                   .time = &time};
        SLV_TRY(slv_refuse_gap(description, watch->probe_gaps[p], sample, error));
        for (int k = 0; k < probe->quantities.count; k++) {
            const slv_quantity *quantity = &probe->quantities.items[k];
            if (!isnan(reading.values[(size_t)k * reading.count + n])) continue;
            const slv_data_table *table =
                slv_first_table_in(description->formulas, quantity->formula, SLV_OF_FLOW);
            if (table)
                return slv_refuse(error, quantity->where,
                                  "at t = %s, %s, '%s' of the probe '%s' is not a number; it reads "
                                  "the table '%s' outside its samples or on missing data",
                                  slv_rounded(time, 9).text,
                                  slv_name_place(description, point->x).text, quantity->name,
                                  probe->name, table->name);
        }
    }
    return SLV_OK;
}

/* A reading beside a shock may overshoot a root's range, so that does not end the run. */
static slv_status check_probe_roots(slv_watch *watch, int p, slv_error *error)
{
    const slv_description *description = watch->stepper->description;
    const slv_probe *probe = &description->probes[p];
    slv_reading reading = {0};
    bool is_read = false;
    for (int k = 0; k < probe->quantities.count; k++) {
        const slv_quantity *quantity = &probe->quantities.items[k];
        const slv_expr root =
            slv_first_root(description->formulas, &quantity->formula, 1, SLV_ALL_KINDS);
        if (!root) continue;
        if (!is_read) SLV_TRY(slv_stepper_probe(watch->stepper, p, &reading, error));
        is_read = true;
        for (size_t n = 0; n < reading.count && !watch->warned_of_probe; n++) {
            if (!isnan(reading.values[(size_t)k * reading.count + n])) continue;
            watch->warned_of_probe = true;
            slv_warn(watch->stepper->warnings, quantity->where,
                     "at t = %s, %s, '%s' of the probe '%s' is not a number; it reads %s, whose "
                     "equation may have no root there",
                     slv_rounded(watch->stepper->history.time, 9).text,
                     slv_name_place(description, reading.points[n].x).text, quantity->name,
                     probe->name, slv_name_root(description->formulas, root).text);
        }
    }
    return SLV_OK;
}

slv_status slv_watch_check(slv_watch *watch, bool results, slv_error *error)
{
    if (!watch) return SLV_OK;
    slv_status status = search(watch, IN_STEPS, error);
    if (status == SLV_OK && results) status = search(watch, IN_RESULTS, error);
    if (status == SLV_OK && results) status = search(watch, ROOTS_IN_RESULTS, error);
    for (int p = 0; p < watch->stepper->description->probe_count && status == SLV_OK; p++) {
        if (watch->probe_gaps[p]) /* rank 0 alone has the readings */
            status = slv_ranks_agree(watch->stepper->ranks, check_probe(watch, p, error), error);
        if (status == SLV_OK && results) status = check_probe_roots(watch, p, error);
    }
    if (status == SLV_BAD_INPUT && watch->stepper->history.steps > 0)
        status = error->status = SLV_FAILED;
    return status;
}

void slv_watch_blame(slv_watch *watch, slv_error *error)
{
    if (!watch || error->status != SLV_FAILED || strstr(error->message, "the table '")) return;
    slv_error cause;
    const size_t used = strlen(error->message), room = sizeof error->message - used;
    if (search(watch, AFTER_FAILURE, &cause) != SLV_OK)
        snprintf(error->message + used, room, "; the likely cause: %.1000s", cause.message);
    else if (watch->of_flow)
        snprintf(error->message + used, room,
                 "; the model reads the table '%s', which the state may be leaving",
                 watch->of_flow->name);
}

void slv_watch_destroy(slv_watch *watch)
{
    if (!watch) return;
    for (finders *set = watch->on; set < watch->on + OCCASIONS; set++) {
        slv_program_destroy(set->points.program);
        for (int b = 0; set->nodes && b < slv_boundary_count(watch->stepper->description); b++)
            slv_program_destroy(set->nodes[b].program);
    }
    slv_arena_free(&watch->arena);
    free(watch);
}
