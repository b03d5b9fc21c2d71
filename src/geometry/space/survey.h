/* The part of a boundary that the fluid touches, in pieces no larger than a cell.
 *
 * A piece is a flat polygon, its carrier, together with a lift that takes the carrier onto the
 * boundary. Each shape gives carriers for its faces. They are divided along the grid, and trimmed
 * where the fluid stops touching the face. */
#ifndef SLV_GEOMETRY_SPACE_SURVEY_H
#define SLV_GEOMETRY_SPACE_SURVEY_H

#include "base/flat.h"
#include "geometry/bodies.h"

typedef struct slv_survey slv_survey;

/* A smooth part of a boundary, or what one plane of carriers covers of it. */
typedef struct {
    size_t number;           /* the same for all that is smoothly joined */
    double normal[SLV_AXES]; /* of the carriers, out of the fluid */
    /* Moves a point of a carrier, which comes with that normal and the weight 1. The weight becomes
     * the ratio of areas, if `weighed`, or NaN if the lift fails. Null if the face is flat. */
    void (*lift)(const slv_survey *survey, bool weighed, slv_surface_point *point);
    double heading[SLV_AXES]; /* of a sector of a cylinder's end */
    size_t facet;
    struct slv_level *level; /* of an inequality, which tells its own outside */
    bool contested;          /* other faces of the same solid may hide it */
    bool on_periodic_side;   /* it is that side, where the solid may be cut off */
} slv_face;

struct slv_survey {
    slv_geometry *geometry;
    int boundary;
    double finest; /* in spacings: pieces are halved down to this at the fluid's edge */
    /* Gets each wet piece. Its rims are the edges of its face. */
    void (*take)(const slv_survey *survey, const slv_flat *piece);
    void *context;
    const slv_body *body; /* null for a side */
    slv_face face;
};

/* The caller sets the members up to the context. Failures are recorded in the geometry. */
void slv_survey_boundary(slv_survey *survey);
/* For a point of a piece. A surface of triangles gives its facet's own normal. */
slv_surface_point slv_lift(const slv_survey *survey, const double x[SLV_AXES], bool weighed);

/* wet.c: takes what is wet of a carrier of the present face. */
void slv_survey_carrier(const slv_survey *survey, const slv_flat *carrier);
/* levels.c: the carriers of an inequality. */
void slv_survey_inequality(slv_survey *survey);
/* Turns a point's normal into the inequality; false if the point is not on its surface. */
bool slv_turn_inward(const slv_survey *survey, slv_surface_point *point);

/* rule.c: slv_geometry_surface in space. Failures are recorded in the geometry. */
slv_surface_point *slv_rule_in_space(slv_geometry *geometry, int boundary, size_t *count);

#endif
