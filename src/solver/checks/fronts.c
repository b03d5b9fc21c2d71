/* Warns of a reaction front that the grid does not resolve.
 *
 * Such a front moves at a speed set by the grid, whatever the integrator (LeVeque and Yee, 1990).
 * Its points may all lie at equilibria, so the sign of it is elsewhere: between two unlike
 * neighbours the source feeds on itself, more than at one of them, about as fast as a wave crosses
 * the cell. A relaxation never does, nor a mixture that ignites everywhere at once. */
#include "solver/checks/checks.h"

#include "formula/pool.h"
#include "formula/sums.h"
#include "model/structure.h"

#include <math.h>
#include <stdlib.h>

enum { CHUNK = 128, STATES = 9, STRIDE = STATES * CHUNK }; /* from one neighbour to the other */
enum { LONG_SUM = 32 };                                    /* terms */
static const double FASTEST_RESOLVED = 0.3; /* growth rate times the time to cross a cell */
static const double LEAST_JUMP = 0.05;      /* of some variable's largest magnitude */

typedef struct {
    slv_program *growth;
    double *u, *rates;
    double worst, x[SLV_AXES];
    int variable;
} search;

static bool jumps(const slv_stepper *self, const double *here, ptrdiff_t next)
{
    for (int k = 0; k < self->block.variables; k++, here += self->block.mesh.layout.pitch)
        if (fabs(here[next] - here[0]) >
            LEAST_JUMP * self->maxima.scale[slv_tally_of(&self->description->model, k)])
            return true;
    return false;
}

static void search_chunk(const slv_stepper *self, search *found, int axis, slv_ijk first)
{
    const slv_block *block = &self->block;
    const slv_mesh *mesh = &block->mesh;
    slv_ijk way = slv_moved((slv_ijk){0}, axis, 1);
    ptrdiff_t next = slv_offset(&mesh->layout, block->variables, way);
    double x[SLV_AXES][STRIDE];
    size_t count = 0;
    slv_index end = SLV_MIN(first.of[0] + CHUNK, mesh->points.to[0]);
    for (slv_ijk at = first; at.of[0] < end; at.of[0]++) {
        const unsigned char *kind = block->marks.kinds + slv_offset(&mesh->layout, 1, at);
        if (!kind[0] || !kind[slv_offset(&mesh->layout, 1, way)]) continue;
        const double *here = block->fields[0] + slv_offset(&mesh->layout, block->variables, at);
        if (!jumps(self, here, next)) continue;
        for (size_t k = 0; k < (size_t)block->variables; k++, here += mesh->layout.pitch) {
            double *u = found->u + k * STRIDE + count;
            for (int state = 0; state < STATES; state++)
                u[state] = here[0] + (here[next] - here[0]) * state / (STATES - 1);
        }
        for (int state = 0; state < STATES; state++, count++)
            for (int d = 0; d < SLV_AXES; d++) x[d][count] = mesh->x[d][at.of[d]];
    }
    if (count == 0) return;
    slv_inputs inputs = slv_inputs_at(self->description, (slv_sample){.u = {found->u, STRIDE, 1},
                                                                      .x = {x[0], STRIDE, 1},
                                                                      .time = &self->history.time});
    slv_program_run(found->growth, &inputs, count, found->rates, STRIDE);
    for (size_t k = 0; k < (size_t)self->block.variables; k++)
        for (size_t n = 0; n < count; n += STATES) {
            const double *rate = found->rates + k * STRIDE + n;
            double most = -INFINITY;
            for (int state = 1; state + 1 < STATES; state++) most = fmax(most, rate[state]);
            double growth = (most - fmax(fmin(rate[0], rate[STATES - 1]), 0)) *
                            self->description->grid.spacing[axis] / self->maxima.speed[axis];
            if (!(growth > found->worst && isfinite(growth))) continue;
            found->worst = growth;
            found->variable = (int)k;
            for (int d = 0; d < SLV_AXES; d++) found->x[d] = x[d][n];
        }
}

/* The derivative of each variable's source by that variable. With loops it holds the long sums,
 * or the work would grow with the square of the count. Returns whether any reads the variables. */
static bool find_growth(slv_formulas *pool, const slv_model *model, slv_expr *growth)
{
    const int count = model->variables.count;
    slv_cut cut = {0};
    slv_binding sums[SLV_MAX_SUMS];
    const bool is_cut =
        model->loops &&
        slv_cut_sums(pool, model->source, (size_t)count, LONG_SUM, SLV_MAX_SUMS, &cut) &&
        !slv_pool_failed(pool);
    const slv_expr *source = is_cut ? cut.formulas + cut.first[cut.sum_count] : model->source;
    for (int k = 0; k < count; k++)
        growth[k] = slv_derive(pool, source[k], slv_symbol(pool, SLV_VARIABLE, k));
    const bool varies =
        slv_reads_of(pool, growth, count) & (SLV_KIND(SLV_VARIABLE) | SLV_KIND(SLV_EXTRA));
    for (int a = 0; is_cut && varies && a < cut.sum_count; a++) {
        slv_expr sum = SLV_ZERO;
        for (size_t n = cut.first[a]; n < cut.first[a + 1]; n++)
            sum = slv_add(pool, sum, cut.formulas[n]);
        sums[a].symbol = slv_symbol(pool, SLV_EXTRA, a);
        slv_substitute(pool, sums, (size_t)a, &sum, 1, &sums[a].formula);
    }
    if (is_cut && varies)
        slv_substitute(pool, sums, (size_t)cut.sum_count, growth, (size_t)count, growth);
    free(cut.formulas);
    return varies;
}

static slv_status search_block(slv_stepper *self, search *found, slv_error *error)
{
    slv_formulas *pool = self->description->formulas;
    slv_expr growth[SLV_MAX_MEMBERS];
    const bool varies = find_growth(pool, &self->description->model, growth);
    SLV_TRY(slv_formulas_check(pool, self->description->model.where, error));
    if (!varies) return SLV_OK;
    SLV_TRY(slv_program_create(pool, growth, (size_t)self->block.variables, &found->growth, error));
    slv_arena arena = {0};
    found->u = SLV_NEW(&arena, double, STRIDE * self->block.variables);
    found->rates = SLV_NEW(&arena, double, STRIDE * self->block.variables);
    bool ready = found->u && found->rates;
    slv_range points = self->block.mesh.points;
    SLV_ROWS (at, points)
        for (; ready && at.of[0] < points.to[0]; at.of[0] += CHUNK)
            for (int axis = 0; axis < self->block.mesh.dimension; axis++)
                search_chunk(self, found, axis, at);
    slv_program_destroy(found->growth);
    slv_arena_free(&arena);
    return ready ? SLV_OK : slv_no_memory(error);
}

slv_status slv_stepper_review(slv_stepper *stepper, slv_error *error)
{
    slv_review_growth(stepper);
    if (stepper->parabolic && stepper->history.steps) { /* too costly for every step */
        slv_find_boundary_values(stepper, true);
        SLV_TRY(slv_check_conditions(stepper, false, error));
    }
    const slv_model *model = &stepper->description->model;
    if (stepper->warned.front || !slv_active_count(model)) return SLV_OK;
    search found = {0};
    SLV_TRY(slv_ranks_agree(stepper->ranks, search_block(stepper, &found, error), error));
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
            slv_name_place(stepper->description, found.x).text, worst / FASTEST_RESOLVED);
    slv_ranks_agree(stepper->ranks, status, &warning);
    slv_warn(stepper->warnings, stepper->description->grid.where, "%s", warning.message);
    stepper->warned.front = true;
    return SLV_OK;
}
