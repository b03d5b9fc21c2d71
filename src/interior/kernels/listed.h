/* Listed faces, those beside boundaries and marks, gathered into vectors. */
#ifndef SLV_INTERIOR_KERNELS_LISTED_H
#define SLV_INTERIOR_KERNELS_LISTED_H

#include "interior/kernels/weno.h"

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
INLINE void straighten_weights(const slv_pass *pass, const slv_face *const *faces,
                               const split_rows *rows, vec *flux)
{
    vec trust = {0};
    EACH (lane, LANES) {
        const ptrdiff_t *ends = faces[lane]->ends;
        double least = faces[lane]->ghosts ? 1 : 0;
        EACH (end, 2)
            if (ends[end] >= 0 && pass->nodes.trust[ends[end]] < least)
                least = pass->nodes.trust[ends[end]];
        trust[lane] = least;
    }
    EACH (k, any(trust > 0) ? VARIABLES : 0) {
        vec linear = linear_face(measure_component(rows, k * LANES, (epsilon_rule){0}));
        flux[k] = choose(trust > 0, vfma(trust, linear - flux[k], flux[k]), flux[k]);
    }
}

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
    const slv_face *faces[LANES];
    EACH (lane, LANES)
        faces[lane] = &list->faces[first + lane < list->count ? first + lane : list->count - 1];
    vec states[STENCIL][VARIABLES], x[STENCIL][SLV_AXES] = {0}, flux[VARIABLES];
    double plus[STENCIL][VARIABLES][LANES], minus[STENCIL][VARIABLES][LANES];
    place at = {.t = splat(pass->flux_time), .uniform = mesh->uniform};
    for (int from = list->first_order ? MIDDLE : 0, s = from; s < STENCIL - from; s++) {
        gather_states(mesh, pass, faces, s, states[s]);
        gather_positions(mesh, faces, axis, s, x[s]);
        EACH (d, AXES) at.x[d] = x[s][d];
        split_flux(axis, states[s], &at, pass->splitting.alpha[axis], plus[s][0], minus[s][0],
                   LANES);
    }
    split_rows rows = {.line = LANES};
    UNROLLED (s, STENCIL) rows.plus[s] = plus[s][0], rows.minus[s] = minus[s][0];
    if (list->first_order) {
        EACH (k, VARIABLES)
            flux[k] = 0.5 * FLUX_SCALE * (load(plus[MIDDLE][k]) + load(minus[REACH][k]));
    } else {
#if CHARACTERISTIC
        vec u[VARIABLES];
        OVER (k, VARIABLES) u[k] = 0.5 * (states[MIDDLE][k] + states[REACH][k]);
        EACH (d, AXES) at.x[d] = 0.5 * (x[MIDDLE][d] + x[REACH][d]);
        wave_basis basis;
        bool known = false;
        characteristic_flux(axis, &rows, 0, u, &at, &pass->splitting, &basis, &known, flux);
#else
        EACH (k, VARIABLES) {
            epsilon_rule rule =
                epsilon_rule_of(&pass->splitting, least_flux(&pass->splitting, axis, k));
            flux[k] = finish_face(weigh_face(measure_component(&rows, k * LANES, rule)));
        }
#endif
        if (!CLASSIC) straighten_weights(pass, faces, &rows, flux);
    }
    EACH (k, VARIABLES) store(list->flux + k * list->stride + first, flux[k]);
    if (!list->first_order)
        EACH (lane, LANES)
            blend_node_flux(pass, faces[lane], list->flux + first + lane, list->stride);
}

#endif
