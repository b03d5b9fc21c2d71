/* Runs the kernels over a block, on its threads. Every call is collective. */
#ifndef SLV_SOLVER_PASSES_H
#define SLV_SOLVER_PASSES_H

#include "solver/block.h"

/* The maxima over a state whose halo is filled. */
slv_maxima slv_survey_block(const slv_block *block, const slv_survey *survey);

/* The same over the boundary nodes; see slv_batch. */
typedef struct {
    double speed[SLV_AXES], diffusivity[SLV_AXES], crossing_rate;
} slv_node_maxima;

slv_node_start slv_start_of_step(const slv_block *block, double time, const slv_maxima *maxima);
/* Finds the boundary values at the start of a step. */
slv_node_maxima slv_begin_nodes(slv_block *block, const slv_node_start *start);
/* Takes in the speeds of the boundary data at a later time. */
slv_node_maxima slv_look_ahead(slv_block *block, double time);

/* The measures of one try at a step. */
typedef struct {
    double time, step;
    double usual_step;            /* see slv_node_stage */
    double speed[SLV_AXES];       /* boundary states included */
    double diffusivity[SLV_AXES]; /* likewise */
    double upwinding;             /* see slv_splitting */
    bool crosses_jump;            /* the step is a sliver over a jump in the data */
    bool marks_take_alpha;        /* see slv_splitting */
} slv_pace;

/* Takes the plan's passes from the present state, which has the maxima `start` and stays as it is.
 * Returns the pass that failed, or -1. *error gets the source's, as a share of what `control`
 * allows. The new state's halo is not filled. */
int slv_try_step(slv_block *block, const slv_plan *plan, const slv_pace *pace,
                 const slv_maxima *start, slv_control control, double *error);
/* The field that a pass writes. */
double *slv_field_after(const slv_block *block, const slv_plan *plan, int pass);
/* Makes the end of the last try the present state. */
void slv_accept_step(slv_block *block, const slv_plan *plan);

#endif
