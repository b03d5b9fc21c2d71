/* Whether a run has become steady, in the sense of time.until_steady. */
#ifndef SLV_SOLVER_STEADY_H
#define SLV_SOLVER_STEADY_H

#include "solver/solver.h"

typedef struct slv_steadiness slv_steadiness;

/* Collective. Gives null for a case without until_steady, which the other calls accept. Destroy it
 * also after a failure. */
slv_status slv_steadiness_create(const slv_stepper *stepper, slv_steadiness **steadiness,
                                 slv_error *error);
void slv_steadiness_destroy(slv_steadiness *steadiness);

/* Collective, and only straight after a step. Its relative rate of change; NaN for null. */
double slv_change_rate(slv_steadiness *steadiness);

/* Whether the last step's rate is below the threshold, and the case's data will not change. */
bool slv_has_become_steady(slv_steadiness *steadiness, double rate);

#endif
