/* What the parts of the reader that build the equations offer each other. */
#ifndef SLV_CASE_TERMS_H
#define SLV_CASE_TERMS_H

#include "case/names.h"

/* equations.c */
slv_status slv_add_product(slv_reader *reader, int axis, int variable, slv_expr potential,
                           slv_expr coefficient, slv_where where);
/* Sets the model's `unbalanced` from its `balanced`. */
slv_status slv_invert_balanced(slv_reader *reader, slv_where where);

/* dry.c. The first comes after the rest of the model. */
slv_status slv_read_dry(slv_reader *reader);
/* Puts each quantity through slv_wet_or_dry. */
void slv_allow_dry(const slv_reader *reader, slv_quantities *quantities);
/* Makes a level below the floor mean dry ground. */
void slv_lift_level(slv_reader *reader, slv_state *state);

#endif
