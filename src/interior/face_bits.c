#include "interior/faces.h"

#include "interior/kernels/interior_tuning.h"

void slv_set_face_bits(const slv_description *description, const slv_mesh *mesh,
                       const slv_crossings *crossings, int axis, unsigned char *bits)
{
    ptrdiff_t step = slv_offset(&mesh->layout, 1, slv_moved((slv_ijk){0}, axis, 1));
    SLV_POINTS (at, mesh->points) {
        unsigned char *below = bits + slv_offset(&mesh->layout, 1, at);
        if (*slv_kind_at(mesh, at)) below[0] = below[step] = SLV_IS_SWEPT;
    }
    for (size_t n = 0; n < crossings->count; n++) {
        const slv_crossing *crossing = &crossings->items[n];
        if (crossing->axis != axis) continue;
        slv_condition_kind kind = description->boundaries[crossing->boundary].kind;
        slv_ijk at = slv_moved(slv_minus(crossing->point, mesh->first), axis, crossing->side > 0);
        for (int depth = 0; depth <= UPWIND_ZONE; depth++, at.of[axis] -= crossing->side) {
            if (!slv_range_holds(mesh->layout.stored, at)) continue;
            unsigned char *face = bits + slv_offset(&mesh->layout, 1, at);
            if (depth == 0) *face |= SLV_IS_CUT;
            if (depth < slv_reach(description)) *face &= (unsigned char)~SLV_IS_SWEPT;
            if (kind != SLV_COPY && kind != SLV_SYMMETRY) *face |= SLV_IS_UPWIND;
        }
    }
}
