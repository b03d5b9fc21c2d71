#include "boundary/room.h"

#include <math.h>

/* All in spacings. By reach: the depth of fluid below which a fit of full degree was seen to grow.
 */
static const double OPEN_DEPTH[] = {0, 0, 5, 8};
static const double LEAST_DEPTH = 2;
static const double SLIT_DEPTH = 1.42; /* a cell's diagonal */
/* Corners are looked for just inside the boundary, as far as a fit gives its points much weight. */
static const double SKIM_DEPTH = 0.5, CORNER_DISTANCE = 4;
enum { BESIDE = 3 }; /* how far to either side of the normal a point still counts */

static bool sees_a_point_at(const slv_site *site, const slv_spot *spot, const double eye[SLV_AXES],
                            double depth)
{
    int extent = (int)depth + BESIDE, rows = site->grid->dimension == 2 ? extent : 0;
    for (int j = -rows; j <= rows; j++)
        for (int i = -extent; i <= extent; i++) {
            slv_shift shift = {i, j};
            if (!slv_site_is_fluid(site, spot, shift)) continue;
            slv_bearing to = slv_site_bearing(site, spot, shift);
            if (to.depth >= depth - SLV_TIE && fabs(to.along) <= BESIDE + SLV_TIE &&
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

/* Of the two ways along the boundary. */
static int blocked_ways(const slv_site *site, const slv_spot *spot, const double eye[SLV_AXES],
                        double distance)
{
    return way_is_blocked(site, spot, eye, (slv_bearing){SKIM_DEPTH, distance}) +
           way_is_blocked(site, spot, eye, (slv_bearing){SKIM_DEPTH, -distance});
}

static bool sees_a_rectangle(const slv_site *site, const slv_spot *spot, const double eye[SLV_AXES])
{
    slv_shift low = {0, 0}, high = {0, 0};
    int count = 0;
    for (int j = -BESIDE; j <= BESIDE; j++)
        for (int i = -BESIDE; i <= BESIDE; i++) {
            if (!slv_site_sees(site, spot, eye, (slv_shift){i, j})) continue;
            low = (slv_shift){SLV_MIN(low.i, i), SLV_MIN(low.j, j)};
            high = (slv_shift){SLV_MAX(high.i, i), SLV_MAX(high.j, j)};
            count++;
        }
    return count == (high.i - low.i + 1) * (high.j - low.j + 1);
}

slv_room slv_room_at(const slv_site *site, const slv_spot *spot, const double eye[SLV_AXES])
{
    if (!spot->side) return SLV_OPEN;
    bool deep = sees_a_point_at(site, spot, eye, OPEN_DEPTH[site->reach]);
    if (!deep && !sees_a_point_at(site, spot, eye, LEAST_DEPTH)) return SLV_CRAMPED;
    bool flanked = site->grid->dimension == 2 && blocked_ways(site, spot, eye, CORNER_DISTANCE);
    if (flanked && blocked_ways(site, spot, eye, SLIT_DEPTH) == 2) return SLV_CRAMPED;
    if (!deep) return SLV_GAP;
    return flanked && !sees_a_rectangle(site, spot, eye) ? SLV_CORNER : SLV_OPEN;
}

bool slv_is_slit(const slv_site *site, const slv_spot *spot)
{
    if (site->grid->dimension == 1) return false;
    double eye[SLV_AXES];
    slv_site_eye(site, spot, eye);
    return way_is_blocked(site, spot, eye, (slv_bearing){SLIT_DEPTH, 0}) &&
           slv_room_at(site, spot, eye) == SLV_CRAMPED;
}
