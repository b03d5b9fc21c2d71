/* Eigenvalues and eigenvectors of a flux Jacobian, one per lane, for models that do not give them.
 *
 * The spectrum is real, so single shifts bring the matrix to triangular form. Repeated speeds are
 * the rule (a gas carries entropy and shear alike), and the vectors stay independent there. */
#ifndef SLV_INTERIOR_KERNELS_EIGEN_H
#define SLV_INTERIOR_KERNELS_EIGEN_H

#include "jit/kernels/pointwise.h"

enum {
    BALANCE_SWEEPS = 4,    /* the natural scales leave little to do */
    QR_ITERATIONS = 40,    /* per eigenvalue; three are usual */
    QR_STRICT = 10,        /* after these, round-off has split a multiple root: ask for less */
    QR_EXCEPTIONAL_GAP = 6 /* an odd shift this often breaks cycles */
};
static const double BALANCE_SLACK = 4; /* rows and columns may exceed the spectrum this much */
/* A variable whose column is this far below its row is a mere trace, which its own size overrates.
 */
static const double LOPSIDED = 1e-6;
static const double QR_TOLERANCE = 1e-15; /* of the norm */
static const double QR_RELAXATION = 2.2;  /* per iteration, to reach 2e-5 at the last */
static const double SAME_EIGENVALUE =
    1e-7; /* of the norm: the root of the round-off, and a margin */

/* Positive units from magnitudes that may be 0. */
INLINE void fill_units(vec *unit)
{
    vec least = splat(INFINITY);
    EACH (k, VARIABLES) least = choose(unit[k] > 0, vmin(unit[k], least), least);
    least = choose(is_finite(least), least, splat(1));
    EACH (k, VARIABLES) unit[k] = choose((unit[k] > 0) & is_finite(unit[k]), unit[k], least);
}

/* Rewrites a in these units, and adjusts them until no entry dwarfs the spectrum. */
OUTLINE void balance(vec *a, vec *unit)
{
    enum { N = VARIABLES };
    fill_units(unit);
    vec size = {0};
    EACH (i, N) {
        vec inverse = 1 / unit[i];
        EACH (j, N) a[i * N + j] *= unit[j] * inverse;
    }
    EACH (i, N)
        EACH (j, N) size += vabs(a[i * N + j] * a[j * N + i]);
    size = BALANCE_SLACK * vsqrt(size);
    EACH (sweep, BALANCE_SWEEPS)
        EACH (k, N) {
            vec row = {0}, column = {0};
            EACH (j, N)
                if (j != k) row += vabs(a[k * N + j]), column += vabs(a[j * N + k]);
            mask large = (size > 0) & (vmax(row, column) > size);
            mask trace = (column > 0) & (column < LOPSIDED * row);
            if (!any(large | trace)) continue;
            vec factor = choose(row > column, row / size, size / column);
            factor = choose(trace | (row * column > size * size), vsqrt(row / column), factor);
            factor = choose(large | trace, factor, splat(1));
            vec inverse = 1 / factor;
            EACH (j, N)
                if (j != k) a[k * N + j] *= inverse, a[j * N + k] *= factor;
            unit[k] *= factor;
        }
}

typedef struct {
    vec cosine, sine;
} rotation;

/* Turns (a, b) onto the first axis, in the chosen lanes. */
INLINE rotation rotation_of(vec a, vec b, mask where)
{
    vec square = vfma(a, a, b * b), inverse = 1 / vsqrt(square);
    where &= (b != 0) & (square > 1e-280); /* smaller squares lose digits */
    return (rotation){choose(where, a * inverse, splat(1)), choose(where, b * inverse, splat(0))};
}

INLINE void rotate(rotation by, vec *a, vec *b, int count, int stride)
{
    for (int k = 0; k < count * stride; k += stride) {
        vec first = a[k];
        a[k] = vfma(by.cosine, first, by.sine * b[k]);
        b[k] = vfma(by.cosine, b[k], -by.sine * first);
    }
}

/* The eigenvalue of the 2 by 2 block that ends at row `last` which is nearer its corner. */
INLINE vec wilkinson_shift(const vec *a, int last)
{
    enum { N = VARIABLES };
    vec corner = a[last * N + last], half = 0.5 * (a[(last - 1) * (N + 1)] - corner);
    vec product = a[last * N + last - 1] * a[(last - 1) * N + last];
    vec root = vsqrt(vmax(vfma(half, half, product), splat(0)));
    return corner + half - choose(half >= 0, root, -root);
}

