/* What a stiff source does to small changes of a boundary state. */
#ifndef SLV_BOUNDARY_KERNELS_RELAXATION_H
#define SLV_BOUNDARY_KERNELS_RELAXATION_H

#include "boundary/kernels/condition.h"

/* The source about a state, and the inverse of I - h Q_U over the variables that have one. */
typedef struct {
    vec value[AT_LEAST_1(ACTIVE)], along[AXES][AT_LEAST_1(ACTIVE)];
    state gradient[AT_LEAST_1(ACTIVE)];
    vec inverse[AT_LEAST_1(ACTIVE * ACTIVE)];
    vec h;
} relaxation;

OUTLINE void relaxation_at(const vec *u, const place *at, vec h, relaxation *q)
{
    vec matrix[AT_LEAST_1(ACTIVE * ACTIVE)];
    model_source_gradient(u, at, q->value, (vec *)q->gradient, (vec *)q->along);
    q->h = h;
    if (!any(h != 0)) return;
    EACH (i, ACTIVE)
        EACH (j, ACTIVE) {
            q->inverse[i * ACTIVE + j] = splat(i == j);
            matrix[i * ACTIVE + j] = splat(i == j) - h * q->gradient[i][active[j]];
        }
    solve_any(ACTIVE, matrix, q->inverse, ACTIVE);
}

/* Replaces v by (I - h Q_U)^-1 v. */
OUTLINE void relax_vector(const relaxation *q, vec *v)
{
    vec side[AT_LEAST_1(ACTIVE)];
    EACH (i, ACTIVE) side[i] = v[active[i]], v[active[i]] = splat(0);
    EACH (i, ACTIVE) side[i] += q->h * dot(q->gradient[i], v);
    EACH (i, ACTIVE)
        EACH (j, ACTIVE) v[active[i]] += q->inverse[i * ACTIVE + j] * side[j];
}

/* P = (I + (h Q_U)^4)^-1 removes what the source damps within h. It leaves a mild source alone to
 * fourth order, and P Q tends to 0 for a stiff one, so it cannot amplify the error of a boundary
 * value. With S = (I - h Q_U)^-1 and F = I - S, which stay bounded, P = I - (S^4 + F^4)^-1 F^4. */
typedef struct {
    relaxation source;
    vec gain[AT_LEAST_1(ACTIVE * ACTIVE)]; /* (S^4 + F^4)^-1 F^3, over the active variables */
} source_filter;

OUTLINE void multiply(const vec *a, const vec *b, vec *product)
{
    EACH (i, ACTIVE)
        EACH (j, ACTIVE) {
            vec sum = {0};
            EACH (k, ACTIVE) sum = vfma(a[i * ACTIVE + k], b[k * ACTIVE + j], sum);
            product[i * ACTIVE + j] = sum;
        }
}

OUTLINE void filter_at(const vec *u, const place *at, vec h, source_filter *p)
{
    enum { SIZE = AT_LEAST_1(ACTIVE * ACTIVE) };
    vec fast[SIZE], square[SIZE], sum[SIZE];
    relaxation_at(u, at, h, &p->source);
    const vec *slow = p->source.inverse;
    multiply(slow, slow, square);
    multiply(square, square, sum);
    EACH (k, ACTIVE * ACTIVE) fast[k] = (double)(k % (ACTIVE + 1) == 0) - slow[k];
    multiply(fast, fast, square);
    multiply(square, fast, p->gain);
    multiply(p->gain, fast, square);
    EACH (k, ACTIVE * ACTIVE) sum[k] += square[k];
    solve_any(ACTIVE, sum, p->gain, ACTIVE);
}

/* Replaces v by P v. */
OUTLINE void filter(const source_filter *p, vec *v)
{
    state fast;
    copy_vectors(fast, v, VARIABLES);
    relax_vector(&p->source, fast);
    OVER (k, VARIABLES) fast[k] = v[k] - fast[k];
    EACH (i, ACTIVE)
        EACH (j, ACTIVE) v[active[i]] -= p->gain[i * ACTIVE + j] * fast[active[j]];
}

#endif
