/* Where the fluid is: the domain's box less its solids.
 *
 * A solid includes its surface, and the box includes its sides. On a periodic axis the part inside
 * the domain repeats. No answer depends on the range that it was asked for, to the bit.
 * Positions within 1e-9 spacings are the same, and a comparison with NaN is false. The description
 * must outlive the geometry, and no call is thread-safe. */
#ifndef SLV_GEOMETRY_GEOMETRY_H
#define SLV_GEOMETRY_GEOMETRY_H

#include "case/case.h"

typedef struct slv_geometry slv_geometry;

slv_status slv_geometry_create(const slv_description *description, slv_geometry **geometry,
                               slv_error *error);
void slv_geometry_destroy(slv_geometry *geometry);
/* The calls that return a bool cannot report a lack of memory; ask here after a run of them. */
slv_status slv_geometry_check(const slv_geometry *geometry, slv_error *error);

/* Sets each point of the range to 1 for fluid or 0. Its rows, y fastest, start `pitch` bytes
 * apart. */
slv_status slv_geometry_classify(slv_geometry *geometry, slv_range range, unsigned char *fluid,
                                 ptrdiff_t pitch, slv_error *error);

/* The first boundary on the way from a fluid point to its neighbour, which may be fluid too. To
 * touch a solid is to cross it: at a tangent, normal[axis] is 0. */
typedef struct {
    slv_ijk point;
    int axis, side;          /* towards the neighbour on this side, -1 or 1 */
    double distance;         /* from the point, in spacings, from 0 to 1 */
    double normal[SLV_AXES]; /* of unit length, out of the fluid */
    int boundary;            /* index into the description's boundaries */
} slv_crossing;

/* All crossings from the range's fluid points, sorted by z, y, x, axis and side. Free them. */
slv_status slv_geometry_crossings(slv_geometry *geometry, slv_range range, slv_crossing **crossings,
                                  size_t *count, slv_error *error);

typedef struct {
    slv_crossing *items;
    size_t count;
} slv_crossings;

/* Negative, 0 or positive, in that order of the crossings. */
int slv_crossing_order(const slv_crossing *a, const slv_crossing *b);
/* The crossing on one side of a point, in a sorted list; or NULL. */
const slv_crossing *slv_crossing_find(const slv_crossings *list, slv_ijk point, int axis, int side);

/* Whether the segment between two positions avoids the inside of every solid. Either may lie past a
 * periodic side. */
bool slv_geometry_sees(slv_geometry *geometry, const double from[SLV_AXES],
                       const double to[SLV_AXES]);
/* True only if no solid's surface comes this near to a position along each axis. */
bool slv_geometry_is_clear(const slv_geometry *geometry, const double x[SLV_AXES],
                           const double reach[SLV_AXES]);
bool slv_geometry_is_fluid(slv_geometry *geometry, const double x[SLV_AXES]);

typedef struct {
    double x[SLV_AXES], normal[SLV_AXES]; /* the normal points out of the fluid */
    double weight;                        /* an area, a length, or 1 in one dimension */
} slv_surface_point;

/* A quadrature over the part of a boundary that the fluid touches. In the plane it is of at least
 * fifth order, with a few points per spacing, in order along the surface. In space it is of fourth
 * order, with a few points per square spacing, in no order. Free it. */
slv_status slv_geometry_surface(slv_geometry *geometry, int boundary, slv_surface_point **points,
                                size_t *count, slv_error *error);

/* A solid's outline for drawing: closed loops, each followed by a point of NaNs, to be filled by
 * the even-odd rule. In one dimension the loops are rectangles over 0 <= y <= 1. Free it. */
slv_status slv_geometry_outline(slv_geometry *geometry, int solid, double (**points)[2],
                                size_t *count, slv_error *error);

/* In space: the same for the part of a solid in the plane x[axis] = coordinate, in the two other
 * axes in rising order. */
slv_status slv_geometry_slice(slv_geometry *geometry, int solid, int axis, double coordinate,
                              double (**points)[2], size_t *count, slv_error *error);

/* In space: the part of a boundary that the fluid touches, as triangles about a spacing across.
 * They share their vertices, except at creases, and run anticlockwise as seen from the fluid. The
 * vertices lie on the boundary, and have no weight. */
typedef struct {
    slv_surface_point *vertices;
    size_t (*triangles)[3];
    size_t vertex_count, triangle_count;
} slv_skin;

slv_status slv_geometry_skin(slv_geometry *geometry, int boundary, slv_skin *skin,
                             slv_error *error);
void slv_skin_free(slv_skin *skin);

#endif
