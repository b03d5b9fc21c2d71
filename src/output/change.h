/* The settings that a run takes after it has been made. */
#ifndef SLV_OUTPUT_CHANGE_H
#define SLV_OUTPUT_CHANGE_H

#include "output/run.h"

/* Refuses a setting that a resumed run cannot take. */
slv_status slv_check_resumable(const char *setting, slv_error *error);

/* Collective. Takes those settings, and parameters too. After a failure the run is as it was. */
slv_status slv_run_change(slv_run *run, const char *const *settings, size_t count,
                          slv_error *error);

#endif
