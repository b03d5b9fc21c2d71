/* The mirror images of a wall's ghosts. */
#ifndef SLV_BOUNDARY_IMAGES_H
#define SLV_BOUNDARY_IMAGES_H

#include "boundary/site.h"

/* Interpolates at each ghost's reflection in the tangent. */
void slv_images_at(slv_site *site, const slv_spot *spot, slv_image *images);

#endif
