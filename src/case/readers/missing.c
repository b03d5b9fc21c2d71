/* Numbers that mark missing data: the one that the case names, and those that it should name. */
#include "case/readers/table_file.h"

#include "base/number.h"

#include <math.h>

/* Whether the lowest or the highest value looks like a mark, given the value next to it. */
static bool is_customary_mark(double value, double next)
{
    static const double marks[] = {-99,    -99.9,   -99.99, -999,   -999.9, -999.99, -999.25, 9999,
                                   9999.9, 9999.99, 99999,  999999, 32767,  32768,   65535};
    const double size = fabs(value), share = isfinite(next) ? next / value : 0;
    if (size >= 1e20) return size < 1e39 && share < 1e-9; /* up to the largest float */
    for (size_t k = 0; k < SLV_COUNT(marks); k++) {
        const double signed_as_mark = marks[k] < 0 ? value : size;
        if (signed_as_mark == marks[k] || signed_as_mark == (float)marks[k]) return share <= 0.5;
    }
    return false;
}

/* Keeps the highest two of different values. */
static void keep_highest(double value, double highest[2])
{
    if (!(value > highest[1]) || value == highest[0]) return;
    highest[1] = SLV_MIN(value, highest[0]);
    highest[0] = SLV_MAX(value, highest[0]);
}

slv_status slv_table_accept(const slv_table_request *request, slv_data_table *table,
                            slv_error *error)
{
    const size_t count = (size_t)table->axis[0].count * (size_t)table->axis[1].count;
    const double mark = request->missing;
    const double narrowed = fabs(mark) < 3.4028235e38 ? (float)mark : mark;
    double ends[2][2] = {{-INFINITY, -INFINITY}, {-INFINITY, -INFINITY}}; /* of -value and value */
    for (double *value = table->values; value < table->values + count; value++) {
        if (*value == mark || *value == narrowed) *value = NAN;
        keep_highest(-*value, ends[0]);
        keep_highest(*value, ends[1]);
    }
    for (int k = 0; k < 2 && !request->knows_missing; k++) {
        const double sign = k ? 1 : -1;
        if (!is_customary_mark(sign * ends[k][0], sign * ends[k][1])) continue;
        const slv_digits digits = slv_rounded(sign * ends[k][0], 17);
        return slv_refuse(
            error, request->named_at,
            "the table '%s' holds %s, far from its other values; if that marks missing "
            "data, add 'missing: %s' beside its 'file', and otherwise 'missing: none'",
            table->name, digits.text, digits.text);
    }
    return slv_table_prepare(table, (slv_where){.file = request->path}, error);
}
