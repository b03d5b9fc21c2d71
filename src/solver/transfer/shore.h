/* The transfer beside dry points, whose balanced quantity is the height of the ground and says
 * nothing of the level around them. */
#ifndef SLV_SOLVER_TRANSFER_SHORE_H
#define SLV_SOLVER_TRANSFER_SHORE_H

#include "solver/transfer/donors.h"

bool slv_has_dry_corner(const slv_donors *donors, const slv_excerpt *excerpt);

/* The balanced quantity of the variable `depth` in a cell with a dry corner, or NaN if nothing
 * reaches the cell. */
double slv_shore_level(const slv_donors *donors, const slv_excerpt *excerpt, int depth);

/* Keeps each variable's ratio to the depth, such as a velocity, within twice that of the corners.
 * A point may be far shallower than they are. */
void slv_limit_ratios(const slv_donors *donors, const slv_excerpt *excerpt, const slv_model *model,
                      double *u);

#endif
