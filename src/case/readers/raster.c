/* From a part of a raster, in its file's orientation, to a table with ascending knots. */
#include "case/readers/table_file.h"

#include "base/number.h"

#include <math.h>
#include <stdlib.h>

enum {
    LOADED_WHOLE = 1 << 18, /* samples; a larger raster is loaded in part */
    MARGIN = 3              /* samples around a part, so that its slopes are those of the whole */
};

static slv_where place_of(const slv_raster *raster)
{
    return (slv_where){.file = raster->request.path};
}

slv_status slv_raster_allocate(slv_raster *raster, double columns, double rows, slv_error *error)
{
    if (!(columns >= 1 && columns <= SLV_MAX_KNOTS && rows >= 1 && rows <= SLV_MAX_KNOTS) ||
        columns != floor(columns) || rows != floor(rows))
        return slv_refuse(error, place_of(raster),
                          "this raster has %s columns and %s rows; each must be a whole number "
                          "from 2 to 2^24",
                          slv_rounded(columns, 10).text, slv_rounded(rows, 10).text);
    for (int d = 0; d < 2; d++) {
        raster->count[d] = (size_t)(d ? rows : columns);
        raster->knot[d] = calloc(raster->count[d], sizeof(double));
    }
    return raster->knot[0] && raster->knot[1] ? SLV_OK : slv_no_memory(error);
}

void slv_raster_space_evenly(slv_raster *raster, int axis, double origin, double shift, double step)
{
    for (size_t i = 0; i < raster->count[axis]; i++)
        raster->knot[axis][i] = origin + ((double)i + shift) * step;
}

static bool falls(const slv_raster *raster, int axis)
{
    return raster->knot[axis][0] > raster->knot[axis][raster->count[axis] - 1];
}

static double ascending(const slv_raster *raster, int axis, size_t i)
{
    return raster->knot[axis][falls(raster, axis) ? raster->count[axis] - 1 - i : i];
}

void slv_raster_span(const slv_raster *raster, int axis, double lo, double hi, size_t *from,
                     size_t *to)
{
    const size_t count = raster->count[axis];
    size_t below = 0, within = 0; /* the knots before lo, and those up to hi */
    for (size_t i = 0; i < count; i++) {
        below += raster->knot[axis][i] < lo;
        within += raster->knot[axis][i] <= hi;
    }
    *from = below > MARGIN ? below - MARGIN : 0;
    *to = SLV_MIN(SLV_MAX(below, within) + MARGIN, count);
}

static slv_status lay_out(const slv_raster *raster, const size_t from[2], const size_t count[2],
                          slv_data_table *table, slv_error *error)
{
    SLV_TRY(slv_table_allocate(table, count, place_of(raster), error));
    for (int d = 0; d < 2; d++) {
        slv_knots *axis = &table->axis[d];
        for (size_t i = 0; i < count[d]; i++) axis->knot[i] = ascending(raster, d, from[d] + i);
        axis->first = ascending(raster, d, 0);
        axis->last = ascending(raster, d, raster->count[d] - 1);
    }
    return SLV_OK;
}

static void swap(double *a, double *b)
{
    const double kept = *a;
    *a = *b;
    *b = kept;
}

slv_status slv_raster_load(slv_raster *raster, const size_t from[2], const size_t to[2],
                           slv_data_table *table, slv_error *error)
{
    const size_t count[2] = {to[0] - from[0], to[1] - from[1]}, n = count[0];
    size_t start[2];
    for (int d = 0; d < 2; d++) start[d] = falls(raster, d) ? raster->count[d] - to[d] : from[d];
    SLV_TRY(lay_out(raster, from, count, table, error));
    double *values = table->values;
    SLV_TRY(raster->read(raster, start, count, values, error));
    for (size_t j = 0; falls(raster, 0) && j < count[1]; j++)
        for (size_t i = 0; i < n / 2; i++) swap(&values[j * n + i], &values[j * n + n - 1 - i]);
    for (size_t j = 0; falls(raster, 1) && j < count[1] / 2; j++)
        for (size_t i = 0; i < n; i++)
            swap(&values[j * n + i], &values[(count[1] - 1 - j) * n + i]);
    return slv_table_accept(&raster->request, table, error);
}

slv_status slv_raster_start(slv_raster *raster, slv_data_table *table, bool *whole,
                            slv_error *error)
{
    const size_t origin[2] = {0}, corner[2] = {2, 2};
    for (int d = 0; d < 2; d++)
        for (size_t i = 1; i < raster->count[d]; i++)
            if (!(ascending(raster, d, i - 1) < ascending(raster, d, i)))
                return slv_refuse(
                    error, place_of(raster),
                    "the coordinates must all rise or all fall, but %s stands beside %s",
                    slv_rounded(ascending(raster, d, i - 1), 17).text,
                    slv_rounded(ascending(raster, d, i), 17).text);
    table->arguments = raster->count[1] > 1 ? 2 : 1;
    *whole = SLV_MIN(raster->count[0], raster->count[1]) < 2 ||
             raster->count[0] * raster->count[1] <= LOADED_WHOLE;
    if (*whole) return slv_raster_load(raster, origin, raster->count, table, error);
    SLV_TRY(lay_out(raster, origin, corner, table, error));
    for (int k = 0; k < 4; k++) table->values[k] = NAN;
    return slv_table_prepare(table, place_of(raster), error);
}

void slv_raster_close(slv_raster *raster)
{
    if (!raster) return;
    if (raster->state) raster->close(raster->state);
    for (int d = 0; d < 2; d++) free(raster->knot[d]);
    free(raster);
}
