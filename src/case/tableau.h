/* The shipped double tableaux, and what follows from a tableau's coefficients. */
#ifndef SLV_CASE_TABLEAU_H
#define SLV_CASE_TABLEAU_H

#include "case/case.h"

/* The k-th shipped name, or NULL past the last. */
const char *slv_tableau_name(int k);
bool slv_tableau_find(const char *name, slv_tableau *tableau);

/* Refuses a tableau that is not triangular or not consistent, and sets its order from the order
 * conditions, coupling ones included. */
slv_status slv_tableau_check(slv_tableau *tableau, slv_where where, slv_error *error);

bool slv_tableau_is_explicit(const slv_tableau *tableau);

/* The largest CFL number at which linear upwinding of this order (3 or 5) grows by no more than
 * `growth` a step, from the stability polynomial of the explicit half. */
double slv_tableau_stable_cfl(const slv_tableau *tableau, int order, double growth);

#endif
