/* A member's flux at faces: a constant speed times the WENO value from the upwind side. If speeds
 * vary, it is split into a part for each side, by the member's largest speed on the stencil. */
#ifndef SLV_FAMILY_KERNELS_STREAM_H
#define SLV_FAMILY_KERNELS_STREAM_H

#include "family/kernels/members.h"
#include "interior/kernels/smoothness.h"

enum { COLUMNS = AXES == 3 ? 32 : 64 }; /* of a tile, at most */

typedef struct {
    vec speed;           /* times 2, which makes the flux FLUX_SCALE times the true one */
    double share, floor; /* epsilon = share value^2 + floor */
} wind;

INLINE wind wind_of(const slv_mesh *mesh, const slv_splitting *splitting, int axis, int family,
                    int k)
{
    const double least = RELATIVE_FLOOR * splitting->scale[family];
    return (wind){splat(SPEEDS_VARY ? 0 : 2 * speed_of(mesh->uniform, axis, k)),
                  INDICATOR_SCALE * splitting->epsilon, least * least + ABSOLUTE_FLOOR};
}

/* FLUX_SCALE/2 times the value at a face, from values that are ordered with the wind. `linear` is
 * the share of the weights of smooth data, or null for none. */
INLINE vec upwind_value(const vec *u, vec epsilon, const vec *linear)
{
    slopes d;
    UNROLLED (s, UPWIND_POINTS - 1) d.at[s] = u[s + 1] - u[s];
    const smoothness found = measure_slopes(d, epsilon);
    const fraction weighed = weigh(found);
    vec part = weighed.numerator / weighed.denominator;
    if (linear)
        part = vfma(*linear, linear_part(found.departure[0], found.departure[1]) - part, part);
    const vec central =
        REACH == 3 ? vfma(splat(2.5), u[MIDDLE], vfma(splat(-0.5), u[1], u[REACH])) : 2 * u[MIDDLE];
    return central + part;
}

INLINE vec upwind_flux(wind blowing, const vec *u, const vec *linear)
{
    const vec epsilon = vfma(blowing.share * u[MIDDLE], u[MIDDLE], splat(blowing.floor));
    return blowing.speed * upwind_value(u, epsilon, linear);
}

/* The indicator of the smoothest candidate stencil, from values that are ordered with the wind. */
INLINE vec least_indicator(const vec *u)
{
    slopes d;
    UNROLLED (s, UPWIND_POINTS - 1) d.at[s] = u[s + 1] - u[s];
    const smoothness found = measure_slopes(d, splat(0));
    vec least = found.indicator[0];
    UNROLLED (c, REACH) least = vmin(found.indicator[c], least);
    return least;
}

/* Lax and Friedrichs' splitting, from the values and fluxes of a stencil, low to high. Both parts
 * are judged by the size of the whole, since the one against the wind nearly vanishes. A
 * part may also be flat where the member is not, which would cost WENO its order. So variation
 * below that of the member's smoothest stencil counts as smooth. */
INLINE vec split_flux(wind blowing, const vec *u, const vec *flux, vec alpha, const vec *linear)
{
    const vec floor = vfma(4 * blowing.floor * alpha, alpha, splat(ABSOLUTE_FLOOR));
    vec sum = {0};
    UNROLLED (side, 2) {
        vec value[UPWIND_POINTS], part[UPWIND_POINTS];
        UNROLLED (s, UPWIND_POINTS) {
            const int from = side ? UPWIND_POINTS - s : s;
            value[s] = (side ? -alpha : alpha) * u[from];
            part[s] = flux[from] + value[s];
        }
        const vec size = vfma(alpha, vabs(u[MIDDLE + side]), vabs(flux[MIDDLE + side]));
        sum += upwind_value(part, vfma(blowing.share * size, size, floor + least_indicator(value)),
                            linear);
    }
    return sum;
}

/* The faces below `count` points from `above` on, along the axis on which points lie `step` apart.
 */
INLINE void stream_line(wind blowing, const double *above, ptrdiff_t step, int count, double *flux)
{
    if (blowing.speed[0] == 0) {
        memset(flux, 0, (size_t)count * sizeof *flux);
        return;
    }
    const double *first = blowing.speed[0] > 0 ? above - REACH * step : above + MIDDLE * step;
    if (blowing.speed[0] < 0) step = -step;
    for (int i = 0; i < count; i += LANES) {
        vec u[UPWIND_POINTS];
        UNROLLED (s, UPWIND_POINTS) u[s] = load(first + s * step + i);
        store(flux + i, upwind_flux(blowing, u, NULL));
    }
}

