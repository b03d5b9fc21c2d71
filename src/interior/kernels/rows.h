/* The fluxes at the faces of a row. Each reconstruction gives fluxes_along, which prepares a row's
 * points, and x_faces and faces_across, which find the faces. Then come the patches. */
#ifndef SLV_INTERIOR_KERNELS_ROWS_H
#define SLV_INTERIOR_KERNELS_ROWS_H

#include "interior/kernels/seams.h"

#if WHOLE_FACES
#include "interior/kernels/balanced_rows.h"
#elif HYBRID
#include "interior/kernels/hybrid_rows.h"
#else
#include "interior/kernels/weno_rows.h"
#endif

#if DIFFUSES
#include "interior/kernels/diffusive_rows.h"
#endif

/* Puts a row into the ring along y or z. */
OUTLINE void fluxes_across(const sweep *self, int axis, slv_ijk row, slv_span span)
{
    UNROLLED (d, AXES)
        if (d && d == axis)
            fluxes_along(d, self, row, span.from, span.to, ring_row(self, d, row, 0));
}

/* Points self->faces at a row's fluxes, with those beside boundaries and marks put in. */
OUTLINE void patch_faces(sweep *self, slv_ijk row)
{
    const slv_range tile = self->tile;
    enum { VIEW = VARIABLES * LINE };
    workspace *work = self->work;
    slv_index number = slv_row_number(self->mesh->points, row);
    bool cut = self->pass->cut_rows[number];
    const bool two_views = PRODUCTS || is_radius(0);
    if (cut && !two_views) memcpy(work->x_faces[1], work->x_faces[0], sizeof(lines));
    self->faces[0] = x_faces_of(self) + (cut || two_views ? VIEW : 0);
    self->faces[1] = x_faces_of(self) + 1;
    UNROLLED (axis, AXES) {
        if (!axis) continue;
        self->faces[2 * axis] =
            faces_above(self, axis, slv_moved(row, axis, -1)) + (VIEWS - 1) * VIEW;
        self->faces[2 * axis + 1] = faces_above(self, axis, row);
    }
    EACH (turn, 2) {
        const slv_patch_list list = self->pass->patches[turn];
        if (!list.first) continue;
        for (size_t n = list.first[number]; n < list.first[number + 1]; n++) {
            slv_patch patch = list.patches[n];
            const slv_index from = SLV_MAX(patch.column, tile.from[0]);
            const slv_index to = SLV_MIN(patch.column + patch.count, tile.to[0]);
            const size_t first = patch.side % 2 ? 0 : (VIEWS - 1) * VARIABLES;
            const double *flux = list.flux + first * list.stride + patch.face;
            double *face = self->faces[patch.side];
            slv_index i = from;
            for (; i + LANES <= to; i += LANES)
                OVER (k, VARIABLES)
                    store(face + k * LINE + i, load(flux + k * list.stride + (i - patch.column)));
            for (; i < to; i++)
                OVER (k, VARIABLES) face[k * LINE + i] = flux[k * list.stride + (i - patch.column)];
        }
    }
    if ((DRIES || PRODUCTS > 0) && row_has_marks(self, row)) finish_marked_faces(self, row, tile);
}

#endif
