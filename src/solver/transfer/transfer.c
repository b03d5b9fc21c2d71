/* The initial state, from the last state of an earlier run. The balanced quantities are found on
 * the earlier grid, interpolated, and solved for the variables on the new one. Each point's result
 * depends on the earlier points near it alone, so it is the same on any partition. */
#include "solver/transfer/transfer.h"

#include "solver/checks/checks.h"
#include "solver/transfer/shore.h"

#include <math.h>
#include <string.h>

static const double SAME_PLACE = 1e-9; /* in spacings */
/* The factor by which a positive quantity may pass its range over the cell's corners. Each variable
 * is limited on its own, which leaves a quantity such as the pressure free to undershoot. */
static const double MOST_EXCESS = 1.05;

enum { CORNERS = 1 << SLV_AXES };
enum { TILE_POINTS = 1 << 17 }; /* earlier points under the new ones that are filled at once */

typedef struct {
    const slv_description *description;
    slv_geometry *geometry;
    slv_excerpt excerpt;
    slv_program *unbalanced;
    slv_program *balanced, *limits; /* the second gives the positive quantities, then the bounded */
    double *limit_values, *corner_values;
    slv_donors *donors;
    slv_arena arena;
} transfer;

static slv_status prepare(transfer *self, slv_error *error)
{
    const slv_model *model = &self->description->model;
    slv_formulas *pool = self->description->formulas;
    int variables = model->variables.count, count = model->positive.count + model->bound_count;
    slv_expr *limits = SLV_NEW(&self->arena, slv_expr, count);
    self->limit_values = SLV_NEW(&self->arena, double, count);
    self->corner_values = SLV_NEW(&self->arena, double, CORNERS *count);
    self->donors = SLV_NEW(&self->arena, slv_donors, 1);
    if (!limits || self->arena.failed) return slv_no_memory(error);
    for (int k = 0; k < model->positive.count; k++) limits[k] = model->positive.items[k].formula;
    for (int b = 0; b < model->bound_count; b++)
        limits[model->positive.count + b] = model->bounds[b].quantity.formula;
    SLV_TRY(
        slv_program_create(pool, model->unbalanced, (size_t)variables, &self->unbalanced, error));
    SLV_TRY(slv_program_create(pool, model->balanced, (size_t)variables, &self->balanced, error));
    return slv_program_create(pool, limits, (size_t)count, &self->limits, error);
}

/* At an earlier point on the same ground, the state is copied: solving would round it. */
static bool copy_state(transfer *self, slv_point *point)
{
    const slv_excerpt *excerpt = &self->excerpt;
    slv_index first = self->donors->corner[0] * excerpt->variables;
    double balanced[SLV_MAX_VARIABLES];
    memcpy(point->u, excerpt->state + first, (size_t)excerpt->variables * sizeof(double));
    slv_inputs inputs = slv_point_inputs(self->description, point);
    slv_program_run(self->balanced, &inputs, 1, balanced, 1);
    for (int k = 0; k < excerpt->variables; k++)
        if (balanced[k] != excerpt->balanced[first + k]) return false;
    return true;
}

static void solve(transfer *self, const double *balanced, slv_point *point)
{
    slv_inputs inputs = slv_point_inputs(self->description, point);
    inputs.of[SLV_VARIABLE] = slv_same(balanced);
    slv_program_run(self->unbalanced, &inputs, 1, point->u, 1);
}

static bool is_dry(const slv_model *model, const slv_point *point)
{
    return model->dry.variable >= 0 && point->u[model->dry.variable] <= model->dry.threshold;
}

static bool is_admissible(transfer *self, const slv_point *point, bool within_bounds)
{
    const slv_model *model = &self->description->model;
    slv_inputs inputs = slv_point_inputs(self->description, point);
    slv_program_run(self->limits, &inputs, 1, self->limit_values, 1);
    const double *bounded = self->limit_values + model->positive.count;
    bool good = true;
    for (int k = 0; k < model->variables.count; k++) good &= isfinite(point->u[k]) != 0;
    for (int k = 0; k < model->positive.count; k++) good &= self->limit_values[k] > 0;
    for (int b = 0; within_bounds && b < model->bound_count; b++)
        good &= model->bounds[b].side * (bounded[b] - model->bounds[b].limit) <= 0;
    return good;
}

