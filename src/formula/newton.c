#include "formula/newton.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Enough to travel 36 decades at a factor of 1.5 a step, with two trials for each. */
enum { MOST_EVALUATIONS = 500 };

/* After a step this small beside the unknown, quadratic convergence has reached round-off. */
static const double SMALL_STEP = 1e-10;
/* A sum this small beside its terms is rounding error. */
static const double NOISE = 64 * DBL_EPSILON;

slv_status slv_root_finder_create(slv_formulas *pool, const slv_reduction *system, int variables,
                                  slv_root_finder *finder, slv_error *error)
{
    const size_t n = (size_t)system->unknown_count, outputs = n + n * n + (size_t)variables;
    slv_arena *arena = &finder->arena;
    finder->variables = variables;
    finder->count = system->unknown_count;
    finder->unknowns = SLV_NEW(arena, int, n);
    finder->state = SLV_NEW(arena, double, variables);
    finder->origin = SLV_NEW(arena, double, n);
    finder->step = SLV_NEW(arena, double, n);
    finder->tolerance = SLV_NEW(arena, double, n);
    finder->values = SLV_NEW(arena, double, outputs);
    finder->matrix = SLV_NEW(arena, double, (n * n));
    finder->size = SLV_NEW(arena, double, (n * n));
    finder->inverse = SLV_NEW(arena, double, (n * n));
    slv_expr *formulas = SLV_NEW(arena, slv_expr, outputs);
    slv_expr *jacobian = SLV_NEW(arena, slv_expr, (n * (size_t)variables));
    if (arena->failed) return slv_no_memory(error);

    memcpy(finder->unknowns, system->unknowns, n * sizeof(int));
    memcpy(formulas, system->residuals, n * sizeof *formulas);
    slv_jacobian(pool, system->residuals, n, variables, jacobian);
    for (size_t k = 0; k < n; k++)
        for (size_t j = 0; j < n; j++)
            formulas[n + k * n + j] = jacobian[k * (size_t)variables + (size_t)system->unknowns[j]];
    memcpy(formulas + n + n * n, system->solution, (size_t)variables * sizeof *formulas);
    return slv_program_create(pool, formulas, outputs, &finder->equations, error);
}

void slv_root_finder_free(slv_root_finder *finder)
{
    slv_program_destroy(finder->equations);
    slv_arena_free(&finder->arena);
}

static bool evaluate(slv_root_finder *finder, slv_inputs inputs)
{
    inputs.of[SLV_VARIABLE] = slv_same(finder->state);
    slv_program_run(finder->equations, &inputs, 1, finder->values, 1);
    const int n = finder->count;
    for (int k = 0; k < n + n * n + finder->variables; k++)
        if (!isfinite(finder->values[k])) return false;
    return true;
}

/* The row whose entry in this column weighs most within its own equation; -1 if all are noise. */
static int find_pivot(const slv_root_finder *finder, int column)
{
    const int n = finder->count;
    int pivot = -1;
    double best = -1;
    for (int k = column; k < n; k++) {
        const double entry = fabs(finder->matrix[k * n + column]);
        if (entry <= NOISE * finder->size[k * n + column]) continue;
        double weight = DBL_MIN;
        for (int j = column; j < n; j++)
            weight += fabs(finder->matrix[k * n + j] * finder->state[finder->unknowns[j]]);
        if (entry / weight <= best) continue;
        best = entry / weight;
        pivot = k;
    }
    return pivot;
}

static void swap_rows(double *matrix, int n, int a, int b)
{
    for (int j = 0; j < n; j++) {
        const double held = matrix[a * n + j];
        matrix[a * n + j] = matrix[b * n + j];
        matrix[b * n + j] = held;
    }
}

/* Gauss-Jordan elimination of the latest Jacobian. Each entry carries the size of the terms that it
 * was summed from, which tells a small pivot from a cancelled one whatever the units. */
