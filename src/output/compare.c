#include "output/compare.h"

#include "grid/radial.h"

#include <math.h>
#include <stdlib.h>

enum { STENCIL = 6 };          /* points along an axis: one order above the best scheme */
enum { REACH = STENCIL / 2 };  /* its largest shift, which extrapolates by at most one spacing */
enum { MARGIN = STENCIL + 1 }; /* fine points around a tile that a stencil can touch */

/* The coarse points along an axis that are compared at once. */
static slv_index tile_side(const slv_grid *grid)
{
    return grid->dimension < 3 ? 64 : 16;
}

typedef struct {
    const slv_grid *coarse_grid, *fine_grid;
    slv_geometry *geometry; /* NULL without solids */
    slv_chunk coarse, fine;
    int fields;
    slv_norms *norms;
    double counted; /* points, each by its share of a body of revolution */
    slv_index skipped;
} comparison;

static bool is_usable(const comparison *c, slv_range stencil, const double x[SLV_AXES])
{
    slv_range chunk = c->fine.range;
    if (slv_range_size(slv_range_overlap(stencil, chunk)) != slv_range_size(stencil)) return false;
    if (!c->geometry) return true;
    SLV_POINTS (at, stencil)
        if (c->fine.kinds[slv_point_number(chunk, at)] == SLV_SOLID_POINT) return false;
    /* A wall thinner than a cell covers no point, but hides a corner. */
    for (int corner = 0; corner < 1 << c->fine_grid->dimension; corner++) {
        double at[SLV_AXES];
        for (int axis = 0; axis < SLV_AXES; axis++)
            at[axis] = slv_coordinate(
                c->fine_grid, axis, corner >> axis & 1 ? stencil.to[axis] - 1 : stencil.from[axis]);
        if (!slv_geometry_sees(c->geometry, x, at)) return false;
    }
    return true;
}

/* The usable range of fine points that is most nearly centred on `place`, a fractional index. */
static bool find_stencil(const comparison *c, const double x[SLV_AXES],
                         const double place[SLV_AXES], slv_range *stencil)
{
    const int dimension = SLV_MIN(c->fine_grid->dimension, SLV_AXES);
    for (slv_index distance = 0; distance <= (slv_index)dimension * REACH; distance++) {
        const slv_range shifts =
            slv_range_widen(slv_range_of_point((slv_ijk){0}), dimension, SLV_MIN(distance, REACH));
        SLV_POINTS (shift, shifts) {
            if (llabs(shift.of[0]) + llabs(shift.of[1]) + llabs(shift.of[2]) != distance) continue;
            *stencil = slv_range_of_point((slv_ijk){0});
            for (int axis = 0; axis < dimension; axis++) {
                stencil->from[axis] =
                    (slv_index)floor(place[axis]) - (REACH - 1) + shift.of[dimension - 1 - axis];
                stencil->to[axis] = stencil->from[axis] + STENCIL;
            }
            if (is_usable(c, *stencil, x)) return true;
        }
    }
    return false;
}

/* Lagrange's weights at `place` for the abscissae 0 to count - 1. */
static void lagrange(double place, slv_index count, double weights[STENCIL])
{
    for (int k = 0; k < count; k++) {
        weights[k] = 1;
        for (int m = 0; m < count; m++)
            if (m != k) weights[k] *= (place - m) / (k - m);
    }
}

static void compare_point(comparison *c, slv_ijk point, size_t p)
{
    const slv_grid *grid = c->fine_grid;
    double x[SLV_AXES] = {0}, place[SLV_AXES] = {0}, weights[SLV_AXES][STENCIL] = {{0}};
    for (int axis = 0; axis < SLV_MIN(grid->dimension, SLV_AXES); axis++) {
        x[axis] = slv_coordinate(c->coarse_grid, axis, point.of[axis]);
        place[axis] = 2 * (double)point.of[axis] + grid->offset;
    }
    slv_range stencil, chunk = c->fine.range;
    if (!find_stencil(c, x, place, &stencil)) {
        c->skipped++;
        return;
    }
    const double volume = slv_radial_measure(grid, x);
    c->counted += volume;
    for (int axis = 0; axis < SLV_AXES; axis++)
        lagrange(place[axis] - (double)stencil.from[axis], slv_range_extent(stencil, axis),
                 weights[axis]);
    for (size_t k = 0; k < (size_t)c->fields; k++) {
        double value = c->coarse.values[k * c->coarse.points + p], difference = 0;
        SLV_ROWS (row, stencil) {
            const double *fine = c->fine.values + k * c->fine.points + slv_point_number(chunk, row);
            slv_ijk within = slv_minus(row, slv_range_first(stencil));
            double weight = weights[2][within.of[2]] * weights[1][within.of[1]];
            for (int i = 0; i < STENCIL; i++)
                difference += weight * weights[0][i] * (fine[i] - value);
        }
        double *norm = c->norms[k].of;
        norm[SLV_L1] += volume * fabs(difference);
        norm[SLV_L2] += volume * difference * difference;
        norm[SLV_LINF] = fmax(norm[SLV_LINF], isnan(difference) ? INFINITY : fabs(difference));
    }
}

