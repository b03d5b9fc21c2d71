/* The order of crossings, and the search for one. */
#include "geometry/geometry.h"

#include <stdlib.h>

int slv_crossing_order(const slv_crossing *a, const slv_crossing *b)
{
    for (int axis = SLV_INDICES - 1; axis >= 0; axis--)
        if (a->point.of[axis] != b->point.of[axis])
            return a->point.of[axis] < b->point.of[axis] ? -1 : 1;
    return a->axis != b->axis ? a->axis - b->axis : a->side - b->side;
}

static int compare(const void *a, const void *b)
{
    return slv_crossing_order(a, b);
}

const slv_crossing *slv_crossing_find(const slv_crossings *list, slv_ijk point, int axis, int side)
{
    slv_crossing key = {.point = point, .axis = axis, .side = side};
    return list->count ? bsearch(&key, list->items, list->count, sizeof key, compare) : NULL;
}
