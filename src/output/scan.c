#include "output/scan.h"

#include <stdlib.h>
#include <string.h>

enum { WINDOW_VALUES = 1 << 17 }; /* 1 MiB: stays in cache, and makes long writes and messages */
enum { STRETCH = 512 };           /* points evaluated at once; their positions sit on the stack */

struct slv_scan {
    const slv_description *description;
    slv_stepper *stepper;
    const slv_partition *partition;
    slv_program *program;
    size_t count, capacity;
    double *part, *whole; /* the same array on a single rank */
    slv_arena arena;
};

static slv_status prepare(slv_scan *scan, const slv_expr *formulas, slv_error *error)
{
    const slv_ranks *ranks = scan->partition->ranks;
    size_t grid_points = (size_t)slv_block_size(slv_block_of_grid(&scan->description->grid));
    if (!scan->capacity)
        scan->capacity = SLV_MAX(SLV_MIN(WINDOW_VALUES / (scan->count + 1), grid_points), 1);
    size_t size = scan->capacity * (scan->count + 1);
    scan->whole = scan->part = SLV_NEW(&scan->arena, double, size);
    if (slv_rank_count(ranks) > 1 && slv_rank(ranks) == 0)
        scan->whole = SLV_NEW(&scan->arena, double, size);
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

bool slv_scan_next(const slv_scan *scan, slv_block region, slv_block *block)
{
    if (slv_block_size(region) == 0) return false;
    slv_index capacity = (slv_index)scan->capacity, width = slv_block_extent(region, 0);
    slv_index i = region.from[0], j = region.from[1];
    if (slv_block_size(*block) > 0) {
        bool row_done = block->to[0] == region.to[0];
        i = row_done ? region.from[0] : block->to[0];
        j = row_done ? block->to[1] : block->from[1];
    }
    slv_block next = {{i, j}, {i + capacity, j + SLV_MAX(capacity / width, 1)}};
    *block = slv_block_overlap(next, region);
    return j < region.to[1];
}

static slv_window window_over(const slv_scan *scan, slv_block block, double *values)
{
    size_t points = (size_t)slv_block_size(block);
    return (slv_window){block, points, values, values + scan->count * points};
}

/* Row j of the stepper, from the block's first column on. */
static slv_row row_of(const slv_scan *scan, slv_block block, slv_index j)
{
    slv_row row = slv_stepper_row(scan->stepper, j);
    slv_index skipped = block.from[0] - scan->partition->own.from[0];
    row.values += skipped;
    row.kind += skipped;
    row.x += skipped;
    return row;
}

/* Evaluates the stretches of fluid only. */
static void evaluate_row(slv_scan *scan, slv_row row, size_t width, const slv_window *window,
                         size_t first)
{
    double position[SLV_AXES * STRETCH];
    slv_inputs inputs = slv_description_inputs(scan->description);
    inputs.of[SLV_TIME] = slv_same(&slv_stepper_history(scan->stepper)->time);
    inputs.of[SLV_POSITION] = (slv_input){position, STRETCH, 1};
    for (size_t from = 0, to = 0; from < width; from = to) {
        bool solid = row.kind[from] == SLV_SOLID_POINT;
        for (; to < width && to < from + STRETCH && (row.kind[to] == SLV_SOLID_POINT) == solid;
             to++) {
            window->kinds[first + to] = row.kind[to];
            position[to - from] = row.x[to];
            position[STRETCH + to - from] = row.y;
        }
        double *results = window->values + first + from;
        inputs.of[SLV_VARIABLE] = (slv_input){row.values + from, row.pitch, 1};
        if (!solid) slv_program_run(scan->program, &inputs, to - from, results, window->points);
        for (size_t k = 0; solid && k < scan->count; k++)
            memset(results + k * window->points, 0, (to - from) * sizeof *results);
    }
}

slv_window slv_scan_own(slv_scan *scan, slv_block block)
{
    block = slv_block_overlap(block, scan->partition->own);
    slv_window window = window_over(scan, block, scan->part);
    size_t width = (size_t)slv_block_extent(block, 0);
    for (slv_index j = block.from[1]; width && j < block.to[1]; j++)
        evaluate_row(scan, row_of(scan, block, j), width, &window,
                     (size_t)(j - block.from[1]) * width);
    return window;
}

slv_status slv_scan_gather(slv_scan *scan, slv_block block, slv_window *window, slv_error *error)
{
    slv_scan_own(scan, block);
    *window = window_over(scan, block, scan->whole);
    if (slv_rank_count(scan->partition->ranks) == 1) return SLV_OK;
    return slv_partition_gather(scan->partition, block, (int)scan->count + 1, scan->part,
                                scan->whole, error);
}

static void store(slv_scan *scan, slv_block block)
{
    block = slv_block_overlap(block, scan->partition->own);
    slv_window window = window_over(scan, block, scan->part);
    size_t width = (size_t)slv_block_extent(block, 0), p = 0;
    for (slv_index j = block.from[1]; width && j < block.to[1]; j++) {
        slv_row row = row_of(scan, block, j);
        for (size_t i = 0; i < width; i++, p++) {
            if (row.kind[i] == SLV_SOLID_POINT) continue;
            row.kind[i] = (unsigned char)window.kinds[p];
            for (size_t k = 0; k < scan->count; k++)
                row.values[k * (size_t)row.pitch + i] = window.values[k * window.points + p];
        }
    }
}

static slv_status visit_grid(slv_scan *scan, slv_window_visitor *visit, void *data, bool rewrite,
                             slv_error *error)
{
    const slv_ranks *ranks = scan->partition->ranks;
    slv_block grid = slv_block_of_grid(&scan->description->grid), block = {{0}, {0}};
    while (slv_scan_next(scan, grid, &block)) {
        slv_window window;
        slv_status status = slv_scan_gather(scan, block, &window, error);
        if (status == SLV_OK && slv_rank(ranks) == 0) status = visit(&window, data, error);
        SLV_TRY(slv_ranks_agree(ranks, status, error));
        if (rewrite && slv_rank_count(ranks) > 1)
            SLV_TRY(slv_partition_scatter(scan->partition, block, (int)scan->count + 1, scan->whole,
                                          scan->part, error));
        if (rewrite) store(scan, block);
    }
    return SLV_OK;
}

slv_status slv_scan_read(slv_scan *scan, slv_window_visitor *read, void *data, slv_error *error)
{
    return visit_grid(scan, read, data, false, error);
}

slv_status slv_scan_rewrite(slv_scan *scan, slv_window_visitor *change, void *data,
                            slv_error *error)
{
    return visit_grid(scan, change, data, true, error);
}
