/* A surface of triangles along a line. */
#include "base/flat.h"
#include "base/vectors.h"
#include "facets/facets.h"
#include "geometry/cut.h"
#include "geometry/glance.h"

#include <stdlib.h>
#include <string.h>

/* A facet is halved while its box is this many spacings wide, and its area this small a part of the
 * box's largest side, until there are so many parts. */
static const double WIDEST_PART = 1.5, THIN_PART = 0.05;
enum { MOST_PARTS = 1000000 };

/* Until the rail's hits are in order, it is not known which of them enter. So each is noted at its
 * place on the rail, and with the number of its facet for its change. */
static void note_piercings(const slv_cutter *cut, const slv_shadow *shadow, size_t facet)
{
    const slv_geometry *geometry = cut->geometry;
    for (int rail = 0; rail < SLV_MOST_RAILS; rail++) {
        const double *place = geometry->section.rails[rail];
        const double offset[2] = {geometry->tolerance * place[0], geometry->tolerance * place[1]};
        double at, weights[3];
        if (slv_pierces(shadow, offset, &at, weights))
            slv_hit_rails(cut, (slv_hit){.at = at, .change = (int)facet}, 1U << (unsigned)rail);
    }
}

/* A tip or an edge on the line belongs to the solid, however sharp it is. */
static void note_corners(const slv_cutter *cut, const slv_shadow *shadow)
{
    double from = INFINITY, to = -INFINITY;
    for (int k = 0; k < 3; k++) {
        if (fmax(fabs(shadow->across[k][0]), fabs(shadow->across[k][1])) > cut->geometry->tolerance)
            continue;
        from = fmin(from, shadow->along[k]);
        to = fmax(to, shadow->along[k]);
    }
    if (from <= to)
        slv_hit_rails(cut, (slv_hit){from, 1, .change = from < to, .faceless = true}, 1);
    if (from < to) slv_hit_rails(cut, (slv_hit){to, -1, .change = -1, .faceless = true}, 1);
}

/* The facet's own plane places the hit, and the smooth surface gives its normal. */
static slv_hit hit_on(const slv_cutter *cut, const slv_facets *facets, slv_hit noted, int change)
{
    size_t facet = (size_t)noted.change;
    double own[SLV_AXES], smooth[SLV_AXES], weights[3], x[SLV_AXES];
    if (slv_facet_normal(facets, facet, own) == 0) memcpy(own, cut->line.along, sizeof own);
    slv_hit hit = slv_hit_of(cut, noted.at, change, own);
    hit.rail = noted.rail;
    slv_project_hit(cut, &hit);
    double inward = hit.along * change > 0 ? 1 : -1;
    slv_line_at(&cut->line, hit.at, x);
    slv_facet_weights(facets, facet, x, weights);
    slv_smooth_normal(facets, facet, weights, smooth);
    slv_scale(slv_length(smooth) > 0 ? smooth : own, inward, smooth);
    hit = slv_hit_of(cut, hit.at, change, smooth);
    /* A line may cut a facet that the smooth surface turns away from. */
    if (hit.along * change < 0) hit.along = 0;
    hit.rail = noted.rail;
    hit.solid = noted.solid;
    return hit;
}

/* Facets before the stretch count too: they tell whether it starts inside. */
void slv_cut_facets(const slv_cutter *cut, const slv_facets *facets)
{
    slv_section *section = &cut->geometry->section;
    size_t begin = section->count;
    double margin = cut->geometry->margin;
    bool corners = slv_looks_between_rails(cut);
    slv_search search = slv_search_along(&cut->line, -INFINITY, cut->to, margin);
    for (size_t facet; slv_tree_next(&facets->tree, &search, &facet);) {
        slv_shadow shadow = slv_shadow_of(facets, facet, &cut->line, section->across);
        note_piercings(cut, &shadow, facet);
        if (corners) note_corners(cut, &shadow);
    }
    slv_sort_hits(section, begin);
    bool inside[SLV_MOST_RAILS] = {false};
    double last[SLV_MOST_RAILS] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (size_t k = begin; k < section->count; k++) {
        slv_hit *hit = &section->hits[k];
        int rail = hit->rail;
        if (hit->faceless) continue;
        inside[rail] = !inside[rail];
        *hit = hit_on(cut, facets, *hit, inside[rail] ? 1 : -1);
        last[rail] = hit->at = SLV_MAX(hit->at, last[rail]);
    }
}

/* Clear if the stretch is off the facet's plane or beside one of its edges, and blocked if it goes
 * through well within them. */
