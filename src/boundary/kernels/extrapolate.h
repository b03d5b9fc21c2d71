/* Extrapolation by least squares: applies each node's stencil to a field. */
#ifndef SLV_BOUNDARY_KERNELS_EXTRAPOLATE_H
#define SLV_BOUNDARY_KERNELS_EXTRAPOLATE_H

#include "boundary/kernels/batch.h"

enum { WIDTH = SLV_FIT_WIDTH(AXES, REACH), CHUNKS = WIDTH / LANES };
/* Variables fitted at once: as many as leave their sums in registers. */
enum { MOST_TOGETHER = 5, REGISTERS = LANES == 8 ? 28 : 14 };

/* Moves a fit's jet to `target`, and its higher terms with it. */
OUTLINE void prescribe_jet(const batch_state *self, const jet *target, expansion *fit)
{
    EACH (l, JET) {
        state shift;
        OVER (k, VARIABLES) {
            shift[k] = target->of[l][k] - fit->of[l][k];
            fit->of[l][k] = target->of[l][k];
        }
        EACH (o, OUTPUTS - JET) add_multiple(fit->of[JET + o], self->response[o][l], shift);
    }
}

/* The first `chunks` vectors of outputs, for variables `first` onwards of one node. Differences
 * from the nearest point go in, so that a constant comes out exactly. */
INLINE void fit_some(const slv_mesh *mesh, const slv_stencil *stencil, const double *nearest,
                     int first, int count, int chunks, double (*sums)[WIDTH], double *spread)
{
    vec sum[MOST_TOGETHER][CHUNKS] = {0}, square[MOST_TOGETHER] = {0}, base[MOST_TOGETHER] = {0};
    nearest += first * mesh->layout.pitch;
    UNROLLED (k, count) base[k] = splat(nearest[k * mesh->layout.pitch]);
    EACH (p, stencil->count) {
        const double *point = nearest + offset_of(mesh, VARIABLES, stencil->points[p]);
        const double *row = stencil->rows + p * WIDTH;
        UNROLLED (k, count) {
            vec change = splat(point[k * mesh->layout.pitch]) - base[k];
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
    const int together = SLV_MIN(SLV_MAX(REGISTERS / (chunks + 1), 1), MOST_TOGETHER);
    const int rest = VARIABLES % together;
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane);
        const double *from = field + offset_of(mesh, VARIABLES, node->at);
        double *spread = spreads ? spreads[lane] : NULL;
        EACH (group, VARIABLES / together)
            fit_some(mesh, node->stencil, from, group * together, together, chunks, sums[lane],
                     spread);
        if (rest)
            fit_some(mesh, node->stencil, from, VARIABLES - rest, rest, chunks, sums[lane], spread);
    }
}

INLINE vec across_lanes(fit_sums sums, int k, int output)
{
    vec all = {0};
    UNROLLED (lane, LANES) all[lane] = sums[lane][k][output];
    return all;
}

INLINE void flat_jet_from(fit_sums sums, const vec *nearest, expansion *fit)
{
    EACH (k, VARIABLES) {
        EACH (l, JET) fit->of[l][k] = l ? splat(0) : nearest[k];
        EACH (o, OUTPUTS - JET) {
            vec output = across_lanes(sums, k, o);
            fit->of[JET + o][k] = o < CURVATURES ? output : nearest[k] + output;
        }
    }
}

/* The best polynomial that has the nearest value and no gradient at the node. prescribe_jet
 * turns it into the best one with any other jet. */
OUTLINE void fit_with_flat_jet(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                               const vec *nearest, expansion *fit)
{
    fit_sums sums;
    fit_nodes(mesh, batch, field, (OUTPUTS - JET + LANES - 1) / LANES, sums, NULL);
    flat_jet_from(sums, nearest, fit);
}

/* Mean squares over a stencil: of the data's differences from the nearest point, and from the fit.
 */
typedef struct {
    state spread, residual;
} fit_quality;

/* The best polynomial of all. */
OUTLINE void free_fit(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                      const vec *nearest, expansion *fit, fit_quality *data)
{
    fit_sums sums;
    double spread[LANES][VARIABLES];
    fit_nodes(mesh, batch, field, CHUNKS, sums, spread);
    flat_jet_from(sums, nearest, fit);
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
    prescribe_jet(batch->state, &own, fit);
}

#endif
