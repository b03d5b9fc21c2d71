#include "model/tilt.h"

#include <math.h>

enum { SAMPLES = 6 };                 /* a spacing apart, around the low side */
static const double ROUND_OFF = 1e-9; /* of the quantity */

static slv_status judge(const slv_description *description, int axis, slv_expr quantity,
                        bool *tilted, slv_error *error)
{
    const slv_grid *grid = &description->grid;
    if (!(slv_formula_reads(description->formulas, quantity) & SLV_KIND(SLV_POSITION)))
        return SLV_OK;
    double u[SLV_MAX_VARIABLES], x[SLV_AXES], time = 0, values[SAMPLES][2], size = 0;
    slv_inputs inputs =
        slv_inputs_at(description, (slv_sample){.u = slv_same(u), .x = slv_same(x), .time = &time});
    for (int k = 0; k < SLV_MAX_VARIABLES; k++) u[k] = 1;
    for (int d = 0; d < SLV_AXES; d++) x[d] = slv_coordinate(grid, d, grid->points[d] / 2);
    for (int s = 0; s < SAMPLES; s++)
        for (int end = 0; end < 2; end++) {
            x[axis] =
                (end ? grid->hi : grid->lo)[axis] + (s - 0.5 * (SAMPLES - 1)) * grid->spacing[axis];
            SLV_TRY(
                slv_evaluate(description->formulas, &quantity, 1, &inputs, &values[s][end], error));
            size += fabs(values[s][end]);
        }
    double fall = values[0][1] - values[0][0], noise = ROUND_OFF * size;
    bool constant = fabs(fall) > noise, slopes = false;
    for (int s = 1; s < SAMPLES; s++) {
        constant &= fabs(values[s][1] - values[s][0] - fall) <= noise;
        slopes |= fabs(values[s][0] - values[0][0]) > noise;
    }
    *tilted |= constant && slopes;
    return SLV_OK;
}

slv_status slv_find_tilted_axes(const slv_description *description, bool tilted[SLV_AXES],
                                slv_error *error)
{
    const slv_model *model = &description->model;
    for (int axis = 0; axis < SLV_AXES; axis++) {
        tilted[axis] = false;
        if (!description->grid.periodic[axis]) continue;
        for (int k = 0; k < model->variables.count; k++)
            SLV_TRY(judge(description, axis, model->balanced[k], &tilted[axis], error));
        for (int p = 0; p < model->products[axis].count; p++)
            SLV_TRY(judge(description, axis, model->products[axis].items[p].potential,
                          &tilted[axis], error));
    }
    return SLV_OK;
}
