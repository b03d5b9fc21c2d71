/* A hierarchy of bounding rectangles, split at medians and stored depth first. */
#include "geometry/plane/tree.h"

#include <math.h>
#include <stdlib.h>

struct slv_branch {
    double middle[SLV_AXES], half[SLV_AXES];
    size_t size; /* of the subtree; 1 for a leaf */
    size_t item;
};

typedef struct {
    double key;
    size_t item;
} entry;

static int by_key(const void *first, const void *second)
{
    const entry *a = first, *b = second;
    if (a->key != b->key) return a->key < b->key ? -1 : 1;
    return (a->item > b->item) - (a->item < b->item);
}

static void grow(struct slv_branch *branch, const slv_rectangle *rectangles, entry *entries,
                 size_t count)
{
    *branch = (struct slv_branch){.size = 2 * count - 1, .item = entries[0].item};
    for (int axis = 0; axis < SLV_AXES; axis++) {
        double lo = INFINITY, hi = -INFINITY;
        for (size_t k = 0; k < count; k++) {
            lo = SLV_MIN(lo, rectangles[entries[k].item].lo[axis]);
            hi = SLV_MAX(hi, rectangles[entries[k].item].hi[axis]);
        }
        branch->middle[axis] = (lo + hi) / 2;
        branch->half[axis] = (hi - lo) / 2;
    }
    if (count == 1) return;
    int axis = branch->half[1] > branch->half[0];
    for (size_t k = 0; k < count; k++)
        entries[k].key =
            rectangles[entries[k].item].lo[axis] + rectangles[entries[k].item].hi[axis];
    qsort(entries, count, sizeof *entries, by_key);
    size_t left = count / 2;
    grow(branch + 1, rectangles, entries, left);
    grow(branch + 2 * left, rectangles, entries + left, count - left);
}

bool slv_tree_build(slv_tree *tree, const slv_rectangle *rectangles, size_t count, slv_arena *arena)
{
    *tree = (slv_tree){0};
    if (count == 0) return true;
    struct slv_branch *branches = SLV_NEW(arena, struct slv_branch, 2 * count - 1);
    entry *entries = branches ? calloc(count, sizeof *entries) : NULL;
    if (!entries) return false;
    for (size_t k = 0; k < count; k++) entries[k].item = k;
    grow(branches, rectangles, entries, count);
    free(entries);
    *tree = (slv_tree){branches, 2 * count - 1};
    return true;
}

static bool is_near(const struct slv_branch *branch, const slv_search *search)
{
    const slv_line *line = &search->line;
    double x = branch->middle[0] - line->origin[0], y = branch->middle[1] - line->origin[1];
    double cosine = fabs(line->along[0]), sine = fabs(line->along[1]);
    double breadth = sine * branch->half[0] + cosine * branch->half[1] + search->margin;
    if (fabs(slv_across(line, x, y)) > breadth) return false;
    double length = cosine * branch->half[0] + sine * branch->half[1] + search->margin;
    double s = slv_along(line, x, y);
    return s + length >= search->from && s - length <= search->to;
}

bool slv_tree_next(const slv_tree *tree, slv_search *search, size_t *item)
{
    while (search->next < tree->size) {
        const struct slv_branch *branch = &tree->branches[search->next];
        bool near = is_near(branch, search);
        search->next += near ? 1 : branch->size;
        if (near && branch->size == 1) {
            *item = branch->item;
            return true;
        }
    }
    return false;
}
