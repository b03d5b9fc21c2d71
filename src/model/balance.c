#include "model/balance.h"

#include <math.h>

static const double STEP = 1e-3; /* of the differences, in spacings */

/* Of one variable. */
typedef struct {
    double value, source, flux[SLV_AXES];
} rates;

slv_status slv_balance_open(slv_balance *balance, const slv_description *description,
                            slv_error *error)
{
    const slv_model *model = &description->model;
    const slv_state *initial = &description->initial;
    slv_expr formulas[(2 + SLV_AXES) * SLV_MAX_VARIABLES];
    size_t count = 0;
    for (int k = 0; k < model->variables.count; k++) {
        formulas[count++] = model->variables.items[k].formula;
        formulas[count++] = model->source[k];
        for (int d = 0; d < SLV_AXES; d++) formulas[count++] = model->flux[d][k];
    }
    *balance = (slv_balance){.description = description};
    SLV_TRY(slv_inverse_create(description->formulas, initial->quantity, initial->value,
                               initial->count, &balance->initial, error));
    return slv_program_create(description->formulas, formulas, count, &balance->rates, error);
}

void slv_balance_close(slv_balance *balance)
{
    slv_inverse_destroy(balance->initial);
    slv_program_destroy(balance->rates);
    *balance = (slv_balance){0};
}

static void rates_at(const slv_balance *balance, const double from[SLV_AXES],
                     const double way[SLV_AXES], double distance, rates *found)
{
    double time = 0, u[SLV_MAX_VARIABLES], x[SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++) x[d] = from[d] + distance * way[d];
    slv_inputs inputs = slv_inputs_at(
        balance->description, (slv_sample){.u = slv_same(u), .x = slv_same(x), .time = &time});
    slv_inverse_run(balance->initial, &inputs, 1, u, 1);
    slv_program_run(balance->rates, &inputs, 1, (double *)found, 1);
}

slv_start_kind slv_judge_start(const slv_balance *balance, const double x[SLV_AXES],
                               const double normal[SLV_AXES], double balance_share,
                               double drift_share)
{
    const double ways[2][SLV_AXES] = {{normal[0], normal[1]}, {-normal[1], normal[0]}};
    const slv_grid *grid = &balance->description->grid;
    double step = STEP * fmin(grid->spacing[0], grid->spacing[grid->dimension - 1]);
    rates here[SLV_MAX_VARIABLES], behind[2][SLV_MAX_VARIABLES];
    rates_at(balance, x, normal, 0, here);
    for (int w = 0; w < 2; w++) rates_at(balance, x, ways[w], -step, behind[w]);
    slv_start_kind kind = SLV_UNDRIVEN;
    for (int k = 0; k < balance->description->model.variables.count; k++) {
        double part[2] = {0}, least = balance_share * fabs(here[k].source); /* across, and along */
        for (int w = 0; w < 2; w++)
            for (int d = 0; d < SLV_AXES; d++)
                part[w] += ways[w][d] * (here[k].flux[d] - behind[w][k].flux[d]) / step;
        double rest = fabs(here[k].source - part[0] - part[1]);
        if (rest < least && fabs(part[0]) > least) return SLV_BALANCED;
        double change = fmin(rest, fabs(here[k].source)) * balance->description->time.end;
        if (rest > least && change > drift_share * fabs(here[k].value)) kind = SLV_DRIFTING;
    }
    return kind;
}
