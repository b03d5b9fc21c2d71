/* What the parts of the reader that build the equations offer each other. */
#ifndef SLV_CASE_TERMS_H
#define SLV_CASE_TERMS_H

#include "case/names.h"

/* equations.c */
slv_status slv_add_product(slv_reader *reader, int axis, int variable, slv_expr potential,
                           slv_expr coefficient, slv_where where);
/* The key of a product's entry, as the formula that it is. */
slv_item slv_potential_item(const slv_item *products, const slv_item *entry);
/* Sets the model's `unbalanced` from its `balanced`. */
slv_status slv_invert_balanced(slv_reader *reader, slv_where where);

/* revolution.c */
slv_item *slv_geometry_item(const slv_reader *reader);
/* Makes the axis a mirror, and refuses a condition for it. */
slv_status slv_place_axis(slv_reader *reader, const slv_item *conditions);
/* Warns of a source that stands for an axis. */
slv_status slv_hint_at_geometry(slv_reader *reader);

/* hoop.c. A vector's component along an axis that the case lacks is 0, but around the axis of a
 * body of revolution its derivative is not. The second finishes a formula that has taken that. */
slv_expr slv_dropped_component(const slv_reader *reader, int vector, int axis);
slv_expr slv_resolve_turns(const slv_reader *reader, slv_expr formula);

/* isotropy.c */
/* Evaluates formulas at one of a few fixed states and places, with one coordinate given. */
slv_status slv_try_formulas(slv_reader *reader, const slv_expr *formulas, size_t count, int trial,
                            int axis, double coordinate, double *values);
slv_status slv_check_mirror(slv_reader *reader);
/* Refuses a variable's equation unless two formulas agree. */
slv_status slv_expect_isotropic(slv_reader *reader, int variable, slv_expr one, slv_expr other);

/* dry.c. The first comes after the rest of the model. */
slv_status slv_read_dry(slv_reader *reader);
/* Puts each quantity through slv_wet_or_dry. */
void slv_allow_dry(const slv_reader *reader, slv_quantities *quantities);
/* Makes a level below the floor mean dry ground. */
void slv_lift_level(slv_reader *reader, slv_state *state);

#endif
