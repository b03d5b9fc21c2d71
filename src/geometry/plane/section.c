#include "geometry/plane/bodies.h"

#include <math.h>
#include <stdlib.h>

/* A surface that meets a rail further than this many spacings from where its tangent meets the
 * line runs along the line, and has its hit where it meets the rail. */
static const double LONGEST_PROJECTION = 0.01;
/* More changes than this in each spacing of a line are noise, or far beyond the grid. */
enum { MOST_CHANGES_PER_SPACING = 16, SPARE_CHANGES = 1000 };

static void add_hit(slv_geometry *geometry, slv_hit hit)
{
    slv_section *section = &geometry->section;
    if (slv_geometry_reserve(geometry, &section->hits, &section->capacity, section->count,
                             sizeof hit))
        section->hits[section->count++] = hit;
}

/* A stretch of a line, the rails to follow, and the solid being cut. */
typedef struct {
    slv_geometry *geometry;
    slv_line line;
    double from, to;
    bool rails[SLV_RAILS];
    int solid;
    int left_out; /* a solid, or -1 */
    bool trimmed; /* at the ends of the stretch */
} cut;

static void hit_rails(const cut *cut, slv_hit hit, bool right, bool left)
{
    hit.solid = cut->solid;
    for (hit.rail = 0; hit.rail < SLV_RAILS; hit.rail++)
        if (cut->rails[hit.rail] && (hit.rail == SLV_LEFT_RAIL ? left : right))
            add_hit(cut->geometry, hit);
}

static void cut_edge(const cut *cut, const double *p, const double *q)
{
    const slv_line *line = &cut->line;
    double tolerance = cut->geometry->tolerance;
    double px = p[0] - line->origin[0], py = p[1] - line->origin[1];
    double qx = q[0] - line->origin[0], qy = q[1] - line->origin[1];
    double p_off = slv_across(line, px, py), q_off = slv_across(line, qx, qy);
    bool left = (p_off > tolerance) != (q_off > tolerance);
    bool right = (p_off < -tolerance) != (q_off < -tolerance);
    if (!left && !right) return;
    double p_at = slv_along(line, px, py), q_at = slv_along(line, qx, qy);
    double length = hypot(q_at - p_at, q_off - p_off);
    slv_hit hit = {.along = (p_off - q_off) / length,
                   .across = (q_at - p_at) / length,
                   .change = p_off > q_off ? 1 : -1};
    /* From the nearer end, which keeps the digits when the other is far outside. */
    bool from_p = fabs(p_off) <= fabs(q_off);
    hit.at = from_p ? p_at : q_at;
    if (left && right) hit.at += (from_p ? p_off : q_off) * (q_at - p_at) / (p_off - q_off);
    hit_rails(cut, hit, right, left);
}

/* Edges before the stretch count too: they tell whether it starts inside. */
static void cut_polygon(const cut *cut, const slv_body *body)
{
    slv_search search = {cut->line, -INFINITY, cut->to, cut->geometry->margin, 0};
    for (size_t k; slv_tree_next(&body->edges, &search, &k);)
        cut_edge(cut, body->vertices[k], body->vertices[k + 1 < body->vertex_count ? k + 1 : 0]);
}

static void cut_circle(const cut *cut, const slv_solid *circle)
{
    double x = circle->center[0] - cut->line.origin[0], y = circle->center[1] - cut->line.origin[1];
    double at = slv_along(&cut->line, x, y), off = slv_across(&cut->line, x, y);
    double radius = circle->radius, overlap = radius - fabs(off);
    if (overlap < -cut->geometry->tolerance) return;
    if (overlap <= cut->geometry->tolerance) {
        hit_rails(cut, (slv_hit){.at = at, .across = off < 0 ? -1 : 1}, off < 0, off >= 0);
        return;
    }
    double half = sqrt(overlap * (radius + fabs(off)));
    for (int change = 1; change >= -1; change -= 2)
        hit_rails(cut,
                  (slv_hit){at - change * half, change * half / radius, off / radius, change, 0, 0},
                  true, true);
}

typedef struct {
    const cut *cut;
    int rail;
    double off;   /* of the rail from the line */
    double last;  /* the place of the hit before */
    double spare; /* changes that may yet be found */
} rail_walk;

static bool hit_change(void *context, double s, bool entering, const double normal[SLV_AXES])
{
    rail_walk *walk = context;
    slv_geometry *geometry = walk->cut->geometry;
    const slv_line *line = &walk->cut->line;
    slv_hit hit = {.at = s,
                   .along = slv_along(line, normal[0], normal[1]),
                   .across = slv_across(line, normal[0], normal[1]),
                   .change = entering ? 1 : -1,
                   .rail = walk->rail,
                   .solid = walk->cut->solid};
    double shift = walk->off * hit.across / hit.along;
    if (fabs(shift) < LONGEST_PROJECTION * geometry->spacing) hit.at += shift;
    walk->last = hit.at = SLV_MAX(hit.at, walk->last);
    add_hit(geometry, hit);
    if (walk->spare-- < 0 && geometry->failure.status == SLV_OK) {
        const slv_solid *solid = geometry->bodies[hit.solid].solid;
        slv_error_set(&geometry->failure, SLV_BAD_INPUT, solid->where,
                      "the condition of solid '%s' changes more than %d times per spacing; refine "
                      "the grid, or look for a comparison whose two sides are equal",
                      solid->name, MOST_CHANGES_PER_SPACING);
    }
    return geometry->failure.status == SLV_OK;
}

