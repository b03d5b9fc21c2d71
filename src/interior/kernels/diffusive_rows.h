/* Takes the diffusive flux from the faces of a tile's rows. Along y, rings of lines carry the
 * slopes and D from one row to the next. */
#ifndef SLV_INTERIOR_KERNELS_DIFFUSIVE_ROWS_H
#define SLV_INTERIOR_KERNELS_DIFFUSIVE_ROWS_H

#include "interior/kernels/diffusion.h"
#include "interior/kernels/tile.h"

INLINE double *line_for(const sweep *self, lines *ring, int size, slv_ijk row)
{
    return (double *)ring[(row.of[1] + 2 * size) % size] + self->shift;
}

/* A row's balanced quantities, which are mostly the stage itself. */
INLINE const double *balanced_row(const sweep *self, slv_ijk row)
{
    if (BALANCES) return line_for(self, self->work->balanced, BALANCED_RING, row);
    return self->pass->stage + offset_of(self->mesh, VARIABLES, row);
}

INLINE ptrdiff_t balanced_stride(const sweep *self)
{
    return BALANCES ? LINE : self->mesh->layout.pitch;
}

/* The derivatives across the lines along `axis`, at a row's points. */
INLINE void find_slopes(int axis, const sweep *self, slv_ijk row, int from, int to, double *out)
{
    const int across = AXES - 1 - axis;
    const double per_spacing = 1 / self->mesh->spacing[across];
    OVER (k, VARIABLES) {
        if (!reads_slope(axis, k)) continue;
        const double *w[5];
        UNROLLED (s, 5)
            w[s] = (across ? balanced_row(self, row_above(row, s - 2))
                           : balanced_row(self, row) + s - 2) +
                   k * balanced_stride(self);
        for (int i = from; i < to; i += LANES)
            store(out + k * LINE + i, central_slope(load(w[0] + i), load(w[1] + i), load(w[3] + i),
                                                    load(w[4] + i), per_spacing));
    }
}

/* Prepares the row that enters the stencils next. */
OUTLINE void admit_row(const sweep *self, slv_ijk row, slv_span span)
{
    const slv_mesh *mesh = self->mesh;
    for (int i = span.from - SLV_GROUP; BALANCES && i < span.to + SLV_GROUP; i += LANES) {
        double *out = line_for(self, self->work->balanced, BALANCED_RING, row);
        vec u[VARIABLES], w[VARIABLES];
        load_state(self->pass->stage + offset_of(mesh, VARIABLES, row) + i, mesh->layout.pitch, u);
        place at = place_of(mesh, row, i, self->pass->flux_time);
        model_balanced(u, &at, w);
        OVER (k, VARIABLES) store(out + k * LINE + i, w[k]);
    }
    if (CROSS_TERMS)
        find_slopes(AXES - 1, self, row, span.from, span.to,
                    line_for(self, self->work->x_slopes, SLOPE_RING, row));
}

/* Around the faces on the low side of a row's points. */
INLINE four_points points_around(int axis, const sweep *self, slv_ijk row)
{
    four_points near = {.value_stride = balanced_stride(self), .slope_stride = LINE};
    UNROLLED (s, 4) {
        slv_ijk other = row_above(row, s - 2);
        near.value[s] = axis ? balanced_row(self, other) : balanced_row(self, row) + s - 2;
        near.slope[s] = axis ? line_for(self, self->work->x_slopes, SLOPE_RING, other)
                             : (double *)self->work->y_slopes + self->shift + s - 2;
    }
    return near;
}

/* Takes the vectors again in which `sound` is not 1 throughout. */
OUTLINE void mend_diffusion(int axis, const sweep *self, slv_ijk row, int from, int to,
                            const double *sound, double *out)
{
    const four_points near = points_around(axis, self, row);
    for (int i = from; i < to; i += LANES) {
        mask unsound = load(sound + i) == 0;
        if (!any(unsound)) continue;
        vec narrow[VARIABLES];
        place at = face_place(self, axis, row, i);
        two_point_diffusion(axis, 1 / self->mesh->spacing[axis], &near, i, &at, narrow);
        OVER (k, VARIABLES)
            store(out + k * LINE + i, choose(unsound, narrow[k], load(out + k * LINE + i)));
    }
}

/* D at those faces. This is diffusion_at, with its rare part out of the loop. */
INLINE void find_diffusion(int axis, bool wide, const sweep *self, slv_ijk row, int from, int to,
                           double *out)
{
    const four_points near = points_around(axis, self, row);
    const slv_mesh mesh = *self->mesh;
    const slv_pass *pass = self->pass;
    const sweep local = {.mesh = &mesh, .pass = pass}; /* stores cannot change these copies */
    const double per_spacing = 1 / mesh.spacing[axis];
    double *sound = self->work->sound + self->shift;
    mask all = all_lanes();
    for (int i = from; i < to; i += LANES) {
        vec found[VARIABLES];
        place at = face_place(&local, axis, row, i);
        mask good = evaluate_diffusion(axis, wide, per_spacing, &near, i, &at, found);
        if (wide) store(sound + i, indicator(good));
        all &= good;
        OVER (k, VARIABLES)
            if (diffuses[k]) store(out + k * LINE + i, found[k]);
    }
    if (wide && any(~all)) mend_diffusion(axis, self, row, from, to, sound, out);
}

/* `three` is D for the second difference: at the faces below, at these, and at those above. */
INLINE void subtract_diffusion(int axis, const sweep *self, slv_ijk row, int from, int to,
                               const double *const *three, double *faces)
{
    double *wide = (double *)self->work->wide_diffusion + self->shift;
    if (REACH == 2) find_diffusion(axis, true, self, row, from, to, wide);
    const double *below = three[0], *middle = three[1], *above = three[2];
    const double *own = REACH == 2 ? wide : middle;
    OVER (k, VARIABLES)
        for (ptrdiff_t n = k * LINE + from; diffuses[k] && n < k * LINE + to; n += LANES) {
            vec flux =
                diffusive_flux(load(own + n), load(below + n), load(middle + n), load(above + n));
            UNROLLED (e, VIEWS) {
                double *face = faces + e * VARIABLES * LINE + n;
                store(face, less_diffusion(load(face), flux));
            }
        }
}

OUTLINE void diffuse_along_x(const sweep *self, slv_ijk row, slv_span span)
{
    double *found = (double *)self->work->x_diffusion + self->shift;
    if (CROSS_TERMS)
        find_slopes(0, self, row, span.from - SLV_GROUP, span.to + SLV_GROUP,
                    (double *)self->work->y_slopes + self->shift);
    find_diffusion(0, REACH == 3, self, row, span.from - 1, span.to + 2, found);
    subtract_diffusion(0, self, row, span.from, span.to + 1,
                       (const double *[]){found - 1, found, found + 1}, x_faces_of(self));
}

/* D above a row. */
OUTLINE void find_y_diffusion(const sweep *self, slv_ijk row, slv_span span)
{
    find_diffusion(AXES - 1, REACH == 3, self, row_above(row, 1), span.from, span.to,
                   line_for(self, self->work->y_diffusion, DIFFUSION_RING, row));
}

/* The faces above a row. */
OUTLINE void diffuse_along_y(const sweep *self, slv_ijk row, slv_span span)
{
    const double *three[3];
    UNROLLED (s, 3)
        three[s] = line_for(self, self->work->y_diffusion, DIFFUSION_RING, row_above(row, s - 1));
    subtract_diffusion(AXES - 1, self, row_above(row, 1), span.from, span.to, three,
                       y_faces_above(self, row));
}

#endif
