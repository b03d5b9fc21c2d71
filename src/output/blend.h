/* The state anywhere on a solid in space, as a mean of the nodes around it.
 *
 * The weights are positive, so the mean stays admissible and within the nodes' range at a shock. It
 * is of second order where nodes surround the place, and of first at an edge. */
#ifndef SLV_OUTPUT_BLEND_H
#define SLV_OUTPUT_BLEND_H

#include "solver/solid_nodes.h"

enum { SLV_BLEND_NODES = 8 };

typedef struct {
    int count; /* 0 where no grid line comes near */
    size_t node[SLV_BLEND_NODES];
    double weight[SLV_BLEND_NODES];
} slv_blend;

/* For a place on this boundary, which is a whole solid. */
slv_blend slv_blend_at(const slv_description *description, const slv_solid_nodes *nodes,
                       int boundary, const slv_surface_point *place);

#endif
