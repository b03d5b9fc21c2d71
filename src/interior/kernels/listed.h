/* Listed faces, those beside boundaries and marks, gathered into vectors. */
#ifndef SLV_INTERIOR_KERNELS_LISTED_H
#define SLV_INTERIOR_KERNELS_LISTED_H

#include "interior/kernels/weno.h"

#if HYBRID
#include "interior/kernels/hybrid.h"
#endif

/* The states at stencil point s of a vector of faces. Along a wall they often lie side by side. */
INLINE void gather_states(const slv_mesh *mesh, const slv_pass *pass, const slv_face *const *faces,
                          int s, vec *u)
{
    const double *from[LANES];
    ptrdiff_t stride[LANES];
    bool adjacent = true;
    UNROLLED (lane, LANES) {
        bool ghost = faces[lane]->ghosts >> s & 1;
        from[lane] = (ghost ? pass->nodes.ghosts : pass->stage) + faces[lane]->from[s];
        stride[lane] = ghost ? 1 : mesh->layout.pitch;
        adjacent &= !ghost && faces[lane]->from[s] == faces[0]->from[s] + lane;
    }
    if (adjacent) {
        load_state(from[0], mesh->layout.pitch, u);
        return;
    }
    OVER (k, VARIABLES) {
        vec values = {0};
        UNROLLED (lane, LANES) values[lane] = from[lane][k * stride[lane]];
        u[k] = values;
    }
}

INLINE void gather_positions(const slv_mesh *mesh, const slv_face *const *faces, int axis, int s,
                             vec *x)
{
    EACH (lane, FLUX_READS_POSITION ? LANES : 0)
        EACH (d, AXES)
            x[d][lane] = mesh->x[d][faces[lane]->low.of[d] + (d == axis ? s - MIDDLE : 0)];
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

/* A vector of faces with the points of their stencils. */
typedef struct {
    const slv_face *faces[LANES];
    vec states[STENCIL][VARIABLES];
    place at[STENCIL];
} gathered;

INLINE place middle_of(const gathered *near)
{
    place at = near->at[MIDDLE];
    EACH (d, AXES) at.x[d] = 0.5 * (at.x[d] + near->at[REACH].x[d]);
    return at;
}

INLINE void lax_friedrichs_flux(int axis, const slv_pass *pass, const gathered *near, vec *flux)
{
    double plus[2][VARIABLES][LANES], minus[2][VARIABLES][LANES];
    EACH (e, 2)
        split_flux(axis, near->states[MIDDLE + e], &near->at[MIDDLE + e],
                   pass->splitting.alpha[axis], plus[e][0], minus[e][0], LANES);
    EACH (k, VARIABLES) flux[k] = 0.5 * FLUX_SCALE * (load(plus[0][k]) + load(minus[1][k]));
}

#if HYBRID
INLINE void high_order_flux(int axis, const slv_mesh *mesh, const slv_pass *pass,
                            const gathered *near, vec *flux)
{
    vec fluxes[STENCIL][VARIABLES], share = {0};
    stencil_rows rows = {.flux_line = LANES, .state_line = LANES};
    EACH (s, STENCIL) model_flux(axis, near->states[s], &near->at[s], fluxes[s]);
    UNROLLED (s, STENCIL)
        rows.flux[s] = (const double *)fluxes[s], rows.state[s] = (const double *)near->states[s];
    mask upwind = {0};
    EACH (lane, LANES) {
        slv_ijk high = slv_moved(near->faces[lane]->low, axis, 1);
        upwind[lane] = pass->faces[axis][offset_of(mesh, 1, high)] & SLV_IS_UPWIND ? -1 : 0;
    }
    gauge g;
    set_gauge(&pass->splitting, axis, &g);
    vec damping = damping_of(&pass->splitting, axis, upwind);
    OVER (k, VARIABLES) flux[k] = linear_flux(&rows, false, &g, k, 0, damping, (double *)&share);
    if (!any(share > 0)) return;
    place at = middle_of(near);
    share *= 1 - linear_share(pass, near->faces);
    take_rough_faces(axis, &rows, &g, 0, &at, share, (double *)flux, LANES);
}
#else
INLINE void high_order_flux(int axis, const slv_mesh *mesh, const slv_pass *pass,
                            const gathered *near, vec *flux)
{
    (void)mesh;
    double plus[STENCIL][VARIABLES][LANES], minus[STENCIL][VARIABLES][LANES];
    split_rows rows = {.line = LANES};
    EACH (s, STENCIL)
        split_flux(axis, near->states[s], &near->at[s], pass->splitting.alpha[axis], plus[s][0],
                   minus[s][0], LANES);
    UNROLLED (s, STENCIL) rows.plus[s] = plus[s][0], rows.minus[s] = minus[s][0];
#if CHARACTERISTIC
    vec mean[VARIABLES];
    OVER (k, VARIABLES) mean[k] = 0.5 * (near->states[MIDDLE][k] + near->states[REACH][k]);
    place at = middle_of(near);
    wave_basis basis;
    bool known = false;
    characteristic_flux(axis, &rows, 0, mean, &at, &pass->splitting, &basis, &known, flux);
#else
    EACH (k, VARIABLES) {
        epsilon_rule rule =
            epsilon_rule_of(&pass->splitting, least_flux(&pass->splitting, axis, k));
        flux[k] = finish_face(weigh_face(measure_component(&rows, k * LANES, rule)));
    }
#endif
    vec share = linear_share(pass, near->faces);
    EACH (k, any(share > 0) ? VARIABLES : 0) {
        vec linear = linear_face(measure_component(&rows, k * LANES, (epsilon_rule){0}));
        flux[k] = choose(share > 0, vfma(share, linear - flux[k], flux[k]), flux[k]);
    }
}
#endif

/* Gives a node's own flux its share in the flux through the node's face. */
INLINE void blend_node_flux(const slv_pass *pass, const slv_face *face, double *flux, size_t stride)
{
    double share = face->node < 0 ? 0 : pass->nodes.share[face->node];
    if (share == 0) return;
    const double *given = pass->nodes.flux + face->node * VARIABLES;
    OVER (k, VARIABLES) flux[k * stride] += share * (FLUX_SCALE * given[k] - flux[k * stride]);
}

INLINE void gathered_faces(int axis, const slv_mesh *mesh, const slv_pass *pass,
                           const slv_face_list *list, size_t first)
{
    gathered near;
    EACH (lane, LANES)
        near.faces[lane] =
            &list->faces[first + lane < list->count ? first + lane : list->count - 1];
    for (int from = list->first_order ? MIDDLE : 0, s = from; s < STENCIL - from; s++) {
        near.at[s] = (place){.t = splat(pass->flux_time), .uniform = mesh->uniform};
        gather_states(mesh, pass, near.faces, s, near.states[s]);
        gather_positions(mesh, near.faces, axis, s, near.at[s].x);
    }
    vec flux[VARIABLES];
    if (list->first_order)
        lax_friedrichs_flux(axis, pass, &near, flux);
    else
        high_order_flux(axis, mesh, pass, &near, flux);
    EACH (k, VARIABLES) store(list->flux + k * list->stride + first, flux[k]);
    EACH (lane, list->first_order ? 0 : LANES)
        blend_node_flux(pass, near.faces[lane], list->flux + first + lane, list->stride);
}

#endif
