/* The hybrid fluxes at a tile's faces, row by row, from a ring of rows of the points' fluxes. */
#ifndef SLV_INTERIOR_KERNELS_HYBRID_ROWS_H
#define SLV_INTERIOR_KERNELS_HYBRID_ROWS_H

#include "interior/kernels/hybrid.h"
#include "interior/kernels/tile.h"

INLINE void fluxes_along(int axis, const sweep *self, slv_ijk row, int from, int to, flux_row *out)
{
    const slv_mesh mesh = *self->mesh;
    const double *stage = self->pass->stage + offset_of(&mesh, VARIABLES, row);
    double time = self->pass->flux_time, *whole = out->whole[0] + self->shift;
    for (int i = from; i < to; i += LANES) {
        vec u[VARIABLES], flux[VARIABLES];
        load_state(stage + i, mesh.layout.pitch, u);
        place at = place_of(&mesh, row, i, time);
        model_flux(axis, u, &at, flux);
        OVER (k, VARIABLES) store(whole + k * LINE + i, flux[k]);
    }
}

/* Faces `from` to `to` along an axis, on the low side of the points of a row. All take the linear
 * flux first, and then each vector with a rough face is taken again. */
INLINE void hybrid_faces(int axis, const sweep *self, stencil_rows rows, slv_ijk row, int from,
                         int to, double *out)
{
    const slv_mesh *mesh = self->mesh;
    const slv_splitting splitting = self->pass->splitting;
    const unsigned char *bits = self->pass->faces[axis] + offset_of(mesh, 1, row);
    double *damping = self->work->damping + self->shift;
    double *shares = self->work->rough_share + self->shift;
    gauge g;
    set_gauge(&splitting, axis, &g);
    rows.flux_line = LINE, rows.state_line = mesh->layout.pitch;
    UNROLLED (s, STENCIL)
        rows.state[s] =
            self->pass->stage + offset_of(mesh, VARIABLES, slv_moved(row, axis, s - REACH));
    for (int i = from; i < to; i += LANES) {
        store(damping + i, damping_of(&splitting, axis, lanes_with(bits + i, SLV_IS_UPWIND)));
        store(shares + i, splat(0));
    }
    ptrdiff_t in_hand = offset_of(mesh, 1, row_above(row, -axis));
    OVER (k, VARIABLES) {
        upcoming soon = upcoming_for(&self->fetches, axis * VARIABLES + k, in_hand);
        for (ptrdiff_t i = from; i < to; i += LANES) {
            store(out + k * LINE + i,
                  linear_flux(&rows, axis == 0, &g, k, i, load(damping + i), shares + i));
            fetch(soon, i);
        }
    }
    const stencil_rows all_rows = rows; /* copies, so that the originals can stay in registers */
    const gauge same_gauge = g;
    for (int i = from; i < to; i += LANES) {
        if (!any_above(load(shares + i), splat(0))) continue;
        vec share = choose(lanes_with(bits + i, SLV_IS_SWEPT), load(shares + i), splat(0));
        if (!any_above(share, splat(0))) continue;
        place at = face_place(self, axis, row, i);
        take_rough_faces(axis, &all_rows, &same_gauge, i, &at, share, out + i, LINE);
    }
}

OUTLINE void fluxes_across(const sweep *self, slv_ijk row, slv_span span)
{
    fluxes_along(AXES - 1, self, row, span.from, span.to, ring_row(self, row));
}

OUTLINE void x_faces(const sweep *self, slv_ijk row, slv_span span)
{
    flux_row *along = &self->work->along;
    fluxes_along(0, self, row, span.from - SLV_GROUP, span.to + SLV_GROUP, along);
    stencil_rows rows;
    UNROLLED (s, STENCIL) rows.flux[s] = along->whole[0] + self->shift + s - REACH;
    hybrid_faces(0, self, rows, row, span.from, span.to + 1, x_faces_of(self));
}

/* The faces above a row. */
OUTLINE void y_faces(const sweep *self, slv_ijk row, slv_span span)
{
    stencil_rows rows;
    UNROLLED (s, STENCIL)
        rows.flux[s] = ring_row(self, row_above(row, s - MIDDLE))->whole[0] + self->shift;
    hybrid_faces(AXES - 1, self, rows, row_above(row, 1), span.from, span.to,
                 y_faces_above(self, row));
}

#endif
