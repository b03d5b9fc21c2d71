#include "output/measure.h"

#include "grid/radial.h"

#include <math.h>
#include <string.h>

const char *const slv_norm_names[SLV_NORMS] = {"l1", "l2", "linf"};

/* The scan holds the variables, the fields, the errors, and last the condition on the errors. Each
 * but the last has two sums and two peaks, of which it uses what it needs. A further sum for each
 * variable follows them all, and then the volume in which errors count. */
typedef struct {
    size_t fields, errors, condition;
} columns;

static columns columns_of(const slv_description *description)
{
    size_t fields = (size_t)description->model.tallied.count;
    size_t errors = fields + (size_t)description->output.fields.count;
    return (columns){fields, errors, errors + (size_t)description->exact.count};
}

void slv_json_norms(slv_json *json, const char *key, slv_norms norms)
{
    slv_json_open(json, key, '{');
    for (int k = 0; k < SLV_NORMS; k++) slv_json_number(json, slv_norm_names[k], norms.of[k]);
    slv_json_close(json, '}');
}

static void list_formulas(slv_description *description, slv_expr *formulas)
{
    const slv_state *exact = &description->exact;
    for (int k = 0; k < description->model.tallied.count; k++)
        *formulas++ = description->model.tallied.items[k].formula;
    for (int k = 0; k < description->output.fields.count; k++)
        *formulas++ = description->output.fields.items[k].formula;
    for (int k = 0; k < exact->count; k++)
        *formulas++ =
            slv_subtract(description->formulas, slv_wet_or_dry(description, exact->quantity[k]),
                         exact->value[k]);
    *formulas = description->errors_where;
}

slv_status slv_measures_create(slv_description *description, slv_stepper *stepper,
                               slv_measures *measures, slv_error *error)
{
    size_t count = columns_of(description).condition + 1;
    slv_arena *arena = &measures->arena;
    measures->least = SLV_NEW(arena, double, description->output.fields.count);
    measures->greatest = SLV_NEW(arena, double, description->output.fields.count);
    measures->errors = SLV_NEW(arena, slv_norms, description->exact.count);
    measures->sums = SLV_NEW(arena, slv_sum, 2 * count + (size_t)description->model.tallied.count);
    measures->peaks = SLV_NEW(arena, double, 2 * count);
    slv_expr *formulas = SLV_NEW(arena, slv_expr, count);
    SLV_TRY(slv_ranks_agree(slv_stepper_partition(stepper)->ranks,
                            arena->failed ? slv_no_memory(error) : SLV_OK, error));
    list_formulas(description, formulas);
    return slv_scan_create(description, stepper, formulas, count, 0, &measures->scan, error);
}

void slv_measures_free(slv_measures *measures)
{
    slv_scan_destroy(measures->scan);
    slv_arena_free(&measures->arena);
}

/* Adding 0 makes the two zeros one, so that the order of the values cannot matter. */
static double higher(double peak, double value)
{
    return isnan(value) ? INFINITY : value > peak ? value + 0.0 : peak;
}

static void add_total(const slv_chunk *chunk, const double *values, slv_sum sums[2])
{
    for (size_t p = 0; p < chunk->points; p++)
        if (values[p] != 0) slv_sum_add(&sums[values[p] < 0], values[p]);
}

static void add_range(const slv_chunk *chunk, const double *values, double peaks[2])
{
    double up = peaks[0], down = peaks[1];
    for (size_t p = 0; p < chunk->points; p++) {
        if (chunk->kinds[p] == SLV_SOLID_POINT) continue;
        up = higher(up, values[p]);
        down = higher(down, -values[p]);
    }
    peaks[0] = up;
    peaks[1] = down;
}

static void add_error(const slv_chunk *chunk, const double *values, const double *counts,
                      slv_sum sums[2], double *peak)
{
    for (size_t p = 0; p < chunk->points; p++) {
        if (counts[p] == 0) continue;
        slv_sum_add(&sums[0], counts[p] * fabs(values[p]));
        slv_sum_add(&sums[1], counts[p] * values[p] * values[p]);
        *peak = higher(*peak, fabs(values[p]));
    }
}

/* In a body of revolution, a point counts in totals and errors by the volume that it stands for. */
static void weigh_chunk(const slv_description *description, columns at, const slv_chunk *chunk)
{
    double *values = chunk->values;
    SLV_POINTS (point, chunk->range) {
        double weight = slv_radial_weight(&description->grid, slv_reach(description), point);
        for (size_t k = 0; k < at.fields; k++) values[k * chunk->points] *= weight;
        values++ [at.condition * chunk->points] *= weight;
    }
}

static void add_chunk(slv_measures *measures, columns at, const slv_chunk *chunk)
{
    const double *counts = chunk->values + at.condition * chunk->points;
    for (size_t k = 0; k < at.condition; k++) {
        const double *values = chunk->values + k * chunk->points;
        if (k < at.fields)
            add_total(chunk, values, &measures->sums[2 * k]);
        else if (k < at.errors)
            add_range(chunk, values, &measures->peaks[2 * k]);
        else
            add_error(chunk, values, counts, &measures->sums[2 * k], &measures->peaks[2 * k]);
    }
    for (size_t p = 0; p < chunk->points && at.errors < at.condition; p++)
        slv_sum_add(&measures->sums[2 * at.condition + at.fields], counts[p]);
}

static void conclude(slv_measures *measures, const slv_grid *grid, columns at)
{
    double counted = slv_sum_value(&measures->sums[2 * at.condition + at.fields]);
    double cell = slv_full_turn(grid);
    for (int axis = 0; axis < grid->dimension; axis++) cell *= grid->spacing[axis];
    for (size_t k = 0; k < at.condition; k++) {
        slv_sum *sums = &measures->sums[2 * k];
        const double *peaks = &measures->peaks[2 * k];
        double first = slv_sum_value(&sums[0]), second = slv_sum_value(&sums[1]);
        if (k < at.fields) { /* the sums of the positive and of the negative values */
            const slv_sum *excess = &measures->sums[2 * at.condition + k];
            measures->excess[k] = cell * slv_sum_value(excess);
            slv_sum_merge(&sums[0], &sums[1]);
            slv_sum_merge(&sums[0], excess);
            measures->totals.total[k] = cell * slv_sum_value(&sums[0]);
            measures->totals.magnitude[k] = cell * (first - second);
        } else if (k < at.errors) {
            measures->greatest[k - at.fields] = peaks[0];
            measures->least[k - at.fields] = 0.0 - peaks[1];
        } else {
            measures->errors[k - at.errors] =
                (slv_norms){{first / counted, sqrt(second / counted), peaks[0]}};
        }
    }
}

void slv_measure(const slv_description *description, slv_stepper *stepper, slv_measures *measures)
{
    const slv_partition *partition = slv_stepper_partition(stepper);
    columns at = columns_of(description);
    size_t count = 2 * at.condition;
    memset(measures->sums, 0, (count + at.fields + 1) * sizeof *measures->sums);
    for (size_t k = 0; k < count; k++) measures->peaks[k] = -INFINITY;

    for (slv_range range = {{0}, {0}}; slv_scan_next(measures->scan, partition->own, &range);) {
        slv_chunk chunk = slv_scan_own(measures->scan, range);
        if (description->grid.radial_power) weigh_chunk(description, at, &chunk);
        add_chunk(measures, at, &chunk);
    }
    slv_stepper_add_excess(stepper, measures->sums + count);
    slv_sum_over_ranks(partition->ranks, measures->sums, count + at.fields + 1);
    slv_ranks_max(partition->ranks, measures->peaks, count);
    conclude(measures, &description->grid, at);
}
