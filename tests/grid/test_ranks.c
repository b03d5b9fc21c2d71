/* Partitions, halos and windows, on however many ranks were started. */
#include "grid/partition.h"
#include "support/scene.h"

#include <stdlib.h>

enum { COMPONENTS = 3 };
static const double UNTOUCHED = -1;

static const setting settings[] = {
    {"a: {circle: {center: [0.2, 0.3], radius: 0.45}}", NULL, "points: [90, 70]", {0, 0}, 1},
    {"a: {box: {x: [0, 0.7]}}", NULL, "points: [400, 30]", {0, 1}, 1},
    {NULL, NULL, "points: [33, 41]", {1, 1}, 1},
    {NULL, NULL, "points: [2, 1]", {1, 1}, 1},
    {"a: {box: {x: [0.1, 0.6]}}", "x: [0, 1]", "points: 200", {0, 0}, 1},
    {NULL, "x: [0, 1]", "points: 3", {1, 0}, 1},
    {"a: {where: x > -1}", NULL, NULL, {0, 0}, 1}};

static double label(const slv_grid *grid, slv_index i, slv_index j, int component)
{
    slv_index at[SLV_AXES] = {slv_wrap(grid, 0, i), slv_wrap(grid, 1, j)};
    if (!slv_block_holds(slv_block_of_grid(grid), at)) return UNTOUCHED;
    return (double)((at[1] * grid->points[0] + at[0]) * COMPONENTS + component);
}

static void check_blocks(const scene *s, const slv_partition *partition)
{
    int count = slv_rank_count(partition->ranks);
    slv_index total = 0, most = 0, points = 0;
    for (int rank = 0; rank < count; rank++) {
        slv_block block = partition->blocks[rank];
        slv_index fluid = 0;
        for (slv_index j = block.from[1]; j < block.to[1]; j++)
            for (slv_index i = block.from[0]; i < block.to[0]; i++) fluid += fluid_at(s, i, j);
        total += fluid;
        most = SLV_MAX(most, fluid);
        points += slv_block_size(slv_block_overlap(block, slv_block_of_grid(s->grid)));
        for (int other = 0; other < rank; other++)
            assert_int_equal(slv_block_size(slv_block_overlap(block, partition->blocks[other])), 0);
    }
    assert_int_equal(points, slv_block_size(slv_block_of_grid(s->grid)));
    assert_int_equal(total, partition->fluid_points);
    /* Cuts fall between whole lines, and a compact block's are up to twice the root of its size. */
    double mean = (double)total / count;
    assert_between(most, 0, mean + 2 * sqrt(mean));
    assert_memory_equal(&partition->own, &partition->blocks[slv_rank(partition->ranks)],
                        sizeof(slv_block));
}

/* Writes the labels of a block's points, or asserts that exactly those are in the field. */
static void visit(const slv_grid *grid, const slv_layout *layout, slv_block block, double *field,
                  bool writing)
{
    for (slv_index j = layout->stored.from[1]; j < layout->stored.to[1]; j++)
        for (slv_index i = layout->stored.from[0]; i < layout->stored.to[0]; i++)
            for (int k = 0; k < COMPONENTS; k++) {
                bool held = slv_block_holds(block, (slv_index[]){i, j});
                double *value = &field[slv_layout_offset(layout, i, j) + k * layout->pitch];
                if (writing) *value = held ? label(grid, i, j, k) : UNTOUCHED;
                assert_near(*value, held ? label(grid, i, j, k) : UNTOUCHED, 0);
            }
}

static void check_halo(const slv_partition *partition, slv_index width)
{
    slv_block own = partition->own;
    slv_layout layout = slv_layout_of(partition->grid, own, width, COMPONENTS);
    assert_int_equal(layout.pitch % 16, 8);
    assert_int_equal(slv_layout_offset(&layout, own.from[0], own.from[1]) % 8, 0);
    assert_true(own.from[0] - layout.stored.from[0] >= SLV_LINE_SLACK);
    double *field = calloc(layout.size, sizeof *field);
    slv_halo *halo;
    slv_error error;
    assert_ok(slv_halo_create(partition, &layout, &halo, &error));
    visit(partition->grid, &layout, own, field, true);
    slv_halo_fill(halo, field);
    slv_block filled = slv_block_size(own) ? slv_block_widen(partition->grid, own, width) : own;
    visit(partition->grid, &layout, filled, field, false);
    slv_halo_destroy(halo);
    free(field);
}

static double *labels_of(const slv_grid *grid, slv_block block)
{
    double *values = calloc((size_t)(slv_block_size(block) * COMPONENTS + 1), sizeof *values);
    for (int k = 0, next = 0; k < COMPONENTS; k++)
        for (slv_index j = block.from[1]; j < block.to[1]; j++)
            for (slv_index i = block.from[0]; i < block.to[0]; i++)
                values[next++] = label(grid, i, j, k);
    return values;
}

static void check_window(const slv_partition *partition)
{
    slv_block window = slv_block_of_grid(partition->grid);
    for (int axis = 0; axis < SLV_AXES; axis++) window.from[axis] = window.to[axis] / 3;
    slv_block own = slv_block_overlap(window, partition->own);
    size_t whole_size = (size_t)slv_block_size(window) * COMPONENTS * sizeof(double);
    size_t part_size = (size_t)slv_block_size(own) * COMPONENTS * sizeof(double);
    double *whole = labels_of(partition->grid, window), *part = labels_of(partition->grid, own);
    double *got = calloc(whole_size + 1, 1);
    bool root = slv_rank(partition->ranks) == 0;
    slv_error error;
    assert_ok(
        slv_partition_scatter(partition, window, COMPONENTS, root ? whole : NULL, got, &error));
    assert_memory_equal(got, part, part_size);
    assert_ok(slv_partition_gather(partition, window, COMPONENTS, part, root ? got : NULL, &error));
    if (root) assert_memory_equal(got, whole, whole_size);
    free(got);
    free(whole);
    free(part);
}

static void grids_are_shared(void **state)
{
    (void)state;
    slv_ranks *ranks;
    slv_error error;
    assert_ok(slv_ranks_open(&ranks, &error));
    for (size_t k = 0; k < SLV_COUNT(settings); k++) {
        scene s = open_scene(settings[k]);
        slv_partition partition;
        assert_ok(slv_partition_create(s.grid, s.geometry, ranks, &partition, &error));
        check_blocks(&s, &partition);
        check_halo(&partition, 3);
        check_halo(&partition, 19);
        check_window(&partition);
        slv_partition_free(&partition);
        close_scene(&s);
    }
    slv_ranks_close(ranks);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(grids_are_shared)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
