#include "geometry/index.h"

slv_crossing_index slv_index_crossings(slv_crossings list, slv_arena *arena)
{
    slv_range range = list.count ? slv_range_of_point(list.items[0].point) : (slv_range){0};
    for (size_t n = 0; n < list.count; n++) range = slv_range_including(range, list.items[n].point);
    slv_crossing_index index = {
        list, range, SLV_NEW(arena, unsigned char, slv_range_size(range)),
        SLV_NEW(arena, uint32_t, slv_range_size(range) / SLV_INDEX_STRETCH + 1)};
    arena->failed |= list.count > INT32_MAX; /* their nodes would take terabytes */
    if (arena->failed) return (slv_crossing_index){.list = list};
    for (size_t n = list.count; n-- > 0;) {
        const slv_crossing *at = &list.items[n];
        const slv_index number = slv_point_number(range, at->point);
        index.ends[number] |= 1U << (2 * at->axis + (at->side > 0));
        index.starts[number / SLV_INDEX_STRETCH] = (uint32_t)n;
    }
    return index;
}
