/* Runs the kernels over a block, on its threads. Every call is collective. */
#ifndef SLV_SOLVER_PASSES_H
#define SLV_SOLVER_PASSES_H

#include "solver/block.h"

/* The maxima over the present state. */
slv_maxima slv_survey_block(const slv_block *block, double time);

/* The same over the boundary nodes; see slv_batch. */
typedef struct {
    double speed[SLV_AXES], crossing_rate;
} slv_node_maxima;

slv_node_start slv_start_of_step(const slv_block *block, double time, const slv_maxima *maxima);
/* Finds the boundary values at the start of a step. */
slv_node_maxima slv_begin_nodes(slv_block *block, const slv_node_start *start);
/* Takes in the speeds of the boundary data at a later time. */
slv_node_maxima slv_look_ahead(slv_block *block, double time);

/* The measures of one try at a step. */
typedef struct {
    double time, step;
    double usual_step;      /* see slv_node_stage */
    double speed[SLV_AXES]; /* boundary states included */
} slv_pace;

/* Takes the plan's passes from the present state, which has the maxima `start` and stays as it is.
 * Returns the pass that failed, or -1. *end gets the maxima over the new state. */
int slv_try_step(slv_block *block, const slv_plan *plan, const slv_pace *pace,
                 const slv_maxima *start, slv_maxima *end);
/* Makes the end of the last try the present state. */
void slv_accept_step(slv_block *block, const slv_plan *plan);

#endif
