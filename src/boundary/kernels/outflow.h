/* Waves that come in where no equation governs them, as at a subsonic outflow.
 *
 * Extrapolating such a wave is unstable, so in the ghosts it repeats its nearest value. In more
 * than one dimension that reflects what meets the boundary at an angle, and a slope makes up for
 * it.
 *
 * On a boundary that is oblique to the grid even that is unstable. There, and where it would upset
 * a balance, an outflow takes the initial state as an outside state instead. */
#ifndef SLV_BOUNDARY_KERNELS_OUTFLOW_H
#define SLV_BOUNDARY_KERNELS_OUTFLOW_H

#include "boundary/kernels/waves.h"

/* The smaller of two numbers of one sign, or else 0. */
INLINE vec minmod(vec a, vec b)
{
    return choose(a * b > 0, choose(vabs(a) < vabs(b), a, b), splat(0));
}

/* The part of div F along a boundary that follows the grid. */
INLINE void divergence_along(const slv_batch *batch, const expansion *fit, vec *sum)
{
    const batch_state *self = batch->state;
    EACH (way, AXES - 1) {
        place along = self->at;
        vec jacobian[SQUARE];
        state slope = {0}, part;
        EACH (d, AXES) {
            along.n[d] = indicator(lies_along(batch, (d + 1 + way) % AXES));
            add_multiple(slope, along.n[d], fit->of[1 + d]);
        }
        model_flux_jacobian(fit->of[0], &along, jacobian);
        apply_matrix(jacobian, slope, part);
        add_multiple(sum, splat(1), part);
    }
}

/* With D the part of div F along the boundary, an incoming wave is to obey l U_t = -l D/2. For
 * sound that is Engquist and Majda's second condition. It takes the outward slope l D/(2 c), as far
 * as no source balances D. The slope is limited by that of the outgoing waves, so a plane wave that
 * runs along the boundary is left alone. Gives the change from one ghost to the next. */
OUTLINE void absorbing_slope(const slv_mesh *mesh, const slv_batch *batch, const mask *unmatched,
                             const expansion *fit, vec *change)
{
    const batch_state *self = batch->state;
    const wave_set *waves = &self->trace.waves;
    vec source[AT_LEAST_1(ACTIVE)], length = {0}, wanted = {0}, allowed = {0};
    state normal = {0}, sideways = {0}, unbalanced;
    EACH (d, AXES) add_multiple(normal, self->at.n[d], fit->of[1 + d]);
    divergence_along(batch, fit, sideways);
    copy_vectors(unbalanced, sideways, VARIABLES);
    if (ACTIVE) model_source(fit->of[0], &self->at, source);
    EACH (k, ACTIVE) unbalanced[active[k]] -= source[k];
    vec ridge = SLOW_INFLOW * largest_magnitude(waves->speed, splat(0));
    EACH (j, VARIABLES) {
        vec rate = minmod(dot(waves->left[j], sideways), dot(waves->left[j], unbalanced));
        vec slope =
            choose(unmatched[j], 0.5 * rate * faded_inverse(waves->speed[j], ridge), splat(0));
        vec own = choose(unmatched[j], splat(0), OUTGOING_SHARE * dot(waves->left[j], normal));
        add_multiple(change, slope, waves->right[j]);
        wanted += slope * slope, allowed += own * own;
    }
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane);
        length[lane] = mesh->spacing[node->axis] * fabs(node->normal[node->axis]);
    }
    length *= choose(wanted > allowed, vsqrt(allowed / wanted), splat(1));
    OVER (k, VARIABLES) change[k] *= length;
}

/* An outflow that has an outside state heeds it only while the flow lets a wave in. */
OUTLINE void release_supersonic_outflow(batch_state *self, const vec *nearest)
{
    state speed;
    inward_speeds(nearest, &self->at, speed);
    mask leaves = count_above(speed, AT_REST * largest_magnitude(speed, splat(0))) == 0;
    choose_state(leaves, nearest, self->outside);
}

static void hold_unmatched_waves(const slv_mesh *mesh, const slv_batch *batch, const vec *nearest,
                                 const vec *tilt, expansion *fit)
{
    const batch_state *self = batch->state;
    const wave_set *waves = &self->trace.waves;
    mask unmatched[VARIABLES] = {0}, some = {0};
    for (int j = batch->equations; j < VARIABLES && batch->kind != SLV_NODE_WALL; j++)
        some |= unmatched[j] = waves->speed[j] > AT_REST * self->trace.fastest;
    if (!any(some)) return;
    state change = {0};
    if (AXES > 1 && batch->kind == SLV_NODE_FREE)
        absorbing_slope(mesh, batch, unmatched, fit, change);
    if (BALANCE_READS_POSITION) add_multiple(change, splat(1), tilt);
    EACH (g, REACH) {
        vec *ghost = fit->of[FIRST_GHOST + g];
        state lack, held;
        OVER (k, VARIABLES) lack[k] = nearest[k] + (g + 1.0) * change[k] - ghost[k];
        EACH (j, VARIABLES) {
            if (!any(unmatched[j])) continue;
            copy_vectors(held, ghost, VARIABLES);
            add_multiple(held, dot(waves->left[j], lack), waves->right[j]);
            choose_state(unmatched[j], held, ghost);
        }
    }
}

#endif
