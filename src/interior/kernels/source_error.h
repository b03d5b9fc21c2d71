/* The source's error in time over a finished step, as a share of what is allowed.
 *
 * Let S be what the source added during the step, which is the whole change less what the fluxes
 * carried. The trapezoidal rule would add dt (Q_0 + Q_1)/2, and the error is estimated by the
 * difference. That needs no stage, so it serves any tableau. Each end's part is filtered:
 *
 *     e = a_0 + a_1,      a = (I - dt Q_U/2)^-1 (S - dt Q)/2.
 *
 * For a stiff source, a is the end's distance from the state that balances the fluxes. So a
 * relaxation in balance passes, and one that starts or ends far from it does not. */
#ifndef SLV_INTERIOR_KERNELS_SOURCE_ERROR_H
#define SLV_INTERIOR_KERNELS_SOURCE_ERROR_H

#include "interior/kernels/tile.h"

typedef vec per_source[AT_LEAST_1(ACTIVE)];

typedef struct {
    vec u[2][VARIABLES];
    per_source carried, added, part[2];
    per_source growth; /* the diagonal of Q_U at the start */
    per_source rate;   /* Q there */
} step_ends;

INLINE void filter_linearly(step_ends *ends, int end, const place *at, double step)
{
    vec source[AT_LEAST_1(ACTIVE)], matrix[AT_LEAST_1(ACTIVE * ACTIVE)], *part = ends->part[end];
    model_source_jacobian(ends->u[end], at, source, matrix);
    OVER (k, ACTIVE) {
        if (!end) ends->growth[k] = matrix[k * (ACTIVE + 1)], ends->rate[k] = source[k];
        part[k] = source[k] = 0.5 * vfma(splat(-step), source[k], ends->added[k]);
        OVER (j, ACTIVE)
            matrix[k * ACTIVE + j] =
                vfma(splat(-0.5 * step), matrix[k * ACTIVE + j], splat(k == j));
    }
    solve(ACTIVE, matrix, part, 1);
    OVER (k, ACTIVE) part[k] = choose(is_finite(part[k]), part[k], source[k]);
}

/* The same filter without linearising: a = U - W, where W = U - S/2 + dt Q(W)/2. It sees that a
 * state is balanced on a jump of the source, as under dry friction. */
OUTLINE void filter_implicitly(step_ends *ends, int end, const place *at, const slv_pass *pass,
                               mask lanes)
{
    vec w[VARIABLES];
    newton solver;
    copy_vectors(w, ends->u[end], VARIABLES);
    OVER (k, ACTIVE) w[active[k]] -= 0.5 * ends->added[k];
    newton_begin(&solver, w, splat(0.5 * pass->step), lanes);
    for (int iteration = 0; iteration < NEWTON_ITERATIONS && any(solver.open); iteration++) {
        newton_evaluate(&solver, w, at);
        newton_iterate(&solver, w, at, pass->splitting.scale, iteration);
    }
    OVER (k, ACTIVE)
        ends->part[end][k] =
            choose(solver.open, ends->part[end][k], ends->u[end][active[k]] - w[active[k]]);
}

/* Where the source is stiff, this is what it took away to balance the fluxes. It is 0 in a layer.
 */
INLINE vec balancing(const step_ends *ends, int k)
{
    return ends->added[k] + (ends->part[0][k] - ends->part[1][k]);
}

/* A tableau that does not end on its last stage leaves a stiff variable off balance by a known
 * share of that. This does not add up from step to step, so it need not count. The two parts may
 * cancel, as they always do if the tableau is the trapezoidal rule, so their difference counts too.
 */
INLINE vec worst_share(const step_ends *ends, const slv_control *control, const vec *allowed)
{
    vec worst = {0};
    OVER (k, ACTIVE) {
        vec sum = ends->part[0][k] + ends->part[1][k];
        vec error = vmin(vabs(sum), vabs(vfma(splat(control->lag), balancing(ends, k), sum)));
        error = vmax(control->slope_weight * vabs(ends->part[0][k] - ends->part[1][k]), error);
        worst = vmax(error / allowed[k], worst);
    }
    return worst;
}

