/* Frames as VTK image data, and the collection that gives their times. */
#ifndef SLV_OUTPUT_VTK_H
#define SLV_OUTPUT_VTK_H

#include "output/run.h"

/* Writes all but the values, for which it leaves room. */
slv_status slv_vtk_start(slv_draft *draft, const slv_run *run, slv_error *error);
/* Puts a chunk of the output fields in its place. Solid points get values from the fluid: in 1D
 * by a change to the chunk, and in 2D once the last chunk has come. */
slv_status slv_vtk_put(slv_draft *draft, const slv_run *run, const slv_chunk *chunk,
                       slv_error *error);

slv_status slv_vtk_write_collection(const slv_run *run, slv_error *error);

#endif
