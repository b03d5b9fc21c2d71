/* Finds the few boxes among many that come near a stretch of a line, or near another box. */
#ifndef SLV_BASE_TREE_H
#define SLV_BASE_TREE_H

#include "base/memory.h"

#include <math.h>

/* Along an axis that the case lacks, both ends are 0. */
typedef struct {
    double lo[SLV_AXES], hi[SLV_AXES];
} slv_box;

static inline slv_box slv_empty_box(void)
{
    return (slv_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline slv_box slv_box_of_point(const double x[SLV_AXES])
{
    return (slv_box){{x[0], x[1], x[2]}, {x[0], x[1], x[2]}};
}

static inline void slv_box_include(slv_box *box, const double x[SLV_AXES])
{
    for (int axis = 0; axis < SLV_AXES; axis++) {
        box->lo[axis] = SLV_MIN(box->lo[axis], x[axis]);
        box->hi[axis] = SLV_MAX(box->hi[axis], x[axis]);
    }
}

static inline slv_box slv_box_widened(slv_box box, double width)
{
    for (int axis = 0; axis < SLV_AXES; axis++) {
        box.lo[axis] -= width;
        box.hi[axis] += width;
    }
    return box;
}

static inline bool slv_boxes_meet(const slv_box *a, const slv_box *b)
{
    for (int axis = 0; axis < SLV_AXES; axis++)
        if (a->lo[axis] > b->hi[axis] || a->hi[axis] < b->lo[axis]) return false;
    return true;
}

static inline int slv_box_longest_axis(const slv_box *box)
{
    int longest = 0;
    for (int axis = 1; axis < SLV_AXES; axis++)
        if (box->hi[axis] - box->lo[axis] > box->hi[longest] - box->lo[longest]) longest = axis;
    return longest;
}

/* The length of the longest side. */
static inline double slv_box_size(const slv_box *box)
{
    int axis = slv_box_longest_axis(box);
    return box->hi[axis] - box->lo[axis];
}

/* The positions origin + s along, for a unit vector `along`. */
typedef struct {
    double origin[SLV_AXES], along[SLV_AXES];
} slv_line;

static inline void slv_line_at(const slv_line *line, double s, double x[SLV_AXES])
{
    for (int axis = 0; axis < SLV_AXES; axis++)
        x[axis] = line->origin[axis] + s * line->along[axis];
}

/* Either end may be infinite. */
static inline slv_box slv_box_of_stretch(const slv_line *line, double from, double to)
{
    slv_box box;
    for (int axis = 0; axis < SLV_AXES; axis++) {
        double rate = line->along[axis];
        box.lo[axis] = line->origin[axis] + (rate == 0 ? 0 : rate * (rate > 0 ? from : to));
        box.hi[axis] = line->origin[axis] + (rate == 0 ? 0 : rate * (rate > 0 ? to : from));
    }
    return box;
}

typedef struct {
    struct slv_branch *branches;
    uint32_t *items; /* neighbours in space are neighbours here */
    size_t size;
} slv_tree;

/* The tree lives in the arena. It does not tell apart the items of a leaf, of which there are up to
 * `leaf`. Returns false without memory. */
bool slv_tree_build(slv_tree *tree, const slv_box *boxes, size_t count, size_t leaf,
                    slv_arena *arena);
size_t slv_tree_bytes(const slv_tree *tree, size_t count);

/* For all that meets a box, name the box alone. */
typedef struct {
    slv_box box;
    const slv_line *line; /* or null */
    double margin;        /* around the line */
    size_t first_item;    /* those before it in the tree's `items` are left out */
    size_t next, item, last_item;
} slv_search;

static inline slv_search slv_search_along(const slv_line *line, double from, double to,
                                          double margin)
{
    return (slv_search){.box = slv_box_widened(slv_box_of_stretch(line, from, to), margin),
                        .line = line,
                        .margin = margin};
}

/* Gives the number of another box that is near, or false when none is left. */
bool slv_tree_next(const slv_tree *tree, slv_search *search, size_t *item);

#endif
