/* The fluxes at the faces of a row: fluxes_across, x_faces and y_faces, and then the patches. */
#ifndef SLV_INTERIOR_KERNELS_ROWS_H
#define SLV_INTERIOR_KERNELS_ROWS_H

#include "interior/kernels/seams.h"

#if PRODUCTS || BALANCED
#include "interior/kernels/balanced_rows.h"
#elif HYBRID
#include "interior/kernels/hybrid_rows.h"
#else
#include "interior/kernels/weno_rows.h"
#endif

#if DIFFUSES
#include "interior/kernels/diffusive_rows.h"
#endif

/* Points self->faces at a row's fluxes, with those beside boundaries and marks put in. */
OUTLINE void patch_faces(sweep *self, slv_ijk row, slv_range tile)
{
    enum { VIEW = VARIABLES * LINE };
    workspace *work = self->work;
    slv_index number = slv_row_number(self->mesh->points, row);
    bool cut = self->pass->cut_rows[number];
    if (cut && !PRODUCTS) memcpy(work->x_faces[1], work->x_faces[0], sizeof(lines));
    self->faces[0] = x_faces_of(self) + (cut || PRODUCTS ? VIEW : 0);
    self->faces[1] = x_faces_of(self) + 1;
    self->faces[2] = y_faces_above(self, row_above(row, -1)) + (VIEWS - 1) * VIEW;
    self->faces[3] = y_faces_above(self, row);
    EACH (turn, 2) {
        const slv_patch_list list = self->pass->patches[turn];
        if (!list.first) continue;
        for (size_t n = list.first[number]; n < list.first[number + 1]; n++) {
            slv_patch patch = list.patches[n];
            if (patch.column < tile.from[0] || patch.column >= tile.to[0]) continue;
            double *face = self->faces[patch.side] + patch.column;
            size_t first = patch.side % 2 ? 0 : (VIEWS - 1) * VARIABLES;
            OVER (k, VARIABLES) face[k * LINE] = list.flux[(first + k) * list.stride + patch.face];
        }
    }
    if ((DRIES || PRODUCTS) && row_has_marks(self, row)) finish_marked_faces(self, row, tile);
}

#endif
