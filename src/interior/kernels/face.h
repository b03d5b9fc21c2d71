/* The high-order flux at a vector of faces, from values that have been gathered around them.
 *
 * With a product M phi_x, let Phi be the central interpolant of phi at the face. The flux is that
 * of F + M (phi - Phi), with M the mean of the face's two points, and each point sees it plus its
 * own M (Phi - phi). The dissipation acts on the balanced quantities. At rest nothing is left of
 * either.
 */
#ifndef SLV_INTERIOR_KERNELS_FACE_H
#define SLV_INTERIOR_KERNELS_FACE_H

#include "interior/kernels/products.h"
#include "interior/kernels/radial.h"

#if HYBRID
#include "interior/kernels/hybrid.h"
#endif

/* The axes across a line, as slv_axis_across numbers them. */
enum { ACROSS = AT_LEAST_1(AXES - 1) };

/* What a face reads of each point in its stencil. */
enum { FLUX_TERM = 0, BALANCED_TERM = VARIABLES, POTENTIAL_TERM = 2 * VARIABLES };
enum { HOOP_TERM = POTENTIAL_TERM + PRODUCTS, POINT_TERMS = HOOP_TERM + WITH_HOOPS - VARIABLES };

typedef struct {
    vec terms[STENCIL][POINT_TERMS];
    vec state[2][VARIABLES]; /* of the face's own two points */
    place at[2];
} face_stencil;

/* Times FLUX_SCALE: the flux that the point below sees. With two views, then the one that the point
 * above sees, and the part that both have in common. */
enum { ALL_VIEWS = VIEWS > 1 ? SLV_FACE_VIEWS : 1 };
typedef vec face_views[ALL_VIEWS][VARIABLES];

INLINE void terms_at(int axis, const vec *u, const place *at, vec *terms)
{
    model_flux(axis, u, at, terms + FLUX_TERM);
    model_balanced(u, at, terms + BALANCED_TERM);
    model_potentials(axis, u, at, terms + POTENTIAL_TERM);
    if (REVOLVED) model_hoop(u, at, terms + HOOP_TERM);
}

/* Across a periodic side the two points lie a period apart. */
INLINE place place_between(const slv_mesh *mesh, int axis, const place *low, const place *high)
{
    place at = *high;
    at.stored = NULL;
    vec half = splat(0.5 * mesh->spacing[axis]), gap = high->x[axis] - low->x[axis];
    at.x[axis] = choose(gap > half, 0.5 * (low->x[axis] + high->x[axis]), high->x[axis] - half);
    return at;
}

/* Puts the products into the fluxes of the `reach` points on each side, and starts the views. */
INLINE void absorb_products(int axis, int reach, face_stencil *near, face_views seen)
{
    vec m[2][POTENTIALS * VARIABLES];
    UNROLLED (e, 2) model_coefficients(axis, near->state[e], &near->at[e], m[e]);
    UNROLLED (e, ALL_VIEWS)
        OVER (k, VARIABLES) seen[e][k] = splat(0);
    OVER (p, PRODUCTS) {
        enum { OUTERMOST = STENCIL - 1 };
        const int term = POTENTIAL_TERM + p;
        vec rise[STENCIL], mean = 0.5 * (near->terms[MIDDLE][term] + near->terms[REACH][term]);
        UNROLLED (s, 2 * reach)
            rise[REACH - reach + s] = near->terms[REACH - reach + s][term] - mean;
        vec above_mean = {0};
        if (reach == 2) above_mean = (-1.0 / 12) * (rise[0] + rise[OUTERMOST]);
        if (reach == 3)
            above_mean = (1.0 / 60) *
                         vfma(splat(-8), rise[1] + rise[OUTERMOST - 1], rise[0] + rise[OUTERMOST]);
        UNROLLED (s, 2 * reach) rise[REACH - reach + s] -= above_mean;
        OVER (k, VARIABLES) {
            if (!has_coefficient(axis, p, k)) continue;
            const int entry = p * VARIABLES + k;
            vec middle = 0.5 * (m[0][entry] + m[1][entry]);
            UNROLLED (s, 2 * reach) {
                vec *flux = &near->terms[REACH - reach + s][FLUX_TERM + k];
                *flux = vfma(middle, rise[REACH - reach + s], *flux);
            }
            UNROLLED (e, VIEWS)
                seen[e][k] = vfma(-FLUX_SCALE * m[e][entry], rise[MIDDLE + e], seen[e][k]);
        }
    }
}

