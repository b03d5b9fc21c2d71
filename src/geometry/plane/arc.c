#include "geometry/plane/arc.h"

#include <math.h>

/* Keeps the quadrature of a circle smaller than a cell accurate to 1e-9; a multiple of 4, so that
 * it has the symmetries of the grid. */
enum { CIRCLE_ARCS = 32 };

const double slv_gauss_place[] = {0.11270166537925831148, 0.5, 0.88729833462074168852};
const double slv_gauss_weight[] = {5.0 / 18, 8.0 / 18, 5.0 / 18};

static slv_surface_point on_circle(const slv_solid *circle, const double angles[2], double u)
{
    double turn = angles[1] - angles[0], angle = angles[0] + u * turn;
    double cosine = cos(angle), sine = sin(angle), radius = circle->radius;
    double inward = circle->vessel ? 1 : -1;
    return (slv_surface_point){
        {circle->center[0] + radius * cosine, circle->center[1] + radius * sine},
        {inward * cosine, inward * sine},
        radius * fabs(turn)};
}

typedef struct {
    double start, offset, normal[SLV_AXES];
} nearest;

static bool keep_nearest(void *context, double s, bool entering, const double normal[SLV_AXES])
{
    nearest *best = context;
    if (entering && s > best->start && fabs(s) < fabs(best->offset))
        *best = (nearest){best->start, s, {normal[0], normal[1]}};
    return s < fabs(best->offset) && s < -best->start;
}

/* Moves a point of the chord at right angles onto the surface. */
static slv_surface_point lifted(const slv_geometry *geometry, slv_inequality *inequality,
                                slv_surface_point point)
{
    double reach = point.weight / 8 + geometry->tolerance;
    nearest best = {-reach, INFINITY, {0}};
    slv_line_walk walk = {{{point.x[0], point.x[1]}, {point.normal[0], point.normal[1]}},
                          geometry->spacing,
                          geometry->tolerance,
                          keep_nearest,
                          &best};
    slv_inequality_walk(inequality, &walk, -reach, reach);
    if (isinf(best.offset)) {
        point.weight = NAN;
        return point;
    }
    point.weight /= best.normal[0] * point.normal[0] + best.normal[1] * point.normal[1];
    for (int axis = 0; axis < SLV_PLANE; axis++) {
        point.x[axis] += best.offset * point.normal[axis];
        point.normal[axis] = best.normal[axis];
    }
    return point;
}

slv_surface_point slv_arc_point(const slv_geometry *geometry, const slv_arc *arc, double u)
{
    if (arc->circle) return on_circle(arc->circle, arc->angles, u);
    double x = arc->to[0] - arc->from[0], y = arc->to[1] - arc->from[1], length = hypot(x, y);
    slv_surface_point point = {
        {arc->from[0] + u * x, arc->from[1] + u * y}, {0.0 - y / length, x / length}, length};
    return arc->inequality ? lifted(geometry, arc->inequality, point) : point;
}

void slv_arcs_add(slv_geometry *geometry, slv_arcs *arcs, slv_arc arc)
{
    if (slv_geometry_reserve(geometry, &arcs->items, &arcs->capacity, arcs->count, sizeof arc))
        arcs->items[arcs->count++] = arc;
}

static slv_arc reversed(slv_arc arc)
{
    return (slv_arc){.from = {arc.to[0], arc.to[1]},
                     .to = {arc.from[0], arc.from[1]},
                     .circle = arc.circle,
                     .angles = {arc.angles[1], arc.angles[0]}};
}

static void reverse(slv_arc *arcs, size_t count)
{
    for (size_t k = 0; 2 * k < count; k++) {
        slv_arc first = arcs[k];
        arcs[k] = reversed(arcs[count - 1 - k]);
        arcs[count - 1 - k] = reversed(first);
    }
}

void slv_arcs_of_solid(slv_geometry *geometry, int solid, slv_arcs *arcs)
{
    slv_body *body = &geometry->bodies[solid];
    size_t begin = arcs->count;
    if (body->inequality) slv_trace(geometry, body, arcs);
    for (size_t k = 0; k < body->vertex_count; k++) {
        const double *p = body->vertices[k], *q = body->vertices[(k + 1) % body->vertex_count];
        if (p[0] != q[0] || p[1] != q[1])
            slv_arcs_add(geometry, arcs, (slv_arc){.from = {p[0], p[1]}, .to = {q[0], q[1]}});
    }
    for (int k = 0; body->solid->shape == SLV_CIRCLE && k < CIRCLE_ARCS; k++) {
        const double turn = 2 * SLV_PI / CIRCLE_ARCS;
        slv_arc arc = {.circle = body->solid, .angles = {k * turn, (k + 1) * turn}};
        slv_arcs_add(geometry, arcs, arc);
    }
    if (body->solid->vessel && arcs->count > begin)
        reverse(arcs->items + begin, arcs->count - begin);
    if (arcs->count > begin) arcs->items[arcs->count - 1].closes = true;
}
