/* Quadrature over a boundary: its arcs are cut into pieces no longer than a spacing, and each piece
 * again where the fluid stops touching it. */
#include "geometry/plane/arc.h"
#include "geometry/space/survey.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    slv_geometry *geometry;
    int boundary;
    const slv_arc *arc;
    bool on_periodic_side; /* the arc is that side, where a solid may be cut off */
    slv_surface_point *points;
    size_t count, capacity;
    double *breaks; /* places on the arc where it may turn wet or dry */
    size_t break_count, break_capacity;
} surveyor;

static void add_point(surveyor *survey, slv_surface_point point)
{
    if (slv_geometry_reserve(survey->geometry, &survey->points, &survey->capacity, survey->count,
                             sizeof point))
        survey->points[survey->count++] = point;
}

/* Falls back on the chord where the grid is too coarse to follow an inequality. */
static slv_surface_point point_at(const surveyor *survey, double u)
{
    slv_surface_point point = slv_arc_point(survey->geometry, survey->arc, u);
    if (isfinite(point.weight)) return point;
    slv_arc chord = *survey->arc;
    chord.inequality = NULL;
    return slv_arc_point(survey->geometry, &chord, u);
}

/* Whether the fluid touches the arc here, and no other boundary claims the place first. */
static bool is_wet(const surveyor *survey, double u)
{
    slv_geometry *geometry = survey->geometry;
    const slv_grid *grid = geometry->grid;
    slv_surface_point point = point_at(survey, u);
    /* A tiny arc may be the chord across an inequality's corner, and lie inside its own solid. */
    double standoff = SLV_STANDOFF * geometry->tolerance;
    if (point.weight < geometry->margin) standoff += point.weight;
    double before[SLV_AXES] = {0}, behind[SLV_AXES] = {0};
    for (int axis = 0; axis < SLV_PLANE; axis++) {
        double x = point.x[axis], step = standoff * point.normal[axis];
        before[axis] = x - step;
        behind[axis] = x + step;
        if (grid->periodic[axis] && !survey->on_periodic_side &&
            (fmin(x - step, x + step) < grid->lo[axis] ||
             fmax(x - step, x + step) > grid->hi[axis]))
            return false;
    }
    if (!slv_geometry_is_fluid(geometry, before)) return false;
    int other = slv_geometry_solid_at(geometry, behind);
    if (survey->on_periodic_side) return SLV_SIDES + other == survey->boundary;
    return other < 0 || (survey->boundary >= SLV_SIDES && SLV_SIDES + other >= survey->boundary);
}

static void add_rule(surveyor *survey, double from, double to)
{
    for (int k = 0; k < SLV_GAUSS_POINTS; k++) {
        slv_surface_point point = point_at(survey, from + slv_gauss_place[k] * (to - from));
        point.weight *= slv_gauss_weight[k] * (to - from);
        add_point(survey, point);
    }
}

static void add_break(surveyor *survey, double u)
{
    if (slv_geometry_reserve(survey->geometry, &survey->breaks, &survey->break_capacity,
                             survey->break_count, sizeof u))
        survey->breaks[survey->break_count++] = u;
}

/* Notes where sides and other solids meet a straight stand-in for a part of the arc. */
static void break_along(surveyor *survey, slv_line line, double length, double from, double to)
{
    slv_geometry *geometry = survey->geometry;
    double rate = (to - from) / length, last = length - geometry->tolerance;
    int own = survey->on_periodic_side ? -1 : SLV_MAX(survey->boundary - SLV_SIDES, -1);
    const slv_section *section = slv_cut(geometry, line, 0, length, own);
    for (size_t k = 0; k < section->count; k++) {
        const slv_hit *hit = &section->hits[k];
        if (hit->at > geometry->tolerance && hit->at < last)
            add_break(survey, from + rate * hit->at);
    }
    for (int side = 0; side < 2 * SLV_PLANE; side++) {
        int axis = side / 2;
        double gap = (side % 2 ? geometry->grid->hi : geometry->grid->lo)[axis] - line.origin[axis];
        double at = line.along[axis] != 0 ? gap / line.along[axis] : 0;
        if (at > geometry->tolerance && at < last) add_break(survey, from + rate * at);
    }
}

/* Finds all that meets the arc, however thin. A bent part lies between its chord and a parallel
 * line, and is halved for as long as something meets either. */
static void find_breaks(surveyor *survey, double from, double to)
{
    double middle = (from + to) / 2;
    slv_surface_point a = point_at(survey, from), b = point_at(survey, to);
    slv_surface_point m = point_at(survey, middle);
    double x = b.x[0] - a.x[0], y = b.x[1] - a.x[1], length = hypot(x, y);
    if (length <= survey->geometry->margin) return;
    slv_line line = {{a.x[0], a.x[1]}, {x / length, y / length}};
    size_t before = survey->break_count;
    break_along(survey, line, length, from, to);
    double sag = slv_across(&line, m.x[0] - a.x[0], m.x[1] - a.x[1]);
    if (fabs(sag) <= survey->geometry->tolerance) return;
    line.origin[0] -= 2 * sag * line.along[1];
    line.origin[1] += 2 * sag * line.along[0];
    if (survey->break_count == before) break_along(survey, line, length, from, to);
    if (survey->break_count == before) return;
    survey->break_count = before;
    add_break(survey, middle);
    find_breaks(survey, from, middle);
    find_breaks(survey, middle, to);
}

