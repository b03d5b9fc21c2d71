/* What a state cannot outlast: another grid, other solids or other variables. */
#ifndef SLV_CASE_RESHAPE_H
#define SLV_CASE_RESHAPE_H

#include "case/case.h"

/* Compares two readings of one case. `what` is empty if a state of one is a state of the other, and
 * otherwise gets the first thing that differs, as in "the grid". */
slv_status slv_find_reshaping(const slv_description *before, const slv_description *after,
                              slv_text *what, slv_error *error);

/* The names in the order of `parameters`; NULL past the last. */
const char *slv_parameter_name(const slv_description *description, int index);

#endif
