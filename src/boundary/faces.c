#include "boundary/faces.h"

#include <stdlib.h>

struct slv_row_patch {
    slv_index row;
    slv_patch patch;
};

/* Fills the half of a face's stencil that starts at `point` and runs towards `side`: grid points up
 * to the first crossing, then its ghosts. With `past`, the face lies just beyond the point. */
static void walk(const slv_face_set *set, const slv_index point[SLV_AXES], int axis, int side,
                 bool past, slv_face *face)
{
    slv_index at[SLV_AXES] = {point[0], point[1]};
    const slv_crossing *crossing = NULL;
    ptrdiff_t ghost = 0;
    for (int depth = 0; depth < (set->first_order ? 1 : set->reach); depth++) {
        int s = side > 0 ? set->reach + depth : set->reach - 1 - depth;
        if (!crossing && (past || depth)) {
            crossing = slv_edges_find(set->edges, at, axis, side);
            at[axis] += side;
        }
        if (crossing) {
            ptrdiff_t number = crossing - set->edges->crossings;
            ptrdiff_t variables = set->layout->components;
            face->from[s] = number * SLV_NODE_VALUES(set->reach, variables) + ghost++ * variables;
            face->ghosts |= 1U << s;
        } else {
            face->from[s] = slv_layout_offset(set->layout, at[0], at[1]) -
                            slv_layout_offset(set->layout, set->own.from[0], set->own.from[1]);
        }
    }
}

static void add_patch(slv_face_set *set, const slv_index point[SLV_AXES], int axis, int side)
{
    if (!slv_block_holds(set->own, point)) return;
    set->unsorted[set->patch_count++] = (struct slv_row_patch){
        point[1] - set->own.from[1],
        {(int32_t)(point[0] - set->own.from[0]), 2 * axis + (side > 0), set->face_count[axis]}};
}

void slv_faces_add(slv_face_set *set, const slv_index point[SLV_AXES], int axis, int side)
{
    if (!slv_reserve(&set->faces[axis], &set->face_capacity[axis], set->face_count[axis] + 1,
                     sizeof(slv_face)) ||
        !slv_reserve(&set->unsorted, &set->patch_capacity, set->patch_count + 2,
                     sizeof *set->unsorted)) {
        set->failed = true;
        return;
    }
    slv_index neighbour[SLV_AXES] = {point[0], point[1]};
    neighbour[axis] += side;
    size_t before = set->patch_count;
    add_patch(set, point, axis, side);
    if (!slv_edges_find(set->edges, point, axis, side)) add_patch(set, neighbour, axis, -side);
    if (set->patch_count == before) return;
    slv_face face = {0};
    for (int d = 0; d < SLV_AXES; d++)
        face.low[d] = (int32_t)(SLV_MIN(point[d], neighbour[d]) - set->own.from[d]);
    walk(set, point, axis, side, true, &face);
    walk(set, point, axis, -side, false, &face);
    set->faces[axis][set->face_count[axis]++] = face;
}

void slv_faces_add_edges(slv_face_set *set, unsigned char *cut_rows)
{
    for (size_t n = 0; n < set->edges->count; n++) {
        const slv_crossing *crossing = &set->edges->crossings[n];
        int axis = crossing->axis, side = crossing->side;
        slv_index at[SLV_AXES] = {crossing->point[0], crossing->point[1]};
        if (axis == 0 && slv_edges_find(set->edges, (slv_index[]){at[0] + side, at[1]}, 0, -side))
            cut_rows[at[1] - set->own.from[1]] = 1;
        for (int depth = 0; depth < set->reach; depth++) {
            slv_faces_add(set, at, axis, side);
            if (slv_edges_find(set->edges, at, axis, -side)) break;
            at[axis] -= side;
        }
    }
}

static size_t whole_groups(size_t count)
{
    return (count + SLV_GROUP - 1) / SLV_GROUP * SLV_GROUP;
}

slv_status slv_faces_finish(slv_face_set *set, slv_error *error)
{
    size_t rows = (size_t)slv_block_extent(set->own, 1);
    size_t start[SLV_AXES] = {0, whole_groups(set->face_count[0])};
    size_t stride = start[1] + whole_groups(set->face_count[1]);
    double *flux = SLV_NEW(&set->arena, double, stride *(size_t)set->layout->components);
    size_t *first = SLV_NEW(&set->arena, size_t, rows + 2);
    slv_patch *patches = SLV_NEW(&set->arena, slv_patch, set->patch_count);
    if (set->failed || !flux || !first || !patches) return slv_no_memory(error);
    /* A counting sort by row, which leaves first[j] at the start of row j. */
    for (size_t n = 0; n < set->patch_count; n++) first[set->unsorted[n].row + 2]++;
    for (size_t j = 2; j < rows + 2; j++) first[j] += first[j - 1];
    for (size_t n = 0; n < set->patch_count; n++) {
        slv_patch patch = set->unsorted[n].patch;
        patch.face += start[patch.side / 2];
        patches[first[set->unsorted[n].row + 1]++] = patch;
    }
    set->patches = (slv_patch_list){patches, first, flux, stride};
    for (int axis = 0; axis < SLV_AXES; axis++)
        set->lists[axis] = (slv_face_list){axis,   set->faces[axis],   set->face_count[axis],
                                           stride, flux + start[axis], set->first_order};
    return SLV_OK;
}

void slv_faces_clear(slv_face_set *set)
{
    for (int axis = 0; axis < SLV_AXES; axis++) free(set->faces[axis]);
    free(set->unsorted);
    slv_arena_free(&set->arena);
    *set = (slv_face_set){.edges = set->edges,
                          .layout = set->layout,
                          .own = set->own,
                          .reach = set->reach,
                          .first_order = set->first_order};
}
