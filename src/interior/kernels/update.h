/* From a row's face fluxes to its next stage. */
#ifndef SLV_INTERIOR_KERNELS_UPDATE_H
#define SLV_INTERIOR_KERNELS_UPDATE_H

#include "interior/kernels/rows.h"

/* -step div F. */
INLINE void flux_change(double *const *faces, const double *factor, int i, vec *change)
{
    OVER (k, VARIABLES) {
        ptrdiff_t at = k * LINE + i;
        UNROLLED (axis, AXES) {
            vec part = factor[axis] * (load(faces[2 * axis] + at) - load(faces[2 * axis + 1] + at));
            change[k] = axis ? change[k] + part : part;
        }
    }
}

INLINE void add_term(slv_term_kind kind, vec weight, const double *from, ptrdiff_t pitch,
                     const vec *start, vec *sum)
{
    if (kind == SLV_STAGE_TERM) {
        OVER (k, VARIABLES) sum[k] = vfma(weight, load(from + k * pitch) - start[k], sum[k]);
    } else if (kind == SLV_RATE_TERM) {
        OVER (k, VARIABLES) sum[k] = vfma(weight, load(from + k * pitch), sum[k]);
    } else {
        OVER (k, ACTIVE) sum[active[k]] = vfma(weight, load(from + k * pitch), sum[active[k]]);
    }
}

/* Writes the known part of the next stage. If that is all of it and `checks` is set, also returns
 * how many points failed. A `plain` pass takes a flux, has no marks and keeps no explicit rate. */
INLINE size_t advance_span(const sweep *self, slv_ijk row, slv_span span, bool checks, bool plain)
{
    const slv_mesh mesh = *self->mesh;
    const slv_pass *pass = self->pass;
    const ptrdiff_t pitch = mesh.layout.pitch, whole = offset_of(&mesh, VARIABLES, row),
                    narrow = offset_of(&mesh, ACTIVE, row);
    const double *start_row = pass->start + whole, flux_weight = pass->flux_weight;
    double *next_row = pass->next + whole, factor[AXES], *faces[2 * AXES];
    unsigned char *kind = mesh.kind + offset_of(&mesh, 1, row);
    bool has_marks = !plain && row_has_marks(self, row);
    bool takes_source = ACTIVE && pass->takes_source;
    UNROLLED (side, 2 * AXES) faces[side] = self->faces[side];
    EACH (axis, AXES) factor[axis] = pass->step / (FLUX_SCALE * mesh.spacing[axis]);
    const bool begins = pass->control.begins;
    const vec transport_weight = splat(pass->control.weight);
    double *transport = pass->control.transport ? pass->control.transport + narrow : NULL;
    const int term_count = pass->term_count;
    slv_term terms[SLV_MAX_TERMS];
    EACH (n, term_count) {
        terms[n] = pass->terms[n];
        terms[n].field += terms[n].kind == SLV_SOURCE_TERM ? narrow : whole;
    }
    size_t failed = 0;
    for (int i = span.from; i < span.to; i += LANES) {
        vec start[VARIABLES], change[VARIABLES], rate[VARIABLES], next[VARIABLES];
        vec source[AT_LEAST_1(ACTIVE)] = {0};
        load_state(start_row + i, pitch, start);
        OVER (k, VARIABLES) change[k] = splat(0);
        if (plain || pass->takes_flux) flux_change(faces, factor, i, change);
        OVER (k, VARIABLES) rate[k] = change[k];
        if (transport)
            OVER (k, ACTIVE) {
                double *sum = transport + k * pitch + i;
                store(sum,
                      vfma(transport_weight, change[active[k]], begins ? splat(0) : load(sum)));
            }
        if (takes_source) {
            load_state(pass->stage + whole + i, pitch, next);
            place at = place_of(&mesh, row, i, pass->source_time);
            model_source(next, &at, source);
            OVER (k, ACTIVE) source[k] *= pass->step;
            if (pass->merged)
                OVER (k, ACTIVE) rate[active[k]] += source[k];
        }
        OVER (k, VARIABLES) next[k] = flux_weight * rate[k];
        if (takes_source)
            OVER (k, ACTIVE) next[active[k]] += pass->source_weight * source[k];
        EACH (n, term_count)
            add_term(terms[n].kind, splat(terms[n].weight), terms[n].field + i, pitch, start, next);
        if (has_marks) {
            mask marked = lanes_with(kind + i, SLV_IS_MARKED);
            OVER (k, VARIABLES) next[k] = choose(marked, pass->marked_weight * change[k], next[k]);
        }
        OVER (k, VARIABLES) {
            next[k] += start[k];
            store(next_row + k * pitch + i, next[k]);
        }
        if (!plain && pass->flux_rate)
            OVER (k, VARIABLES) store(pass->flux_rate + whole + k * pitch + i, rate[k]);
        if (!plain && pass->source_rate)
            OVER (k, ACTIVE) store(pass->source_rate + narrow + k * pitch + i, source[k]);
        if (checks) {
            place at = place_of(&mesh, row, i, pass->next_time);
            failed += check_states(next, &at, kind + i, true);
        }
    }
    return failed;
}

OUTLINE size_t advance(const sweep *self, slv_ijk row, slv_span span, bool checks)
{
    const slv_pass *pass = self->pass;
    bool plain = pass->takes_flux && !pass->marked_rows && !pass->flux_rate && !pass->source_rate;
    return plain ? advance_span(self, row, span, checks, true)
                 : advance_span(self, row, span, checks, false);
}

