#include "interior/faces.h"

#include <stdlib.h>

const slv_crossing *slv_line_end(const slv_lines *lines, slv_ijk at, int axis, int side)
{
    return slv_crossing_find(lines->crossings, slv_plus(at, lines->mesh->first), axis, side);
}

/* Values along a line, as slv_face names them. */
typedef struct {
    ptrdiff_t from[SLV_MAX_REACH], node;
    unsigned ghosts;
} ray;

/* From a point towards `side`: grid points up to the first crossing, then its ghosts. With `past`,
 * the point itself is left out. */
static ray cast(const slv_lines *lines, slv_ijk at, int axis, int side, bool past, int count)
{
    ray found = {.node = -1};
    for (int depth = 0, ghost = 0; depth < count; depth++) {
        if (found.node < 0 && (past || depth)) {
            const slv_crossing *crossing = slv_line_end(lines, at, axis, side);
            if (crossing) found.node = crossing - lines->crossings->items;
            at.of[axis] += side;
        }
        if (found.node >= 0) found.ghosts |= 1U << depth;
        found.from[depth] = found.node >= 0
                                ? (found.node * lines->reach + ghost++) * lines->variables
                                : slv_offset(&lines->mesh->layout, lines->variables, at);
    }
    return found;
}

/* Fills the half of a face's stencil that starts at a point and runs towards `side`. With `past`,
 * the face lies just beyond the point. */
static void walk(const slv_face_set *set, slv_ijk at, int axis, int side, bool past, slv_face *face)
{
    int reach = set->lines.reach, count = set->first_order ? 1 : reach;
    ray half = cast(&set->lines, at, axis, side, past, count);
    for (int depth = 0; depth < count; depth++) {
        int s = side > 0 ? reach + depth : reach - 1 - depth;
        face->from[s] = half.from[depth];
        face->ghosts |= (half.ghosts >> depth & 1) << s;
    }
    face->ends[side > 0] = half.node;
    if (half.ghosts & 1) face->node = half.node;
}

/* Along the axis across a face with this number. */
static void look_across(const slv_face_set *set, slv_face *face, int axis, int number,
                        slv_crosswise *across)
{
    int reach = set->lines.reach, count = set->first_order ? 1 : reach;
    int other = slv_axis_across(set->lines.mesh->dimension, axis, number);
    for (int s = reach - count; s < reach + count; s++)
        for (int end = 0; end < 2 && !(face->ghosts >> s & 1); end++) {
            slv_ijk at = slv_moved(face->low, axis, s + 1 - reach);
            ray half = cast(&set->lines, at, other, 2 * end - 1, true, 2);
            if (!half.ghosts) continue;
            face->ghosts_across[number] |= 1U << s;
            across[s].node[end] = (uint32_t)half.node;
            across[s].ghosts[end] = half.ghosts & 1 ? 2 : 1;
        }
}

/* The axes along which a face takes slopes. */
static int axes_across(const slv_lines *lines)
{
    return lines->cross_terms ? lines->mesh->dimension - 1 : 0;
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

/* Adds the faces on one side of a point whose stencils hold it. */
static void add_readers(slv_face_set *set, slv_ijk at, int axis, int side)
{
    for (int depth = 0; depth < set->lines.reach; depth++, at.of[axis] += side) {
        slv_faces_add(set, at, axis, side);
        if (slv_line_end(&set->lines, at, axis, side)) break;
    }
}

void slv_faces_add_boundaries(slv_face_set *set, unsigned char *cut_rows)
{
    const slv_lines *lines = &set->lines;
    slv_range points = lines->mesh->points;
    for (size_t n = 0; n < lines->crossings->count; n++) {
        const slv_crossing *crossing = &lines->crossings->items[n];
        int axis = crossing->axis, side = crossing->side;
        slv_ijk at = slv_minus(crossing->point, lines->mesh->first);
        if (axis == 0 && slv_range_holds(points, slv_moved(at, 0, -at.of[0])) &&
            slv_line_end(lines, slv_moved(at, 0, side), 0, -side))
            cut_rows[slv_row_number(points, at)] = 1;
        for (int depth = 0; depth < lines->reach; depth++) {
            slv_faces_add(set, at, axis, side);
            for (int way = 0; depth < 2 && way < 2 * axes_across(lines); way++)
                add_readers(set, at, slv_axis_across(lines->mesh->dimension, axis, way / 2),
                            way % 2 ? 1 : -1);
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
        SLV_NEW(&set->arena, double, (SLV_FACE_VIEWS * stride * (size_t)set->lines.variables));
    slv_face *faces = SLV_NEW(&set->arena, slv_face, set->count);
    size_t lines = set->count * (size_t)axes_across(&set->lines);
    slv_crosswise *across = SLV_NEW(&set->arena, slv_crosswise, lines * SLV_MAX_STENCIL);
    slv_placed_patch *placed = calloc(2 * set->count + 1, sizeof *placed), *next = placed;
    bool ready = !set->failed && flux && faces && across && placed;
    for (size_t axis = 0, start = 0, n = 0; ready && axis < SLV_AXES; axis++) {
        set->lists[axis] = (slv_face_list){(int)axis,    faces + n,        counts[axis], stride,
                                           flux + start, set->first_order, across};
        for (size_t k = 0; k < counts[axis]; k++, n++) {
            faces[n] = build_face(set, set->sides[n], start + k, &next);
            for (int c = 0; c < axes_across(&set->lines); c++, across += SLV_MAX_STENCIL)
                look_across(set, &faces[n], (int)axis, c, across);
        }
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
