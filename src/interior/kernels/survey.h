/* Checks points, and gathers the maxima from which the next step is planned. */
#ifndef SLV_INTERIOR_KERNELS_SURVEY_H
#define SLV_INTERIOR_KERNELS_SURVEY_H

#include "interior/kernels/interior_tuning.h"
#include "interior/kernels/siblings.h"
#include "interior/kernels/speeds.h"
#include "interior/kernels/sweep_entry.h"
#include "interior/kernels/tile_jobs.h"

typedef struct {
    vec speed[AXES], scale[VARIABLES], least[VARIABLES], stiffness;
#if DIFFUSES
    vec diffusivity[AXES], antidiffusivity;
#endif
    bool wants_stiffness, has_speeds;
} tally;

/* Gershgorin's bound on the source's Jacobian, in a form that units do not change. */
OUTLINE vec stiffness_at(const vec *u, const place *at)
{
    vec source[AT_LEAST_1(ACTIVE)], jacobian[AT_LEAST_1(ACTIVE * ACTIVE)], most = {0};
    model_source_jacobian(u, at, source, jacobian);
    EACH (k, ACTIVE) {
        vec sum = {0};
        EACH (j, ACTIVE) sum += vsqrt(vabs(jacobian[k * ACTIVE + j] * jacobian[j * ACTIVE + k]));
        most = choose(is_finite(sum), vmax(sum, most), most);
    }
    return most;
}

/* Returns how many of the fluid lanes are not admissible. Within a step, only a marked point may be
 * dry. */
INLINE size_t check_states(const vec *u, const place *at, unsigned char *kind, bool within_step)
{
    mask bad = ~is_admissible(u, at);
    if (DRIES && within_step) bad |= ~is_wet(u) & ~lanes_with(kind, SLV_IS_MARKED);
    if (!any(bad)) return 0;
    bad &= lanes_with(kind, SLV_IS_FLUID);
    return any(bad) ? report_failures(kind, bad, SLV_BAD_STATE) : 0;
}

/* Checks the fluid lanes and tallies them. Returns how many failed. */
INLINE size_t inspect(const vec *u, const place *at, unsigned char *kind, tally *sums)
{
    size_t failed = check_states(u, at, kind, false);
    mask good = lanes_with(kind, SLV_IS_FLUID) & is_admissible(u, at);
    OVER (k, VARIABLES) {
        vec magnitude =
            (vec)(~good | (mask)vabs(u[k])); /* NaN, which both pass over, if not good */
        sums->scale[k] = vmax(magnitude, sums->scale[k]);
        sums->least[k] = vmin(magnitude, sums->least[k]);
    }
    good &= is_wet(u);
    if (!CONSTANT_JACOBIAN || !sums->has_speeds) {
        mask unreal = raise_speeds(u, at, good, sums->speed);
        if (any(unreal)) failed += report_failures(kind, unreal, SLV_BAD_SPEED);
        if (CONSTANT_JACOBIAN) sums->has_speeds = any(good);
    }
    if (ACTIVE && sums->wants_stiffness) {
        vec state[VARIABLES]; /* copies, so that the originals can stay in registers */
        place there = *at;
        OVER (k, VARIABLES) state[k] = u[k];
        sums->stiffness = vmax((vec)(good & (mask)stiffness_at(state, &there)), sums->stiffness);
    }
    return failed;
}

/* If a flux is not convex, the waves that join two states may be faster than either. So the line
 * between them is cut into short pieces, whose ends count too. */
OUTLINE void raise_speeds_between(int axis, const slv_mesh *mesh, const slv_survey *survey,
                                  slv_ijk row, int i, vec *top)
{
    slv_ijk here = slv_moved(row, 0, i), there = slv_moved(here, axis, 1);
    vec u[2][VARIABLES], flux[2][VARIABLES], jump = {0}, own[AXES] = {0};
    place at = place_of(mesh, row, i, survey->time);
    mask lanes = lanes_with(mesh->kind + offset_of(mesh, 1, here), SLV_IS_FLUID) &
                 lanes_with(survey->around + offset_of(mesh, 1, there), SLV_IS_FLUID);
    EACH (e, 2) {
        load_state(survey->field + offset_of(mesh, VARIABLES, e ? there : here), mesh->layout.pitch,
                   u[e]);
        model_flux(axis, u[e], &at, flux[e]);
        lanes &= is_wet(u[e]);
    }
    if (!any(lanes)) return;
    EACH (e, 2) raise_speeds(u[e], &at, lanes, own);
    OVER (k, VARIABLES) {
        vec change = vabs(u[1][k] - u[0][k]);
        vec scale =
            vmax(vmax(vabs(u[0][k]), vabs(u[1][k])), splat(largest_sibling(survey->peak, k)));
        vec effect = vfma(own[axis], change, vabs(flux[1][k] - flux[0][k]));
        mask counts = effect >= FAINT_JUMP * vabs(flux[0][k] + flux[1][k]);
        jump = vmax(choose(counts, change / scale, splat(0)), jump);
    }
    vec pieces = {0};
    EACH (lane, LANES) pieces[lane] = 1 + (int)(lanes[lane] ? SPEED_SAMPLES * jump[lane] : 0);
    for (int n = 1; any(lanes &= pieces > (double)n); n++) {
        vec between[VARIABLES], share = (double)n / pieces, rest = (pieces - (double)n) / pieces;
        OVER (k, VARIABLES) between[k] = rest * u[0][k] + share * u[1][k];
        raise_speeds(between, &at, lanes & is_admissible(between, &at), top);
    }
}

