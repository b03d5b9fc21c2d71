/* From rows to a table: a series in order, or the points of a lattice in any order. */
#include "case/readers/table_file.h"

#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Points that fill less of their lattice are scattered, and not a raster with holes. */
enum { SPARSEST = 8 };

static slv_where line_of(const slv_table_request *request, const slv_record *record)
{
    return (slv_where){request->path, record->line, 0};
}

static bool same_value(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static void set_ends(slv_knots *axis)
{
    axis->first = axis->knot[0];
    axis->last = axis->knot[axis->count - 1];
}

static slv_status arrange_series(const slv_table_request *request, slv_records *records,
                                 slv_data_table *table, slv_error *error)
{
    slv_record *rows = records->items;
    const bool falls = rows[0].at[0] > rows[records->count - 1].at[0];
    size_t count = 1;
    for (const slv_record *row = rows + 1; row < rows + records->count; row++) {
        const slv_record *before = &rows[count - 1];
        const double x = row->at[0];
        if (x == before->at[0] && same_value(row->value, before->value)) continue;
        if (x == before->at[0])
            return slv_refuse(error, line_of(request, row),
                              "line %d has another value for %s; for a jump, set the two rows a "
                              "little apart",
                              before->line, slv_rounded(x, 15).text);
        if ((x < before->at[0]) != falls)
            return slv_refuse(error, line_of(request, row),
                              "%s follows %s, but a table's argument must only rise or only fall; "
                              "sort the rows, or name the argument first in 'columns'",
                              slv_rounded(x, 15).text, slv_rounded(before->at[0], 15).text);
        rows[count++] = *row;
    }
    SLV_TRY(slv_table_allocate(table, (size_t[]){count, 1}, line_of(request, rows), error));
    for (size_t i = 0; i < count; i++) {
        const slv_record *row = &rows[falls ? count - 1 - i : i];
        table->axis[0].knot[i] = row->at[0];
        table->values[i] = row->value;
    }
    set_ends(&table->axis[0]);
    return SLV_OK;
}

static int by_size(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* The distinct coordinates along an axis, of which those that differ by round-off are one. */
static size_t find_knots(const slv_records *records, int d, double *knots)
{
    const size_t n = records->count;
    for (size_t k = 0; k < n; k++) knots[k] = records->items[k].at[d];
    qsort(knots, n, sizeof *knots, by_size);
    size_t count = 1;
    for (size_t k = 1; k < n; k++) {
        const double noise = 1e-12 * (knots[n - 1] - knots[0]) + 16 * DBL_EPSILON * fabs(knots[k]);
        if (knots[k] - knots[count - 1] > noise) knots[count++] = knots[k];
    }
    return count;
}

static size_t index_of(const slv_knots *axis, double x)
{
    int32_t from = 0, to = axis->count - 1;
    while (from < to) {
        const int32_t middle = (from + to + 1) / 2;
        *(axis->knot[middle] <= x ? &from : &to) = middle - (axis->knot[middle] > x);
    }
    return (size_t)from;
}

static slv_status place_points(const slv_table_request *request, const slv_records *records,
                               slv_data_table *table, int *lines, slv_error *error)
{
    for (const slv_record *row = records->items; row < records->items + records->count; row++) {
        const size_t k = index_of(&table->axis[1], row->at[1]) * (size_t)table->axis[0].count +
                         index_of(&table->axis[0], row->at[0]);
        if (lines[k] && !same_value(table->values[k], row->value))
            return slv_refuse(error, line_of(request, row), "line %d has another value at (%s, %s)",
                              lines[k], slv_rounded(row->at[0], 15).text,
                              slv_rounded(row->at[1], 15).text);
        lines[k] = row->line;
        table->values[k] = row->value;
    }
    return SLV_OK;
}

/* `knots` is scratch, with room for both coordinates of all the records. */
static slv_status arrange_lattice(const slv_table_request *request, const slv_records *records,
                                  double *knots, slv_data_table *table, slv_error *error)
{
    const size_t n = records->count;
    const size_t count[2] = {find_knots(records, 0, knots), find_knots(records, 1, knots + n)};
    const slv_where where = {.file = request->path};
    if (count[0] * count[1] / SPARSEST > n || SLV_MAX(count[0], count[1]) == n)
        return slv_refuse(error, where,
                          "three columns are read as x, y and z, but these %zu points form no "
                          "grid: they have %zu values of x and %zu of y. For a function of one "
                          "argument, name two 'columns'; scattered points must be gridded first",
                          n, count[0], count[1]);
    SLV_TRY(slv_table_allocate(table, count, where, error));
    for (size_t d = 0; d < 2; d++) {
        for (size_t i = 0; i < count[d]; i++) table->axis[d].knot[i] = knots[d * n + i];
        set_ends(&table->axis[d]);
    }
    for (size_t k = 0; k < count[0] * count[1]; k++) table->values[k] = NAN;
    int *lines = calloc(count[0] * count[1] + 1, sizeof *lines);
    const slv_status status =
        lines ? place_points(request, records, table, lines, error) : slv_no_memory(error);
    free(lines);
    return status;
}

slv_status slv_records_arrange(const slv_table_request *request, slv_records *records,
                               slv_data_table *table, slv_error *error)
{
    table->arguments = records->arguments;
    if (records->arguments == 1) return arrange_series(request, records, table, error);
    double *knots = calloc(2 * records->count, sizeof *knots);
    const slv_status status =
        knots ? arrange_lattice(request, records, knots, table, error) : slv_no_memory(error);
    free(knots);
    return status;
}
