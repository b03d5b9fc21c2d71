/* What makes a condition a wall, found from its formulas however they are written. */
#ifndef SLV_BOUNDARY_WALL_H
#define SLV_BOUNDARY_WALL_H

#include "case/case.h"
#include "kernel/source/node_entry.h"

/* The case's inputs, with a node's position and normal. */
slv_inputs slv_node_inputs(const slv_description *description, const slv_boundary_node *node,
                           const double *time);

/* Whether a boundary's equations, which `equations` evaluates, say at this node only that the
 * normal components of the model's vectors vanish. */
bool slv_is_wall(const slv_description *description, const slv_boundary *boundary,
                 slv_program *equations, const slv_boundary_node *node);

/* Sets bit k if variable k has no flux through a wall, as mass and energy have none. */
slv_status slv_sealed_variables(const slv_description *description, uint64_t *sealed,
                                slv_error *error);

#endif
