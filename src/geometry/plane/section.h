/* The solids along a line. Every question about the fluid's shape is answered from a section.
 *
 * A section follows two rails, one just to each side of the line, and records a hit where each
 * enters and leaves each solid. That settles the degenerate cases by one rule: a line along a face
 * is covered on one rail, a line along the joint of two solids on both, and a vertex on the line
 * hits the rails that its edges reach. The line counts as solid wherever either rail does. */
#ifndef SLV_GEOMETRY_PLANE_SECTION_H
#define SLV_GEOMETRY_PLANE_SECTION_H

#include "geometry/geometry.h"
#include "geometry/plane/tree.h"

enum { SLV_RIGHT_RAIL, SLV_LEFT_RAIL, SLV_RAILS };

/* Normals closer than this belong to the same face. */
#define SLV_SAME_NORMAL 1e-7

typedef struct {
    double at;            /* where the surface meets the line itself */
    double along, across; /* the unit normal into the solid, in the line's frame */
    int change;           /* 1 on entering the solid, -1 on leaving it, 0 at a tangent */
    int rail, solid;
} slv_hit;

typedef struct {
    slv_hit *hits; /* in order along the line */
    size_t count, capacity;
    int outer_rail; /* the one outside the domain if the line follows a side, or -1 */
} slv_section;

/* Each gives the geometry's one section, which holds until the next cut. This one is right from
 * `from` to `to`, and does not repeat the solids along a periodic axis. `left_out` is a solid, or
 * -1. */
const slv_section *slv_cut(slv_geometry *geometry, slv_line line, double from, double to,
                           int left_out);
/* Right across the domain and past periodic sides, along an axis at a coordinate of the other. */
const slv_section *slv_cut_across(slv_geometry *geometry, int axis, double coordinate);

/* Hits at the same place. Start from {0}. */
typedef struct {
    size_t begin, end;
    double first, last;
    int before[SLV_RAILS], after[SLV_RAILS]; /* how many solids cover each rail */
} slv_contact;

bool slv_next_contact(const slv_geometry *geometry, const slv_section *section,
                      slv_contact *contact);

static inline bool slv_is_covered(const int depth[SLV_RAILS])
{
    return depth[SLV_RIGHT_RAIL] > 0 || depth[SLV_LEFT_RAIL] > 0;
}

/* The first solid that holds a place on the line, or -1. */
int slv_section_owner(slv_geometry *geometry, const slv_section *section, double at);

#endif
