#include "interior/faces.h"

#include <stdlib.h>

struct slv_row_patch {
    slv_index row;
    slv_patch patch;
};

const slv_crossing *slv_line_end(const slv_lines *lines, slv_ijk at, int axis, int side)
{
    return slv_crossing_find(lines->crossings, slv_plus(at, lines->mesh->first), axis, side);
}

/* Fills the half of a face's stencil that starts at a point and runs towards `side`: grid points up
 * to the first crossing, then its ghosts. With `past`, the face lies just beyond the point. */
static void walk(const slv_face_set *set, slv_ijk at, int axis, int side, bool past, slv_face *face)
{
    const slv_lines *lines = &set->lines;
    const slv_crossing *crossing = NULL;
    ptrdiff_t ghost = 0;
    for (int depth = 0; depth < (set->first_order ? 1 : lines->reach); depth++) {
        int s = side > 0 ? lines->reach + depth : lines->reach - 1 - depth;
        if (!crossing && (past || depth)) {
            crossing = slv_line_end(lines, at, axis, side);
            at.of[axis] += side;
        }
        if (crossing) {
            ptrdiff_t node = crossing - lines->crossings->items;
            face->from[s] = (node * lines->reach + ghost++) * lines->variables;
            face->ghosts |= 1U << s;
            if (depth == 0) face->node = node;
        } else {
            face->from[s] = slv_offset(&lines->mesh->layout, lines->variables, at);
        }
    }
}

static void add_patch(slv_face_set *set, slv_ijk at, int axis, int side)
{
    slv_range points = set->lines.mesh->points;
    if (!slv_range_holds(points, at)) return;
    set->unsorted[set->patch_count++] =
        (struct slv_row_patch){slv_row_number(points, at),
                               {(int32_t)at.of[0], 2 * axis + (side > 0), set->face_count[axis]}};
}

void slv_faces_add(slv_face_set *set, slv_ijk at, int axis, int side)
{
    if (!slv_reserve(&set->faces[axis], &set->face_capacity[axis], set->face_count[axis] + 1,
                     sizeof(slv_face)) ||
        !slv_reserve(&set->unsorted, &set->patch_capacity, set->patch_count + 2,
                     sizeof *set->unsorted)) {
        set->failed = true;
        return;
    }
    slv_ijk neighbour = slv_moved(at, axis, side);
    size_t before = set->patch_count;
    add_patch(set, at, axis, side);
    if (!slv_line_end(&set->lines, at, axis, side)) add_patch(set, neighbour, axis, -side);
    if (set->patch_count == before) return;
    slv_face face = {.node = -1, .low = side > 0 ? at : neighbour};
    walk(set, at, axis, side, true, &face);
    walk(set, at, axis, -side, false, &face);
    set->faces[axis][set->face_count[axis]++] = face;
}

void slv_faces_add_boundaries(slv_face_set *set, unsigned char *cut_rows)
{
    const slv_lines *lines = &set->lines;
    for (size_t n = 0; n < lines->crossings->count; n++) {
        const slv_crossing *crossing = &lines->crossings->items[n];
        int axis = crossing->axis, side = crossing->side;
        slv_ijk at = slv_minus(crossing->point, lines->mesh->first);
        if (axis == 0 && slv_line_end(lines, slv_moved(at, 0, side), 0, -side))
            cut_rows[slv_row_number(lines->mesh->points, at)] = 1;
        for (int depth = 0; depth < lines->reach; depth++) {
            slv_faces_add(set, at, axis, side);
            if (slv_line_end(lines, at, axis, -side)) break;
            at.of[axis] -= side;
        }
    }
}

static size_t whole_groups(size_t count)
{
    return (count + SLV_GROUP - 1) / SLV_GROUP * SLV_GROUP;
}

slv_status slv_faces_finish(slv_face_set *set, slv_error *error)
{
    size_t rows = (size_t)slv_range_rows(set->lines.mesh->points), start[SLV_AXES], stride = 0;
    for (int axis = 0; axis < SLV_AXES; axis++) {
        start[axis] = stride;
        stride += whole_groups(set->face_count[axis]);
    }
    double *flux = SLV_NEW(&set->arena, double, stride *(size_t)set->lines.variables);
    size_t *first = SLV_NEW(&set->arena, size_t, rows + 2);
    slv_patch *patches = SLV_NEW(&set->arena, slv_patch, set->patch_count);
    if (set->failed || !flux || !first || !patches) return slv_no_memory(error);
    /* A counting sort by row, which leaves first[r] at the start of row r. */
    for (size_t n = 0; n < set->patch_count; n++) first[set->unsorted[n].row + 2]++;
    for (size_t r = 2; r < rows + 2; r++) first[r] += first[r - 1];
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
    *set = (slv_face_set){.lines = set->lines, .first_order = set->first_order};
}
