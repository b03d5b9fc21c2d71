/* Small linear systems, one per lane. */
#ifndef SLV_INTERIOR_KERNELS_DENSE_H
#define SLV_INTERIOR_KERNELS_DENSE_H

#include "jit/kernels/vector.h"

INLINE void swap_where(mask where, vec *a, vec *b, int count)
{
    EACH (k, count) {
        vec first = a[k];
        a[k] = choose(where, b[k], first);
        b[k] = choose(where, first, b[k]);
    }
}

/* Replaces b (n by `columns`) by the solution of a x = b, by elimination with partial pivoting, and
 * spoils a. Returns the magnitude of the least pivot with the sign of the determinant. */
INLINE vec solve(int n, vec *a, vec *b, int columns)
{
    vec least = splat(INFINITY);
    mask negative = {0};
    EACH (k, n) {
        vec *row = a + k * n;
        for (int i = k + 1; i < n; i++) {
            mask larger = vabs(a[i * n + k]) > vabs(row[k]);
            if (!any(larger)) continue;
            swap_where(larger, row + k, a + i * n + k, n - k);
            swap_where(larger, b + k * columns, b + i * columns, columns);
            negative ^= larger;
        }
        least = vmin(vabs(row[k]), least);
        negative ^= row[k] < 0;
        row[k] = 1 / row[k];
        for (int i = k + 1; i < n; i++) {
            vec factor = -a[i * n + k] * row[k];
            for (int j = k + 1; j < n; j++) a[i * n + j] = vfma(factor, row[j], a[i * n + j]);
            EACH (j, columns)
                b[i * columns + j] = vfma(factor, b[k * columns + j], b[i * columns + j]);
        }
    }
    for (int k = n - 1; k >= 0; k--)
        EACH (j, columns) {
            vec sum = b[k * columns + j];
            for (int i = k + 1; i < n; i++) sum = vfma(-a[k * n + i], b[i * columns + j], sum);
            b[k * columns + j] = sum * a[k * n + k];
        }
    return choose(negative, -least, least);
}

#endif
