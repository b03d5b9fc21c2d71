#include "model/wall.h"

#include "model/structure.h"

#include <math.h>

enum { TRIALS = 3 };
static const double ROUND_OFF = 1e-9; /* of the size that a value has without the wall */

/* A state with nothing special about it, but for vectors that keep these shares of their normal and
 * tangential parts. */
static void trial_state(const slv_model *model, int trial, const double normal[SLV_AXES],
                        double across, double along, double u[SLV_MAX_VARIABLES])
{
    for (int k = 0; k < SLV_MAX_VARIABLES; k++) u[k] = 1.5 + sin(1 + 2.1 * k + 0.9 * trial);
    for (int v = 0; v < model->vector_count; v++)
        for (int d = 0; d < SLV_AXES; d++) {
            int k = model->vectors[v][d];
            double tangent = d ? normal[0] : -normal[1], size = 0.3 + 0.1 * (v + trial);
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

slv_status slv_sealed_variables(const slv_description *description, uint64_t *sealed,
                                slv_error *error)
{
    const slv_model *model = &description->model;
    const double oblique[SLV_AXES] = {0.6, 0.8};
    double x[SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++)
        x[d] = 0.63 * description->grid.lo[d] + 0.37 * description->grid.hi[d];
    double time = 0, u[SLV_MAX_VARIABLES], flux[SLV_AXES][SLV_MAX_VARIABLES];
    slv_inputs inputs =
        slv_inputs_at(description, (slv_sample){.u = slv_same(u), .x = slv_same(x), .time = &time});
    *sealed = ~UINT64_C(0);
    for (int trial = 0; trial < TRIALS; trial++) {
        trial_state(model, trial, oblique, 0, 1, u);
        for (int d = 0; d < SLV_AXES; d++)
            SLV_TRY(slv_evaluate(description->formulas, model->flux[d],
                                 (size_t)model->variables.count, &inputs, flux[d], error));
        for (int k = 0; k < model->variables.count; k++) {
            double along_x = flux[0][k] * oblique[0], along_y = flux[1][k] * oblique[1];
            if (!(fabs(along_x + along_y) <= ROUND_OFF * fabs(along_x)))
                *sealed &= ~(UINT64_C(1) << k);
        }
    }
    return SLV_OK;
}
