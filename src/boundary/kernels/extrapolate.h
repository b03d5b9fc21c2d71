/* Extrapolation by least squares: applies each node's stencil to a field. */
#ifndef SLV_BOUNDARY_KERNELS_EXTRAPOLATE_H
#define SLV_BOUNDARY_KERNELS_EXTRAPOLATE_H

#include "boundary/kernels/abreast.h"

enum { CHUNKS = WIDTH / LANES };
/* Variables fitted at once: as many as leave their sums in registers. */
enum { MOST_TOGETHER = 5 };

/* Moves a fit's jet to `target`, and its higher terms with it. */
OUTLINE void prescribe_jet(const batch_state *self, const jet *target, expansion *fit)
{
    jet shift;
    UNROLLED (l, JET)
        OVER (k, VARIABLES) {
            shift.of[l][k] = target->of[l][k] - fit->of[l][k];
            fit->of[l][k] = target->of[l][k];
        }
    EACH (o, OUTPUTS - JET) {
        vec response[JET];
        UNROLLED (l, JET) response[l] = response_of(self, o, l);
        OVER (k, VARIABLES) {
            vec sum = fit->of[JET + o][k];
            UNROLLED (l, JET) sum = vfma(response[l], shift.of[l][k], sum);
            fit->of[JET + o][k] = sum;
        }
    }
}

/* A vector of the stencil's points from `first` on, moved to the node. */
OUTLINE void move_points(const fit_source *from, int first, vec *u)
{
    const slv_stencil *stencil = from->node->stencil;
    slv_ijk points[LANES];
    EACH (lane, LANES)
        points[lane] =
            slv_shifted(from->node->at, stencil->points[SLV_MIN(first + lane, stencil->count - 1)]);
    move_to_node(from, points, u);
}

/* The first `chunks` vectors of outputs, for variables `first` onwards of one node. Differences
 * from the nearest point go in, so that a constant comes out exactly. */
