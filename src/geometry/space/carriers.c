/* The carriers of sides, boxes, spheres, cylinders and surfaces of triangles. Those of a round
 * shape are tangent to it from outside, so that no lift stretches them. */
#include "base/vectors.h"
#include "facets/facets.h"
#include "geometry/space/survey.h"

/* A sphere is lifted from a cube, whose faces are divided if the grid would not do it finely
 * enough. A cylinder is lifted from a prism. */
enum { CUBE_PARTS = 6, PRISM_SIDES = 32 };
static const double SMALL_SPHERE = 4; /* its radius, in spacings */

/* A side of a box is 2 axis + end. */
static void survey_rectangle(slv_survey *survey, const slv_box *box, bool rimmed, int side)
{
    int axis = side / 2, a = (axis + 1) % SLV_AXES, b = (axis + 2) % SLV_AXES;
    slv_flat carrier = {0};
    for (int k = 0; k < 4; k++) {
        double x[SLV_AXES];
        x[axis] = (side % 2 ? box->hi : box->lo)[axis];
        x[a] = (k == 1 || k == 2 ? box->hi : box->lo)[a];
        x[b] = (k >= 2 ? box->hi : box->lo)[b];
        slv_flat_add(&carrier, x, rimmed);
    }
    slv_survey_carrier(survey, &carrier);
}

static void lift_to_round(const slv_survey *survey, bool weighed, slv_surface_point *point)
{
    (void)weighed;
    const slv_solid *solid = survey->body->solid;
    double out[SLV_AXES];
    slv_way(solid->center, point->x, out);
    double along = slv_dot(out, solid->axis);
    slv_add_scaled(out, -along, solid->axis, out);
    double ratio = solid->radius / slv_normalize(out);
    point->weight = pow(ratio, solid->shape == SLV_SPHERE ? 3 : 2);
    slv_add_scaled(solid->center, along, solid->axis, point->x);
    slv_add_scaled(point->x, solid->radius, out, point->x);
    slv_scale(out, solid->vessel ? 1 : -1, point->normal);
}

/* The inner half of the prism's end stays as it is. The outer half is drawn in, more and more
 * towards its edge, which becomes the circle. */
static void lift_to_disc(const slv_survey *survey, bool weighed, slv_surface_point *point)
{
    (void)weighed;
    const slv_solid *solid = survey->body->solid;
    double out[SLV_AXES];
    slv_way(solid->center, point->x, out);
    slv_add_scaled(out, -slv_dot(out, solid->axis), solid->axis, out);
    double along = slv_dot(out, survey->face.heading), half = solid->radius / 2;
    double rate = (along / slv_length(out) - 1) / half, ratio = 1 + rate * (along - half);
    slv_add_scaled(point->x, ratio - 1, out, point->x);
    point->weight = ratio * (ratio + rate * along);
}

/* `out` points out of the shape. */
static void begin_face(slv_survey *survey, slv_face face, const double out[SLV_AXES])
{
    survey->face = face;
    slv_scale(out, survey->body && !survey->body->solid->vessel ? -1 : 1, survey->face.normal);
}

static void begin_side(slv_survey *survey, slv_face face, int side)
{
    double out[SLV_AXES] = {0};
    out[side / 2] = side % 2 ? 1 : -1;
    begin_face(survey, face, out);
}

static void survey_sphere(slv_survey *survey)
{
    const slv_solid *solid = survey->body->solid;
    int parts = solid->radius < SMALL_SPHERE * survey->geometry->spacing ? CUBE_PARTS : 1;
    for (int side = 0; side < SLV_SIDES; side++) {
        begin_side(survey, (slv_face){.lift = lift_to_round}, side);
        for (int part = 0; part < parts * parts; part++) {
            slv_box box = survey->body->bounds;
            for (int k = 0; k < 2; k++) {
                int axis = (side / 2 + 1 + k) % SLV_AXES, at = k ? part / parts : part % parts;
                box.lo[axis] = solid->center[axis] + solid->radius * (2 * at - parts) / parts;
                box.hi[axis] = solid->center[axis] + solid->radius * (2 * at + 2 - parts) / parts;
            }
            survey_rectangle(survey, &box, false, side);
        }
    }
}

static void survey_sector(slv_survey *survey, int end, const double center[SLV_AXES],
                          double corners[2][SLV_AXES], const double heading[SLV_AXES])
{
    slv_face face = {.number = 1 + (size_t)end};
    double out[SLV_AXES], halfway[2][SLV_AXES];
    slv_scale(survey->body->solid->axis, end ? 1 : -1, out);
    for (int k = 0; k < 2 * SLV_AXES; k++)
        halfway[k / 3][k % 3] = (center[k % 3] + corners[k / 3][k % 3]) / 2;
    slv_flat inner = {0}, outer = {0};
    for (int k = 0; k < 3; k++) slv_flat_add(&inner, k ? halfway[k - 1] : center, false);
    for (int k = 0; k < 4; k++)
        slv_flat_add(&outer, (k == 1 || k == 2 ? corners : halfway)[k / 2], k == 1);
    begin_face(survey, face, out);
    slv_survey_carrier(survey, &inner);
    face.lift = lift_to_disc;
    slv_scale(heading, 1, face.heading);
    begin_face(survey, face, out);
    slv_survey_carrier(survey, &outer);
}