static slv_view glance_facet(const slv_facets *facets, size_t facet, const slv_line *line,
                             double length, double margin)
{
    double way[3][SLV_AXES], edge[3][SLV_AXES], normal[SLV_AXES];
    for (int k = 0; k < 3; k++) slv_way(line->origin, slv_corner(facets, facet, k), way[k]);
    for (int k = 0; k < 3; k++) slv_way(way[k], way[(k + 1) % 3], edge[k]);
    slv_cross(edge[0], edge[1], normal);
    double rate = slv_dot(line->along, normal), clearance = margin * slv_length(normal);
    double from = -slv_dot(way[0], normal), to = from + length * rate;
    if (fmin(from, to) > clearance || fmax(from, to) < -clearance) return SLV_CLEAR;
    int left = 0, right = 0;
    for (int k = 0; k < 3; k++) {
        slv_cross(line->along, edge[k], normal);
        double side = slv_dot(way[k], normal), least = margin * slv_length(edge[k]);
        left += side > least;
        right += side < -least;
    }
    if (left && right) return SLV_CLEAR;
    bool through = fmin(from, to) < -clearance && fmax(from, to) > clearance;
    return through && left + right == 3 ? SLV_BLOCKED : SLV_UNSURE;
}

typedef struct {
    slv_geometry *geometry;
    slv_box *boxes;
    uint32_t *facets;
    size_t count, box_capacity, facet_capacity;
} parts;

static void add_parts(parts *all, const slv_flat *flat, uint32_t facet)
{
    slv_geometry *geometry = all->geometry;
    slv_box box = slv_flat_bounds(flat);
    if (!slv_boxes_meet(&box, &geometry->frame)) return;
    int axis = slv_box_longest_axis(&box), a = (axis + 1) % SLV_AXES, b = (axis + 2) % SLV_AXES;
    double width = fmax(box.hi[a] - box.lo[a], box.hi[b] - box.lo[b]), area = 0, normal[SLV_AXES];
    for (int k = 2; k < flat->count; k++)
        area += slv_triangle_normal(flat->x[0], flat->x[k - 1], flat->x[k], normal) / 2;
    if (width > WIDEST_PART * geometry->spacing && area < THIN_PART * width * slv_box_size(&box) &&
        all->count < MOST_PARTS) {
        slv_flat halves[2];
        slv_flat_split(flat, slv_divider_across(axis, (box.lo[axis] + box.hi[axis]) / 2), 0, false,
                       halves);
        for (int k = 0; k < 2; k++) add_parts(all, &halves[k], facet);
    } else if (slv_geometry_reserve(geometry, &all->boxes, &all->box_capacity, all->count,
                                    sizeof box) &&
               slv_geometry_reserve(geometry, &all->facets, &all->facet_capacity, all->count,
                                    sizeof facet)) {
        all->boxes[all->count] = box;
        all->facets[all->count++] = facet;
    }
}

static void make_parts(slv_geometry *geometry, slv_body *body)
{
    const slv_facets *facets = body->solid->facets;
    parts all = {.geometry = geometry};
    body->has_parts = true;
    for (uint32_t f = 0; f < facets->count && facets->count < MOST_PARTS / 4; f++) {
        slv_flat flat = {0};
        for (int k = 0; k < 3; k++) slv_flat_add(&flat, slv_corner(facets, f, k), false);
        add_parts(&all, &flat, f);
    }
    if (all.count > 2 * facets->count) {
        body->facet_of_part = SLV_NEW(&geometry->arena, uint32_t, all.count);
        if (body->facet_of_part &&
            slv_tree_build(&body->parts, all.boxes, all.count, 4, &geometry->arena))
            memcpy(body->facet_of_part, all.facets, all.count * sizeof *all.facets);
        else
            (void)slv_no_memory(&geometry->failure);
    }
    free(all.boxes);
    free(all.facets);
}

slv_view slv_glance_facets(slv_geometry *geometry, slv_body *body, const slv_line *line,
                           double length)
{
    const slv_facets *facets = body->solid->facets;
    bool sure = true;
    slv_search search = slv_search_along(line, 0, length, geometry->margin);
    if (!body->has_parts) make_parts(geometry, body);
    const uint32_t *owners = body->facet_of_part;
    for (size_t k; slv_tree_next(owners ? &body->parts : &facets->tree, &search, &k);) {
        size_t facet = owners ? owners[k] : k;
        slv_view view = glance_facet(facets, facet, line, length, geometry->margin);
        if (view == SLV_BLOCKED) return view;
        sure &= view == SLV_CLEAR;
    }
    if (!sure) return SLV_UNSURE;
    if (slv_distance(body->last_asked, line->origin) != 0) {
        memcpy(body->last_asked, line->origin, sizeof line->origin);
        body->last_held = slv_body_holds(body, line->origin);
    }
    return body->last_held ? SLV_BLOCKED : SLV_CLEAR;
}
