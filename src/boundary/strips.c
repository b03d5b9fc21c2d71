#include "boundary/strips.h"

#include <stdlib.h>
#include <string.h>

/* A point, as a lane of the strip that starts at `first`. */
typedef struct {
    slv_shift first;
    int lane;
    double weight;
} member;

static int compare_members(const void *first, const void *second)
{
    const int8_t *a = ((const member *)first)->first.of, *b = ((const member *)second)->first.of;
    return a[0] != b[0] ? a[0] - b[0] : a[2] != b[2] ? a[2] - b[2] : a[1] - b[1];
}

/* A node lies up to a reach outside its block, and a row can be read for a group beyond that. So
 * strips end at the stencil's last column, or else well within a group of the node. */
static void place_members(const slv_stencil *stencil, const double *weights, member *members)
{
    int low = 1 - SLV_MAX_REACH, high = 0;
    for (int n = 0; n < stencil->count; n++) {
        low = SLV_MIN(low, stencil->points[n].of[0]);
        high = SLV_MAX(high, stencil->points[n].of[0]);
    }
    for (int n = 0; n < stencil->count; n++) {
        slv_shift first = stencil->points[n];
        int column = low + (first.of[0] - low) / SLV_GROUP * SLV_GROUP;
        if (column > low) column = SLV_MIN(column, high + 1 - SLV_GROUP);
        int lane = first.of[0] - column;
        first.of[0] = (int8_t)column;
        members[n] = (member){first, lane, weights[n]};
    }
    qsort(members, (size_t)stencil->count, sizeof *members, compare_members);
}

void slv_pack_strips(slv_stencil *stencil, const double *weights, slv_arena *arena)
{
    member *members = calloc((size_t)stencil->count, sizeof *members);
    arena->failed |= !members;
    if (!members) return;
    place_members(stencil, weights, members);
    int count = 1;
    for (int n = 1; n < stencil->count; n++)
        count += compare_members(&members[n - 1], &members[n]) != 0;
    slv_shift *strips = SLV_NEW(arena, slv_shift, count);
    double *packed = SLV_NEW(arena, double, (count * SLV_GROUP));
    for (int n = 0, s = 0; strips && packed && n < stencil->count; n++) {
        s += n && compare_members(&members[n - 1], &members[n]) != 0;
        strips[s] = members[n].first;
        packed[s * SLV_GROUP + members[n].lane] = members[n].weight;
    }
    free(members);
    stencil->strip_count = count;
    stencil->strips = strips;
    stencil->weights = packed;
}
