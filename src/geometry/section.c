#include "geometry/cut.h"

#include "base/vectors.h"

#include <stdlib.h>

/* A surface that meets a rail further than this many spacings from where its tangent meets the
 * line runs along the line, and has its hit where it meets the rail. */
static const double LONGEST_PROJECTION = 0.01;

/* In space they form a square that is turned a little, so that no face along the grid or at a
 * round angle to it runs along a rail. */
#define TURNED 0.7390851332
static const double PLANE_RAILS[][2] = {[SLV_RIGHT_RAIL] = {-1, 0}, [SLV_LEFT_RAIL] = {1, 0}};
static const double SPACE_RAILS[][2] = {{1, TURNED}, {-TURNED, 1}, {-1, -TURNED}, {TURNED, -1}};

static void add_hit(slv_geometry *geometry, slv_hit hit)
{
    slv_section *section = &geometry->section;
    if (slv_geometry_reserve(geometry, &section->hits, &section->capacity, section->count,
                             sizeof hit))
        section->hits[section->count++] = hit;
}

void slv_hit_rails(const slv_cutter *cut, slv_hit hit, unsigned rails)
{
    hit.solid = cut->solid;
    for (hit.rail = 0; hit.rail < SLV_MOST_RAILS; hit.rail++)
        if (slv_has_rail(cut->rails & rails, hit.rail)) add_hit(cut->geometry, hit);
}

slv_hit slv_hit_of(const slv_cutter *cut, double at, int change, const double normal[SLV_AXES])
{
    const slv_section *section = &cut->geometry->section;
    return (slv_hit){at,
                     slv_dot(normal, cut->line.along),
                     {slv_dot(normal, section->across[0]), slv_dot(normal, section->across[1])},
                     .change = change};
}

static double rail_component(const slv_section *section, int rail, int axis)
{
    return section->rails[rail][0] * section->across[0][axis] +
           section->rails[rail][1] * section->across[1][axis];
}

void slv_rail_offset(const slv_cutter *cut, int rail, double offset[SLV_AXES])
{
    for (int axis = 0; axis < SLV_AXES; axis++)
        offset[axis] =
            cut->geometry->tolerance * rail_component(&cut->geometry->section, rail, axis);
}

void slv_project_hit(const slv_cutter *cut, slv_hit *hit)
{
    const slv_geometry *geometry = cut->geometry;
    double shift = geometry->tolerance * slv_lean(&geometry->section, hit) / hit->along;
    if (fabs(shift) < LONGEST_PROJECTION * geometry->spacing) hit->at += shift;
}

bool slv_looks_between_rails(const slv_cutter *cut)
{
    const double *along = cut->line.along;
    return cut->rails == (1U << SLV_MOST_RAILS) - 1 &&
           (along[0] != 0) + (along[1] != 0) + (along[2] != 0) == 1;
}

static void add_flat_faces(const slv_cutter *cut, double at, const int changes[SLV_MOST_RAILS])
{
    for (int rail = 0; rail < SLV_MOST_RAILS; rail++) {
        int change = changes[rail] > 0 ? 1 : -1;
        slv_hit hit = {at, change, .change = change, .rail = rail, .solid = cut->solid};
        for (int k = 0; k < abs(changes[rail]); k++) add_hit(cut->geometry, hit);
    }
}

/* -1 before the stretch, 1 past it, or 0. At an end, the rail's own meeting decides. */
static int beyond(const slv_cutter *cut, const slv_hit *hit)
{
    double tolerance = cut->geometry->tolerance;
    double lean = -hit->change * slv_lean(&cut->geometry->section, hit);
    bool tangent = hit->change == 0;
    if (hit->at < cut->from + (tangent || lean > SLV_SAME_NORMAL ? -tolerance : tolerance))
        return -1;
    return hit->at > cut->to + (tangent || lean < -SLV_SAME_NORMAL ? tolerance : -tolerance);
}

