/* The lines of memory that a row will need. Reconstruction is bound by arithmetic and leaves the
 * memory system idle, so each of its loops fetches a few of them on the side. */
#ifndef SLV_INTERIOR_KERNELS_FETCH_H
#define SLV_INTERIOR_KERNELS_FETCH_H

#include "interior/kernels/sweep_entry.h"
#include "jit/kernels/pointwise.h"

enum { PER_LOOP = 3, LOOPS = AXES * VARIABLES, FETCHES = PER_LOOP * LOOPS };

typedef struct {
    const double *line[FETCHES]; /* of row 0 */
    int components[FETCHES];     /* of its field */
    int count;
} fetch_list;

INLINE void want(fetch_list *list, const double *field, int components, ptrdiff_t pitch)
{
    EACH (n, list->count)
        if (list->line[n] == field) return;
    for (int k = 0; field && k < components && list->count < FETCHES; k++) {
        list->line[list->count] = field + k * pitch;
        list->components[list->count++] = components;
    }
}

OUTLINE void list_fetches(const slv_mesh *mesh, const slv_pass *pass, int run, fetch_list *list)
{
    const ptrdiff_t pitch = mesh->layout.pitch;
    const slv_ijk entering = slv_moved((slv_ijk){0}, AXES - 1, REACH + run);
    list->count = 0;
    if (AXES == 3) want(list, pass->stage, VARIABLES, pitch); /* see fetch_beside */
    if (AXES > 1) want(list, pass->stage + offset_of(mesh, VARIABLES, entering), VARIABLES, pitch);
    if (pass->start != pass->stage) want(list, pass->start, VARIABLES, pitch);
    want(list, pass->next, VARIABLES, pitch);
    EACH (n, pass->term_count) {
        const slv_term *term = &pass->terms[n];
        if (term->field != pass->stage)
            want(list, term->field, term->kind == SLV_SOURCE_TERM ? ACTIVE : VARIABLES, pitch);
    }
    want(list, pass->implicit_rate, ACTIVE, pitch);
    want(list, pass->source_rate, ACTIVE, pitch);
    want(list, pass->control.transport, ACTIVE, pitch);
    want(list, pass->flux_rate, VARIABLES, pitch);
    for (int n = list->count; n < FETCHES; n++)
        list->line[n] = pass->stage, list->components[n] = 0;
}

INLINE void fetch_all(const void *from, const void *to)
{
    enum { CACHE_LINE = 64 };
    for (const char *at = from; at < (const char *)to; at += CACHE_LINE)
        __builtin_prefetch(at, 0, 2);
    __builtin_prefetch(to, 0, 2);
}

/* A band's next slice lies far away in every array, where the CPU does not look for it. This
 * fetches the small arrays all at once, so that their delays overlap. Faces along z are found a
 * `run` ahead. A function that only fetches must be inlined, or gcc drops its calls. */
INLINE void fetch_next_slice(const slv_mesh *mesh, const slv_pass *pass, slv_range tile,
                             slv_ijk first, int run)
{
    const slv_index rows = slv_range_extent(tile, 1);
    const slv_ijk next = slv_moved(first, 2, 1);
    if (next.of[2] == tile.to[2]) return;
    UNROLLED (axis, AXES)
        EACH (row, rows + (axis == 1)) {
            const unsigned char *bits =
                pass->faces[axis] +
                offset_of(mesh, 1, slv_moved(slv_moved(next, 2, axis == 2 ? run : 0), 1, row));
            fetch_all(bits + tile.from[0], bits + tile.to[0]);
        }
    const slv_index number = slv_row_number(mesh->points, next);
    __builtin_prefetch(pass->cut_rows + number, 0, 2);
    UNROLLED (turn, 2) {
        const size_t *starts = pass->patches[turn].first;
        if (starts) fetch_all(starts + number, starts + number + rows);
    }
    if (next.of[2] + REACH + run >= tile.to[2]) return;
    const slv_index slice = mesh->points.to[1];
    const size_t *spans = mesh->first_span + number + (REACH + run - 1) * slice;
    fetch_all(spans + slice, spans + slice + rows);
    fetch_all(mesh->spans + spans[0], mesh->spans + spans[rows]);
}

/* In 3D, the first rows of a band fetch those below it for the next slice, and the others those
 * above. */
INLINE void fetch_beside(const slv_mesh *mesh, const slv_pass *pass, int side, fetch_list *list)
{
    const slv_ijk way = {{0, side * REACH, CROSS_TERMS ? REACH + 1 : 1}};
    EACH (k, VARIABLES)
        list->line[k] = pass->stage + offset_of(mesh, VARIABLES, way) + k * mesh->layout.pitch;
}

/* While a group of listed faces is taken, fetches what a later group will be the first to read, and
 * the descriptions of one later still. Points along x share their lines of memory. */
INLINE void fetch_faces(const slv_mesh *mesh, const slv_pass *pass, const slv_face_list *list,
                        size_t first)
{
    enum { PER_FACE = (AXES - 1) * SLV_MAX_STENCIL, AHEAD = 7 * SLV_GROUP, LAST = 2 * REACH - 1 };
    const size_t later = first + AHEAD, end = later + SLV_GROUP;
    if (end + AHEAD > list->count || list->first_order) return;
    fetch_all(list->faces + later + AHEAD, list->faces + end + AHEAD - 1);
    if (CROSS_TERMS) fetch_all(list->across + later * PER_FACE, list->across + end * PER_FACE);
    const slv_face_group *group = &list->groups[later / SLV_GROUP];
    const int axis = list->axis, stride = group->in_row ? SLV_GROUP - 1 : 1;
    if (axis || !group->follows)
        for (const slv_face *face = list->faces + later; face < list->faces + end; face += stride)
            for (int s = group->follows ? LAST : 0; s <= LAST; s += axis ? 1 : LAST) {
                if (face->ghosts >> s & 1) continue;
                const double *from =
                    pass->stage +
                    offset_of(mesh, VARIABLES, slv_from_face(face, axis, s + 1 - REACH));
                OVER (k, VARIABLES)
                    __builtin_prefetch(from + k * mesh->layout.pitch + (axis || s ? 0 : SLV_GROUP),
                                       0, 2);
            }
    if (!(group->ghosts >> (REACH - 1) & 3)) return;
    for (const slv_face *face = list->faces + later; face < list->faces + end; face++) {
        const ptrdiff_t node = SLV_MAX(slv_face_node(face, REACH), 0);
        fetch_all(pass->nodes.ghosts + node * REACH * VARIABLES,
                  pass->nodes.ghosts + (node + 1) * REACH * VARIABLES - 1);
        __builtin_prefetch(pass->nodes.trust + node, 0, 2);
        __builtin_prefetch(pass->nodes.share + node, 0, 2);
    }
}

typedef struct {
    const double *line[PER_LOOP];
} upcoming;

/* The share of one loop; the lines are dealt out in turn, so that all loops carry alike.
 * `row` is the row's offset in a field of one component. */
INLINE upcoming upcoming_for(const fetch_list *list, int loop, ptrdiff_t row)
{
    upcoming soon;
    UNROLLED (n, PER_LOOP)
        soon.line[n] = list->line[n * LOOPS + loop] + row * list->components[n * LOOPS + loop];
    return soon;
}

INLINE void fetch(upcoming soon, ptrdiff_t column)
{
    UNROLLED (n, PER_LOOP) __builtin_prefetch(soon.line[n] + column, 0, 2);
}

#endif
