/* A node's fit as a weighted sum over its points, which all the members then share. */
#ifndef SLV_FAMILY_KERNELS_MEMBER_FIT_H
#define SLV_FAMILY_KERNELS_MEMBER_FIT_H

#include "boundary/kernels/node_entry.h"
#include "family/kernels/members.h"

enum {
    JET = SLV_JET(AXES),
    CURVATURES = SLV_CURVATURES(AXES),
    OUTPUTS = SLV_FIT_OUTPUTS(AXES, REACH, 0),
    TERMS = SLV_FIT_TERMS(AXES, REACH),
    WIDTH = SLV_FIT_WIDTH(AXES, REACH, 0),
    /* A fit here gives the jet, then the ghosts, and then the components for the residual. */
    FIRST_COMPONENT = JET + REACH,
    SHORT_CHUNKS = (FIRST_COMPONENT + LANES - 1) / LANES,
    LONG_CHUNKS = (FIRST_COMPONENT + TERMS + LANES - 1) / LANES,
    POINTS_AT_ONCE = 64,
    TOGETHER = LANES == 8 ? 4 : 2 /* members, whose sums then do not wait for each other */
};

/* Of the differences from the nearest point. `spread` is their mean square. */
typedef struct {
    union {
        vec chunks[LONG_CHUNKS];
        double of[LONG_CHUNKS * LANES];
    };
    double spread;
} member_fit;

typedef struct {
    member_fit weights; /* of the point's difference, and of its square */
    ptrdiff_t offset;   /* from the nearest point */
} fit_point;

INLINE int count_points(const slv_stencil *stencil)
{
    return AXES == SLV_AXES ? stencil->strip_count * SLV_GROUP : stencil->count;
}

/* What a row of a stencil adds to a fit. */
static void weigh_row(const slv_stencil *stencil, const double *row, member_fit *weights)
{
    *weights = (member_fit){0};
    EACH (l, JET) weights->of[l] = row[OUTPUTS - JET + l];
    EACH (g, REACH) {
        weights->of[JET + g] = row[CURVATURES + g];
        EACH (l, JET) weights->of[JET + g] += stencil->response[CURVATURES + g][l] * weights->of[l];
    }
    EACH (t, TERMS) weights->of[FIRST_COMPONENT + t] = row[OUTPUTS + t];
}

/* A point's weights, from those of the moments. */
INLINE void weigh_by_moments(const slv_stencil *stencil, const member_fit *moments, slv_shift shift,
                             double weight, int chunks, member_fit *weights)
{
    double powers[SLV_AXES][2 * REACH - 1];
    vec sum[LONG_CHUNKS] = {0};
    UNROLLED (d, SLV_AXES)
        UNROLLED (n, 2 * REACH - 1)
            powers[d][n] = n ? powers[d][n - 1] * (shift.of[d] - stencil->offset[d]) : 1;
    UNROLLED (total, 2 * REACH - 1)
        UNROLLED (rest, total + 1)
            UNROLLED (l, rest + 1) {
                const vec factor =
                    splat(powers[0][total - rest] * powers[1][rest - l] * powers[2][l]);
                UNROLLED (c, chunks) sum[c] = vfma(factor, moments->chunks[c], sum[c]);
                moments++;
            }
    UNROLLED (c, chunks) weights->chunks[c] = weight * sum[c];
}

/* False for a place in a strip that is no point of the stencil. */
INLINE bool describe_point(const slv_mesh *mesh, const slv_stencil *stencil,
                           const member_fit *moments, int p, int chunks, fit_point *point)
{
    slv_shift shift = AXES == SLV_AXES ? stencil->strips[p / SLV_GROUP] : stencil->points[p];
    if (AXES == SLV_AXES) {
        if (!(stencil->weights[p] > 0)) return false;
        shift.of[0] = (int8_t)(shift.of[0] + p % SLV_GROUP);
        weigh_by_moments(stencil, moments, shift, stencil->weights[p], chunks, &point->weights);
    } else {
        weigh_row(stencil, stencil->rows + p * WIDTH, &point->weights);
    }
    point->weights.spread = stencil->weights[p];
    point->offset = offset_of(mesh, VARIABLES, slv_shifted((slv_ijk){0}, shift));
    return true;
}

/* Adds some points to the fits of `width` members. `nearest` is the first of those. */
INLINE void add_points(const fit_point *points, int count, const double *nearest, ptrdiff_t pitch,
                       int width, bool judges, member_fit *fits)
{
    const int chunks = judges ? LONG_CHUNKS : SHORT_CHUNKS;
    vec sum[TOGETHER][LONG_CHUNKS] = {0}, square[TOGETHER] = {0};
    EACH (p, count)
        UNROLLED (m, width) {
            const vec change =
                splat(nearest[m * pitch + points[p].offset]) - splat(nearest[m * pitch]);
            UNROLLED (c, chunks) sum[m][c] = vfma(change, points[p].weights.chunks[c], sum[m][c]);
            if (judges)
                square[m] = vfma(change * change, splat(points[p].weights.spread), square[m]);
        }
    UNROLLED (m, width) {
        UNROLLED (c, chunks) fits[m].chunks[c] += sum[m][c];
        fits[m].spread += square[m][0];
    }
}

/* Fits every member. Only a fit that `judges` has components and a spread. */
INLINE void fit_members(const slv_mesh *mesh, const slv_stencil *stencil, const double *nearest,
                        bool judges, member_fit *fits)
{
    const ptrdiff_t pitch = mesh->layout.pitch;
    const int chunks = judges ? LONG_CHUNKS : SHORT_CHUNKS;
    fit_point points[POINTS_AT_ONCE];
    member_fit moments[TERMS];
    EACH (t, AXES == SLV_AXES ? TERMS : 0)
        weigh_row(stencil, stencil->rows + t * WIDTH, &moments[t]);
    EACH (k, VARIABLES) {
        UNROLLED (c, chunks) fits[k].chunks[c] = splat(0);
        fits[k].spread = 0;
    }
    for (int p = 0; p < count_points(stencil);) {
        int count = 0, k = 0;
        while (count < POINTS_AT_ONCE && p < count_points(stencil))
            count += describe_point(mesh, stencil, moments, p++, chunks, &points[count]);
        for (; k + TOGETHER <= VARIABLES; k += TOGETHER)
            add_points(points, count, nearest + k * pitch, pitch, TOGETHER, judges, fits + k);
        for (; k < VARIABLES; k++)
            add_points(points, count, nearest + k * pitch, pitch, 1, judges, fits + k);
    }
}

/* How far a fit's ghost moves when its value is moved by 1 at the least cost. */
INLINE double ghost_response(const slv_stencil *stencil, int g)
{
    double sum = 0;
    EACH (l, JET) sum += stencil->response[CURVATURES + g][l] * stencil->covariance[l][0];
    return sum / stencil->covariance[0][0];
}

#endif
