/* Definitions by an equation: {solves: EQUATION, between: [lo, hi]}, or near: GUESS. */
#ifndef SLV_CASE_IMPLICIT_H
#define SLV_CASE_IMPLICIT_H

#include "case/names.h"
#include "formula/parse.h"

bool slv_is_implicit(const slv_name *name);
/* Called before each reading of any name, and after its last. */
void slv_open_implicit(const slv_reader *reader, slv_name *name);
void slv_close_implicit(const slv_reader *reader, slv_name *name);
/* If `*pending` grows meanwhile, the scope has met unread names and the formula is a stand-in. */
slv_status slv_read_implicit(slv_reader *reader, const slv_name *name, slv_scope scope,
                             const size_t *pending, slv_expr *formula);
/* Makes a state inadmissible unless it has the roots that the model needs there. */
slv_status slv_demand_roots(slv_reader *reader);
/* Given an arbitrary state `u` that `inputs` points to, scales one variable if that gives it those
 * roots. */
void slv_give_roots(const slv_description *description, const slv_inputs *inputs, double *u);

/* The symbol that stands for an implicit name within its own equation. */
slv_expr slv_unknown_of(const slv_reader *reader, const slv_name *name);

#endif
