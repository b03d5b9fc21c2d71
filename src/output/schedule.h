/* When frames and checkpoints are due. Both follow from the time alone, so a resumed run keeps the
 * schedule of one that never stopped. */
#ifndef SLV_OUTPUT_SCHEDULE_H
#define SLV_OUTPUT_SCHEDULE_H

#include "case/case.h"

/* The first output time after `time`, which is at most the end. */
double slv_next_output_time(const slv_description *description, double time);

/* Whether `time` is at or past `mark`, but for rounding. */
bool slv_time_reached(double time, double mark);

/* Whether a step from `before` to `after` reaches a multiple of checkpoint_every. */
bool slv_checkpoint_due(const slv_description *description, double before, double after);

#endif