static void survey_cylinder(slv_survey *survey)
{
    const slv_solid *solid = survey->body->solid;
    const double turn = 2 * SLV_PI / PRISM_SIDES;
    double across[2][SLV_AXES], ends[2][SLV_AXES];
    slv_complete_frame(solid->axis, across);
    for (int end = 0; end < 2; end++)
        slv_add_scaled(solid->center, end * solid->length, solid->axis, ends[end]);
    for (int side = 0; side < PRISM_SIDES; side++) {
        double ways[3][SLV_AXES], corners[2][2][SLV_AXES]; /* to an edge, the middle, an edge */
        for (int k = 0; k < 3; k++) {
            slv_scale(across[0], cos((side + 0.5 * k) * turn), ways[k]);
            slv_add_scaled(ways[k], sin((side + 0.5 * k) * turn), across[1], ways[k]);
        }
        for (int k = 0; k < 4; k++)
            slv_add_scaled(ends[k / 2], solid->radius / cos(turn / 2), ways[k % 2 ? 2 : 0],
                           corners[k / 2][k % 2]);
        slv_flat strip = {0};
        for (int k = 0; k < 4; k++)
            slv_flat_add(&strip, corners[k / 2][k == 1 || k == 2], k % 2 == 0);
        begin_face(survey, (slv_face){.lift = lift_to_round}, ways[1]);
        slv_survey_carrier(survey, &strip);
        for (int end = 0; end < 2; end++)
            survey_sector(survey, end, ends[end], corners[end], ways[1]);
    }
}

static void survey_facets(slv_survey *survey)
{
    const slv_facets *facets = survey->body->solid->facets;
    slv_search search = {.box =
                             slv_box_widened(survey->geometry->domain, survey->geometry->margin)};
    slv_flat carrier;
    for (size_t f; slv_tree_next(&facets->tree, &search, &f);) {
        const slv_facet *facet = &facets->items[f];
        double out[SLV_AXES];
        if (slv_facet_normal(facets, f, out) == 0) continue;
        carrier.count = 0;
        carrier.rims = 0;
        for (int k = 0; k < 3; k++)
            slv_flat_add(&carrier, slv_corner(facets, f, k), slv_is_crease(facet, k));
        begin_face(survey,
                   (slv_face){.number = facet->face, .facet = f, .contested = facets->touches},
                   out);
        slv_survey_carrier(survey, &carrier);
    }
}

/* Where a solid is cut off by a periodic side, the fluid beyond the opposite side touches it. */
static void survey_periodic_sides(slv_survey *survey)
{
    const slv_geometry *geometry = survey->geometry;
    const slv_box domain = geometry->domain;
    const slv_box reach = survey->body->solid->vessel
                              ? domain
                              : slv_box_widened(survey->body->bounds, geometry->spacing);
    for (int side = 0; side < SLV_SIDES; side++) {
        int axis = side / 2;
        slv_box box = domain;
        (side % 2 ? box.lo : box.hi)[axis] = (side % 2 ? box.hi : box.lo)[axis];
        if (!geometry->grid->periodic[axis] || !slv_boxes_meet(&box, &reach)) continue;
        for (int d = 0; d < SLV_AXES; d++) {
            box.lo[d] = fmax(box.lo[d], reach.lo[d]);
            box.hi[d] = fmin(box.hi[d], reach.hi[d]);
        }
        survey->face = (slv_face){.number = SIZE_MAX - (size_t)side, .on_periodic_side = true};
        survey->face.normal[axis] = side % 2 ? -1 : 1;
        survey_rectangle(survey, &box, true, side);
    }
}

void slv_survey_boundary(slv_survey *survey)
{
    const slv_grid *grid = survey->geometry->grid;
    int boundary = survey->boundary;
    if (boundary < SLV_SIDES) {
        begin_side(survey, (slv_face){0}, boundary);
        if (!grid->periodic[boundary / 2])
            survey_rectangle(survey, &survey->geometry->domain, true, boundary);
        return;
    }
    survey->body = &survey->geometry->bodies[boundary - SLV_SIDES];
    slv_shape shape = survey->body->solid->shape;
    for (int side = 0; shape == SLV_BOX && side < SLV_SIDES; side++) {
        begin_side(survey, (slv_face){.number = (size_t)side}, side);
        survey_rectangle(survey, &survey->body->bounds, true, side);
    }
    if (shape == SLV_SPHERE) survey_sphere(survey);
    if (shape == SLV_CYLINDER) survey_cylinder(survey);
    if (shape == SLV_FACETS) survey_facets(survey);
    if (shape == SLV_INEQUALITY) slv_survey_inequality(survey);
    survey_periodic_sides(survey);
}
