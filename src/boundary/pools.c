#include "boundary/pools.h"

#include "case/loops.h"

#include <string.h>

int slv_pool_of(const slv_description *description, int boundary)
{
    const slv_loops *loops = description->model.loops;
    return loops && loops->reflects[boundary] ? description->boundaries[boundary].whole : -1;
}

slv_status slv_pools_create(slv_pools *pools, const slv_description *description,
                            const slv_ranks *ranks, const slv_account *accounts, size_t count,
                            slv_arena *arena, slv_error *error)
{
    if (!description->model.loops) return SLV_OK;
    double used = 0;
    for (size_t n = 0; n < count; n++) used = SLV_MAX(accounts[n].pool + 1, used);
    slv_ranks_max(ranks, &used, 1);
    *pools = (slv_pools){.ranks = ranks,
                         .count = (size_t)used,
                         .amounts = (size_t)description->model.loops->amount_count};
    pools->stakes = SLV_NEW(arena, slv_stake, count * pools->amounts);
    pools->sums = SLV_NEW(arena, slv_sum, 2 * pools->count * pools->amounts);
    pools->rates = SLV_NEW(arena, double, pools->count * pools->amounts);
    return slv_ranks_agree(ranks, arena->failed ? slv_no_memory(error) : SLV_OK, error);
}

void slv_pools_share(const slv_pools *pools, const slv_account *accounts, size_t count,
                     slv_range block)
{
    const size_t entries = pools->count * pools->amounts;
    memset(pools->sums, 0, 2 * entries * sizeof *pools->sums);
    for (size_t n = 0; n < count; n++) {
        if (accounts[n].pool < 0 || !slv_range_holds(block, accounts[n].at)) continue;
        slv_sum *sums = pools->sums + 2 * (size_t)accounts[n].pool * pools->amounts;
        for (size_t a = 0; a < pools->amounts; a++) {
            slv_sum_add(&sums[2 * a], pools->stakes[n * pools->amounts + a].debt);
            slv_sum_add(&sums[2 * a + 1], pools->stakes[n * pools->amounts + a].size);
        }
    }
    slv_sum_over_ranks(pools->ranks, pools->sums, 2 * entries);
    for (size_t n = 0; n < entries; n++) {
        const double size = slv_sum_value(&pools->sums[2 * n + 1]);
        pools->rates[n] = size > 0 ? slv_sum_value(&pools->sums[2 * n]) / size : 0;
    }
}
