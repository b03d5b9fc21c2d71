#include "boundary/site.h"

#include "base/vectors.h"
#include "model/diffusion.h"

#include <math.h>
#include <string.h>

static bool leaves_flow_alone(const slv_boundary *side)
{
    return side->kind == SLV_PERIODIC || side->kind == SLV_SYMMETRY || side->kind == SLV_COPY;
}

/* Of the axes whose sides let a flow be the same all along them, the one with the fewest points. */
static int find_extruded_axis(const slv_description *description)
{
    const slv_grid *grid = &description->grid;
    const slv_boundary *sides = description->boundaries;
    int found = -1;
    for (int d = 0; grid->dimension == SLV_AXES && d < SLV_AXES; d++, sides += 2)
        if (leaves_flow_alone(&sides[0]) && leaves_flow_alone(&sides[1]) &&
            (found < 0 || grid->points[d] <= grid->points[found]))
            found = d;
    return found;
}

slv_status slv_site_open(slv_site *site, slv_description *description, slv_geometry *geometry,
                         slv_range own, slv_arena *arena, slv_error *error)
{
    int reach = slv_reach(description);
    *site = (slv_site){.description = description,
                       .grid = &description->grid,
                       .geometry = geometry,
                       .reach = reach,
                       .cross_terms = slv_has_cross_terms(description),
                       .extruded_axis = find_extruded_axis(description),
                       .own = own,
                       .surroundings =
                           slv_range_widen(own, description->grid.dimension, SLV_FARTHEST + reach),
                       .halo = reach,
                       .arena = arena,
                       .fits = {.scratch = &site->scratch, .home = &site->scratch},
                       .outlooks = {.scratch = &site->scratch, .home = &site->scratch},
                       .images = {.scratch = &site->scratch, .home = arena}};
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
                     .normal = {crossing->normal[0], crossing->normal[1], crossing->normal[2]},
                     .axis = crossing->axis,
                     .side = crossing->side};
    spot.offset[crossing->axis] = crossing->side * crossing->distance;
    return spot;
}

slv_bearing slv_site_bearing(const slv_site *site, const double normal[SLV_AXES],
                             const double way[SLV_AXES])
{
    double outward[SLV_AXES], sideways[SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++) outward[d] = normal[d] * site->grid->spacing[d];
    double length = slv_length(outward);
    if (length == 0) return (slv_bearing){slv_length(way), 0};
    slv_cross(outward, way, sideways);
    return (slv_bearing){-slv_dot(outward, way) / length, slv_length(sideways) / length};
}

slv_range slv_site_cube(const slv_site *site, slv_index extent)
{
    return slv_range_widen(slv_range_of_point((slv_ijk){0}), site->grid->dimension, extent);
}

void slv_site_position(const slv_site *site, const slv_spot *spot, const double offset[SLV_AXES],
                       double x[SLV_AXES])
{
    for (int d = 0; d < SLV_AXES; d++)
        x[d] = slv_coordinate(site->grid, d, spot->point.of[d]) +
               (d < site->grid->dimension ? offset[d] * site->grid->spacing[d] : 0);
}

slv_eye slv_site_eye(const slv_site *site, const slv_spot *spot)
{
    double inside[SLV_AXES], point[SLV_AXES], reach[SLV_AXES];
    slv_eye eye;
    slv_add_scaled(spot->offset, -0.5, spot->normal, inside);
    slv_site_position(site, spot, inside, eye.x);
    slv_site_position(site, spot, (double[SLV_AXES]){0}, point);
    slv_scale(site->grid->spacing, SLV_NEAR_SIGHT, reach);
    eye.is_clear = slv_geometry_is_clear(site->geometry, point, reach);
    if (!slv_geometry_sees(site->geometry, point, eye.x)) memcpy(eye.x, point, sizeof point);
    return eye;
}

bool slv_site_has_sight(const slv_site *site, const slv_spot *spot, const slv_eye *eye,
                        slv_ijk shift)
{
    if (!shift.of[0] && !shift.of[1] && !shift.of[2]) return true;
    double x[SLV_AXES],
        way[SLV_AXES] = {(double)shift.of[0], (double)shift.of[1], (double)shift.of[2]};
    slv_site_position(site, spot, way, x);
    return slv_geometry_sees(site->geometry, eye->x, x);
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
