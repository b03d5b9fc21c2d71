/* The mirror images of a wall's ghosts. */
#ifndef SLV_BOUNDARY_IMAGES_H
#define SLV_BOUNDARY_IMAGES_H

#include "boundary/site.h"

/* Interpolates at each ghost's reflection in the tangent. Spots that are alike share the result,
 * which is NULL without memory. */
const slv_image *slv_images_at(slv_site *site, const slv_spot *spot);

#endif
