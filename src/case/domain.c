/* The extent of the domain and the grid on it. */
#include "base/number.h"
#include "case/reader.h"

#include <float.h>
#include <math.h>

static const char *const axis_names[SLV_AXES] = {"x", "y", "z"};

static const double round_off = 1e-9;    /* of a count of spacings; lets 1/0.1 pass for 10 */
static const double least_digits = 1024; /* a spacing is at least this many round-offs of x */

slv_status slv_read_dimension(slv_reader *reader)
{
    slv_item *domain, *x;
    SLV_TRY(slv_require(reader, reader->root, "domain", "{x: [0, 1]}", &domain));
    SLV_TRY(slv_expect_keys(reader, domain, SLV_WORDS("x", "y", "z", "geometry", "solids")));
    SLV_TRY(slv_require(reader, domain, "x", "[0, 1]", &x));
    const slv_item *y = slv_item_find(domain, "y"), *z = slv_item_find(domain, "z");
    if (z && !y)
        return slv_refuse(reader->error, z->key_where,
                          "a domain with 'z' is 3D, and needs a 'y' too");
    reader->description->grid.dimension = z ? 3 : y ? 2 : 1;
    return SLV_OK;
}

slv_status slv_interval_in(slv_reader *reader, const slv_item *item, unsigned reads, double *lo,
                           double *hi)
{
    if (!item) return SLV_OK;
    SLV_TRY(slv_expect_list(reader, item, "[0, 1]"));
    if (item->count != 2)
        return slv_refuse(reader->error, item->where,
                          "'%s' needs 2 numbers, as in [0, 1.5], not %zu", item->key, item->count);
    SLV_TRY(slv_number_in(reader, item->first, reads, lo));
    SLV_TRY(slv_number_in(reader, item->last, reads, hi));
    if (*lo < *hi && isfinite(*hi - *lo)) return SLV_OK;
    return slv_refuse(reader->error, item->where,
                      "'%s' runs from %s to %s; it must run upwards, over a finite length",
                      item->key, slv_rounded(*lo, 6).text, slv_rounded(*hi, 6).text);
}

static slv_status set_count(slv_reader *reader, const slv_item *item, int axis, double count)
{
    slv_grid *grid = &reader->description->grid;
    if (count > SLV_MAX_POINTS)
        return slv_refuse(reader->error, item->where,
                          "%s points along %s would not fit in memory; the limit is 2^30",
                          slv_rounded(count, 3).text, axis_names[axis]);
    if (count < 1)
        return slv_refuse(reader->error, item->where,
                          "a spacing of %s leaves no point along %s; choose a smaller one",
                          slv_rounded(grid->spacing[axis], 6).text, axis_names[axis]);
    double size = fmax(fabs(grid->lo[axis]), fabs(grid->hi[axis]));
    if (grid->spacing[axis] < least_digits * fmax(DBL_EPSILON * size, DBL_MIN))
        return slv_refuse(reader->error, item->where,
                          "a spacing of %s is lost in the round-off of %s; move the domain "
                          "towards 0",
                          slv_rounded(grid->spacing[axis], 6).text, axis_names[axis]);
    grid->points[axis] = (slv_index)count;
    return SLV_OK;
}

static slv_status count_points(slv_reader *reader, const slv_item *item, int axis, double spacing)
{
    slv_grid *grid = &reader->description->grid;
    double length = grid->hi[axis] - grid->lo[axis], ratio = length / spacing;
    double slack =
        round_off + 4 * DBL_EPSILON * (fabs(grid->lo[axis]) + fabs(grid->hi[axis])) / spacing;
    grid->spacing[axis] = spacing;
    if (ratio > SLV_MAX_POINTS) return set_count(reader, item, axis, ratio);
    if (!grid->periodic[axis])
        return set_count(reader, item, axis, ceil(ratio - grid->offset - fmin(slack, 0.25)));
    double count = fmax(round(ratio), 1);
    if (fabs(ratio - count) > slack)
        return slv_refuse(reader->error, item->where,
                          "the spacing %s does not fit the periodic length %s along %s, which "
                          "holds %s of them; use 'points', or the spacing %s",
                          slv_rounded(spacing, 10).text, slv_rounded(length, 10).text,
                          axis_names[axis], slv_rounded(ratio, 12).text,
                          slv_rounded(length / count, 17).text);
    grid->spacing[axis] = length / count;
    return set_count(reader, item, axis, count);
}