/* The same if SPEEDS_VARY, for member k from the point `above` on. */
OUTLINE void split_line(const slv_mesh *mesh, const slv_pass *pass, const wind *blowing, int axis,
                        int k, slv_ijk above, int count, double *faces)
{
    enum { ROOM = COLUMNS + 3 * SLV_GROUP };
    const ptrdiff_t step = offset_of(mesh, VARIABLES, slv_moved((slv_ijk){0}, axis, 1));
    const double *values =
        pass->stage + offset_of(mesh, VARIABLES, above) + k * mesh->layout.pitch - REACH * step;
    /* Along x, all points of the stencils lie in one line. */
    const int next = axis ? ROOM : 1, length = axis ? count : count + STENCIL - 1;
    double fluxes[STENCIL * ROOM], speeds[STENCIL * ROOM];
    EACH (s, axis ? STENCIL : 1) {
        const slv_ijk first = slv_moved(above, axis, s - REACH);
        store(fluxes + s * ROOM + length, splat(0)); /* the last vector's spare lanes */
        store(speeds + s * ROOM + length, splat(0));
        for (int i = 0; i < length; i += LANES) {
            const place at = place_of(mesh, first, (int)first.of[0] + i, pass->flux_time);
            const motion found = motion_of(axis, k, load(values + s * step + i), &at);
            store(fluxes + s * ROOM + i, found.flux);
            store(speeds + s * ROOM + i, vabs(found.speed));
        }
    }
    for (int i = 0; i < count; i += LANES) {
        vec u[STENCIL], flux[STENCIL];
        UNROLLED (s, STENCIL) {
            u[s] = load(values + s * step + i);
            flux[s] = load(fluxes + s * next + i);
        }
        const place at = place_of(mesh, above, (int)above.of[0] + i, pass->flux_time);
        vec alpha = hidden_speed(axis, k, u[MIDDLE], u[REACH], &at);
        UNROLLED (s, STENCIL) alpha = vmax(load(speeds + s * next + i), alpha);
        store(faces + i, split_flux(*blowing, u, flux, alpha, NULL));
    }
}

enum { BLOCK = 64 }; /* members of a listed face at a time */

/* Some members' values at a point of a listed face's stencil, next to each other. */
INLINE const double *members_at(const slv_mesh *mesh, const slv_pass *pass, const slv_face *face,
                                int axis, int s, int first, int count, double *room)
{
    const bool is_ghost = face->ghosts >> s & 1;
    const ptrdiff_t pitch = is_ghost ? 1 : mesh->layout.pitch;
    const double *from =
        (is_ghost
             ? pass->nodes.ghosts + slv_ghost_number(face, REACH, s) * VARIABLES
             : pass->stage + offset_of(mesh, VARIABLES, slv_from_face(face, axis, s - MIDDLE))) +
        first * pitch;
    if (is_ghost && count == BLOCK) return from;
    EACH (m, count) room[m] = from[m * pitch];
    return room;
}

/* Ghosts are smoother than the fluid's points, and nonlinear weights would favour them even where
 * they lie downwind. So a face takes the linear weights as far as its ghosts are trusted. */
INLINE void find_linear_shares(const slv_pass *pass, const slv_face *face, int first, int count,
                               double *shares)
{
    const ptrdiff_t one = SLV_MAX(face->ends[0], face->ends[1]),
                    least = SLV_MIN(face->ends[0], face->ends[1]);
    const ptrdiff_t other = least < 0 ? one : least;
    const double *trusts = pass->nodes.trusts + first;
    EACH (m, count)
        shares[m] =
            one < 0 ? 0 : SLV_MIN(trusts[one * VARIABLES + m], trusts[other * VARIABLES + m]);
}

/* A first-order face repeats its two nearest points. */
INLINE int point_read(const slv_face_list *list, int s)
{
    return list->first_order ? MIDDLE + (s > MIDDLE) : s;
}

enum { STENCIL_VECTORS = (STENCIL + LANES - 1) / LANES };

/* The places of a listed face's stencil, as the lanes of a few vectors. */
INLINE void place_stencil(const slv_mesh *mesh, const slv_pass *pass, const slv_face_list *list,
                          const slv_face *face, place *at)
{
    EACH (v, STENCIL_VECTORS) {
        at[v] = (place){.t = splat(pass->flux_time), .uniform = mesh->uniform};
        EACH (lane, LANES) {
            const int s = point_read(list, SLV_MIN(v * LANES + lane, STENCIL - 1));
            const slv_ijk point = slv_from_face(face, list->axis, s - MIDDLE);
            EACH (d, AXES) at[v].x[d][lane] = mesh->x[d][point.of[d]];
        }
    }
}

/* Puts the fluxes of member k on a stencil into one lane of `flux`, and returns its largest speed.
 * `u` has the member in the same lane. A ghost where the flux is undefined takes that of the point
 * next to it. */
