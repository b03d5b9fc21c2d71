/* The products M grad(potential) along an axis, and states that keep their balanced quantities. */
#ifndef SLV_INTERIOR_KERNELS_PRODUCTS_H
#define SLV_INTERIOR_KERNELS_PRODUCTS_H

#include "jit/kernels/pointwise.h"

/* With products or a radius, the two points of a face see different fluxes there. */
enum { VIEWS = PRODUCTS || REVOLVED ? 2 : 1, POTENTIALS = AT_LEAST_1(PRODUCTS) };

typedef struct {
    vec potential[POTENTIALS], coefficient[POTENTIALS * VARIABLES];
} product_terms;

INLINE bool has_coefficient(int axis, int p, int k)
{
    return coefficient_used[(axis * PRODUCTS + p) * VARIABLES + k];
}

INLINE void products_at(int axis, const vec *u, const place *at, product_terms *terms)
{
    model_potentials(axis, u, at, terms->potential);
    model_coefficients(axis, u, at, terms->coefficient);
}

/* Adds weight times the products' integral along a straight path, by the trapezoidal rule. */
INLINE void add_path(int axis, vec weight, const product_terms *from, const product_terms *to,
                     vec *sum)
{
    OVER (p, PRODUCTS) {
        vec rise = 0.5 * weight * (to->potential[p] - from->potential[p]);
        OVER (k, VARIABLES) {
            int entry = p * VARIABLES + k;
            if (has_coefficient(axis, p, k))
                sum[k] = vfma(from->coefficient[entry] + to->coefficient[entry], rise, sum[k]);
        }
    }
}

/* Replaces a state by the one at another place with the same balanced quantities. For water over a
 * bed, that is the same level. */
INLINE void move_state(vec *u, const place *from, const place *to)
{
    if (!BALANCE_READS_POSITION) return;
    vec balanced[VARIABLES];
    model_balanced(u, from, balanced);
    model_unbalanced(balanced, to, u);
}

#endif
