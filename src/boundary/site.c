#include "boundary/site.h"

#include "model/diffusion.h"

#include <math.h>

slv_status slv_site_open(slv_site *site, slv_description *description, slv_geometry *geometry,
                         slv_range own, slv_arena *arena, slv_error *error)
{
    int reach = slv_reach(description);
    *site = (slv_site){.description = description,
                       .grid = &description->grid,
                       .geometry = geometry,
                       .reach = reach,
                       .cross_terms = slv_has_cross_terms(description),
                       .own = own,
                       .surroundings =
                           slv_range_widen(own, description->grid.dimension, SLV_FARTHEST + reach),
                       .halo = reach,
                       .arena = arena};
    site->fluid = SLV_NEW(&site->scratch, unsigned char, slv_range_size(site->surroundings));
    if (!site->fluid) return slv_no_memory(error);
    return slv_geometry_classify(geometry, site->surroundings, site->fluid,
                                 slv_range_extent(site->surroundings, 0), error);
}

void slv_site_close(slv_site *site)
{
    slv_arena_free(&site->scratch);
}

slv_spot slv_spot_of(const slv_crossing *crossing)
{
    slv_spot spot = {.point = crossing->point,
                     .normal = {crossing->normal[0], crossing->normal[1]},
                     .axis = crossing->axis,
                     .side = crossing->side};
    spot.offset[crossing->axis] = crossing->side * crossing->distance;
    return spot;
}

slv_bearing slv_site_bearing(const slv_site *site, const slv_spot *spot, slv_ijk shift)
{
    double z[SLV_AXES] = {(double)shift.of[0] - spot->offset[0],
                          (double)shift.of[1] - spot->offset[1]};
    double a = spot->normal[0] * site->grid->spacing[0];
    double b = spot->normal[1] * site->grid->spacing[1], length = sqrt(a * a + b * b);
    if (length == 0) return (slv_bearing){hypot(z[0], z[1]), 0};
    return (slv_bearing){-(a * z[0] + b * z[1]) / length, (a * z[1] - b * z[0]) / length};
}

slv_range slv_site_cube(const slv_site *site, slv_index extent)
{
    return slv_range_widen(slv_range_of_point((slv_ijk){0}), site->grid->dimension, extent);
}

bool slv_site_is_fluid(const slv_site *site, const slv_spot *spot, slv_ijk shift)
{
    slv_ijk point = slv_plus(spot->point, shift);
    return slv_range_holds(slv_site_cube(site, SLV_FARTHEST), shift) &&
           slv_range_holds(site->surroundings, point) &&
           site->fluid[slv_point_number(site->surroundings, point)];
}

void slv_site_position(const slv_site *site, const slv_spot *spot, const double offset[SLV_AXES],
                       double x[SLV_AXES])
{
    for (int d = 0; d < SLV_AXES; d++)
        x[d] = slv_coordinate(site->grid, d, spot->point.of[d]) +
               (d < site->grid->dimension ? offset[d] * site->grid->spacing[d] : 0);
}

void slv_site_eye(const slv_site *site, const slv_spot *spot, double eye[SLV_AXES])
{
    double inside[SLV_AXES], point[SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++) inside[d] = spot->offset[d] - 0.5 * spot->normal[d];
    slv_site_position(site, spot, inside, eye);
    slv_site_position(site, spot, (double[SLV_AXES]){0}, point);
    if (slv_geometry_sees(site->geometry, point, eye)) return;
    for (int d = 0; d < SLV_AXES; d++) eye[d] = point[d];
}

bool slv_site_sees(const slv_site *site, const slv_spot *spot, const double eye[SLV_AXES],
                   slv_ijk shift)
{
    if (!slv_site_is_fluid(site, spot, shift)) return false;
    if (shift.of[0] == 0 && shift.of[1] == 0) return true;
    double x[SLV_AXES];
    slv_site_position(site, spot, (double[SLV_AXES]){(double)shift.of[0], (double)shift.of[1]}, x);
    return slv_geometry_sees(site->geometry, eye, x);
}

void slv_site_reads(slv_site *site, const slv_spot *spot, slv_ijk shift)
{
    slv_ijk point = slv_plus(spot->point, shift);
    for (int d = 0; d < SLV_AXES; d++) {
        slv_index outside =
            SLV_MAX(site->own.from[d] - point.of[d], point.of[d] + 1 - site->own.to[d]);
        site->halo = SLV_MAX(site->halo, outside);
    }
}