OUTLINE double move_stencil(const slv_face_list *list, const slv_face *face, const place *at, int k,
                            int lane, const vec *u, vec *flux)
{
    double own[STENCIL_VECTORS * LANES], speed[STENCIL_VECTORS * LANES], alpha = 0;
    EACH (v, STENCIL_VECTORS) {
        vec values = {0};
        EACH (n, LANES) values[n] = u[SLV_MIN(v * LANES + n, STENCIL - 1)][lane];
        const motion found = motion_of(list->axis, k, values, &at[v]);
        store(own + v * LANES, found.flux);
        store(speed + v * LANES, vabs(found.speed));
    }
    EACH (n, STENCIL) { /* outwards from the face */
        const int s = n % 2 ? REACH + n / 2 : MIDDLE - n / 2, inner = n % 2 ? s - 1 : s + 1;
        if (face->ghosts >> point_read(list, s) & 1 && !isfinite(own[s] + speed[s]))
            own[s] = own[inner], speed[s] = speed[inner];
        flux[s][lane] = own[s];
        alpha = SLV_MAX(speed[s], alpha);
    }
    const int fluid = face->ghosts >> REACH & 1 ? MIDDLE : REACH;
    const vec hidden = hidden_speed(list->axis, k, splat(u[MIDDLE][lane]), splat(u[REACH][lane]),
                                    &at[fluid / LANES]);
    return SLV_MAX(hidden[fluid % LANES], alpha);
}

/* The flux at a listed face if SPEEDS_VARY, for `count` members from `first` on as lanes. */
INLINE vec split_listed(wind blowing, const slv_face_list *list, const slv_face *face,
                        const place *at, int first, int count, const vec *u, const vec *linear)
{
    vec flux[STENCIL] = {0}, alpha = {0};
    EACH (lane, count) alpha[lane] = move_stencil(list, face, at, first + lane, lane, u, flux);
    if (!list->first_order) return split_flux(blowing, u, flux, alpha, linear);
    return FLUX_SCALE / 2 * vfma(alpha, u[MIDDLE] - u[REACH], flux[MIDDLE] + flux[REACH]);
}

/* Splitting lets a jump at the boundary diffuse in, and the ledger would take that back from points
 * that never got it. So as far as a member is not trusted, a node's face takes the node's flux. */
INLINE void blend_node_flux(const slv_pass *pass, ptrdiff_t node, int first, int count,
                            double *flux)
{
    if (node < 0 || pass->nodes.share[node] == 0) return;
    const double *own = pass->nodes.flux + node * VARIABLES + first;
    const double *trusts = pass->nodes.trusts + node * VARIABLES + first;
    EACH (m, count) flux[m] += (1 - trusts[m]) * (FLUX_SCALE * own[m] - flux[m]);
}

/* Beside a boundary the lanes of a vector are members, so that none has to be gathered. */
INLINE void stream_block(const slv_mesh *mesh, const slv_pass *pass, const slv_face_list *list,
                         size_t f, int family, int first, int count)
{
    const slv_face *face = &list->faces[f];
    double room[STENCIL][BLOCK], shares[BLOCK], flux[BLOCK];
    const double *u[STENCIL];
    EACH (m, -count & (LANES - 1)) { /* the last vector's spare lanes */
        shares[count + m] = 0;
        EACH (s, STENCIL) room[s][count + m] = 0;
    }
    EACH (s, STENCIL)
        u[s] = members_at(mesh, pass, face, list->axis, point_read(list, s), first, count, room[s]);
    find_linear_shares(pass, face, first, count, shares);
    place at[STENCIL_VECTORS];
    if (SPEEDS_VARY) place_stencil(mesh, pass, list, face, at);
    for (int m = 0; m < count; m += LANES) {
        wind blowing = wind_of(mesh, &pass->splitting, list->axis, family, first);
        vec upwind[STENCIL], share = load(shares + m);
        if (SPEEDS_VARY) {
            UNROLLED (s, STENCIL) upwind[s] = load(u[s] + m);
            store(flux + m, split_listed(blowing, list, face, at, first + m,
                                         SLV_MIN(count - m, LANES), upwind, &share));
            continue;
        }
        blowing.speed = 2 * load(speeds_of(mesh->uniform, list->axis) + first + m);
        UNROLLED (s, UPWIND_POINTS)
            upwind[s] = choose(blowing.speed > 0, load(u[s] + m), load(u[UPWIND_POINTS - s] + m));
        store(flux + m, list->first_order ? FLUX_SCALE / 2 * blowing.speed * upwind[MIDDLE]
                                          : upwind_flux(blowing, upwind, &share));
    }
    if (SPEEDS_VARY) blend_node_flux(pass, slv_face_node(face, REACH), first, count, flux);
    EACH (m, count) list->flux[(first + m) * list->stride + f] = flux[m];
}

/* For the group of faces from `first` on. They take a block of members in turn, since they read
 * the same lines of memory. */
OUTLINE void stream_listed(const slv_mesh *mesh, const slv_pass *pass, const slv_face_list *list,
                           size_t first)
{
    EACH (family, FAMILIES)
        for (int k = family_start[family]; k < family_start[family + 1]; k += BLOCK)
            for (size_t f = first; f < first + SLV_GROUP && f < list->count; f++)
                stream_block(mesh, pass, list, f, family, k,
                             SLV_MIN(family_start[family + 1] - k, BLOCK));
}

#endif
