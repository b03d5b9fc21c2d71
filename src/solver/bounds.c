/* The model's bounds: at the start, after each step, and where the equations themselves break them.
 */
#include "solver/checks/checks.h"

#include "model/bounds.h"

#include <math.h>

/* Which way the variable makes room, by the first point of each rank that can tell. */
static slv_status find_direction(slv_stepper *self, const slv_bound *bound, slv_expr rise,
                                 double *direction, slv_error *error)
{
    const slv_block *block = &self->block;
    slv_program *program = NULL;
    slv_status status =
        slv_formulas_check(self->description->formulas, bound->quantity.where, error);
    if (status == SLV_OK)
        status = slv_program_create(self->description->formulas, &rise, 1, &program, error);
    double slope = 0;
    SLV_POINTS (at, block->mesh.points) {
        if (!program || fabs(slope) > 0 || !*slv_kind_at(&block->mesh, at)) continue;
        slv_point point = slv_point_at(block, block->fields[0], at, 0);
        slv_inputs inputs = slv_point_inputs(self->description, &point);
        slv_program_run(program, &inputs, 1, &slope, 1);
    }
    slv_program_destroy(program);
    SLV_TRY(slv_ranks_agree(self->ranks, status, error));
    double signs[] = {slope > 0, slope < 0};
    slv_ranks_max(self->ranks, signs, 2);
    *direction = signs[0] > 0 ? -bound->side : bound->side;
    if (signs[0] != signs[1]) return SLV_OK;
    return slv_refuse(error, bound->quantity.where,
                      "'%s' cannot be bounded, since no variable moves it steadily one way",
                      bound->quantity.name);
}

static slv_loan_request request_for(const slv_stepper *self, int bound, double *field, double time)
{
    slv_bound_keeper keeper = self->keepers[bound];
    return (slv_loan_request){
        field,
        time,
        bound,
        keeper.variable,
        keeper.direction,
        fmax(self->history.peak[keeper.variable], self->maxima.scale[keeper.variable])};
}

/* Collective. Names the first point that failed the bound, and forgets the failures. */
static void describe_breach(slv_stepper *self, const slv_bound *bound, const double *field,
                            double time, slv_error *breach)
{
    const slv_block *block = &self->block;
    slv_status status = SLV_OK;
    SLV_POINTS (at, block->mesh.points) {
        if (status != SLV_OK || !(*slv_kind_at(&block->mesh, at) & SLV_BAD_BOUND)) continue;
        slv_point point = slv_point_at(block, field, at, time);
        slv_inputs inputs = slv_point_inputs(self->description, &point);
        double value = NAN;
        slv_evaluate(self->description->formulas, &bound->quantity.formula, 1, &inputs, &value,
                     breach);
        status = slv_fail(breach, "at %s, '%s' is %.7g, %s its bound %g",
                          slv_name_place(self->description, point.x).text, bound->quantity.name,
                          value, bound->side < 0 ? "below" : "above", bound->limit);
    }
    slv_ranks_agree(self->ranks, status, breach);
    slv_forget_failures(&block->mesh);
}

slv_status slv_start_bounds(slv_stepper *self, slv_error *error)
{
    const slv_model *model = &self->description->model;
    self->keepers = SLV_NEW(&self->arena, slv_bound_keeper, model->bound_count);
    SLV_TRY(
        slv_ranks_agree(self->ranks, self->arena.failed ? slv_no_memory(error) : SLV_OK, error));
    for (int b = 0; b < model->bound_count; b++) {
        const slv_bound *bound = &model->bounds[b];
        slv_bound_rule rule = slv_rule_of_bound(self->description, bound);
        self->keepers[b].variable = rule.variable;
        SLV_TRY(find_direction(self, bound, rule.rise, &self->keepers[b].direction, error));
        slv_loan_request request = request_for(self, b, self->block.fields[0], 0);
        if (!slv_find_bad_debts(&self->block.loans, &request)) continue;
        slv_error breach;
        describe_breach(self, bound, request.field, 0, &breach);
        if (!bound->advisory)
            return slv_refuse(error, self->description->initial.where,
                              "in the initial state, %.1900s", breach.message);
        slv_warn(self->warnings, self->description->initial.where,
                 "in the initial state, %s; that bound is not kept", breach.message);
        self->history.released[b] = 1;
    }
    return SLV_OK;
}

slv_status slv_keep_bounds(slv_stepper *self, double *field, double time, int *broken,
                           slv_error *error)
{
    *broken = -1;
    for (int b = 0; b < self->description->model.bound_count && *broken < 0; b++) {
        if (self->history.released[b]) continue;
        slv_loan_request request = request_for(self, b, field, time);
        bool paid;
        SLV_TRY(slv_borrow(&self->block.loans, &request, &paid, error));
        if (!paid) *broken = b;
    }
    return SLV_OK;
}

void slv_release_bound(slv_stepper *self, int bound, const double *field, double time)
{
    const slv_bound *broken = &self->description->model.bounds[bound];
    slv_error breach;
    describe_breach(self, broken, field, time, &breach);
    slv_warn(self->warnings, broken->quantity.where,
             "at t = %.6g, %s, even at first order; the equations or the boundary data take it "
             "there, so that bound is no longer kept",
             time, breach.message);
    self->history.released[bound] = 1;
}
