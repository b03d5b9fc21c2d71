/* Boxes, spheres and cylinders along a line. Each is the common part of slabs and a round body, so
 * a line has one span in it. */
#include "base/vectors.h"
#include "geometry/cut.h"
#include "geometry/glance.h"

/* A line at a smaller angle to a cylinder's axis runs along it. */
static const double PARALLEL = 1e-12;

typedef struct {
    double at, normal[SLV_AXES]; /* into the shape */
    bool on_rail;                /* `at` is for the rail, and not yet for the line */
} span_end;

typedef struct {
    const slv_line *line;
    double offset[SLV_AXES]; /* to the rail */
    double growth;           /* of the shape, in all directions */
    double tolerance;
    span_end ends[2];
    bool tangent;
} span;

/* Narrows the span to lo <= x . normal <= hi, where the line starts at x . normal = start. */
static bool within_slab(span *span, const double normal[SLV_AXES], double start, double lo,
                        double hi)
{
    double rate = slv_dot(span->line->along, normal), off = slv_dot(span->offset, normal);
    const double gaps[2] = {lo - span->growth - start - off, hi + span->growth - start - off};
    if (rate == 0) return gaps[0] <= 0 && gaps[1] >= 0;
    for (int k = 0; k < 2; k++) {
        bool leaves = k == (rate > 0);
        span_end *end = &span->ends[leaves];
        double at = gaps[k] / rate;
        if (leaves ? at >= end->at : at <= end->at) continue;
        *end = (span_end){.at = at, .on_rail = true};
        slv_scale(normal, k ? -1 : 1, end->normal);
    }
    return span->ends[0].at <= span->ends[1].at;
}

/* Starts the span with a sphere, or with a cylinder without ends: a sphere's axis is 0. */
static bool within_round(span *span, const slv_solid *solid)
{
    const double *axis = solid->axis;
    double radius = solid->radius + span->growth, heading[SLV_AXES], off[SLV_AXES];
    slv_add_scaled(span->line->along, -slv_dot(span->line->along, axis), axis, heading);
    slv_way(span->line->origin, solid->center, off);
    double speed = solid->shape == SLV_SPHERE ? 1 : slv_normalize(heading);
    if (speed < PARALLEL) slv_add_scaled(off, -1, span->offset, off);
    slv_add_scaled(off, -slv_dot(off, axis), axis, off);
    if (speed < PARALLEL) return slv_length(off) <= radius;

    double nearest = slv_dot(off, heading);
    slv_add_scaled(off, -nearest, heading, off);
    double distance = slv_length(off), overlap = radius - distance;
    span->tangent = overlap <= span->tolerance;
    if (overlap < -span->tolerance || (span->tangent && slv_dot(off, span->offset) <= 0))
        return false;
    double half = span->tangent ? 0 : sqrt(overlap * (radius + distance));
    for (int k = 0; k < 2; k++) {
        double way = k ? half : -half;
        span->ends[k].at = (nearest + way) / speed;
        for (int d = 0; d < SLV_AXES; d++)
            span->ends[k].normal[d] = (off[d] - way * heading[d]) / radius;
    }
    return true;
}

static bool find_span(span *span, const slv_body *body)
{
    static const double units[SLV_AXES][SLV_AXES] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const slv_solid *solid = body->solid;
    const double *origin = span->line->origin;
    span->ends[0].at = -INFINITY;
    span->ends[1].at = INFINITY;
    if (solid->shape == SLV_BOX) {
        for (int d = 0; d < SLV_AXES; d++)
            if (!within_slab(span, units[d], origin[d], body->bounds.lo[d], body->bounds.hi[d]))
                return false;
        return true;
    }
    if (!within_round(span, solid)) return false;
    if (solid->shape == SLV_SPHERE) return true;
    double way[SLV_AXES];
    slv_way(solid->center, origin, way);
    return within_slab(span, solid->axis, slv_dot(way, solid->axis), 0, solid->length);
}

void slv_cut_convex(const slv_cutter *cut, const slv_body *body)
{
    for (int rail = 0; rail < SLV_MOST_RAILS; rail++) {
        span span = {.line = &cut->line, .tolerance = cut->geometry->tolerance};
        slv_rail_offset(cut, rail, span.offset);
        if (!find_span(&span, body)) continue;
        double last = -INFINITY;
        for (int k = 0; k < 2 - span.tangent; k++) {
            const span_end *end = &span.ends[k];
            slv_hit hit = slv_hit_of(cut, end->at, span.tangent ? 0 : 1 - 2 * k, end->normal);
            hit.rail = rail;
            if (end->on_rail) slv_project_hit(cut, &hit);
            last = hit.at = SLV_MAX(hit.at, last);
            slv_hit_rails(cut, hit, 1U << (unsigned)rail);
        }
    }
}

slv_view slv_glance_convex(const slv_geometry *geometry, const slv_body *body, const slv_line *line,
                           double length)
{
    bool vessel = body->solid->vessel;
    for (int shrunk = 0; shrunk < 2; shrunk++) {
        span span = {.line = line, .growth = (shrunk == vessel ? 1 : -1) * geometry->margin};
        bool found = find_span(&span, body);
        double from = span.ends[0].at, to = span.ends[1].at;
        bool blocked =
            vessel ? !(found && from <= 0 && to >= length) : found && from < length && to > 0;
        if (blocked == shrunk) return blocked ? SLV_BLOCKED : SLV_CLEAR;
    }
    return SLV_UNSURE;
}

double slv_convex_level(const slv_body *body, const double x[SLV_AXES])
{
    const slv_solid *solid = body->solid;
    double way[SLV_AXES];
    if (solid->shape == SLV_BOX) {
        for (int d = 0; d < SLV_AXES; d++)
            way[d] = fmax(body->bounds.lo[d] - x[d], x[d] - body->bounds.hi[d]);
        return slv_largest(way);
    }
    slv_way(solid->center, x, way);
    double along = slv_dot(way, solid->axis);
    slv_add_scaled(way, -along, solid->axis, way);
    double level = slv_length(way) - solid->radius;
    return solid->shape == SLV_SPHERE ? level : fmax(level, fmax(-along, along - solid->length));
}
