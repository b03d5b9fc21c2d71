#include "table/cell.h"

#include <math.h>

unsigned slv_cell_corners(const slv_data_table *table, const slv_in_cell at[2], double corner[4])
{
    double given[4];
    unsigned missing = 0;
    for (int k = 0; k < 4; k++) {
        corner[k] = given[k] = table->values[slv_corner_of(table, at, k)];
        missing |= (unsigned)(isnan(given[k]) != 0) << k;
    }
    for (int k = 0; missing && k < 4; k++) {
        if (!isnan(given[k])) continue;
        const double a = given[k ^ 1], b = given[k ^ 2];
        corner[k] = isnan(a) ? (isnan(b) ? given[k ^ 3] : b) : isnan(b) ? a : (a + b) / 2;
    }
    return missing;
}

/* The line from a to b, exact at both ends and where they are equal. */
static double line(double a, double b, const slv_in_cell *at, int order)
{
    if (order) return order == 1 ? (b - a) / at->width : 0;
    return at->share == 1 ? b : a + at->share * (b - a);
}

/* Hermite's cubic from a to b with the slopes da and db: a + s (c1 + s (c2 + s c3)). */
static double cubic(double a, double b, double da, double db, const slv_in_cell *at, int order)
{
    const double h = at->width, s = at->share, rise = b - a;
    const double c1 = h * da, c2 = 3 * rise - h * (2 * da + db), c3 = h * (da + db) - 2 * rise;
    switch (order) {
    case 0: return s == 1 ? b : a + s * (c1 + s * (c2 + s * c3));
    case 1: return (c1 + s * (2 * c2 + 3 * s * c3)) / h;
    case 2: return (2 * c2 + 6 * s * c3) / h / h;
    case 3: return 6 * c3 / h / h / h;
    default: return 0;
    }
}

static double cubic_value(const slv_data_table *table, const slv_in_cell at[2],
                          const double corner[4], const unsigned char order[2])
{
    double along[2] = {0}, across[2] = {0}; /* on each row: the value, and its slope to the other */
    for (int row = 0; row < table->arguments; row++) {
        const int k = 2 * row;
        const double *p = table->slopes[slv_corner_of(table, at, k)], *q = p + 3;
        along[row] = cubic(corner[k], corner[k + 1], p[0], q[0], at, order[0]);
        if (table->arguments == 1) return along[0];
        across[row] = cubic(p[1], q[1], p[2], q[2], at, order[0]);
    }
    return cubic(along[0], along[1], across[0], across[1], at + 1, order[1]);
}

double slv_cell_value(const slv_data_table *table, const slv_in_cell at[2],
                      const unsigned char order[2])
{
    if ((order[0] && at[0].held) || (order[1] && at[1].held)) return 0;
    double c[4];
    if (slv_cell_corners(table, at, c) || !table->cubic)
        return line(line(c[0], c[1], at, order[0]), line(c[2], c[3], at, order[0]), at + 1,
                    order[1]);
    const double value = cubic_value(table, at, c, order);
    if (order[0] || order[1]) return value;
    /* Not even round-off may take a table of depths below 0. */
    const double least = SLV_MIN(SLV_MIN(c[0], c[1]), SLV_MIN(c[2], c[3]));
    const double most = SLV_MAX(SLV_MAX(c[0], c[1]), SLV_MAX(c[2], c[3]));
    return SLV_MAX(least, SLV_MIN(value, most));
}
