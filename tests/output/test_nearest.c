/* The distance transform against a search of all sites. */
#include "output/nearest.h"
#include "support/check.h"

static slv_index square_distance(slv_ijk a, slv_ijk b)
{
    slv_ijk way = slv_minus(a, b);
    return way.of[0] * way.of[0] + way.of[1] * way.of[1] + way.of[2] * way.of[2];
}

/* The sites are sorted, so the first of the nearest is the one that a tie must give. */
static size_t search_all(const slv_ijk *sites, size_t count, slv_ijk at)
{
    size_t best = 0;
    for (size_t n = 1; n < count; n++)
        if (square_distance(sites[n], at) < square_distance(sites[best], at)) best = n;
    return best;
}

static void check_grid(slv_range grid, slv_range part, size_t count, uint64_t *seed)
{
    enum { MOST_SITES = 200, WIDEST = 40 };
    slv_ijk sites[MOST_SITES];
    for (size_t n = 0; n < count; n++) {
        double number = random_between(seed, 0, (double)slv_range_size(grid));
        sites[n] = slv_numbered_point(grid, (slv_index)number);
    }
    slv_arena arena = {0};
    slv_nearest *nearest = slv_nearest_create(sites, count, &arena);
    assert_non_null(nearest);
    SLV_ROWS (row, part) {
        if (row.of[1] % 5 == 3) continue; /* rows may be passed over */
        size_t found[WIDEST], width = (size_t)slv_range_extent(part, 0);
        slv_nearest_in_row(nearest, row, width, found);
        for (size_t i = 0; i < width; i++)
            assert_int_equal(found[i], search_all(sites, count, slv_moved(row, 0, (slv_index)i)));
    }
    slv_arena_free(&arena);
}

static void finds_the_first_of_the_nearest(void **state)
{
    (void)state;
    static const slv_range grids[] = {{{0}, {40, 1, 1}}, {{0}, {23, 17, 1}}, {{0}, {11, 13, 9}}};
    uint64_t seed = 1;
    for (size_t g = 0; g < SLV_COUNT(grids); g++)
        for (size_t count = 1; count <= 200; count += 1 + count / 3) {
            slv_range part = grids[g];
            check_grid(grids[g], part, count, &seed);
            for (int axis = 0; axis < SLV_INDICES; axis++) part.from[axis] = part.to[axis] / 2;
            check_grid(grids[g], part, count, &seed);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(finds_the_first_of_the_nearest)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
