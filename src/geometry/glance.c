#include "geometry/glance.h"

#include "base/vectors.h"
#include "facets/facets.h"

enum { MOST_STRETCHES = 256 };

/* Halves all that is undecided, the longest first, so as to find the inside before the surface. */
static slv_view glance_inequality(const slv_geometry *geometry, slv_inequality *inequality,
                                  const slv_line *line, double length)
{
    double stretches[MOST_STRETCHES][2];
    stretches[0][0] = 0;
    stretches[0][1] = length;
    for (int next = 0, count = 1; next < count; next++) {
        double from = stretches[next][0], to = stretches[next][1];
        slv_box box = slv_box_widened(slv_box_of_stretch(line, from, to), 2 * geometry->tolerance);
        slv_truth truth = slv_inequality_over(inequality, box.lo, box.hi);
        if (truth == SLV_ALWAYS) return SLV_BLOCKED;
        if (truth == SLV_NEVER) continue;
        if (count + 2 > MOST_STRETCHES || to - from < geometry->margin) return SLV_UNSURE;
        stretches[count][0] = from;
        stretches[count][1] = stretches[count + 1][0] = (from + to) / 2;
        stretches[count + 1][1] = to;
        count += 2;
    }
    return SLV_CLEAR;
}

slv_view slv_glance(slv_geometry *geometry, const slv_line *line, double length)
{
    slv_view all = SLV_CLEAR;
    slv_search search = slv_search_along(line, 0, length, geometry->margin);
    for (size_t k; slv_tree_next(&geometry->tree, &search, &k);) {
        slv_body *body = &geometry->bodies[k];
        /* In the plane the other shapes are as quick to cut. */
        if (!body->inequality && geometry->grid->dimension < SLV_AXES) return SLV_UNSURE;
        slv_view view = body->inequality
                            ? glance_inequality(geometry, body->inequality, line, length)
                        : body->solid->facets ? slv_glance_facets(geometry, body, line, length)
                                              : slv_glance_convex(geometry, body, line, length);
        if (view == SLV_BLOCKED) return view;
        if (view == SLV_UNSURE) all = view;
    }
    return all;
}

bool slv_body_holds(const slv_body *body, const double x[SLV_AXES])
{
    const slv_solid *solid = body->solid;
    if (body->inequality) return slv_inequality_over(body->inequality, x, x) == SLV_ALWAYS;
    return (solid->facets ? slv_facets_hold(solid->facets, x) : slv_convex_level(body, x) < 0) !=
           solid->vessel;
}

bool slv_body_may_cut(const slv_body *body, const slv_box *box)
{
    if (body->inequality)
        return slv_inequality_over(body->inequality, box->lo, box->hi) == SLV_SOMETIMES;
    if (body->solid->facets)
        return slv_tree_next(&body->solid->facets->tree, &(slv_search){.box = *box}, &(size_t){0});
    double middle[SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++) middle[d] = (box->lo[d] + box->hi[d]) / 2;
    return fabs(slv_convex_level(body, middle)) <= slv_distance(middle, box->hi);
}
