/* What a stiff source does to small changes of a boundary state. */
#ifndef SLV_KERNEL_RELAXATION_H
#define SLV_KERNEL_RELAXATION_H

#include "condition.h"

/* The source about a state, and the inverse of I - h Q_U over the variables that have one. */
typedef struct {
    vec value[AT_LEAST_1(ACTIVE)], along[AXES][AT_LEAST_1(ACTIVE)];
    state gradient[AT_LEAST_1(ACTIVE)];
    vec inverse[AT_LEAST_1(ACTIVE * ACTIVE)];
    double h;
} relaxation;

OUTLINE void relaxation_at(const vec *u, const place *at, double h, relaxation *q)
{
    vec matrix[AT_LEAST_1(ACTIVE * ACTIVE)];
    model_source_gradient(u, at, q->value, (vec *)q->gradient, (vec *)q->along);
    q->h = h;
    if (h == 0) return;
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

/* Removes from v what the source damps within h. With S = (I - h Q_U)^-1 the filter is
 * P = I - (I - S)^4 (I + 4 S). It leaves a mild source alone to fourth order, and falls like S^2
 * for a stiff one, so that P Q tends to 0 and cannot amplify the error of the boundary value. */
OUTLINE void filter(const relaxation *q, vec *v)
{
    enum { POWER = 4 };
    state fast, slow;
    copy_vectors(fast, v, VARIABLES);
    EACH (power, POWER + 1) {
        copy_vectors(slow, fast, VARIABLES);
        relax_vector(q, slow);
        OVER (k, VARIABLES) fast[k] += (power < POWER ? -1.0 : POWER) * slow[k];
    }
    OVER (k, VARIABLES) v[k] -= fast[k];
}

#endif
