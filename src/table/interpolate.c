/* The answer to a query at a point. */
#include "table/cell.h"

#include <math.h>

static slv_in_cell locate(const slv_knots *axis, double x)
{
    return slv_place_in(axis, slv_cell_of(axis, x), x);
}

static bool covers(const slv_knots *axis, double x)
{
    return axis->count < 2 || (axis->lo <= x && x <= axis->hi);
}

/* A bit for each corner whose sample reaches the place. A raster's sample stands for its pixel,
 * which is half a cell each way; that of a series stands for its own argument alone. */
static unsigned corners_in_reach(const slv_data_table *table, const slv_in_cell at[2])
{
    const double reach = (table->arguments > 1 ? 0.5 : 0) + SLV_CELL_SLACK;
    unsigned near = 0;
    for (int k = 0; k < 4; k++) {
        const int row = k / 2;
        if (fabs(at[0].share - k % 2) <= reach && fabs(at[1].share - row) <= reach) near |= 1U << k;
    }
    return near;
}

static bool is_gap(const slv_data_table *table, const slv_in_cell at[2], slv_question question)
{
    if (question == SLV_BY_GAP && (at[0].held || at[1].held)) return true;
    double corner[4];
    const unsigned missing = table->missing ? slv_cell_corners(table, at, corner) : 0;
    if (!missing) return false;
    const unsigned near = corners_in_reach(table, at);
    return question == SLV_BY_GAP || !(near & ~missing) ||
           (question == SLV_AT_GAP && near & missing);
}

/* On a knot, a derivative that jumps there is the mean of its two sides. */
static double derivative(const slv_data_table *table, const slv_in_cell at[2],
                         const unsigned char order[2], int d)
{
    if (d == 2) return slv_cell_value(table, at, order);
    const double own = derivative(table, at, order, d + 1);
    const int side = at[d].share <= SLV_CELL_SLACK ? -1 : at[d].share >= 1 - SLV_CELL_SLACK;
    const slv_knots *axis = &table->axis[d];
    const int32_t cell = at[d].cell + side;
    if (order[d] <= table->cubic || !side || cell < 0 || cell > axis->count - 2) return own;
    slv_in_cell beside[2] = {at[0], at[1]};
    beside[d] = slv_place_in(axis, cell, axis->knot[cell + (side < 0)]);
    return (own + derivative(table, beside, order, d + 1)) / 2;
}

/* The nearest sample with a value in the row or the column of a place; NaN if there is none. */
static double nearest_sample(const slv_data_table *table, const slv_in_cell at[2])
{
    const ptrdiff_t columns = table->axis[0].count, rows = table->axis[1].count;
    const ptrdiff_t i = at[0].cell + (at[0].share > 0.5), j = at[1].cell + (at[1].share > 0.5);
    const double *own = table->values + j * columns + i;
    for (ptrdiff_t way = 1; way < SLV_MAX(columns, rows); way++) {
        if (i >= way && !isnan(own[-way])) return own[-way];
        if (i + way < columns && !isnan(own[way])) return own[way];
        if (j >= way && !isnan(own[-way * columns])) return own[-way * columns];
        if (j + way < rows && !isnan(own[way * columns])) return own[way * columns];
    }
    return NAN;
}

static double answer(const slv_data_table *table, slv_query query, double a, double b);

/* Past an end e, f(x) = 2 f(e) - f(2 e - x). It has no kink, and no noise of the last cell grows.
 */
static double reflected(const slv_data_table *table, slv_query query, double at[2], int d)
{
    const slv_knots *axis = &table->axis[d];
    const double lo = axis->knot[0], hi = axis->knot[axis->count - 1], end = at[d] < lo ? lo : hi;
    at[d] = fmax(lo, fmin(end + (end - at[d]), hi));
    const double image = answer(table, query, at[0], at[1]);
    if (query.order[d]) return query.order[d] % 2 ? image : -image;
    at[d] = end;
    return 2 * answer(table, query, at[0], at[1]) - image;
}

static bool is_continued(const slv_knots *axis, double x)
{
    return axis->continued && (x < axis->knot[0] || x > axis->knot[axis->count - 1]);
}

static double answer(const slv_data_table *table, slv_query query, double a, double b)
{
    const slv_question question = (slv_question)query.question;
    if (question == SLV_SOLVE_0) return slv_table_solve(table, 0, a, b);
    if (question == SLV_SOLVE_1) return slv_table_solve(table, 1, b, a);
    const bool of_gaps = question != SLV_VALUE && question != SLV_NEAREST;
    if (isnan(a) || isnan(b)) return of_gaps ? 0 : NAN;
    for (int d = 0; d < 2 && question == SLV_NEAREST; d++)
        if (is_continued(&table->axis[d], d ? b : a))
            return reflected(table, query, (double[]){a, b}, d);
    const slv_in_cell at[2] = {locate(&table->axis[0], a), locate(&table->axis[1], b)};
    const bool outside = !covers(&table->axis[0], a) || !covers(&table->axis[1], b);
    const bool missing = is_gap(table, at, question), plain = !query.order[0] && !query.order[1];
    if (of_gaps) return outside || missing;
    if (question == SLV_VALUE && (outside || missing)) return NAN;
    if (missing) return plain ? nearest_sample(table, at) : 0;
    return plain ? slv_cell_value(table, at, query.order) : derivative(table, at, query.order, 0);
}

void slv_table_apply(const slv_data_table *table, slv_query query, const double *a, const double *b,
                     size_t count, double *out)
{
    /* Neighbours often ask the same, as they do of a function of time. */
    double last[2] = {NAN, NAN};
    for (size_t i = 0; i < count; i++) {
        const bool same = i && a[i] == last[0] && b[i] == last[1];
        last[0] = a[i];
        last[1] = b[i];
        out[i] = same ? out[i - 1] : answer(table, query, last[0], last[1]);
    }
}
