/* Smooth pieces of a boundary, each run with the solid on its left. */
#ifndef SLV_GEOMETRY_PLANE_ARC_H
#define SLV_GEOMETRY_PLANE_ARC_H

#include "geometry/bodies.h"

/* The components of a vector along a line, and across it to the left. */
static inline double slv_along(const slv_line *line, double x, double y)
{
    return x * line->along[0] + y * line->along[1];
}

static inline double slv_across(const slv_line *line, double x, double y)
{
    return y * line->along[0] - x * line->along[1];
}

/* Straight, unless it follows a circle between two angles or an inequality between its ends. */
typedef struct {
    double from[SLV_AXES], to[SLV_AXES];
    const slv_solid *circle;
    double angles[2];
    slv_inequality *inequality;
    bool closes; /* the last of its loop */
} slv_arc;

typedef struct {
    slv_arc *items;
    size_t count, capacity;
} slv_arcs;

/* Gauss's rule of sixth order on [0, 1]. */
enum { SLV_GAUSS_POINTS = 3 };
extern const double slv_gauss_place[SLV_GAUSS_POINTS], slv_gauss_weight[SLV_GAUSS_POINTS];

/* For u from 0 to 1; the weight is the length per unit of u. It is NaN if an inequality's surface
 * is not where the arc's ends suggest. */
slv_surface_point slv_arc_point(const slv_geometry *geometry, const slv_arc *arc, double u);

/* Appends a solid's boundary as closed loops, cut off somewhere outside the domain if need be.
 * Failures are recorded in the geometry. */
void slv_arcs_of_solid(slv_geometry *geometry, int solid, slv_arcs *arcs);
void slv_arcs_add(slv_geometry *geometry, slv_arcs *arcs, slv_arc arc);

/* Merges the Gauss rules of short straight pieces that follow each other. Returns how many points
 * are left. */
size_t slv_thin_rule(const slv_geometry *geometry, slv_surface_point *points, size_t count);

/* The part of slv_arcs_of_solid for an inequality. */
void slv_trace(slv_geometry *geometry, slv_body *body, slv_arcs *arcs);

#endif
