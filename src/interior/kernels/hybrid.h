/* The hybrid flux: linear where the state is smooth, and WENO wave by wave where it is rough.
 *
 * Everything is written in sums and differences of pairs of points around the face, and sums over
 * variables go in an order that exchanging the axes does not change. So a symmetric flow stays
 * symmetric to the bit. In 3D that holds for reflections only: a sum of three terms has
 * an order. */
#ifndef SLV_INTERIOR_KERNELS_HYBRID_H
#define SLV_INTERIOR_KERNELS_HYBRID_H

#include "interior/kernels/rough.h"

/* The points around a run of faces, from low to high. Variables lie a line apart. */
typedef struct {
    const double *flux[STENCIL], *state[STENCIL];
    ptrdiff_t flux_line, state_line;
} stencil_rows;

/* A variable's size at a face is least + of_state |U + U'| + of_flux |F + F'|, from its
 * two points. */
typedef struct {
    double alpha, of_state, of_flux, least[VARIABLES];
} gauge;

/* A vector's components pass through 0, so their size is that of the largest on the grid. */
INLINE void set_gauge(const slv_splitting *splitting, int axis, gauge *g)
{
    double range = RANGE_TO_SIZE * splitting->range, weak = range < 1 ? range : 1;
    g->alpha = splitting->alpha[axis];
    g->of_state = weak + LEAST_SIZE;
    g->of_flux = g->alpha > 0 ? LEAST_SIZE / g->alpha : 0;
    OVER (k, VARIABLES) {
        double largest = largest_sibling(splitting->scale, k);
        g->least[k] = g->of_state * ((in_vector[k] ? 2 : LARGEST_SHARE) * largest) + ABSOLUTE_FLOOR;
    }
}

/* `share` times the size. */
INLINE vec size_at(const gauge *g, int k, double share, vec state_sum, vec flux_sum)
{
    vec size = vfma(splat(share * g->of_flux), vabs(flux_sum), splat(share * g->least[k]));
    return in_vector[k] ? size : vfma(splat(share * g->of_state), vabs(state_sum), size);
}

/* The coefficient of the highest difference in the linear flux. */
INLINE vec damping_of(const slv_splitting *splitting, int axis, mask upwind)
{
    double full = (REACH == 3 ? -0.1 : 1.0 / 3) * splitting->alpha[axis];
    return choose(upwind, splat(full), splat(splitting->upwinding * full));
}

/* The values at the stencil's points. Where they are `adjacent` in memory, wide
 * vectors are shifted instead, since each load would straddle two cache lines. */
INLINE void load_stencil(const double *const *rows, bool adjacent, ptrdiff_t at, vec *values)
{
#if defined(X86) && LANES == 8
    if (adjacent) {
        const double *middle = rows[REACH] + at;
        __m512i low = (__m512i)load(middle - LANES), own = (__m512i)load(middle);
        __m512i high = (__m512i)load(middle + LANES);
        const vec all[] = {
            (vec)_mm512_alignr_epi64(own, low, 5),  (vec)_mm512_alignr_epi64(own, low, 6),
            (vec)_mm512_alignr_epi64(own, low, 7),  (vec)own,
            (vec)_mm512_alignr_epi64(high, own, 1), (vec)_mm512_alignr_epi64(high, own, 2)};
        UNROLLED (s, STENCIL) values[s] = all[SLV_MAX_REACH - REACH + s];
        return;
    }
#endif
    (void)adjacent;
    UNROLLED (s, STENCIL) values[s] = load(rows[s] + at);
}

/* The compiler would rather load a value again for each use. */
INLINE vec in_register(vec value)
{
#ifdef X86
    __asm__("" : "+v"(value));
#endif
    return value;
}

/* One variable's flux, times FLUX_SCALE: the central one of order 6 or 4, less a share of the
 * upwind dissipation. Raises the share of the rough flux, which grows from 0 at the sensor's
 * threshold to 1 at twice that. */