OUTLINE void take_payments(sweep *self, slv_ijk row)
{
    const slv_range tile = self->tile;
    const slv_patch_list list = self->pass->payments;
    slv_index number = slv_row_number(self->mesh->points, row);
    double *next = self->pass->next + offset_of(self->mesh, VARIABLES, row);
    double *transport = self->pass->control.transport;
    self->paid = transport && list.first[number] < list.first[number + 1];
    EACH (k, self->paid ? ACTIVE : 0)
        memset(self->work->paid[k] + SLV_GROUP, 0,
               (size_t)(tile.to[0] - tile.from[0]) * sizeof(double));
    for (size_t n = list.first[number]; n < list.first[number + 1]; n++) {
        slv_patch patch = list.patches[n];
        if (patch.column < tile.from[0] || patch.column >= tile.to[0]) continue;
        OVER (k, VARIABLES)
            next[k * self->mesh->layout.pitch + patch.column] +=
                list.flux[k * list.stride + patch.face];
        if (transport)
            OVER (k, ACTIVE) {
                double amount = list.flux[active[k] * list.stride + patch.face];
                transport[offset_of(self->mesh, ACTIVE, row) + k * self->mesh->layout.pitch +
                          patch.column] += amount;
                self->work->paid[k][self->shift + patch.column] += fabs(amount);
            }
    }
}

/* newton_evaluate for the listed vectors. Several go in one stretch of code, so that their long
 * chains of dependent operations interleave. */
OUTLINE INTERLEAVED void evaluate_open(const slv_mesh *mesh, const slv_pass *pass, slv_ijk row,
                                       int from, newton *solves, const int *open, int count)
{
#if ACTIVE == 1
    enum { AT_ONCE = 3 };
    const double *next = pass->next + offset_of(mesh, VARIABLES, row);
    for (int n = 0; n < count; n += AT_ONCE) {
        newton found[AT_ONCE];
        int which[AT_ONCE];
        UNROLLED (m, AT_ONCE) {
            vec u[VARIABLES];
            which[m] = open[SLV_MIN(n + m, count - 1)];
            load_state(next + from + which[m] * LANES, mesh->layout.pitch, u);
            place at = place_of(mesh, row, from + which[m] * LANES, pass->next_time);
            newton_evaluate(&found[m], u, &at);
        }
        UNROLLED (m, AT_ONCE) {
            solves[which[m]].source = found[m].source;
            solves[which[m]].derivative = found[m].derivative;
        }
    }
#else
    (void)mesh, (void)pass, (void)row, (void)from, (void)solves, (void)open, (void)count;
#endif
}

/* Solves for the implicit part. The whole span iterates together, so that the long chains of
 * neighbouring vectors overlap, and each vector leaves as soon as it has converged. */
OUTLINE size_t relax(const sweep *self, slv_ijk row, slv_span span)
{
    const slv_mesh mesh = *self->mesh;
    const slv_pass *restrict pass = self->pass;
    double *next = pass->next + offset_of(&mesh, VARIABLES, row) + span.from;
    unsigned char *kind = mesh.kind + offset_of(&mesh, 1, row) + span.from;
    newton *solves = self->work->solves;
    int open[STRIP / LANES], count = 0, vectors = (span.to - span.from) / LANES;
    vec u[VARIABLES];
    EACH (v, vectors) {
        load_state(next + v * LANES, mesh.layout.pitch, u);
        vec h = pass->step * choose(lanes_with(kind + v * LANES, SLV_IS_MARKED),
                                    splat(pass->marked_weight), splat(pass->implicit_weight));
        newton_begin(&solves[v], u, h, lanes_with(kind + v * LANES, SLV_IS_FLUID) & (h != 0));
        open[count] = v;
        count += any(solves[v].open);
    }
    for (int iteration = 0; count && iteration < NEWTON_ITERATIONS; iteration++) {
        int left = 0;
        evaluate_open(self->mesh, pass, row, span.from, solves, open, count);
        EACH (n, count) {
            int v = open[n];
            load_state(next + v * LANES, mesh.layout.pitch, u);
            place at = place_of(&mesh, row, span.from + v * LANES, pass->next_time);
            newton_iterate(&solves[v], u, &at, pass->splitting.scale, iteration);
            OVER (k, ACTIVE) store(next + active[k] * mesh.layout.pitch + v * LANES, u[active[k]]);
        }
        EACH (n, count) {
            open[left] = open[n];
            left += any(solves[open[n]].open);
        }
        count = left;
    }
    size_t failed = 0;
    EACH (n, count)
        failed += report_failures(kind + open[n] * LANES, solves[open[n]].open, SLV_BAD_SOLVE);
    /* The rate comes from the solution: evaluating Q again would multiply round-off by
     * stiffness. */
    double *rate = pass->implicit_rate;
    EACH (v, vectors) {
        int i = v * LANES;
        load_state(next + i, mesh.layout.pitch, u);
        if (rate)
            OVER (k, ACTIVE)
                store(rate + offset_of(&mesh, ACTIVE, row) + k * mesh.layout.pitch + span.from + i,
                      u[active[k]] - solves[v].known[k]);
        place at = place_of(&mesh, row, span.from + i, pass->next_time);
        failed += check_states(u, &at, kind + i, true);
    }
    return failed;
}

#endif