static bool invert_jacobian(slv_root_finder *finder)
{
    const int n = finder->count;
    double *matrix = finder->matrix, *size = finder->size, *inverse = finder->inverse;
    for (int k = 0; k < n * n; k++) {
        matrix[k] = finder->values[n + k];
        size[k] = fabs(matrix[k]);
        inverse[k] = k % (n + 1) == 0;
    }
    for (int column = 0; column < n; column++) {
        const int pivot = find_pivot(finder, column);
        if (pivot < 0) return false;
        swap_rows(matrix, n, pivot, column);
        swap_rows(size, n, pivot, column);
        swap_rows(inverse, n, pivot, column);
        for (int k = 0; k < n; k++) {
            const double factor = matrix[k * n + column] / matrix[column * n + column];
            if (k == column || factor == 0) continue;
            for (int j = 0; j < n; j++) inverse[k * n + j] -= factor * inverse[column * n + j];
            for (int j = column + 1; j < n; j++) {
                matrix[k * n + j] -= factor * matrix[column * n + j];
                size[k * n + j] += fabs(factor) * size[column * n + j];
            }
        }
    }
    for (int k = 0; k < n; k++)
        for (int j = 0; j < n; j++) inverse[k * n + j] /= matrix[k * n + k];
    return true;
}

/* Component j of the Newton step for the latest residuals, with the latest inverse. */
static double correction(const slv_root_finder *finder, int j)
{
    double sum = 0;
    for (int k = 0; k < finder->count; k++)
        sum -= finder->inverse[j * finder->count + k] * finder->values[k];
    return sum;
}

/* Sets out the next step, and tells whether it is the last: small beside each unknown, or within
 * what rounding in the equations does to it, which is all that an unknown near 0 can reach. */
static bool plan_step(slv_root_finder *finder)
{
    const int n = finder->count;
    double *terms = finder->size; /* free until the next elimination */
    for (int j = 0; j < n; j++) finder->origin[j] = finder->state[finder->unknowns[j]];
    for (int k = 0; k < n; k++) {
        terms[k] = 0;
        for (int j = 0; j < n; j++)
            terms[k] += fabs(finder->values[n + k * n + j] * finder->origin[j]);
    }
    bool last = true;
    for (int j = 0; j < n; j++) {
        double tolerance = SMALL_STEP * fabs(finder->origin[j]);
        for (int k = 0; k < n; k++)
            tolerance += NOISE * fabs(finder->inverse[j * n + k]) * terms[k];
        finder->step[j] = correction(finder, j);
        finder->tolerance[j] = tolerance;
        last &= fabs(finder->step[j]) <= tolerance;
    }
    return last;
}

/* The largest part of the Newton step that the latest residuals ask for. Each unknown is measured
 * in its own units, and one that has converged does not count. */
static double remaining(const slv_root_finder *finder)
{
    double largest = 0;
    for (int j = 0; j < finder->count; j++) {
        const double excess = fabs(correction(finder, j)) - finder->tolerance[j];
        const double unit = fabs(finder->origin[j]) + fabs(finder->step[j]) + DBL_MIN;
        largest = fmax(largest, isnan(excess) ? INFINITY : excess / unit);
    }
    return largest;
}

static bool try_step(slv_root_finder *finder, slv_inputs inputs, double damping)
{
    for (int j = 0; j < finder->count; j++)
        finder->state[finder->unknowns[j]] = finder->origin[j] + damping * finder->step[j];
    return evaluate(finder, inputs);
}

/* A step is halved until the next one would be shorter (Deuflhard's natural monotonicity test). */
bool slv_root_find(slv_root_finder *finder, slv_inputs inputs, double first, double increment,
                   double *solution)
{
    const int n = finder->count;
    for (int j = 0; j < n; j++) finder->state[finder->unknowns[j]] = first + j * increment;
    if (!evaluate(finder, inputs)) return false;
    double damping = 1;
    for (int left = MOST_EVALUATIONS; left > 0 && invert_jacobian(finder); left--) {
        if (plan_step(finder)) {
            if (!try_step(finder, inputs, 1)) return false;
            memcpy(solution, &finder->values[n + n * n],
                   (size_t)finder->variables * sizeof(double));
            return true;
        }
        const double before = remaining(finder);
        damping = fmin(1, 4 * damping);
        while (!(try_step(finder, inputs, damping) && remaining(finder) < before) && --left > 0)
            damping /= 2;
    }
    return false;
}

bool slv_root_is_isolated(slv_root_finder *finder, slv_inputs inputs, const double *state)
{
    memcpy(finder->state, state, (size_t)finder->variables * sizeof *state);
    return evaluate(finder, inputs) && invert_jacobian(finder);
}