static void compare_tile(comparison *c)
{
    slv_range tile = c->coarse.range;
    const double *counts = c->coarse.values + (size_t)c->fields * c->coarse.points;
    SLV_POINTS (at, tile) {
        size_t p = (size_t)slv_point_number(tile, at);
        if (counts[p] != 0) compare_point(c, at, p);
    }
}

static slv_status compare_tiles(comparison *c, const slv_ranks *ranks, slv_scan *coarse,
                                slv_scan *fine, slv_error *error)
{
    const slv_index side = tile_side(c->coarse_grid), sides[] = {side, side, side};
    const slv_range grid = slv_range_of_grid(c->coarse_grid), tiles = slv_range_tiles(grid, sides);
    SLV_POINTS (at, tiles) {
        slv_range tile = slv_range_tile(grid, sides, at), under;
        for (int axis = 0; axis < SLV_INDICES; axis++) {
            under.from[axis] = 2 * tile.from[axis] - MARGIN;
            under.to[axis] = 2 * tile.to[axis] + MARGIN;
        }
        SLV_TRY(slv_scan_gather(coarse, tile, &c->coarse, error));
        SLV_TRY(slv_scan_gather(fine, slv_range_overlap(under, slv_range_of_grid(c->fine_grid)),
                                &c->fine, error));
        if (slv_rank(ranks) == 0) compare_tile(c);
    }
    return slv_ranks_agree(ranks, c->geometry ? slv_geometry_check(c->geometry, error) : SLV_OK,
                           error);
}

/* The output fields, and then the condition on the errors, in cubes with this side. */
static slv_status scan_fields(const slv_run *run, slv_index side, slv_scan **scan, slv_error *error)
{
    slv_quantities fields = run->description->output.fields;
    size_t count = (size_t)fields.count + 1, capacity = 1;
    for (int axis = 0; axis < run->description->grid.dimension; axis++) capacity *= (size_t)side;
    slv_expr *formulas = calloc(count, sizeof *formulas);
    for (int k = 0; formulas && k <= fields.count; k++)
        formulas[k] = k < fields.count ? fields.items[k].formula : run->description->errors_where;
    slv_status status =
        slv_scan_create(run->description, run->stepper, formulas, count, capacity, scan, error);
    free(formulas);
    return status;
}

slv_status slv_compare(const slv_run *coarse, const slv_run *fine, slv_norms *norms,
                       slv_index *skipped, slv_error *error)
{
    comparison c = {.coarse_grid = &coarse->description->grid,
                    .fine_grid = &fine->description->grid,
                    .fields = coarse->description->output.fields.count,
                    .norms = norms};
    if (fine->description->solid_count) c.geometry = slv_stepper_geometry(fine->stepper);
    for (int k = 0; k < c.fields; k++) norms[k] = (slv_norms){{0}};

    slv_scan *coarse_scan = NULL, *fine_scan = NULL;
    const slv_index side = tile_side(c.coarse_grid);
    slv_status status = scan_fields(coarse, side, &coarse_scan, error);
    if (status == SLV_OK) status = scan_fields(fine, 2 * (side + MARGIN), &fine_scan, error);
    if (status == SLV_OK) status = compare_tiles(&c, coarse->ranks, coarse_scan, fine_scan, error);
    slv_scan_destroy(coarse_scan);
    slv_scan_destroy(fine_scan);

    for (int k = 0; k < c.fields; k++) {
        norms[k].of[SLV_L1] /= c.counted;
        norms[k].of[SLV_L2] = sqrt(norms[k].of[SLV_L2] / c.counted);
        if (c.counted == 0) norms[k].of[SLV_LINF] = NAN;
    }
    *skipped = c.skipped;
    return status;
}
