/* Turns the facets outwards, whatever the file says: each like its neighbours, and each shell by
 * counting the facets in front of it and behind it. */
#include "base/vectors.h"
#include "facets/steps.h"

#include <stdlib.h>

enum { MOST_TRIES = 64 }; /* facets of a shell from which to count */

static void flip(slv_facet *facet)
{
    slv_facet old = *facet;
    for (int k = 0; k < 3; k++) {
        facet->corners[k] = old.corners[(3 - k) % 3];
        facet->beside[k] = old.beside[2 - k];
    }
}

/* Lists the shell of a facet, turned like that one, and gives its size. */
static size_t gather(slv_facets *facets, uint32_t seed, uint32_t number, uint32_t *shell)
{
    size_t size = 1;
    shell[0] = seed;
    facets->items[seed].face = number;
    for (size_t k = 0; k < size; k++)
        for (int edge = 0; edge < 3; edge++) {
            const slv_facet *facet = &facets->items[shell[k]];
            if (facet->beside[edge] == SLV_NO_FACET) continue;
            slv_facet *next = &facets->items[facet->beside[edge]];
            if (next->face != SLV_NO_FACET) continue;
            if (next->corners[slv_same_edge(facets, shell[k], edge)] == facet->corners[edge])
                flip(next);
            next->face = number;
            shell[size++] = facet->beside[edge];
        }
    return size;
}

/* 1 if the inside is in front of a facet, -1 if it is behind, and 0 if that is not clear. Facets
 * within `skipped` do not count, since one that it touches might be on either side. */
static int inside_of(const slv_facets *facets, size_t facet, double skipped)
{
    slv_line line = {{0}, {0}};
    if (slv_facet_normal(facets, facet, line.along) == 0) return 0;
    for (int k = 0; k < 3; k++)
        slv_add_scaled(line.origin, 1.0 / 3, slv_corner(facets, facet, k), line.origin);
    bool in_front = slv_is_odd_beyond(facets, &line, skipped, facet);
    slv_scale(line.along, -1, line.along);
    return in_front - slv_is_odd_beyond(facets, &line, skipped, facet);
}

/* Several facets have a vote, since a sliver's own normal may be upside down. */
static bool faces_inwards(const slv_facets *facets, const uint32_t *shell, size_t size)
{
    enum { CLEAR_LEAD = 3 };
    int lead = 0;
    for (int exact = 0; exact < 2 && lead == 0; exact++)
        for (size_t k = 0; k < size && abs(lead) < CLEAR_LEAD; k += 1 + size / MOST_TRIES)
            lead += inside_of(facets, shell[k], exact ? 0 : facets->coarse_error);
    return lead > 0;
}

bool slv_orient_facets(slv_facets *facets)
{
    uint32_t *shell = calloc(facets->count, sizeof *shell), number = 0;
    if (!shell) return false;
    for (size_t f = 0; f < facets->count; f++) facets->items[f].face = SLV_NO_FACET;
    for (uint32_t seed = 0; seed < facets->count; seed++) {
        if (facets->items[seed].face != SLV_NO_FACET) continue;
        size_t size = gather(facets, seed, number++, shell);
        if (!faces_inwards(facets, shell, size)) continue;
        for (size_t k = 0; k < size; k++) flip(&facets->items[shell[k]]);
    }
    free(shell);
    return true;
}
