/* Listed faces, those beside boundaries and marks, gathered into vectors. */
#ifndef SLV_INTERIOR_KERNELS_LISTED_H
#define SLV_INTERIOR_KERNELS_LISTED_H

#include "interior/kernels/weno.h"

/* The states and positions of stencil point s of a vector of faces. */
INLINE void gather_point(const slv_mesh *mesh, const slv_pass *pass, const slv_face *const *faces,
                         int axis, int s, double (*u)[LANES], double (*x)[LANES])
{
    EACH (lane, LANES) {
        const slv_face *face = faces[lane];
        bool ghost = face->ghosts >> s & 1;
        const double *from = (ghost ? pass->nodes.ghosts : pass->stage) + face->from[s];
        ptrdiff_t stride = ghost ? 1 : mesh->layout.pitch;
        OVER (k, VARIABLES) u[k][lane] = from[k * stride];
        if (!FLUX_READS_POSITION) continue;
        EACH (d, AXES) x[d][lane] = mesh->x[d][face->low.of[d] + (d == axis ? s - MIDDLE : 0)];
    }
}

/* Gives a node's own flux its share in the flux through the node's face. */
INLINE void blend_node_flux(const slv_pass *pass, const slv_face *face, double *flux, size_t stride)
{
    if (face->node < 0) return;
    const double *given = pass->nodes.flux + face->node * VARIABLES;
    const double *share = pass->nodes.share + face->node * VARIABLES;
    OVER (k, VARIABLES)
        if (share[k] > 0) flux[k * stride] += share[k] * (FLUX_SCALE * given[k] - flux[k * stride]);
}

INLINE void gathered_faces(int axis, const slv_mesh *mesh, const slv_pass *pass,
                           const slv_face_list *list, size_t first)
{
    const slv_face *faces[LANES];
    EACH (lane, LANES)
        faces[lane] = &list->faces[first + lane < list->count ? first + lane : list->count - 1];
    double states[STENCIL][VARIABLES][LANES], x[STENCIL][SLV_AXES][LANES] = {0};
    double plus[STENCIL][VARIABLES][LANES], minus[STENCIL][VARIABLES][LANES];
    int from = list->first_order ? MIDDLE : 0, to = STENCIL - from;
    for (int s = from; s < to; s++) gather_point(mesh, pass, faces, axis, s, states[s], x[s]);
    place at = {.t = splat(pass->flux_time), .uniform = mesh->uniform};
    vec u[VARIABLES], flux[VARIABLES];
    for (int s = from; s < to; s++) {
        load_state(states[s][0], LANES, u);
        EACH (d, AXES) at.x[d] = load(x[s][d]);
        split_flux(axis, u, &at, pass->splitting.alpha[axis], plus[s][0], minus[s][0], LANES);
    }
    split_rows rows = {.line = LANES};
    UNROLLED (s, STENCIL) rows.plus[s] = plus[s][0], rows.minus[s] = minus[s][0];
    if (list->first_order) {
        EACH (k, VARIABLES)
            flux[k] = 0.5 * FLUX_SCALE * (load(plus[MIDDLE][k]) + load(minus[REACH][k]));
    } else {
#if CHARACTERISTIC
        OVER (k, VARIABLES) u[k] = 0.5 * (load(states[MIDDLE][k]) + load(states[REACH][k]));
        EACH (d, AXES) at.x[d] = 0.5 * (load(x[MIDDLE][d]) + load(x[REACH][d]));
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
    }
    EACH (k, VARIABLES) store(list->flux + k * list->stride + first, flux[k]);
    if (!list->first_order)
        EACH (lane, LANES)
            blend_node_flux(pass, faces[lane], list->flux + first + lane, list->stride);
}

#endif
