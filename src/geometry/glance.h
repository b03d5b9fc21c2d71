/* Quick answers about solids. All but slv_glance are for space alone. */
#ifndef SLV_GEOMETRY_GLANCE_H
#define SLV_GEOMETRY_GLANCE_H

#include "geometry/bodies.h"

typedef enum { SLV_CLEAR, SLV_BLOCKED, SLV_UNSURE } slv_view;

/* Whether the line runs through some solid between 0 and `length`. What comes within the margin
 * of a surface is left to a section. */
slv_view slv_glance(slv_geometry *geometry, const slv_line *line, double length);

/* convex.c: the same for a box, a sphere or a cylinder. */
slv_view slv_glance_convex(const slv_geometry *geometry, const slv_body *body, const slv_line *line,
                           double length);

/* faceted.c */
slv_view slv_glance_facets(slv_geometry *geometry, slv_body *body, const slv_line *line,
                           double length);

/* Whether a solid holds a position, without any tolerance. */
bool slv_body_holds(const slv_body *body, const double x[SLV_AXES]);
/* False if a solid's surface is sure to keep out of a box. */
bool slv_body_may_cut(const slv_body *body, const slv_box *box);
/* convex.c: how far a position is outside the shape, at least; negative inside. */
double slv_convex_level(const slv_body *body, const double x[SLV_AXES]);

#endif
