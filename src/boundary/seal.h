/* A conservative flux for the faces of a wall.
 *
 * The faces between the fluid's points and the ghosts form a staircase, and a flow along the wall
 * passes in and out through its steps. Each face gets the difference of a stream function between
 * its two ends: the end's distance from the wall times the flux along the wall. Neighbouring faces
 * share an end, so around a closed wall these fluxes sum to 0.
 *
 * This ignores what the cut cells store, an error of first order that averages out along an oblique
 * wall. An aligned wall would feel it in full and has a good mirror, so it is not sealed. In a slit
 * the staircase itself is the wall, and the stream function is 0. */
#ifndef SLV_BOUNDARY_SEAL_H
#define SLV_BOUNDARY_SEAL_H

#include "boundary/site.h"

/* In two dimensions. The list must hold the crossings of the points around this one. */
slv_seal slv_seal_of(const slv_site *site, const slv_crossings *all, const slv_crossing *crossing);

#endif
