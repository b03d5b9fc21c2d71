/* Polynomials through the points beside each node. */
#ifndef SLV_KERNEL_FIT_H
#define SLV_KERNEL_FIT_H

#include "batch.h"

enum { WIDTH = SLV_FIT_WIDTH(AXES, REACH), CHUNKS = WIDTH / LANES };
/* Variables fitted at once: as many as leave their sums in registers. */
#define TOGETHER (LANES == 8 ? 5 : 1)

/* Moves a fit's jet to `target`, and its higher terms with it. */
OUTLINE void pin_fit(const batch_state *self, const jet *target, expansion *fit)
{
    EACH (l, JET) {
        state shift;
        OVER (k, VARIABLES) {
            shift[k] = target->of[l][k] - fit->of[l][k];
            fit->of[l][k] = target->of[l][k];
        }
        EACH (o, OUTPUTS - JET) add_multiple(fit->of[JET + o], self->pin[o][l], shift);
    }
}

/* The first `chunks` vectors of outputs, for variables `first` onwards of one node. Differences
 * from the nearest point go in, so that a constant comes out exactly. */
INLINE void fit_some(const slv_mesh *mesh, const slv_stencil *stencil, const double *nearest,
                     int first, int count, int chunks, double (*sums)[WIDTH], double *spread)
{
    vec sum[TOGETHER][CHUNKS] = {0}, square[TOGETHER] = {0}, base[TOGETHER] = {0};
    nearest += first * mesh->pitch;
    UNROLLED (k, count) base[k] = splat(nearest[k * mesh->pitch]);
    EACH (p, stencil->count) {
        const double *point = nearest + offset_of(mesh, stencil->points[p]);
        const double *row = stencil->rows + p * WIDTH;
        UNROLLED (k, count) {
            vec change = splat(point[k * mesh->pitch]) - base[k];
            if (spread) square[k] = vfma(change * change, splat(stencil->weights[p]), square[k]);
            UNROLLED (c, chunks) sum[k][c] = vfma(change, load(row + c * LANES), sum[k][c]);
        }
    }
    UNROLLED (k, count) {
        UNROLLED (c, chunks) store(sums[first + k] + c * LANES, sum[k][c]);
        if (spread) spread[first + k] = square[k][0];
    }
}

typedef double fit_sums[LANES][VARIABLES][WIDTH];

INLINE void fit_nodes(const slv_mesh *mesh, const slv_batch *batch, const double *field, int chunks,
                      fit_sums sums, double (*spreads)[VARIABLES])
{
    enum { REST = VARIABLES % TOGETHER };
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane);
        const double *from = field + offset_of(mesh, node->at);
        double *spread = spreads ? spreads[lane] : NULL;
        EACH (group, VARIABLES / TOGETHER)
            fit_some(mesh, node->stencil, from, group * TOGETHER, TOGETHER, chunks, sums[lane],
                     spread);
        if (REST)
            fit_some(mesh, node->stencil, from, VARIABLES - REST, REST, chunks, sums[lane], spread);
    }
}

INLINE vec across_lanes(fit_sums sums, int k, int output)
{
    vec all = {0};
    UNROLLED (lane, LANES) all[lane] = sums[lane][k][output];
    return all;
}

INLINE void pinned_from(fit_sums sums, const vec *nearest, expansion *fit)
{
    EACH (k, VARIABLES) {
        EACH (l, JET) fit->of[l][k] = l ? splat(0) : nearest[k];
        EACH (o, OUTPUTS - JET) {
            vec output = across_lanes(sums, k, o);
            fit->of[JET + o][k] = o < CURVATURES ? output : nearest[k] + output;
        }
    }
}

/* The fit with its jet pinned to the nearest value and 0. */
OUTLINE void pinned_fit(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                        const vec *nearest, expansion *fit)
{
    fit_sums sums;
    fit_nodes(mesh, batch, field, (OUTPUTS - JET + LANES - 1) / LANES, sums, NULL);
    pinned_from(sums, nearest, fit);
}

