/* A stepper that goes on where another has stopped. */
#include "solver/stepper.h"

#include <string.h>

slv_status slv_stepper_succeed(slv_stepper *stepper, const slv_stepper *former,
                               const slv_history *history, slv_error *error)
{
    const slv_range own = stepper->partition.own;
    const size_t width = (size_t)slv_range_extent(own, 0);
    SLV_ROWS (first, own) {
        const slv_row from = slv_stepper_row(former, first), to = slv_stepper_row(stepper, first);
        memcpy(to.kind, from.kind, width);
        for (int k = 0; k < stepper->block.variables; k++)
            memcpy(to.values + k * to.pitch, from.values + k * from.pitch, width * sizeof(double));
    }
    bool *boundary = stepper->warned.boundary;
    for (int b = 0; b < slv_boundary_count(stepper->description); b++)
        boundary[b] |= former->warned.boundary[b];
    stepper->warned = former->warned;
    stepper->warned.boundary = boundary;
    return slv_stepper_adopt(stepper, history, error);
}
