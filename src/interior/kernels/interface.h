/* Faces at and beside an interface, where the medium jumps.
 *
 * A stencil that crossed it would tie the stiff side's stress to the light side's mass, which is
 * faster than any wave. So stencils end there, and the interface sends each wave into its own side
 * with that side's impedance. */
#ifndef SLV_INTERIOR_KERNELS_INTERFACE_H
#define SLV_INTERIOR_KERNELS_INTERFACE_H

#include "interior/kernels/dense.h"
#include "interior/kernels/face.h"

/* Points past an interface repeat the last one before it. jumps[s] lies between s and s + 1. */
INLINE void end_at_interfaces(const mask *jumps, face_stencil *near)
{
    EACH (end, 2) {
        mask past = {0};
        for (int depth = 1, way = end ? 1 : -1; depth < REACH; depth++) {
            int s = MIDDLE + end + way * depth;
            past |= jumps[s - end];
            EACH (n, POINT_TERMS)
                near->terms[s][n] = choose(past, near->terms[s - way][n], near->terms[s][n]);
        }
    }
}

/* The waves on one side of an interface. */
typedef struct {
    vec speed[VARIABLES], right[SQUARE], left[SQUARE];
    vec share[VARIABLES]; /* 1 for a wave that runs into this side, and 1/2 for one at rest */
} side_waves;

OUTLINE void find_side_waves(int axis, const face_stencil *near, int e, const double *scale,
                             side_waves *waves)
{
    vec a[SQUARE], unit[VARIABLES], fastest = {0};
    place along = along_axis(&near->at[e], axis);
    model_flux_jacobian(near->state[e], &along, a);
    EACH (k, VARIABLES) unit[k] = splat(CONSTANT_JACOBIAN ? 1 : scale[k]);
    eigensystem(a, unit, waves->speed, waves->right, waves->left);
    EACH (w, VARIABLES) fastest = vmax(vabs(waves->speed[w]), fastest);
    EACH (w, VARIABLES) {
        vec inwards = e ? waves->speed[w] : -waves->speed[w];
        waves->share[w] =
            choose(vabs(inwards) <= RESTING_WAVE * fastest, splat(0.5), indicator(inwards > 0));
    }
}

/* A wave with the vector r and the speed c that changes its side's point by the flux r changes
 * F + M phi on the interface by r + (M - M_side) (phi_U r)/c. Adds each times its left vector. */
INLINE void add_responses(int axis, const face_stencil *near, int e, const product_terms *ends,
                          const side_waves *waves, vec *matrix)
{
    enum { N = VARIABLES };
    vec gradients[POTENTIALS * N];
    if (PRODUCTS) model_potential_gradients(axis, near->state[e], &near->at[e], gradients);
    EACH (w, N) {
        vec response[N];
        copy_vectors(response, waves->right + w * N, N);
        EACH (p, PRODUCTS) {
            vec rise = dot(gradients + p * N, waves->right + w * N) / waves->speed[w];
            rise = choose(waves->share[w] == 1, 0.5 * rise, splat(0));
            EACH (k, N)
                response[k] +=
                    (ends[1 - e].coefficient[p * N + k] - ends[e].coefficient[p * N + k]) * rise;
        }
        EACH (k, N)
            EACH (j, N) matrix[k * N + j] += waves->share[w] * response[k] * waves->left[w * N + j];
    }
}

/* Splits the jump of F + M phi into the waves of both sides. Returns where these are as many as the
 * variables; they are not where a wave turns round at the interface. */
OUTLINE mask interface_flux(int axis, const face_stencil *near, const double *scale,
                            face_views seen)
{
    enum { N = VARIABLES };
    side_waves waves[2];
    product_terms ends[2];
    vec matrix[SQUARE] = {0}, jump[N], count = {0};
    EACH (e, 2) {
        find_side_waves(axis, near, e, scale, &waves[e]);
        products_at(axis, near->state[e], &near->at[e], &ends[e]);
    }
    EACH (e, 2) add_responses(axis, near, e, ends, &waves[e], matrix);
    EACH (k, N) {
        jump[k] = near->terms[REACH][FLUX_TERM + k] - near->terms[MIDDLE][FLUX_TERM + k];
        count += waves[0].share[k] + waves[1].share[k];
    }
    add_path(axis, splat(1), &ends[0], &ends[1], jump);
    solve(N, matrix, jump, 1);
    mask good = count == (double)N;
    vec flux[2][N];
    EACH (e, 2) {
        copy_vectors(flux[e], near->terms[MIDDLE + e] + FLUX_TERM, N);
        EACH (w, N) {
            vec amplitude = (e ? -1.0 : 1.0) * waves[e].share[w] * dot(waves[e].left + w * N, jump);
            EACH (k, N) flux[e][k] += amplitude * waves[e].right[w * N + k];
        }
    }
    EACH (k, N) {
        bool conserved = true; /* then the two agree but for round-off, which must go too */
        EACH (p, PRODUCTS) conserved &= !has_coefficient(axis, p, k);
        good &= is_finite(flux[0][k] + flux[1][k]);
        EACH (e, ALL_VIEWS)
            seen[e][k] = is_still[k] ? splat(0)
                                     : FLUX_SCALE * (conserved || e == VIEWS
                                                         ? 0.5 * (flux[0][k] + flux[1][k])
                                                         : flux[e % 2][k]);
    }
    return good;
}

#endif
