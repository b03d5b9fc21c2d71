/* Whether a model can be turned about an axis. Its formulas are compared at trial states, on the
 * axis itself: a velocity or a force that a case gives as a formula of position must vanish there,
 * and may be anything elsewhere. */
#include "case/implicit.h"
#include "case/revolution.h"
#include "case/terms.h"

#include <math.h>

enum { TRIALS = 4 };
static const double ROUND_OFF = 1e-9; /* of the formulas' size */

slv_status slv_try_formulas(slv_reader *reader, const slv_expr *formulas, size_t count, int trial,
                            int axis, double coordinate, double *values)
{
    const slv_description *description = reader->description;
    const slv_model *model = &description->model;
    const slv_grid *grid = &description->grid;
    double u[SLV_MAX_VARIABLES], x[SLV_AXES], time = 0.3 * trial;
    for (int k = 0; k < SLV_MAX_VARIABLES; k++) u[k] = 0.6 + 0.3 * sin(1 + 2.1 * k + 0.9 * trial);
    for (int v = 0; v < model->vector_count; v++)
        for (int d = 0; d < grid->dimension; d++) u[model->vectors[v][d]] *= 0.4;
    for (int d = 0; d < SLV_AXES; d++)
        x[d] = grid->lo[d] + (trial + 0.6) / TRIALS * (grid->hi[d] - grid->lo[d]);
    x[axis] = coordinate;
    slv_inputs inputs =
        slv_inputs_at(description, (slv_sample){.u = slv_same(u), .x = slv_same(x), .time = &time});
    SLV_TRY(slv_load_parts(reader, formulas, count));
    slv_give_roots(description, &inputs, u);
    return slv_evaluate(reader->pool, formulas, count, &inputs, values, reader->error);
}

/* A formula that is not finite on the axis cannot be judged, and passes. Its size is taken away
 * from the axis too, since there it may be no more than the round-off of a 0. */
static slv_status compare(slv_reader *reader, slv_expr one, slv_expr other, bool *differ)
{
    const slv_grid *grid = &reader->description->grid;
    const int axis = slv_radial_axis(grid);
    const slv_expr pair[] = {one, other};
    *differ = false;
    for (int trial = 0; one != other && trial < TRIALS; trial++) {
        double on[2], off[2];
        SLV_TRY(slv_try_formulas(reader, pair, 2, trial, axis, 0, on));
        SLV_TRY(slv_try_formulas(reader, pair, 2, trial, axis, 0.37 * grid->hi[axis], off));
        *differ |= fabs(on[0] - on[1]) > ROUND_OFF * fmax(fabs(on[0]) + fabs(on[1]), fabs(off[0]));
    }
    return SLV_OK;
}

slv_status slv_expect_isotropic(slv_reader *reader, int variable, slv_expr one, slv_expr other)
{
    const slv_description *description = reader->description;
    bool differ;
    SLV_TRY(compare(reader, one, other, &differ));
    if (!differ) return SLV_OK;
    return slv_refuse(reader->error, slv_geometry_item(reader)->where,
                      "'%s' needs a model of scalars and vectors that is the same in every "
                      "direction, and the equation of '%s' does not show that; check its terms "
                      "along each axis, or add those along %c",
                      slv_geometry_name(&description->grid),
                      description->model.variables.items[variable].name,
                      'x' + description->grid.dimension);
}

/* Whether a formula fails to keep its sign, or to change it, when the radial components turn. */
static slv_status breaks_mirror(slv_reader *reader, slv_expr formula, bool odd, bool *breaks)
{
    const slv_model *model = &reader->description->model;
    slv_binding turned[SLV_MAX_VARIABLES];
    for (int v = 0; v < model->vector_count; v++) {
        int k = model->vectors[v][slv_radial_axis(&reader->description->grid)];
        turned[v].symbol = model->variables.items[k].formula;
        turned[v].formula = slv_negate(reader->pool, turned[v].symbol);
    }
    slv_expr image;
    slv_substitute(reader->pool, turned, (size_t)model->vector_count, &formula, 1, &image);
    return compare(reader, formula, odd ? slv_negate(reader->pool, image) : image, breaks);
}

/* The radial flux, and each product's coefficient times its potential, which turns like a flux. */
static slv_expr radial_terms(const slv_reader *reader, int k)
{
    const slv_model *model = &reader->description->model;
    const int axis = slv_radial_axis(&reader->description->grid);
    slv_expr sum = model->flux[axis][k];
    for (int p = 0; p < model->products[axis].count; p++) {
        const slv_product *product = &model->products[axis].items[p];
        sum = slv_add(reader->pool, sum,
                      slv_multiply(reader->pool, product->coefficient[k], product->potential));
    }
    return sum;
}

/* A lone scalar is conserved whatever its flux. Among several variables, that flux may as well be
 * the pressure of a momentum that is not listed. */
static slv_status report_flux(slv_reader *reader, const char *variable, bool has_axis)
{
    slv_description *description = reader->description;
    const slv_model *model = &description->model;
    const slv_where where = slv_geometry_item(reader)->where;
    if (model->variables.count > 1 || model->vector_count)
        return slv_refuse(reader->error, where,
                          "'%s' needs a model that a mirror through the axis does not change, but "
                          "the terms of '%s' along %c do change; %s",
                          slv_geometry_name(&description->grid), variable,
                          'x' + slv_radial_axis(&description->grid),
                          model->vector_count
                              ? "a tensor or a flow across the axis cannot be turned"
                              : "list its velocities or momenta under 'vectors', as in [[mx, my]]");
    if (has_axis)
        slv_warn(&description->warnings, where,
                 "the radial flux of '%s' is not 0 on the axis. Nothing passes there, so '%s' will "
                 "pile up or drain away; if it is a velocity, list it under 'vectors'",
                 variable, variable);
    return SLV_OK;
}

slv_status slv_check_mirror(slv_reader *reader)
{
    slv_description *description = reader->description;
    const slv_model *model = &description->model;
    const bool has_axis = slv_is_axis(&description->grid, 2 * slv_radial_axis(&description->grid));
    for (int k = 0; k < model->variables.count; k++) {
        const char *name = model->variables.items[k].name;
        bool is_radial = slv_radial_components(description) >> k & 1, breaks;
        SLV_TRY(breaks_mirror(reader, radial_terms(reader, k), !is_radial, &breaks));
        if (breaks) SLV_TRY(report_flux(reader, name, has_axis));
        SLV_TRY(breaks_mirror(reader, model->source[k], is_radial, &breaks));
        if (breaks && has_axis)
            slv_warn(&description->warnings, slv_geometry_item(reader)->where,
                     "the source of '%s' has a radial part that is not 0 on the axis, so the "
                     "solution is not smooth there",
                     name);
    }
    return SLV_OK;
}
