/* Listed faces, those beside boundaries and marks, gathered into vectors. */
#ifndef SLV_INTERIOR_KERNELS_LISTED_H
#define SLV_INTERIOR_KERNELS_LISTED_H

#include "interior/kernels/fetch.h"
#include "interior/kernels/interface.h"
#include "interior/kernels/picks.h"

#if DIFFUSES
#include "interior/kernels/listed_diffusion.h"
#endif

/* A ghost lies where its node has put it. */
INLINE place gather_places(const slv_mesh *mesh, const slv_pass *pass, const slv_face *const *faces,
                           int axis, int s)
{
    place at = {.t = splat(pass->flux_time), .uniform = mesh->uniform};
    EACH (lane, FLUX_READS_POSITION ? LANES : 0) {
        const slv_face *face = faces[lane];
        EACH (d, AXES) at.x[d][lane] = mesh->x[d][face->low[d] + (d == axis ? s - MIDDLE : 0)];
        if (face->ghosts >> s & 1)
            at.x[axis][lane] = pass->nodes.places[slv_ghost_number(face, REACH, s)];
    }
    return at;
}

/* The stored lookups of stencil point s, which is no ghost. */
INLINE void gather_stored(const slv_mesh *mesh, const slv_face *const *faces, int axis, int s,
                          vec *room)
{
    EACH (lane, LANES) {
        const double *from =
            mesh->stored + offset_of(mesh, STORED, slv_from_face(faces[lane], axis, s - MIDDLE));
        EACH (k, STORED) room[k][lane] = from[k * mesh->layout.pitch];
    }
}

/* The lanes in which the face `way` faces further along the axis has a bit. */
INLINE mask gather_bits(const slv_mesh *mesh, const slv_pass *pass, const slv_face *const *faces,
                        int axis, int way, unsigned bit)
{
    mask found = {0};
    UNROLLED (lane, LANES) {
        slv_ijk high = slv_from_face(faces[lane], axis, 1 + way);
        found[lane] = pass->faces[axis][offset_of(mesh, 1, high)] & bit ? -1 : 0;
    }
    return found;
}

/* Ghosts are a polynomial, and so smoother than the fluid's points. Nonlinear weights would favour
 * them even where they lie downwind, and that makes noise grow. So a face takes the linear weights
 * as far as the nodes of its ghosts trust their data. */
INLINE double least_trust(const slv_pass *pass, const slv_face *face)
{
    double least = face->ghosts ? 1 : 0;
    UNROLLED (end, 2)
        if (face->ends[end] >= 0 && pass->nodes.trust[face->ends[end]] < least)
            least = pass->nodes.trust[face->ends[end]];
    return least;
}

/* Mends the stencils that meet an interface, and finds the flux of the faces that are one: returns
 * their lanes. */
OUTLINE mask heed_interfaces(int axis, const slv_mesh *mesh, const slv_pass *pass,
                             const slv_face *const *faces, face_stencil *near, face_views seen)
{
    mask jumps[STENCIL - 1];
    EACH (s, STENCIL - 1) {
        jumps[s] = gather_bits(mesh, pass, faces, axis, s - MIDDLE, SLV_IS_INTERFACE);
        EACH (lane, LANES)
            if (faces[lane]->ghosts >> s & 3) jumps[s][lane] = 0;
    }
    end_at_interfaces(jumps, near);
    if (!any(jumps[MIDDLE])) return jumps[MIDDLE];
    face_stencil copy = *near;
    face_views plain;
    mask good = interface_flux(axis, near, pass->splitting.scale, seen);
    lax_friedrichs_flux(axis, &pass->splitting, &copy, plain);
    EACH (e, ALL_VIEWS)
        EACH (k, VARIABLES) seen[e][k] = choose(good, seen[e][k], plain[e][k]);
    return jumps[MIDDLE];
}

/* Gives a node's own flux its share in the flux through the node's face. */
INLINE void blend_node_flux(const slv_pass *pass, const slv_face *face, double *flux, size_t stride)
{
    const ptrdiff_t node = slv_face_node(face, REACH);
    double share = node < 0 ? 0 : pass->nodes.share[node];
    if (share == 0) return;
    const double *given = pass->nodes.flux + node * VARIABLES;
    EACH (k, ALL_VIEWS * VARIABLES)
        flux[k * stride] += share * (FLUX_SCALE * given[k % VARIABLES] - flux[k * stride]);
}

/* Puts the geometry into the stored views. A node's own flux is of first order too. */
OUTLINE void revolve_listed(const slv_pass *pass, const slv_face *const *faces,
                            const radial_faces *radial, const radial_terms *terms, vec jump,
                            double *flux, size_t stride)
{
    face_views seen;
    EACH (lane, LANES) {
        const ptrdiff_t node = slv_face_node(faces[lane], REACH);
        if (node >= 0) jump[lane] = SLV_MAX(pass->nodes.share[node], jump[lane]);
    }
    EACH (e, ALL_VIEWS)
        load_state(flux + (size_t)e * VARIABLES * stride, (ptrdiff_t)stride, seen[e]);
    revolve_views(radial, terms, jump, seen);
    EACH (e, ALL_VIEWS)
        EACH (k, VARIABLES) store(flux + (size_t)(e * VARIABLES + k) * stride, seen[e][k]);
}

