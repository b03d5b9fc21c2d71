/* The face fluxes of a tile, row by row, from a ring of rows of split fluxes. */
#ifndef SLV_INTERIOR_KERNELS_ROWS_H
#define SLV_INTERIOR_KERNELS_ROWS_H

#include "interior/kernels/fetch.h"
#include "interior/kernels/implicit.h"
#include "interior/kernels/survey.h"
#include "interior/kernels/weno.h"

/* A line has a group before the strip and room after it for loops that run ahead. Its odd number of
 * cache lines spreads the lines over the cache's sets. */
enum { LINE = (SLV_STRIP / SLV_GROUP + 5) * SLV_GROUP, RING = AXES == 2 ? STENCIL : 0 };

typedef double lines[VARIABLES][LINE];

typedef struct {
    lines plus, minus;
} split_row;

typedef struct {
    split_row along, ring[AT_LEAST_1(RING)];
    lines x_faces, x_faces_cut, y_faces[2];
    newton solves[SLV_STRIP / LANES];
#if CHARACTERISTIC
    wave_basis basis[AXES];
#endif
    bool has_basis[AXES];
} workspace;

/* A tile in progress. Lines are indexed by column + shift. */
typedef struct {
    const slv_mesh *mesh;
    const slv_pass *pass;
    workspace *work;
    int shift;
    fetch_list fetches;
    double *faces[2 * SLV_AXES]; /* of the present row, by side; all are indexed by the point */
} sweep;

/* The row that lies some rows further along y. */
INLINE slv_ijk row_above(slv_ijk row, int rows)
{
    return slv_moved(row, 1, rows);
}

INLINE void split_along(int axis, const sweep *self, slv_ijk row, int from, int to, split_row *out)
{
    const slv_mesh mesh = *self->mesh;
    const double *stage = self->pass->stage + offset_of(&mesh, VARIABLES, row);
    double alpha = self->pass->splitting.alpha[axis], time = self->pass->flux_time;
    double *plus = out->plus[0] + self->shift, *minus = out->minus[0] + self->shift;
    for (int i = from; i < to; i += LANES) {
        vec u[VARIABLES];
        load_state(stage + i, mesh.layout.pitch, u);
        place at = place_of(&mesh, row, i, time);
        split_flux(axis, u, &at, alpha, plus + i, minus + i, LINE);
    }
}

/* Faces `from` to `to` along an axis, on the low side of the points of a row. */
INLINE void reconstruct(int axis, const sweep *self, const split_rows *rows, slv_ijk row, int from,
                        int to, double *out)
{
    const slv_splitting *splitting = &self->pass->splitting;
    ptrdiff_t in_hand = offset_of(self->mesh, 1, row_above(row, -axis));
#if CHARACTERISTIC
    ptrdiff_t pitch = self->mesh->layout.pitch;
    const double *high = self->pass->stage + offset_of(self->mesh, VARIABLES, row);
    const double *low =
        self->pass->stage + offset_of(self->mesh, VARIABLES, slv_moved(row, axis, -1));
    for (int i = from; i < to; i += LANES) {
        vec mean[VARIABLES], flux[VARIABLES];
        OVER (k, VARIABLES) {
            mean[k] = 0.5 * (load(low + k * pitch + i) + load(high + k * pitch + i));
            fetch(upcoming_for(&self->fetches, axis * VARIABLES + k, in_hand), i);
        }
        place at = place_of(self->mesh, row, i, self->pass->flux_time);
        place below = place_of(self->mesh, slv_moved(row, axis, -1), i - !axis, 0);
        at.x[axis] = 0.5 * (at.x[axis] + below.x[axis]);
        wave_basis here;
        bool known = false;
        characteristic_flux(axis, rows, i, mean, &at, splitting,
                            CONSTANT_JACOBIAN ? &self->work->basis[axis] : &here,
                            CONSTANT_JACOBIAN ? &self->work->has_basis[axis] : &known, flux);
        OVER (k, VARIABLES) store(out + k * LINE + i, flux[k]);
    }
#else
    EACH (k, VARIABLES) {
        epsilon_rule rule = epsilon_rule_of(splitting, least_flux(splitting, axis, k));
        upcoming soon = upcoming_for(&self->fetches, axis * VARIABLES + k, in_hand);
        ptrdiff_t line = k * LINE;
        /* Three faces are under way at once, which hides the latency of the divisions. */
        weighed nearly = weigh_face(measure_component(rows, line + from, rule));
        measured begun = measure_component(rows, line + from + LANES, rule);
        ptrdiff_t i = line + from;
#pragma GCC unroll 2
        for (; i + 2 * LANES < line + to; i += LANES) {
            store(out + i, finish_face(nearly));
            nearly = weigh_face(begun);
            begun = measure_component(rows, i + 2 * LANES, rule);
            fetch(soon, i - line);
        }
        store(out + i, finish_face(nearly));
        store(out + i + LANES, finish_face(weigh_face(begun)));
        UNROLLED (last, 2) fetch(soon, i - line + last * LANES);
    }
#endif
}

