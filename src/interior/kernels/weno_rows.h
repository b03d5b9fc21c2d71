/* The WENO fluxes at a tile's faces, row by row, from a ring of rows of split fluxes. */
#ifndef SLV_INTERIOR_KERNELS_WENO_ROWS_H
#define SLV_INTERIOR_KERNELS_WENO_ROWS_H

#include "interior/kernels/tile.h"

INLINE void fluxes_along(int axis, const sweep *self, slv_ijk row, int from, int to, flux_row *out)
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
#if CHARACTERISTIC
    ptrdiff_t pitch = self->mesh->layout.pitch;
    const double *high = self->pass->stage + offset_of(self->mesh, VARIABLES, row);
    const double *low =
        self->pass->stage + offset_of(self->mesh, VARIABLES, slv_moved(row, axis, -1));
    for (int i = from; i < to; i += LANES) {
        vec mean[VARIABLES], flux[VARIABLES];
        OVER (k, VARIABLES) {
            mean[k] = 0.5 * (load(low + k * pitch + i) + load(high + k * pitch + i));
            fetch(fetches_for(self, axis, row, k), i);
        }
        place at = face_place(self, axis, row, i);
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
        upcoming soon = fetches_for(self, axis, row, k);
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

OUTLINE void x_faces(const sweep *self, int axis, slv_ijk row, slv_span span)
{
    (void)axis;
    flux_row *along = &self->work->along;
    fluxes_along(0, self, row, span.from - SLV_GROUP, span.to + SLV_GROUP, along);
    split_rows rows = {.line = LINE};
    UNROLLED (s, STENCIL) {
        rows.plus[s] = along->plus[0] + self->shift + s - REACH;
        rows.minus[s] = along->minus[0] + self->shift + s - REACH;
    }
    reconstruct(0, self, &rows, row, span.from, span.to + 1, x_faces_of(self));
}

/* The faces above a row. */
OUTLINE void faces_across(const sweep *self, int axis, slv_ijk row, slv_span span)
{
    UNROLLED (d, AXES) {
        if (!d || d != axis) continue;
        split_rows rows = {.line = LINE};
        UNROLLED (s, STENCIL) {
            rows.plus[s] = ring_row(self, d, row, s - MIDDLE)->plus[0] + self->shift;
            rows.minus[s] = rows.plus[s] + VARIABLES * LINE;
        }
        reconstruct(d, self, &rows, slv_moved(row, d, 1), span.from, span.to,
                    faces_above(self, d, row));
    }
}

#endif
