/* The solids along a line. Every question about the fluid's shape is answered from a section.
 *
 * A section follows rails that run just beside the line, two in the plane and four in space, and
 * records a hit where each enters and leaves each solid. That settles the degenerate cases by one
 * rule: a line along a face is covered on some rails, a line along the joint of two solids on all,
 * and a vertex on the line hits the rails that its faces reach. The line counts as solid wherever
 * any rail does. */
#ifndef SLV_GEOMETRY_SECTION_H
#define SLV_GEOMETRY_SECTION_H

#include "base/tree.h"
#include "geometry/geometry.h"

enum { SLV_RIGHT_RAIL, SLV_LEFT_RAIL }; /* in the plane */
enum { SLV_MOST_RAILS = 4 };

/* Normals closer than this belong to the same face. */
#define SLV_SAME_NORMAL 1e-7

typedef struct {
    double at;               /* where the surface meets the line itself */
    double along, across[2]; /* the unit normal into the solid, in the line's frame */
    int change;              /* 1 on entering the solid, -1 on leaving it, 0 at a tangent */
    int rail, solid;
    bool faceless; /* a tip or an edge that passes between the rails */
} slv_hit;

typedef struct {
    slv_hit *hits; /* in order along the line */
    size_t count, capacity;
    double across[2][SLV_AXES]; /* the line's frame; in the plane, to the left and 0 */
    int rail_count;
    const double (*rails)[2]; /* their places in that frame, in tolerances */
    unsigned outer_rails;     /* a bit for each that is outside the domain, along a side */
} slv_section;

/* Each gives the geometry's one section, which holds until the next cut. This one is right from
 * `from` to `to`, and does not repeat the solids along a periodic axis. `left_out` is a solid, or
 * -1. */
const slv_section *slv_cut(slv_geometry *geometry, slv_line line, double from, double to,
                           int left_out);
/* Right across the domain and past periodic sides, along an axis through a position. */
const slv_section *slv_cut_across(slv_geometry *geometry, int axis, const double x[SLV_AXES]);

/* The end, 0 or 1, of the axis whose side the line runs along; or -1. */
int slv_side_followed(const slv_geometry *geometry, const slv_line *line, int axis);

/* The part of a hit's normal that points from the line to its rail. */
static inline double slv_lean(const slv_section *section, const slv_hit *hit)
{
    const double *rail = section->rails[hit->rail];
    return hit->across[0] * rail[0] + hit->across[1] * rail[1];
}

/* Hits at the same place. Start from {0}. */
typedef struct {
    size_t begin, end;
    double first, last;
    int before[SLV_MOST_RAILS], after[SLV_MOST_RAILS]; /* how many solids cover each rail */
} slv_contact;

bool slv_next_contact(const slv_geometry *geometry, const slv_section *section,
                      slv_contact *contact);

/* A bit for each rail that is covered. */
static inline unsigned slv_covered_rails(const int depth[SLV_MOST_RAILS])
{
    unsigned rails = 0;
    for (unsigned rail = 0; rail < SLV_MOST_RAILS; rail++)
        if (depth[rail] > 0) rails |= 1U << rail;
    return rails;
}

static inline bool slv_has_rail(unsigned rails, int rail)
{
    return rails >> (unsigned)rail & 1U;
}

static inline unsigned slv_all_rails(const slv_section *section)
{
    return (1U << (unsigned)section->rail_count) - 1;
}

/* The first solid that holds a place on the line, or -1. */
int slv_section_owner(slv_geometry *geometry, const slv_section *section, double at);

#endif
