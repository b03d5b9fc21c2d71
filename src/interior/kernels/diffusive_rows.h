/* Takes the diffusive flux from the faces of a tile's rows. Along y and z, the trails carry the
 * slopes and D from one row to the next. */
#ifndef SLV_INTERIOR_KERNELS_DIFFUSIVE_ROWS_H
#define SLV_INTERIOR_KERNELS_DIFFUSIVE_ROWS_H

#include "interior/kernels/diffusion.h"
#include "interior/kernels/tile.h"

INLINE double *slopes_of(const sweep *self, int axis, slv_ijk row)
{
    lines *slopes = axis ? trail_of(self, axis, row)->slopes[turn_of(axis, row, SLOPE_RING)]
                         : self->work->x_slopes;
    return (double *)slopes + self->shift;
}

/* D above a row, along y or z. */
INLINE double *diffusion_above(const sweep *self, int axis, slv_ijk row)
{
    return (double *)trail_of(self, axis, row)->diffusion[turn_of(axis, row, DIFFUSION_RING)] +
           self->shift;
}

INLINE double *balanced_lines(const sweep *self, slv_ijk row)
{
    ptrdiff_t within = AXES == 3 ? row.of[1] - self->tile.from[1] + SLV_MAX_REACH : 0;
    return (double *)
               self->work->balanced[turn_of(AXES - 1, row, BALANCED_RING) * SLICE_ROWS + within] +
           self->shift;
}

/* A row's balanced quantities, which are mostly the stage itself. They start at its first point. */
INLINE const double *balanced_row(const sweep *self, slv_ijk row)
{
    if (BALANCES) return balanced_lines(self, row) + row.of[0];
    return self->pass->stage + offset_of(self->mesh, VARIABLES, row);
}

INLINE ptrdiff_t balanced_stride(const sweep *self)
{
    return BALANCES ? LINE : self->mesh->layout.pitch;
}

/* As a slice begins, finds the balanced quantities of those that enter its stencils. Solids are not
 * skipped, since fluid may lie just outside the tile. */
OUTLINE void balance_ahead(const sweep *self, slv_ijk first)
{
    enum { LAST = AXES - 1 };
    const slv_mesh *mesh = self->mesh;
    const slv_range tile = self->tile;
    if (AXES == 3 && first.of[1] != tile.from[1]) return;
    slv_range rows = slv_range_widen(tile, AXES, REACH);
    rows.to[LAST] = first.of[LAST] + REACH + 1;
    if (first.of[LAST] > tile.from[LAST]) rows.from[LAST] = first.of[LAST] + REACH;
    rows.from[0] = 0, rows.to[0] = 1;
    SLV_ROWS (row, rows) {
        const double *stage = self->pass->stage + offset_of(mesh, VARIABLES, row);
        double *out = balanced_lines(self, row);
        for (int i = (int)tile.from[0] - SLV_GROUP; i < tile.to[0] + SLV_GROUP; i += LANES) {
            vec u[VARIABLES], w[VARIABLES];
            load_state(stage + i, mesh->layout.pitch, u);
            place at = place_of(mesh, row, i, self->pass->flux_time);
            model_balanced(u, &at, w);
            OVER (k, VARIABLES) store(out + k * LINE + i, w[k]);
        }
    }
}

/* The derivatives across the lines along `axis`, at a row's points. */
INLINE void find_slopes(int axis, const sweep *self, slv_ijk row, int from, int to)
{
    double *out = slopes_of(self, axis, row);
    const ptrdiff_t stride = balanced_stride(self);
    UNROLLED (c, AXES - 1) {
        const int across = slv_axis_across(AXES, axis, c);
        const double per_spacing = 1 / self->mesh->spacing[across], *w[5];
        UNROLLED (s, 5) w[s] = balanced_row(self, slv_moved(row, across, s - 2));
        OVER (k, VARIABLES)
            for (ptrdiff_t i = from; reads_slope(axis, c, k) && i < to; i += LANES) {
                const ptrdiff_t n = k * stride + i;
                store(out + (c * VARIABLES + k) * LINE + i,
                      central_slope(load(w[0] + n), load(w[1] + n), load(w[3] + n), load(w[4] + n),
                                    per_spacing));
            }
    }
}

/* For the row that enters the stencils along y or z next. */
OUTLINE void slopes_across(const sweep *self, int axis, slv_ijk row, slv_span span)
{
    UNROLLED (d, AXES)
        if (d && d == axis) find_slopes(d, self, row, span.from, span.to);
}

