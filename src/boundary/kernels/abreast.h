/* The fits of a batch whose nodes share one stencil, as those of a flat wall do. A lane is a node
 * here, so no lane is idle and nothing is turned from rows into lanes.
 *
 * Which nodes share a batch depends on the partition. So every sum takes its terms in the order
 * that it has for a single node, and the two ways give the same bits. */
#ifndef SLV_BOUNDARY_KERNELS_ABREAST_H
#define SLV_BOUNDARY_KERNELS_ABREAST_H

#include "boundary/kernels/moments.h"

enum {
    WIDTH = SLV_FIT_WIDTH(AXES, REACH, CROSS_TERMS),
    REGISTERS = LANES == 8 ? 28 : 14,
    /* Variables go in equal groups, of which the last may overlap the one before. */
    VARIABLE_GROUPS = (VARIABLES + SUMMED_TOGETHER - 1) / SUMMED_TOGETHER,
    ABREAST = (VARIABLES + VARIABLE_GROUPS - 1) / VARIABLE_GROUPS,
    COLUMNS_TOGETHER = SLV_MIN((REGISTERS - 2) / ABREAST, 6),
    MOST_INPUTS = AXES == SLV_AXES ? TERMS : 48
};

/* What the rows of the nodes' stencils make of a field: the outputs, in the order of their columns.
 * A fit that is judged also has the mean square of the differences from the nearest point, and the
 * part of that which the polynomial explains. */
typedef struct {
    state of[OUTPUTS], spread, explained;
} fit_sums;

typedef vec variable_group[ABREAST];

/* A group of variables around the nodes. */
typedef struct {
    const slv_stencil *stencil;
    const slv_mesh *mesh;
    const double *field; /* from the group's first variable on */
    const lane_offsets *points;
    const vec *nearest;
    vec *spread; /* or null */
} shared_source;

INLINE bool fits_abreast(const slv_batch *batch)
{
    const batch_state *self = batch->state;
    return AXES > 1 && !BALANCE_READS_POSITION && self->share_stencil && 2 * batch->count > LANES &&
           (AXES == SLV_AXES || batch->nodes->stencil->count <= MOST_INPUTS);
}

INLINE void find_differences(const shared_source *from, bool in_row, variable_group *inputs)
{
    const slv_stencil *stencil = from->stencil;
    const ptrdiff_t pitch = from->mesh->layout.pitch;
    variable_group square = {0};
    EACH (p, stencil->count) {
        const double *point = from->field + offset_of_shift(from->mesh, stencil->points[p]);
        UNROLLED (k, ABREAST) {
            vec change = inputs[p][k] =
                read_lanes(point + k * pitch, from->points, in_row) - from->nearest[k];
            square[k] = vfma(change * change, splat(stencil->weights[p]), square[k]);
        }
    }
    if (from->spread) copy_vectors(from->spread, square, ABREAST);
}

/* As sum_plane, for one place in the strips. */
INLINE int sum_line(const shared_source *from, bool in_row, int s, int place, plane_sums sums,
                    vec *square)
{
    const slv_stencil *stencil = from->stencil;
    const slv_shift *strips = stencil->strips, start = strips[s];
    const ptrdiff_t pitch = from->mesh->layout.pitch;
    const double *plane = from->field + offset_of(from->mesh, VARIABLES,
                                                  (slv_ijk){{start.of[0] + place, 0, start.of[2]}});
    vec sum[ABREAST][POWERS] = {0};
    do {
        if (stencil->weights[s * SLV_GROUP + place] == 0) continue;
        const double *point = plane + strips[s].of[1] * (VARIABLES * pitch);
        vec weight[POWERS] = {splat(stencil->weights[s * SLV_GROUP + place])};
        vec y = splat(strips[s].of[1] - stencil->offset[1]);
        UNROLLED (j, POWERS - 1) weight[j + 1] = weight[j] * y;
        UNROLLED (k, ABREAST) {
            vec change = read_lanes(point + k * pitch, from->points, in_row) - from->nearest[k];
            if (in_row)
                __builtin_prefetch(point + k * pitch + from->points->of[0] + 2 * SLV_GROUP, 0, 2);
            UNROLLED (j, POWERS) sum[k][j] = vfma(change, weight[j], sum[k][j]);
            if (from->spread) square[k] = vfma(change * weight[0], change, square[k]);
        }
    } while (++s < stencil->strip_count && strips[s].of[2] == start.of[2] &&
             strips[s].of[0] == start.of[0]);
    UNROLLED (k, ABREAST)
        UNROLLED (j, POWERS) sums[k][j] = sum[k][j];
    return s;
}

/* The place of x^i y^j z^l among the inputs. */
INLINE int term_of(int i, int j, int l)
{
    return SLV_TERMS(SLV_AXES, i + j + l - 1) + SLV_TERMS(2, j + l - 1) + l;
}

