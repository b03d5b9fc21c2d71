#include "solver/transfer/donors.h"

#include "solver/transfer/interpolate.h"

#include <math.h>

/* How deep, in earlier spacings, the new fluid may reach into what was solid. */
static const double DEEPEST_IN_SOLID = 2;

static void locate(const slv_grid *grid, const double index[SLV_AXES], double x[SLV_AXES])
{
    for (int d = 0; d < SLV_AXES; d++)
        x[d] = d < grid->dimension ? grid->lo[d] + (index[d] + grid->offset) * grid->spacing[d] : 0;
}

static bool sees(const slv_excerpt *excerpt, slv_geometry *geometry, const double x[SLV_AXES],
                 slv_ijk at)
{
    double index[SLV_AXES], to[SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++) index[d] = (double)at.of[d];
    locate(excerpt->grid, index, to);
    return slv_geometry_sees(geometry, x, to);
}

static slv_range box_around(slv_ijk cell, int dimension, int reach)
{
    slv_range box = slv_range_widen(slv_range_of_point(cell), dimension, reach);
    for (int d = 0; d < dimension; d++) box.from[d]++;
    return box;
}

/* Lists the fluid points of the box. Gives the bits that any of them has, with SLV_WAS_FLUID only
 * if all have it. */
static unsigned list_points(slv_donors *donors, const slv_excerpt *excerpt, slv_ijk cell, int reach)
{
    unsigned any = 0, all = SLV_WAS_FLUID;
    slv_index *point = donors->point;
    donors->reach = reach;
    donors->box = box_around(cell, excerpt->grid->dimension, reach);
    SLV_ROWS (row, donors->box) {
        slv_index first = slv_point_number(excerpt->range, row);
        for (slv_index p = first; p < first + 2 * (slv_index)reach; p++) {
            any |= excerpt->kind[p];
            all &= excerpt->kind[p];
            *point++ = excerpt->kind[p] & SLV_WAS_FLUID ? p : -1;
        }
    }
    return (any & ~(unsigned)SLV_WAS_FLUID) | all;
}

/* Multilinear weights, shared out among the corners that can give. */
static void weigh_corners(slv_donors *donors, slv_ijk cell, int dimension)
{
    double total = 0;
    slv_range corners = box_around(cell, dimension, 1);
    donors->corner_count = 0;
    SLV_POINTS (at, corners) {
        double weight = 1;
        for (int d = 0; d < dimension; d++)
            weight *= at.of[d] > cell.of[d] ? donors->share[d] : 1 - donors->share[d];
        slv_index p = donors->point[slv_point_number(donors->box, at)];
        if (p < 0 || weight == 0) continue;
        donors->corner[donors->corner_count] = p;
        total += donors->weight[donors->corner_count++] = weight;
    }
    for (int c = 0; c < donors->corner_count; c++) donors->weight[c] /= total;
    donors->in_cell = donors->corner_count > 0;
    donors->coincides = donors->corner_count == 1 && total == 1;
}

/* The nearest fluid point within `farthest` spacings that is in sight, or -1. */
static slv_index find_nearest(const slv_excerpt *excerpt, slv_geometry *geometry, slv_ijk cell,
                              const double index[SLV_AXES], double farthest)
{
    int dimension = excerpt->grid->dimension;
    slv_range box = box_around(cell, dimension, SLV_EXCERPT_REACH);
    slv_index nearest = -1;
    double x[SLV_AXES];
    locate(excerpt->grid, index, x);
    SLV_POINTS (at, box) {
        double distance = 0;
        for (int d = 0; d < dimension; d++) distance = hypot(distance, (double)at.of[d] - index[d]);
        slv_index p = slv_point_number(excerpt->range, at);
        if (distance >= farthest || !(excerpt->kind[p] & SLV_WAS_FLUID) ||
            !sees(excerpt, geometry, x, at))
            continue;
        farthest = distance;
        nearest = p;
    }
    return nearest;
}

bool slv_donors_start(slv_donors *donors, slv_excerpt *excerpt)
{
    slv_range all_lines = excerpt->range;
    for (int d = 0; d < excerpt->grid->dimension; d++) {
        all_lines.to[d] = all_lines.from[d] + 1;
        const slv_index lines = slv_range_size(all_lines);
        donors->partial[d] =
            (struct slv_partial){SLV_NEW(&excerpt->arena, double, excerpt->variables *lines),
                                 SLV_NEW(&excerpt->arena, slv_index, lines), 0, NAN};
    }
    return !excerpt->arena.failed;
}

