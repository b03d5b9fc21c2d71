/* Extrapolation by least squares: applies each node's stencil to a field. */
#ifndef SLV_BOUNDARY_KERNELS_EXTRAPOLATE_H
#define SLV_BOUNDARY_KERNELS_EXTRAPOLATE_H

#include "boundary/kernels/batch.h"

enum { WIDTH = SLV_FIT_WIDTH(AXES, REACH, CROSS_TERMS), CHUNKS = WIDTH / LANES };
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

/* One node's stencil in a field. */
typedef struct {
    const slv_mesh *mesh;
    const slv_boundary_node *node;
    const double *field;
    place at;                  /* the node's, in every lane */
    double nearest[VARIABLES]; /* moved there */
} fit_source;

/* A vector of the stencil's points from `first` on, moved to the node. */
OUTLINE void move_points(const fit_source *from, int first, vec *u)
{
    const slv_stencil *stencil = from->node->stencil;
    slv_ijk points[LANES];
    place at = from->at;
    EACH (lane, LANES)
        points[lane] =
            slv_plus(from->node->at, stencil->points[SLV_MIN(first + lane, stencil->count - 1)]);
    gather_point(from->mesh, from->field, points, u, &at);
    move_state(u, &at, &from->at);
}

/* The first `chunks` vectors of outputs, for variables `first` onwards of one node. Differences
 * from the nearest point go in, so that a constant comes out exactly. */
INLINE void fit_some(const fit_source *from, int first, int count, int chunks,
                     double (*sums)[WIDTH], double *spread)
{
    const slv_mesh *mesh = from->mesh;
    const slv_stencil *stencil = from->node->stencil;
    const ptrdiff_t pitch = BALANCE_READS_POSITION ? LANES : mesh->layout.pitch;
    const double *nearest =
        from->field + offset_of(mesh, VARIABLES, from->node->at) + first * pitch;
    vec sum[MOST_TOGETHER][CHUNKS] = {0}, square[MOST_TOGETHER] = {0}, base[MOST_TOGETHER] = {0};
    state moved;
    UNROLLED (k, count)
        base[k] = splat(BALANCE_READS_POSITION ? from->nearest[first + k] : nearest[k * pitch]);
    EACH (p, stencil->count) {
        if (BALANCE_READS_POSITION && p % LANES == 0) move_points(from, p, moved);
        const double *point = BALANCE_READS_POSITION
                                  ? (const double *)(moved + first) + p % LANES
                                  : nearest + offset_of(mesh, VARIABLES, stencil->points[p]);
        const double *row = stencil->rows + p * WIDTH;
        UNROLLED (k, count) {
            vec change = splat(point[k * pitch]) - base[k];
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

INLINE void fit_nodes(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                      const vec *nearest, int chunks, fit_sums sums, double (*spreads)[VARIABLES])
{
    const batch_state *self = batch->state;
    const int together = SLV_MIN(SLV_MAX(REGISTERS / (chunks + 1), 1), MOST_TOGETHER);
    const int rest = VARIABLES % together;
    fit_source from;
    from.mesh = mesh, from.field = field;
    EACH (lane, LANES) {
        from.node = node_in(batch, lane);
        if (BALANCE_READS_POSITION) {
            from.at = node_place(self);
            EACH (d, AXES) from.at.x[d] = splat(self->at.x[d][lane]);
            OVER (k, VARIABLES) from.nearest[k] = nearest[k][lane];
        }
        double *spread = spreads ? spreads[lane] : NULL;
        EACH (group, VARIABLES / together)
            fit_some(&from, group * together, together, chunks, sums[lane], spread);
        if (rest) fit_some(&from, VARIABLES - rest, rest, chunks, sums[lane], spread);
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
            fit->of[JET + o][k] =
                o < CURVATURES || JET + o >= FIRST_SLOPE ? output : nearest[k] + output;
        }
    }
}

/* The best polynomial that has the nearest value and no gradient at the node. prescribe_jet
 * turns it into the best one with any other jet. */
OUTLINE void fit_with_flat_jet(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                               const vec *nearest, expansion *fit)
{
    fit_sums sums;
    fit_nodes(mesh, batch, field, nearest, (OUTPUTS - JET + LANES - 1) / LANES, sums, NULL);
    flat_jet_from(sums, nearest, fit);
}

/* Mean squares over a stencil: of the data's differences from the nearest point, and from the fit.
 */
typedef struct {
    state spread, residual;
} fit_quality;

OUTLINE void best_fit_from(const slv_batch *batch, fit_sums sums, const vec *nearest,
                           expansion *fit)
{
    jet own;
    flat_jet_from(sums, nearest, fit);
    EACH (k, VARIABLES)
        EACH (l, JET) own.of[l][k] = fit->of[l][k] + across_lanes(sums, k, OUTPUTS - JET + l);
    prescribe_jet(batch->state, &own, fit);
}

/* The best polynomial of all. */
OUTLINE void free_fit(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                      const vec *nearest, expansion *fit, fit_quality *data)
{
    fit_sums sums;
    double spread[LANES][VARIABLES];
    fit_nodes(mesh, batch, field, nearest, CHUNKS, sums, spread);
    best_fit_from(batch, sums, nearest, fit);
    EACH (k, VARIABLES) {
        vec all = {0}, explained = {0};
        UNROLLED (lane, LANES) all[lane] = spread[lane][k];
        EACH (term, SLV_FIT_TERMS(AXES, REACH)) {
            vec part = across_lanes(sums, k, OUTPUTS + term);
            explained = vfma(part, part, explained);
        }
        data->spread[k] = all;
        data->residual[k] = vabs(all - explained);
    }
}

/* The same without the residual, which takes less work. */
OUTLINE void unjudged_fit(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                          const vec *nearest, expansion *fit)
{
    fit_sums sums;
    fit_nodes(mesh, batch, field, nearest, (OUTPUTS + LANES - 1) / LANES, sums, NULL);
    best_fit_from(batch, sums, nearest, fit);
}

#endif
