/* How much of a field may be round-off.
 *
 * The velocity of a gas at rest is 1e-16 of something, and a picture scaled to it shows noise. No
 * fixed threshold serves all units, so the bound comes from the equations: by time t a variable has
 * gathered errors of about eps (|U| + sum of |F| t / h), and a field takes them on from there. A
 * gradient has the error of its variable, times the weights of its difference. */
#include "plot/frame.h"

#include <float.h>

enum { SAMPLES = 200 };          /* points enough to find the size of the fluxes */
static const double safety = 16; /* roundings in one update of a variable */
static const double weights =
    128.0 / 12; /* the sum of their magnitudes, times h, at a line's end */

typedef struct {
    double *state, *position, *gradients; /* symbol k at point p is [k * SAMPLES + p] */
    size_t count;
    slv_inputs inputs;
} samples;

/* The slope to a neighbour in the lattice, which is near enough for the size of an error. */
static double rough_slope(const slv_frame *frame, const double *values, slv_index at, int axis)
{
    const slv_lattice *lattice = &frame->lattice;
    slv_index way = axis ? lattice->count[0] : 1, i = at / way % lattice->count[axis];
    for (int side = -1; side <= 1; side += 2)
        if (i + side >= 0 && i + side < lattice->count[axis] && !isnan(values[at + side * way]))
            return side * (values[at + side * way] - values[at]) / lattice->step[axis];
    return 0;
}

static void take_samples(const slv_frame *frame, samples *taken)
{
    const double golden = 0.6180339887498949; /* its multiples spread evenly over any lattice */
    const slv_lattice *lattice = &frame->lattice;
    const int variables = frame->description->model.variables.count;
    for (int n = 0; n < 20 * SAMPLES && taken->count < SAMPLES; n++) {
        slv_index at = (slv_index)(fmod(n * golden, 1) * (double)slv_lattice_size(lattice));
        if (isnan(slv_frame_values(frame, slv_frame_variable(frame, 0))[at])) continue;
        if (slv_is_land(&frame->land, at)) continue;
        size_t p = taken->count++;
        for (int k = 0; k < variables; k++) {
            const double *values = slv_frame_values(frame, slv_frame_variable(frame, k));
            taken->state[(size_t)k * SAMPLES + p] = values[at];
            for (int side = 0; side < frame->grid.dimension; side++) {
                int symbol = slv_slice_axis(frame->slice, side) * variables + k;
                taken->gradients[(size_t)symbol * SAMPLES + p] =
                    rough_slope(frame, values, at, side);
            }
        }
        slv_position position = slv_frame_position(frame, at);
        for (int axis = 0; axis < SLV_AXES; axis++)
            taken->position[(size_t)axis * SAMPLES + p] = position.x[axis];
    }
    taken->inputs = slv_inputs_at(frame->description,
                                  (slv_sample){.u = (slv_input){taken->state, SAMPLES, 1},
                                               .x = (slv_input){taken->position, SAMPLES, 1},
                                               .extra = (slv_input){taken->gradients, SAMPLES, 1},
                                               .time = &frame->time});
}

static double greatest(const samples *taken, const double *values, int row)
{
    double most = 0;
    for (size_t p = (size_t)row * SAMPLES, end = p + taken->count; p < end; p++)
        if (isfinite(values[p])) most = fmax(most, fabs(values[p]));
    return most;
}

/* The least change over the points. Others may lie near a vacuum or at a jump of the formula, where
 * a large change would hide a field that is not constant at all. */
static double least_change(const samples *taken, const double *before, const double *after, int row)
{
    double least = INFINITY;
    for (size_t p = (size_t)row * SAMPLES, end = p + taken->count; p < end; p++)
        least = fmin(least, fabs(after[p] - before[p]));
    return isfinite(least) ? least : 0;
}

/* Adds to each field's noise what an error in one of the samples' symbols does to it. */
static void disturb(slv_frame *frame, slv_program *program, const samples *taken, double *symbol,
                    double error, const double *before, double *after)
{
    double kept[SAMPLES];
    const size_t count = taken->count;
    for (size_t p = 0; p < count; p++) {
        kept[p] = symbol[p];
        symbol[p] += error;
    }
    slv_program_run(program, &taken->inputs, count, after, SAMPLES);
    for (size_t p = 0; p < count; p++) symbol[p] = kept[p];
    for (int f = 0; f < frame->fields.count; f++)
        frame->noise[f] += least_change(taken, before, after, f);
}

/* The program gives the fields, and then the fluxes along each axis. */
static void propagate(slv_frame *frame, slv_program *program, samples *taken, double *before,
                      double *after)
{
    const slv_grid *grid = &frame->description->grid;
    int variables = frame->description->model.variables.count, fields = frame->fields.count;
    slv_program_run(program, &taken->inputs, taken->count, before, SAMPLES);
    for (int k = 0; k < variables; k++) {
        double size = greatest(taken, taken->state, k);
        for (int axis = 0; axis < grid->dimension; axis++)
            size += greatest(taken, before, fields + axis * variables + k) * fabs(frame->time) /
                    grid->spacing[axis];
        double error = safety * DBL_EPSILON * size;
        disturb(frame, program, taken, taken->state + (size_t)k * SAMPLES, error, before, after);
        for (int axis = 0; axis < grid->dimension; axis++)
            disturb(frame, program, taken,
                    taken->gradients + (size_t)(axis * variables + k) * SAMPLES,
                    weights * error / grid->spacing[axis], before, after);
    }
}

slv_status slv_frame_estimate_noise(slv_frame *frame, slv_error *error)
{
    const slv_model *model = &frame->description->model;
    int variables = model->variables.count, fields = frame->fields.count;
    for (int f = 0; f < fields; f++) frame->noise[f] = 0;
    if (variables > SLV_MAX_VARIABLES) return SLV_OK; /* the work grows with its square */
    for (int k = 0; k < variables; k++)
        if (slv_frame_variable(frame, k) < 0) return SLV_OK;

    size_t count = (size_t)fields + (size_t)SLV_AXES * (size_t)variables;
    slv_arena arena = {0};
    slv_expr *formulas = SLV_NEW(&arena, slv_expr, count);
    double *before = SLV_NEW(&arena, double, count *SAMPLES);
    double *after = SLV_NEW(&arena, double, count *SAMPLES);
    samples taken = {.state = SLV_NEW(&arena, double, variables *SAMPLES),
                     .position = SLV_NEW(&arena, double, SLV_AXES *SAMPLES),
                     .gradients = SLV_NEW(&arena, double, (size_t)variables *SLV_AXES *SAMPLES)};
    slv_program *program = NULL;
    slv_status status = arena.failed ? slv_no_memory(error) : SLV_OK;
    if (status == SLV_OK) {
        for (int f = 0; f < fields; f++) formulas[f] = frame->fields.items[f].formula;
        for (int k = 0; k < SLV_AXES * variables; k++)
            formulas[fields + k] = model->flux_size[k / variables][k % variables];
        status = slv_program_create(frame->description->formulas, formulas, count, &program, error);
    }
    if (status == SLV_OK) {
        take_samples(frame, &taken);
        propagate(frame, program, &taken, before, after);
    }
    slv_program_destroy(program);
    slv_arena_free(&arena);
    return status;
}
