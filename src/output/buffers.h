/* The memory that writing the output takes, beside the stepper's. */
#ifndef SLV_OUTPUT_BUFFERS_H
#define SLV_OUTPUT_BUFFERS_H

#include "output/run.h"

/* An estimate for this rank. Not collective. */
slv_status slv_output_bytes(const slv_run *run, double *bytes, slv_error *error);

#endif