/* Replaces what a solid has beyond the ends of the stretch with flat faces at those ends. */
static void trim(const slv_cutter *cut, size_t begin)
{
    slv_section *section = &cut->geometry->section;
    int opening[SLV_MOST_RAILS] = {0}, closing[SLV_MOST_RAILS] = {0};
    size_t kept = begin;
    for (size_t k = begin; k < section->count; k++) {
        slv_hit hit = section->hits[k];
        int where = beyond(cut, &hit);
        if (where > 0) continue;
        closing[hit.rail] -= hit.change;
        if (where < 0)
            opening[hit.rail] += hit.change;
        else
            section->hits[kept++] = hit;
    }
    section->count = kept;
    add_flat_faces(cut, cut->from, opening);
    add_flat_faces(cut, cut->to, closing);
}

/* Turns the hits of a shape into those of all that is outside it. */
static void turn_inside_out(const slv_cutter *cut, size_t begin)
{
    slv_section *section = &cut->geometry->section;
    for (slv_hit *hit = section->hits; begin < section->count; begin++) {
        if (hit[begin].faceless) continue;
        hit[begin].change *= -1;
        hit[begin].along *= -1;
        for (int k = 0; k < 2; k++) hit[begin].across[k] *= -1;
    }
    slv_hit_rails(cut, (slv_hit){-INFINITY, 1, .change = 1}, cut->rails);
}

static void cut_shape(const slv_cutter *cut, const slv_body *body)
{
    size_t begin = cut->geometry->section.count;
    if (body->inequality)
        slv_cut_inequality(cut, body->inequality);
    else if (body->solid->facets)
        slv_cut_facets(cut, body->solid->facets);
    else if (body->vertices)
        slv_cut_polygon(cut, body);
    else if (body->solid->shape == SLV_CIRCLE)
        slv_cut_circle(cut, body->solid);
    else
        slv_cut_convex(cut, body);
    if (body->solid->vessel) turn_inside_out(cut, begin);
}

typedef struct {
    int left_out; /* a solid, or -1 */
    bool trimmed; /* at the ends of the stretch */
} options;

static void cut_solids(slv_cutter cut, options options)
{
    slv_geometry *geometry = cut.geometry;
    slv_search search = slv_search_along(&cut.line, cut.from, cut.to, geometry->margin);
    for (size_t k; slv_tree_next(&geometry->tree, &search, &k);) {
        size_t begin = geometry->section.count;
        cut.solid = (int)k;
        if (cut.solid == options.left_out) continue;
        cut_shape(&cut, &geometry->bodies[k]);
        if (options.trimmed) trim(&cut, begin);
    }
}

int slv_side_followed(const slv_geometry *geometry, const slv_line *line, int axis)
{
    const slv_grid *grid = geometry->grid;
    for (int end = 0; end < 2 && line->along[axis] == 0; end++)
        if (fabs(line->origin[axis] - (end ? grid->hi : grid->lo)[axis]) <= geometry->tolerance)
            return end;
    return -1;
}

/* Along a periodic side, a rail outside the domain is one inside at the opposite side. */
static void cut_rails(slv_cutter cut, options options, int axis)
{
    const slv_grid *grid = cut.geometry->grid;
    slv_section *section = &cut.geometry->section;
    for (; axis < grid->dimension; axis++) {
        int end = slv_side_followed(cut.geometry, &cut.line, axis);
        unsigned outer = 0;
        for (int rail = 0; end >= 0 && rail < section->rail_count; rail++)
            if ((rail_component(section, rail, axis) > 0) == end) outer |= 1U << (unsigned)rail;
        if (!grid->periodic[axis]) {
            section->outer_rails |= outer;
        } else if (outer) {
            slv_cutter inner = cut;
            inner.rails &= ~outer;
            cut_rails(inner, options, axis + 1);
            cut.rails &= outer;
            cut.line.origin[axis] = (end ? grid->lo : grid->hi)[axis];
        }
    }
    cut_solids(cut, options);
}

