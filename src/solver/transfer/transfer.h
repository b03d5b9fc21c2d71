/* Starting from the last state of an earlier run. Nothing here is collective. */
#ifndef SLV_SOLVER_TRANSFER_TRANSFER_H
#define SLV_SOLVER_TRANSFER_TRANSFER_H

#include "solver/block.h"
#include "solver/solver.h"

/* Sets the block's fluid points. `geometry` is the block's own. */
slv_status slv_transfer_state(slv_block *block, slv_geometry *geometry,
                              const slv_earlier_state *earlier, slv_error *error);

/* suits.c: whether the dimension, the variables and the conditions allow it. */
slv_status slv_check_earlier_run(const slv_block *block, const slv_description *earlier,
                                 slv_error *error);

#endif
