/* Listed faces, those beside boundaries and marks, gathered into vectors. */
#ifndef SLV_INTERIOR_KERNELS_LISTED_H
#define SLV_INTERIOR_KERNELS_LISTED_H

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
        EACH (d, AXES) at.x[d][lane] = mesh->x[d][face->low.of[d] + (d == axis ? s - MIDDLE : 0)];
        if (face->ghosts >> s & 1) at.x[axis][lane] = pass->nodes.places[face->from[s] / VARIABLES];
    }
    return at;
}

/* Points a place at the stored lookups of stencil point s, unless a ghost is among them. */
INLINE void gather_stored(const slv_mesh *mesh, const slv_face *const *faces, int axis, int s,
                          vec *room, place *at)
{
    EACH (lane, LANES)
        if (faces[lane]->ghosts >> s & 1) return;
    EACH (lane, LANES) {
        const double *from =
            mesh->stored + offset_of(mesh, STORED, slv_moved(faces[lane]->low, axis, s - MIDDLE));
        EACH (k, STORED) room[k][lane] = from[k * mesh->layout.pitch];
    }
    at->stored = (const double *)room, at->pitch = LANES;
}

/* The lanes in which the face `way` faces further along the axis has a bit. */
INLINE mask gather_bits(const slv_mesh *mesh, const slv_pass *pass, const slv_face *const *faces,
                        int axis, int way, unsigned bit)
{
    mask found = {0};
    EACH (lane, LANES) {
        slv_ijk high = slv_moved(faces[lane]->low, axis, 1 + way);
        found[lane] = pass->faces[axis][offset_of(mesh, 1, high)] & bit ? -1 : 0;
    }
    return found;
}

/* Ghosts are a polynomial, and so smoother than the fluid's points. Nonlinear weights would favour
 * them even where they lie downwind, and that makes noise grow. So a face takes the linear weights
 * as far as the nodes of its ghosts trust their data. */
INLINE vec linear_share(const slv_pass *pass, const slv_face *const *faces)
{
    vec trust = {0};
    EACH (lane, CLASSIC ? 0 : LANES) {
        const ptrdiff_t *ends = faces[lane]->ends;
        double least = faces[lane]->ghosts ? 1 : 0;
        EACH (end, 2)
            if (ends[end] >= 0 && pass->nodes.trust[ends[end]] < least)
                least = pass->nodes.trust[ends[end]];
        trust[lane] = least;
    }
    return trust;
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
    double share = face->node < 0 ? 0 : pass->nodes.share[face->node];
    if (share == 0) return;
    const double *given = pass->nodes.flux + face->node * VARIABLES;
    EACH (k, ALL_VIEWS * VARIABLES)
        flux[k * stride] += share * (FLUX_SCALE * given[k % VARIABLES] - flux[k * stride]);
}

/* Puts the geometry into the stored views. A node's own flux is of first order too. */
OUTLINE void revolve_listed(const slv_pass *pass, const slv_face *const *faces,
                            const radial_faces *radial, const radial_terms *terms, vec jump,
                            double *flux, size_t stride)
{
    face_views seen;
    EACH (lane, LANES)
        if (faces[lane]->node >= 0)
            jump[lane] = SLV_MAX(pass->nodes.share[faces[lane]->node], jump[lane]);
    EACH (e, ALL_VIEWS)
        load_state(flux + (size_t)e * VARIABLES * stride, (ptrdiff_t)stride, seen[e]);
    revolve_views(radial, terms, jump, seen);
    EACH (e, ALL_VIEWS)
        EACH (k, VARIABLES) store(flux + (size_t)(e * VARIABLES + k) * stride, seen[e][k]);
}

INLINE void gathered_faces(int axis, const slv_mesh *mesh, const slv_pass *pass,
                           const slv_face_list *list, size_t first)
{
    const slv_face *faces[LANES];
    face_stencil near;
    face_views seen, at_interface;
    vec stored[STENCIL][AT_LEAST_1(STORED)];
    EACH (lane, LANES)
        faces[lane] = &list->faces[first + lane < list->count ? first + lane : list->count - 1];
    for (int from = list->first_order ? MIDDLE : 0, s = from; s < STENCIL - from; s++) {
        vec u[VARIABLES];
        picks picked;
        place at = gather_places(mesh, pass, faces, axis, s);
        if (STORED) gather_stored(mesh, faces, axis, s, stored[s], &at);
        pick_stencil_point(mesh, pass->stage, pass->nodes.ghosts, faces, s, &picked);
        gather_picks(&picked, u);
        terms_at(axis, u, &at, near.terms[s]);
        if (s != MIDDLE && s != REACH) continue;
        copy_vectors(near.state[s - MIDDLE], u, VARIABLES);
        near.at[s - MIDDLE] = at;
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
        face_options how = {HYBRID ? gather_bits(mesh, pass, faces, axis, 0, SLV_IS_UPWIND)
                                   : (mask){0},
                            linear_share(pass, faces)};
        jump = choose(interface, jump,
                      high_order_flux(axis, mesh, &pass->splitting, &near, how, seen));
        EACH (e, MEDIUM_VARIES && any(interface) ? ALL_VIEWS : 0)
            EACH (k, VARIABLES) seen[e][k] = choose(interface, at_interface[e][k], seen[e][k]);
    }
    EACH (e, ALL_VIEWS)
        EACH (k, VARIABLES)
            store(list->flux + (size_t)(e * VARIABLES + k) * list->stride + first, seen[e][k]);
    EACH (lane, list->first_order ? 0 : LANES)
        blend_node_flux(pass, faces[lane], list->flux + first + lane, list->stride);
    if (is_radius(axis))
        revolve_listed(pass, faces, &radial, spreading, jump, list->flux + first, list->stride);
#if DIFFUSES
    diffuse_listed(axis, mesh, pass, list, first, faces, &radial);
#endif
}

#endif
