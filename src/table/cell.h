/* The cells of a table, and the polynomial in each. */
#ifndef SLV_TABLE_CELL_H
#define SLV_TABLE_CELL_H

#include "table/data_table.h"

/* A place along one axis. */
typedef struct {
    int32_t cell;
    double share, width; /* of the cell; the share is from 0 to 1 */
    bool held;           /* it lies past the last sample, whose value it keeps */
} slv_in_cell;

static inline slv_in_cell slv_place_in(const slv_knots *axis, int32_t cell, double x)
{
    if (axis->count < 2) return (slv_in_cell){.width = 1};
    const double width = axis->knot[cell + 1] - axis->knot[cell];
    const double share = (x - axis->knot[cell]) / width;
    return (slv_in_cell){cell, SLV_MAX(0, SLV_MIN(share, 1)), width,
                         share < -SLV_CELL_SLACK || share > 1 + SLV_CELL_SLACK};
}

/* Where corner k of a cell is stored. Bit d of k is its end along axis d. */
static inline size_t slv_corner_of(const slv_data_table *table, const slv_in_cell at[2], int k)
{
    const int32_t row = table->arguments > 1 ? at[1].cell + k / 2 : 0;
    return (size_t)row * (size_t)table->axis[0].count + (size_t)(at[0].cell + k % 2);
}

/* Gives a cell's corners, each missing one replaced by its neighbours. Returns a bit for each that
 * is missing. */
unsigned slv_cell_corners(const slv_data_table *table, const slv_in_cell at[2], double corner[4]);
/* A derivative of the polynomial through those corners. */
double slv_cell_value(const slv_data_table *table, const slv_in_cell at[2],
                      const unsigned char order[2]);

#endif
