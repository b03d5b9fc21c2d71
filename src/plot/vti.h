/* Reads back the VTK frames of a run; it is no reader of VTK files at large. */
#ifndef SLV_PLOT_VTI_H
#define SLV_PLOT_VTI_H

#include "plot/frame.h"

/* Field k of the frame gets output field columns[k] of the case, unless that is negative. */
slv_status slv_vti_read(const char *path, const int *columns, slv_frame *frame, slv_error *error);

#endif