/* Follows is_admissible. The corners' balanced quantities are put on the point's own ground. */
static bool is_near_corners(transfer *self, const slv_point *point)
{
    const slv_donors *donors = self->donors;
    int variables = self->excerpt.variables, count = self->description->model.positive.count;
    if (count == 0) return true;
    double balanced[SLV_MAX_VARIABLES][CORNERS], u[SLV_MAX_VARIABLES][CORNERS];
    for (int k = 0; k < variables; k++)
        for (int c = 0; c < donors->corner_count; c++)
            balanced[k][c] = self->excerpt.balanced[donors->corner[c] * variables + k];
    slv_inputs inputs = slv_point_inputs(self->description, point);
    inputs.of[SLV_VARIABLE] = (slv_input){(double *)balanced, CORNERS, 1};
    slv_program_run(self->unbalanced, &inputs, (size_t)donors->corner_count, (double *)u, CORNERS);
    inputs.of[SLV_VARIABLE].data = (double *)u;
    slv_program_run(self->limits, &inputs, (size_t)donors->corner_count, self->corner_values,
                    CORNERS);
    for (int k = 0; k < count; k++) {
        bool low = true, high = true;
        for (int c = 0; c < donors->corner_count; c++) {
            double corner = self->corner_values[k * CORNERS + c];
            low &= self->limit_values[k] * MOST_EXCESS < corner;
            high &= self->limit_values[k] > MOST_EXCESS * corner;
        }
        if (low || high) return false;
    }
    return true;
}

static bool take_high_order(transfer *self, slv_point *point)
{
    const slv_model *model = &self->description->model;
    if (!self->donors->in_cell || slv_has_dry_corner(self->donors, &self->excerpt)) return false;
    const double *balanced = slv_donors_interpolate(self->donors, &self->excerpt);
    if (!balanced) return false;
    solve(self, balanced, point);
    if (is_dry(model, point) || !is_admissible(self, point, true) || !is_near_corners(self, point))
        return false;
    if (model->dry.variable >= 0) slv_limit_ratios(self->donors, &self->excerpt, model, point->u);
    return true;
}

/* A mean with positive weights stays in any convex set of states. */
static void take_mean(transfer *self, slv_point *point)
{
    const slv_model *model = &self->description->model;
    const slv_donors *donors = self->donors;
    const slv_excerpt *excerpt = &self->excerpt;
    int variables = excerpt->variables, depth = model->dry.variable;
    double balanced[SLV_MAX_VARIABLES] = {0};
    for (int k = 0; k < variables; k++) {
        double first = balanced[k] = excerpt->balanced[donors->corner[0] * variables + k];
        for (int c = 1; c < donors->corner_count; c++)
            balanced[k] +=
                donors->weight[c] * (excerpt->balanced[donors->corner[c] * variables + k] - first);
    }
    if (slv_has_dry_corner(donors, excerpt))
        balanced[depth] = slv_shore_level(donors, excerpt, depth);
    solve(self, balanced, point);
    if (depth < 0) return;
    if (isnan(balanced[depth]) || is_dry(model, point))
        memset(point->u, 0, sizeof point->u);
    else
        slv_limit_ratios(donors, excerpt, model, point->u);
}

static slv_status find_index(const transfer *self, slv_ijk at, const slv_point *point,
                             double index[SLV_AXES], slv_error *error)
{
    const slv_description *description = self->description;
    const slv_grid *earlier = self->excerpt.grid;
    for (int d = 0; d < earlier->dimension; d++) {
        index[d] = slv_earlier_index(earlier, &description->grid, d, at.of[d]);
        double spacings = index[d] + earlier->offset;
        double length = (earlier->hi[d] - earlier->lo[d]) / earlier->spacing[d];
        if (!earlier->periodic[d] && (spacings < -SAME_PLACE || spacings > length + SAME_PLACE))
            return slv_refuse(error, description->initial.where,
                              "the fluid at %s lies outside the domain of the run in '%s', where "
                              "%c runs from %.10g to %.10g",
                              slv_name_place(description, point->x).text, description->earlier_run,
                              'x' + d, earlier->lo[d], earlier->hi[d]);
    }
    return SLV_OK;
}

