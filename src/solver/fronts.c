/* Warns of a reaction front that the grid does not resolve.
 *
 * Such a front moves at a speed set by the grid, whatever the integrator (LeVeque and Yee, 1990).
 * Its points may all lie at equilibria, so the sign of it is between them: at the mean of two
 * neighbours the source feeds on itself about as fast as a wave crosses the cell. A relaxation
 * never does. */
#include "solver/stepper.h"

#include <math.h>

enum { CHUNK = 512 };
static const double FASTEST_RESOLVED = 0.3; /* growth rate times the time to cross a cell */

typedef struct {
    slv_program *growth;
    double *u, *rates;
    double worst, x[SLV_AXES];
    int variable;
} search;

static void search_chunk(const slv_stepper *self, search *found, int axis, slv_index from,
                         slv_index j)
{
    ptrdiff_t pitch = self->mesh.pitch;
    const double *row = self->fields[0] + j * self->variables * pitch;
    const unsigned char *kind = self->around + j * pitch;
    double x[SLV_AXES][CHUNK];
    size_t count = 0;
    for (slv_index i = from; i < SLV_MIN(from + CHUNK, slv_own_extent(self, 0)); i++) {
        if (!kind[i] || !kind[i + (axis ? pitch : 1)]) continue;
        for (size_t k = 0; k < (size_t)self->variables; k++) {
            const double *here = row + (ptrdiff_t)k * pitch + i;
            found->u[k * CHUNK + count] =
                0.5 * (here[0] + here[axis ? self->variables * pitch : 1]);
        }
        x[0][count] = self->mesh.x[0][i];
        x[1][count++] = self->mesh.x[1][j];
    }
    slv_inputs inputs = slv_description_inputs(self->description);
    inputs.of[SLV_VARIABLE] = (slv_input){found->u, CHUNK, 1};
    inputs.of[SLV_POSITION] = (slv_input){x[0], CHUNK, 1};
    inputs.of[SLV_TIME] = slv_same(&self->history.time);
    slv_program_run(found->growth, &inputs, count, found->rates, CHUNK);
    for (size_t k = 0; k < (size_t)self->variables; k++)
        for (size_t n = 0; n < count; n++) {
            double growth =
                found->rates[k * CHUNK + n] * self->grid->spacing[axis] / self->maxima.speed[axis];
            if (!(growth > found->worst && isfinite(growth))) continue;
            found->worst = growth;
            found->variable = (int)k;
            found->x[0] = x[0][n];
            found->x[1] = x[1][n];
        }
}

static slv_status search_block(slv_stepper *self, search *found, slv_error *error)
{
    slv_formulas *pool = self->description->formulas;
    slv_expr growth[SLV_MAX_VARIABLES];
    for (int k = 0; k < self->variables; k++)
        growth[k] =
            slv_derive(pool, self->description->model.source[k], slv_symbol(pool, SLV_VARIABLE, k));
    SLV_TRY(slv_formulas_check(pool, self->description->model.where, error));
    SLV_TRY(slv_program_create(pool, growth, (size_t)self->variables, &found->growth, error));
    slv_arena arena = {0};
    found->u = SLV_NEW(&arena, double, CHUNK * self->variables);
    found->rates = SLV_NEW(&arena, double, CHUNK * self->variables);
    bool ready = found->u && found->rates;
    for (slv_index j = 0; ready && j < slv_own_extent(self, 1); j++)
        for (slv_index i = 0; i < slv_own_extent(self, 0); i += CHUNK)
            for (int axis = 0; axis < self->grid->dimension; axis++)
                search_chunk(self, found, axis, i, j);
    slv_program_destroy(found->growth);
    slv_arena_free(&arena);
    return ready ? SLV_OK : slv_no_memory(error);
}

slv_status slv_stepper_review(slv_stepper *stepper, slv_error *error)
{
    if (stepper->warned_of_front || !stepper->active_count) return SLV_OK;
    search found = {0};
    SLV_TRY(slv_agree(stepper, search_block(stepper, &found, error), error));
    double worst = found.worst;
    slv_ranks_max(stepper->ranks, &worst, 1);
    if (worst <= FASTEST_RESOLVED) return SLV_OK;
    slv_error warning;
    slv_status status = SLV_OK;
    if (found.worst == worst)
        status = slv_fail(
            &warning,
            "at t = %.6g the reaction zone of '%s' near %s is not resolved, so its "
            "front may move at the wrong speed; that takes a spacing %.3g times smaller",
            stepper->history.time, stepper->description->model.variables.items[found.variable].name,
            slv_name_place(stepper, found.x).text, worst / FASTEST_RESOLVED);
    slv_agree(stepper, status, &warning);
    slv_warn(stepper->warnings, stepper->grid->where, "%s", warning.message);
    stepper->warned_of_front = true;
    return SLV_OK;
}
