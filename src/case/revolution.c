/* The key `geometry`, and the axis that it puts into a domain. */
#include "case/revolution.h"

#include "base/number.h"
#include "case/terms.h"

#include <math.h>
#include <string.h>

static const char *const geometry_names[] = {"cartesian", "axisymmetric", "cylindrical",
                                             "spherical", NULL};
static const struct {
    int dimension, radial_power;
} geometries[] = {{0, 0}, {2, 1}, {1, 1}, {1, 2}};

const char *slv_geometry_name(const slv_grid *grid)
{
    for (size_t k = 1; k < SLV_COUNT(geometries); k++)
        if (geometries[k].dimension == grid->dimension &&
            geometries[k].radial_power == grid->radial_power)
            return geometry_names[k];
    return geometry_names[0];
}

uint64_t slv_radial_components(const slv_description *description)
{
    const slv_model *model = &description->model;
    uint64_t radial = 0;
    for (int v = 0; description->grid.radial_power && v < model->vector_count; v++)
        radial |= UINT64_C(1) << model->vectors[v][slv_radial_axis(&description->grid)];
    return radial;
}

bool slv_is_radial_force(const slv_description *description, int probe, int quantity)
{
    const slv_grid *grid = &description->grid;
    const slv_probe *own = &description->probes[probe];
    return grid->radial_power && own->boundary >= 0 &&
           !strcmp(own->quantities.items[quantity].name,
                   grid->dimension == 1 ? "force_x" : "force_y");
}

static slv_expr spreading(const slv_description *description, slv_expr *const *flux,
                          const slv_expr *hoop, int variable)
{
    if (!description->grid.radial_power || slv_radial_components(description) >> variable & 1)
        return hoop[variable];
    return slv_add(description->formulas, flux[slv_radial_axis(&description->grid)][variable],
                   hoop[variable]);
}

slv_expr slv_spreading(const slv_description *description, int variable)
{
    return spreading(description, description->model.flux, description->model.hoop, variable);
}

slv_expr slv_diffusive_spreading(const slv_description *description, int variable)
{
    return spreading(description, description->model.diffusion, description->model.hoop_diffusion,
                     variable);
}

slv_expr slv_over_radius(const slv_description *description, slv_expr formula, slv_expr slope,
                         double near)
{
    slv_formulas *pool = description->formulas;
    int axis = slv_radial_axis(&description->grid);
    slv_expr r = slv_symbol(pool, SLV_POSITION, axis);
    slv_expr least =
        slv_multiply(pool, slv_number(pool, near), slv_symbol(pool, SLV_SPACING, axis));
    return slv_if(pool, slv_binary(pool, SLV_LESS, slv_unary(pool, SLV_ABS, r), least), slope,
                  slv_divide(pool, formula, r));
}

slv_item *slv_geometry_item(const slv_reader *reader)
{
    return slv_item_find(slv_item_find(reader->root, "domain"), "geometry");
}

slv_status slv_read_geometry(slv_reader *reader)
{
    slv_grid *grid = &reader->description->grid;
    const slv_item *item = slv_geometry_item(reader);
    int chosen = 0;
    SLV_TRY(slv_choice_in(reader, item, geometry_names, &chosen));
    grid->radial_power = geometries[chosen].radial_power;
    if (!chosen || geometries[chosen].dimension == grid->dimension) return SLV_OK;
    static const char *const advice[] = {
        "use 'cylindrical' or 'spherical', in which x is the radius",
        "use 'axisymmetric', in which y is the radius", "leave 'geometry' out"};
    return slv_refuse(reader->error, item->where,
                      "'%s' is for a %dD domain, and this one is %dD; %s", item->text,
                      geometries[chosen].dimension, grid->dimension, advice[grid->dimension - 1]);
}

/* Every point must be at least half a spacing from the axis, or its tiny volume would set the step.
 * A mirror keeps the order only if it lies midway between two points. */
