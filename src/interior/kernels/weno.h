/* The flux at a face, from the split fluxes F + alpha U and F - alpha U around it. */
#ifndef SLV_INTERIOR_KERNELS_WENO_H
#define SLV_INTERIOR_KERNELS_WENO_H

#include "interior/kernels/eigen.h"
#include "interior/kernels/smoothness.h"

/* Values ordered with the wind; the face lies after the middle one. */
typedef struct {
    vec at[UPWIND_POINTS];
} upwind_values;

/* A reconstruction goes in three phases, so that a loop can overlap those of successive faces. */
INLINE smoothness measure(upwind_values f, vec epsilon)
{
    slopes d;
    UNROLLED (s, UPWIND_POINTS - 1) d.at[s] = f.at[s + 1] - f.at[s];
    return measure_slopes(d, epsilon);
}

#if REACH == 3
/* The middle candidates of both winds, times 3. */
INLINE vec central(upwind_values plus, upwind_values minus)
{
    vec sides = vfma(splat(-0.5), plus.at[1] + minus.at[1], plus.at[3] + minus.at[3]);
    return vfma(splat(2.5), plus.at[2] + minus.at[2], sides);
}
#else
INLINE vec central(upwind_values plus, upwind_values minus)
{
    vec sum = plus.at[1] + minus.at[1];
    return sum + sum;
}
#endif

typedef struct {
    smoothness plus, minus;
    vec central;
} measured;

typedef struct {
    fraction plus, minus;
    vec central;
} weighed;

INLINE measured measure_face(upwind_values plus, upwind_values minus, vec epsilon)
{
    return (measured){measure(plus, epsilon), measure(minus, epsilon), central(plus, minus)};
}

INLINE weighed weigh_face(measured face)
{
    return (weighed){weigh(face.plus), weigh(face.minus), face.central};
}

INLINE vec finish_face(weighed face)
{
    return face.central + (face.plus.numerator / face.plus.denominator +
                           face.minus.numerator / face.minus.denominator);
}

/* With the weights of smooth data. */
INLINE vec linear_face(measured face)
{
    vec first = face.plus.departure[0] + face.minus.departure[0];
    vec second = face.plus.departure[1] + face.minus.departure[1];
    return face.central + linear_part(first, second);
}

/* epsilon = share size^2 + floor. */
typedef struct {
    vec share, floor;
} epsilon_rule;

INLINE double least_flux(const slv_splitting *splitting, int axis, int variable)
{
    double scale = splitting->scale[variable];
    /* A variable that is still 0 everywhere borrows the least scale of the others. */
    EACH (k, splitting->scale[variable] > 0 ? 0 : VARIABLES)
        if (splitting->scale[k] > 0 && (scale == 0 || splitting->scale[k] < scale))
            scale = splitting->scale[k];
    return RELATIVE_FLOOR * splitting->alpha[axis] * scale;
}

INLINE epsilon_rule epsilon_rule_of(const slv_splitting *splitting, double least)
{
    if (CLASSIC) return (epsilon_rule){splat(0), splat(CLASSIC_EPSILON)};
    return (epsilon_rule){splat(INDICATOR_SCALE * splitting->epsilon),
                          splat(least * least + ABSOLUTE_FLOOR)};
}

/* Where the split fluxes of a run of faces are: plus[s] and minus[s] belong to stencil point s,
 * from low to high, and variables lie `line` apart. */
typedef struct {
    const double *plus[STENCIL], *minus[STENCIL];
    ptrdiff_t line;
} split_rows;

INLINE measured measure_component(const split_rows *rows, ptrdiff_t i, epsilon_rule rule)
{
    upwind_values plus, minus;
    UNROLLED (s, UPWIND_POINTS) {
        plus.at[s] = load(rows->plus[s] + i);
        minus.at[s] = load(rows->minus[UPWIND_POINTS - s] + i);
    }
    vec square = plus.at[MIDDLE] * plus.at[MIDDLE] + minus.at[MIDDLE] * minus.at[MIDDLE];
    return measure_face(plus, minus, vfma(rule.share, square, rule.floor));
}

#if CHARACTERISTIC
typedef struct {
    vec right[SQUARE], left[SQUARE];
} wave_basis;

