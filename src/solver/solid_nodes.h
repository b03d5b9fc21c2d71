/* The boundary values that the scheme itself has on the solids, for output. */
#ifndef SLV_SOLVER_SOLID_NODES_H
#define SLV_SOLVER_SOLID_NODES_H

#include "solver/solver.h"

typedef struct {
    slv_crossing crossing;
    const double *jet; /* see slv_jet_size */
} slv_solid_node;

/* Starts as {0}. Free its arena, also after a failure. */
typedef struct {
    slv_solid_node *items;
    size_t count;
    slv_arena arena;
} slv_solid_nodes;

/* Collective. Gives rank 0 all nodes on solids at the present state, in the order of the
 * crossings. */
slv_status slv_stepper_solid_nodes(slv_stepper *stepper, slv_solid_nodes *nodes, slv_error *error);

#endif
