#include "model/wall.h"

#include "base/direction.h"
#include "model/structure.h"

#include <math.h>

enum { TRIALS = 3 };
static const double ROUND_OFF = 1e-9; /* of the size that a value has without the wall */

/* A state with nothing special about it, but for vectors that keep these shares of their normal and
 * tangential parts. */
static void trial_state(const slv_model *model, int trial, const double normal[SLV_AXES],
                        double across, double along, double u[SLV_MAX_VARIABLES])
{
    const slv_basis basis = slv_basis_of(normal);
    for (int k = 0; k < model->variables.count; k++) u[k] = 1.5 + sin(1 + 2.1 * k + 0.9 * trial);
    for (int v = 0; v < model->vector_count; v++)
        for (int d = 0; d < SLV_AXES; d++) {
            int k = model->vectors[v][d];
            double tangent = basis.of[1][d] + (0.7 - 0.5 * trial) * basis.of[2][d];
            double size = 0.3 + 0.1 * (v + trial);
            if (k >= 0) u[k] = size * (across * normal[d] + along * tangent);
        }
}

static double residual_size(const slv_description *description, const slv_boundary *boundary,
                            slv_program *equations, const double *x, const double *normal,
                            double across, double along)
{
    double size = 0, time = 0, u[SLV_MAX_VARIABLES], residuals[SLV_MAX_VARIABLES];
    slv_inputs inputs = slv_inputs_at(description, (slv_sample){.u = slv_same(u),
                                                                .x = slv_same(x),
                                                                .normal = slv_same(normal),
                                                                .time = &time});
    for (int trial = 0; trial < TRIALS; trial++) {
        trial_state(&description->model, trial, normal, across, along, u);
        slv_program_run(equations, &inputs, 1, residuals, 1);
        for (int k = 0; k < boundary->equation_count; k++) size += fabs(residuals[k]);
    }
    return size;
}

bool slv_is_wall(const slv_description *description, const slv_boundary *boundary,
                 slv_program *equations, const double x[SLV_AXES], const double normal[SLV_AXES])
{
    /* The test at rest is exact, since a wall may move however slowly in the user's units. */
    return boundary->equation_count == description->model.vector_count &&
           !slv_is_unsteady(description, boundary) &&
           residual_size(description, boundary, equations, x, normal, 0, 0) == 0 &&
           residual_size(description, boundary, equations, x, normal, 0, 1) <
               ROUND_OFF * residual_size(description, boundary, equations, x, normal, 1, 1);
}
