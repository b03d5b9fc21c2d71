/* The faces along the radius of a body of revolution; see case/revolution.h and grid/radial.h.
 *
 * Write the radial flux as F = S + P, where m S/r is the geometric term. Only S spreads: for a gas,
 * P is the pressure in the radial momentum's flux, and 0 in the others. A face's flux f has a part
 * of P, its central flux, and each of the two points sees
 *
 *     P + (a (f - P) + C)/w,
 *
 * so the update stays that of the plane, and a pressure at rest is seen as it is. C is a linear
 * correction from S at the stencil's points. At a jump C goes, and P is the point's own. That is a
 * finite volume, in which a first-order flux keeps a state admissible.
 *
 * A radial component's dissipation counts as P in the share that P has of the flux. So in a cold
 * gas it spreads like that of the mass, which keeps the gas cold, and near the axis it is not
 * divided by r. On the axis it all counts as P, since nothing else could stop a flow into the first
 * point. */
#ifndef SLV_INTERIOR_KERNELS_RADIAL_H
#define SLV_INTERIOR_KERNELS_RADIAL_H

#include "interior/kernels/interior_tuning.h"
#include "interior/kernels/products.h"
#include "interior/kernels/sweep_entry.h"
#include "interior/kernels/weno.h"

/* In a body of revolution, the variables' fluxes are followed by their hoop terms. */
enum { WITH_HOOPS = REVOLVED ? 2 * VARIABLES : VARIABLES };

/* The mesh's tables at a vector of faces. */
typedef struct {
    vec of[SLV_RADIAL_ENTRIES];
} radial_faces;

INLINE bool is_radius(int axis)
{
    return REVOLVED && axis == AXES - 1;
}

/* Below a vector of points in a row. */
INLINE radial_faces radial_faces_below(const slv_mesh *mesh, slv_ijk row, ptrdiff_t i)
{
    radial_faces faces = {0};
    UNROLLED (n, REVOLVED ? SLV_RADIAL_ENTRIES : 0)
        faces.of[n] = AXES == 1 ? load(mesh->radial[n] + row.of[0] + i)
                                : splat(mesh->radial[n][row.of[AXES - 1]]);
    return faces;
}

INLINE radial_faces listed_radial_faces(int axis, const slv_mesh *mesh,
                                        const slv_face *const *listed)
{
    radial_faces faces = {0};
    EACH (n, is_radius(axis) ? SLV_RADIAL_ENTRIES : 0)
        EACH (lane, LANES) faces.of[n][lane] = mesh->radial[n][listed[lane]->low[axis] + 1];
    return faces;
}

/* From 0 to 1, how much the stencil looks like a jump: its highest difference is then as large as
 * its variation. Variable k of point s is at state[s] + k line. A vector may be mere noise about 0,
 * and does not count. */
INLINE vec jump_share(const double *const *state, ptrdiff_t line, ptrdiff_t i)
{
    vec most = {0};
    OVER (k, VARIABLES) {
        if (in_vector[k]) continue;
        vec u[STENCIL];
        UNROLLED (s, STENCIL) u[s] = load(state[s] + k * line + i);
        vec variation = JUMP_FLOOR * (vabs(u[MIDDLE]) + vabs(u[REACH])) + ABSOLUTE_FLOOR;
        UNROLLED (s, STENCIL - 1) variation += vabs(u[s + 1] - u[s]);
        UNROLLED (order, STENCIL - 1)
            UNROLLED (s, STENCIL - 1 - order) u[s] = u[s + 1] - u[s];
        most = vmax(vabs(u[0]) / variation, most);
    }
    return vmin(vmax(most * (1 / LEAST_JUMP) - 1, splat(0)), splat(1));
}

/* One variable's terms at a vector of faces. */
typedef struct {
    vec correction;
    vec pressure, own_pressure[2]; /* the central flux of P, and P at the two points */
    vec flux, own_flux;            /* the central flux of F, and the mean of the two points' */
    vec pressed;                   /* P's share of the flux; the others are times FLUX_SCALE */
} radial_terms;

INLINE vec pressure_of(int k, vec flux, vec hoop)
{
    return is_radial[k] ? flux - hoop : -hoop;
}

INLINE mask on_axis(const radial_faces *faces)
{
    return faces->of[SLV_PER_WEIGHT + 2] == 0;
}

INLINE vec central_of(const vec *values)
{
    vec pair[REACH];
    UNROLLED (s, REACH) pair[s] = values[MIDDLE - s] + values[REACH + s];
    return central_flux(pair);
}

/* From the flux and the hoop term at the stencil's points. */
INLINE radial_terms radial_terms_of(const radial_faces *faces, int k, const vec *flux,
                                    const vec *hoop)
{
    radial_terms terms = {0};
    vec p[STENCIL];
    UNROLLED (s, STENCIL) {
        const vec own = has_hoop[k] ? hoop[s] : splat(0);
        const vec spreads = is_radial[k] ? own : has_hoop[k] ? flux[s] + own : flux[s];
        if (has_hoop[k] || !is_radial[k])
            terms.correction = vfma(faces->of[SLV_FLUX_CORRECTION + s], spreads, terms.correction);
        p[s] = pressure_of(k, flux[s], own);
    }
    /* Nothing passes the axis. */
    terms.correction =
        FLUX_SCALE * choose(is_radial[k] ? (mask){0} : on_axis(faces), splat(0), terms.correction);
    if (!is_radial[k] && !has_hoop[k]) return terms;
    terms.pressure = central_of(p);
    UNROLLED (e, 2) terms.own_pressure[e] = FLUX_SCALE * p[MIDDLE + e];
    if (!is_radial[k]) return terms;
    terms.flux = central_of(flux);
    terms.own_flux = 0.5 * FLUX_SCALE * (flux[MIDDLE] + flux[REACH]);
    bool is_carried = has_hoop[k];
    EACH (n, PRODUCTS)
        is_carried &= !has_coefficient(AXES - 1, n, k); /* a pressure may hide there */
    const vec size = vabs(p[MIDDLE] + p[REACH]) + ABSOLUTE_FLOOR;
    terms.pressed = is_carried ? size / (size + vabs(hoop[MIDDLE] + hoop[REACH])) : splat(1);
    return terms;
}

/* What the geometry adds to a view of faces whose flux is `common`: to that of the point below if e
 * is 0, and of the point above if it is 1. View 2 is what passes through the area a. */
INLINE vec radial_part(const radial_faces *faces, int e, int k, const radial_terms *terms, vec jump,
                       vec common)
{
    vec part = (1 - jump) * terms->correction * faces->of[SLV_PER_WEIGHT + e], spreads = common;
    if (e == 2) return part;
    if (is_radial[k] || has_hoop[k])
        spreads -= vfma(jump, terms->own_pressure[e] - terms->pressure, terms->pressure);
    if (is_radial[k]) {
        vec dissipation = common - vfma(jump, terms->own_flux - terms->flux, terms->flux);
        spreads -= choose(on_axis(faces), splat(1), (1 - jump) * terms->pressed) * dissipation;
    }
    return vfma(faces->of[SLV_AREA_EXCESS + e], spreads, part);
}

#endif
