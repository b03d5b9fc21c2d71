#include "formula/invert.h"

#include "formula/lift.h"
#include "formula/newton.h"
#include "formula/walk.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Newton starts from ones. The other starts serve where the equations are singular or undefined
 * there, or where the answer lies too many decades away. */
static const struct {
    double first, increment;
} STARTS[] = {{1, 0}, {0.3, 0.4}, {1e-12, 1e-12}, {1e12, 1e12}, {-1, -1}};

struct slv_inverse {
    int variables;
    slv_program *direct; /* the solution, where algebra finds it */

    /* Otherwise Newton works on what algebra leaves, and failing that on the whole system. */
    slv_root_finder reduced, whole;
    slv_program *check; /* see slv_lifted */
    slv_program *data;  /* all that the equations read, apart from the variables */
    size_t data_count;
    double *now, *before, *answer; /* `answer` belongs to the data `before` */
    bool answered;
    slv_arena arena;
};

static slv_reduction new_reduction(slv_arena *arena, int variables)
{
    slv_reduction reduction = {.unknowns = SLV_NEW(arena, int, variables)};
    reduction.residuals = SLV_NEW(arena, slv_expr, variables + 1);
    reduction.solution = SLV_NEW(arena, slv_expr, variables);
    return reduction;
}

bool slv_are_all_variables(const slv_formulas *pool, const slv_expr *quantities, int variables)
{
    bool seen[SLV_MAX_MEMBERS] = {0};
    for (int k = 0; k < variables; k++) {
        const slv_subexpr given = slv_subexpr_of(pool, quantities[k]);
        if (given.operation != SLV_SYMBOL || given.kind != SLV_VARIABLE ||
            given.index >= variables || seen[given.index])
            return false;
        seen[given.index] = true;
    }
    return true;
}

/* If no unknown is left, the solution is NaN where it rests on another root than the definition's.
 */
static bool reduce(slv_formulas *pool, const slv_lifted *system, int variables, slv_arena *arena,
                   slv_reduction *reduction)
{
    const int count = system->count;
    *reduction = new_reduction(arena, count);
    slv_binding *found = SLV_NEW(arena, slv_binding, count);
    if (arena->failed) slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
    if (arena->failed || slv_pool_failed(pool) ||
        !slv_isolate(pool, system->quantities, system->values, count, count > variables, reduction))
        return false;
    if (reduction->unknown_count || count == variables) return true;
    slv_expr check;
    for (int j = 0; j < count; j++)
        found[j] = (slv_binding){slv_symbol(pool, SLV_VARIABLE, j), reduction->solution[j]};
    slv_substitute(pool, found, (size_t)count, &system->check, 1, &check);
    for (int j = 0; j < variables; j++)
        reduction->solution[j] = slv_if(pool, check, found[j].formula, slv_number(pool, NAN));
    return !slv_pool_failed(pool);
}

bool slv_invert_formulas(slv_formulas *pool, const slv_expr *quantities, const slv_expr *values,
                         int variables, slv_expr *solution)
{
    slv_arena arena = {0};
    slv_reduction reduction;
    const slv_lifted system = slv_lift_roots(pool, quantities, values, variables, &arena);
    const bool solved =
        reduce(pool, &system, variables, &arena, &reduction) && reduction.unknown_count == 0;
    if (solved) memcpy(solution, reduction.solution, (size_t)variables * sizeof *solution);
    slv_arena_free(&arena);
    return solved;
}

/* The largest parts of the residuals, and of the check after them, that read no variable. */
static slv_status find_data(slv_formulas *pool, const slv_expr *residuals, int count,
                            slv_inverse *inverse, slv_error *error)
{
    slv_walk walk;
    slv_expr *parts = slv_walk_with_items(pool, residuals, (size_t)count + 1,
                                          SLV_KIND(SLV_VARIABLE), sizeof *parts, &walk);
    for (size_t s = 0; s < walk.count; s++) {
        const unsigned reads = slv_formula_reads(pool, walk.steps[s].formula);
        if (reads && !(reads & SLV_KIND(SLV_VARIABLE)))
            parts[inverse->data_count++] = walk.steps[s].formula;
    }
    const slv_status status =
        slv_program_create(pool, parts, inverse->data_count, &inverse->data, error);
    free(parts);
    slv_walk_free(&walk);
    inverse->now = SLV_NEW(&inverse->arena, double, inverse->data_count);
    inverse->before = SLV_NEW(&inverse->arena, double, inverse->data_count);
    inverse->answer = SLV_NEW(&inverse->arena, double, count);
    return inverse->arena.failed ? slv_no_memory(error) : status;
}

