#include "interior/faces.h"

#include "base/sort.h"

#include <stdlib.h>

/* A run is some faces that follow each other on a line. Runs go side by side in groups, so that a
 * kernel moves along their lines. They are cut shorter where too few would fill the groups. */
enum { LONGEST_RUN = 8, LEAST_RUNS = 4 * SLV_GROUP };

int slv_face_views(const slv_description *description)
{
    bool differ = description->grid.radial_power > 0;
    for (int d = 0; d < description->grid.dimension; d++)
        differ |= description->model.products[d].count > 0;
    return differ ? SLV_FACE_VIEWS : 1;
}

const slv_crossing *slv_line_end(const slv_lines *lines, slv_ijk at, int axis, int side)
{
    return slv_crossing_in(lines->crossings, slv_plus(at, lines->mesh->first), axis, side);
}

/* Of the values along a line: the node that ends it or -1, and a bit for each that is a ghost. */
typedef struct {
    ptrdiff_t node;
    unsigned ghosts;
} ray;

/* From a point towards `side`: grid points up to the first crossing, then its ghosts. With `past`,
 * the point itself is left out. */
static ray cast(const slv_lines *lines, slv_ijk at, int axis, int side, bool past, int count)
{
    for (int depth = !past; depth < count; depth++, at.of[axis] += side) {
        const slv_crossing *crossing = slv_line_end(lines, at, axis, side);
        if (crossing)
            return (ray){crossing - lines->crossings->list.items, (1U << count) - (1U << depth)};
    }
    return (ray){.node = -1};
}

/* Fills the half of a face's stencil that starts at a point and runs towards `side`. With `past`,
 * the face lies just beyond the point. */
static void walk(const slv_face_set *set, slv_ijk at, int axis, int side, bool past, slv_face *face)
{
    int reach = set->lines.reach, count = set->first_order ? 1 : reach;
    ray half = cast(&set->lines, at, axis, side, past, count);
    for (int depth = 0; depth < count; depth++)
        face->ghosts |= (half.ghosts >> depth & 1)
                        << (side > 0 ? reach + depth : reach - 1 - depth);
    face->ends[side > 0] = (int32_t)half.node;
}

