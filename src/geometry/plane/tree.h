/* Finds the few rectangles among many that come near a stretch of a line. */
#ifndef SLV_GEOMETRY_PLANE_TREE_H
#define SLV_GEOMETRY_PLANE_TREE_H

#include "base/memory.h"

typedef struct {
    double lo[SLV_AXES], hi[SLV_AXES];
} slv_rectangle;

/* The positions origin + s along, for a unit vector `along`. */
typedef struct {
    double origin[SLV_AXES], along[SLV_AXES];
} slv_line;

/* The components of a vector along the line, and across it to the left. */
static inline double slv_along(const slv_line *line, double x, double y)
{
    return x * line->along[0] + y * line->along[1];
}

static inline double slv_across(const slv_line *line, double x, double y)
{
    return y * line->along[0] - x * line->along[1];
}

typedef struct {
    struct slv_branch *branches;
    size_t size;
} slv_tree;

/* The tree lives in the arena. Returns false without memory. */
bool slv_tree_build(slv_tree *tree, const slv_rectangle *rectangles, size_t count,
                    slv_arena *arena);

typedef struct {
    slv_line line;
    double from, to, margin;
    size_t next; /* starts at 0 */
} slv_search;

/* Gives the number of another rectangle near the stretch, or false when none is left. */
bool slv_tree_next(const slv_tree *tree, slv_search *search, size_t *item);

#endif
