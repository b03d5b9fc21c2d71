/* Makes a closed surface of the triangles that a CAD program wrote. It changes only what lies at
 * open edges, and only within the error of the file's numbers. */
#include "base/catalog.h"
#include "base/vectors.h"
#include "facets/steps.h"

#include <stdlib.h>

/* For each open edge. In a tangle, the halves of an edge may find new vertices without end. */
enum { MOST_SPLITS = 4 };

typedef struct {
    slv_facets *facets;
    slv_open_edges open;
    uint32_t *copies; /* how often the file had each facet */
    bool *is_loose;   /* per vertex: it has an open edge */
    /* Some of the vertices, in a tree. */
    uint32_t *listed;
    slv_tree tree;
    slv_arena scratch;
    slv_error *error;
} mender;

static bool merge_copies(mender *m)
{
    slv_facets *facets = m->facets;
    slv_catalog seen = {0};
    m->copies = SLV_NEW(&m->scratch, uint32_t, facets->count);
    bool good = m->copies != NULL;
    for (size_t f = 0, number; good && f < facets->count; f++) {
        const uint32_t *c = facets->items[f].corners;
        if (c[0] == c[1] || c[1] == c[2] || c[2] == c[0]) continue;
        good = slv_catalog_number(&seen, slv_key_of_set(c[0], c[1], c[2]), &number);
        if (good && m->copies[number]++ == 0) facets->items[number] = facets->items[f];
    }
    facets->count = seen.count;
    slv_catalog_free(&seen);
    return good && slv_link_facets(facets, &m->open);
}

/* Two bodies that touch both list the wall between them. A wall is a group of facets that are all
 * there more often than the rarest facet, and that branches off the rest. */
static bool drop_walls(mender *m)
{
    slv_facets *facets = m->facets;
    uint32_t least = UINT32_MAX, most = 0;
    for (size_t f = 0; f < facets->count; f++) {
        least = SLV_MIN(least, m->copies[f]);
        most = SLV_MAX(most, m->copies[f]);
    }
    if (most <= least) return true;
    size_t count = slv_group_facets(facets), kept = 0;
    struct {
        bool single, branches;
    } *groups = slv_arena_take(&m->scratch, count, sizeof *groups);
    if (!count || !groups) return false;
    for (size_t f = 0; f < facets->count; f++) {
        const slv_facet *facet = &facets->items[f];
        groups[facet->face].single |= m->copies[f] == least;
        for (int k = 0; k < 3; k++)
            groups[facet->face].branches |= facet->beside[k] == SLV_NO_FACET;
    }
    for (size_t f = 0; f < facets->count; f++)
        if (groups[facets->items[f].face].single || !groups[facets->items[f].face].branches)
            facets->items[kept++] = facets->items[f];
    facets->count = kept;
    return slv_link_facets(facets, &m->open);
}

/* While seams are open, a repeated facet cannot be told from a wall, so this works on a copy, which
 * replaces the facets if it is closed or `last`. */
static bool tidy(mender *m, bool last)
{
    slv_facets *facets = m->facets;
    size_t count = facets->count;
    slv_arena_free(&m->scratch);
    slv_facet *all = SLV_NEW(&m->scratch, slv_facet, count);
    if (!all) return false;
    for (size_t f = 0; f < count; f++) all[f] = facets->items[f];
    if (!merge_copies(m) || !drop_walls(m)) return false;
    if (last || m->open.count == 0) return true;
    for (facets->count = 0; facets->count < count; facets->count++)
        facets->items[facets->count] = all[facets->count];
    return true;
}

/* The loose ones, or all. */
static bool list_vertices(mender *m, bool all)
{
    const slv_facets *facets = m->facets;
    slv_box *boxes = SLV_NEW(&m->scratch, slv_box, facets->vertex_count);
    m->is_loose = SLV_NEW(&m->scratch, bool, facets->vertex_count);
    m->listed = SLV_NEW(&m->scratch, uint32_t, facets->vertex_count);
    if (m->scratch.failed) return false;
    for (size_t k = 0; k < 2 * m->open.count; k++)
        m->is_loose[m->open.items[k / 2].ends[k % 2]] = true;
    size_t count = 0;
    for (uint32_t v = 0; v < facets->vertex_count; v++) {
        if (!all && !m->is_loose[v]) continue;
        boxes[count] = slv_box_of_point(facets->vertices[v]);
        m->listed[count++] = v;
    }
    return slv_tree_build(&m->tree, boxes, count, 8, &m->scratch);
}

/* Each loose vertex in turn takes the place of those within the tolerance along every axis. */
static bool weld(mender *m, double tolerance)
{
    slv_facets *facets = m->facets;
    uint32_t *kept = SLV_NEW(&m->scratch, uint32_t, facets->vertex_count);
    if (!kept || !list_vertices(m, true)) return false;
    for (uint32_t v = 0; v < facets->vertex_count; v++) kept[v] = v;
    for (uint32_t v = 0; v < facets->vertex_count; v++) {
        if (!m->is_loose[v] || kept[v] != v) continue;
        slv_search search = {.box =
                                 slv_box_widened(slv_box_of_point(facets->vertices[v]), tolerance)};
        for (size_t other; slv_tree_next(&m->tree, &search, &other);) {
            slv_box place = slv_box_of_point(facets->vertices[other]);
            if ((other > v || !m->is_loose[other]) && kept[other] == other &&
                slv_boxes_meet(&search.box, &place))
                kept[other] = v;
        }
    }
    for (size_t f = 0; f < facets->count; f++)
        for (int k = 0; k < 3; k++) facets->items[f].corners[k] = kept[facets->items[f].corners[k]];
    return true;
}