INLINE split_row *ring_row(const sweep *self, slv_ijk row)
{
    return &self->work->ring[(row.of[1] + STENCIL) % AT_LEAST_1(RING)];
}

OUTLINE void split_across(const sweep *self, slv_ijk row, slv_span span)
{
    split_along(AXES - 1, self, row, span.from, span.to, ring_row(self, row));
}

OUTLINE void x_faces(const sweep *self, slv_ijk row, slv_span span)
{
    split_row *along = &self->work->along;
    split_along(0, self, row, span.from - SLV_GROUP, span.to + SLV_GROUP, along);
    split_rows rows = {.line = LINE};
    UNROLLED (s, STENCIL) {
        rows.plus[s] = along->plus[0] + self->shift + s - REACH;
        rows.minus[s] = along->minus[0] + self->shift + s - REACH;
    }
    reconstruct(0, self, &rows, row, span.from, span.to + 1, self->work->x_faces[0] + self->shift);
}

/* The faces above a row. */
OUTLINE void y_faces(const sweep *self, slv_ijk row, slv_span span)
{
    split_rows rows = {.line = LINE};
    UNROLLED (s, STENCIL) {
        rows.plus[s] = ring_row(self, row_above(row, s - MIDDLE))->plus[0] + self->shift;
        rows.minus[s] = rows.plus[s] + VARIABLES * LINE;
    }
    reconstruct(AXES - 1, self, &rows, row_above(row, 1), span.from, span.to,
                self->work->y_faces[row.of[1] & 1][0] + self->shift);
}

/* Points self->faces at a row's fluxes, with those beside boundaries and marks put in. */
OUTLINE void patch_faces(sweep *self, slv_ijk row, slv_range tile)
{
    workspace *work = self->work;
    slv_index number = slv_row_number(self->mesh->points, row);
    bool cut = self->pass->cut_rows[number];
    if (cut) memcpy(work->x_faces_cut, work->x_faces, sizeof(lines));
    self->faces[0] = (cut ? work->x_faces_cut : work->x_faces)[0] + self->shift;
    self->faces[1] = work->x_faces[0] + self->shift + 1;
    self->faces[2] = work->y_faces[~row.of[1] & 1][0] + self->shift;
    self->faces[3] = work->y_faces[row.of[1] & 1][0] + self->shift;
    EACH (turn, 2) {
        const slv_patch_list list = self->pass->patches[turn];
        if (!list.first) continue;
        for (size_t n = list.first[number]; n < list.first[number + 1]; n++) {
            slv_patch patch = list.patches[n];
            if (patch.column < tile.from[0] || patch.column >= tile.to[0]) continue;
            double *face = self->faces[patch.side] + patch.column;
            OVER (k, VARIABLES) face[k * LINE] = list.flux[k * list.stride + patch.face];
        }
    }
}

#endif
