/* Recursive bisection. Each rank first counts the fluid in one band of rows, and keeps it as runs;
 * each cut is then placed from sums over the ranks. */
#include "grid/partition.h"

#include <stdlib.h>
#include <string.h>

/* A cut across y or z keeps rows long, which the sweeps like, so it may be this much longer. */
static const double ROW_PREFERENCE = 2;

typedef struct {
    slv_ijk first;
    slv_index length;
} run;

/* A block that the ranks first, ..., first + count - 1 share. */
typedef struct {
    slv_range block;
    int first, count;
} share;

typedef struct {
    slv_partition *partition;
    run *runs;
    size_t run_count, run_capacity;
    share *shares, *halves; /* this level's and the next's; room for one per rank */
    int64_t *profile;       /* the fluid points of one share at each index, axis after axis */
} planner;

static bool add_runs(planner *plan, const unsigned char *fluid, slv_ijk row, slv_range band)
{
    const unsigned char *end = fluid + slv_range_extent(band, 0), *from = fluid;
    while (from < end && (from = memchr(from, 1, (size_t)(end - from)))) {
        const unsigned char *to = memchr(from, 0, (size_t)(end - from));
        if (!to) to = end;
        if (!slv_reserve(&plan->runs, &plan->run_capacity, plan->run_count + 1, sizeof(run)))
            return false;
        plan->runs[plan->run_count++] = (run){slv_moved(row, 0, from - fluid), to - from};
        plan->partition->fluid_points += to - from;
        from = to;
    }
    return true;
}

static slv_status survey(planner *plan, slv_geometry *geometry, slv_arena *arena, slv_error *error)
{
    const slv_grid *grid = plan->partition->grid;
    int rank = slv_rank(plan->partition->ranks), count = slv_rank_count(plan->partition->ranks);
    int axis = grid->dimension - 1;
    slv_range band = slv_range_of_grid(grid);
    band.from[axis] = grid->points[axis] * rank / count;
    band.to[axis] = grid->points[axis] * (rank + 1) / count;

    plan->partition->blocks = calloc((size_t)count, sizeof(slv_range));
    plan->shares = SLV_NEW(arena, share, count);
    plan->halves = SLV_NEW(arena, share, count);
    plan->profile = SLV_NEW(arena, int64_t,
                            count > 1 ? grid->points[0] + grid->points[1] + grid->points[2] : 0);
    unsigned char *fluid = SLV_NEW(arena, unsigned char, slv_range_extent(band, 0));
    if (arena->failed || !plan->partition->blocks) return slv_no_memory(error);
    SLV_ROWS (first, band) {
        slv_range row = slv_range_of_point(first);
        row.to[0] = band.to[0];
        SLV_TRY(slv_geometry_classify(geometry, row, fluid, 0, error));
        if (!add_runs(plan, fluid, first, band)) return slv_no_memory(error);
    }
    return SLV_OK;
}

/* Points each profile at its part of the planner's, and fills them. */
static void count_fluid(const planner *plan, slv_range block, int64_t *profiles[SLV_INDICES])
{
    size_t size = 0;
    for (int d = 0; d < SLV_INDICES; d++) {
        profiles[d] = plan->profile + size;
        size += (size_t)slv_range_extent(block, d);
    }
    memset(plan->profile, 0, size * sizeof *plan->profile);
    slv_index width = slv_range_extent(block, 0);
    for (size_t k = 0; k < plan->run_count; k++) {
        slv_range part = slv_range_of_point(plan->runs[k].first);
        part.to[0] = part.from[0] + plan->runs[k].length;
        part = slv_range_from(slv_range_overlap(part, block), slv_range_first(block));
        if (slv_range_size(part) == 0) continue;
        for (int d = 1; d < SLV_INDICES; d++) profiles[d][part.from[d]] += slv_range_size(part);
        profiles[0][part.from[0]]++;
        if (part.to[0] < width) profiles[0][part.to[0]]--;
    }
    for (slv_index i = 1; i < width; i++) profiles[0][i] += profiles[0][i - 1];
    slv_ranks_sum(plan->partition->ranks, plan->profile, size);
}

/* The axis along which the fluid is longest. */
static int axis_to_cut(slv_range block, int64_t *const *profiles)
{
    int axis = 0;
    double longest = 0;
    for (int d = 0; d < SLV_INDICES; d++) {
        slv_index filled = 0;
        for (slv_index k = 0; k < slv_range_extent(block, d); k++) filled += profiles[d][k] > 0;
        double length = (double)filled * (d ? ROW_PREFERENCE : 1);
        if (filled > 1 && length >= longest) axis = d, longest = length;
    }
    return axis;
}

/* The number of lines whose fluid comes closest to a fraction of the whole. */
static slv_index lines_for(const int64_t *profile, slv_index count, double fraction)
{
    int64_t total = 0, below = 0;
    for (slv_index k = 0; k < count; k++) total += profile[k];
    slv_index lines = 0;
    while (lines < count && (double)below + (double)profile[lines] / 2 <= fraction * (double)total)
        below += profile[lines++];
    return lines;
}

static void bisect(const planner *plan, share whole, share halves[2])
{
    int64_t *profiles[SLV_INDICES];
    count_fluid(plan, whole.block, profiles);
    int axis = axis_to_cut(whole.block, profiles), lower = whole.count / 2;
    slv_index lines =
        lines_for(profiles[axis], slv_range_extent(whole.block, axis), (double)lower / whole.count);
    halves[0] = (share){whole.block, whole.first, lower};
    halves[1] = (share){whole.block, whole.first + lower, whole.count - lower};
    halves[0].block.to[axis] = halves[1].block.from[axis] = whole.block.from[axis] + lines;
}

static void divide(planner *plan)
{
    slv_partition *partition = plan->partition;
    plan->shares[0] =
        (share){slv_range_of_grid(partition->grid), 0, slv_rank_count(partition->ranks)};
    for (int count = 1; count > 0;) {
        int next = 0;
        for (int k = 0; k < count; k++) {
            share whole = plan->shares[k];
            if (whole.count == 1) {
                partition->blocks[whole.first] = whole.block;
            } else {
                bisect(plan, whole, plan->halves + next);
                next += 2;
            }
        }
        memcpy(plan->shares, plan->halves, (size_t)next * sizeof(share));
        count = next;
    }
    partition->own = partition->blocks[slv_rank(partition->ranks)];
}

slv_status slv_partition_create(const slv_grid *grid, slv_geometry *geometry,
                                const slv_ranks *ranks, slv_partition *partition, slv_error *error)
{
    *partition = (slv_partition){.grid = grid, .ranks = ranks};
    planner plan = {.partition = partition};
    slv_arena arena = {0};
    slv_status own = survey(&plan, geometry, &arena, error);
    slv_status status = slv_ranks_agree(ranks, own, error);
    if (status == SLV_OK && own == SLV_OK) {
        slv_ranks_sum(ranks, &partition->fluid_points, 1);
        divide(&plan);
    } else {
        slv_partition_free(partition);
    }
    free(plan.runs);
    slv_arena_free(&arena);
    return status;
}

void slv_partition_free(slv_partition *partition)
{
    free(partition->blocks);
    partition->blocks = NULL;
}
