/* What makes a condition a wall, found from its formulas however they are written. */
#ifndef SLV_MODEL_WALL_H
#define SLV_MODEL_WALL_H

#include "case/case.h"

/* Whether a boundary's equations, which `equations` evaluates, say at this place only that the
 * normal components of the model's vectors vanish. */
bool slv_is_wall(const slv_description *description, const slv_boundary *boundary,
                 slv_program *equations, const double x[SLV_AXES], const double normal[SLV_AXES]);

#endif