/* `at` is the point's global index. */
static slv_status fill_point(transfer *self, slv_ijk at, slv_point *point, slv_error *error)
{
    const slv_description *description = self->description;
    double index[SLV_AXES] = {0};
    SLV_TRY(find_index(self, at, point, index, error));
    if (!slv_donors_find(self->donors, &self->excerpt, self->geometry, index))
        return slv_refuse(error, description->initial.where,
                          "the run in '%s' had no fluid point near %s to take the state from; a "
                          "solid covered that place, or its grid was too coarse to reach it",
                          description->earlier_run, slv_name_place(description, point->x).text);
    if (!(self->donors->coincides && copy_state(self, point))) {
        if (take_high_order(self, point)) return SLV_OK;
        take_mean(self, point);
    }
    if (is_admissible(self, point, false)) return SLV_OK;
    char fault[512] = "";
    slv_find_fault(description, point, fault, sizeof fault);
    return slv_refuse(error, description->initial.where,
                      "the state from '%s' is not admissible at %s: %s", description->earlier_run,
                      slv_name_place(description, point->x).text, fault);
}

/* The tile's indices are the block's own. */
static slv_status fill_tile(transfer *self, slv_block *block, slv_range tile, slv_error *error)
{
    const slv_mesh *mesh = &block->mesh;
    SLV_TRY(slv_excerpt_read(&self->excerpt,
                             slv_range_from(tile, slv_minus((slv_ijk){0}, mesh->first)), error));
    if (!slv_donors_start(self->donors, &self->excerpt)) return slv_no_memory(error);
    const slv_range turned = {{tile.from[2], tile.from[1], tile.from[0]},
                              {tile.to[2], tile.to[1], tile.to[0]}};
    slv_point point = {0};
    SLV_POINTS (zyx, turned) {
        const slv_ijk at = {{zyx.of[2], zyx.of[1], zyx.of[0]}};
        if (!*slv_kind_at(mesh, at)) continue;
        for (int d = 0; d < SLV_AXES; d++) point.x[d] = mesh->x[d][at.of[d]];
        SLV_TRY(fill_point(self, slv_plus(mesh->first, at), &point, error));
        double *u = block->fields[0] + slv_offset(&mesh->layout, block->variables, at);
        for (int k = 0; k < block->variables; k++) u[k * mesh->layout.pitch] = point.u[k];
    }
    return SLV_OK;
}

static slv_status fill_block(transfer *self, slv_block *block, slv_error *error)
{
    const slv_grid *grid = &self->description->grid, *earlier = self->excerpt.grid;
    const slv_range points = block->mesh.points;
    slv_index side[SLV_INDICES] = {1, 1, 1};
    for (int d = 0; d < grid->dimension; d++) {
        double length = pow(TILE_POINTS, 1.0 / grid->dimension) * earlier->spacing[d];
        side[d] = (slv_index)fmin(ceil(length / grid->spacing[d]), SLV_MAX_POINTS);
    }
    const slv_range tiles = slv_range_tiles(points, side);
    SLV_POINTS (at, tiles) SLV_TRY(fill_tile(self, block, slv_range_tile(points, side, at), error));
    return SLV_OK;
}

slv_status slv_transfer_state(slv_block *block, slv_geometry *geometry,
                              const slv_earlier_state *earlier, slv_error *error)
{
    SLV_TRY(slv_check_earlier_run(block, earlier->description, error));
    if (slv_range_size(block->mesh.points) == 0) return SLV_OK;
    transfer self = {.description = block->description, .geometry = geometry};
    slv_status status = prepare(&self, error);
    if (status == SLV_OK)
        status = slv_excerpt_open(&self.excerpt, earlier, block->description, error);
    if (status == SLV_OK) status = fill_block(&self, block, error);
    /* A lack of memory hides points from sight, so it comes before any other finding. */
    if (self.excerpt.geometry && slv_geometry_check(self.excerpt.geometry, error) != SLV_OK)
        status = error->status;
    if (slv_geometry_check(geometry, error) != SLV_OK) status = error->status;
    slv_excerpt_free(&self.excerpt);
    slv_program_destroy(self.unbalanced);
    slv_program_destroy(self.balanced);
    slv_program_destroy(self.limits);
    slv_arena_free(&self.arena);
    return status;
}