/* Reads the spacing or the number of points along an axis, and gives it after the halvings. */
static slv_status read_axis(slv_reader *reader, const slv_item *item, bool counted, int axis,
                            double *value)
{
    slv_grid *grid = &reader->description->grid;
    if (!counted) {
        SLV_TRY(slv_positive_in(reader, item, SLV_CONSTANT, value));
        *value = ldexp(*value, -reader->source->halvings);
        return count_points(reader, item, axis, *value);
    }
    slv_index count = 0;
    SLV_TRY(slv_whole_in(reader, item, 1, &count));
    *value = ldexp((double)count, reader->source->halvings);
    grid->spacing[axis] = (grid->hi[axis] - grid->lo[axis]) / *value;
    return set_count(reader, item, axis, *value);
}

static slv_status read_axes(slv_reader *reader, slv_item *item, bool counted)
{
    int dimension = reader->description->grid.dimension;
    bool each = item->kind == SLV_LIST;
    if (each) SLV_TRY(slv_expect_list(reader, item, ""));
    if (each && item->count != (size_t)dimension)
        return slv_refuse(reader->error, item->where, "'%s' has %zu numbers, but the domain is %dD",
                          item->key, item->count, dimension);
    slv_item *entry = each ? item->first : item;
    for (int axis = 0; axis < SLV_MIN(dimension, SLV_AXES); axis++) {
        double value;
        SLV_TRY(read_axis(reader, entry, counted, axis, &value));
        /* The resolved case must give this grid without being told of the halvings. */
        if (reader->source->halvings && (each || axis + 1 == dimension))
            SLV_TRY(slv_store_number(reader, entry, value));
        if (each) entry = entry->next;
    }
    return SLV_OK;
}

slv_status slv_read_grid(slv_reader *reader)
{
    slv_grid *grid = &reader->description->grid;
    const slv_item *domain = slv_item_find(reader->root, "domain");
    for (int axis = 0; axis < SLV_INDICES; axis++) grid->points[axis] = 1;
    for (int axis = 0; axis < SLV_AXES; axis++) {
        grid->hi[axis] = grid->spacing[axis] = 1;
        SLV_TRY(slv_interval_in(reader, slv_item_find(domain, axis_names[axis]), SLV_CONSTANT,
                                &grid->lo[axis], &grid->hi[axis]));
    }
    slv_item *item, *size;
    SLV_TRY(slv_require(reader, reader->root, "grid", "{spacing: 1/100}", &item));
    SLV_TRY(slv_expect_keys(reader, item, SLV_WORDS("spacing", "points", "offset")));
    SLV_TRY(slv_exclude(reader, item, "spacing", "points"));
    const slv_item *offset = slv_item_find(item, "offset");
    grid->offset = 0.5;
    SLV_TRY(slv_number_in(reader, offset, SLV_CONSTANT, &grid->offset));
    if (offset && (grid->offset < 0 || grid->offset >= 1))
        return slv_refuse(reader->error, offset->where,
                          "'offset' is a share of the spacing: at least 0, and below 1");
    size = slv_item_find(item, "points");
    bool counted = size != NULL;
    if (!counted) SLV_TRY(slv_require(reader, item, "spacing", "1/100", &size));
    grid->where = size->key_where;
    SLV_TRY(read_axes(reader, size, counted));
    double total = (double)grid->points[0] * (double)grid->points[1] * (double)grid->points[2];
    if (total <= (double)SLV_MAX_POINTS * SLV_MAX_POINTS) return SLV_OK;
    return slv_refuse(reader->error, size->where,
                      "%s points would not fit in memory; the limit is 2^60",
                      slv_rounded(total, 3).text);
}