/* Mean squares over a stencil: of the data's differences from the nearest point, and from the fit.
 */
typedef struct {
    state spread, residual;
} scatter;

OUTLINE void free_fit(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                      const vec *nearest, expansion *fit, scatter *data)
{
    fit_sums sums;
    double spread[LANES][VARIABLES];
    fit_nodes(mesh, batch, field, CHUNKS, sums, spread);
    pinned_from(sums, nearest, fit);
    jet own;
    EACH (k, VARIABLES) {
        vec all = {0}, explained = {0};
        UNROLLED (lane, LANES) all[lane] = spread[lane][k];
        EACH (l, JET) own.of[l][k] = fit->of[l][k] + across_lanes(sums, k, OUTPUTS - JET + l);
        EACH (term, SLV_FIT_TERMS(AXES, REACH)) {
            vec part = across_lanes(sums, k, OUTPUTS + term);
            explained = vfma(part, part, explained);
        }
        data->spread[k] = all;
        data->residual[k] = vabs(all - explained);
    }
    pin_fit(batch->state, &own, fit);
}

/* Tan and Shu's extrapolation, as the paper prints it: each wave blends the polynomials of degree
 * 0, 1 and 2 through the three nearest points on its line. It replaces the fit along that line. */
OUTLINE void classic_extrapolation(const slv_mesh *mesh, const slv_batch *batch,
                                   const double *field, expansion *fit)
{
    static const double EPSILON = 1e-6;
    const batch_state *self = batch->state;
    state line[3], term[3] = {0};
    EACH (depth, 3) gather_inner(mesh, batch, field, depth, line[depth]);
    vec h = {0}, distance = {0}, inward = {0};
    mask has_line = {0}, along_y = {0};
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane);
        h[lane] = mesh->spacing[node->axis], distance[lane] = node->distance;
        inward[lane] = -node->side, has_line[lane] = -node->has_line, along_y[lane] = -node->axis;
    }
    EACH (wave, VARIABLES) {
        vec size = {0}, v[3];
        EACH (k, VARIABLES) size = vmax(vabs(self->left[wave][k]), size);
        EACH (depth, 3) v[depth] = dot(self->left[wave], line[depth]) / size;
        vec first = v[1] - v[0], second = v[2] - v[1] - first;
        vec rough[3] = {h * h, first * first,
                        (first - second) * (first - second) + 13.0 / 12 * second * second};
        vec weight[3] = {h * h, h, 1 - h - h * h}, sum = {0};
        EACH (r, 3) sum += weight[r] /= (EPSILON + rough[r]) * (EPSILON + rough[r]);
        first *= (weight[1] + weight[2]) / sum, second *= weight[2] / sum;
        /* v0 + z first + z (z - 1) second/2, and its derivatives, at z = -distance. */
        vec at[3] = {v[0] - distance * first + 0.5 * distance * (distance + 1) * second,
                     first - (distance + 0.5) * second, second};
        EACH (r, 3) add_multiple(term[r], at[r] * size, self->right[wave]);
    }
    EACH (k, VARIABLES) {
        fit->of[0][k] = choose(has_line, term[0][k], fit->of[0][k]);
        EACH (d, AXES) {
            mask here = has_line & (d ? along_y : ~along_y);
            fit->of[1 + d][k] = choose(here, term[1][k] * inward / h, fit->of[1 + d][k]);
            fit->of[JET + 2 * d][k] = choose(here, term[2][k] / (h * h), fit->of[JET + 2 * d][k]);
        }
        EACH (g, REACH) {
            vec z = distance - (g + 1.0), *ghost = &fit->of[FIRST_GHOST + g][k];
            *ghost = choose(has_line, term[0][k] + z * (term[1][k] + 0.5 * z * term[2][k]), *ghost);
        }
    }
}

#endif