INLINE void qr_iteration(vec *a, vec *basis, int last, vec shift, mask open)
{
    enum { N = VARIABLES };
    rotation turns[N];
    shift = choose(open, shift, splat(0));
    EACH (k, last + 1) a[k * (N + 1)] -= shift;
    EACH (k, last) {
        vec *pivot = a + k * (N + 1);
        turns[k] = rotation_of(pivot[0], pivot[N], open);
        rotate(turns[k], pivot, pivot + N, N - k, 1);
    }
    EACH (k, last) {
        rotate(turns[k], a + k, a + k + 1, k + 2, N);
        if (basis) rotate(turns[k], basis + k * N, basis + (k + 1) * N, N, 1);
    }
    EACH (k, last + 1) a[k * (N + 1)] += shift;
}

/* Scales a to norm 1 and makes it triangular by rotations, which the rows of `basis` collect unless
 * it is null. The speeds are NaN where the spectrum is not real. */
OUTLINE void triangulate(vec *a, vec *basis, vec *speed)
{
    enum { N = VARIABLES };
    vec norm = {0};
    EACH (k, SQUARE) norm = vmax(vabs(a[k]), norm);
    vec inverse = choose(norm > 0, 1 / norm, splat(0));
    EACH (k, SQUARE) a[k] *= inverse;
    if (basis)
        EACH (k, SQUARE) basis[k] = splat(k % (N + 1) == 0);
    EACH (j, N - 2)
        for (int i = j + 2; i < N; i++) {
            if (!any(a[i * N + j] != 0)) continue;
            rotation turn = rotation_of(a[(j + 1) * N + j], a[i * N + j], all_lanes());
            rotate(turn, a + (j + 1) * N + j, a + i * N + j, N - j, 1);
            rotate(turn, a + j + 1, a + i, N, N);
            if (basis) rotate(turn, basis + (j + 1) * N, basis + i * N, N, 1);
        }
    mask unreal = {0};
    for (int last = N - 1; last > 0; last--) {
        double tolerance = QR_TOLERANCE;
        mask open = all_lanes();
        for (int iteration = 1;; iteration++) {
            open &= vabs(a[last * N + last - 1]) > tolerance;
            if (!any(open) || iteration > QR_ITERATIONS) break;
            vec shift = wilkinson_shift(a, last);
            if (iteration % QR_EXCEPTIONAL_GAP == 0) shift += 0.7 * vabs(a[last * N + last - 1]);
            qr_iteration(a, basis, last, shift, open);
            if (iteration > QR_STRICT) tolerance *= QR_RELAXATION;
        }
        unreal |= open;
    }
    EACH (k, N) speed[k] = choose(unreal, splat(NAN), a[k * (N + 1)] * norm);
}

/* Spoils a and `unit`, the variables' magnitudes. Vectors are rows, and left[k] . right[k] = 1. */
OUTLINE void eigensystem(vec *a, vec *unit, vec *speed, vec *right, vec *left)
{
    enum { N = VARIABLES };
    balance(a, unit);
    triangulate(a, left, speed);
    copy_vectors(right, left, SQUARE);
    /* The eigenvectors of the triangle replace it, last first; the diagonal stands for 1. */
    for (int j = N - 1; j > 0; j--)
        for (int i = j - 1; i >= 0; i--) {
            vec sum = a[i * N + j], gap = a[j * (N + 1)] - a[i * (N + 1)];
            for (int k = i + 1; k < j; k++) sum = vfma(a[i * N + k], a[k * N + j], sum);
            a[i * N + j] = sum * gap / vfma(gap, gap, splat(SAME_EIGENVALUE * SAME_EIGENVALUE));
            EACH (k, N) right[j * N + k] = vfma(a[i * N + j], left[i * N + k], right[j * N + k]);
        }
    for (int i = N - 2; i >= 0; i--)
        for (int j = i + 1; j < N; j++)
            EACH (k, N) left[i * N + k] = vfma(-a[i * N + j], left[j * N + k], left[i * N + k]);
    EACH (k, N) {
        vec inverse = 1 / unit[k];
        EACH (j, N) right[j * N + k] *= unit[k], left[j * N + k] *= inverse;
    }
}

/* The wave speeds along at->n, in no order. */
OUTLINE void numeric_speeds(const vec *u, const place *at, vec *speed)
{
    vec a[SQUARE], unit[VARIABLES];
    model_flux_jacobian(u, at, a);
    EACH (k, VARIABLES) unit[k] = splat(1);
    balance(a, unit);
    triangulate(a, NULL, speed);
}

#endif
