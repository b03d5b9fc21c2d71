/* Finds where a surface crosses itself by more than the error of its numbers. Shells may touch. */
#include "base/flat.h"
#include "base/vectors.h"
#include "facets/steps.h"

typedef struct {
    size_t number;
    const uint32_t *corners;
    const double *x[3];
    double normal[SLV_AXES], size; /* twice its area */
    double heights[3];             /* of its corners over the other triangle */
    int above, below;              /* corners clear of that one's plane */
} triangle;

static triangle triangle_of(const slv_facets *facets, size_t facet)
{
    triangle t = {.number = facet, .corners = facets->items[facet].corners};
    for (int k = 0; k < 3; k++) t.x[k] = slv_corner(facets, facet, k);
    return t;
}

static double height_over(const triangle *base, const double x[SLV_AXES])
{
    double way[SLV_AXES];
    slv_way(base->x[0], x, way);
    return slv_dot(way, base->normal);
}

static void find_heights(triangle *t, const triangle *base, double tolerance)
{
    t->above = t->below = 0;
    for (int k = 0; k < 3; k++) {
        uint32_t v = t->corners[k];
        bool shared = v == base->corners[0] || v == base->corners[1] || v == base->corners[2];
        t->heights[k] = shared ? 0 : height_over(base, t->x[k]);
        t->above += t->heights[k] > tolerance;
        t->below += t->heights[k] < -tolerance;
    }
}

/* Where a triangle meets the other's plane: the two ends, and their places along a direction. */
typedef struct {
    double x[2][SLV_AXES], at[2];
} chord;

static chord chord_of(const triangle *t, const double origin[SLV_AXES],
                      const double along[SLV_AXES])
{
    chord c = {{{0}}, {INFINITY, -INFINITY}};
    for (int k = 0; k < 3; k++) {
        double a = t->heights[k], b = t->heights[(k + 1) % 3], x[SLV_AXES], way[SLV_AXES];
        if ((a > 0) == (b > 0)) continue;
        slv_way(t->x[k], t->x[(k + 1) % 3], x);
        slv_add_scaled(t->x[k], a / (a - b), x, x);
        slv_way(origin, x, way);
        double at = slv_dot(way, along);
        for (int end = 0; end < 2; end++) {
            if (end ? at < c.at[1] : at > c.at[0]) continue;
            c.at[end] = at;
            slv_scale(x, 1, c.x[end]);
        }
    }
    return c;
}

/* For triangles that each reach through the other's plane. */
static bool pass_through(const triangle *a, const triangle *b, double tolerance, double x[SLV_AXES])
{
    double along[SLV_AXES];
    slv_cross(a->normal, b->normal, along);
    slv_normalize(along);
    chord p = chord_of(a, a->x[0], along), q = chord_of(b, a->x[0], along);
    const chord *from = p.at[0] > q.at[0] ? &p : &q, *to = p.at[1] < q.at[1] ? &p : &q;
    for (int d = 0; d < SLV_AXES; d++) x[d] = (from->x[0][d] + to->x[1][d]) / 2;
    return to->at[1] - from->at[0] > tolerance;
}

/* Whether the corners of `t` that lie in the plane of `base` span something well within it. */
static bool lies_on(const triangle *t, const triangle *base, double tolerance, double x[SLV_AXES])
{
    slv_flat flat, parts[2];
    flat.count = 0;
    flat.rims = 0;
    for (int k = 0; k < 3; k++)
        if (fabs(t->heights[k]) <= tolerance) slv_flat_add(&flat, t->x[k], false);
    for (int k = 0; k < 3 && flat.count; k++) {
        slv_divider inward;
        slv_way(base->x[k], base->x[(k + 1) % 3], x);
        slv_cross(base->normal, x, inward.normal);
        slv_normalize(inward.normal);
        inward.level = slv_dot(base->x[k], inward.normal) + 2 * tolerance;
        slv_flat_split(&flat, inward, 0, false, parts);
        if (parts[1].count == 0) return false;
        flat = parts[1];
    }
    if (flat.count) slv_flat_middle(&flat, x);
    return flat.count > 0;
}