static void cut_line(slv_geometry *geometry, slv_line line, double from, double to, options options)
{
    slv_section *section = &geometry->section;
    bool flat = geometry->grid->dimension < SLV_AXES;
    *section = (slv_section){.hits = section->hits,
                             .capacity = section->capacity,
                             .across = {{-line.along[1], line.along[0]}},
                             .rail_count = flat ? SLV_COUNT(PLANE_RAILS) : SLV_COUNT(SPACE_RAILS),
                             .rails = flat ? PLANE_RAILS : SPACE_RAILS};
    if (!flat) slv_complete_frame(line.along, section->across);
    cut_rails((slv_cutter){geometry, line, from, to, slv_all_rails(section), 0}, options, 0);
}

static int by_place(const void *first, const void *second)
{
    const slv_hit *a = first, *b = second;
    if (a->at != b->at) return a->at < b->at ? -1 : 1;
    if (a->solid != b->solid) return a->solid < b->solid ? -1 : 1;
    int k = a->across[0] == b->across[0];
    return (a->across[k] > b->across[k]) - (a->across[k] < b->across[k]);
}

void slv_sort_hits(slv_section *section, size_t begin)
{
    if (section->count > begin + 1)
        qsort(section->hits + begin, section->count - begin, sizeof(slv_hit), by_place);
}

const slv_section *slv_cut(slv_geometry *geometry, slv_line line, double from, double to,
                           int left_out)
{
    cut_line(geometry, line, from, to, (options){left_out, false});
    slv_sort_hits(&geometry->section, 0);
    return &geometry->section;
}

const slv_section *slv_cut_across(slv_geometry *geometry, int axis, const double x[SLV_AXES])
{
    const slv_grid *grid = geometry->grid;
    slv_section *section = &geometry->section;
    slv_line line = {{x[0], x[1], x[2]}, {0}};
    line.origin[axis] = 0;
    line.along[axis] = 1;
    cut_line(geometry, line, grid->lo[axis], grid->hi[axis], (options){-1, grid->periodic[axis]});
    size_t count = grid->periodic[axis] ? section->count : 0;
    for (size_t k = 0; k < count; k++)
        for (int turn = -1; turn <= 1; turn += 2) {
            slv_hit image = section->hits[k];
            image.at += turn * (grid->hi[axis] - grid->lo[axis]);
            add_hit(geometry, image);
        }
    slv_sort_hits(section, 0);
    return section;
}

bool slv_next_contact(const slv_geometry *geometry, const slv_section *section,
                      slv_contact *contact)
{
    contact->begin = contact->end;
    if (contact->begin == section->count) return false;
    for (int rail = 0; rail < SLV_MOST_RAILS; rail++) contact->before[rail] = contact->after[rail];
    contact->first = contact->last = section->hits[contact->begin].at;
    do {
        const slv_hit *hit = &section->hits[contact->end++];
        contact->last = hit->at;
        contact->after[hit->rail] += hit->change;
    } while (contact->end < section->count &&
             section->hits[contact->end].at <= contact->last + geometry->tolerance);
    return true;
}

int slv_section_owner(slv_geometry *geometry, const slv_section *section, double at)
{
    size_t count = 0;
    for (; count < section->count && section->hits[count].at <= at + geometry->tolerance; count++)
        geometry->tally[section->hits[count].solid] += section->hits[count].change;
    int owner = -1;
    for (size_t k = 0; k < count; k++) {
        const slv_hit *hit = &section->hits[k];
        bool holds = geometry->tally[hit->solid] > 0 || hit->at >= at - geometry->tolerance;
        if (holds && (owner < 0 || hit->solid < owner)) owner = hit->solid;
        geometry->tally[hit->solid] = 0;
    }
    return owner;
}