/* One point of the stencils of a vector of faces. */
typedef struct {
    vec u[VARIABLES], terms[POINT_TERMS], stored[AT_LEAST_1(STORED)];
    bool has_stored;
} stencil_point;

/* All their points. The ring turns as the faces move along their lines. */
typedef struct {
    stencil_point points[STENCIL];
    int turn;
    bool follows; /* it has served the faces just before these */
#if DIFFUSES
    gathered_line line;
#endif
} point_ring;

INLINE stencil_point *point_in(point_ring *ring, int s)
{
    return &ring->points[ring->turn + s - (ring->turn + s < STENCIL ? 0 : STENCIL)];
}

INLINE place place_in(int axis, const slv_mesh *mesh, const slv_pass *pass,
                      const slv_face *const *faces, int s, const stencil_point *point)
{
    place at = gather_places(mesh, pass, faces, axis, s);
    if (STORED && point->has_stored) at.stored = (const double *)point->stored, at.pitch = LANES;
    return at;
}

INLINE void read_point(int axis, const slv_mesh *mesh, const slv_pass *pass,
                       const slv_face_group *group, const slv_face *const *faces, int s,
                       stencil_point *point)
{
    point->has_stored = STORED && !(group->ghosts >> s & 1);
    if (point->has_stored) gather_stored(mesh, faces, axis, s, point->stored);
    const place at = place_in(axis, mesh, pass, faces, s, point);
    gather_stencil_point(axis, mesh, pass->stage, pass->nodes.ghosts, group, faces, s, point->u);
    terms_at(axis, point->u, &at, point->terms);
}

INLINE void gathered_faces(int axis, const slv_mesh *mesh, const slv_pass *pass,
                           const slv_face_list *list, size_t first, const slv_face *const *faces,
                           point_ring *ring)
{
    face_stencil near;
    face_views seen, at_interface;
    const slv_face_group *group = &list->groups[first / SLV_GROUP];
    for (int from = list->first_order ? MIDDLE : 0, s = from; s < STENCIL - from; s++)
        OVER (n, POINT_TERMS) near.terms[s][n] = point_in(ring, s)->terms[n];
    UNROLLED (e, 2) {
        stencil_point *point = point_in(ring, MIDDLE + e);
        OVER (k, VARIABLES) near.state[e][k] = point->u[k];
        near.at[e] = place_in(axis, mesh, pass, faces, MIDDLE + e, point);
    }
    const radial_faces radial = listed_radial_faces(axis, mesh, faces);
    radial_terms spreading[VARIABLES];
    if (is_radius(axis)) find_radial_terms(&radial, &near, list->first_order, spreading);
    vec jump = splat(1);
    if (list->first_order) {
        lax_friedrichs_flux(axis, &pass->splitting, &near, seen);
    } else {
        mask interface = {0};
        if (MEDIUM_VARIES)
            interface = heed_interfaces(axis, mesh, pass, faces, &near, at_interface);
        face_options how = {lanes_with(group->bits + first % SLV_GROUP, SLV_IS_UPWIND),
                            !CLASSIC && group->ghosts ? FROM_LANES(least_trust(pass, faces[lane]))
                                                      : splat(0)};
        jump = choose(interface, jump,
                      high_order_flux(axis, mesh, &pass->splitting, &near, how, seen));
        EACH (e, MEDIUM_VARIES && any(interface) ? ALL_VIEWS : 0)
            EACH (k, VARIABLES) seen[e][k] = choose(interface, at_interface[e][k], seen[e][k]);
    }
    EACH (e, ALL_VIEWS)
        EACH (k, VARIABLES)
            store(list->flux + (size_t)(e * VARIABLES + k) * list->stride + first, seen[e][k]);
    EACH (lane, list->first_order || !(group->ghosts >> MIDDLE & 3) ? 0 : LANES)
        blend_node_flux(pass, faces[lane], list->flux + first + lane, list->stride);
    if (is_radius(axis))
        revolve_listed(pass, faces, &radial, spreading, jump, list->flux + first, list->stride);
#if DIFFUSES
    diffuse_listed(axis, mesh, pass, list, first, faces, &radial, ring->follows, &ring->line);
#endif
}

/* Takes one vector's lanes of each group from `first` on. */
INLINE void walk_lines(int axis, const slv_mesh *mesh, const slv_pass *pass,
                       const slv_face_list *list, size_t first, size_t end)
{
    const int lowest = list->first_order ? MIDDLE : 0, highest = STENCIL - 1 - lowest;
    point_ring ring;
    ring.turn = 0;
    for (size_t f = first; f < end; f += SLV_GROUP) {
        const slv_face *faces[LANES];
        const slv_face_group *group = &list->groups[f / SLV_GROUP];
        ring.follows = f > first && group->follows;
        UNROLLED (lane, LANES) faces[lane] = &list->faces[f + lane];
        if (f % SLV_GROUP == 0) fetch_faces(mesh, pass, list, f);
        ring.turn = (ring.turn + 1) % STENCIL;
        for (int s = ring.follows ? highest : lowest; s <= highest; s++)
            read_point(axis, mesh, pass, group, faces, s, point_in(&ring, s));
        gathered_faces(axis, mesh, pass, list, f, faces, &ring);
    }
}

#endif
