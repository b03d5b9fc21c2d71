#include "boundary/site.h"

#include <math.h>

slv_status slv_site_open(slv_site *site, slv_description *description, slv_geometry *geometry,
                         slv_block own, slv_arena *arena, slv_error *error)
{
    int reach = (description->scheme.order + 1) / 2;
    *site = (slv_site){.description = description,
                       .grid = &description->grid,
                       .geometry = geometry,
                       .reach = reach,
                       .own = own,
                       .window = slv_block_widen(&description->grid, own, SLV_FARTHEST + reach),
                       .halo = reach,
                       .arena = arena};
    site->fluid = SLV_NEW(&site->scratch, unsigned char, slv_block_size(site->window));
    if (!site->fluid) return slv_no_memory(error);
    return slv_geometry_classify(geometry, site->window, site->fluid,
                                 slv_block_extent(site->window, 0), error);
}

void slv_site_close(slv_site *site)
{
    slv_arena_free(&site->scratch);
}

slv_spot slv_spot_of(const slv_crossing *crossing)
{
    slv_spot spot = {.point = {crossing->point[0], crossing->point[1]},
                     .normal = {crossing->normal[0], crossing->normal[1]},
                     .axis = crossing->axis,
                     .side = crossing->side};
    spot.offset[crossing->axis] = crossing->side * crossing->distance;
    return spot;
}

slv_bearing slv_site_bearing(const slv_site *site, const slv_spot *spot, slv_shift shift)
{
    double z[SLV_AXES] = {shift.i - spot->offset[0], shift.j - spot->offset[1]};
    double a = spot->normal[0] * site->grid->spacing[0];
    double b = spot->normal[1] * site->grid->spacing[1], length = sqrt(a * a + b * b);
    if (length == 0) return (slv_bearing){hypot(z[0], z[1]), 0};
    return (slv_bearing){-(a * z[0] + b * z[1]) / length, (a * z[1] - b * z[0]) / length};
}

bool slv_site_is_fluid(const slv_site *site, const slv_spot *spot, slv_shift shift)
{
    slv_index point[SLV_AXES] = {spot->point[0] + shift.i, spot->point[1] + shift.j};
    if (SLV_MAX(shift.i, -shift.i) > SLV_FARTHEST || SLV_MAX(shift.j, -shift.j) > SLV_FARTHEST ||
        !slv_block_holds(site->window, point))
        return false;
    return site->fluid[(point[1] - site->window.from[1]) * slv_block_extent(site->window, 0) +
                       point[0] - site->window.from[0]];
}

void slv_site_position(const slv_site *site, const slv_spot *spot, const double offset[SLV_AXES],
                       double x[SLV_AXES])
{
    for (int d = 0; d < SLV_AXES; d++)
        x[d] = slv_coordinate(site->grid, d, spot->point[d]) +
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
                   slv_shift shift)
{
    if (!slv_site_is_fluid(site, spot, shift)) return false;
    if (shift.i == 0 && shift.j == 0) return true;
    double x[SLV_AXES];
    slv_site_position(site, spot, (double[SLV_AXES]){shift.i, shift.j}, x);
    return slv_geometry_sees(site->geometry, eye, x);
}

void slv_site_reads(slv_site *site, const slv_spot *spot, slv_shift shift)
{
    slv_index point[SLV_AXES] = {spot->point[0] + shift.i, spot->point[1] + shift.j};
    for (int d = 0; d < SLV_AXES; d++) {
        slv_index outside = SLV_MAX(site->own.from[d] - point[d], point[d] + 1 - site->own.to[d]);
        site->halo = SLV_MAX(site->halo, outside);
    }
}
