/* Checks points, and gathers the maxima from which the next step is planned. */
#ifndef SLV_INTERIOR_KERNELS_SURVEY_H
#define SLV_INTERIOR_KERNELS_SURVEY_H

#include "interior/kernels/speeds.h"
#include "interior/kernels/sweep_entry.h"

/* The lanes whose kind has this bit. */
INLINE mask lanes_with(const unsigned char *kind, unsigned bit)
{
    static const union {
        unsigned char bytes[SLV_GROUP][SLV_GROUP];
        mask lanes;
    } own_byte = {{{255},
                   {0, 255},
                   {0, 0, 255},
                   {0, 0, 0, 255},
                   {0, 0, 0, 0, 255},
                   {0, 0, 0, 0, 0, 255},
                   {0, 0, 0, 0, 0, 0, 255},
                   {0, 0, 0, 0, 0, 0, 0, 255}}};
    int64_t kinds = 0;
    memcpy(&kinds, kind, LANES);
    return (own_byte.lanes & (kinds & (int64_t)(bit * 0x0101010101010101U))) != 0;
}

OUTLINE size_t report_failures(unsigned char *kind, mask lanes, unsigned cause)
{
    size_t count = 0;
    EACH (lane, LANES)
        if (lanes[lane]) kind[lane] |= cause, count++;
    return count;
}

typedef struct {
    vec speed[AXES], scale[VARIABLES], stiffness;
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

/* Returns how many of the fluid lanes are not admissible. */
INLINE size_t check_states(const vec *u, const place *at, unsigned char *kind)
{
    mask bad = ~is_admissible(u, at);
    if (!any(bad)) return 0;
    bad &= lanes_with(kind, SLV_IS_FLUID);
    return any(bad) ? report_failures(kind, bad, SLV_BAD_STATE) : 0;
}

/* Checks the fluid lanes and tallies them. Returns how many failed. */
INLINE size_t inspect(const vec *u, const place *at, unsigned char *kind, tally *sums)
{
    size_t failed = check_states(u, at, kind);
    mask good = lanes_with(kind, SLV_IS_FLUID) & is_admissible(u, at);
    OVER (k, VARIABLES) sums->scale[k] = vmax((vec)(good & (mask)vabs(u[k])), sums->scale[k]);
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

/* Inspects columns `from` to `to` of a row; `from` starts a group. */
OUTLINE size_t survey_row(const slv_mesh *mesh, const double *field, double time, slv_ijk row,
                          int from, int to, tally *total)
{
    const double *values = field + offset_of(mesh, VARIABLES, row);
    unsigned char *kind = mesh->kind + offset_of(mesh, 1, row);
    tally sums = *total;
    size_t failed = 0;
    for (int i = from; i < to; i += LANES) {
        vec u[VARIABLES];
        load_state(values + i, mesh->layout.pitch, u);
        place at = place_of(mesh, row, i, time);
        failed += inspect(u, &at, kind + i, &sums);
    }
    *total = sums;
    return failed;
}

OUTLINE void report_tally(const tally *sums, slv_survey *survey)
{
    EACH (axis, AXES) raise_to(&survey->speed[axis], sums->speed[axis]);
    EACH (k, VARIABLES) raise_to(&survey->scale[k], sums->scale[k]);
    raise_to(&survey->stiffness, sums->stiffness);
}

#endif
