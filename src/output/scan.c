#include "output/scan.h"

#include "solver/gradients.h"

#include <stdlib.h>
#include <string.h>

enum { CHUNK_VALUES = 1 << 17 }; /* 1 MiB: stays in cache, and makes long writes and messages */
enum { STRETCH = 512 };          /* points evaluated at once; their positions sit on the stack */

struct slv_scan {
    const slv_description *description;
    slv_stepper *stepper;
    const slv_partition *partition;
    slv_program *program;
    size_t count, capacity;
    double *part, *whole; /* the same array on a single rank */
    double *gradients;    /* of one stretch; null if no formula reads them */
    slv_arena arena;
};

static slv_status prepare(slv_scan *scan, const slv_expr *formulas, slv_error *error)
{
    const slv_ranks *ranks = scan->partition->ranks;
    size_t grid_points = (size_t)slv_range_size(slv_range_of_grid(&scan->description->grid));
    if (!scan->capacity)
        scan->capacity = SLV_MAX(SLV_MIN(CHUNK_VALUES / (scan->count + 1), grid_points), 1);
    size_t size = scan->capacity * (scan->count + 1);
    scan->whole = scan->part = SLV_NEW(&scan->arena, double, size);
    if (slv_rank_count(ranks) > 1 && slv_rank(ranks) == 0)
        scan->whole = SLV_NEW(&scan->arena, double, size);
    for (size_t k = 0; formulas && k < scan->count && !scan->gradients; k++)
        if (slv_reads_gradients(scan->description, formulas[k]))
            scan->gradients =
                SLV_NEW(&scan->arena, double, slv_gradient_count(scan->description) * STRETCH);
    if (scan->arena.failed || !formulas) return slv_no_memory(error);
    const slv_formulas *pool = scan->description->formulas;
    SLV_TRY(slv_formulas_check(pool, (slv_where){.file = scan->description->file}, error));
    return slv_program_create(pool, formulas, scan->count, &scan->program, error);
}

slv_status slv_scan_create(const slv_description *description, slv_stepper *stepper,
                           const slv_expr *formulas, size_t count, size_t capacity, slv_scan **scan,
                           slv_error *error)
{
    const slv_partition *partition = slv_stepper_partition(stepper);
    slv_scan *made = malloc(sizeof *made);
    if (made)
        *made = (slv_scan){.description = description,
                           .stepper = stepper,
                           .partition = partition,
                           .count = count,
                           .capacity = capacity};
    slv_status status = made ? prepare(made, formulas, error) : slv_no_memory(error);
    status = slv_ranks_agree(partition->ranks, status, error);
    if (status != SLV_OK) slv_scan_destroy(made);
    *scan = status == SLV_OK ? made : NULL;
    return status;
}

slv_status slv_scan_quantities(const slv_description *description, slv_stepper *stepper,
                               slv_quantities quantities, slv_scan **scan, slv_error *error)
{
    size_t count = (size_t)quantities.count;
    slv_expr *formulas = calloc(count + 1, sizeof *formulas);
    for (size_t k = 0; formulas && k < count; k++) formulas[k] = quantities.items[k].formula;
    slv_status status = slv_scan_create(description, stepper, formulas, count, 0, scan, error);
    free(formulas);
    return status;
}

void slv_scan_destroy(slv_scan *scan)
{
    if (!scan) return;
    if (scan->program) slv_program_destroy(scan->program);
    slv_arena_free(&scan->arena);
    free(scan);
}

bool slv_scan_next(const slv_scan *scan, slv_range region, slv_range *range)
{
    slv_index done = 0, room = (slv_index)scan->capacity;
    if (slv_range_size(*range) > 0)
        done = slv_point_number(region, slv_range_first(*range)) + slv_range_size(*range);
    if (done >= slv_range_size(region)) return false;
    *range = slv_range_of_point(slv_numbered_point(region, done));
    for (int axis = 0; axis < SLV_INDICES && room > 0; axis++) {
        range->to[axis] = SLV_MIN(range->from[axis] + room, region.to[axis]);
        room /= slv_range_extent(region, axis);
    }
    return true;
}

static slv_chunk chunk_over(const slv_scan *scan, slv_range range, double *values)
{
    size_t points = (size_t)slv_range_size(range);
    return (slv_chunk){range, points, values, values + scan->count * points};
}

