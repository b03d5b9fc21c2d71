#include "boundary/room.h"

#include "base/direction.h"
#include "base/vectors.h"
#include "boundary/kernels/boundary_tuning.h"

#include <math.h>

/* Whether a point in sight lies in front of the spot, at least this deep. */
static bool lies_ahead(const slv_site *site, const slv_spot *spot, const slv_eye *eye,
                       slv_ijk shift, double depth)
{
    if (!slv_site_is_fluid(site, spot, shift)) return false;
    double way[SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++) way[d] = (double)shift.of[d] - spot->offset[d];
    slv_bearing to = slv_site_bearing(site, spot->normal, way);
    return to.depth >= depth - SLV_TIE && to.along <= BESIDE_NORMAL + SLV_TIE &&
           slv_site_sees(site, spot, eye, shift);
}

static bool sees_a_point_at(const slv_site *site, const slv_spot *spot, const slv_eye *eye,
                            double depth)
{
    slv_ijk likely;
    for (int d = 0; d < SLV_AXES; d++)
        likely.of[d] = lround(spot->offset[d] - (depth + 1) * spot->normal[d]);
    if (lies_ahead(site, spot, eye, likely, depth)) return true;
    slv_range cube = slv_site_cube(site, (slv_index)depth + BESIDE_NORMAL);
    SLV_POINTS (shift, cube)
        if (lies_ahead(site, spot, eye, shift, depth)) return true;
    return false;
}

/* Whether something stands in the way just inside the boundary, in a direction along it. */
static bool way_is_blocked(const slv_site *site, const slv_spot *spot, const slv_eye *eye,
                           double depth, const double direction[SLV_AXES])
{
    double x[SLV_AXES], z[SLV_AXES];
    slv_add_scaled(spot->offset, -depth, spot->normal, z);
    slv_add_scaled(z, CORNER_DISTANCE, direction, z);
    slv_site_position(site, spot, z, x);
    for (int d = 0; d < SLV_AXES; d++)
        if (!site->grid->periodic[d] && (x[d] < site->grid->lo[d] || x[d] > site->grid->hi[d]))
            return true;
    return !slv_geometry_sees(site->geometry, eye->x, x);
}

static bool sees_a_box(const slv_site *site, const slv_spot *spot, const slv_eye *eye)
{
    slv_range cube = slv_site_cube(site, BESIDE_NORMAL), hull = slv_site_cube(site, 0);
    slv_index count = 0;
    SLV_POINTS (shift, cube) {
        if (!slv_site_sees(site, spot, eye, shift)) continue;
        hull = slv_range_including(hull, shift);
        count++;
    }
    return count == slv_range_size(hull);
}

/* Looks both ways along a curve, and all round on a surface. */
static bool is_flanked(const slv_site *site, const slv_spot *spot, const slv_eye *eye,
                       int prism_axis, double depth)
{
    const int axes = site->grid->dimension - (prism_axis >= 0);
    const int ways = axes == 1 ? 0 : axes == 2 ? 2 : CORNER_WAYS;
    slv_basis basis = slv_basis_of(spot->normal);
    if (prism_axis >= 0) {
        double along[SLV_AXES] = {0};
        along[prism_axis] = 1;
        slv_cross(along, spot->normal, basis.of[1]);
    }
    for (int way = 0; way < ways; way++) {
        double angle = 2 * SLV_PI * way / ways, direction[SLV_AXES];
        slv_scale(basis.of[1], cos(angle), direction);
        if (axes == SLV_AXES) slv_add_scaled(direction, sin(angle), basis.of[2], direction);
        if (way_is_blocked(site, spot, eye, depth, direction)) return true;
    }
    return false;
}

slv_room slv_room_at(const slv_site *site, const slv_spot *spot, const slv_eye *eye, int prism_axis)
{
    if (!spot->side) return SLV_OPEN;
    bool deep = sees_a_point_at(site, spot, eye, OPEN_DEPTH[site->reach]);
    if (!deep && !sees_a_point_at(site, spot, eye, LEAST_DEPTH)) return SLV_CRAMPED;
    if (!deep) return SLV_GAP;
    const bool is_surface = site->grid->dimension == SLV_AXES && prism_axis < 0;
    if (!is_flanked(site, spot, eye, prism_axis,
                    is_surface ? SURFACE_CORNER_DEPTH : CORNER_DEPTH) ||
        sees_a_box(site, spot, eye))
        return SLV_OPEN;
    return is_surface && !is_flanked(site, spot, eye, prism_axis, HOLLOW_DEPTH) ? SLV_HOLLOW
                                                                                : SLV_CORNER;
}
