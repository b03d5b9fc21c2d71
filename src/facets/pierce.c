/* Lines through facets. Each vertex is projected along the line by the same arithmetic, whichever
 * facet asks. The projection is therefore a closed surface too, and signs in it are found
 * exactly. */
#include "base/vectors.h"
#include "facets/facets.h"

slv_shadow slv_shadow_of(const slv_facets *facets, size_t facet, const slv_line *line,
                         double across[2][SLV_AXES])
{
    slv_shadow shadow;
    for (int k = 0; k < 3; k++) {
        double way[SLV_AXES];
        slv_way(line->origin, slv_corner(facets, facet, k), way);
        shadow.along[k] = slv_dot(way, line->along);
        for (int d = 0; d < 2; d++) shadow.across[k][d] = slv_dot(way, across[d]);
    }
    return shadow;
}

static int compare(double a, double b)
{
    return (a > b) - (a < b);
}

/* The sign of p x q, seen from (e, e^2) for a vanishing e. Rounding keeps the order of two
 * products, and where they round alike, fma gives what each has lost. */
static int turn(const double p[2], const double q[2])
{
    double a = p[0] * q[1], b = p[1] * q[0];
    int sign = compare(a, b);
    if (!sign) sign = compare(fma(p[0], q[1], -a), fma(p[1], q[0], -b));
    if (!sign) sign = compare(p[1], q[1]);
    return sign ? sign : compare(q[0], p[0]);
}

bool slv_pierces(const slv_shadow *shadow, const double offset[2], double *at, double weights[3])
{
    double p[3][2], sum = 0;
    for (int k = 0; k < 3; k++)
        for (int d = 0; d < 2; d++) p[k][d] = shadow->across[k][d] - offset[d];
    int sign = turn(p[0], p[1]);
    if (!sign || turn(p[1], p[2]) != sign || turn(p[2], p[0]) != sign) return false;
    for (int k = 0; k < 3; k++) {
        const double *a = p[(k + 1) % 3], *b = p[(k + 2) % 3];
        sum += weights[k] = fabs(a[0] * b[1] - a[1] * b[0]);
    }
    for (int k = 0; k < 3; k++) weights[k] = sum > 0 ? weights[k] / sum : 1.0 / 3;
    const double *along = shadow->along;
    *at = along[0] + (weights[1] * (along[1] - along[0]) + weights[2] * (along[2] - along[0]));
    return true;
}

bool slv_is_odd_beyond(const slv_facets *facets, const slv_line *line, double from, size_t left_out)
{
    double across[2][SLV_AXES], at, weights[3];
    slv_complete_frame(line->along, across);
    bool odd = false;
    slv_search search = slv_search_along(line, from, INFINITY, facets->fine_error);
    for (size_t facet; slv_tree_next(&facets->tree, &search, &facet);) {
        slv_shadow shadow = slv_shadow_of(facets, facet, line, across);
        odd ^= facet != left_out && slv_pierces(&shadow, (double[2]){0}, &at, weights) && at > from;
    }
    return odd;
}

bool slv_facets_hold(const slv_facets *facets, const double x[SLV_AXES])
{
    return slv_is_odd_beyond(facets, &(slv_line){{x[0], x[1], x[2]}, {1}}, 0, SLV_NO_FACET);
}
