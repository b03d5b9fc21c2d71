/* Weighted least-squares polynomials, as linear maps from the values at points. */
#ifndef SLV_BOUNDARY_FIT_H
#define SLV_BOUNDARY_FIT_H

#include "boundary/site.h"

/* The coefficients of a polynomial of this degree. */
int slv_fit_terms(int axes, int degree);

/* Fills in the stencil's rows, which `rows` holds, and its response, for a polynomial about the
 * spot. *sound tells whether the points determine it well enough to extrapolate. */
slv_status slv_fit(const slv_site *site, const slv_spot *spot, int degree, slv_stencil *stencil,
                   double *rows, bool *sound, slv_error *error);

#endif
