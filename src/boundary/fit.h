/* Weighted least-squares polynomials, as linear maps from the values at points. */
#ifndef SLV_BOUNDARY_FIT_H
#define SLV_BOUNDARY_FIT_H

#include "boundary/site.h"

/* A stencil under construction. Its rows have room for those of all its points, and of
 * all terms. */
typedef struct {
    slv_stencil stencil; /* with the weights of its points, and no strips yet */
    slv_shift *points;
    double *weights, *rows;
    int degree, highest[SLV_AXES]; /* in all, and along each axis */
    int prism_axis;                /* or -1; see view.h */
} slv_stencil_draft;

static inline bool slv_fits_moments(const slv_site *site)
{
    return site->grid->dimension == SLV_AXES;
}

/* The number of a stencil's rows. */
static inline int slv_fit_inputs(const slv_site *site, const slv_stencil *stencil)
{
    return slv_fits_moments(site) ? SLV_FIT_TERMS(SLV_AXES, site->reach) : stencil->count;
}

/* Fills in the rows and the response, for a polynomial about the spot. *amplification is that of
 * noise at the last ghost, and infinite if the points do not determine the polynomial. */
slv_status slv_fit(const slv_site *site, const slv_spot *spot, slv_stencil_draft *draft,
                   double *amplification, slv_error *error);

#endif