slv_status slv_check_radius(slv_reader *reader)
{
    const slv_grid *grid = &reader->description->grid;
    if (!grid->radial_power) return SLV_OK;
    const int axis = slv_radial_axis(grid);
    const char name[] = {(char)('x' + axis), 0};
    const slv_item *range = slv_item_find(slv_item_find(reader->root, "domain"), name);
    const slv_item *offset = slv_item_find(slv_item_find(reader->root, "grid"), "offset");
    if (grid->lo[axis] < 0)
        return slv_refuse(reader->error, range->where,
                          "'%s' is the radius of this %s domain, so it cannot start at %s; start "
                          "it at 0, on the axis",
                          name, slv_geometry_name(grid), slv_rounded(grid->lo[axis], 6).text);
    if (grid->periodic[axis])
        return slv_refuse(reader->error, slv_item_find(reader->root, "boundary")->key_where,
                          "'%s' is the radius of this %s domain, so it cannot be periodic; give "
                          "'%s' another condition",
                          name, slv_geometry_name(grid), slv_side_names[2 * axis + 1]);
    if (!offset || grid->offset == 0.5) return SLV_OK;
    if (grid->lo[axis] == 0)
        return slv_refuse(reader->error, offset->where,
                          "the axis must lie half a spacing from the first point; leave 'offset' "
                          "out, or make it 0.5");
    if (slv_coordinate(grid, axis, 0) >= 0.5 * grid->spacing[axis]) return SLV_OK;
    return slv_refuse(reader->error, offset->where,
                      "this 'offset' puts a point within half a spacing of the axis; leave it "
                      "out, or refine the grid");
}

slv_status slv_place_axis(slv_reader *reader, const slv_item *conditions)
{
    slv_description *description = reader->description;
    const int side = 2 * slv_radial_axis(&description->grid);
    if (!slv_is_axis(&description->grid, side)) return SLV_OK;
    description->boundaries[side].kind = SLV_SYMMETRY;
    description->boundaries[side].where = slv_geometry_item(reader)->key_where;
    const slv_item *given = slv_item_find(conditions, slv_side_names[side]);
    if (!given) return SLV_OK;
    return slv_refuse(reader->error, given->key_where,
                      "'%s' is the axis of this %s domain, and takes no condition; remove it",
                      given->key, slv_geometry_name(&description->grid));
}

/* Whether a source is a + b/r at the radii `size`, twice and four times that. */
static slv_status falls_as_inverse(slv_reader *reader, slv_expr source, int axis, double size,
                                   bool *falls)
{
    double q[3];
    for (int n = 0; n < 3; n++)
        SLV_TRY(slv_try_formulas(reader, &source, 1, 0, axis, ldexp(size, n), &q[n]));
    double first = q[0] - q[1], second = q[1] - q[2];
    *falls |= fabs(first - 2 * second) < 0.01 * fabs(first) && fabs(first) > 1e-9 * fabs(q[0]);
    return SLV_OK;
}

slv_status slv_hint_at_geometry(slv_reader *reader)
{
    slv_description *description = reader->description;
    const slv_model *model = &description->model;
    const slv_grid *grid = &description->grid;
    const unsigned needed = SLV_KIND(SLV_VARIABLE) | SLV_KIND(SLV_POSITION);
    if (grid->dimension == SLV_AXES || slv_geometry_item(reader) ||
        model->variables.count > SLV_MAX_VARIABLES)
        return SLV_OK;
    for (int k = 0; k < model->variables.count; k++)
        for (int axis = 0; axis < grid->dimension; axis++) {
            if (~slv_formula_reads(reader->pool, model->source[k]) & needed) continue;
            /* Near 0 the term stands out from others, and far away from a guard against 1/0. */
            bool falls = false;
            SLV_TRY(
                falls_as_inverse(reader, model->source[k], axis, 1e-5 * grid->hi[axis], &falls));
            SLV_TRY(falls_as_inverse(reader, model->source[k], axis, grid->hi[axis] / 4, &falls));
            if (!falls) continue;
            const slv_quantity *variable = &model->variables.items[k];
            const slv_item *own =
                slv_item_find(slv_item_find(reader->root, "source"), variable->name);
            slv_warn(&description->warnings, own ? own->where : variable->where,
                     "the source of '%s' has 1/%c, like that of an axis of symmetry. As a source "
                     "that does not conserve; remove it, and give the domain %s",
                     variable->name, 'x' + axis,
                     grid->dimension == 1 ? "'geometry: cylindrical' or 'geometry: spherical'"
                                          : "'geometry: axisymmetric', with y as the radius");
            return SLV_OK;
        }
    return SLV_OK;
}
