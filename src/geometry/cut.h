/* How each shape adds its hits to a section. */
#ifndef SLV_GEOMETRY_CUT_H
#define SLV_GEOMETRY_CUT_H

#include "geometry/bodies.h"

/* A stretch of a line, the rails to follow, and the solid being cut. */
typedef struct {
    slv_geometry *geometry;
    slv_line line;
    double from, to;
    unsigned rails;
    int solid;
} slv_cutter;

/* Adds a hit on those of some rails that are being followed. */
void slv_hit_rails(const slv_cutter *cut, slv_hit hit, unsigned rails);
/* The hit of a surface with this unit normal into the solid. */
slv_hit slv_hit_of(const slv_cutter *cut, double at, int change, const double normal[SLV_AXES]);
/* From the line to a rail. */
void slv_rail_offset(const slv_cutter *cut, int rail, double offset[SLV_AXES]);
/* Moves a hit from its place on its rail to where its tangent plane meets the line. */
void slv_project_hit(const slv_cutter *cut, slv_hit *hit);

/* Whether to look for tips and edges between the rails: in space, along the grid, and off periodic
 * sides. */
bool slv_looks_between_rails(const slv_cutter *cut);
/* Puts the hits from `begin` on in order. */
void slv_sort_hits(slv_section *section, size_t begin);

/* plane/cut.c */
void slv_cut_circle(const slv_cutter *cut, const slv_solid *circle);
void slv_cut_polygon(const slv_cutter *cut, const slv_body *body);
/* space/convex.c: a box, a sphere or a cylinder. */
void slv_cut_convex(const slv_cutter *cut, const slv_body *body);
/* space/faceted.c */
void slv_cut_facets(const slv_cutter *cut, const struct slv_facets *facets);
/* cut_inequality.c */
void slv_cut_inequality(const slv_cutter *cut, slv_inequality *inequality);

#endif
