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

enum { SLV_HIGHEST_ORDER = 6 }; /* of the conditions that are checked */

/* defects[k] is the largest error among the conditions of order k + 1. False without memory. */
bool slv_tableau_defects(const slv_tableau *tableau, double defects[SLV_HIGHEST_ORDER]);

/* Whether no stage is implicit. */
bool slv_tableau_is_explicit(const slv_tableau *tableau);

/* The largest CFL number at which the linear scheme of this order (3 or 5) grows by no more than
 * `growth` a step, from the stability polynomial of the explicit half. The scheme has the share
 * `upwinding` of the upwind one's dissipation. */
double slv_tableau_stable_cfl(const slv_tableau *tableau, int order, double upwinding,
                              double growth);
/* The largest step times rate up to which the explicit half follows a decay stably. */
double slv_tableau_stable_decay(const slv_tableau *tableau);

#endif
