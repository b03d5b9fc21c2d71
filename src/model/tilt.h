/* A periodic channel may be tilted: its bed repeats, but lower by the same fall in each period. */
#ifndef SLV_MODEL_TILT_H
#define SLV_MODEL_TILT_H

#include "case/case.h"

/* Sets the periodic axes along which some potential or balanced quantity slopes across the sides,
 * and differs by a constant from one period to the next. There the formulas go on beyond the
 * domain. Along other axes the medium wraps round, whatever jump that makes. */
slv_status slv_find_tilted_axes(const slv_description *description, bool tilted[SLV_AXES],
                                slv_error *error);

#endif
