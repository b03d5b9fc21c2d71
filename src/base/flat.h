/* Flat convex polygons in space. */
#ifndef SLV_BASE_FLAT_H
#define SLV_BASE_FLAT_H

#include "base/tree.h"

/* A cut adds at most one corner, and all cuts across the axes together at most six. Trimming to the
 * fluid adds at most half as many again. So a polygon that starts with SLV_MOST_FIRST_CORNERS fits;
 * only the round-off of a sliver without area can bring more, and those are left out. */
enum { SLV_MOST_FIRST_CORNERS = 10, SLV_MOST_CORNERS = (SLV_MOST_FIRST_CORNERS + 6) * 3 / 2 };

typedef struct {
    int count;
    unsigned rims; /* bit k marks the edge from corner k to the next */
    double x[SLV_MOST_CORNERS][SLV_AXES];
} slv_flat;

static inline bool slv_is_rim(const slv_flat *flat, int edge)
{
    return flat->rims >> (unsigned)edge & 1U;
}

/* `rim` is for the edge that starts at the new corner. */
void slv_flat_add(slv_flat *flat, const double x[SLV_AXES], bool rim);
slv_box slv_flat_bounds(const slv_flat *flat);
/* The mean of the corners. */
void slv_flat_middle(const slv_flat *flat, double middle[SLV_AXES]);

/* Parts a polygon of four or more corners along a diagonal, which is no rim. */
void slv_flat_halve(const slv_flat *flat, slv_flat halves[2]);

/* The positions with x . normal = level. */
typedef struct {
    double normal[SLV_AXES], level;
} slv_divider;

static inline slv_divider slv_divider_across(int axis, double level)
{
    return (slv_divider){{axis == 0, axis == 1, axis == 2}, level};
}

/* Gives the parts below and above a plane; `rim` is for the edge between them. Corners within
 * `tolerance` count as on the plane. A part may be empty, and a polygon in the plane is in both. */
void slv_flat_split(const slv_flat *flat, slv_divider plane, double tolerance, bool rim,
                    slv_flat parts[2]);

#endif
