/* How much room a boundary node has. Two walls that meet or face each other feed each other's
 * extrapolation errors, so the closer they are, the less a node may attempt. */
#ifndef SLV_BOUNDARY_ROOM_H
#define SLV_BOUNDARY_ROOM_H

#include "boundary/site.h"

typedef enum {
    SLV_OPEN,
    SLV_HOLLOW, /* a surface bends into the stencil, but gently */
    SLV_CORNER, /* another boundary cuts into the stencil, other than along a grid line */
    SLV_GAP,    /* another boundary lies opposite, a few spacings away */
    SLV_CRAMPED /* too close for any expansion */
} slv_room;

/* Corners are not looked for along `prism_axis`, unless that is -1. */
slv_room slv_room_at(const slv_site *site, const slv_spot *spot, const slv_eye *eye,
                     int prism_axis);

#endif
