#include "output/compare.h"

#include <math.h>
#include <stdlib.h>

enum { STENCIL = 6 };          /* points along an axis: one order above the best scheme */
enum { REACH = STENCIL / 2 };  /* its largest shift, which extrapolates by at most one spacing */
enum { TILE = 64 };            /* coarse points along an axis that are compared at once */
enum { MARGIN = STENCIL + 1 }; /* fine points around a tile that a stencil can touch */

typedef struct {
    const slv_grid *coarse_grid, *fine_grid;
    slv_geometry *geometry; /* NULL without solids */
    slv_chunk coarse, fine;
    int fields;
    slv_norms *norms;
    slv_index counted, skipped;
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
    bool flat = c->fine_grid->dimension == 1;
    slv_index i = (slv_index)floor(place[0]) - (REACH - 1);
    slv_index j = flat ? 0 : (slv_index)floor(place[1]) - (REACH - 1);
    for (int distance = 0; distance <= 2 * REACH; distance++) {
        for (int across = -REACH; across <= REACH; across++) {
            int up = distance - abs(across);
            if (up < 0 || up > (flat ? 0 : REACH)) continue;
            for (int shift = -up; shift <= up; shift += SLV_MAX(2 * up, 1)) {
                *stencil = (slv_range){{i + across, j + shift, 0},
                                       {i + across + STENCIL, j + shift + (flat ? 1 : STENCIL), 1}};
                if (is_usable(c, *stencil, x)) return true;
            }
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
    c->counted++;
    for (int axis = 0; axis < SLV_AXES; axis++)
        lagrange(place[axis] - (double)stencil.from[axis], slv_range_extent(stencil, axis),
                 weights[axis]);
    slv_index width = slv_range_extent(chunk, 0);
    slv_index first = slv_point_number(chunk, slv_range_first(stencil));
    for (size_t k = 0; k < (size_t)c->fields; k++) {
        const double *fine = c->fine.values + k * c->fine.points + first;
        double value = c->coarse.values[k * c->coarse.points + p], difference = 0;
        for (slv_index j = 0; j < slv_range_extent(stencil, 1); j++)
            for (slv_index i = 0; i < STENCIL; i++)
                difference += weights[1][j] * weights[0][i] * (fine[j * width + i] - value);
        double *norm = c->norms[k].of;
        norm[SLV_L1] += fabs(difference);
        norm[SLV_L2] += difference * difference;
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
    slv_range grid = slv_range_of_grid(c->coarse_grid);
    for (slv_index j = 0; j < grid.to[1]; j += TILE) {
        for (slv_index i = 0; i < grid.to[0]; i += TILE) {
            slv_range tile =
                slv_range_overlap((slv_range){{i, j, 0}, {i + TILE, j + TILE, 1}}, grid);
            slv_range under = {{2 * i, 2 * j, 0}, {2 * (i + TILE), 2 * (j + TILE), 1}};
            under = slv_range_overlap(slv_range_widen(under, c->fine_grid->dimension, MARGIN),
                                      slv_range_of_grid(c->fine_grid));
            SLV_TRY(slv_scan_gather(coarse, tile, &c->coarse, error));
            SLV_TRY(slv_scan_gather(fine, under, &c->fine, error));
            if (slv_rank(ranks) == 0) compare_tile(c);
        }
    }
    return slv_ranks_agree(ranks, c->geometry ? slv_geometry_check(c->geometry, error) : SLV_OK,
                           error);
}

/* The output fields, and then the condition on the errors. */
static slv_status scan_fields(const slv_run *run, size_t side, slv_scan **scan, slv_error *error)
{
    slv_quantities fields = run->description->output.fields;
    size_t count = (size_t)fields.count + 1;
    slv_expr *formulas = calloc(count, sizeof *formulas);
    for (int k = 0; formulas && k <= fields.count; k++)
        formulas[k] = k < fields.count ? fields.items[k].formula : run->description->errors_where;
    slv_status status =
        slv_scan_create(run->description, run->stepper, formulas, count, side * side, scan, error);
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
    slv_status status = scan_fields(coarse, TILE, &coarse_scan, error);
    if (status == SLV_OK)
        status = scan_fields(fine, (size_t)2 * (TILE + MARGIN), &fine_scan, error);
    if (status == SLV_OK) status = compare_tiles(&c, coarse->ranks, coarse_scan, fine_scan, error);
    slv_scan_destroy(coarse_scan);
    slv_scan_destroy(fine_scan);

    for (int k = 0; k < c.fields; k++) {
        norms[k].of[SLV_L1] /= (double)c.counted;
        norms[k].of[SLV_L2] = sqrt(norms[k].of[SLV_L2] / (double)c.counted);
        if (!c.counted) norms[k].of[SLV_LINF] = NAN;
    }
    *skipped = c.skipped;
    return status;
}