static void outdate_partials(slv_donors *donors, int dimension, const double index[SLV_AXES],
                             bool in_the_open)
{
    bool same = in_the_open;
    for (int d = 0; d < dimension; d++) {
        struct slv_partial *partial = &donors->partial[d];
        same &= partial->index == index[d];
        partial->date += !same;
        partial->index = in_the_open ? index[d] : NAN;
    }
}

bool slv_donors_find(slv_donors *donors, const slv_excerpt *excerpt, slv_geometry *geometry,
                     const double index[SLV_AXES])
{
    int dimension = excerpt->grid->dimension;
    slv_ijk cell = {0};
    bool on_point = true;
    for (int d = 0; d < dimension; d++) {
        cell.of[d] = (slv_index)floor(index[d]);
        donors->share[d] = index[d] - floor(index[d]);
        on_point &= donors->share[d] == 0;
    }
    unsigned kinds = list_points(donors, excerpt, cell, SLV_CENTRED_REACH);
    outdate_partials(donors, dimension, index, kinds == SLV_WAS_FLUID);
    if (kinds != SLV_WAS_FLUID) kinds = list_points(donors, excerpt, cell, SLV_SIDED_REACH);

    const double *x = donors->x;
    locate(excerpt->grid, index, donors->x);
    on_point &= donors->point[slv_point_number(donors->box, cell)] >= 0;
    donors->tested = donors->box;
    if (kinds & SLV_WAS_BESIDE_SOLID && !on_point) {
        donors->tested = box_around(cell, dimension, 2);
        SLV_POINTS (at, donors->tested) {
            slv_index *point = &donors->point[slv_point_number(donors->box, at)];
            if (*point >= 0 && !sees(excerpt, excerpt->geometry, x, at)) *point = -1;
        }
    }
    weigh_corners(donors, cell, dimension);
    if (donors->in_cell) return true;

    /* Nothing is in sight from inside an earlier solid, so there the new solids tell the side. */
    donors->corner[0] =
        slv_geometry_is_fluid(excerpt->geometry, x)
            ? find_nearest(excerpt, excerpt->geometry, cell, index, SLV_EXCERPT_REACH)
            : find_nearest(excerpt, geometry, cell, index, DEEPEST_IN_SOLID);
    donors->weight[0] = 1;
    donors->corner_count = 1;
    return donors->corner[0] >= 0;
}

static const double *point_values(const slv_donors *donors, const slv_excerpt *excerpt, slv_ijk at)
{
    slv_index p = donors->point[slv_point_number(donors->box, at)];
    bool gives =
        p >= 0 && !(excerpt->kind[p] & SLV_WAS_DRY) &&
        (slv_range_holds(donors->tested, at) || sees(excerpt, excerpt->geometry, donors->x, at));
    return gives ? excerpt->balanced + p * excerpt->variables : NULL;
}

/* The quantities, interpolated along the first `axes` axes, at the indices that `at` has along the
 * others. Null for a gap. */
static const double *partial_values(slv_donors *donors, const slv_excerpt *excerpt, int axes,
                                    slv_ijk at)
{
    if (axes == 0) return point_values(donors, excerpt, at);
    const int axis = axes - 1, reach = donors->reach;
    slv_index number = 0;
    for (int d = SLV_INDICES - 1; d > axis; d--)
        number = number * slv_range_extent(excerpt->range, d) + at.of[d] - excerpt->range.from[d];
    struct slv_partial *partial = &donors->partial[axis];
    double *results = partial->values + number * excerpt->variables;
    if (partial->dates[number] == partial->date) return isnan(*results) ? NULL : results;

    /* Takes places on each side of the cell in turn, until that side has a gap. */
    const double *line[2 * SLV_SIDED_REACH] = {0};
    bool open[] = {true, true};
    for (int step = 0, count = 0; step < 2 * reach && count < SLV_INTERPOLATED; step++) {
        int side = step % 2, m = side ? reach + step / 2 : reach - 1 - step / 2;
        if (!open[side]) continue;
        at.of[axis] = donors->box.from[axis] + m;
        line[m] = partial_values(donors, excerpt, axis, at);
        count += open[side] = line[m];
    }
    for (int k = 0; k < excerpt->variables; k++) {
        double values[2 * SLV_SIDED_REACH];
        for (int m = 0; m < 2 * reach; m++) values[m] = line[m] ? line[m][k] : NAN;
        results[k] = slv_interpolate(values, reach, donors->share[axis]);
    }
    partial->dates[number] = partial->date;
    return isnan(*results) ? NULL : results;
}

const double *slv_donors_interpolate(slv_donors *donors, const slv_excerpt *excerpt)
{
    return partial_values(donors, excerpt, excerpt->grid->dimension, slv_range_first(donors->box));
}
