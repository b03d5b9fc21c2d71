/* Which facets share an edge. */
#include "facets/steps.h"

#include <stdlib.h>

/* A facet's edge, in the list of its lower vertex. */
typedef struct {
    uint32_t upper, number; /* the number is 3 facet + edge */
} half_edge;

static int by_upper_end(const void *first, const void *second)
{
    const half_edge *a = first, *b = second;
    if (a->upper != b->upper) return a->upper < b->upper ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

/* Vertex v has the halves from starts[v] to starts[v + 1]. */
static void list_halves(const slv_facets *facets, uint32_t *starts, half_edge *halves)
{
    for (int filling = 0; filling < 2; filling++) {
        for (uint32_t number = 0; number < 3 * facets->count; number++) {
            const uint32_t *corners = facets->items[number / 3].corners;
            uint32_t a = corners[number % 3], b = corners[(number + 1) % 3];
            if (filling)
                halves[--starts[SLV_MIN(a, b)]] = (half_edge){SLV_MAX(a, b), number};
            else
                starts[SLV_MIN(a, b)]++;
        }
        for (size_t v = 0; !filling && v < facets->vertex_count; v++) starts[v + 1] += starts[v];
    }
}

static bool link_at(slv_facets *facets, uint32_t vertex, half_edge *halves, size_t count,
                    slv_open_edges *open)
{
    qsort(halves, count, sizeof *halves, by_upper_end);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && halves[end].upper == halves[first].upper) end++;
        size_t sharers = end - first;
        for (size_t k = first; k < end; k++)
            facets->items[halves[k].number / 3].beside[halves[k].number % 3] =
                sharers == 2 ? halves[first + end - 1 - k].number / 3 : SLV_NO_FACET;
        if (sharers % 2 == 0) continue;
        if (!slv_reserve(&open->items, &open->capacity, open->count + 1, sizeof *open->items))
            return false;
        open->items[open->count++] = (slv_open_edge){
            {vertex, halves[first].upper}, halves[first].number / 3, (uint32_t)sharers};
    }
    return true;
}

bool slv_link_facets(slv_facets *facets, slv_open_edges *open)
{
    uint32_t *starts = calloc(facets->vertex_count + 1, sizeof *starts);
    half_edge *halves = calloc(3 * facets->count + 1, sizeof *halves);
    bool good = starts && halves;
    if (good) list_halves(facets, starts, halves);
    open->count = 0;
    for (uint32_t v = 0; good && v < facets->vertex_count; v++)
        good = link_at(facets, v, halves + starts[v], starts[v + 1] - starts[v], open);
    free(starts);
    free(halves);
    return good;
}

int slv_same_edge(const slv_facets *facets, size_t facet, int edge)
{
    const slv_facet *own = &facets->items[facet];
    const uint32_t *other = facets->items[own->beside[edge]].corners;
    int apart = 0;
    while (apart < 2 &&
           (other[apart] == own->corners[edge] || other[apart] == own->corners[(edge + 1) % 3]))
        apart++;
    return (apart + 1) % 3;
}

size_t slv_group_facets(slv_facets *facets)
{
    uint32_t *stack = calloc(facets->count + 1, sizeof *stack), groups = 0;
    if (!stack) return 0;
    for (size_t f = 0; f < facets->count; f++) facets->items[f].face = SLV_NO_FACET;
    for (uint32_t seed = 0; seed < facets->count; seed++) {
        if (facets->items[seed].face != SLV_NO_FACET) continue;
        facets->items[seed].face = groups;
        stack[0] = seed;
        for (size_t height = 1; height > 0;) {
            const slv_facet *facet = &facets->items[stack[--height]];
            for (int edge = 0; edge < 3; edge++) {
                uint32_t next = facet->beside[edge];
                if (next == SLV_NO_FACET || slv_is_crease(facet, edge) ||
                    facets->items[next].face != SLV_NO_FACET)
                    continue;
                facets->items[next].face = groups;
                stack[height++] = next;
            }
        }
        groups++;
    }
    free(stack);
    return groups;
}
