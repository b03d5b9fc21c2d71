/* The terms of a model's equations. */
#include "case/names.h"

static slv_status read_equation(slv_reader *reader, const slv_item *equation)
{
    slv_model *model = &reader->description->model;
    int dimension = reader->description->grid.dimension;
    SLV_TRY(slv_expect_keys(reader, equation, SLV_WORDS("flux", "flux_x", "flux_y", "source")));
    SLV_TRY(slv_exclude(reader, equation, "flux", "flux_x"));
    const slv_item *only = slv_item_find(equation, "flux");
    const slv_item *given[SLV_AXES] = {only ? only : slv_item_find(equation, "flux_x"),
                                       slv_item_find(equation, "flux_y")};
    if (only && !given[1] && dimension > 1)
        return slv_refuse(reader->error, only->key_where,
                          "'%s' has a 1D 'flux', but the domain is 2D; the model needs 'flux_x' "
                          "and 'flux_y'",
                          equation->key);
    slv_expr flux[SLV_AXES] = {SLV_ZERO}, source = SLV_ZERO;
    for (int axis = 0; axis < SLV_AXES; axis++)
        SLV_TRY(slv_formula_in(reader, given[axis], SLV_OF_STATE, &flux[axis]));
    SLV_TRY(slv_formula_in(reader, slv_item_find(equation, "source"), SLV_OF_STATE, &source));
    int variable = slv_name_find(reader, equation->key)->index;
    if (variable < 0) return SLV_OK;
    for (int axis = 0; axis < SLV_AXES; axis++)
        model->flux[axis][variable] = axis < dimension ? flux[axis] : SLV_ZERO;
    model->source[variable] = source;
    return SLV_OK;
}

slv_status slv_read_equations(slv_reader *reader, const slv_item *equations)
{
    slv_model *model = &reader->description->model;
    for (int axis = 0; axis < SLV_AXES; axis++)
        SLV_TAKE(reader, model->flux[axis], model->variables.count);
    SLV_TAKE(reader, model->source, model->variables.count);
    for (SLV_MEMBERS(equation, equations)) SLV_TRY(read_equation(reader, equation));
    return SLV_OK;
}
