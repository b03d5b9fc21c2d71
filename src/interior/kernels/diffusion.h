/* The diffusive flux at a vector of faces, of fourth order.
 *
 * D at a face comes from the balanced quantities at the four points around it: their interpolant
 * (-1, 9, 9, -1)/16, their derivative (1, -27, 27, -1)/24h, and the interpolant of their slopes
 * across the line. The flux is D less a 24th of its second difference over three faces. At order 3
 * that difference takes D from two points, which is accurate enough and needs only two ghosts. */
#ifndef SLV_INTERIOR_KERNELS_DIFFUSION_H
#define SLV_INTERIOR_KERNELS_DIFFUSION_H

#include "interior/kernels/face.h"
#include "interior/kernels/interior_tuning.h"

/* Four points in a line, low to high. Variable k of a point lies k strides further on. */
typedef struct {
    const double *value[4], *slope[4];
    ptrdiff_t value_stride, slope_stride;
} four_points;

INLINE bool reads_slope(int axis, int k)
{
    return CROSS_TERMS && slope_used[axis * VARIABLES + k];
}

/* The derivative at a point, from the two before it and the two after. */
INLINE vec central_slope(vec a, vec b, vec c, vec d, double per_spacing)
{
    return vfma(splat(8), c - b, a - d) * (per_spacing * (1.0 / 12));
}

INLINE vec interpolate(const double *const *points, ptrdiff_t at, bool wide)
{
    vec inner = load(points[1] + at) + load(points[2] + at);
    if (!wide) return 0.5 * inner;
    return 0.0625 * vfma(splat(9), inner, -(load(points[0] + at) + load(points[3] + at)));
}

/* From all four points if `wide`, or else the inner two. Returns where that is sound. */
INLINE mask evaluate_diffusion(int axis, bool wide, double per_spacing, const four_points *near,
                               ptrdiff_t i, const place *at, vec *out)
{
    vec w[VARIABLES], gradient[AXES * VARIABLES] = {0};
    OVER (k, VARIABLES) {
        const ptrdiff_t own = k * near->value_stride + i;
        vec rise = load(near->value[2] + own) - load(near->value[1] + own);
        if (wide)
            rise = vfma(splat(27), rise, load(near->value[0] + own) - load(near->value[3] + own));
        w[k] = interpolate(near->value, own, wide);
        gradient[axis * VARIABLES + k] = rise * (per_spacing * (wide ? 1.0 / 24 : 1));
        if (reads_slope(axis, k))
            gradient[(AXES - 1 - axis) * VARIABLES + k] =
                interpolate(near->slope, k * near->slope_stride + i, wide);
    }
    model_diffusion(axis, w, gradient, at, out);
    vec sum = {0};
    OVER (k, VARIABLES)
        if (diffuses[k]) sum += out[k];
    mask good = is_finite(sum);
    if (CARRIER >= 0 && balances_itself[DENSITY]) {
        const ptrdiff_t own = DENSITY * near->value_stride + i;
        good &= w[DENSITY] >
                THINNEST_FACE * vmin(load(near->value[1] + own), load(near->value[2] + own));
    }
    return good;
}

OUTLINE void two_point_diffusion(int axis, double per_spacing, const four_points *near, ptrdiff_t i,
                                 const place *at, vec *out)
{
    UNROLLED (d, AXES)
        if (d == axis) evaluate_diffusion(d, false, per_spacing, near, i, at, out);
}

/* At a shock the interpolant of four points may be too thin, or have no D at all; that of two is
 * not. */
INLINE void diffusion_at(int axis, bool wide, double per_spacing, const four_points *near,
                         ptrdiff_t i, const place *at, vec *out)
{
    mask good = evaluate_diffusion(axis, wide, per_spacing, near, i, at, out);
    if (!wide || !any(~good)) return;
    const four_points same = *near; /* copies, so that the originals can stay in registers */
    const place there = *at;
    vec narrow[VARIABLES];
    two_point_diffusion(axis, per_spacing, &same, i, &there, narrow);
    OVER (k, VARIABLES) out[k] = choose(good, out[k], narrow[k]);
}

/* `own` is D from four points, and the others are those of the second difference. */
INLINE vec diffusive_flux(vec own, vec below, vec middle, vec above)
{
    return vfma(splat(-1.0 / 24), vfma(splat(-2), middle, below + above), own);
}

INLINE vec less_diffusion(vec face, vec flux)
{
    return vfma(splat(-FLUX_SCALE), flux, face);
}

#endif