static slv_status prepare(slv_formulas *pool, const slv_expr *quantities, const slv_expr *values,
                          slv_inverse *inverse, slv_error *error)
{
    if (slv_are_all_variables(pool, quantities, inverse->variables)) {
        slv_expr solution[SLV_MAX_MEMBERS];
        for (int k = 0; k < inverse->variables; k++)
            solution[slv_subexpr_of(pool, quantities[k]).index] = values[k];
        return slv_program_create(pool, solution, (size_t)inverse->variables, &inverse->direct,
                                  error);
    }
    const slv_lifted lifted =
        slv_lift_roots(pool, quantities, values, inverse->variables, &inverse->arena);
    const int count = lifted.count;
    slv_reduction system;
    if (!reduce(pool, &lifted, inverse->variables, &inverse->arena, &system))
        return slv_formulas_check(pool, (slv_where){0}, error);
    if (system.unknown_count == 0)
        return slv_program_create(pool, system.solution, (size_t)inverse->variables,
                                  &inverse->direct, error);
    SLV_TRY(slv_root_finder_create(pool, &system, count, &inverse->reduced, error));

    system.unknown_count = count;
    for (int j = 0; j < count; j++) {
        system.unknowns[j] = j;
        system.residuals[j] = slv_subtract(pool, lifted.quantities[j], lifted.values[j]);
        system.solution[j] = slv_symbol(pool, SLV_VARIABLE, j);
    }
    SLV_TRY(slv_root_finder_create(pool, &system, count, &inverse->whole, error));
    SLV_TRY(slv_program_create(pool, &lifted.check, 1, &inverse->check, error));
    system.residuals[count] = lifted.check;
    return find_data(pool, system.residuals, count, inverse, error);
}

slv_status slv_inverse_create(slv_formulas *pool, const slv_expr *quantities,
                              const slv_expr *values, int variables, slv_inverse **inverse,
                              slv_error *error)
{
    *inverse = calloc(1, sizeof **inverse);
    if (!*inverse) return slv_no_memory(error);
    (*inverse)->variables = variables;
    const slv_status status = prepare(pool, quantities, values, *inverse, error);
    if (status != SLV_OK) {
        slv_inverse_destroy(*inverse);
        *inverse = NULL;
    }
    return status;
}

void slv_inverse_destroy(slv_inverse *inverse)
{
    if (!inverse) return;
    slv_program_destroy(inverse->direct);
    slv_program_destroy(inverse->check);
    slv_program_destroy(inverse->data);
    slv_root_finder_free(&inverse->reduced);
    slv_root_finder_free(&inverse->whole);
    slv_arena_free(&inverse->arena);
    free(inverse);
}

static bool passes_check(slv_inverse *inverse, slv_inputs point)
{
    double passes;
    point.of[SLV_VARIABLE] = slv_same(inverse->answer);
    slv_program_run(inverse->check, &point, 1, &passes, 1);
    return passes != 0;
}

static bool search(slv_inverse *inverse, slv_root_finder *finder, slv_inputs point)
{
    for (size_t k = 0; k < SLV_COUNT(STARTS); k++)
        if (slv_root_find(finder, point, STARTS[k].first, STARTS[k].increment, inverse->answer) &&
            slv_root_is_isolated(&inverse->whole, point, inverse->answer) &&
            passes_check(inverse, point))
            return true;
    return false;
}

/* The last answer serves again only for data with the same bits. */
static void solve_point(slv_inverse *inverse, slv_inputs inputs, size_t i)
{
    inputs.of[SLV_VARIABLE] = (slv_input){0};
    for (int kind = 0; kind < SLV_SYMBOL_KINDS; kind++)
        if (inputs.of[kind].data)
            inputs.of[kind].data += (ptrdiff_t)i * inputs.of[kind].point_stride;
    const size_t bytes = inverse->data_count * sizeof(double);
    slv_program_run(inverse->data, &inputs, 1, inverse->now, 1);
    if (inverse->answered && memcmp(inverse->now, inverse->before, bytes) == 0) return;
    memcpy(inverse->before, inverse->now, bytes);
    inverse->answered = true;
    if (!search(inverse, &inverse->reduced, inputs) && !search(inverse, &inverse->whole, inputs))
        inverse->answer[0] = NAN;
}

void slv_inverse_run(slv_inverse *inverse, const slv_inputs *inputs, size_t points, double *results,
                     size_t stride)
{
    const size_t variables = (size_t)inverse->variables;
    if (inverse->direct) slv_program_run(inverse->direct, inputs, points, results, stride);
    for (size_t i = 0; i < points; i++) {
        if (!inverse->direct) {
            solve_point(inverse, *inputs, i);
            for (size_t j = 0; j < variables; j++) results[j * stride + i] = inverse->answer[j];
        }
        bool finite = true;
        for (size_t j = 0; j < variables; j++) finite &= isfinite(results[j * stride + i]) != 0;
        for (size_t j = 0; !finite && j < variables; j++) results[j * stride + i] = NAN;
    }
}
