/* Divides carriers along the grid, and trims them to where the fluid touches their face. */
#include "base/vectors.h"
#include "facets/facets.h"
#include "geometry/glance.h"
#include "geometry/space/survey.h"

/* Near another surface, a piece is asked at least at this distance, in spacings. */
static const double WIDEST_SAMPLING = 0.5;
/* Corners may lie on the fluid's edge, so they are asked this part of the way to the middle. */
static const double INSET = 1e-6;
enum { BISECTIONS = 24 };

slv_surface_point slv_lift(const slv_survey *survey, const double x[SLV_AXES], bool weighed)
{
    const double *normal = survey->face.normal;
    slv_surface_point point = {
        {x[0], x[1], x[2]}, {normal[0] + 0.0, normal[1] + 0.0, normal[2] + 0.0}, 1};
    if (survey->face.lift) survey->face.lift(survey, weighed, &point);
    if (survey->face.level && !slv_turn_inward(survey, &point)) point.weight = NAN;
    return point;
}

/* The first solid before `end` that holds a position, or -1. */
static int first_holder(const slv_geometry *geometry, const double x[SLV_AXES], int end,
                        int left_out)
{
    int first = end;
    slv_search search = {.box = slv_box_of_point(x)};
    for (size_t k; slv_tree_next(&geometry->tree, &search, &k);)
        if ((int)k < first && (int)k != left_out && slv_body_holds(&geometry->bodies[k], x))
            first = (int)k;
    return first < end ? first : -1;
}

/* Whether the fluid touches the face here, and no other boundary claims the place first. */
static bool is_wet(const slv_survey *survey, const double x[SLV_AXES])
{
    const slv_geometry *geometry = survey->geometry;
    const slv_grid *grid = geometry->grid;
    slv_surface_point point = slv_lift(survey, x, false);
    if (isnan(point.weight)) return false;
    double standoff = SLV_STANDOFF * geometry->tolerance, before[SLV_AXES], behind[SLV_AXES];
    slv_add_scaled(point.x, -standoff, point.normal, before);
    slv_add_scaled(point.x, standoff, point.normal, behind);
    int own = survey->boundary - SLV_SIDES, all = geometry->description->solid_count;
    if (survey->face.on_periodic_side) {
        for (int d = 0; d < SLV_AXES; d++)
            before[d] += point.normal[d] * (grid->hi[d] - grid->lo[d]);
        return first_holder(geometry, behind, own + 1, -1) == own &&
               first_holder(geometry, before, all, -1) < 0;
    }
    for (int d = 0; d < SLV_AXES; d++)
        if (before[d] < grid->lo[d] || before[d] > grid->hi[d] ||
            (grid->periodic[d] && (behind[d] < grid->lo[d] || behind[d] > grid->hi[d])))
            return false;
    if (first_holder(geometry, before, all, own) >= 0 ||
        first_holder(geometry, behind, own < 0 ? all : own, -1) >= 0)
        return false;
    const slv_facets *facets = survey->body ? survey->body->solid->facets : NULL;
    if (!facets || !facets->touches) return true;
    slv_add_scaled(point.x, -2 * facets->coarse_error, point.normal, before);
    return !slv_body_holds(survey->body, before);
}

/* The wet corners, and the places between them and the dry ones where the fluid ends. */
static void take_wet_part(const slv_survey *survey, const slv_flat *piece, const slv_flat *asked,
                          const bool *wet)
{
    slv_flat part = {0};
    for (int k = 0; k < piece->count; k++) {
        int next = (k + 1) % piece->count;
        if (wet[k]) slv_flat_add(&part, piece->x[k], slv_is_rim(piece, k));
        if (wet[k] == wet[next]) continue;
        double way[SLV_AXES], x[SLV_AXES], bracket[2] = {0, 1};
        slv_way(asked->x[k], asked->x[next], way);
        for (int step = 0; step < BISECTIONS; step++) {
            double middle = (bracket[0] + bracket[1]) / 2;
            slv_add_scaled(asked->x[k], middle, way, x);
            bracket[is_wet(survey, x) != wet[k]] = middle;
        }
        slv_add_scaled(asked->x[k], bracket[!wet[k]], way, x);
        slv_flat_add(&part, x, wet[k] || slv_is_rim(piece, k));
    }
    if (part.count >= 3) survey->take(survey, &part);
}

static void trim(const slv_survey *survey, const slv_flat *piece)
{
    if (piece->count < 3) return;
    slv_flat asked;
    double middle[SLV_AXES];
    bool wet[SLV_MOST_CORNERS];
    slv_flat_middle(piece, middle);
    int wet_count = is_wet(survey, middle);
    for (int k = 0; k < piece->count; k++) {
        slv_way(piece->x[k], middle, asked.x[k]);
        slv_add_scaled(piece->x[k], INSET, asked.x[k], asked.x[k]);
        wet_count += wet[k] = is_wet(survey, asked.x[k]);
    }
    bool mixed = wet_count > 0 && wet_count <= piece->count;
    slv_box box = slv_flat_bounds(piece);
    double size = slv_box_size(&box) / survey->geometry->spacing;
    if (size > 1.01 * fmax(survey->finest, mixed ? 0 : WIDEST_SAMPLING)) {
        int axis = slv_box_longest_axis(&box);
        slv_flat halves[2];
        slv_flat_split(piece, slv_divider_across(axis, (box.lo[axis] + box.hi[axis]) / 2), 0, false,
                       halves);
        for (int k = 0; k < 2; k++) trim(survey, &halves[k]);
    } else if (mixed) {
        take_wet_part(survey, piece, &asked, wet);
    } else if (wet_count) {
        survey->take(survey, piece);
    }
}

