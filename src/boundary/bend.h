/* The shape of a wall around a crossing, to second order, from the crossings near it. */
#ifndef SLV_BOUNDARY_BEND_H
#define SLV_BOUNDARY_BEND_H

#include "boundary/quadrature.h"

/* At a way w along its tangent plane, the wall's normal has turned by S w. It lies
 * c |w|^2 - w.S w/2 off that plane, along the normal. A wall in the plane has only c, and any other
 * only S. */
typedef struct {
    const slv_grid *grid;
    const slv_crossing *node;
    bool is_plane;
    double c, s[SLV_AXES][SLV_AXES];
} slv_bend;

/* In the plane, c is that between the node and its neighbour `next` along an axis. */
slv_bend slv_bend_at(const slv_site *site, const slv_quadrature *quadrature,
                     const slv_crossing *node, const slv_crossing *next, int axis);

/* The wall as seen from a place, which is given in spacings from a point. */
typedef struct {
    double distance; /* along the normal, as a length; negative from outside the fluid */
    double normal[SLV_AXES];
} slv_foot;

slv_foot slv_foot_of(const slv_bend *bend, slv_ijk point, const double offset[SLV_AXES]);

/* Whether two neighbours lie on either side of a corner or a crease. Gives its direction. */
bool slv_find_crease(const slv_crossing *node, const slv_crossing *next, double crease[SLV_AXES]);

#endif
