#include "model/balance.h"

#include "base/direction.h"
#include "case/revolution.h"

#include <math.h>
#include <stdlib.h>

static const double STEP = 1e-3; /* of the differences, in spacings */
/* The balanced quantities are level if they change by less than this share of what the medium alone
 * would change them by. */
static const double LEVEL_SHARE = 0.5;

/* Of one variable. After those of all come the products: a potential and then its coefficients. */
typedef struct {
    double value, balanced, source, spreading, flux[SLV_AXES];
} rates;

enum { RATES = sizeof(rates) / sizeof(double), PLACES = 1 + SLV_AXES };
enum { LEVEL_DEPTH = 3 }; /* in spacings: how far inside a slope is looked for */

slv_status slv_balance_open(slv_balance *balance, const slv_description *description,
                            slv_error *error)
{
    const slv_model *model = &description->model;
    const slv_state *initial = &description->initial;
    int n = model->variables.count, products = 0;
    for (int d = 0; d < SLV_AXES; d++) products += model->products[d].count;
    *balance = (slv_balance){.description = description,
                             .count = (size_t)(RATES * n + products * (1 + n))};
    slv_expr *formulas = SLV_NEW(&balance->arena, slv_expr, balance->count), *next = formulas;
    balance->values = SLV_NEW(&balance->arena, double, PLACES * balance->count);
    if (balance->arena.failed) return slv_no_memory(error);
    for (int k = 0; k < n; k++) {
        *next++ = model->variables.items[k].formula;
        *next++ = model->balanced[k];
        *next++ = model->source[k];
        *next++ = slv_spreading(description, k);
        for (int d = 0; d < SLV_AXES; d++) *next++ = model->flux[d][k];
    }
    for (int d = 0; d < SLV_AXES; d++)
        for (int p = 0; p < model->products[d].count; p++) {
            *next++ = model->products[d].items[p].potential;
            for (int k = 0; k < n; k++) *next++ = model->products[d].items[p].coefficient[k];
        }
    SLV_TRY(slv_inverse_create(description->formulas, initial->quantity, initial->value,
                               initial->count, &balance->initial, error));
    return slv_program_create(description->formulas, formulas, balance->count, &balance->rates,
                              error);
}

void slv_balance_close(slv_balance *balance)
{
    slv_inverse_destroy(balance->initial);
    slv_program_destroy(balance->rates);
    slv_arena_free(&balance->arena);
    *balance = (slv_balance){0};
}

/* Fills one of the sets of values, with the initial state of one place in the medium of another. */
static const rates *rates_at(const slv_balance *balance, const double state[SLV_AXES],
                             const double medium[SLV_AXES], size_t set)
{
    double time = 0, u[SLV_MAX_VARIABLES], *values = balance->values + set * balance->count;
    slv_inputs inputs = slv_inputs_at(
        balance->description, (slv_sample){.u = slv_same(u), .x = slv_same(state), .time = &time});
    slv_inverse_run(balance->initial, &inputs, 1, u, 1);
    inputs.of[SLV_POSITION] = slv_same(medium);
    slv_program_run(balance->rates, &inputs, 1, values, 1);
    return (const rates *)values;
}

/* The place that lies some way behind x. */
static void step_back(const double x[SLV_AXES], double way, const double direction[SLV_AXES],
                      double there[SLV_AXES])
{
    for (int d = 0; d < SLV_AXES; d++) there[d] = x[d] - way * direction[d];
}

slv_start_level slv_judge_level(const slv_balance *balance, const double x[SLV_AXES],
                                const double normal[SLV_AXES])
{
    const slv_model *model = &balance->description->model;
    const rates *here = rates_at(balance, x, x, 0);
    slv_dry dry = model->dry;
    if (dry.variable >= 0 && !(here[dry.variable].value > dry.threshold)) return SLV_NOT_LEVEL;
    slv_start_level found = SLV_LEVEL_ON_FLAT;
    for (int depth = 1; depth <= LEVEL_DEPTH; depth++) {
        double inside[SLV_AXES];
        step_back(x, depth * slv_least_spacing(&balance->description->grid), normal, inside);
        const rates *behind = rates_at(balance, inside, inside, 1);
        const rates *repeated = rates_at(balance, inside, x, 2);
        if (dry.variable >= 0 && behind[dry.variable].value <= dry.threshold)
            return SLV_LEVEL_ON_SLOPE;
        for (int k = 0; k < model->variables.count; k++) {
            double tilt = fabs(repeated[k].balanced - behind[k].balanced);
            if (!(tilt > 0)) continue;
            if (fabs(here[k].balanced - behind[k].balanced) >= LEVEL_SHARE * tilt)
                return SLV_NOT_LEVEL;
            found = SLV_LEVEL_ON_SLOPE;
        }
        if (found == SLV_LEVEL_ON_SLOPE) break;
    }
    return found;
}

/* The part of variable k's div F and products that comes from the change between two places, which
 * lie a unit apart along `way`. */
static double change_along(const slv_model *model, const rates *here, const rates *behind,
                           const double way[SLV_AXES], int k)
{
    int n = model->variables.count;
    const double *own = (const double *)(here + n), *other = (const double *)(behind + n);
    double sum = 0;
    for (int d = 0; d < SLV_AXES; d++) {
        sum += way[d] * (here[k].flux[d] - behind[k].flux[d]);
        for (int p = 0; p < model->products[d].count; p++, own += 1 + n, other += 1 + n)
            sum += way[d] * own[1 + k] * (own[0] - other[0]);
    }
    return sum;
}

slv_start_kind slv_judge_start(const slv_balance *balance, const double x[SLV_AXES],
                               const double normal[SLV_AXES], double balance_share,
                               double drift_share)
{
    const slv_model *model = &balance->description->model;
    const slv_basis ways = slv_basis_of(normal);
    const slv_grid *grid = &balance->description->grid;
    const int axes = grid->dimension;
    double step = STEP * slv_least_spacing(grid);
    const rates *here = rates_at(balance, x, x, 0), *behind[SLV_AXES];
    for (int w = 0; w < axes; w++) {
        double there[SLV_AXES];
        step_back(x, step, ways.of[w], there);
        behind[w] = rates_at(balance, there, there, 1 + (size_t)w);
    }
    slv_start_kind kind = SLV_UNDRIVEN;
    for (int k = 0; k < model->variables.count; k++) {
        double part[2] = {0}, least = balance_share * fabs(here[k].source); /* across, and along */
        for (int w = 0; w < axes; w++)
            part[w > 0] += change_along(model, here, behind[w], ways.of[w], k) / step;
        if (grid->radial_power)
            part[1] += grid->radial_power * here[k].spreading / x[slv_radial_axis(grid)];
        double rest = fabs(here[k].source - part[0] - part[1]);
        if (rest < least && fabs(part[0]) > least) return SLV_BALANCED;
        double change = fmin(rest, fabs(here[k].source)) * balance->description->time.end;
        if (rest > least && change > drift_share * fabs(here[k].value)) kind = SLV_DRIFTING;
    }
    return kind;
}
