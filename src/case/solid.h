/* A solid, as a case describes it. */
#ifndef SLV_CASE_SOLID_H
#define SLV_CASE_SOLID_H

#include "formula/formula.h"

typedef enum {
    SLV_BOX,
    SLV_CIRCLE,
    SLV_POLYGON,
    SLV_SPHERE,
    SLV_CYLINDER,
    SLV_FACETS,
    SLV_INEQUALITY
} slv_shape;

typedef struct {
    const char *name;
    slv_shape shape;
    bool vessel; /* the solid is all but the shape; an inequality is negated instead */
    double lo[SLV_AXES], hi[SLV_AXES]; /* a box; unbounded along an axis that it leaves out */
    double center[SLV_AXES], radius;   /* a cylinder has the center of its first end, */
    double axis[SLV_AXES], length;     /* and a unit vector towards the other */
    double (*vertices)[2];             /* a simple polygon: anticlockwise, no vertex repeated */
    size_t vertex_count;
    struct slv_facets *facets;
    slv_expr inside; /* comparisons of position, joined by and, or and not */
    slv_where where;
} slv_solid;

#endif