INLINE vec linear_flux(const stencil_rows *rows, bool adjacent, const gauge *g, int k, ptrdiff_t i,
                       vec damping, double *rough_share)
{
    vec u[STENCIL], f[STENCIL], pair[REACH], sum[REACH], rise[REACH];
    load_stencil(rows->state, adjacent, k * rows->state_line + i, u);
    load_stencil(rows->flux, adjacent, k * rows->flux_line + i, f);
    UNROLLED (s, REACH) {
        vec low = in_register(u[MIDDLE - s]), high = in_register(u[REACH + s]);
        sum[s] = low + high, rise[s] = high - low, pair[s] = f[MIDDLE - s] + f[REACH + s];
    }
    vec bend = sum[MIDDLE] - sum[0];
#if REACH == 3
    /* The difference and the sum of the fourth differences at the two nearest points. */
    vec odd = vfma(splat(10), rise[0], vfma(splat(-5), rise[1], rise[2]));
    vec rough = vabs(odd) + vabs(vfma(splat(-3), sum[1] - sum[0], bend));
#else
    /* Four points in the middle of a shock may lie on a line, so a steep slope is rough too. */
    vec odd = vfma(splat(-3), rise[0], rise[1]);
    vec steep = vabs(rise[0]) - size_at(g, k, STEEP_JUMP, sum[0], pair[0]);
    vec rough = vabs(odd) + vmax(steep, splat(0));
#endif
    vec allowed = vfma(splat(ROUGH_VARIATION[REACH]), vabs(rise[MIDDLE]) + vabs(bend),
                       size_at(g, k, ROUGH_SIZE, sum[0], pair[0]));
    if (__builtin_expect(any_above(rough, allowed), 0))
        store(rough_share, vmax(vmin(splat(1), rough / allowed - 1), load(rough_share)));
    return vfma(damping, odd, central_flux(pair));
}

/* Gives the rough flux its share in the fluxes at out + k line. `at` is the faces' place. */
INLINE void blend_rough_flux(int axis, const stencil_rows *rows, const gauge *g, ptrdiff_t i,
                             const place *at, vec share, double *out, ptrdiff_t line)
{
    rough_face face;
    face.alpha = g->alpha, face.strong = (mask){0};
    OVER (k, VARIABLES) {
        vec f[STENCIL], u[STENCIL];
        UNROLLED (s, STENCIL) {
            f[s] = load(rows->flux[s] + k * rows->flux_line + i);
            u[s] = load(rows->state[s] + k * rows->state_line + i);
        }
        UNROLLED (s, STENCIL - 1) {
            face.change[k].flux[s] = f[s + 1] - f[s];
            face.change[k].state[s] = u[s + 1] - u[s];
        }
        vec state_sum = u[MIDDLE] + u[REACH], flux_sum = f[MIDDLE] + f[REACH];
        face.state[0][k] = u[MIDDLE], face.state[1][k] = u[REACH], face.mean[k] = 0.5 * state_sum;
        face.size[k] = size_at(g, k, 1, state_sum, flux_sum);
        face.strong |= vabs(face.change[k].state[MIDDLE]) > TURNING_JUMP * face.size[k];
        face.flux[k] = 0.5 * FLUX_SCALE * flux_sum;
    }
    add_waves(axis, at, &face);
    OVER (k, VARIABLES) {
        vec linear = load(out + k * line);
        store(out + k * line,
              choose(share > 0, vfma(share, face.flux[k] - linear, linear), linear));
    }
}

/* One copy for each axis. */
OUTLINE void take_rough_faces(int axis, const stencil_rows *rows, const gauge *g, ptrdiff_t i,
                              const place *at, vec share, double *out, ptrdiff_t line)
{
    UNROLLED (d, AXES)
        if (d == axis) blend_rough_flux(d, rows, g, i, at, share, out, line);
}

#endif
