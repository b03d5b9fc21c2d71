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
#ifndef SLV_INTERIOR_KERNELS_SOURCE_ESTIMATE_H
#define SLV_INTERIOR_KERNELS_SOURCE_ESTIMATE_H

#include "interior/kernels/interior_tuning.h"
#include "interior/kernels/sweep_entry.h"
#include "jit/kernels/pointwise.h"

/* What a step did to one variable. */
typedef struct {
    vec carried, added, part[2];
    vec growth; /* the diagonal of Q_U at the start */
    vec rate;   /* Q there */
    vec size;   /* the larger magnitude of the two ends */
    double peak;
} variable_step;

/* Where the source is stiff, this is what it took away to balance the fluxes. It is 0 in a layer.
 */
INLINE vec balancing(const variable_step *v)
{
    return v->added + (v->part[0] - v->part[1]);
}

/* A tableau that does not end on its last stage leaves a stiff variable off balance by a known
 * share of that. This does not add up from step to step, so it need not count. The two parts may
 * cancel, as they always do if the tableau is the trapezoidal rule, so their difference counts too.
 */
INLINE vec estimated_error(const variable_step *v, const slv_control *control)
{
    vec sum = v->part[0] + v->part[1];
    vec error = vmin(vabs(sum), vabs(vfma(splat(control->lag), balancing(v), sum)));
    return vmax(control->slope_weight * vabs(v->part[0] - v->part[1]), error);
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
INLINE vec allowed_error(const variable_step *v, const slv_pass *pass, vec size)
{
    vec growth = v->growth;
    if (any(growth > 0)) size = choose(growth > 0, vmin(vabs(v->rate) / growth, size), size);
    vec decay = vmax(-pass->step * growth, splat(0)), held = 1 - 2 / (decay + 2);
    size = vfma(BALANCED_STEPS * held * held, vabs(balancing(v)), size);
    return pass->control.tolerance * (size + (PEAK_SHARE * v->peak + ABSOLUTE_FLOOR));
}

/* The same with the error of the grid, which is no less. The grid makes that once in a usual step,
 * or as often as the fluxes renew the variable. `start` and `around` are those of the points. */
INLINE vec allowed_on_grid(const variable_step *v, const slv_mesh *mesh, const slv_pass *pass,
                           const double *start, const unsigned char *around)
{
    vec near = v->size, rough = roughness(mesh, start, around, &near);
    vec renewals = vmax(vabs(v->carried) / near, splat(pass->control.of_usual_step));
    return vfma(pass->control.allowance * vmin(renewals, splat(1)), rough,
                allowed_error(v, pass, near));
}

#endif
