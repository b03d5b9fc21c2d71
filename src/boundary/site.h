/* The surroundings of a rank's block, while its boundary nodes are being built. */
#ifndef SLV_BOUNDARY_SITE_H
#define SLV_BOUNDARY_SITE_H

#include "boundary/kernels/node_entry.h"
#include "boundary/known.h"
#include "geometry/geometry.h"

#include <math.h>
#include <stdlib.h>

/* Distances this close are equal, so that mirror images agree. */
#define SLV_TIE 1e-7

/* Whether a boundary with this normal stands square to the lines along an axis. */
static inline bool slv_is_aligned(const double normal[SLV_AXES], int axis)
{
    return fabs(normal[(axis + 1) % SLV_AXES]) < SLV_TIE &&
           fabs(normal[(axis + 2) % SLV_AXES]) < SLV_TIE;
}

typedef struct {
    slv_description *description;
    const slv_grid *grid;
    slv_geometry *geometry;
    int reach;
    bool cross_terms;  /* of diffusion; then a ghost also has a slope across its line */
    int extruded_axis; /* along which a 3D case may be a 2D one drawn out, or -1 */
    slv_range own, surroundings;
    unsigned char *fluid; /* over the surroundings */
    slv_index halo;       /* how far the points read so far lie outside the block */
    slv_arena *arena;     /* for what outlives the site */
    slv_known_set fits, outlooks, images;
    struct slv_outlook *outlook;
    slv_arena scratch;
} slv_site;

slv_status slv_site_open(slv_site *site, slv_description *description, slv_geometry *geometry,
                         slv_range own, slv_arena *arena, slv_error *error);
void slv_site_close(slv_site *site);

/* Whether a boundary with this normal belongs to a case in the plane, or may to one drawn out. */
static inline bool slv_site_is_plane(const slv_site *site, const double normal[SLV_AXES])
{
    return site->grid->dimension < SLV_AXES ||
           (site->extruded_axis >= 0 && fabs(normal[site->extruded_axis]) < SLV_TIE);
}

/* A place near the grid, as a grid point and the way from there in spacings. */
typedef struct {
    slv_ijk point;
    double offset[SLV_AXES];
    double normal[SLV_AXES]; /* out of the fluid; 0 away from boundaries */
    int axis, side;          /* of its ghosts; side 0 for none */
} slv_spot;

slv_spot slv_spot_of(const slv_crossing *crossing);

/* How far a way leads into the fluid, and along a boundary with this normal. All are in
 * spacings. */
typedef struct {
    double depth, along;
} slv_bearing;

slv_bearing slv_site_bearing(const slv_site *site, const double normal[SLV_AXES],
                             const double way[SLV_AXES]);

static inline bool slv_is_within(slv_ijk shift, slv_index extent)
{
    return labs(shift.of[0]) <= extent && labs(shift.of[1]) <= extent &&
           labs(shift.of[2]) <= extent;
}

static inline bool slv_site_is_fluid(const slv_site *site, const slv_spot *spot, slv_ijk shift)
{
    slv_ijk point = slv_plus(spot->point, shift);
    return slv_is_within(shift, SLV_FARTHEST) && slv_range_holds(site->surroundings, point) &&
           site->fluid[slv_point_number(site->surroundings, point)];
}

void slv_site_position(const slv_site *site, const slv_spot *spot, const double offset[SLV_AXES],
                       double x[SLV_AXES]);
/* The shifts of at most `extent` along each axis of the grid. */
slv_range slv_site_cube(const slv_site *site, slv_index extent);

/* Where a spot looks from: half a spacing into the fluid, if there is room. */
enum { SLV_NEAR_SIGHT = 6 };
typedef struct {
    double x[SLV_AXES];
    bool is_clear; /* no solid comes within SLV_NEAR_SIGHT of the spot's point along each axis */
} slv_eye;

slv_eye slv_site_eye(const slv_site *site, const slv_spot *spot);
/* Whether no solid hides a grid point. */
bool slv_site_has_sight(const slv_site *site, const slv_spot *spot, const slv_eye *eye,
                        slv_ijk shift);

/* Whether a grid point is fluid and in sight. */
static inline bool slv_site_sees(const slv_site *site, const slv_spot *spot, const slv_eye *eye,
                                 slv_ijk shift)
{
    return slv_site_is_fluid(site, spot, shift) &&
           ((eye->is_clear && slv_is_within(shift, SLV_NEAR_SIGHT)) ||
            slv_site_has_sight(site, spot, eye, shift));
}

/* Notes that the spot's node reads this point. */
void slv_site_reads(slv_site *site, const slv_spot *spot, slv_ijk shift);

#endif