/* Around the faces on the low side of a row's points. */
INLINE four_points points_around(int axis, const sweep *self, slv_ijk row)
{
    four_points near = {.value_stride = balanced_stride(self), .slope_stride = LINE};
    UNROLLED (s, 4) {
        slv_ijk other = slv_moved(row, axis, s - 2);
        near.value[s] = balanced_row(self, other);
        near.slope[s] = slopes_of(self, axis, other) + other.of[0];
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
        vec narrow[WITH_HOOPS];
        place at = face_place(self, axis, row, i);
        two_point_diffusion(axis, 1 / self->mesh->spacing[axis], &near, i, &at, narrow);
        OVER (k, WITH_HOOPS)
            if (diffuses[k])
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
        vec found[WITH_HOOPS];
        place at = face_place(&local, axis, row, i);
        mask good = evaluate_diffusion(axis, wide, per_spacing, &near, i, &at, found);
        if (wide) store(sound + i, indicator(good));
        all &= good;
        OVER (k, WITH_HOOPS)
            if (diffuses[k]) store(out + k * LINE + i, found[k]);
    }
    if (wide && any(~all)) mend_diffusion(axis, self, row, from, to, sound, out);
}

INLINE void subtract_radial_diffusion(const sweep *self, slv_ijk row, int from, int to,
                                      const double *own, const double *const *three, double *faces)
{
    for (int i = from; i < to; i += LANES) {
        const radial_faces radial = radial_faces_below(self->mesh, row, i);
        vec terms[WITH_HOOPS] = {0};
        OVER (k, WITH_HOOPS) {
            const ptrdiff_t n = k * LINE + i;
            if (!diffuses[k]) continue;
            const vec near[] = {load(three[0] + n), load(three[1] + n), load(three[2] + n)};
            terms[k] = radial_diffusive_flux(&radial, k, load(own + n), near);
        }
        UNROLLED (e, VIEWS)
            OVER (k, VARIABLES) {
                double *face = faces + (e * VARIABLES + k) * LINE + i;
                if (diffuses[k])
                    store(face,
                          less_diffusion(load(face), radial_diffusive_view(&radial, e, k, terms)));
            }
    }
}

/* `three` is D for the second difference: at the faces below, at these, and at those above. */
INLINE void subtract_diffusion(int axis, const sweep *self, slv_ijk row, int from, int to,
                               const double *const *three, double *faces)
{
    double *wide = (double *)self->work->wide_diffusion + self->shift;
    if (REACH == 2) find_diffusion(axis, true, self, row, from, to, wide);
    const double *below = three[0], *middle = three[1], *above = three[2];
    const double *own = REACH == 2 ? wide : middle;
    if (is_radius(axis)) {
        subtract_radial_diffusion(self, row, from, to, own, three, faces);
        return;
    }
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

OUTLINE void diffuse_along_x(const sweep *self, int axis, slv_ijk row, slv_span span)
{
    (void)axis;
    double *found = (double *)self->work->x_diffusion + self->shift;
    if (CROSS_TERMS) find_slopes(0, self, row, span.from - SLV_GROUP, span.to + SLV_GROUP);
    find_diffusion(0, REACH == 3, self, row, span.from - 1, span.to + 2, found);
    subtract_diffusion(0, self, row, span.from, span.to + 1,
                       (const double *[]){found - 1, found, found + 1}, x_faces_of(self));
}

/* Finds D above a row. */
OUTLINE void diffusion_across(const sweep *self, int axis, slv_ijk row, slv_span span)
{
    UNROLLED (d, AXES)
        if (d && d == axis)
            find_diffusion(d, REACH == 3, self, slv_moved(row, d, 1), span.from, span.to,
                           diffusion_above(self, d, row));
}

/* Takes it from the faces above a row. */
OUTLINE void diffuse_across(const sweep *self, int axis, slv_ijk row, slv_span span)
{
    UNROLLED (d, AXES) {
        if (!d || d != axis) continue;
        const double *three[3];
        UNROLLED (s, 3) three[s] = diffusion_above(self, d, slv_moved(row, d, s - 1));
        subtract_diffusion(d, self, slv_moved(row, d, 1), span.from, span.to, three,
                           faces_above(self, d, row));
    }
}

#endif
