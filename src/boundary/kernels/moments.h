/* The moments of the data on a stencil in three dimensions; see slv_stencil.
 *
 * A monomial is a product of one power for each axis, so the sum over the points is taken axis by
 * axis: first along y, for a strip of x at a time, then along z, and last along x. That takes a
 * sixth of the work of a sum for each moment, and needs no table but the weights. */
#ifndef SLV_BOUNDARY_KERNELS_MOMENTS_H
#define SLV_BOUNDARY_KERNELS_MOMENTS_H

#include "boundary/kernels/fit_source.h"

enum {
    POWERS = 2 * REACH - 1, /* from 0 to the full degree */
    TERMS = SLV_FIT_TERMS(AXES, REACH),
    POWER_CHUNKS = (POWERS + LANES - 1) / LANES,
    /* Variables summed at once: as many as leave their sums in registers. */
    SUMMED_TOGETHER = SLV_MIN(LANES == 8 ? 5 : 2, VARIABLES),
    MOST_PLANES = 2 * SLV_FARTHEST + 1
};

/* The moment of x^i y^j z^l is entry i of of[j][l]. */
typedef union {
    vec chunks[POWERS][POWERS][POWER_CHUNKS];
    double of[POWERS][POWERS][POWER_CHUNKS * LANES];
} moment_set;

/* Sums along y, for each power of y, over the strips of one plane. */
typedef vec plane_sums[SUMMED_TOGETHER][POWERS];

/* Some lanes of a strip, moved to the node. Those without weight take the nearest point. */
OUTLINE void move_strip(const fit_source *from, slv_shift strip, int first_lane, vec weight, vec *u)
{
    slv_ijk points[LANES], start = slv_shifted(from->node->at, strip);
    EACH (lane, LANES)
        points[lane] = weight[lane] > 0 ? slv_moved(start, 0, first_lane + lane) : from->node->at;
    move_to_node(from, points, u);
}

/* x^0, x^1 and so on, by the bits of each lane's exponent. */
INLINE void powers_of(double x, vec powers[POWER_CHUNKS])
{
    UNROLLED (c, POWER_CHUNKS) {
        mask exponent;
        UNROLLED (lane, LANES) exponent[lane] = c * LANES + lane;
        vec factor = splat(x), product = splat(1);
        UNROLLED (bit, 3) {
            product = choose((exponent >> bit & 1) != 0, product * factor, product);
            factor *= factor;
        }
        powers[c] = product;
    }
}

/* Returns the strip after the plane that strip s begins. */
INLINE int sum_plane(const fit_source *from, int first, int count, int s, int first_lane,
                     plane_sums sums, vec *square)
{
    const slv_stencil *stencil = from->node->stencil;
    const slv_shift *strips = stencil->strips, start = strips[s];
    const ptrdiff_t pitch = from->mesh->layout.pitch;
    const double *plane =
        nearest_in(from) + first * pitch + first_lane +
        offset_of(from->mesh, VARIABLES, (slv_ijk){{start.of[0], 0, start.of[2]}});
    vec sum[SUMMED_TOGETHER][POWERS] = {0};
    do {
        const double *row = plane + strips[s].of[1] * (VARIABLES * pitch);
        vec weight[POWERS] = {load(stencil->weights + s * SLV_GROUP + first_lane)};
        vec y = splat(strips[s].of[1] - stencil->offset[1]);
        UNROLLED (j, POWERS - 1) weight[j + 1] = weight[j] * y;
        state moved;
        if (BALANCE_READS_POSITION) move_strip(from, strips[s], first_lane, weight[0], moved);
        UNROLLED (k, count) {
            vec u = BALANCE_READS_POSITION ? moved[first + k] : load(row + k * pitch);
            vec change = where_positive(weight[0], u - from->nearest[first + k]);
            UNROLLED (j, POWERS) sum[k][j] = vfma(change, weight[j], sum[k][j]);
            if (square) square[k] = vfma(change * weight[0], change, square[k]);
        }
    } while (++s < stencil->strip_count && strips[s].of[2] == start.of[2] &&
             strips[s].of[0] == start.of[0]);
    UNROLLED (k, count)
        UNROLLED (j, POWERS) sums[k][j] = sum[k][j];
    return s;
}

