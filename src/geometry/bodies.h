/* What a geometry holds; for the files of this folder. */
#ifndef SLV_GEOMETRY_BODIES_H
#define SLV_GEOMETRY_BODIES_H

#include "geometry/geometry.h"
#include "geometry/inequality.h"
#include "geometry/section.h"

/* In tolerances: how far from a surface to look for what lies on either side of it. */
#define SLV_STANDOFF 2.5

/* A solid, ready to be cut. In the plane, a box is a polygon. */
typedef struct {
    const slv_solid *solid;
    slv_box bounds;        /* of the shape; a box is cut off at the frame */
    double (*vertices)[2]; /* anticlockwise */
    size_t vertex_count;
    slv_tree edges; /* edge k runs from vertex k to the next */
    slv_inequality *inequality;
    slv_inequality *framed; /* the same, cut off outside the domain; made when first traced */
    /* Lines of sight come in bundles from one eye, so a surface remembers where that lies. */
    double last_asked[SLV_AXES];
    bool last_held;
    /* Sight looks for a long facet that lies askew in boxes around its parts. Made when first
     * needed. */
    slv_tree parts;
    uint32_t *facet_of_part; /* null if the facets' own tree serves */
    bool has_parts;
} slv_body;

struct slv_geometry {
    const slv_description *description;
    const slv_grid *grid;
    double spacing;   /* the least */
    double tolerance; /* positions this close are the same */
    double margin;    /* searches reach this much further than asked */
    slv_box domain;
    slv_box frame; /* the domain with a border; boxes are cut off at it */
    slv_body *bodies;
    slv_tree tree; /* of the bodies */
    slv_section section;
    slv_crossings on_line; /* all of them, in one dimension; found when first needed */
    int *tally;            /* scratch, 0 for each solid between uses */
    slv_error failure;     /* the first, of calls that cannot return one */
    slv_arena arena;
};

/* Makes room for one more item in a malloc'ed array, or records the failure. */
bool slv_geometry_reserve(slv_geometry *geometry, void *array, size_t *capacity, size_t count,
                          size_t size);

/* The first solid that holds a position, or -1. */
int slv_geometry_solid_at(slv_geometry *geometry, const double x[SLV_AXES]);

#endif
