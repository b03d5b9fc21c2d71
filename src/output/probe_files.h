/* The time series of the probes, and their values along surfaces. All calls are collective. */
#ifndef SLV_OUTPUT_PROBE_FILES_H
#define SLV_OUTPUT_PROBE_FILES_H

#include "output/run.h"

slv_status slv_probes_create(slv_run *run, slv_error *error);

/* Renews each probe's last values. */
slv_status slv_probes_read(slv_run *run, slv_error *error);
/* The same, and adds them to each series that lacks this step. */
slv_status slv_probes_record(slv_run *run, slv_error *error);
/* Writes the rows that wait in memory. */
slv_status slv_probes_flush(slv_run *run, bool durably, slv_error *error);

/* For the frame that is being written. */
slv_status slv_probes_write_surfaces(slv_run *run, slv_error *error);

#endif