/* One variable's sums over some planes, for each power j of y and l of z. */
INLINE void sum_along_z(const plane_sums *sums, int k, const double *z, int planes,
                        vec sum[POWERS][POWERS])
{
    UNROLLED (l, POWERS)
        UNROLLED (j, POWERS - l) sum[j][l] = splat(0);
    EACH (p, planes) {
        double power = 1;
        UNROLLED (l, POWERS) {
            UNROLLED (j, POWERS - l) sum[j][l] = vfma(sums[p][k][j], splat(power), sum[j][l]);
            power *= z[p];
        }
    }
}

typedef struct {
    int from, to;
} lane_range;

/* Adds the planes of a column of strips to one variable's moments. */
INLINE void add_planes(const plane_sums *sums, int k, const double *z, int planes, lane_range used,
                       const vec (*x_powers)[POWER_CHUNKS], moment_set *moments)
{
    vec sum[POWERS][POWERS];
    sum_along_z(sums, k, z, planes, sum);
    double lanes[POWERS][POWERS][LANES];
    UNROLLED (l, POWERS)
        UNROLLED (j, POWERS - l) store(lanes[j][l], sum[j][l]);
    in_memory(lanes);
    UNROLLED (c, POWER_CHUNKS) {
        const int top = POWERS - c * LANES; /* y and z have less than this power between them */
        UNROLLED (l, top)
            UNROLLED (j, top - l) sum[j][l] = moments->chunks[j][l][c];
        for (int lane = used.from; lane < used.to; lane++)
            UNROLLED (l, top)
                UNROLLED (j, top - l)
                    sum[j][l] = vfma(splat(lanes[j][l][lane]), x_powers[lane][c], sum[j][l]);
        UNROLLED (l, top)
            UNROLLED (j, top - l) moments->chunks[j][l][c] = sum[j][l];
    }
}

INLINE void prefetch_strips(const slv_stencil *next, const slv_stencil *present)
{
    EACH (s, next == present ? 0 : next->strip_count)
        __builtin_prefetch(next->weights + s * SLV_GROUP);
}

/* For variables `first` onwards. Sets `spread` unless that is null. */
INLINE void find_moments(const fit_source *from, int first, int count, moment_set *moments,
                         double *spread)
{
    const slv_stencil *stencil = from->node->stencil;
    EACH (k, spread ? count : 0) spread[first + k] = 0;
    UNROLLED (k, count)
        UNROLLED (l, POWERS)
            UNROLLED (j, POWERS - l)
                UNROLLED (c, POWER_CHUNKS) moments[k].chunks[j][l][c] = splat(0);
    int x = (int)stencil->hull.from[0]; /* the first that has not been summed */
    for (int begin = 0, end = 0; x < stencil->hull.to[0];) {
        if (x >= stencil->strips[begin].of[0] + SLV_GROUP) begin = end;
        const int column = stencil->strips[begin].of[0];
        const int first_lane = SLV_MAX(x - column, 0) / LANES * LANES, origin = column + first_lane;
        const lane_range used = {SLV_MAX(x - origin, 0),
                                 (int)SLV_MIN(stencil->hull.to[0] - origin, LANES)};
        plane_sums sums[MOST_PLANES];
        double z[MOST_PLANES];
        vec square[SUMMED_TOGETHER] = {0};
        int planes = 0;
        for (end = begin; end < stencil->strip_count && stencil->strips[end].of[0] == column;
             planes++) {
            z[planes] = stencil->strips[end].of[2] - stencil->offset[2];
            end = sum_plane(from, first, count, end, first_lane, sums[planes],
                            spread ? square : NULL);
        }
        vec x_powers[LANES][POWER_CHUNKS];
        for (int lane = used.from; lane < used.to; lane++)
            powers_of(origin + lane - stencil->offset[0], x_powers[lane]);
        EACH (k, count)
            add_planes((const plane_sums *)sums, k, z, planes, used,
                       (const vec(*)[POWER_CHUNKS])x_powers, &moments[k]);
        EACH (k, spread ? count : 0)
            UNROLLED (lane, LANES) spread[first + k] += square[k][lane];
        x = origin + LANES;
    }
}

#endif
