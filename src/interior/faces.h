/* Faces whose fluxes are worked out apart from the sweep, and patched into it: those whose stencils
 * hold ghosts, and those of marked points. */
#ifndef SLV_INTERIOR_FACES_H
#define SLV_INTERIOR_FACES_H

#include "geometry/index.h"
#include "grid/mesh.h"
#include "interior/kernels/sweep_entry.h"

/* Where a block's grid lines end, and how far a face reads along them. */
typedef struct {
    const slv_mesh *mesh;
    const slv_crossing_index *crossings; /* crossing n has the ghosts of node n */
    unsigned char *const *bits;          /* of the faces, by axis */
    int variables, reach;
    bool cross_terms; /* a face also reads two points to each side of those on its line */
    int views; /* of a flux: 1, or SLV_FACE_VIEWS where a face's two points see different ones */
} slv_lines;

/* One side of a point. */
typedef struct {
    slv_ijk at;
    int axis, side;
} slv_side;

/* Set the first two and leave the rest 0. */
typedef struct {
    slv_lines lines;
    bool first_order;

    slv_face_list lists[SLV_AXES]; /* these two are ready after slv_faces_finish */
    slv_patch_list patches;

    /* One for each face. After slv_faces_finish they are distinct, and sorted line by line. */
    uint64_t *keys;
    size_t *numbers; /* of their faces in `patches` */
    size_t count, capacity;
    slv_arena arena;
    bool failed;
} slv_face_set;

int slv_face_views(const slv_description *description);

/* The crossing on one side of a point with a local index, or NULL. */
const slv_crossing *slv_line_end(const slv_lines *lines, slv_ijk at, int axis, int side);

/* Adds the face on one side of a fluid point, for those of its two points that the block holds. */
void slv_faces_add(slv_face_set *set, slv_ijk at, int axis, int side);
/* The same for a face whose flux is to be read. The sweep keeps its own, unless that is patched. */
void slv_faces_observe(slv_face_set *set, slv_ijk at, int axis, int side);
/* Adds every face whose stencil holds a ghost, on its line or across. Sets cut_rows[r] where a
 * boundary thinner than a cell parts two points of row number r. */
void slv_faces_add_boundaries(slv_face_set *set, unsigned char *cut_rows);
slv_status slv_faces_finish(slv_face_set *set, slv_error *error);
/* The number of a face in the fluxes of a finished set, or -1. */
ptrdiff_t slv_faces_find(const slv_face_set *set, slv_side face);
/* The face with key n. */
slv_side slv_faces_name(const slv_face_set *set, size_t n);
/* Leaves the set empty and ready for use. */
void slv_faces_clear(slv_face_set *set);

/* Sets the bits of the stored faces along an axis, in a field of bytes. The crossings must reach
 * past the halo by the width of the upwind zone. */
void slv_set_face_bits(const slv_description *description, const slv_mesh *mesh,
                       const slv_crossings *crossings, int axis, unsigned char *bits);

/* A patch for the point `at` alone. */
typedef struct {
    slv_ijk at;
    int side;
    size_t face;
} slv_placed_patch;

/* Sorts patches by row, keeping their order within each, and may join those of neighbours. Leaves
 * the list's fluxes unset. */
slv_patch_list slv_patches_by_row(const slv_mesh *mesh, const slv_placed_patch *placed,
                                  size_t count, bool joins, slv_arena *arena);

#endif
