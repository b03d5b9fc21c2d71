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

/* Four points in a line, low to high. Variable k of a point lies k strides further on. The
 * slopes have a state for each axis across the line. */
typedef struct {
    const double *value[4], *slope[4];
    ptrdiff_t value_stride, slope_stride;
} four_points;

INLINE bool reads_slope(int axis, int across, int k)
{
    return CROSS_TERMS && slope_used[(axis * ACROSS + across) * VARIABLES + k];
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
        UNROLLED (c, AXES - 1)
            if (reads_slope(axis, c, k))
                gradient[slv_axis_across(AXES, axis, c) * VARIABLES + k] =
                    interpolate(near->slope, (c * VARIABLES + k) * near->slope_stride + i, wide);
    }
    model_diffusion(axis, w, gradient, at, out);
    vec sum = {0};
    OVER (k, WITH_HOOPS)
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
    vec narrow[WITH_HOOPS];
    two_point_diffusion(axis, per_spacing, &same, i, &there, narrow);
    OVER (k, WITH_HOOPS) out[k] = choose(good, out[k], narrow[k]);
}

/* `own` is D from four points, and the others are those of the second difference. */
INLINE vec diffusive_flux(vec own, vec below, vec middle, vec above)
{
    return vfma(splat(-1.0 / 24), vfma(splat(-2), middle, below + above), own);
}

/* The same for term n along the radius. The mean of two faces' hoop stresses is then the value at
 * the point between them. */
INLINE vec radial_diffusive_flux(const radial_faces *faces, int n, vec own, const vec *three)
{
    if (n >= VARIABLES) return own - 0.125 * vfma(splat(-2), three[1], three[0] + three[2]);
    vec flux = diffusive_flux(own, three[0], three[1], three[2]);
    UNROLLED (s, is_radial[n] ? 0 : 3)
        flux = vfma(faces->of[SLV_DIFFUSIVE_CORRECTION + s], three[s], flux);
    return flux;
}

/* What view e of such faces has of variable k's diffusive flux, given all the terms. */
INLINE vec radial_diffusive_view(const radial_faces *faces, int e, int k, const vec *terms)
{
    const int stress = WITH_HOOPS - VARIABLES + k;
    if (e == VIEWS) return terms[k];
    if (!is_radial[k]) return vfma(faces->of[SLV_AREA_EXCESS + e], terms[k], terms[k]);
    return diffuses[stress] ? vfma(faces->of[SLV_HOOP_SHARE + e], terms[stress], terms[k])
                            : terms[k];
}

INLINE vec less_diffusion(vec face, vec flux)
{
    return vfma(splat(-FLUX_SCALE), flux, face);
}

#endif
