/* The wetted surfaces of the solids in three dimensions, with their fields, as VTK
 * polygonal data. */
#ifndef SLV_OUTPUT_SKINS_H
#define SLV_OUTPUT_SKINS_H

#include "output/run.h"

/* Collective. For the frame that is being written. Rank 0 keeps the triangles in the run. */
slv_status slv_skins_write(slv_run *run, slv_error *error);
void slv_skins_destroy(struct slv_skins *skins);

#endif
