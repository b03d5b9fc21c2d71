/* Partitions, halos, chunks and relays, on however many ranks were started. */
#include "grid/mesh.h"
#include "grid/relay.h"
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
    {"a: {where: x > -1}", NULL, NULL, {0, 0}, 1},
    {"a: {sphere: {center: [0.2, 0.3, 0.7], radius: 0.45}}",
     UNIT_CUBE,
     "points: [30, 14, 12]",
     {0},
     1},
    {NULL, UNIT_CUBE, "points: [9, 4, 21]", {1, 1, 1}, 1},
    {NULL, UNIT_CUBE, "points: [3, 1, 2]", {1, 0, 1}, 1}};

static double label(const slv_grid *grid, slv_ijk at, int component)
{
    for (int axis = 0; axis < SLV_AXES; axis++) at.of[axis] = slv_wrap(grid, axis, at.of[axis]);
    if (!slv_range_holds(slv_range_of_grid(grid), at)) return UNTOUCHED;
    return (double)(slv_point_number(slv_range_of_grid(grid), at) * COMPONENTS + component);
}

static void check_blocks(const scene *s, const slv_partition *partition)
{
    int count = slv_rank_count(partition->ranks);
    slv_index total = 0, most = 0, points = 0;
    for (int rank = 0; rank < count; rank++) {
        slv_range block = partition->blocks[rank];
        slv_index fluid = 0;
        SLV_POINTS (at, block) fluid += is_fluid_point(s, at);
        total += fluid;
        most = SLV_MAX(most, fluid);
        points += slv_range_size(slv_range_overlap(block, slv_range_of_grid(s->grid)));
        for (int other = 0; other < rank; other++)
            assert_int_equal(slv_range_size(slv_range_overlap(block, partition->blocks[other])), 0);
    }
    assert_int_equal(points, slv_range_size(slv_range_of_grid(s->grid)));
    assert_int_equal(total, partition->fluid_points);
    /* Cuts fall between whole lines or planes, of up to twice the size that a square's or a cube's
     * have. */
    double mean = (double)total / count;
    assert_between(most, 0, mean + 2 * pow(mean, s->grid->dimension == 3 ? 2.0 / 3 : 0.5));
    assert_memory_equal(&partition->own, &partition->blocks[slv_rank(partition->ranks)],
                        sizeof(slv_range));
}

/* Writes the labels of a range's points, or asserts that exactly those are in the field. */
static void visit(const slv_partition *partition, const slv_layout *layout, slv_range range,
                  double *field, bool writing)
{
    SLV_POINTS (local, layout->stored)
        for (int k = 0; k < COMPONENTS; k++) {
            slv_ijk at = slv_plus(local, slv_range_first(partition->own));
            double want = slv_range_holds(range, at) ? label(partition->grid, at, k) : UNTOUCHED;
            double *value = &field[slv_offset(layout, COMPONENTS, local) + k * layout->pitch];
            if (writing) *value = want;
            assert_near(*value, want, 0);
        }
}

static void check_halo(const slv_partition *partition, slv_index width)
{
    slv_range own = partition->own;
    slv_layout layout = slv_layout_of(partition->grid, own, width);
    assert_int_equal(layout.pitch % 16, 8);
    assert_true(layout.stored.from[0] <= -SLV_GROUP);
    slv_arena arena = {0};
    double *field = slv_new_field(&layout, COMPONENTS, 1, 1, &arena);
    assert_int_equal((uintptr_t)field % 64, 0);
    slv_halo *halo;
    slv_error error;
    assert_ok(slv_halo_create(partition, &layout, COMPONENTS, sizeof *field, &halo, &error));
    visit(partition, &layout, own, field, true);
    slv_halo_fill(halo, field);
    slv_range filled =
        slv_range_size(own) ? slv_range_widen(own, partition->grid->dimension, width) : own;
    visit(partition, &layout, filled, field, false);
    slv_halo_destroy(halo);
    slv_arena_free(&arena);
}

static double *labels_of(const slv_grid *grid, slv_range range)
{
    double *values = calloc((size_t)(slv_range_size(range) * COMPONENTS + 1), sizeof *values);
    for (int k = 0, next = 0; k < COMPONENTS; k++)
        SLV_POINTS (at, range) values[next++] = label(grid, at, k);
    return values;
}

static void check_chunk(const slv_partition *partition)
{
    slv_range chunk = slv_range_of_grid(partition->grid);
    for (int axis = 0; axis < SLV_AXES; axis++) chunk.from[axis] = chunk.to[axis] / 3;
    slv_range own = slv_range_overlap(chunk, partition->own);
    size_t whole_size = (size_t)slv_range_size(chunk) * COMPONENTS * sizeof(double);
    size_t part_size = (size_t)slv_range_size(own) * COMPONENTS * sizeof(double);
    double *whole = labels_of(partition->grid, chunk), *part = labels_of(partition->grid, own);
    double *got = calloc(whole_size + 1, 1);
    bool root = slv_rank(partition->ranks) == 0;
    slv_error error;
    assert_ok(
        slv_partition_scatter(partition, chunk, COMPONENTS, root ? whole : NULL, got, &error));
    assert_memory_equal(got, part, part_size);
    assert_ok(slv_partition_gather(partition, chunk, COMPONENTS, part, root ? got : NULL, &error));
    if (root) assert_memory_equal(got, whole, whole_size);
    free(got);
    free(whole);
    free(part);
}

/* Each rank wants other points, some twice and some past a periodic side. */
static void check_relay(const slv_partition *partition)
{
    enum { WANTED = 50 };
    const slv_grid *grid = partition->grid;
    slv_address wanted[WANTED] = {0};
    size_t slots[WANTED];
    uint64_t seed = (uint64_t)slv_rank(partition->ranks);
    for (int n = 0; n < WANTED; n++) {
        for (int axis = 0; axis < SLV_AXES; axis++)
            wanted[n].point.of[axis] = (slv_index)random_between(
                &seed, 0, (double)grid->points[axis] * (1 + grid->periodic[axis]));
        wanted[n].tag = n % COMPONENTS;
    }
    slv_arena arena = {0};
    slv_relay relay;
    slv_error error;
    assert_ok(slv_relay_create(&relay, partition, wanted, WANTED, slots, 1, &arena, &error));
    for (size_t n = 0; n < relay.served_count; n++) {
        slv_ijk at = slv_plus(relay.served[n].point, slv_range_first(partition->own));
        assert_true(slv_range_holds(partition->own, at));
        relay.given[n] = label(grid, at, (int)relay.served[n].tag);
    }
    slv_relay_run(&relay);
    for (int n = 0; n < WANTED; n++)
        assert_near(relay.got[slots[n]], label(grid, wanted[n].point, (int)wanted[n].tag), 0);
    slv_arena_free(&arena);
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
        check_halo(&partition, s.grid->dimension == 3 ? 7 : 19);
        check_chunk(&partition);
        check_relay(&partition);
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
