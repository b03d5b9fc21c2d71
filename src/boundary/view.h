/* The points near a spot that it can see, from which its stencil is chosen. */
#ifndef SLV_BOUNDARY_VIEW_H
#define SLV_BOUNDARY_VIEW_H

#include "boundary/room.h"

enum { SLV_MOST_SEEN = (2 * SLV_FARTHEST + 1) * (2 * SLV_FARTHEST + 1) * (2 * SLV_FARTHEST + 1) };

/* All that a stencil depends on, without padding. Only the first `count` points are part of it.
 *
 * Where nothing changes along the site's extruded axis, the view is a prism: the points are those
 * of the spot's own plane, and repeat in some layers. So a 2D case that is extruded gets the fits
 * that it had. Any other view has the one layer 0. */
typedef struct {
    double offset[SLV_AXES], normal[SLV_AXES];
    double stretch; /* of distances along the boundary */
    int32_t axis, side, wide, reach, room;
    int32_t prism_axis, first_layer, last_layer; /* the axis is -1 for none */
    int32_t count;
    slv_shift points[SLV_MOST_SEEN];
} slv_view_of_spot;

/* Gives the site's own copy, which lasts until the next call; or NULL without memory. A `wide` view
 * reaches as far as a stencil may grow. */
const slv_view_of_spot *slv_look(slv_site *site, const slv_spot *spot, bool wide);

/* The axes along which a view's points spread. */
static inline int slv_view_axes(const slv_site *site, const slv_view_of_spot *view)
{
    return site->grid->dimension - (view->prism_axis >= 0);
}

/* The distance of one of a view's points, by which it is chosen and weighted. */
double slv_view_distance(const slv_site *site, const slv_view_of_spot *view, slv_shift point);

#endif
