/* The fluxes at a tile's faces for a model with products or balanced quantities, row by row, from a
 * ring of rows of the points' terms. */
#ifndef SLV_INTERIOR_KERNELS_BALANCED_ROWS_H
#define SLV_INTERIOR_KERNELS_BALANCED_ROWS_H

#include "interior/kernels/tile.h"

INLINE void fluxes_along(int axis, const sweep *self, slv_ijk row, int from, int to, flux_row *out)
{
    const slv_mesh mesh = *self->mesh;
    const double *stage = self->pass->stage + offset_of(&mesh, VARIABLES, row);
    double time = self->pass->flux_time, *first = out->terms[0] + self->shift;
    for (int i = from; i < to; i += LANES) {
        vec u[VARIABLES], terms[POINT_TERMS];
        load_state(stage + i, mesh.layout.pitch, u);
        place at = place_of(&mesh, row, i, time);
        terms_at(axis, u, &at, terms);
        UNROLLED (n, POINT_TERMS) store(first + n * LINE + i, terms[n]);
    }
}

/* Faces `from` to `to` along an axis, on the low side of the points of a row. The second view lies
 * a set of lines after the first. */
INLINE void balanced_faces(int axis, const sweep *self, const double *const *terms, slv_ijk row,
                           int from, int to, double *out)
{
    const slv_mesh *mesh = self->mesh;
    const slv_pass *pass = self->pass;
    const slv_splitting splitting = pass->splitting;
    const slv_ijk ends[2] = {slv_moved(row, axis, -1), row};
    const unsigned char *bits = pass->faces[axis] + offset_of(mesh, 1, row);
    for (int i = from; i < to; i += LANES) {
        mask wanted = lanes_with(bits + i, SLV_IS_SWEPT);
        UNROLLED (e, pass->marked_rows ? 2 : 0)
            wanted &= ~lanes_with(pass->around + offset_of(mesh, 1, ends[e]) + i, SLV_IS_MARKED);
        if (!any(wanted)) continue;
        face_stencil near;
        face_views seen;
        UNROLLED (s, STENCIL)
            UNROLLED (n, POINT_TERMS) near.terms[s][n] = load(terms[s] + n * LINE + i);
        UNROLLED (e, 2) {
            load_state(pass->stage + offset_of(mesh, VARIABLES, ends[e]) + i, mesh->layout.pitch,
                       near.state[e]);
            near.at[e] = place_of(mesh, ends[e], i + (int)ends[e].of[0], pass->flux_time);
        }
        const radial_faces radial = radial_faces_below(mesh, row, i);
        radial_terms spreading[VARIABLES];
        if (is_radius(axis)) find_radial_terms(&radial, &near, false, spreading);
        face_options how = {lanes_with(bits + i, SLV_IS_UPWIND),
                            HYBRID ? indicator(~wanted) : splat(0)};
        vec jump = high_order_flux(axis, mesh, &splitting, &near, how, seen);
        if (is_radius(axis)) revolve_views(&radial, spreading, jump, seen);
        UNROLLED (e, VIEWS)
            OVER (k, VARIABLES) store(out + (e * VARIABLES + k) * LINE + i, seen[e][k]);
    }
}

OUTLINE void x_faces(const sweep *self, int axis, slv_ijk row, slv_span span)
{
    (void)axis;
    flux_row *along = &self->work->along;
    const double *terms[STENCIL];
    fluxes_along(0, self, row, span.from - SLV_GROUP, span.to + SLV_GROUP, along);
    UNROLLED (s, STENCIL) terms[s] = along->terms[0] + self->shift + s - REACH;
    balanced_faces(0, self, terms, row, span.from, span.to + 1, x_faces_of(self));
}

/* The faces above a row. */
OUTLINE void faces_across(const sweep *self, int axis, slv_ijk row, slv_span span)
{
    UNROLLED (d, AXES) {
        if (!d || d != axis) continue;
        const double *terms[STENCIL];
        UNROLLED (s, STENCIL) terms[s] = ring_row(self, d, row, s - MIDDLE)->terms[0] + self->shift;
        balanced_faces(d, self, terms, slv_moved(row, d, 1), span.from, span.to,
                       faces_above(self, d, row));
    }
}

#endif
