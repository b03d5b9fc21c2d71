/* The boundary of an inequality, as loops of arcs.
 *
 * A rectangle around the domain is halved again and again. The places where the boundary crosses a
 * dividing line, the stations, are handed to both halves, so the pieces always join up. A cell is
 * done when its stations pair off into arcs that the quadrature resolves; only at corners of the
 * boundary does the halving go on, until what is left is too short to matter. */
#include "geometry/plane/arc.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Not quite halves, so that no dividing line runs along a face or through a corner. */
static const double SPLIT = 0.48710339;
static const double BORDER = 0.37130271;  /* in spacings, between the domain and the cut-off */
static const double LEAST_COSINE = 0.998; /* between an arc's normals and its chord's */
static const double SMALLEST_CELL = 30;   /* in tolerances */
static const double ISLAND_CELL = 0.0625; /* in spacings; smaller islands may be missed */
static const double CLOSURE = 0.01; /* in tolerances; how nearly the quadrature must meet its end */
enum { MOST_PAIRS = 8 };            /* of stations in a cell that is tried without halving it */

typedef struct {
    double x[SLV_AXES], normal[SLV_AXES];
    size_t next; /* along the boundary, or NONE */
    bool smooth; /* on the way to the next */
} station;
static const size_t NONE = SIZE_MAX;

/* A station on a cell's perimeter. Walls are numbered anticlockwise from the bottom. */
typedef struct {
    size_t station;
    int wall;
    double place; /* rises anticlockwise along its wall */
    bool enters;  /* going anticlockwise, the solid starts here */
} visit;

typedef struct {
    slv_geometry *geometry;
    slv_inequality *inequality;
    station *stations;
    size_t station_count, station_capacity;
    visit *visits; /* a stack; the present cell's are on top */
    size_t visit_count, visit_capacity;
    slv_line_walk walk;
    double start;
} tracer;

static slv_arc arc_between(const tracer *tracer, const station *a, const station *b, bool smooth)
{
    return (slv_arc){.from = {a->x[0], a->x[1]},
                     .to = {b->x[0], b->x[1]},
                     .inequality = smooth ? tracer->inequality : NULL};
}

/* The slope over the chord integrates to 0, which a corner or too much curvature upsets. */
static bool is_resolved(const tracer *tracer, const station *a, const station *b)
{
    const slv_geometry *geometry = tracer->geometry;
    slv_arc arc = arc_between(tracer, a, b, true);
    double x = b->x[0] - a->x[0], y = b->x[1] - a->x[1], length = hypot(x, y), rise = 0;
    if (length == 0 || b->normal[1] * x - b->normal[0] * y < LEAST_COSINE * length ||
        a->normal[1] * x - a->normal[0] * y < LEAST_COSINE * length)
        return false;
    for (int k = 0; k < SLV_GAUSS_POINTS; k++) {
        slv_surface_point point = slv_arc_point(geometry, &arc, slv_gauss_place[k]);
        if (!(point.weight * LEAST_COSINE <= length)) return false;
        rise += slv_gauss_weight[k] * point.weight * (point.normal[0] * x + point.normal[1] * y);
    }
    /* The ends are known to round-off, which far from the origin is a part of the tolerance. */
    double noise = 4 * DBL_EPSILON * (fabs(a->x[0]) + fabs(a->x[1]));
    return fabs(rise) <= (CLOSURE * geometry->tolerance + noise) * length;
}

static void push(tracer *tracer, visit visit)
{
    if (slv_geometry_reserve(tracer->geometry, &tracer->visits, &tracer->visit_capacity,
                             tracer->visit_count, sizeof visit))
        tracer->visits[tracer->visit_count++] = visit;
}

static bool add_station(void *context, double s, bool entering, const double normal[SLV_AXES])
{
    (void)entering;
    tracer *tracer = context;
    if (s == tracer->start) return true;
    if (!slv_geometry_reserve(tracer->geometry, &tracer->stations, &tracer->station_capacity,
                              tracer->station_count, sizeof(station)))
        return false;
    const slv_line_walk *walk = &tracer->walk;
    tracer->stations[tracer->station_count++] =
        (station){{walk->line.origin[0] + s * walk->line.along[0],
                   walk->line.origin[1] + s * walk->line.along[1]},
                  {normal[0], normal[1]},
                  NONE,
                  false};
    return true;
}

static visit visit_to(const tracer *tracer, size_t index, int wall)
{
    const station *station = &tracer->stations[index];
    int axis = wall % 2, sign = wall < 2 ? 1 : -1;
    return (visit){index, wall, sign * station->x[axis], sign * station->normal[axis] > 0};
}

static int anticlockwise(const void *first, const void *second)
{
    const visit *a = first, *b = second;
    return a->wall != b->wall ? a->wall - b->wall : (a->place > b->place) - (a->place < b->place);
}

/* The boundary comes into the cell where the perimeter leaves the solid, and goes out at the visit
 * `turn` places on: the one before if the solid is in strips, the one after if the fluid is. */
static bool pair_off(tracer *tracer, const visit *visits, size_t count, size_t turn, bool checked)
{
    for (int joining = !checked; joining < 2; joining++)
        for (size_t k = 0; k < count; k++) {
            if (visits[k].enters) continue;
            const visit *out = &visits[(k + turn) % count];
            station *from = &tracer->stations[visits[k].station];
            if (!joining &&
                (!out->enters || !is_resolved(tracer, from, &tracer->stations[out->station])))
                return false;
            if (!joining || !out->enters) continue;
            from->next = out->station;
            from->smooth = checked;
        }
    return true;
}