/* The loose vertex on a facet's edge that is nearest to its middle, or SLV_NO_FACET. */
static uint32_t vertex_on_edge(const mender *m, size_t facet, int edge, double tolerance)
{
    const slv_facets *facets = m->facets;
    const double *from = slv_corner(facets, facet, edge);
    slv_line line = {{from[0], from[1], from[2]}, {0}};
    slv_way(from, slv_corner(facets, facet, edge + 1), line.along);
    double length = slv_normalize(line.along), nearest = length / 2 - tolerance;
    uint32_t best = SLV_NO_FACET;
    slv_search search = slv_search_along(&line, 0, length, 2 * tolerance);
    for (size_t near; slv_tree_next(&m->tree, &search, &near);) {
        double way[SLV_AXES];
        slv_way(from, facets->vertices[m->listed[near]], way);
        double at = slv_dot(way, line.along);
        slv_add_scaled(way, -at, line.along, way);
        if (slv_length(way) > 2 * tolerance || fabs(at - length / 2) >= nearest ||
            m->listed[near] == facets->items[facet].corners[(edge + 2) % 3])
            continue;
        nearest = fabs(at - length / 2);
        best = m->listed[near];
    }
    return best;
}

/* Halves the facets that have a loose vertex on an open edge, until none is left. Their open edges
 * are marked as creases meanwhile. */
static slv_status split_junctions(mender *m, double tolerance)
{
    slv_facets *facets = m->facets;
    slv_catalog open = {0};
    bool good = list_vertices(m, false);
    size_t number;
    for (const slv_open_edge *e = m->open.items; good && e < m->open.items + m->open.count; e++)
        good = slv_catalog_number(&open, slv_key_of_set(0, e->ends[0], e->ends[1]), &number);
    for (size_t k = 0; good && k < 3 * facets->count; k++) {
        slv_facet *facet = &facets->items[k / 3];
        /* With their corners in order, the copies of a facet are split alike. */
        slv_key sorted = slv_key_of_set(facet->corners[0], facet->corners[1], facet->corners[2]);
        for (int corner = 0; corner < 3; corner++)
            facet->corners[corner] = (uint32_t)sorted.of[corner];
        slv_key key = slv_key_of_set(0, facet->corners[k % 3], facet->corners[(k + 1) % 3]);
        if (slv_catalog_has(&open, key)) facet->creases |= 1U << k % 3;
    }
    slv_catalog_free(&open);
    if (!good) return slv_no_memory(m->error);
    size_t most = facets->count + MOST_SPLITS * m->open.count;
    for (size_t f = 0; f < facets->count; f++)
        for (unsigned edge = 0; edge < 3; edge++) {
            uint32_t vertex;
            while (facets->count < most && slv_is_crease(&facets->items[f], (int)edge) &&
                   (vertex = vertex_on_edge(m, f, (int)edge, tolerance)) != SLV_NO_FACET) {
                slv_facet *first = &facets->items[f], second = *first;
                first->corners[(edge + 1) % 3] = second.corners[edge] = vertex;
                first->creases &= ~(1U << (edge + 1) % 3);
                second.creases &= ~(1U << (edge + 2) % 3);
                SLV_TRY(slv_facets_add(facets, second, m->error));
            }
            facets->items[f].creases &= ~(1U << edge);
        }
    return SLV_OK;
}

static slv_status refuse_open(const mender *m)
{
    const slv_facets *facets = m->facets;
    const slv_open_edge *edge = m->open.items;
    for (const slv_open_edge *other = edge; other < m->open.items + m->open.count; other++)
        if (other->sharers != edge->sharers ? other->sharers < edge->sharers
                                            : other->facet < edge->facet)
            edge = other;
    if (facets->missing)
        return slv_refuse(m->error, slv_where_is_facet(facets, edge->facet),
                          "the file is cut short: it lacks %zu of the facets that byte 80 "
                          "announces, and the surface is open at %s",
                          facets->missing, slv_name_position(facets->as_read[edge->ends[0]]).text);
    char fault[64] = "has no facet on its other side";
    if (edge->sharers > 1) snprintf(fault, sizeof fault, "is shared by %u facets", edge->sharers);
    return slv_refuse(m->error, slv_where_is_facet(facets, edge->facet),
                      "the surface is open, so it has no inside: the edge of %s from %s to %s %s "
                      "(open edges in all: %zu); close it, or give a sheet some thickness",
                      slv_name_facet(facets, edge->facet).text,
                      slv_name_position(facets->as_read[edge->ends[0]]).text,
                      slv_name_position(facets->as_read[edge->ends[1]]).text, fault, m->open.count);
}

static slv_status mend(mender *m)
{
    const double tolerances[] = {m->facets->fine_error, m->facets->coarse_error};
    if (!tidy(m, false)) return slv_no_memory(m->error);
    for (int step = 0; step < 4 && m->open.count; step++) {
        if (step % 2)
            SLV_TRY(split_junctions(m, tolerances[step / 2]));
        else if (!weld(m, tolerances[step / 2]))
            return slv_no_memory(m->error);
        if (!tidy(m, step == 3)) return slv_no_memory(m->error);
    }
    if (m->open.count) return refuse_open(m);
    if (m->facets->count) return SLV_OK;
    return slv_refuse(m->error, (slv_where){.file = m->facets->file},
                      "the surface has no triangle with an area");
}

slv_status slv_mend_facets(slv_facets *facets, slv_error *error)
{
    mender m = {.facets = facets, .error = error};
    slv_status status = mend(&m);
    free(m.open.items);
    slv_arena_free(&m.scratch);
    return status;
}
