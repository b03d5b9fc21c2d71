/* The faces of marked points, as the points of a row see them.
 *
 * A product that is the derivative of a flux in disguise, as g h h_x is, must conserve where a
 * point has one marked face and one of high order. Two terms on the marked face see to that. */
#ifndef SLV_INTERIOR_KERNELS_SEAMS_H
#define SLV_INTERIOR_KERNELS_SEAMS_H

#include "interior/kernels/shore_fields.h"
#include "interior/kernels/tile.h"

INLINE void products_near(int axis, const sweep *self, const double *field, double time,
                          slv_ijk point, product_terms *terms)
{
    vec u[VARIABLES];
    load_state(field + offset_of(self->mesh, VARIABLES, point), self->mesh->layout.pitch, u);
    place at = place_of(self->mesh, point, (int)point.of[0], time);
    products_at(axis, u, &at, terms);
}

/* The first term is the path from the present state to the step's start, which the marked flux
 * belongs to. The second is what cancels between two faces of high order. With m and d the
 * successive differences of M and of the potential around the point, it is
 *
 *     -(7 (m2 d3 + m3 d2) - m1 d3 - m3 d1 - m2 d4 - m4 d2)/120,  or at order 3  -(m2 d3 + m3
 * d2)/24.
 */
OUTLINE void find_seam(int axis, const sweep *self, slv_ijk point, vec *seam)
{
    enum { OWN = REACH - 1, POINTS = 2 * OWN + 1 };
    const slv_pass *pass = self->pass;
    product_terms near[POINTS], start;
    mask whole = all_lanes();
    EACH (s, POINTS) {
        slv_ijk there = slv_moved(point, axis, s - OWN);
        products_near(axis, self, pass->stage, pass->flux_time, there, &near[s]);
        if (s)
            whole &= ~lanes_with(pass->faces[axis] + offset_of(self->mesh, 1, there), SLV_IS_CUT);
    }
    products_near(axis, self, pass->start, pass->control.start_time, point, &start);
    OVER (k, VARIABLES) seam[k] = splat(0);
    add_path(axis, splat(1), &near[OWN], &start, seam);
    OVER (p, PRODUCTS)
        OVER (k, VARIABLES) {
            if (!has_coefficient(axis, p, k)) continue;
            vec m[4] = {0}, d[4] = {0};
            UNROLLED (s, POINTS - 1) {
                const int entry = p * VARIABLES + k;
                m[2 - OWN + s] = near[s + 1].coefficient[entry] - near[s].coefficient[entry];
                d[2 - OWN + s] = near[s + 1].potential[p] - near[s].potential[p];
            }
            vec inner = m[1] * d[2] + m[2] * d[1];
            vec outer = (m[0] * d[2] + m[2] * d[0]) + (m[1] * d[3] + m[3] * d[1]);
            seam[k] -= choose(whole, REACH == 3 ? (7 * inner - outer) / 120 : inner / 24, splat(0));
        }
}

/* What a shore's points see at one end of an axis. */
INLINE void load_shore_flux(const sweep *self, slv_ijk point, int axis, int end, vec *seen)
{
    const slv_mesh *mesh = self->mesh;
    const slv_shore *shore = self->pass->shore;
    load_state(shore_flux_at(mesh, shore, point, 2 * axis + end, 0), mesh->layout.pitch, seen);
    if (!is_radius(axis)) return;
    vec u[VARIABLES], flux[VARIABLES], hoop[VARIABLES];
    const radial_faces radial = radial_faces_below(mesh, slv_moved(point, axis, end), 0);
    const place at = place_of(mesh, point, (int)point.of[0], shore->time);
    load_state(shore->start + offset_of(mesh, VARIABLES, point), mesh->layout.pitch, u);
    model_flux(axis, u, &at, flux);
    model_hoop(u, &at, hoop);
    OVER (k, VARIABLES) {
        const vec own = choose(is_wet(u), flux[k], splat(0));
        const vec pressure = FLUX_SCALE * pressure_of(k, own, hoop[k]);
        const radial_terms terms = {.own_pressure = {pressure, pressure},
                                    .own_flux = FLUX_SCALE * own};
        seen[k] += radial_part(&radial, !end, k, &terms, splat(1), seen[k]);
    }
}

/* Puts in the fluxes of a shore, and adds the seams. */
OUTLINE void finish_marked_faces(const sweep *self, slv_ijk row, slv_range tile)
{
    const slv_mesh *mesh = self->mesh;
    const slv_pass *pass = self->pass;
    for (int i = (int)tile.from[0]; i < tile.to[0]; i += LANES) {
        slv_ijk point = slv_moved(row, 0, i);
        const ptrdiff_t first = offset_of(mesh, 1, point);
        mask fluid = lanes_with(mesh->kind + first, SLV_IS_FLUID);
        mask own = fluid & lanes_with(pass->around + first, SLV_IS_MARKED);
        UNROLLED (axis, AXES) {
            mask marked[2];
            vec seam[VARIABLES];
            UNROLLED (end, 2)
                marked[end] = own | (fluid & has_marked_neighbour(mesh, pass->around, pass->faces,
                                                                  point, axis, end));
            bool has_seam = PRODUCTS && any((marked[0] | marked[1]) & ~own);
            if (has_seam) find_seam(axis, self, point, seam);
            UNROLLED (end, 2) {
                if (!any(marked[end])) continue;
                double *face = self->faces[2 * axis + end] + i;
                vec ashore[VARIABLES];
                if (DRIES) load_shore_flux(self, point, axis, end, ashore);
                OVER (k, VARIABLES) {
                    vec old = load(face + k * LINE), flux = DRIES ? ashore[k] : old;
                    if (has_seam) flux = choose(own, flux, vfma(splat(FLUX_SCALE), seam[k], flux));
                    store(face + k * LINE, choose(marked[end], flux, old));
                }
            }
        }
    }
}

#endif
