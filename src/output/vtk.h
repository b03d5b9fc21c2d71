/* Frames as VTK image data. */
#ifndef SLV_OUTPUT_VTK_H
#define SLV_OUTPUT_VTK_H

#include "output/run.h"

/* Collective. Writes the present frame, each rank its own points. The scan is of the
 * output fields. */
slv_status slv_vtk_write_frame(slv_run *run, slv_scan *scan, slv_error *error);

#endif
