/* Bounds on a table over a box of arguments. They close in on the value as the box shrinks. */
#include "table/cell.h"

#include <math.h>

enum { MOST_CELLS = 1024 }; /* of a raster; a larger box gets the bounds of the whole */

static const slv_table_bounds NONE = {INFINITY, -INFINITY, false};

static void include(slv_table_bounds *bounds, double value)
{
    if (value < bounds->lo) bounds->lo = value;
    if (value > bounds->hi) bounds->hi = value;
}

/* A cubic's Bezier points lie within the range R of the cell's corners, so their differences bound
 * its derivatives by the share: 3 R, 12 R and 24 R. */
static double steepest(const slv_in_cell at[2], double range, int order_0, int order_1)
{
    static const double growth[] = {1, 3, 12, 24};
    if (order_0 > 3 || order_1 > 3) return 0;
    return range * growth[order_0] * growth[order_1] * (order_0 && order_1 ? 2 : 1) /
           pow(at[0].width, order_0) / pow(at[1].width, order_1);
}

/* The value in the middle, give or take the steepest slope times the way to the ends. */
static void include_curved(const slv_data_table *table, const unsigned char order[2],
                           slv_in_cell end[2][2], const double corner[4], slv_table_bounds *bounds)
{
    slv_table_bounds hull = NONE;
    for (int k = 0; k < 4; k++) include(&hull, corner[k]);
    slv_in_cell middle[2] = {end[0][0], end[1][0]};
    double spread = 0;
    for (int d = 0; d < 2; d++) {
        const double half = (end[d][1].share - end[d][0].share) / 2;
        middle[d].share += half;
        middle[d].held = false;
        spread += half * middle[d].width *
                  steepest(middle, hull.hi - hull.lo, order[0] + !d, order[1] + d);
    }
    const double value = slv_cell_value(table, middle, order);
    const bool plain = !order[0] && !order[1];
    include(bounds, plain ? fmax(value - spread, hull.lo) : value - spread);
    include(bounds, plain ? fmin(value + spread, hull.hi) : value + spread);
}

/* end[d] are the two ends of the box's part in one cell. */
static void include_cell(const slv_data_table *table, const unsigned char order[2],
                         slv_in_cell end[2][2], slv_table_bounds *bounds)
{
    double corner[4];
    const unsigned missing = slv_cell_corners(table, (slv_in_cell[]){end[0][0], end[1][0]}, corner);
    bounds->nan |= missing != 0;
    if (table->cubic && !missing && (table->arguments > 1 || order[0])) {
        include_curved(table, order, end, corner, bounds);
        return;
    }
    for (int k = 0; k < 2 * table->arguments; k++) {
        slv_in_cell at[2] = {end[0][k % 2], end[1][k / 2]};
        at[0].held = at[1].held = false;
        include(bounds, slv_cell_value(table, at, order));
    }
}

static bool may_leave(const slv_data_table *table, const double lo[2], const double hi[2])
{
    for (int d = 0; d < table->arguments; d++)
        if (lo[d] < table->axis[d].lo || hi[d] > table->axis[d].hi) return true;
    return false;
}

static slv_table_bounds bound_values(const slv_data_table *table, const unsigned char order[2],
                                     const double lo[2], const double hi[2])
{
    slv_table_bounds bounds = {NONE.lo, NONE.hi, may_leave(table, lo, hi)};
    int32_t from[2] = {0}, to[2] = {0};
    for (int d = 0; d < table->arguments; d++) {
        const slv_knots *axis = &table->axis[d];
        if (hi[d] < axis->lo || lo[d] > axis->hi) return (slv_table_bounds){NONE.lo, NONE.hi, true};
        from[d] = slv_cell_of(axis, lo[d]);
        to[d] = slv_cell_of(axis, hi[d]);
        if (!order[d]) continue;
        const slv_in_cell low = slv_place_in(axis, from[d], lo[d]);
        const slv_in_cell high = slv_place_in(axis, to[d], hi[d]);
        if (low.held || high.held) include(&bounds, 0);
        from[d] -= from[d] > 0 && low.share <= SLV_CELL_SLACK;
        to[d] += to[d] < axis->count - 2 && high.share >= 1 - SLV_CELL_SLACK;
    }
    if (table->arguments > 1 &&
        (double)(to[0] - from[0] + 1) * (to[1] - from[1] + 1) > MOST_CELLS) {
        const bool plain = !order[0] && !order[1];
        return (slv_table_bounds){plain ? table->least : -INFINITY, plain ? table->most : INFINITY,
                                  bounds.nan || table->missing};
    }
    for (int32_t j = from[1]; j <= to[1]; j++)
        for (int32_t i = from[0]; i <= to[0]; i++) {
            slv_in_cell end[2][2];
            for (int d = 0; d < 2; d++) {
                end[d][0] = slv_place_in(&table->axis[d], d ? j : i, lo[d]);
                end[d][1] = slv_place_in(&table->axis[d], d ? j : i, hi[d]);
            }
            include_cell(table, order, end, &bounds);
        }
    return bounds;
}

slv_table_bounds slv_table_over(const slv_data_table *table, slv_query query, const double lo[2],
                                const double hi[2])
{
    if (lo[0] == hi[0] && lo[1] == hi[1]) {
        const double value = slv_table_at(table, query, lo[0], lo[1]);
        slv_table_bounds single = {NONE.lo, NONE.hi, isnan(value)};
        include(&single, value);
        return single;
    }
    switch (query.question) {
    case SLV_VALUE: return bound_values(table, query.order, lo, hi);
    case SLV_IN_GAP:
    case SLV_AT_GAP:
        return (slv_table_bounds){
            0,
            may_leave(table, lo, hi) ||
                (table->missing && bound_values(table, query.order, lo, hi).nan),
            false};
    case SLV_NEAREST: return (slv_table_bounds){-INFINITY, INFINITY, true};
    case SLV_BY_GAP: return (slv_table_bounds){0, 1, false};
    default: {
        const slv_knots *axis = &table->axis[query.question == SLV_SOLVE_1];
        return (slv_table_bounds){axis->lo, axis->hi, true};
    }
    }
}
