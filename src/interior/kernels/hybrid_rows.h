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
        if (!is_radius(axis)) continue;
        model_hoop(u, &at, flux);
        OVER (k, VARIABLES)
            if (has_hoop[k]) store(whole + (VARIABLES + k) * LINE + i, flux[k]);
    }
}

/* Makes the two views of faces along the radius, from their flux. Spoils their rough shares. */
INLINE void revolve_faces(const sweep *self, const stencil_rows *rows, slv_ijk row, int from,
                          int to, double *shares, double *out)
{
    for (int i = from; i < to; i += LANES)
        if (any_above(load(shares + i), splat(0)))
            store(shares + i, load(shares + i) * jump_share(rows->state, rows->state_line, i));
    radial_faces radial = radial_faces_below(self->mesh, row, from);
    OVER (k, VARIABLES)
        for (ptrdiff_t i = from; i < to; i += LANES) {
            const ptrdiff_t n = k * LINE + i;
            const vec common = load(out + n), jump = load(shares + i);
            vec flux[STENCIL], hoop[STENCIL];
            if (AXES == 1) radial = radial_faces_below(self->mesh, row, i);
            load_stencil(rows->flux, AXES == 1, n, flux);
            load_stencil(rows->flux, AXES == 1, n + VARIABLES * LINE, hoop);
            const radial_terms terms = radial_terms_of(&radial, k, flux, hoop);
            UNROLLED (e, 2)
                store(out + e * VARIABLES * LINE + n,
                      common + radial_part(&radial, e, k, &terms, jump, common));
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
    const gauge g = self->gauges[axis];
    rows.flux_line = LINE, rows.state_line = mesh->layout.pitch;
    UNROLLED (s, STENCIL)
        rows.state[s] =
            self->pass->stage + offset_of(mesh, VARIABLES, slv_moved(row, axis, s - REACH));
    for (int i = from; i < to; i += LANES) {
        store(damping + i, damping_of(&splitting, axis, lanes_with(bits + i, SLV_IS_UPWIND)));
        store(shares + i, splat(0));
    }
    OVER (k, VARIABLES) {
        upcoming soon = fetches_for(self, axis, row, k);
        for (ptrdiff_t i = from; i < to; i += LANES) {
            store(out + k * LINE + i,
                  linear_flux(&rows, axis == 0, &g, k, i, load(damping + i), shares + i));
            fetch(soon, i);
        }
    }
    const stencil_rows all_rows = rows; /* a copy, so that the original can stay in registers */
    for (int i = from; i < to; i += LANES) {
        if (!any_above(load(shares + i), splat(0))) continue;
        vec share = choose(lanes_with(bits + i, SLV_IS_SWEPT), load(shares + i), splat(0));
        if (!any_above(share, splat(0))) continue;
        place at = face_place(self, axis, row, i);
        take_rough_faces(axis, &all_rows, &self->gauges[axis], i, &at, share, out + i, LINE);
    }
    if (is_radius(axis)) revolve_faces(self, &all_rows, row, from, to, shares, out);
}

OUTLINE void x_faces(const sweep *self, int axis, slv_ijk row, slv_span span)
{
    (void)axis;
    flux_row *along = &self->work->along;
    fluxes_along(0, self, row, span.from - SLV_GROUP, span.to + SLV_GROUP, along);
    stencil_rows rows;
    UNROLLED (s, STENCIL) rows.flux[s] = along->whole[0] + self->shift + s - REACH;
    hybrid_faces(0, self, rows, row, span.from, span.to + 1, x_faces_of(self));
}

/* The faces above a row. */
OUTLINE void faces_across(const sweep *self, int axis, slv_ijk row, slv_span span)
{
    UNROLLED (d, AXES) {
        if (!d || d != axis) continue;
        stencil_rows rows;
        UNROLLED (s, STENCIL)
            rows.flux[s] = ring_row(self, d, row, s - MIDDLE)->whole[0] + self->shift;
        hybrid_faces(d, self, rows, slv_moved(row, d, 1), span.from, span.to,
                     faces_above(self, d, row));
    }
}

#endif
