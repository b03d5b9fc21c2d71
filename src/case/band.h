/* Orders the rows of a looped source's Jacobian, so that its band is narrow. */
#ifndef SLV_CASE_BAND_H
#define SLV_CASE_BAND_H

#include "case/loops.h"

/* Fills `row_of` and sets `band`, from `source`. Returns false without memory. */
bool slv_order_rows(slv_formulas *pool, const slv_model *model, slv_loops *loops);

#endif