/* Turns the balanced quantities into states about the face's mean one, by the derivative of U by W.
 * Of the two points' diagonals the smaller counts, or the stiffer side would get too much. */
INLINE void linearise_balance(int reach, face_stencil *near)
{
    enum { N = VARIABLES };
    vec slope[2][SQUARE], mean[N];
    UNROLLED (e, 2)
        model_unbalanced_jacobian(near->terms[MIDDLE + e] + BALANCED_TERM, &near->at[e], slope[e]);
    OVER (k, N) {
        mean[k] =
            0.5 * (near->terms[MIDDLE][BALANCED_TERM + k] + near->terms[REACH][BALANCED_TERM + k]);
        OVER (j, N) {
            if (!unbalanced_entry_used[k * N + j]) continue;
            vec a = slope[0][k * N + j], b = slope[1][k * N + j];
            slope[0][k * N + j] = j == k ? choose(vabs(a) < vabs(b), a, b) : 0.5 * (a + b);
        }
    }
    UNROLLED (s, 2 * reach) {
        vec *w = near->terms[REACH - reach + s] + BALANCED_TERM, change[N];
        OVER (k, N) change[k] = w[k] - mean[k];
        OVER (k, N) {
            if (balances_itself[k] && !is_still[k]) continue;
            w[k] = 0.5 * (near->state[0][k] + near->state[1][k]);
            OVER (j, N)
                if (unbalanced_entry_used[k * N + j])
                    w[k] = vfma(slope[0][k * N + j], change[j], w[k]);
        }
    }
}

INLINE void prepare_face(int axis, int reach, face_stencil *near, face_views seen)
{
    if (PRODUCTS) absorb_products(axis, reach, near, seen);
    if (BALANCED) linearise_balance(reach, near);
}

INLINE void complete_views(const vec *flux, face_views seen)
{
    UNROLLED (e, ALL_VIEWS)
        OVER (k, VARIABLES)
            seen[e][k] = is_still[k] ? splat(0) : PRODUCTS ? flux[k] + seen[e][k] : flux[k];
}

/* How the faces are to be reconstructed. */
typedef struct {
    mask upwind; /* see SLV_IS_UPWIND */
    vec linear;  /* the share that keeps the weights of smooth data in any case */
} face_options;

/* Returns the share that the faces give to nonlinear weights. */
#if HYBRID
INLINE vec reconstruct_face(int axis, const slv_mesh *mesh, const slv_splitting *splitting,
                            const face_stencil *near, face_options how, vec *flux)
{
    vec share = {0}, damping = damping_of(splitting, axis, how.upwind);
    stencil_rows rows = {.flux_line = LANES, .state_line = LANES};
    UNROLLED (s, STENCIL) {
        rows.flux[s] = (const double *)(near->terms[s] + FLUX_TERM);
        rows.state[s] = (const double *)(near->terms[s] + BALANCED_TERM);
    }
    gauge g;
    set_gauge(splitting, axis, &g);
    OVER (k, VARIABLES) flux[k] = linear_flux(&rows, false, &g, k, 0, damping, (double *)&share);
    share *= 1 - how.linear;
    if (!any(share > 0)) return share;
    const stencil_rows all_rows = rows; /* copies, so that the originals can stay in registers */
    const gauge same_gauge = g;
    place at = place_between(mesh, axis, &near->at[0], &near->at[1]);
    take_rough_faces(axis, &all_rows, &same_gauge, 0, &at, share, (double *)flux, LANES);
    return share;
}
#else
INLINE vec reconstruct_face(int axis, const slv_mesh *mesh, const slv_splitting *splitting,
                            const face_stencil *near, face_options how, vec *flux)
{
    vec plus[STENCIL][VARIABLES], minus[STENCIL][VARIABLES], alpha = splat(splitting->alpha[axis]);
    split_rows rows = {.line = LANES};
    UNROLLED (s, STENCIL) {
        OVER (k, VARIABLES) {
            vec f = near->terms[s][FLUX_TERM + k], u = near->terms[s][BALANCED_TERM + k];
            plus[s][k] = vfma(alpha, u, f), minus[s][k] = vfma(-alpha, u, f);
        }
        rows.plus[s] = (const double *)plus[s], rows.minus[s] = (const double *)minus[s];
    }
#if CHARACTERISTIC
    vec mean[VARIABLES];
    OVER (k, VARIABLES) mean[k] = 0.5 * (near->state[0][k] + near->state[1][k]);
    place at = place_between(mesh, axis, &near->at[0], &near->at[1]);
    wave_basis basis;
    bool known = false;
    characteristic_flux(axis, &rows, 0, mean, &at, splitting, &basis, &known, flux);
#else
    (void)mesh;
    EACH (k, VARIABLES) {
        epsilon_rule rule = epsilon_rule_of(splitting, least_flux(splitting, axis, k));
        flux[k] = finish_face(weigh_face(measure_component(&rows, k * LANES, rule)));
    }
#endif
    EACH (k, any(how.linear > 0) ? VARIABLES : 0) {
        vec linear = linear_face(measure_component(&rows, k * LANES, (epsilon_rule){0}));
        flux[k] = choose(how.linear > 0, vfma(how.linear, linear - flux[k], flux[k]), flux[k]);
    }
    return 1 - how.linear;
}
#endif