/* Whether a variable changes by nearly a piece or more from u to the state at `next`. */
INLINE bool jumps(const vec *u, const double *next, ptrdiff_t pitch, const vec *piece)
{
    mask large = {0};
    OVER (k, VARIABLES) large |= vabs(load(next + k * pitch) - u[k]) > piece[k];
    return any(large);
}

#if DIFFUSES
/* A diffusivity that depends on the gradient takes the differences to both sides in turn. */
INLINE void raise_diffusivity(const slv_mesh *mesh, const slv_survey *survey, slv_ijk point,
                              const vec *u, const place *at, tally *sums)
{
    mask fluid = lanes_with(mesh->kind + offset_of(mesh, 1, point), SLV_IS_FLUID);
    UNROLLED (end, DIFFUSIVITY_READS_GRADIENT ? 2 : 1) {
        vec gradient[AXES * VARIABLES] = {0}, found[2 * AXES];
        UNROLLED (d, DIFFUSIVITY_READS_GRADIENT ? AXES : 0) {
            const int way = 2 * end - 1;
            vec next[VARIABLES];
            load_state(survey->field + offset_of(mesh, VARIABLES, slv_moved(point, d, way)),
                       mesh->layout.pitch, next);
            mask cut = lanes_with(survey->faces[d] + offset_of(mesh, 1, slv_moved(point, d, end)),
                                  SLV_IS_CUT);
            OVER (k, VARIABLES)
                gradient[d * VARIABLES + k] =
                    choose(cut, splat(0), (next[k] - u[k]) * (way / mesh->spacing[d]));
        }
        model_diffusivity(u, gradient, at, found);
        UNROLLED (d, AXES) {
            sums->diffusivity[d] = vmax((vec)(fluid & (mask)found[2 * d]), sums->diffusivity[d]);
            sums->antidiffusivity =
                vmax((vec)(fluid & (mask)found[2 * d + 1]), sums->antidiffusivity);
        }
    }
}
#endif

/* Returns how many points of a row's span failed. */
OUTLINE size_t survey_row(const slv_mesh *mesh, const slv_survey *survey, slv_ijk row,
                          slv_span span, tally *total)
{
    const double *values = survey->field + offset_of(mesh, VARIABLES, row);
    const ptrdiff_t pitch = mesh->layout.pitch;
    unsigned char *kind = mesh->kind + offset_of(mesh, 1, row);
    const ptrdiff_t ahead =
        offset_of(mesh, VARIABLES, (slv_ijk){{0, 0, 2}}); /* the next slice's neighbour */
    tally sums = *total;
    vec hidden[AXES] = {0}, piece[VARIABLES];
    OVER (k, VARIABLES)
        piece[k] = splat(survey->peak ? largest_sibling(survey->peak, k) / (SPEED_SAMPLES + 1) : 0);
    size_t failed = 0;
    for (int i = span.from; i < span.to; i += LANES) {
        vec u[VARIABLES];
        load_state(values + i, pitch, u);
        OVER (k, AXES == 3 ? VARIABLES : 0)
            __builtin_prefetch(values + ahead + k * pitch + i, 0, 2);
        if (AXES == 3) __builtin_prefetch(kind + ahead / VARIABLES + i, 0, 2);
        place at = place_of(mesh, row, i, survey->time);
        failed += inspect(u, &at, kind + i, &sums);
#if DIFFUSES
        raise_diffusivity(mesh, survey, slv_moved(row, 0, i), u, &at, &sums);
#endif
        if (CONSTANT_JACOBIAN || !survey->peak) continue;
        UNROLLED (axis, AXES) {
            ptrdiff_t way = offset_of(mesh, VARIABLES, slv_moved((slv_ijk){0}, axis, 1));
            if (jumps(u, values + i + way, pitch, piece))
                raise_speeds_between(axis, mesh, survey, row, i, hidden);
        }
    }
    UNROLLED (axis, AXES) sums.speed[axis] = vmax(hidden[axis], sums.speed[axis]);
    *total = sums;
    return failed;
}

OUTLINE void report_tally(const tally *sums, slv_maxima *maxima)
{
    EACH (axis, AXES) raise_to(&maxima->speed[axis], sums->speed[axis]);
    EACH (k, VARIABLES) {
        raise_to(&maxima->scale[k], sums->scale[k]);
        raise_to(&maxima->over_least[k], 1 / sums->least[k]);
    }
    raise_to(&maxima->stiffness, sums->stiffness);
#if DIFFUSES
    EACH (axis, AXES) raise_to(&maxima->diffusivity[axis], sums->diffusivity[axis]);
    raise_to(&maxima->antidiffusivity, sums->antidiffusivity);
#endif
}

#endif