/* Holds all that a carrier is lifted to. */
static slv_box lifted_bounds(const slv_survey *survey, const slv_flat *carrier)
{
    slv_box box = slv_flat_bounds(carrier);
    if (survey->face.level && survey->face.lift)
        return slv_box_widened(box, survey->geometry->spacing / 4);
    if (!survey->face.lift) return box;
    double middle[SLV_AXES], radius = 0;
    slv_flat_middle(carrier, middle);
    for (int k = 0; k < carrier->count; k++)
        radius = fmax(radius, slv_distance(middle, carrier->x[k]));
    return slv_box_widened(slv_box_of_point(slv_lift(survey, middle, false).x), 1.1 * radius);
}

/* Splits a flat piece along a plane that passes through it. */
static bool split_across(const slv_survey *survey, const slv_flat *piece, const slv_box *bounds,
                         int axis, double level, slv_flat parts[2])
{
    double tolerance = survey->geometry->tolerance;
    if (level <= bounds->lo[axis] + 2 * tolerance || level >= bounds->hi[axis] - 2 * tolerance)
        return false;
    slv_flat_split(piece, slv_divider_across(axis, level), tolerance, true, parts);
    return true;
}

/* A flat piece is split exactly along the boxes beside it. Then, unless another surface comes near,
 * one question settles it. */
static void settle(const slv_survey *survey, const slv_flat *piece)
{
    const slv_geometry *geometry = survey->geometry;
    const slv_face *face = &survey->face;
    if (piece->count < 3) return;
    slv_box bounds = lifted_bounds(survey, piece);
    slv_box near = slv_box_widened(bounds, geometry->margin);
    bool contested = face->contested;
    for (int d = 0; face->lift && d < SLV_AXES; d++)
        contested |= near.lo[d] < geometry->grid->lo[d] || near.hi[d] > geometry->grid->hi[d];
    for (int beyond = 0; beyond <= face->on_periodic_side; beyond++) {
        slv_search search = {.box = near};
        for (int d = 0; beyond && d < SLV_AXES; d++) {
            double period = face->normal[d] * (geometry->grid->hi[d] - geometry->grid->lo[d]);
            search.box.lo[d] += period;
            search.box.hi[d] += period;
        }
        for (size_t k; slv_tree_next(&geometry->tree, &search, &k);) {
            const slv_body *body = &geometry->bodies[k];
            if (body == survey->body && !face->on_periodic_side) continue;
            if (body->solid->shape != SLV_BOX || face->lift) {
                contested = contested || slv_body_may_cut(body, &search.box);
                continue;
            }
            for (int side = 0; side < SLV_SIDES; side++) {
                slv_flat parts[2];
                double level = (side % 2 ? body->bounds.hi : body->bounds.lo)[side / 2];
                if (!split_across(survey, piece, &bounds, side / 2, level, parts)) continue;
                for (int part = 0; part < 2; part++) settle(survey, &parts[part]);
                return;
            }
        }
    }
    double middle[SLV_AXES];
    slv_flat_middle(piece, middle);
    if (contested)
        trim(survey, piece);
    else if (is_wet(survey, middle))
        survey->take(survey, piece);
}

/* Along the middle one of the planes between cells that pass through the carrier. */
static bool split_along_grid(const slv_survey *survey, const slv_flat *carrier, slv_flat parts[2])
{
    const slv_grid *grid = survey->geometry->grid;
    slv_box box = slv_flat_bounds(carrier);
    double most = 0, margin = survey->geometry->margin;
    slv_divider plane = {{0}, 0};
    for (int d = 0; d < SLV_AXES; d++) {
        double first = ceil((box.lo[d] + margin - grid->lo[d]) / grid->spacing[d]);
        double last = floor((box.hi[d] - margin - grid->lo[d]) / grid->spacing[d]);
        double level = grid->lo[d] + floor((first + last) / 2) * grid->spacing[d];
        if (last - first + 1 <= most || level <= box.lo[d] + margin / 2 ||
            level >= box.hi[d] - margin / 2)
            continue;
        most = last - first + 1;
        plane = slv_divider_across(d, level);
    }
    if (most > 0) slv_flat_split(carrier, plane, 0, false, parts);
    return most > 0;
}

void slv_survey_carrier(const slv_survey *survey, const slv_flat *carrier)
{
    const slv_geometry *geometry = survey->geometry;
    const slv_grid *grid = geometry->grid;
    if (carrier->count < 3 || geometry->failure.status != SLV_OK) return;
    slv_box bounds = lifted_bounds(survey, carrier);
    slv_flat parts[2];
    for (int d = 0; d < SLV_AXES; d++)
        if (bounds.hi[d] < grid->lo[d] - geometry->margin ||
            bounds.lo[d] > grid->hi[d] + geometry->margin)
            return;
    for (int side = 0; !survey->face.lift && side < SLV_SIDES; side++) {
        double level = (side % 2 ? grid->hi : grid->lo)[side / 2];
        if (!split_across(survey, carrier, &bounds, side / 2, level, parts)) continue;
        slv_survey_carrier(survey, &parts[side % 2 == 0]);
        return;
    }
    if (!survey->face.level && split_along_grid(survey, carrier, parts))
        for (int k = 0; k < 2; k++) slv_survey_carrier(survey, &parts[k]);
    else
        settle(survey, carrier);
}