/* Spoils the stencil, and along a radius returns how far the faces count as jumps. */
INLINE vec high_order_flux(int axis, const slv_mesh *mesh, const slv_splitting *splitting,
                           face_stencil *near, face_options how, face_views seen)
{
    vec flux[VARIABLES];
    prepare_face(axis, REACH, near, seen);
    vec jump = reconstruct_face(axis, mesh, splitting, near, how, flux);
    if (is_radius(axis) && any(jump > 0)) {
        const double *states[STENCIL];
        UNROLLED (s, STENCIL) states[s] = (const double *)(near->terms[s] + BALANCED_TERM);
        jump *= jump_share(states, LANES, 0);
    }
    complete_views(flux, seen);
    return jump;
}

/* For a stencil that is not spoilt yet. At first order it has only the face's own two points. */
INLINE void find_radial_terms(const radial_faces *faces, const face_stencil *near, bool first_order,
                              radial_terms *terms)
{
    OVER (k, REVOLVED ? VARIABLES : 0) {
        vec flux[STENCIL], hoop[STENCIL];
        UNROLLED (s, STENCIL) {
            const vec *point = near->terms[first_order ? MIDDLE + (s > MIDDLE) : s];
            flux[s] = point[FLUX_TERM + k], hoop[s] = point[HOOP_TERM + k];
        }
        terms[k] = radial_terms_of(faces, k, flux, hoop);
    }
}

INLINE void revolve_views(const radial_faces *faces, const radial_terms *terms, vec jump,
                          face_views seen)
{
    UNROLLED (e, ALL_VIEWS)
        OVER (k, VARIABLES)
            seen[e][k] += radial_part(faces, e, k, &terms[k], jump, seen[ALL_VIEWS - 1][k]);
}

/* The speed that splits a flux of first order. That of the grid would smear a slow shock for the
 * sake of a hot spot far away. It stays where the speeds at a few states may miss the fastest: in a
 * medium, and for scalars, whose flux need not be convex. */
#if HYBRID
OUTLINE vec first_order_speed(int axis, double alpha, const face_stencil *near)
{
    if (UNCOUPLED || CONSTANT_JACOBIAN || COLOURED || MEDIUM_VARIES || PRODUCTS || BALANCED)
        return splat(alpha);
    vec top[AXES] = {0};
    mask unknown = {0};
    for (int third = 0; third <= 3; third++) {
        vec u[VARIABLES];
        const double rest = (3 - third) / 3.0, share = third / 3.0;
        OVER (k, VARIABLES) u[k] = rest * near->state[0][k] + share * near->state[1][k];
        unknown |= raise_speeds(u, &near->at[third / 2], ~(mask){0}, top);
    }
    return choose(unknown, splat(alpha), vmin(MARKED_SPEED * top[axis], splat(alpha)));
}
#else
INLINE vec first_order_speed(int axis, double alpha, const face_stencil *near)
{
    (void)axis, (void)near;
    return splat(alpha);
}
#endif

/* Reads only the face's own two points, and spoils them. */
INLINE void lax_friedrichs_flux(int axis, const slv_splitting *splitting, face_stencil *near,
                                face_views seen)
{
    vec flux[VARIABLES], alpha = splat(splitting->alpha[axis]);
    if (!splitting->marks_take_alpha) alpha = first_order_speed(axis, splitting->alpha[axis], near);
    prepare_face(axis, 1, near, seen);
    const vec *low = near->terms[MIDDLE], *high = near->terms[REACH];
    OVER (k, VARIABLES)
        flux[k] = 0.5 * FLUX_SCALE *
                  (vfma(alpha, low[BALANCED_TERM + k], low[FLUX_TERM + k]) +
                   vfma(-alpha, high[BALANCED_TERM + k], high[FLUX_TERM + k]));
    complete_views(flux, seen);
}

#endif