/* The surface may also cross `base` along an edge of `t`, between `t` and its neighbour. */
static bool crosses_at_edge(const slv_facets *facets, const triangle *t, const triangle *base,
                            double x[SLV_AXES])
{
    double tolerance = facets->coarse_error;
    if (t->above + t->below != 1) return false;
    int apex = 0;
    while (apex < 2 && fabs(t->heights[apex]) <= tolerance) apex++;
    int edge = (apex + 1) % 3;
    uint32_t next = facets->items[t->number].beside[edge];
    if (next == SLV_NO_FACET || next == base->number) return false;
    double height =
        height_over(base, slv_corner(facets, next, slv_same_edge(facets, t->number, edge) + 2));
    return (t->above ? -height : height) > tolerance && lies_on(t, base, tolerance, x);
}

/* Facets of two shells that lie on each other have the inside on both sides if the shells touch,
 * and on neither if one is sunk into the other. */
static bool are_sunk(slv_facets *facets, const triangle *t, const triangle *base,
                     double x[SLV_AXES])
{
    if (t->above || t->below || facets->items[t->number].face == facets->items[base->number].face ||
        !lies_on(t, base, facets->coarse_error, x))
        return false;
    facets->touches = true;
    slv_line line = {{x[0], x[1], x[2]}, {base->normal[0], base->normal[1], base->normal[2]}};
    return !slv_is_odd_beyond(facets, &line, 2 * facets->coarse_error, SLV_NO_FACET);
}

static bool cross(slv_facets *facets, triangle *a, triangle *b, double x[SLV_AXES])
{
    double tolerance = facets->coarse_error;
    find_heights(b, a, tolerance);
    if (b->above == 3 || b->below == 3) return false;
    b->size = slv_facet_normal(facets, b->number, b->normal);
    if (b->size == 0) return false;
    find_heights(a, b, tolerance);
    if (a->above && a->below && b->above && b->below) return pass_through(a, b, tolerance, x);
    return crosses_at_edge(facets, a, b, x) || crosses_at_edge(facets, b, a, x) ||
           (a->size > b->size ? are_sunk(facets, b, a, x) : are_sunk(facets, a, b, x));
}

static slv_status refuse_crossing(const slv_facets *facets, size_t a, size_t b,
                                  const double x[SLV_AXES], slv_error *error)
{
    double weights[3], as_read[SLV_AXES] = {0};
    slv_facet_weights(facets, a, x, weights);
    for (int k = 0; k < 3; k++)
        slv_add_scaled(as_read, weights[k], facets->as_read[facets->items[a].corners[k]], as_read);
    for (int d = 0; d < SLV_AXES; d++)
        if (fabs(as_read[d]) < 1e-12 * slv_length(as_read)) as_read[d] = 0;
    return slv_refuse(error, slv_where_is_facet(facets, a),
                      "the surface crosses itself at %s, where %s meets %s; unite bodies that "
                      "overlap, or give each as a solid of its own",
                      slv_name_position(as_read).text, slv_name_facet(facets, a).text,
                      slv_name_facet(facets, b).text);
}

static slv_box bounds_of(const triangle *t)
{
    slv_box box = slv_empty_box();
    for (int k = 0; k < 3; k++) slv_box_include(&box, t->x[k]);
    return box;
}

slv_status slv_check_overlaps(slv_facets *facets, slv_error *error)
{
    for (size_t k = 0; k < facets->count; k++) {
        triangle a = triangle_of(facets, facets->tree.items[k]);
        a.size = slv_facet_normal(facets, a.number, a.normal);
        slv_search search = {.box = slv_box_widened(bounds_of(&a), facets->coarse_error),
                             .first_item = k + 1};
        for (size_t other; a.size > 0 && slv_tree_next(&facets->tree, &search, &other);) {
            triangle b = triangle_of(facets, other);
            slv_box box = bounds_of(&b);
            double x[SLV_AXES];
            if (slv_boxes_meet(&box, &search.box) && cross(facets, &a, &b, x))
                return refuse_crossing(facets, SLV_MIN(a.number, other), SLV_MAX(a.number, other),
                                       x, error);
        }
    }
    return SLV_OK;
}
