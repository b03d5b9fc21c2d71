/* Judges the source's error in time, for a looped model; see interior/kernels/source_estimate.h.
 *
 * An end's part is a = U - W, where W = U - S/2 + dt Q(W)/2. That is an implicit stage, and the
 * linear filter is Newton's first step towards it from U. */
#ifndef SLV_FAMILY_KERNELS_MEMBER_ERROR_H
#define SLV_FAMILY_KERNELS_MEMBER_ERROR_H

#include "family/kernels/collide.h"
#include "interior/kernels/source_estimate.h"

typedef struct {
    members added, part[2], growth, rate; /* as in variable_step */
    members paid;                         /* the magnitude of the ledger's payments, if `pays` */
    bool pays;
} step_ends;

/* A vector of points, at the end of a step. */
typedef struct {
    const slv_mesh *mesh;
    const slv_pass *pass;
    const double *u[2], *carried;
    const unsigned char *around;
    place at[2];
    mask fluid;
} judged_points;

INLINE void pose_filter(const judged_points *points, const step_ends *ends, int end,
                        collision *point)
{
    EACH (k, VARIABLES) {
        point->u[k] = load(points->u[end] + k * points->mesh->layout.pitch);
        point->known[k] = vfma(splat(-0.5), ends->added[k], point->u[k]);
    }
}

OUTLINE void filter_linearly(const judged_points *points, step_ends *ends, int end,
                             collision *point)
{
    const place *at = &points->at[end];
    const vec h = splat(0.5 * points->pass->step);
    vec *part = ends->part[end];
    pose_filter(points, ends, end, point);
    evaluate_source(point, at);
    EACH (k, end ? 0 : VARIABLES) {
        ends->rate[k] = point->step[k];
        ends->growth[k] = point->band[BAND ? row_of(at, k) * BAND_WIDTH + BAND : k];
    }
    solve_held(point, at, h);
    EACH (k, VARIABLES) part[k] = -point->step[k], point->known[k] = point->u[k] - part[k];
    const mask moves = points->fluid & ~keeps_sums(point, point->known, at);
    if (!any(moves)) return;
    find_whole_step(point, at, h);
    EACH (k, VARIABLES)
        part[k] = choose(moves & is_finite(point->whole_step[k]), -point->whole_step[k], part[k]);
}

/* It sees that a state is balanced where the source bends sharply. */
OUTLINE void filter_implicitly(const judged_points *points, step_ends *ends, int end,
                               collision *point, mask lanes)
{
    pose_filter(points, ends, end, point);
    lanes &= ~collide(point, &points->at[end], splat(0.5 * points->pass->step), lanes);
    EACH (k, VARIABLES)
        ends->part[end][k] =
            choose(lanes, load(points->u[end] + k * points->mesh->layout.pitch) - point->u[k],
                   ends->part[end][k]);
}

/* The worst member's error as a share of what is allowed, where that is above `known`. */
OUTLINE vec worst_share(const judged_points *points, const step_ends *ends, double known)
{
    const slv_pass *pass = points->pass;
    vec worst = splat(known);
    EACH (family, FAMILIES)
        MEMBERS (k, family) {
            const ptrdiff_t own = k * points->mesh->layout.pitch;
            variable_step v = {
                .added = ends->added[k],
                .part = {ends->part[0][k], ends->part[1][k]},
                .growth = ends->growth[k],
                .rate = ends->rate[k],
                .size = vmax(vabs(load(points->u[0] + own)), vabs(load(points->u[1] + own))),
                .peak = pass->control.peak[family]};
            const vec error = estimated_error(&v, &pass->control);
            const mask counts = points->fluid & (error / allowed_error(&v, pass, v.size) > worst);
            if (!any(counts)) continue;
            v.carried = load(points->carried + own);
            vec allowed =
                allowed_on_grid(&v, points->mesh, pass, points->u[0] + own, points->around);
            if (ends->pays) allowed += ends->paid[k];
            worst = vmax(choose(counts, error / allowed, worst), worst);
        }
    return worst;
}

/* Raises *worst. */
OUTLINE void judge_source(const judged_points *points, step_ends *ends, collision *point,
                          double *worst)
{
    *worst = SLV_MAX(*worst, NEGLIGIBLE_ERROR);
    EACH (k, VARIABLES) {
        const ptrdiff_t own = k * points->mesh->layout.pitch;
        ends->added[k] =
            (load(points->u[1] + own) - load(points->u[0] + own)) - load(points->carried + own);
    }
    EACH (end, 2) filter_linearly(points, ends, end, point);
    vec share = worst_share(points, ends, *worst);
    const mask doubtful = share > SLV_MAX(*worst, LIMITING_ERROR);
    if (any(doubtful) && !(LINEAR && !SUMS)) {
        EACH (end, 2) filter_implicitly(points, ends, end, point, doubtful);
        share = choose(doubtful, vmin(worst_share(points, ends, *worst), share), share);
    }
    raise_to(worst, share);
}

#endif
