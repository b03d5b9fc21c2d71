/* The output folder that a case starts from. */
#ifndef SLV_OUTPUT_EARLIER_H
#define SLV_OUTPUT_EARLIER_H

#include "output/run.h"

/* Collective. Makes the stepper of a run whose case names an earlier one. Each rank reads its own
 * part of that run's checkpoint. If this run `resumes`, the checkpoint is its own. */
slv_status slv_start_from_earlier(slv_run *run, bool resumes, int threads, slv_error *error);

/* Collective. Refuses to write into the folder that the run starts from. */
slv_status slv_spare_earlier(const slv_run *run, const char *folder, slv_error *error);

#endif
