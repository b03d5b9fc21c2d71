/* A run described in JSON. Each call is collective, and appends to the text on rank 0. */
#ifndef SLV_OUTPUT_SUMMARY_H
#define SLV_OUTPUT_SUMMARY_H

#include "output/run.h"

/* What it has done, as in summary.json. */
slv_status slv_summary_json(slv_run *run, slv_text *text, slv_error *error);
/* What lies ahead of it. */
slv_status slv_facts_json(slv_run *run, slv_text *text, slv_error *error);

#endif
