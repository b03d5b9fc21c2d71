/* Frames as CSV. */
#ifndef SLV_OUTPUT_CSV_H
#define SLV_OUTPUT_CSV_H

#include "output/folder.h"
#include "output/scan.h"

/* Appends "x,y,z" as far as the dimension goes, each after the prefix. */
void slv_csv_add_axes(slv_text *text, const char *prefix, int dimension);
/* Appends ",name" for each quantity, and ends the line. A name that is among the columns so far
 * takes underscores until it is new. */
void slv_csv_add_names(slv_text *header, slv_quantities quantities);

slv_status slv_csv_start(slv_draft *draft, const slv_description *description, slv_error *error);
/* Appends a row for each fluid point of a chunk of the output fields. */
slv_status slv_csv_put(slv_draft *draft, const slv_description *description, const slv_chunk *chunk,
                       int threads, slv_error *error);

#endif
