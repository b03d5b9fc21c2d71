/* Finds crossings by their points. The set-up asks for hundreds for each node, and most are not
 * there. */
#ifndef SLV_GEOMETRY_INDEX_H
#define SLV_GEOMETRY_INDEX_H

#include "geometry/geometry.h"

enum { SLV_INDEX_STRETCH = 8 }; /* points that share an entry of `starts` */

typedef struct {
    slv_crossings list;  /* sorted */
    slv_range range;     /* of their points */
    unsigned char *ends; /* for each point of that, a bit for each side with a crossing */
    uint32_t *starts;    /* for each stretch of points, the first crossing in it */
} slv_crossing_index;

/* The index shares the list's items. Look at the arena for a failure. */
slv_crossing_index slv_index_crossings(slv_crossings list, slv_arena *arena);

/* The crossing on one side of a point, or NULL. */
static inline const slv_crossing *slv_crossing_in(const slv_crossing_index *index, slv_ijk point,
                                                  int axis, int side)
{
    if (!slv_range_holds(index->range, point)) return NULL;
    const size_t number = (size_t)slv_point_number(index->range, point);
    const unsigned bit = 1U << (2 * axis + (side > 0));
    if (!(index->ends[number] & bit)) return NULL;
    uint64_t before = index->ends[number] & (bit - 1);
    for (size_t n = number - number % SLV_INDEX_STRETCH; n < number; n++)
        before = before << 8 | index->ends[n];
    return index->list.items + index->starts[number / SLV_INDEX_STRETCH] +
           __builtin_popcountll(before);
}

#endif