INLINE void fit_points(const fit_source *from, int first, int count, int chunks,
                       double (*sums)[WIDTH], double *spread)
{
    const slv_mesh *mesh = from->mesh;
    const slv_stencil *stencil = from->node->stencil;
    const ptrdiff_t pitch = BALANCE_READS_POSITION ? LANES : mesh->layout.pitch;
    const double *nearest = nearest_in(from) + first * pitch;
    vec sum[MOST_TOGETHER][CHUNKS] = {0}, square[MOST_TOGETHER] = {0}, base[MOST_TOGETHER] = {0};
    state moved;
    UNROLLED (k, count) base[k] = splat(from->nearest[first + k]);
    EACH (p, stencil->count) {
        if (BALANCE_READS_POSITION && p % LANES == 0) move_points(from, p, moved);
        const double *point = BALANCE_READS_POSITION
                                  ? (const double *)(moved + first) + p % LANES
                                  : nearest + offset_of_shift(mesh, stencil->points[p]);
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

/* The same for a stencil whose inputs are moments. */
INLINE void fit_moments(const fit_source *from, int first, int count, int chunks,
                        double (*sums)[WIDTH], double *spread)
{
    moment_set moments[SUMMED_TOGETHER];
    /* On a curved wall each node has rows of its own, far too many for the cache. */
    EACH (term, first ? 0 : TERMS)
        UNROLLED (line, (chunks * LANES + SLV_GROUP - 1) / SLV_GROUP)
            __builtin_prefetch(from->node->stencil->rows + term * WIDTH + line * SLV_GROUP);
    find_moments(from, first, count, moments, spread);
    const int at_once = SLV_MAX(REGISTERS / count - 1, 1);
    for (int done = 0; done < chunks; done += at_once) {
        vec sum[SUMMED_TOGETHER][CHUNKS] = {0};
        const double *row = from->node->stencil->rows + done * LANES;
        EACH (total, POWERS)
            EACH (rest, total + 1)
                EACH (l, rest + 1) {
                    UNROLLED (k, count) {
                        vec moment = splat(moments[k].of[rest - l][l][total - rest]);
                        UNROLLED (c, SLV_MIN(at_once, chunks))
                            if (done + c < chunks)
                                sum[k][c] = vfma(moment, load(row + c * LANES), sum[k][c]);
                    }
                    row += WIDTH;
                }
        UNROLLED (k, count)
            UNROLLED (c, SLV_MIN(at_once, chunks))
                if (done + c < chunks) store(sums[first + k] + (done + c) * LANES, sum[k][c]);
    }
}

INLINE void fit_some(const fit_source *from, int first, int count, int chunks,
                     double (*sums)[WIDTH], double *spread)
{
    if (AXES == SLV_AXES)
        fit_moments(from, first, count, chunks, sums, spread);
    else
        fit_points(from, first, count, chunks, sums, spread);
}

/* Of the components in the orthonormal basis. */
INLINE double sum_of_squares(const double *components)
{
    vec squares = {0};
    double sum = 0;
    UNROLLED (c, TERMS / LANES)
        squares = vfma(load(components + c * LANES), load(components + c * LANES), squares);
    UNROLLED (lane, TERMS < LANES ? 0 : LANES) sum += squares[lane];
    UNROLLED (rest, TERMS % LANES)
        sum += components[TERMS - 1 - rest] * components[TERMS - 1 - rest];
    return sum;
}

/* As fit_abreast, for one node after another. The lanes of a vector are columns here. */
INLINE void fit_singly(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                       const vec *nearest, int count, fit_sums *sums)
{
    const batch_state *self = batch->state;
    const int chunks = (count + LANES - 1) / LANES;
    const int together = AXES == SLV_AXES
                             ? SUMMED_TOGETHER
                             : SLV_MIN(SLV_MAX(REGISTERS / (chunks + 1), 1), MOST_TOGETHER);
    const int rest = VARIABLES % together;
    double rows[LANES][VARIABLES][WIDTH], spreads[LANES][VARIABLES];
    fit_source from;
    from.mesh = mesh, from.field = field;
    EACH (lane, LANES) {
        from.node = node_in(batch, lane);
        if (AXES == SLV_AXES)
            prefetch_strips(node_in(batch, lane + 1)->stencil, from.node->stencil);
        OVER (k, VARIABLES) from.nearest[k] = nearest[k][lane];
        if (BALANCE_READS_POSITION) {
            from.at = node_place(self);
            EACH (d, AXES) from.at.x[d] = splat(self->at.x[d][lane]);
        }
        double *spread = count > OUTPUTS ? spreads[lane] : NULL;
        EACH (group, VARIABLES / together)
            fit_some(&from, group * together, together, chunks, rows[lane], spread);
        if (rest) fit_some(&from, VARIABLES - rest, rest, chunks, rows[lane], spread);
    }
    EACH (k, VARIABLES) {
        EACH (o, SLV_MIN(count, OUTPUTS)) sums->of[o][k] = FROM_LANES(rows[lane][k][o]);
        if (count <= OUTPUTS) continue;
        sums->spread[k] = FROM_LANES(spreads[lane][k]);
        sums->explained[k] = FROM_LANES(sum_of_squares(rows[lane][k] + OUTPUTS));
    }
}

INLINE void fit_nodes(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                      const vec *nearest, int count, fit_sums *sums)
{
    if (fits_abreast(batch))
        fit_abreast(mesh, batch, field, nearest, count, sums);
    else
        fit_singly(mesh, batch, field, nearest, count, sums);
}

INLINE void flat_jet_from(const fit_sums *sums, const vec *nearest, expansion *fit)
{
    EACH (k, VARIABLES) {
        EACH (l, JET) fit->of[l][k] = l ? splat(0) : nearest[k];
        EACH (o, OUTPUTS - JET) {
            vec output = sums->of[o][k];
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
    fit_nodes(mesh, batch, field, nearest, OUTPUTS - JET, &sums);
    flat_jet_from(&sums, nearest, fit);
}

/* Mean squares over a stencil: of the data's differences from the nearest point, and from
 * the fit. */
typedef struct {
    state spread, residual;
} fit_quality;

OUTLINE void best_fit_from(const slv_batch *batch, const fit_sums *sums, const vec *nearest,
                           expansion *fit)
{
    jet own;
    flat_jet_from(sums, nearest, fit);
    EACH (k, VARIABLES)
        EACH (l, JET) own.of[l][k] = fit->of[l][k] + sums->of[OUTPUTS - JET + l][k];
    prescribe_jet(batch->state, &own, fit);
}

/* The best polynomial of all. */
OUTLINE void free_fit(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                      const vec *nearest, expansion *fit, fit_quality *data)
{
    fit_sums sums;
    fit_nodes(mesh, batch, field, nearest, OUTPUTS + TERMS, &sums);
    best_fit_from(batch, &sums, nearest, fit);
    EACH (k, VARIABLES) {
        data->spread[k] = sums.spread[k];
        data->residual[k] = vabs(sums.spread[k] - sums.explained[k]);
    }
}

/* The same without the residual, which takes less work. */
OUTLINE void unjudged_fit(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                          const vec *nearest, expansion *fit)
{
    fit_sums sums;
    fit_nodes(mesh, batch, field, nearest, OUTPUTS, &sums);
    best_fit_from(batch, &sums, nearest, fit);
}

#endif
