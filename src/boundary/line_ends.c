#include "boundary/line_ends.h"

static slv_node_seed seed_of(const slv_site *site, const slv_quadrature *quadrature,
                             const slv_crossing *crossing)
{
    const slv_end_rule *rule = slv_rule_of(quadrature, crossing);
    return (slv_node_seed){.spot = slv_spot_of(crossing),
                           .boundary = crossing->boundary,
                           .sealed = rule->sealed,
                           .has_line = site->description->scheme.weights != SLV_SCALED_WEIGHTS &&
                                       rule->length >= 3};
}

static bool is_read_by_block(const slv_site *site, const slv_crossing *crossing)
{
    slv_range lines = site->own;
    if (site->cross_terms)
        return slv_range_holds(slv_range_widen(lines, site->grid->dimension, site->reach),
                               crossing->point);
    lines.from[crossing->axis] -= site->reach - 1;
    lines.to[crossing->axis] += site->reach - 1;
    return slv_range_holds(lines, crossing->point);
}

slv_status slv_line_ends_create(slv_site *site, const slv_quadrature *quadrature,
                                slv_line_ends *ends, slv_error *error)
{
    const slv_crossings *all = &quadrature->crossings;
    size_t count = 0;
    for (size_t n = 0; n < all->count; n++) count += is_read_by_block(site, &all->items[n]);
    slv_node_seed *seeds = SLV_NEW(&site->scratch, slv_node_seed, count);
    slv_crossings *own = &ends->crossings;
    own->items = SLV_NEW(site->arena, slv_crossing, count);
    if (!seeds || !own->items) return slv_no_memory(error);
    for (size_t n = 0; n < all->count; n++) {
        if (!is_read_by_block(site, &all->items[n])) continue;
        seeds[own->count] = seed_of(site, quadrature, &all->items[n]);
        own->items[own->count++] = all->items[n];
    }
    ends->index = slv_index_crossings(*own, site->arena);
    size_t values = count * (size_t)site->description->model.variables.count;
    ends->results =
        (slv_node_results){.ghosts = SLV_NEW(site->arena, double, values *(size_t)site->reach),
                           .places = SLV_NEW(site->arena, double, count *(size_t)site->reach),
                           .flux = SLV_NEW(site->arena, double, values),
                           .share = SLV_NEW(site->arena, double, count),
                           .trust = SLV_NEW(site->arena, double, count),
                           .outflow = SLV_NEW(site->arena, double, values),
                           .roughness = SLV_NEW(site->arena, double, count)};
    if (site->description->model.loops) ends->results.trusts = SLV_NEW(site->arena, double, values);
    if (site->description->model.diffuses)
        ends->results.diffusive = (slv_diffusive_results){
            .ghosts = SLV_NEW(site->arena, double, values *(size_t)site->reach),
            .slopes = SLV_NEW(site->arena, double,
                              values *(size_t)(site->reach * (site->grid->dimension - 1))),
            .flux = SLV_NEW(site->arena, double, values),
            .trust = SLV_NEW(site->arena, double, count),
            .reflects = SLV_NEW(site->arena, bool, count)};
    return slv_nodes_create(site, seeds, count, &ends->nodes, error);
}