static bool is_done(tracer *tracer, slv_box cell, size_t begin)
{
    const slv_geometry *geometry = tracer->geometry;
    double size = fmax(cell.hi[0] - cell.lo[0], cell.hi[1] - cell.lo[1]);
    size_t count = tracer->visit_count - begin;
    if (count == 0)
        return size < ISLAND_CELL * geometry->spacing ||
               slv_inequality_over(tracer->inequality, cell.lo, cell.hi) != SLV_SOMETIMES;
    if (size > geometry->spacing) return false;
    visit *visits = tracer->visits + begin;
    qsort(visits, count, sizeof *visits, anticlockwise);
    if (count / 2 <= MOST_PAIRS && (pair_off(tracer, visits, count, count - 1, true) ||
                                    (count > 2 && pair_off(tracer, visits, count, 1, true))))
        return true;
    return size < SMALLEST_CELL * geometry->tolerance &&
           pair_off(tracer, visits, count, count - 1, false);
}

static void trace_cell(tracer *tracer, slv_box cell, size_t begin)
{
    if (tracer->geometry->failure.status != SLV_OK || is_done(tracer, cell, begin)) return;
    int axis = cell.hi[1] - cell.lo[1] > cell.hi[0] - cell.lo[0];
    double divide = cell.lo[axis] + SPLIT * (cell.hi[axis] - cell.lo[axis]);
    size_t end = tracer->visit_count, first = tracer->station_count;
    for (int k = 0; k < SLV_PLANE; k++) {
        tracer->walk.line.origin[k] = k == axis ? divide : 0;
        tracer->walk.line.along[k] = k != axis;
    }
    tracer->start = cell.lo[!axis];
    slv_inequality_walk(tracer->inequality, &tracer->walk, cell.lo[!axis], cell.hi[!axis]);
    size_t last = tracer->station_count;

    for (int upper = 0; upper < 2; upper++) {
        slv_box half = cell;
        (upper ? half.lo : half.hi)[axis] = divide;
        for (size_t k = begin; k < end; k++)
            if ((tracer->stations[tracer->visits[k].station].x[axis] > divide) == upper)
                push(tracer, tracer->visits[k]);
        for (size_t k = first; k < last; k++)
            push(tracer, visit_to(tracer, k, (1 + axis + 2 * upper) % 4));
        trace_cell(tracer, half, end);
        tracer->visit_count = end;
    }
}

/* Follows a loop, and joins neighbouring arcs while the result is short and resolved. */
static void follow(tracer *tracer, size_t start, slv_arcs *arcs)
{
    station *stations = tracer->stations;
    size_t begin = arcs->count;
    for (size_t from = start, to; (to = stations[from].next) != NONE; from = to) {
        bool smooth = stations[from].smooth;
        stations[from].next = NONE;
        for (size_t next; (next = stations[to].next) != NONE; to = next, smooth = true) {
            const station *a = &stations[from], *b = &stations[next];
            if (hypot(b->x[0] - a->x[0], b->x[1] - a->x[1]) > tracer->geometry->spacing ||
                !is_resolved(tracer, a, b))
                break;
            stations[to].next = NONE;
        }
        slv_arc arc = arc_between(tracer, &stations[from], &stations[to], smooth);
        if (arc.from[0] != arc.to[0] || arc.from[1] != arc.to[1])
            slv_arcs_add(tracer->geometry, arcs, arc);
    }
    if (arcs->count > begin) arcs->items[arcs->count - 1].closes = true;
}

/* The solid's condition, cut off a little outside the domain so that all its loops close. */
static slv_status frame(slv_geometry *geometry, slv_body *body, slv_error *error)
{
    const slv_grid *grid = geometry->grid;
    slv_formulas *pool = geometry->description->formulas;
    slv_expr condition = body->solid->inside;
    double border = BORDER * geometry->spacing;
    for (int axis = 0; axis < SLV_PLANE; axis++) {
        slv_expr x = slv_symbol(pool, SLV_POSITION, axis);
        slv_expr above = slv_binary(pool, SLV_LESS, slv_number(pool, grid->lo[axis] - border), x);
        slv_expr below = slv_binary(pool, SLV_LESS, x, slv_number(pool, grid->hi[axis] + border));
        condition = slv_binary(pool, SLV_AND, condition, slv_binary(pool, SLV_AND, above, below));
    }
    return slv_inequality_create(geometry->description, condition, body->solid->where,
                                 &body->framed, error);
}

void slv_trace(slv_geometry *geometry, slv_body *body, slv_arcs *arcs)
{
    if (!body->framed && frame(geometry, body, &geometry->failure) != SLV_OK) return;
    tracer tracer = {.geometry = geometry, .inequality = body->framed};
    tracer.walk = (slv_line_walk){.spacing = geometry->spacing,
                                  .finest = geometry->tolerance,
                                  .found = add_station,
                                  .context = &tracer};
    slv_box all = {0};
    for (int axis = 0; axis < SLV_PLANE; axis++) {
        all.lo[axis] = geometry->grid->lo[axis] - geometry->spacing;
        all.hi[axis] = geometry->grid->hi[axis] + geometry->spacing;
    }
    trace_cell(&tracer, all, 0);
    for (size_t k = 0; k < tracer.station_count; k++) follow(&tracer, k, arcs);
    free(tracer.stations);
    free(tracer.visits);
}
