#include "boundary/edges.h"

#include "boundary/seal.h"

#include <stdlib.h>

static int compare_crossings(const void *first, const void *second)
{
    const slv_crossing *a = first, *b = second;
    for (int d = SLV_AXES - 1; d >= 0; d--)
        if (a->point[d] != b->point[d]) return a->point[d] < b->point[d] ? -1 : 1;
    return a->axis != b->axis ? a->axis - b->axis : a->side - b->side;
}

const slv_crossing *slv_edges_find(const slv_edges *edges, const slv_index point[SLV_AXES],
                                   int axis, int side)
{
    slv_crossing key = {.point = {point[0], point[1]}, .axis = axis, .side = side};
    return edges->count
               ? bsearch(&key, edges->crossings, edges->count, sizeof key, compare_crossings)
               : NULL;
}

static slv_node_seed seed_of(const slv_site *site, const slv_edges *edges,
                             const slv_crossing *crossing)
{
    slv_node_seed seed = {.spot = slv_spot_of(crossing), .boundary = crossing->boundary};
    slv_index behind[SLV_AXES] = {crossing->point[0], crossing->point[1]};
    seed.has_line = site->description->scheme.classic_weights;
    for (int depth = 0; depth < 2 && seed.has_line; depth++) {
        seed.has_line = !slv_edges_find(edges, behind, crossing->axis, -crossing->side);
        behind[crossing->axis] -= crossing->side;
    }
    if (site->grid->dimension == 2 && slv_block_holds(site->own, crossing->point))
        seed.seal = slv_seal_of(site, edges, crossing);
    return seed;
}

static bool on_own_line(const slv_site *site, const slv_crossing *crossing)
{
    int axis = crossing->axis, across = 1 - axis;
    slv_block own = site->own;
    return crossing->point[across] >= own.from[across] &&
           crossing->point[across] < own.to[across] &&
           crossing->point[axis] > own.from[axis] - site->reach &&
           crossing->point[axis] < own.to[axis] - 1 + site->reach;
}

slv_status slv_edges_create(slv_site *site, slv_edges *edges, slv_error *error)
{
    if (slv_block_size(site->own))
        SLV_TRY(slv_geometry_crossings(site->geometry,
                                       slv_block_widen(site->grid, site->own, site->reach),
                                       &edges->crossings, &edges->count, error));
    slv_node_seed *seeds = SLV_NEW(&site->scratch, slv_node_seed, edges->count);
    if (!seeds) return slv_no_memory(error);
    size_t kept = 0;
    for (size_t n = 0; n < edges->count; n++)
        if (on_own_line(site, &edges->crossings[n]))
            seeds[kept++] = seed_of(site, edges, &edges->crossings[n]);
    for (size_t n = 0, to = 0; n < edges->count; n++)
        if (on_own_line(site, &edges->crossings[n])) edges->crossings[to++] = edges->crossings[n];
    edges->count = kept;
    return slv_nodes_create(site, seeds, kept, &edges->nodes, error);
}
