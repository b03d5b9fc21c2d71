/* How a member whose speed varies crosses the boundary at a node. */
#ifndef SLV_FAMILY_KERNELS_CROSSING_H
#define SLV_FAMILY_KERNELS_CROSSING_H

#include "family/kernels/members.h"

enum { ZOOMS = 4 }; /* of the search for a sonic value; its flux is then right to about 1e-8 */

INLINE motion outward_motion(int k, vec u, const place *at)
{
    motion sum = {0};
    EACH (d, AXES) {
        const motion along = motion_of(d, k, u, at);
        sum.flux += along.flux * at->n[d];
        sum.speed += along.speed * at->n[d];
    }
    return sum;
}

/* What the Riemann problem between the fluid's value and a given one leaves at the node. By Osher's
 * formula, that has the least outward flux between the two if the fluid's is the smaller, and
 * otherwise the largest. */
OUTLINE vec riemann_value(int k, vec inner, vec given, const place *at)
{
    const motion own = outward_motion(k, inner, at);
    const vec other = outward_motion(k, given, at).speed;
    const vec upwind = choose(own.speed < 0, given, inner);
    const mask mixed = (inner != given) & ((own.speed * other <= 0) | may_hide_waves(inner, given));
    if (!any(mixed)) return upwind;
    const vec sign = choose(inner < given, splat(-1), splat(1));
    vec best = {0}, most = sign * own.flux, low = {0}, high = splat(1);
    EACH (zoom, ZOOMS) {
        const vec piece = (high - low) / (double)SPEED_SAMPLES;
        EACH (n, SPEED_SAMPLES + 1) {
            const vec share = low + (double)n * piece;
            const vec flux = sign * outward_motion(k, value_between(inner, given, share), at).flux;
            best = choose(flux > most, share, best);
            most = vmax(flux, most);
        }
        low = vmax(best - piece, splat(0)), high = vmin(best + piece, splat(1));
    }
    return choose(mixed, value_between(inner, given, best), upwind);
}

#endif
