/* The fluxes at the faces of a row: fluxes_across, x_faces and y_faces, and then the patches. */
#ifndef SLV_INTERIOR_KERNELS_ROWS_H
#define SLV_INTERIOR_KERNELS_ROWS_H

#include "interior/kernels/tile.h"

#if HYBRID
#include "interior/kernels/hybrid_rows.h"
#else
#include "interior/kernels/weno_rows.h"
#endif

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
