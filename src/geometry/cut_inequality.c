/* An inequality along a line. */
#include "geometry/cut.h"

#include "base/vectors.h"

/* More changes than this in each spacing of a line are noise, or far beyond the grid. */
enum { MOST_CHANGES_PER_SPACING = 16, SPARE_CHANGES = 1000 };

/* The search between the rails keeps this many spacings away from their hits, resolves this many
 * tolerances, and gives up after so many boxes. */
static const double CLEARANCE = 0.01, THINNEST = 1.0 / 32;
enum { MOST_BOXES = 500 };

typedef struct {
    const slv_cutter *cut;
    int rail;
    double last;  /* the place of the hit before */
    double spare; /* changes that may yet be found */
} rail_walk;

static bool hit_change(void *context, double s, bool entering, const double normal[SLV_AXES])
{
    rail_walk *walk = context;
    slv_geometry *geometry = walk->cut->geometry;
    slv_hit hit = slv_hit_of(walk->cut, s, entering ? 1 : -1, normal);
    hit.rail = walk->rail;
    slv_project_hit(walk->cut, &hit);
    walk->last = hit.at = SLV_MAX(hit.at, walk->last);
    slv_hit_rails(walk->cut, hit, 1U << (unsigned)hit.rail);
    if (walk->spare-- < 0 && geometry->failure.status == SLV_OK) {
        const slv_solid *solid = geometry->bodies[walk->cut->solid].solid;
        slv_error_set(&geometry->failure, SLV_BAD_INPUT, solid->where,
                      "the condition of solid '%s' changes more than %d times per spacing; refine "
                      "the grid, or look for a comparison whose two sides are equal",
                      solid->name, MOST_CHANGES_PER_SPACING);
    }
    return geometry->failure.status == SLV_OK;
}

static void walk_rail(const slv_cutter *cut, slv_inequality *inequality, int rail)
{
    const slv_geometry *geometry = cut->geometry;
    double spacings = (cut->to - cut->from) / geometry->spacing, offset[SLV_AXES];
    rail_walk context = {cut, rail, -INFINITY, SPARE_CHANGES + MOST_CHANGES_PER_SPACING * spacings};
    slv_line_walk walk = {cut->line, geometry->spacing, geometry->tolerance, hit_change, &context};
    slv_rail_offset(cut, rail, offset);
    slv_add_scaled(walk.line.origin, 1, offset, walk.line.origin);
    slv_inequality_walk(inequality, &walk, cut->from - geometry->margin,
                        cut->to + geometry->margin);
}

static bool find_inside(slv_inequality *inequality, slv_box box, double finest, int *budget,
                        double x[SLV_AXES])
{
    if (--*budget < 0 || slv_inequality_over(inequality, box.lo, box.hi) == SLV_NEVER) return false;
    for (int d = 0; d < SLV_AXES; d++) x[d] = (box.lo[d] + box.hi[d]) / 2;
    if (slv_inequality_over(inequality, x, x) == SLV_ALWAYS) return true;
    if (slv_box_size(&box) < finest) return false;
    int axis = slv_box_longest_axis(&box);
    slv_box upper = box;
    box.hi[axis] = upper.lo[axis] = x[axis];
    return find_inside(inequality, box, finest, budget, x) ||
           find_inside(inequality, upper, finest, budget, x);
}

typedef struct {
    const slv_cutter *cut;
    bool inside;
} edge_walk;

static bool hit_edge(void *context, double s, bool entering, const double normal[SLV_AXES])
{
    edge_walk *walk = context;
    slv_hit hit = slv_hit_of(walk->cut, s, entering ? 1 : -1, normal);
    hit.faceless = true;
    slv_hit_rails(walk->cut, hit, 1);
    walk->inside = entering;
    return true;
}

/* A sharp tip on a line along the grid, or a sharp edge along it, may pass between the rails. It is
 * then followed on a rail of its own. */
static void look_between_rails(const slv_cutter *cut, slv_inequality *inequality, double from,
                               double to)
{
    const slv_geometry *geometry = cut->geometry;
    double finest = THINNEST * geometry->tolerance, x[SLV_AXES];
    slv_box tube = slv_box_widened(slv_box_of_stretch(&cut->line, from, to), geometry->tolerance);
    if (from > to || !find_inside(inequality, tube, finest, &(int){MOST_BOXES}, x)) return;
    double way[SLV_AXES];
    slv_way(cut->line.origin, x, way);
    slv_hit_rails(cut, (slv_hit){slv_dot(way, cut->line.along), 1, .faceless = true}, 1);
    edge_walk context = {cut, false};
    slv_line_walk walk = {cut->line, geometry->spacing, finest, hit_edge, &context};
    for (int d = 0; d < SLV_AXES; d++)
        if (walk.line.along[d] == 0) walk.line.origin[d] = x[d];
    slv_inequality_walk(inequality, &walk, from, to);
    if (context.inside) slv_hit_rails(cut, (slv_hit){to, -1, .change = -1, .faceless = true}, 1);
}

void slv_cut_inequality(const slv_cutter *cut, slv_inequality *inequality)
{
    slv_geometry *geometry = cut->geometry;
    slv_section *section = &geometry->section;
    size_t begin = section->count;
    for (int rail = 0; rail < section->rail_count; rail++)
        if (slv_has_rail(cut->rails, rail)) walk_rail(cut, inequality, rail);
    if (!slv_looks_between_rails(cut)) return;
    slv_sort_hits(section, begin);
    double from = cut->from - geometry->margin, clearance = CLEARANCE * geometry->spacing;
    int depth = 0;
    for (size_t k = begin, end = section->count; k < end; k++) {
        slv_hit hit = section->hits[k];
        if (depth == 0) look_between_rails(cut, inequality, from, hit.at - clearance);
        depth += hit.change;
        from = hit.at + clearance;
    }
    if (depth == 0) look_between_rails(cut, inequality, from, cut->to + geometry->margin);
}
