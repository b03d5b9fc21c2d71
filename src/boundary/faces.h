/* Faces whose fluxes are worked out apart from the sweep, and patched into it. */
#ifndef SLV_BOUNDARY_FACES_H
#define SLV_BOUNDARY_FACES_H

#include "boundary/edges.h"
#include "grid/partition.h"

/* Set the first five and leave the rest 0. */
typedef struct {
    const slv_edges *edges;
    const slv_layout *layout;
    slv_block own;
    int reach;
    bool first_order;

    slv_face_list lists[SLV_AXES]; /* these two are ready after slv_faces_finish */
    slv_patch_list patches;

    slv_face *faces[SLV_AXES];
    size_t face_count[SLV_AXES], face_capacity[SLV_AXES];
    struct slv_row_patch *unsorted;
    size_t patch_count, patch_capacity;
    slv_arena arena;
    bool failed;
} slv_face_set;

/* Adds the face on one side of a fluid point, for those of its two points that the rank owns. */
void slv_faces_add(slv_face_set *set, const slv_index point[SLV_AXES], int axis, int side);
/* Adds every face whose stencil holds a ghost. Sets cut_rows[j] where a boundary thinner than a
 * cell parts two points of the block's row j. */
void slv_faces_add_edges(slv_face_set *set, unsigned char *cut_rows);
slv_status slv_faces_finish(slv_face_set *set, slv_error *error);
/* Leaves the set empty and ready for use. */
void slv_faces_clear(slv_face_set *set);

#endif