/* Evaluates the stretches of fluid only. */
static void evaluate_row(slv_scan *scan, slv_ijk start, const slv_chunk *chunk)
{
    const slv_row row = slv_stepper_row(scan->stepper, start);
    const size_t width = (size_t)slv_range_extent(chunk->range, 0);
    const size_t first = (size_t)slv_point_number(chunk->range, start);
    double position[SLV_AXES * STRETCH];
    for (int axis = 1; axis < SLV_AXES; axis++) {
        double x = slv_coordinate(&scan->description->grid, axis, start.of[axis]);
        for (size_t i = 0; i < SLV_MIN(width, STRETCH); i++)
            position[(size_t)axis * STRETCH + i] = x;
    }
    slv_inputs inputs = slv_inputs_at(
        scan->description, (slv_sample){.time = &slv_stepper_history(scan->stepper)->time,
                                        .x = (slv_input){position, STRETCH, 1},
                                        .extra = (slv_input){scan->gradients, STRETCH, 1}});
    for (size_t from = 0, to = 0; from < width; from = to) {
        bool solid = row.kind[from] == SLV_SOLID_POINT;
        for (; to < width && to < from + STRETCH && (row.kind[to] == SLV_SOLID_POINT) == solid;
             to++) {
            chunk->kinds[first + to] = row.kind[to];
            position[to - from] = row.x[to];
        }
        double *results = chunk->values + first + from;
        inputs.of[SLV_VARIABLE] = (slv_input){row.values + from, row.pitch, 1};
        if (!solid && scan->gradients)
            slv_stepper_gradients(scan->stepper, slv_moved(start, 0, (slv_index)from), to - from,
                                  scan->gradients, STRETCH);
        if (!solid) slv_program_run(scan->program, &inputs, to - from, results, chunk->points);
        for (size_t k = 0; solid && k < scan->count; k++)
            memset(results + k * chunk->points, 0, (to - from) * sizeof *results);
    }
}

slv_chunk slv_scan_own(slv_scan *scan, slv_range range)
{
    range = slv_range_overlap(range, scan->partition->own);
    slv_chunk chunk = chunk_over(scan, range, scan->part);
    SLV_ROWS (first, range) evaluate_row(scan, first, &chunk);
    return chunk;
}

slv_status slv_scan_gather(slv_scan *scan, slv_range range, slv_chunk *chunk, slv_error *error)
{
    slv_scan_own(scan, range);
    *chunk = chunk_over(scan, range, scan->whole);
    if (slv_rank_count(scan->partition->ranks) == 1) return SLV_OK;
    return slv_partition_gather(scan->partition, range, (int)scan->count + 1, scan->part,
                                scan->whole, error);
}

void slv_scan_store(slv_scan *scan, slv_range range)
{
    range = slv_range_overlap(range, scan->partition->own);
    slv_chunk chunk = chunk_over(scan, range, scan->part);
    size_t width = (size_t)slv_range_extent(range, 0), p = 0;
    SLV_ROWS (first, range) {
        slv_row row = slv_stepper_row(scan->stepper, first);
        for (size_t i = 0; i < width; i++, p++) {
            if (row.kind[i] == SLV_SOLID_POINT) continue;
            row.kind[i] = (unsigned char)chunk.kinds[p];
            for (size_t k = 0; k < scan->count; k++)
                row.values[k * (size_t)row.pitch + i] = chunk.values[k * chunk.points + p];
        }
    }
}

static slv_status visit_region(slv_scan *scan, slv_range region, slv_chunk_visitor *visit,
                               void *data, bool rewrite, slv_error *error)
{
    const slv_ranks *ranks = scan->partition->ranks;
    for (slv_range range = {{0}, {0}}; slv_scan_next(scan, region, &range);) {
        slv_chunk chunk;
        slv_status status = slv_scan_gather(scan, range, &chunk, error);
        if (status == SLV_OK && slv_rank(ranks) == 0) status = visit(&chunk, data, error);
        SLV_TRY(slv_ranks_agree(ranks, status, error));
        if (rewrite && slv_rank_count(ranks) > 1)
            SLV_TRY(slv_partition_scatter(scan->partition, range, (int)scan->count + 1, scan->whole,
                                          scan->part, error));
        if (rewrite) slv_scan_store(scan, range);
    }
    return SLV_OK;
}

slv_status slv_scan_read(slv_scan *scan, slv_range region, slv_chunk_visitor *read, void *data,
                         slv_error *error)
{
    return visit_region(scan, region, read, data, false, error);
}

slv_status slv_scan_rewrite(slv_scan *scan, slv_chunk_visitor *change, void *data, slv_error *error)
{
    return visit_region(scan, slv_range_of_grid(&scan->description->grid), change, data, true,
                        error);
}
