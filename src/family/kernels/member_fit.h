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

/* A point's row of a stencil whose inputs are moments. */
static void row_from_moments(const slv_stencil *stencil, slv_shift shift, double weight,
                             double *row)
{
    double powers[SLV_AXES][2 * REACH - 1];
    EACH (d, SLV_AXES)
        EACH (n, 2 * REACH - 1)
            powers[d][n] = n ? powers[d][n - 1] * (shift.of[d] - stencil->offset[d]) : 1;
    memset(row, 0, WIDTH * sizeof *row);
    const double *moment = stencil->rows;
    EACH (total, 2 * REACH - 1)
        EACH (rest, total + 1)
            EACH (l, rest + 1) {
                const vec factor =
                    splat(weight * powers[0][total - rest] * powers[1][rest - l] * powers[2][l]);
                for (int o = 0; o < WIDTH; o += LANES)
                    store(row + o, vfma(factor, load(moment + o), load(row + o)));
                moment += WIDTH;
            }
}

/* False for a place in a strip that is no point of the stencil. */
static bool describe_point(const slv_mesh *mesh, const slv_stencil *stencil, int p,
                           fit_point *point)
{
    double own_row[WIDTH];
    const double *row = own_row;
    slv_shift shift = AXES == SLV_AXES ? stencil->strips[p / SLV_GROUP] : stencil->points[p];
    if (AXES == SLV_AXES) {
        if (!(stencil->weights[p] > 0)) return false;
        shift.of[0] = (int8_t)(shift.of[0] + p % SLV_GROUP);
        row_from_moments(stencil, shift, stencil->weights[p], own_row);
    } else {
        row = stencil->rows + p * WIDTH;
    }
    memset(point, 0, sizeof *point);
    point->weights.spread = stencil->weights[p];
    point->offset = offset_of(mesh, VARIABLES, slv_shifted((slv_ijk){0}, shift));
    double *weights = point->weights.of;
    EACH (l, JET) weights[l] = row[OUTPUTS - JET + l];
    EACH (g, REACH) {
        weights[JET + g] = row[CURVATURES + g];
        EACH (l, JET) weights[JET + g] += stencil->response[CURVATURES + g][l] * weights[l];
    }
    EACH (t, TERMS) weights[FIRST_COMPONENT + t] = row[OUTPUTS + t];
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
    fit_point points[POINTS_AT_ONCE];
    EACH (k, VARIABLES) {
        UNROLLED (c, judges ? LONG_CHUNKS : SHORT_CHUNKS) fits[k].chunks[c] = splat(0);
        fits[k].spread = 0;
    }
    for (int p = 0; p < count_points(stencil);) {
        int count = 0, k = 0;
        while (count < POINTS_AT_ONCE && p < count_points(stencil))
            count += describe_point(mesh, stencil, p++, &points[count]);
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