INLINE void find_basis(int axis, const vec *u, const place *at, const vec *size, wave_basis *basis)
{
#if CLOSED_VECTORS
    (void)size;
    model_axis_vectors(axis, u, at, basis->right, basis->left);
#else
    vec a[SQUARE], unit[VARIABLES], speed[VARIABLES];
    place along = along_axis(at, axis);
    model_flux_jacobian(u, &along, a);
    /* The other axes give a transverse momentum at rest the scale of its pressure; in units of its
     * round-off it would pollute the waves that share its speed. */
    model_flux_size(slv_axis_across(AXES, axis, 0), u, at, unit);
    if (AXES == 3) {
        vec third[VARIABLES];
        model_flux_size(slv_axis_across(AXES, axis, 1), u, at, third);
        EACH (k, VARIABLES) unit[k] = vmax(third[k], unit[k]);
    }
    EACH (k, VARIABLES) unit[k] = CONSTANT_JACOBIAN ? splat(1) : size[k] + unit[k];
    eigensystem(a, unit, speed, basis->right, basis->left);
#endif
}

/* Reconstructs wave by wave, in the basis at the state `mean`. If the Jacobian is constant the
 * basis is kept from call to call, once *known is set. */
INLINE void characteristic_flux(int axis, const split_rows *rows, ptrdiff_t i, const vec *mean,
                                const place *at, const slv_splitting *splitting, wave_basis *basis,
                                bool *known, vec *flux)
{
    /* Only differences from the two nearest points are projected, so the error of an
     * ill-conditioned basis, as in a cold gas, is a share of them and not of the fluxes. */
    vec size[VARIABLES];
    upwind_values plus_change[VARIABLES], minus_change[VARIABLES];
    OVER (k, VARIABLES) {
        ptrdiff_t from = k * rows->line + i;
        vec plus = load(rows->plus[MIDDLE] + from), minus = load(rows->minus[REACH] + from);
        size[k] = vabs(plus) + vabs(minus) + least_flux(splitting, axis, k);
        flux[k] = 0.5 * FLUX_SCALE * (plus + minus);
        UNROLLED (s, UPWIND_POINTS) {
            if (s == MIDDLE) continue;
            plus_change[k].at[s] = load(rows->plus[s] + from) - plus;
            minus_change[k].at[s] = load(rows->minus[UPWIND_POINTS - s] + from) - minus;
        }
    }
    if (!CONSTANT_JACOBIAN || !*known) find_basis(axis, mean, at, size, basis);
    *known = true;
    epsilon_rule rule = epsilon_rule_of(splitting, 0);
    OVER (wave, VARIABLES) {
        upwind_values plus = {0}, minus = {0};
        vec magnitude = {0};
        OVER (k, VARIABLES) {
            if (!left_entry_used(axis, wave * VARIABLES + k)) continue;
            vec entry = basis->left[wave * VARIABLES + k];
            magnitude = vfma(vabs(entry), size[k], magnitude);
            UNROLLED (s, UPWIND_POINTS) {
                if (s == MIDDLE) continue;
                plus.at[s] = vfma(entry, plus_change[k].at[s], plus.at[s]);
                minus.at[s] = vfma(entry, minus_change[k].at[s], minus.at[s]);
            }
        }
        /* A square of a sum of two is up to twice the sum of their squares. */
        vec epsilon = vfma(0.5 * rule.share, magnitude * magnitude, rule.floor);
        vec amplitude = finish_face(weigh_face(measure_face(plus, minus, epsilon)));
        OVER (k, VARIABLES)
            if (right_entry_used(axis, wave * VARIABLES + k))
                flux[k] = vfma(basis->right[wave * VARIABLES + k], amplitude, flux[k]);
    }
}
#endif

INLINE void split_flux(int axis, const vec *u, const place *at, double alpha, double *plus,
                       double *minus, ptrdiff_t line)
{
    vec flux[VARIABLES];
    model_flux(axis, u, at, flux);
    OVER (k, VARIABLES) {
        store(plus + k * line, vfma(splat(alpha), u[k], flux[k]));
        store(minus + k * line, vfma(splat(-alpha), u[k], flux[k]));
    }
}

#endif