/* The largest third difference within two points along the axes; beside a boundary, the second.
 * Raises *size to the nearest neighbours' magnitudes. */
OUTLINE vec roughness(const slv_mesh *mesh, const double *u, const unsigned char *around, vec *size)
{
    vec most = {0};
    UNROLLED (axis, AXES) {
        vec v[5];
        mask fluid[5];
        UNROLLED (n, 5) {
            slv_ijk way = slv_moved((slv_ijk){0}, axis, n - 2);
            v[n] = load(u + offset_of(mesh, VARIABLES, way));
            fluid[n] = lanes_with(around + offset_of(mesh, 1, way), SLV_IS_FLUID);
        }
        UNROLLED (n, 2) {
            int near = 1 + 2 * n, far = 4 * n, other = 3 - 2 * n;
            vec third = (v[n + 3] - v[n]) - 3 * (v[n + 2] - v[n + 1]);
            vec either = choose(fluid[other], third, (v[far] + v[2]) - 2 * v[near]);
            most = vmax(choose(fluid[near] & fluid[far], vabs(either), splat(0)), most);
            *size = vmax(choose(fluid[near], vabs(v[near]), splat(0)), *size);
        }
    }
    return most;
}

/* A variable that feeds on itself has the size over which its rate changes. One that is held in
 * balance forgets its errors, and has the size of what flows through it. */
INLINE vec allowed_error(const step_ends *ends, const slv_pass *pass, int k, vec size)
{
    const slv_control *control = &pass->control;
    vec growth = ends->growth[k];
    if (any(growth > 0)) size = choose(growth > 0, vmin(vabs(ends->rate[k]) / growth, size), size);
    vec decay = vmax(-pass->step * growth, splat(0)), held = 1 - 2 / (decay + 2);
    size = vfma(BALANCED_STEPS * held * held, vabs(balancing(ends, k)), size);
    return control->tolerance * (size + (PEAK_SHARE * control->peak[active[k]] + ABSOLUTE_FLOOR));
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
        per_source size, allowed;
        load_state(pass->start + whole + i, pitch, ends.u[0]);
        load_state(pass->next + whole + i, pitch, ends.u[1]);
        OVER (k, ACTIVE) {
            vec before = ends.u[0][active[k]], after = ends.u[1][active[k]];
            ends.carried[k] = load(transport + k * pitch + i);
            ends.added[k] = (after - before) - ends.carried[k];
            size[k] = vmax(vabs(before), vabs(after));
        }
        UNROLLED (end, 2) {
            place at = place_of(mesh, row, i, times[end]);
            filter_linearly(&ends, end, &at, pass->step);
        }
        OVER (k, ACTIVE) allowed[k] = allowed_error(&ends, pass, k, size[k]);
        mask lanes = worst_share(&ends, &control, allowed) > *worst;
        if (!any(lanes)) continue;

        lanes &= lanes_with(mesh->kind + offset_of(mesh, 1, row) + i, SLV_IS_FLUID);
        /* A film on a shore comes and goes within a step, and no step would follow its source. */
        if (DRIES) lanes &= ~lanes_with(around + i, SLV_IS_MARKED);
        OVER (k, ACTIVE) {
            vec near = size[k];
            vec rough =
                roughness(mesh, pass->start + whole + active[k] * pitch + i, around + i, &near);
            /* The grid makes its error once in a usual step, or as often as the fluxes renew the
             * variable. */
            vec renewals = vmax(vabs(ends.carried[k]) / near, splat(control.of_usual_step));
            allowed[k] = vfma(control.allowance * vmin(renewals, splat(1)), rough,
                              allowed_error(&ends, pass, k, near));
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