/* Along the axis across a face with this number. */
static void look_across(const slv_face_set *set, slv_face *face, int axis, int number,
                        slv_crosswise *across)
{
    int reach = set->lines.reach, count = set->first_order ? 1 : reach;
    int other = slv_axis_across(set->lines.mesh->dimension, axis, number);
    for (int s = reach - count; s < reach + count; s++)
        for (int end = 0; end < 2 && !(face->ghosts >> s & 1); end++) {
            slv_ijk at = slv_from_face(face, axis, s + 1 - reach);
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

/* A key counts by the axis, by the point along the other axes and then along that one, and by the
 * side. Its last bit is set for a face that is only observed. */
static const int KEY_AXES[SLV_AXES][SLV_INDICES] = {{2, 1, 0}, {2, 0, 1}, {1, 0, 2}};
enum { OBSERVED = 1 };

static uint64_t key_of(const slv_lines *lines, slv_side name)
{
    uint64_t key = (uint64_t)name.axis;
    for (int n = 0; n < SLV_INDICES; n++) {
        int d = KEY_AXES[name.axis][n];
        key = key * (uint64_t)(lines->mesh->points.to[d] + 2) + (uint64_t)(name.at.of[d] + 1);
    }
    return (2 * key + (name.side > 0)) << 1;
}

slv_side slv_faces_name(const slv_face_set *set, size_t n)
{
    const slv_index *to = set->lines.mesh->points.to;
    slv_index key = (slv_index)(set->keys[n] >> 2);
    slv_side name = {.axis = (int)(key / ((to[0] + 2) * (to[1] + 2) * (to[2] + 2))),
                     .side = set->keys[n] & 2 ? 1 : -1};
    for (int place = SLV_INDICES - 1; place >= 0; place--) {
        int d = KEY_AXES[name.axis][place];
        name.at.of[d] = key % (to[d] + 2) - 1;
        key /= to[d] + 2;
    }
    return name;
}

static void add_key(slv_face_set *set, slv_ijk at, int axis, int side, unsigned flags)
{
    slv_range points = set->lines.mesh->points;
    if (!slv_range_holds(points, at) && (!slv_range_holds(points, slv_moved(at, axis, side)) ||
                                         slv_line_end(&set->lines, at, axis, side)))
        return;
    if (slv_reserve(&set->keys, &set->capacity, set->count + 1, sizeof *set->keys))
        set->keys[set->count++] = key_of(&set->lines, name_of(&set->lines, at, axis, side)) | flags;
    else
        set->failed = true;
}

void slv_faces_add(slv_face_set *set, slv_ijk at, int axis, int side)
{
    add_key(set, at, axis, side, 0);
}

void slv_faces_observe(slv_face_set *set, slv_ijk at, int axis, int side)
{
    add_key(set, at, axis, side, OBSERVED);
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
    for (size_t n = 0; n < lines->crossings->list.count; n++) {
        const slv_crossing *crossing = &lines->crossings->list.items[n];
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

static void keep_distinct(slv_face_set *set)
{
    size_t kept = 0;
    set->failed |= !slv_sort_keys(set->keys, set->count);
    for (size_t n = 0; n < set->count; n++)
        if (!kept || set->keys[kept - 1] >> 1 != set->keys[n] >> 1)
            set->keys[kept++] = set->keys[n];
    set->count = kept;
}

/* Returns how many of a row's patches are left. They move to `to`, which lies no further on. */
static size_t join_patches(const slv_patch *from, size_t count, slv_patch *to)
{
    size_t kept = 0;
    for (size_t n = 0; n < count; n++) {
        slv_patch next = from[n], *last = &to[kept ? kept - 1 : 0];
        if (kept && last->side == next.side && last->column + last->count == next.column &&
            last->face + (size_t)last->count == next.face && last->count < INT16_MAX)
            last->count++;
        else
            to[kept++] = next;
    }
    return kept;
}

slv_patch_list slv_patches_by_row(const slv_mesh *mesh, const slv_placed_patch *placed,
                                  size_t count, bool joins, slv_arena *arena)
{
    size_t rows = (size_t)slv_range_rows(mesh->points);
    size_t *first = SLV_NEW(arena, size_t, rows + 2);
    slv_patch *patches = SLV_NEW(arena, slv_patch, count);
    if (!first || !patches) return (slv_patch_list){0};
    /* A counting sort, which leaves first[r] at the start of row r. */
    for (size_t n = 0; n < count; n++) first[slv_row_number(mesh->points, placed[n].at) + 2]++;
    for (size_t r = 2; r < rows + 2; r++) first[r] += first[r - 1];
    for (const slv_placed_patch *one = placed; one < placed + count; one++)
        patches[first[slv_row_number(mesh->points, one->at) + 1]++] =
            (slv_patch){(int32_t)one->at.of[0], (int16_t)one->side, 1, one->face};
    for (size_t r = 0, from = 0; joins && r < rows; r++) {
        size_t to = first[r + 1];
        first[r + 1] = first[r] + join_patches(patches + from, to - from, patches + first[r]);
        from = to;
    }
    return (slv_patch_list){.patches = patches, .first = first};
}

static slv_face describe_face(const slv_face_set *set, slv_side name)
{
    slv_face face = {0};
    for (int d = 0; d < SLV_INDICES; d++)
        face.low[d] = (int32_t)name.at.of[d] - (d == name.axis && name.side < 0);
    walk(set, name.at, name.axis, name.side, true, &face);
    walk(set, name.at, name.axis, -name.side, false, &face);
    return face;
}

/* While a set is finished. A run is packed into a key, which sorts by its axis, the longest first,
 * by the ghosts of its first face, and by that face. So those along a flat wall are neighbours. */
enum { FIRST_BITS = 48, GHOST_BITS = 8, LENGTH_BITS = 4 };

typedef struct {
    slv_face_set *set;
    slv_face *by_key;
    uint64_t *runs;
    size_t run_count;
} arranger;

typedef struct {
    int axis;
    size_t first, length;
} run;

static run run_at(const arranger *self, size_t r)
{
    uint64_t key = self->runs[r], upper = key >> (FIRST_BITS + GHOST_BITS);
    return (run){(int)(upper >> LENGTH_BITS), key % (UINT64_C(1) << FIRST_BITS),
                 LONGEST_RUN - upper % (1U << LENGTH_BITS)};
}

/* Whether the face with key n is the next on the line after the one before it. */
static bool comes_next(const arranger *self, size_t n)
{
    const uint64_t before = self->set->keys[n - 1] >> 1, own = self->set->keys[n] >> 1;
    if (before % 2 == 0) return own == before + 1;
    return own == before + 2 && slv_face_node(&self->by_key[n - 1], self->set->lines.reach) < 0;
}

static void find_runs(arranger *self)
{
    slv_face_set *set = self->set;
    const size_t longest = SLV_MIN(SLV_MAX(set->count / LEAST_RUNS, 1), LONGEST_RUN);
    for (size_t n = 0; n < set->count; n++)
        self->by_key[n] = describe_face(set, slv_faces_name(set, n));
    for (size_t n = 0, length; n < set->count; n += length) {
        length = 1;
        while (length < longest && n + length < set->count && comes_next(self, n + length))
            length++;
        uint64_t kind =
            (uint64_t)slv_faces_name(set, n).axis << LENGTH_BITS | (LONGEST_RUN - length);
        self->runs[self->run_count++] =
            (kind << GHOST_BITS | self->by_key[n].ghosts) << FIRST_BITS | n;
    }
    set->failed |= !slv_sort_keys(self->runs, self->run_count);
}

/* How many runs from r on go side by side. */
static size_t bundle_width(const arranger *self, size_t r)
{
    size_t width = 1;
    while (width < SLV_GROUP && r + width < self->run_count &&
           run_at(self, r + width).axis == run_at(self, r).axis)
        width++;
    return width;
}

/* Adds a patch for each of a face's points in the block. */
static void place_patches(const slv_face_set *set, size_t key, const slv_face *face,
                          slv_placed_patch **next)
{
    const slv_range points = set->lines.mesh->points;
    const slv_side name = slv_faces_name(set, key);
    const slv_ijk beyond = slv_moved(name.at, name.axis, name.side);
    if (slv_range_holds(points, name.at))
        *(*next)++ =
            (slv_placed_patch){name.at, 2 * name.axis + (name.side > 0), set->numbers[key]};
    if (slv_face_node(face, set->lines.reach) < 0 && slv_range_holds(points, beyond))
        *(*next)++ = (slv_placed_patch){beyond, 2 * name.axis + (name.side < 0), set->numbers[key]};
}

static slv_face_group describe_group(const slv_lines *lines, int axis, const slv_face *faces,
                                     bool follows)
{
    slv_face_group group = {.follows = follows, .in_row = true};
    for (int lane = 0; lane < SLV_GROUP; lane++) {
        for (int d = 0; d < SLV_INDICES; d++)
            group.in_row &= faces[lane].low[d] == faces->low[d] + (d ? 0 : lane);
        group.ghosts |= faces[lane].ghosts;
        group.bits[lane] = lines->bits[axis][slv_offset(&lines->mesh->layout, 1,
                                                        slv_from_face(&faces[lane], axis, 1))];
    }
    return group;
}

/* Fills the lists, with `stride` faces in all. A spare place repeats a face. */
static void fill_lists(const arranger *self, size_t stride, slv_placed_patch *placed)
{
    slv_face_set *set = self->set;
    const size_t per_face = (size_t)axes_across(&set->lines) * SLV_MAX_STENCIL;
    double *flux =
        SLV_NEW(&set->arena, double, stride *(size_t)(set->lines.views * set->lines.variables));
    slv_face *faces = SLV_NEW(&set->arena, slv_face, stride);
    slv_face_group *groups = SLV_NEW(&set->arena, slv_face_group, stride / SLV_GROUP);
    slv_crosswise *across = SLV_NEW(&set->arena, slv_crosswise, (stride * per_face));
    set->numbers = SLV_NEW(&set->arena, size_t, set->count);
    if (set->arena.failed) return;
    slv_placed_patch *next = placed;
    for (size_t r = 0, f = 0, width; r < self->run_count; r += width) {
        const run longest = run_at(self, r);
        slv_face_list *list = &set->lists[longest.axis];
        if (!list->faces)
            *list = (slv_face_list){longest.axis,
                                    faces + f,
                                    0,
                                    stride,
                                    flux + f,
                                    set->first_order,
                                    groups + f / SLV_GROUP,
                                    across + f * per_face};
        width = bundle_width(self, r);
        for (size_t n = 0; n < longest.length * SLV_GROUP; n++, f++) {
            const size_t step = n / SLV_GROUP, lane = n % SLV_GROUP;
            const run own = run_at(self, r + SLV_MIN(lane, width - 1));
            const size_t key = own.first + SLV_MIN(step, own.length - 1);
            faces[f] = self->by_key[key];
            for (int c = 0; c < axes_across(&set->lines); c++)
                look_across(set, &faces[f], own.axis, c,
                            across + f * per_face + (size_t)c * SLV_MAX_STENCIL);
            if (lane == SLV_GROUP - 1)
                groups[f / SLV_GROUP] =
                    describe_group(&set->lines, own.axis, faces + f - lane, step > 0);
            if (lane >= width || step >= own.length) continue;
            list->count = (size_t)(faces + f - list->faces) + 1;
            set->numbers[key] = f;
            if (!(set->keys[key] & OBSERVED)) place_patches(set, key, &faces[f], &next);
        }
    }
    set->patches =
        slv_patches_by_row(set->lines.mesh, placed, (size_t)(next - placed), true, &set->arena);
    set->patches.flux = flux;
    set->patches.stride = stride;
}

slv_status slv_faces_finish(slv_face_set *set, slv_error *error)
{
    keep_distinct(set);
    slv_arena scratch = {0};
    arranger self = {set, SLV_NEW(&scratch, slv_face, set->count),
                     SLV_NEW(&scratch, uint64_t, set->count), 0};
    slv_placed_patch *placed = SLV_NEW(&scratch, slv_placed_patch, 2 * set->count);
    if (!scratch.failed && !set->failed) find_runs(&self);
    size_t stride = 0;
    for (size_t r = 0; r < self.run_count; r += bundle_width(&self, r))
        stride += run_at(&self, r).length * SLV_GROUP;
    if (!scratch.failed && !set->failed) fill_lists(&self, stride, placed);
    slv_arena_free(&scratch);
    return set->patches.first ? SLV_OK : slv_no_memory(error);
}

ptrdiff_t slv_faces_find(const slv_face_set *set, slv_side face)
{
    const uint64_t key = key_of(&set->lines, name_of(&set->lines, face.at, face.axis, face.side));
    const size_t n = slv_count_below(set->keys, set->count, key);
    return n < set->count && set->keys[n] >> 1 == key >> 1 ? (ptrdiff_t)set->numbers[n] : -1;
}

void slv_faces_clear(slv_face_set *set)
{
    free(set->keys);
    slv_arena_free(&set->arena);
    *set = (slv_face_set){.lines = set->lines, .first_order = set->first_order};
}
