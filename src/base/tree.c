/* A hierarchy of bounding boxes, split at medians and stored depth first. */
#include "base/tree.h"

#include <stdlib.h>

struct slv_branch {
    slv_box box;
    uint32_t size;         /* of the subtree; 1 for a leaf */
    uint32_t first, count; /* of its items */
};

typedef struct {
    double key;
    uint32_t item;
} entry;

static bool precedes(entry a, entry b)
{
    return a.key != b.key ? a.key < b.key : a.item < b.item;
}

/* Hoare's selection: moves the `wanted` least entries to the front. Its pivots follow no pattern
 * that the input could have. */
static void select_least(entry *entries, ptrdiff_t count, ptrdiff_t wanted)
{
    uint64_t dice = 1;
    for (ptrdiff_t lo = 0, hi = count - 1; lo < hi;) {
        dice = dice * 6364136223846793005U + 1442695040888963407U;
        entry pivot = entries[lo + (ptrdiff_t)((dice >> 32U) * (uint64_t)(hi - lo + 1) >> 32U)];
        ptrdiff_t i = lo, j = hi;
        while (i <= j) {
            while (precedes(entries[i], pivot)) i++;
            while (precedes(pivot, entries[j])) j--;
            if (i > j) break;
            entry kept = entries[i];
            entries[i++] = entries[j];
            entries[j--] = kept;
        }
        if (j < wanted) lo = i;
        if (wanted < i) hi = j;
    }
}

static size_t count_branches(size_t count, size_t leaf)
{
    if (count <= leaf) return 1;
    return 1 + count_branches(count / 2, leaf) + count_branches(count - count / 2, leaf);
}

typedef struct {
    slv_tree *tree;
    const slv_box *boxes;
    entry *entries;
    size_t leaf;
} builder;

static void grow(const builder *b, size_t first, size_t count)
{
    size_t start = b->tree->size++;
    entry *entries = b->entries + first;
    slv_box all = slv_empty_box(), middles = all;
    for (size_t k = 0; k < count; k++) {
        const slv_box *box = &b->boxes[entries[k].item];
        slv_box_include(&all, box->lo);
        slv_box_include(&all, box->hi);
        slv_box_include(&middles, (double[]){box->lo[0] + box->hi[0], box->lo[1] + box->hi[1],
                                             box->lo[2] + box->hi[2]});
    }
    if (count > b->leaf) {
        int axis = slv_box_longest_axis(&middles);
        for (size_t k = 0; k < count; k++)
            entries[k].key =
                b->boxes[entries[k].item].lo[axis] + b->boxes[entries[k].item].hi[axis];
        select_least(entries, (ptrdiff_t)count, (ptrdiff_t)count / 2);
        grow(b, first, count / 2);
        grow(b, first + count / 2, count - count / 2);
    }
    b->tree->branches[start] = (struct slv_branch){all, (uint32_t)(b->tree->size - start),
                                                   (uint32_t)first, (uint32_t)count};
}

bool slv_tree_build(slv_tree *tree, const slv_box *boxes, size_t count, size_t leaf,
                    slv_arena *arena)
{
    *tree = (slv_tree){0};
    if (count == 0) return true;
    tree->branches = SLV_NEW(arena, struct slv_branch, count_branches(count, leaf));
    tree->items = SLV_NEW(arena, uint32_t, count);
    entry *entries = tree->branches && tree->items ? calloc(count, sizeof *entries) : NULL;
    if (!entries) return false;
    for (size_t k = 0; k < count; k++) entries[k].item = (uint32_t)k;
    grow(&(builder){tree, boxes, entries, leaf}, 0, count);
    for (size_t k = 0; k < count; k++) tree->items[k] = entries[k].item;
    free(entries);
    return true;
}

size_t slv_tree_bytes(const slv_tree *tree, size_t count)
{
    return tree->size * sizeof *tree->branches + count * sizeof *tree->items;
}

/* A line misses a box if it does so as seen along one of the axes. */
static bool is_near(const slv_box *box, const slv_search *search)
{
    if (!slv_boxes_meet(box, &search->box)) return false;
    const slv_line *line = search->line;
    for (int i = 0, j = SLV_AXES - 1; line && i < SLV_AXES; j = i++) {
        double off = (box->lo[i] + box->hi[i] - 2 * line->origin[i]) * line->along[j] -
                     (box->lo[j] + box->hi[j] - 2 * line->origin[j]) * line->along[i];
        double breadth = (box->hi[i] - box->lo[i]) * fabs(line->along[j]) +
                         (box->hi[j] - box->lo[j]) * fabs(line->along[i]);
        if (fabs(off) > breadth + 2 * search->margin) return false;
    }
    return true;
}

bool slv_tree_next(const slv_tree *tree, slv_search *search, size_t *item)
{
    while (search->item == search->last_item) {
        if (search->next == tree->size) return false;
        const struct slv_branch *branch = &tree->branches[search->next];
        bool near =
            branch->first + branch->count > search->first_item && is_near(&branch->box, search);
        search->next += near ? 1 : branch->size;
        if (near && branch->size == 1) {
            search->item = SLV_MAX(branch->first, search->first_item);
            search->last_item = branch->first + branch->count;
        }
    }
    *item = tree->items[search->item++];
    return true;
}