static void cut_inequality(const cut *cut, slv_inequality *inequality)
{
    const slv_geometry *geometry = cut->geometry;
    const slv_line *line = &cut->line;
    double spacings = (cut->to - cut->from) / geometry->spacing;
    for (int rail = 0; rail < SLV_RAILS; rail++) {
        if (!cut->rails[rail]) continue;
        double off = rail == SLV_LEFT_RAIL ? geometry->tolerance : -geometry->tolerance;
        rail_walk context = {cut, rail, off, -INFINITY,
                             SPARE_CHANGES + MOST_CHANGES_PER_SPACING * spacings};
        slv_walk walk = {
            {line->origin[0] - off * line->along[1], line->origin[1] + off * line->along[0]},
            {line->along[0], line->along[1]},
            geometry->spacing,
            geometry->tolerance,
            hit_change,
            &context};
        slv_inequality_walk(inequality, &walk, cut->from - geometry->margin,
                            cut->to + geometry->margin);
    }
}

static void add_flat_faces(const cut *cut, double at, const int changes[SLV_RAILS])
{
    for (int rail = 0; rail < SLV_RAILS; rail++) {
        int change = changes[rail] > 0 ? 1 : -1;
        for (int k = 0; k < abs(changes[rail]); k++)
            add_hit(cut->geometry, (slv_hit){at, change, 0, change, rail, cut->solid});
    }
}

/* -1 before the stretch, 1 past it, or 0. At an end, the rail's own meeting decides. */
static int beyond(const cut *cut, const slv_hit *hit)
{
    double tolerance = cut->geometry->tolerance;
    double lean = (hit->rail == SLV_LEFT_RAIL ? -1 : 1) * hit->change * hit->across;
    bool tangent = hit->change == 0;
    if (hit->at < cut->from + (tangent || lean > SLV_SAME_NORMAL ? -tolerance : tolerance))
        return -1;
    return hit->at > cut->to + (tangent || lean < -SLV_SAME_NORMAL ? tolerance : -tolerance);
}

/* Replaces what a solid has beyond the ends of the stretch with flat faces at those ends. */
static void trim(const cut *cut, size_t begin)
{
    slv_section *section = &cut->geometry->section;
    int opening[SLV_RAILS] = {0}, closing[SLV_RAILS] = {0};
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

static void cut_solids(cut cut)
{
    slv_geometry *geometry = cut.geometry;
    slv_search search = {cut.line, cut.from, cut.to, geometry->margin, 0};
    for (size_t k; slv_tree_next(&geometry->tree, &search, &k);) {
        const slv_body *body = &geometry->bodies[k];
        size_t begin = geometry->section.count;
        cut.solid = (int)k;
        if (cut.solid == cut.left_out) continue;
        if (body->inequality)
            cut_inequality(&cut, body->inequality);
        else if (body->vertices)
            cut_polygon(&cut, body);
        else
            cut_circle(&cut, body->solid);
        if (cut.trimmed) trim(&cut, begin);
    }
}

/* Along a periodic side, the rail outside the domain is the one inside at the opposite side. */
static void cut_rails(cut cut)
{
    slv_geometry *geometry = cut.geometry;
    const slv_line line = cut.line;
    const slv_grid *grid = geometry->grid;
    slv_section *section = &geometry->section;
    section->count = 0;
    section->outer_rail = -1;
    for (int side = 0; side < 2 * grid->dimension; side++) {
        int axis = side / 2, end = side % 2;
        double gap = line.origin[axis] - (end ? grid->hi : grid->lo)[axis];
        if (line.along[axis] != 0 || fabs(gap) > geometry->tolerance) continue;
        bool left_is_higher = slv_across(&line, axis == 0, axis == 1) > 0;
        int outer = left_is_higher == end ? SLV_LEFT_RAIL : SLV_RIGHT_RAIL;
        if (!grid->periodic[axis]) {
            section->outer_rail = outer;
            break;
        }
        cut.rails[outer] = false;
        cut_solids(cut);
        cut.rails[outer] = true;
        cut.rails[!outer] = false;
        cut.line.origin[axis] = (end ? grid->lo : grid->hi)[axis];
        break;
    }
    cut_solids(cut);
}

static int by_place(const void *first, const void *second)
{
    const slv_hit *a = first, *b = second;
    if (a->at != b->at) return a->at < b->at ? -1 : 1;
    if (a->solid != b->solid) return a->solid < b->solid ? -1 : 1;
    return (a->across > b->across) - (a->across < b->across);
}

static const slv_section *sorted(slv_section *section)
{
    if (section->count > 1) qsort(section->hits, section->count, sizeof(slv_hit), by_place);
    return section;
}

const slv_section *slv_cut(slv_geometry *geometry, slv_line line, double from, double to,
                           int left_out)
{
    cut_rails((cut){geometry, line, from, to, {true, true}, 0, left_out, false});
    return sorted(&geometry->section);
}

const slv_section *slv_cut_across(slv_geometry *geometry, int axis, double coordinate)
{
    const slv_grid *grid = geometry->grid;
    slv_section *section = &geometry->section;
    slv_line line = {{0}, {0}};
    line.origin[!axis] = coordinate;
    line.along[axis] = 1;
    cut_rails((cut){
        geometry, line, grid->lo[axis], grid->hi[axis], {true, true}, 0, -1, grid->periodic[axis]});
    size_t count = grid->periodic[axis] ? section->count : 0;
    for (size_t k = 0; k < count; k++)
        for (int turn = -1; turn <= 1; turn += 2) {
            slv_hit image = section->hits[k];
            image.at += turn * (grid->hi[axis] - grid->lo[axis]);
            add_hit(geometry, image);
        }
    return sorted(section);
}

bool slv_next_contact(const slv_geometry *geometry, const slv_section *section,
                      slv_contact *contact)
{
    contact->begin = contact->end;
    if (contact->begin == section->count) return false;
    for (int rail = 0; rail < SLV_RAILS; rail++) contact->before[rail] = contact->after[rail];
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
