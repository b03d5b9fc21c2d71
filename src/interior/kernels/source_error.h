/* Judges the source's error in time, for a model that is written out; see source_estimate.h. */
#ifndef SLV_INTERIOR_KERNELS_SOURCE_ERROR_H
#define SLV_INTERIOR_KERNELS_SOURCE_ERROR_H

#include "interior/kernels/source_estimate.h"
#include "interior/kernels/tile.h"

typedef vec per_source[AT_LEAST_1(ACTIVE)];

typedef struct {
    vec u[2][VARIABLES];
    variable_step of[AT_LEAST_1(ACTIVE)];
} step_ends;

INLINE void filter_linearly(step_ends *ends, int end, const place *at, double step)
{
    per_source source, part;
    vec matrix[AT_LEAST_1(ACTIVE * ACTIVE)];
    model_source_jacobian(ends->u[end], at, source, matrix);
    OVER (k, ACTIVE) {
        if (!end) ends->of[k].growth = matrix[k * (ACTIVE + 1)], ends->of[k].rate = source[k];
        part[k] = source[k] = 0.5 * vfma(splat(-step), source[k], ends->of[k].added);
        OVER (j, ACTIVE)
            matrix[k * ACTIVE + j] =
                vfma(splat(-0.5 * step), matrix[k * ACTIVE + j], splat(k == j));
    }
    solve(ACTIVE, matrix, part, 1);
    OVER (k, ACTIVE) ends->of[k].part[end] = choose(is_finite(part[k]), part[k], source[k]);
}

/* The same filter without linearising: a = U - W, where W = U - S/2 + dt Q(W)/2. It sees that a
 * state is balanced on a jump of the source, as under dry friction. */
OUTLINE void filter_implicitly(step_ends *ends, int end, const place *at, const slv_pass *pass,
                               mask lanes)
{
    vec w[VARIABLES];
    newton solver;
    copy_vectors(w, ends->u[end], VARIABLES);
    OVER (k, ACTIVE) w[active[k]] -= 0.5 * ends->of[k].added;
    newton_begin(&solver, w, splat(0.5 * pass->step), lanes);
    for (int iteration = 0; iteration < NEWTON_ITERATIONS && any(solver.open); iteration++) {
        newton_evaluate(&solver, w, at);
        newton_iterate(&solver, w, at, pass->splitting.scale, iteration);
    }
    OVER (k, ACTIVE)
        ends->of[k].part[end] =
            choose(solver.open, ends->of[k].part[end], ends->u[end][active[k]] - w[active[k]]);
}

INLINE vec worst_share(const step_ends *ends, const slv_control *control, const vec *allowed)
{
    vec worst = {0};
    OVER (k, ACTIVE) worst = vmax(estimated_error(&ends->of[k], control) / allowed[k], worst);
    return worst;
}

/* Raises *worst. Only an error that could do so is looked at closely. */
OUTLINE INTERLEAVED void judge_source(const sweep *self, slv_ijk row, slv_span span, double *worst)
{
    const slv_mesh *mesh = self->mesh;
    const slv_pass *pass = self->pass;
    const slv_control control = pass->control;
    const ptrdiff_t pitch = mesh->layout.pitch, whole = offset_of(mesh, VARIABLES, row);
    const double *transport = control.transport + offset_of(mesh, ACTIVE, row);
    const unsigned char *around = pass->around + offset_of(mesh, 1, row);
    const double times[] = {control.start_time, pass->next_time};
    *worst = SLV_MAX(*worst, NEGLIGIBLE_ERROR);
    for (int i = span.from; i < span.to; i += LANES) {
        step_ends ends;
        per_source allowed;
        load_state(pass->start + whole + i, pitch, ends.u[0]);
        load_state(pass->next + whole + i, pitch, ends.u[1]);
        OVER (k, ACTIVE) {
            vec before = ends.u[0][active[k]], after = ends.u[1][active[k]];
            variable_step *v = &ends.of[k];
            v->carried = load(transport + k * pitch + i);
            v->added = (after - before) - v->carried;
            v->size = vmax(vabs(before), vabs(after));
            v->peak = control.peak[active[k]];
        }
        UNROLLED (end, 2) {
            place at = place_of(mesh, row, i, times[end]);
            filter_linearly(&ends, end, &at, pass->step);
        }
        OVER (k, ACTIVE) allowed[k] = allowed_error(&ends.of[k], pass, ends.of[k].size);
        mask lanes = worst_share(&ends, &control, allowed) > *worst;
        if (!any(lanes)) continue;

        lanes &= lanes_with(mesh->kind + offset_of(mesh, 1, row) + i, SLV_IS_FLUID);
        /* A film on a shore comes and goes within a step, and no step would follow its source. */
        if (DRIES) lanes &= ~lanes_with(around + i, SLV_IS_MARKED);
        OVER (k, ACTIVE) {
            allowed[k] = allowed_on_grid(&ends.of[k], mesh, pass,
                                         pass->start + whole + active[k] * pitch + i, around + i);
            if (self->paid) allowed[k] += load(self->work->paid[k] + self->shift + i);
        }
        vec share = choose(lanes, worst_share(&ends, &control, allowed), splat(0));
        mask doubtful = share > SLV_MAX(*worst, LIMITING_ERROR);
        if (any(doubtful)) {
            step_ends again = ends; /* a copy, so that the original can stay in registers */
            EACH (end, 2) {
                place at = place_of(mesh, row, i, times[end]);
                filter_implicitly(&again, end, &at, pass, doubtful);
            }
            share = choose(doubtful, vmin(worst_share(&again, &control, allowed), share), share);
        }
        raise_to(worst, share);
    }
}

#endif
