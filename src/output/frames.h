/* The present state as a frame, in each of the case's formats. */
#ifndef SLV_OUTPUT_FRAMES_H
#define SLV_OUTPUT_FRAMES_H

#include "output/run.h"

/* Collective. The frame joins the run's list only once all its files are whole. */
slv_status slv_frames_write(slv_run *run, slv_error *error);

#endif
