#include "boundary/line_ends.h"

#include "boundary/seal.h"

static slv_node_seed seed_of(const slv_site *site, const slv_crossings *all,
                             const slv_crossing *crossing)
{
    slv_node_seed seed = {.spot = slv_spot_of(crossing), .boundary = crossing->boundary};
    slv_ijk behind = crossing->point;
    seed.has_line = site->description->scheme.classic_weights;
    for (int depth = 0; depth < 2 && seed.has_line; depth++) {
        seed.has_line = !slv_crossing_find(all, behind, crossing->axis, -crossing->side);
        behind.of[crossing->axis] -= crossing->side;
    }
    if (site->grid->dimension == 2 && slv_range_holds(site->own, crossing->point))
        seed.seal = slv_seal_of(site, all, crossing);
    return seed;
}

static bool is_read_by_block(const slv_site *site, const slv_crossing *crossing)
{
    slv_range lines = site->own;
    lines.from[crossing->axis] -= site->reach - 1;
    lines.to[crossing->axis] += site->reach - 1;
    return slv_range_holds(lines, crossing->point);
}

slv_status slv_line_ends_create(slv_site *site, slv_line_ends *ends, slv_error *error)
{
    slv_crossings *all = &ends->crossings;
    if (slv_range_size(site->own))
        SLV_TRY(slv_geometry_crossings(
            site->geometry, slv_range_widen(site->own, site->grid->dimension, site->reach),
            &all->items, &all->count, error));
    slv_node_seed *seeds = SLV_NEW(&site->scratch, slv_node_seed, all->count);
    if (!seeds) return slv_no_memory(error);
    size_t kept = 0;
    for (size_t n = 0; n < all->count; n++)
        if (is_read_by_block(site, &all->items[n]))
            seeds[kept++] = seed_of(site, all, &all->items[n]);
    for (size_t n = 0, to = 0; n < all->count; n++)
        if (is_read_by_block(site, &all->items[n])) all->items[to++] = all->items[n];
    all->count = kept;

    size_t values = kept * (size_t)site->description->model.variables.count;
    ends->results =
        (slv_node_results){.ghosts = SLV_NEW(site->arena, double, values *(size_t)site->reach),
                           .flux = SLV_NEW(site->arena, double, values),
                           .share = SLV_NEW(site->arena, double, values)};
    return slv_nodes_create(site, seeds, kept, &ends->nodes, error);
}
