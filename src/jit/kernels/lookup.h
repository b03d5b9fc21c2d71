/* Tables on vectors, for printed formulas to call. The answers are the library's, to the bit. */
#ifndef SLV_JIT_KERNELS_LOOKUP_H
#define SLV_JIT_KERNELS_LOOKUP_H

#include "jit/kernels/vector.h"
#include "table/kernels/samples.h"

typedef int32_t cell_numbers __attribute__((vector_size(4 * LANES)));

/* Where the lanes lie along an axis. */
typedef struct {
    cell_numbers cell;
    vec share, width;
} in_cells;

/* Loads from[index] and its successor in each lane. */
INLINE void load_pairs(const double *from, cell_numbers index, vec *first, vec *second)
{
    vec a = {0}, b = {0};
    UNROLLED (lane, LANES) {
        a[lane] = from[index[lane]];
        b[lane] = from[index[lane] + 1];
    }
    *first = a;
    *second = b;
}

/* False unless all lanes lie between the knots. On even knots the bucket is the cell. */
INLINE bool find_cells(const slv_knots *axis, vec x, in_cells *at)
{
    if (any(~((x >= axis->knot[0]) & (x < axis->knot[axis->count - 1])))) return false;
    const vec bucket = vmin((x - axis->knot[0]) * axis->scale, splat(axis->count - 2));
    vec from, to;
    at->cell = __builtin_convertvector(bucket, cell_numbers);
    load_pairs(axis->knot, at->cell, &from, &to);
    if (any((x < from) | (x >= to))) {
        EACH (lane, LANES) at->cell[lane] = slv_cell_of(axis, x[lane]);
        load_pairs(axis->knot, at->cell, &from, &to);
    }
    at->width = to - from;
    at->share = (x - from) / at->width;
    return true;
}

/* `line` of table/cell.c. */
INLINE vec along_line(vec a, vec b, const in_cells *at, int order)
{
    return order ? (b - a) / at->width : choose(at->share == 1, b, a + at->share * (b - a));
}

/* NaN where a corner is missing. */
INLINE vec within_cells(const slv_data_table *table, slv_query query, const in_cells at[2])
{
    vec left, right, rows[2];
    UNROLLED (k, 2) {
        load_pairs(table->values, (at[1].cell + k) * table->axis[0].count + at[0].cell, &left,
                   &right);
        rows[k] = along_line(left, right, at, query.order[0]) + 0 * (left + right);
        if (table->arguments == 1) return rows[0];
    }
    return along_line(rows[0], rows[1], at + 1, query.order[1]) + 0 * (rows[0] + rows[1]);
}

/* Moves the lanes that lie on a knot to the cell on its other side, and tells whether any do. */
INLINE bool cross_knots(const slv_knots *axis, in_cells *at)
{
    const mask low = at->share <= SLV_CELL_SLACK, high = at->share >= 1 - SLV_CELL_SLACK;
    if (!any(low | high)) return false;
    const vec cell = __builtin_convertvector(at->cell, vec) + indicator(high) - indicator(low);
    at->cell =
        __builtin_convertvector(vmax(splat(0), vmin(cell, splat(axis->count - 2))), cell_numbers);
    vec from, to;
    load_pairs(axis->knot, at->cell, &from, &to);
    at->width = to - from;
    return true;
}

/* The common case: a linear table's value or slope, away from its ends and from missing data. */
INLINE bool look_up_quickly(const slv_data_table *table, slv_query query, vec a, vec b, vec *value)
{
    in_cells at[2] = {0};
    if (table->cubic || query.question > SLV_NEAREST || (query.order[0] && query.order[1]) ||
        !find_cells(table->axis, a, at) ||
        (table->arguments > 1 && !find_cells(table->axis + 1, b, at + 1)))
        return false;
    *value = within_cells(table, query, at);
    if ((query.order[0] && cross_knots(table->axis, at)) ||
        (query.order[1] && cross_knots(table->axis + 1, at + 1)))
        *value = (*value + within_cells(table, query, at)) / 2;
    return !any(~is_finite(*value));
}

/* `address` points to the uniform whose bits are the table's address. */
static __attribute__((noinline, unused, pure)) vec vlookup(const double *address, slv_query query,
                                                           vec a, vec b)
{
    uint64_t bits;
    memcpy(&bits, address, sizeof bits);
    const slv_data_table *table = (const void *)(uintptr_t)bits; /* NOLINT(*-no-int-to-ptr) */
    vec value;
    if (look_up_quickly(table, query, a, b, &value)) return value;
    double first[LANES], second[LANES];
    store(first, a);
    store(second, b);
    table->apply(table, query, first, second, LANES, first);
    return load(first);
}

#endif
