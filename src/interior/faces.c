#include "interior/faces.h"

#include <stdlib.h>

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
            face->ends[side > 0] = node;
            if (depth == 0) face->node = node;
        } else {
            face->from[s] = slv_offset(&lines->mesh->layout, lines->variables, at);
        }
    }
}

/* A face between two fluid points is named as the high side of the lower one. */
static slv_side name_of(const slv_lines *lines, slv_ijk at, int axis, int side)
{
    if (side > 0 || slv_line_end(lines, at, axis, side)) return (slv_side){at, axis, side};
    return (slv_side){slv_moved(at, axis, -1), axis, 1};
}

void slv_faces_add(slv_face_set *set, slv_ijk at, int axis, int side)
{
    slv_range points = set->lines.mesh->points;
    if (!slv_range_holds(points, at) && (!slv_range_holds(points, slv_moved(at, axis, side)) ||
                                         slv_line_end(&set->lines, at, axis, side)))
        return;
    if (slv_reserve(&set->sides, &set->capacity, set->count + 1, sizeof *set->sides))
        set->sides[set->count++] = name_of(&set->lines, at, axis, side);
    else
        set->failed = true;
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

static int compare_sides(const void *first, const void *second)
{
    const slv_side *a = first, *b = second;
    if (a->axis != b->axis) return a->axis - b->axis;
    for (int axis = SLV_INDICES - 1; axis >= 0; axis--)
        if (a->at.of[axis] != b->at.of[axis]) return a->at.of[axis] < b->at.of[axis] ? -1 : 1;
    return a->side - b->side;
}

static void keep_distinct(slv_face_set *set)
{
    size_t kept = 0;
    if (set->count) qsort(set->sides, set->count, sizeof *set->sides, compare_sides);
    for (size_t n = 0; n < set->count; n++)
        if (!kept || compare_sides(&set->sides[kept - 1], &set->sides[n]) != 0)
            set->sides[kept++] = set->sides[n];
    set->count = kept;
}

slv_patch_list slv_patches_by_row(const slv_mesh *mesh, const slv_placed_patch *placed,
                                  size_t count, slv_arena *arena)
{
    size_t rows = (size_t)slv_range_rows(mesh->points);
    size_t *first = SLV_NEW(arena, size_t, rows + 2);
    slv_patch *patches = SLV_NEW(arena, slv_patch, count);
    if (!first || !patches) return (slv_patch_list){0};
    /* A counting sort, which leaves first[r] at the start of row r. */
    for (size_t n = 0; n < count; n++) first[slv_row_number(mesh->points, placed[n].at) + 2]++;
    for (size_t r = 2; r < rows + 2; r++) first[r] += first[r - 1];
    for (size_t n = 0; n < count; n++) {
        slv_patch *patch = &patches[first[slv_row_number(mesh->points, placed[n].at) + 1]++];
        *patch = placed[n].patch;
        patch->column = (int32_t)placed[n].at.of[0];
    }
    return (slv_patch_list){.patches = patches, .first = first};
}

/* Describes the face with this number, and adds a patch for each of its points in the block. */
static slv_face build_face(const slv_face_set *set, slv_side name, size_t number,
                           slv_placed_patch **next)
{
    slv_ijk beyond = slv_moved(name.at, name.axis, name.side);
    slv_face face = {.ends = {-1, -1}, .node = -1, .low = name.side > 0 ? name.at : beyond};
    walk(set, name.at, name.axis, name.side, true, &face);
    walk(set, name.at, name.axis, -name.side, false, &face);
    slv_range points = set->lines.mesh->points;
    if (slv_range_holds(points, name.at))
        *(*next)++ = (slv_placed_patch){name.at, {0, 2 * name.axis + (name.side > 0), number}};
    if (face.node < 0 && slv_range_holds(points, beyond))
        *(*next)++ = (slv_placed_patch){beyond, {0, 2 * name.axis + (name.side < 0), number}};
    return face;
}

slv_status slv_faces_finish(slv_face_set *set, slv_error *error)
{
    keep_distinct(set);
    size_t counts[SLV_AXES] = {0}, stride = 0;
    for (size_t n = 0; n < set->count; n++) counts[set->sides[n].axis]++;
    for (int axis = 0; axis < SLV_AXES; axis++) stride += whole_groups(counts[axis]);
    double *flux =
        SLV_NEW(&set->arena, double, SLV_FACE_VIEWS *stride *(size_t)set->lines.variables);
    slv_face *faces = SLV_NEW(&set->arena, slv_face, set->count);
    slv_placed_patch *placed = calloc(2 * set->count + 1, sizeof *placed), *next = placed;
    bool ready = !set->failed && flux && faces && placed;
    for (size_t axis = 0, start = 0, n = 0; ready && axis < SLV_AXES; axis++) {
        set->lists[axis] = (slv_face_list){(int)axis, faces + n,    counts[axis],
                                           stride,    flux + start, set->first_order};
        for (size_t k = 0; k < counts[axis]; k++, n++)
            faces[n] = build_face(set, set->sides[n], start + k, &next);
        start += whole_groups(counts[axis]);
    }
    if (ready)
        set->patches =
            slv_patches_by_row(set->lines.mesh, placed, (size_t)(next - placed), &set->arena);
    set->patches.flux = flux;
    set->patches.stride = stride;
    free(placed);
    return set->patches.first ? SLV_OK : slv_no_memory(error);
}

const double *slv_faces_find(const slv_face_set *set, slv_ijk at, int axis, int side)
{
    if (!set->count) return NULL;
    slv_side name = name_of(&set->lines, at, axis, side);
    const slv_side *found = bsearch(&name, set->sides, set->count, sizeof name, compare_sides);
    if (!found) return NULL;
    return set->lists[axis].flux + (found - set->sides) -
           (set->lists[axis].faces - set->lists[0].faces);
}

void slv_faces_clear(slv_face_set *set)
{
    free(set->sides);
    slv_arena_free(&set->arena);
    *set = (slv_face_set){.lines = set->lines, .first_order = set->first_order};
}
