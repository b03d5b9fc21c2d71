/* Bodies of revolution. With r the radius and m its power in the volume, each equation is
 *
 *     U_t + div (F - D) + sum M grad potential + m/r (F_r - D_r + hoop - hoop_diffusion) = Q,
 *
 * where div and grad are those of the plane. The radial component of a vector has no F_r - D_r in
 * the bracket. All other variables are conserved, as far as they have no hoop term. */
#ifndef SLV_CASE_REVOLUTION_H
#define SLV_CASE_REVOLUTION_H

#include "case/case.h"

/* The word of `domain.geometry`. */
const char *slv_geometry_name(const slv_grid *grid);

/* Bit k is set if variable k is the radial component of a vector, in a body of revolution. */
uint64_t slv_radial_components(const slv_description *description);

/* Whether a quantity of a probe is the force along the radius, which cancels around the axis. */
bool slv_is_radial_force(const slv_description *description, int probe, int quantity);

/* The two halves of the bracket: F_r + hoop, and D_r + hoop_diffusion. */
slv_expr slv_spreading(const slv_description *description, int variable);
slv_expr slv_diffusive_spreading(const slv_description *description, int variable);

/* formula/r for a formula that is 0 on the axis. Within `near` spacings of that, it is the
 * formula's `slope` along the radius instead. */
slv_expr slv_over_radius(const slv_description *description, slv_expr formula, slv_expr slope,
                         double near);
/* Nearer than this, the quotient of exact formulas is only round-off. */
static const double SLV_ON_AXIS = 1e-6;

#endif