static int ascending(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* Asks just inside the ends, which may be corners, and between the breaks; then bisects. */
static void cover_piece(surveyor *survey, double from, double to, double length)
{
    const slv_geometry *geometry = survey->geometry;
    double inset = (to - from) * fmin(geometry->margin / length, 0.5);
    double finest = (to - from) * geometry->tolerance / length;
    survey->break_count = 0;
    add_break(survey, from);
    add_break(survey, to);
    find_breaks(survey, from + inset, to - inset);
    const double *breaks = survey->breaks;
    size_t count = survey->break_count;
    if (count > 1) qsort(survey->breaks, count, sizeof *breaks, ascending);

    double start = from, asked = from + inset;
    bool wet = is_wet(survey, asked);
    for (size_t k = 1; k <= count; k++) {
        double a = asked, b = k < count ? (breaks[k - 1] + breaks[k]) / 2 : to - inset;
        if (b <= a || b > to - inset || (k < count && breaks[k] - breaks[k - 1] <= finest))
            continue;
        asked = b;
        if (is_wet(survey, b) == wet) continue;
        for (double middle; b - a > finest && (middle = (a + b) / 2) > a && middle < b;)
            *(is_wet(survey, middle) == wet ? &a : &b) = middle;
        if (wet) add_rule(survey, start, b);
        start = a;
        wet = !wet;
    }
    if (wet) add_rule(survey, start, to);
}

static void cover(surveyor *survey, double from, double to)
{
    const slv_geometry *geometry = survey->geometry;
    double middle = (from + to) / 2;
    slv_surface_point point = point_at(survey, middle);
    double length = point.weight * (to - from);
    for (int axis = 0; axis < SLV_PLANE; axis++)
        if (point.x[axis] + length < geometry->grid->lo[axis] ||
            point.x[axis] - length > geometry->grid->hi[axis])
            return;
    if (length > geometry->spacing + geometry->margin && from < middle && middle < to) {
        cover(survey, from, middle);
        cover(survey, middle, to);
    } else if (geometry->failure.status == SLV_OK) {
        cover_piece(survey, from, to, length);
    }
}

/* Its normal points out of the domain, or into it. */
static slv_arc side_arc(const slv_grid *grid, int side, bool outward)
{
    int axis = side / 2, end = side % 2;
    bool rising = ((axis == 0) != end) == outward;
    slv_arc arc = {0};
    arc.from[axis] = arc.to[axis] = (end ? grid->hi : grid->lo)[axis];
    arc.from[!axis] = (rising ? grid->lo : grid->hi)[!axis];
    arc.to[!axis] = (rising ? grid->hi : grid->lo)[!axis];
    return arc;
}

static void cover_boundary(surveyor *survey)
{
    slv_geometry *geometry = survey->geometry;
    const slv_grid *grid = geometry->grid;
    bool solid = survey->boundary >= SLV_SIDES;
    slv_arcs arcs = {0};
    if (solid)
        slv_arcs_of_solid(geometry, survey->boundary - SLV_SIDES, &arcs);
    else if (!grid->periodic[survey->boundary / 2])
        slv_arcs_add(geometry, &arcs, side_arc(grid, survey->boundary, true));
    size_t own = arcs.count;
    for (int side = 0; solid && side < 2 * SLV_PLANE; side++)
        if (grid->periodic[side / 2]) slv_arcs_add(geometry, &arcs, side_arc(grid, side, false));
    for (size_t k = 0; k < arcs.count; k++) {
        survey->arc = &arcs.items[k];
        survey->on_periodic_side = k >= own;
        cover(survey, 0, 1);
    }
    free(arcs.items);
    if (solid && geometry->bodies[survey->boundary - SLV_SIDES].solid->shape == SLV_POLYGON)
        survey->count = slv_thin_rule(geometry, survey->points, survey->count);
}

/* In one dimension a boundary is its crossings. */
static slv_status cover_line(surveyor *survey, slv_error *error)
{
    const slv_grid *grid = survey->geometry->grid;
    slv_crossings *all = &survey->geometry->on_line;
    if (!all->items)
        SLV_TRY(slv_geometry_crossings(survey->geometry, slv_range_of_grid(grid), &all->items,
                                       &all->count, error));
    for (size_t k = 0; k < all->count; k++) {
        const slv_crossing *crossing = &all->items[k];
        double x = slv_coordinate(grid, 0, crossing->point.of[0]) +
                   crossing->side * crossing->distance * grid->spacing[0];
        if (crossing->boundary == survey->boundary)
            add_point(survey, (slv_surface_point){{x, 0}, {crossing->side, 0}, 1});
    }
    return SLV_OK;
}

slv_status slv_geometry_surface(slv_geometry *geometry, int boundary, slv_surface_point **points,
                                size_t *count, slv_error *error)
{
    surveyor survey = {.geometry = geometry, .boundary = boundary};
    slv_status status = SLV_OK;
    if (geometry->grid->dimension == 1)
        status = cover_line(&survey, error);
    else if (geometry->grid->dimension == SLV_PLANE)
        cover_boundary(&survey);
    else
        survey.points = slv_rule_in_space(geometry, boundary, &survey.count);
    free(survey.breaks);
    if (status == SLV_OK) status = slv_geometry_check(geometry, error);
    if (status != SLV_OK) free(survey.points);
    *points = status == SLV_OK ? survey.points : NULL;
    *count = status == SLV_OK ? survey.count : 0;
    return status;
}
