#include "boundary/room.h"

#include "boundary/kernels/boundary_tuning.h"

#include <math.h>

static bool sees_a_point_at(const slv_site *site, const slv_spot *spot, const double eye[SLV_AXES],
                            double depth)
{
    slv_range cube = slv_site_cube(site, (slv_index)depth + BESIDE_NORMAL);
    SLV_POINTS (shift, cube) {
        if (!slv_site_is_fluid(site, spot, shift)) continue;
        slv_bearing to = slv_site_bearing(site, spot, shift);
        if (to.depth >= depth - SLV_TIE && fabs(to.along) <= BESIDE_NORMAL + SLV_TIE &&
            slv_site_sees(site, spot, eye, shift))
            return true;
    }
    return false;
}

static bool way_is_blocked(const slv_site *site, const slv_spot *spot, const double eye[SLV_AXES],
                           slv_bearing to)
{
    const double *normal = spot->normal;
    double x[SLV_AXES];
    double z[SLV_AXES] = {spot->offset[0] - to.depth * normal[0] - to.along * normal[1],
                          spot->offset[1] - to.depth * normal[1] + to.along * normal[0]};
    slv_site_position(site, spot, z, x);
    for (int d = 0; d < SLV_AXES; d++)
        if (!site->grid->periodic[d] && (x[d] < site->grid->lo[d] || x[d] > site->grid->hi[d]))
            return true;
    return !slv_geometry_sees(site->geometry, eye, x);
}

static bool sees_a_rectangle(const slv_site *site, const slv_spot *spot, const double eye[SLV_AXES])
{
    slv_range cube = slv_site_cube(site, BESIDE_NORMAL), hull = slv_site_cube(site, 0);
    slv_index count = 0;
    SLV_POINTS (shift, cube) {
        if (!slv_site_sees(site, spot, eye, shift)) continue;
        for (int d = 0; d < SLV_INDICES; d++) {
            hull.from[d] = SLV_MIN(hull.from[d], shift.of[d]);
            hull.to[d] = SLV_MAX(hull.to[d], shift.of[d] + 1);
        }
        count++;
    }
    return count == slv_range_size(hull);
}

slv_room slv_room_at(const slv_site *site, const slv_spot *spot, const double eye[SLV_AXES])
{
    if (!spot->side) return SLV_OPEN;
    bool deep = sees_a_point_at(site, spot, eye, OPEN_DEPTH[site->reach]);
    if (!deep && !sees_a_point_at(site, spot, eye, LEAST_DEPTH)) return SLV_CRAMPED;
    if (!deep) return SLV_GAP;
    bool flanked = false;
    for (int way = -1; site->grid->dimension == 2 && way <= 1; way += 2)
        flanked |=
            way_is_blocked(site, spot, eye, (slv_bearing){CORNER_DEPTH, way * CORNER_DISTANCE});
    return flanked && !sees_a_rectangle(site, spot, eye) ? SLV_CORNER : SLV_OPEN;
}