/* Adds the planes' sums at one x to the moments. */
OUTLINE void add_slice(const plane_sums *sums, const double *z, int planes, double x,
                       variable_group *moments)
{
    union {
        vec chunks[POWER_CHUNKS];
        double of[POWER_CHUNKS * LANES];
    } x_powers;
    powers_of(x, x_powers.chunks);
    in_memory(&x_powers);
    EACH (k, ABREAST) {
        vec sum[POWERS][POWERS];
        sum_along_z(sums, k, z, planes, sum);
        UNROLLED (l, POWERS)
            UNROLLED (j, POWERS - l)
                UNROLLED (i, POWERS - l - j) {
                    vec *moment = &moments[term_of(i, j, l)][k];
                    *moment = vfma(sum[j][l], splat(x_powers.of[i]), *moment);
                }
    }
}

INLINE void find_shared_moments(const shared_source *from, bool in_row, variable_group *moments)
{
    const slv_stencil *stencil = from->stencil;
    memset(moments, 0, TERMS * sizeof *moments);
    EACH (k, from->spread ? ABREAST : 0) from->spread[k] = splat(0);
    for (int x = (int)stencil->hull.from[0], begin = 0, end = 0; x < stencil->hull.to[0]; x++) {
        if (x >= stencil->strips[begin].of[0] + SLV_GROUP) begin = end;
        const int column = stencil->strips[begin].of[0];
        plane_sums sums[MOST_PLANES];
        variable_group square = {0};
        double z[MOST_PLANES];
        int planes = 0;
        for (end = begin; end < stencil->strip_count && stencil->strips[end].of[0] == column;
             planes++) {
            z[planes] = stencil->strips[end].of[2] - stencil->offset[2];
            end = sum_line(from, in_row, end, x - column, sums[planes], square);
        }
        add_slice((const plane_sums *)sums, z, planes, x - stencil->offset[0], moments);
        EACH (k, from->spread ? ABREAST : 0) from->spread[k] += square[k];
    }
}

INLINE void find_inputs(const shared_source *from, bool in_row, variable_group *inputs)
{
    if (AXES == SLV_AXES)
        find_shared_moments(from, in_row, inputs);
    else
        find_differences(from, in_row, inputs);
}

/* At least the first `count` columns. A component in the orthonormal basis needs no moment beyond
 * its own. */
OUTLINE void apply_rows(const slv_stencil *stencil, const variable_group *inputs, int count,
                        variable_group *columns)
{
    for (int done = 0; done < count; done += COLUMNS_TOGETHER) {
        const int first = SLV_MIN(done, WIDTH - COLUMNS_TOGETHER);
        const int rows = AXES < SLV_AXES   ? stencil->count
                         : first < OUTPUTS ? TERMS
                                           : SLV_MIN(first + COLUMNS_TOGETHER - OUTPUTS, TERMS);
        variable_group sum[COLUMNS_TOGETHER] = {0};
        EACH (n, rows)
            UNROLLED (c, COLUMNS_TOGETHER)
                UNROLLED (k, ABREAST)
                    sum[c][k] =
                        vfma(inputs[n][k], splat(stencil->rows[n * WIDTH + first + c]), sum[c][k]);
        UNROLLED (c, COLUMNS_TOGETHER)
            UNROLLED (k, ABREAST) columns[first + c][k] = sum[c][k];
    }
}

/* Of variable k's components, in the order of sum_of_squares. */
INLINE vec sum_of_squares_abreast(const variable_group *components, int k)
{
    vec sum = {0};
    EACH (lane, LANES) {
        vec squares = {0};
        UNROLLED (c, TERMS / LANES)
            squares =
                vfma(components[c * LANES + lane][k], components[c * LANES + lane][k], squares);
        sum += squares;
    }
    EACH (rest, TERMS % LANES)
        sum += components[TERMS - 1 - rest][k] * components[TERMS - 1 - rest][k];
    return sum;
}

/* The first `count` columns. With all of them, the fit is judged. */
OUTLINE void fit_abreast(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                         const vec *nearest, int count, fit_sums *sums)
{
    const batch_state *self = batch->state;
    const lane_offsets points = self->nearest_points;
    const bool judges = count > OUTPUTS;
    EACH (group, VARIABLE_GROUPS) {
        const int first = SLV_MIN(group * ABREAST, VARIABLES - ABREAST);
        const shared_source from = {batch->nodes->stencil,
                                    mesh,
                                    field + first * mesh->layout.pitch,
                                    &points,
                                    nearest + first,
                                    judges ? sums->spread + first : NULL};
        variable_group inputs[MOST_INPUTS], columns[WIDTH];
        if (points.in_row)
            find_inputs(&from, true, inputs);
        else
            find_inputs(&from, false, inputs);
        apply_rows(from.stencil, (const variable_group *)inputs, count, columns);
        EACH (o, SLV_MIN(count, OUTPUTS)) copy_vectors(sums->of[o] + first, columns[o], ABREAST);
        EACH (k, judges ? ABREAST : 0)
            sums->explained[first + k] =
                sum_of_squares_abreast((const variable_group *)columns + OUTPUTS, k);
    }
}

#endif
