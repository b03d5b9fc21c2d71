/* Frames as CSV. */
#ifndef SLV_OUTPUT_CSV_H
#define SLV_OUTPUT_CSV_H

#include "output/folder.h"
#include "output/scan.h"

/* Appends ",name" for each quantity, and ends the line. */
void slv_csv_add_names(slv_text *text, slv_quantities quantities);

slv_status slv_csv_start(slv_draft *draft, const slv_description *description, slv_error *error);
/* Appends a row for each fluid point of a chunk of the output fields. */
slv_status slv_csv_put(slv_draft *draft, const slv_description *description, const slv_chunk *chunk,
                       int threads, slv_error *error);

#endif
