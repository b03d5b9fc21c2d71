/* The difference between two runs of one case on different grids. */
#ifndef SLV_OUTPUT_COMPARE_H
#define SLV_OUTPUT_COMPARE_H

#include "output/run.h"

/* Collective; the results are on rank 0. Gives the norms of each output field's difference at the
 * coarse points of `errors.where`. The fine grid has half the spacing and is interpolated at sixth
 * order; `skipped` counts the points left out because solids leave no room for that. */
slv_status slv_compare(const slv_run *coarse, const slv_run *fine, slv_norms *norms,
                       slv_index *skipped, slv_error *error);

#endif
