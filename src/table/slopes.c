/* The slopes of a cubic that does not overshoot. */
#include "table/data_table.h"

#include <math.h>

typedef struct {
    const slv_data_table *table;
    int32_t at[2];
} node;

/* The sample that lies so many knots away along each axis; NaN if there is none. */
static double near(const node *n, int32_t di, int32_t dj)
{
    const slv_knots *axis = n->table->axis;
    const int32_t i = n->at[0] + di, j = n->at[1] + dj;
    if (i < 0 || j < 0 || i >= axis[0].count || j >= axis[1].count) return NAN;
    return n->table->values[(size_t)j * (size_t)axis[0].count + (size_t)i];
}

static double way(const node *n, int d, int32_t from, int32_t to)
{
    const double *knot = n->table->axis[d].knot + n->at[d];
    return knot[to] - knot[from];
}

typedef struct {
    double slope, width;
} chord;

/* Over the cell that starts k knots away. */
static chord chord_of(const node *n, int d, int32_t k)
{
    const double rise = d ? near(n, 0, k + 1) - near(n, 0, k) : near(n, k + 1, 0) - near(n, k, 0);
    const double width = isnan(rise) ? 1 : way(n, d, k, k + 1);
    return (chord){rise / width, width};
}

/* A cubic is monotone if its slopes lie between 0 and three times its chord's. */
static double limited(double slope, double of_chord)
{
    return of_chord < 0 ? fmax(3 * of_chord, fmin(slope, 0)) : fmin(3 * of_chord, fmax(slope, 0));
}

/* The slope of the parabola through three samples, limited by the chords that meet at the node. */
static double slope_along(const node *n, int d)
{
    const chord left = chord_of(n, d, -1), right = chord_of(n, d, 0);
    if (!isnan(left.slope) && !isnan(right.slope)) {
        const double share = left.width / (left.width + right.width);
        const double slope = left.slope + share * (right.slope - left.slope);
        return limited(limited(slope, left.slope), right.slope);
    }
    const chord own = isnan(left.slope) ? right : left;
    const chord next = chord_of(n, d, isnan(left.slope) ? 1 : -2);
    if (isnan(next.slope) || isnan(own.slope)) return isnan(own.slope) ? 0 : own.slope;
    const double share = own.width / (own.width + next.width);
    return limited(own.slope + share * (own.slope - next.slope), own.slope);
}

static double twist(const node *n)
{
    const int32_t i0 = -!isnan(near(n, -1, 0)), i1 = !isnan(near(n, 1, 0));
    const int32_t j0 = -!isnan(near(n, 0, -1)), j1 = !isnan(near(n, 0, 1));
    const double mixed = (near(n, i1, j1) - near(n, i0, j1)) - (near(n, i1, j0) - near(n, i0, j0));
    return i0 == i1 || j0 == j1 || isnan(mixed) ? 0 : mixed / way(n, 0, i0, i1) / way(n, 1, j0, j1);
}

/* A bicubic lies within its Bezier points. Those on a cell's edges are safe already; this is the
 * share of the slopes that keeps the inner ones between the corners of their cells too. */
static double safe_share(const node *n, const double slope[3])
{
    double share = 1;
    for (int k = 0; k < 4; k++) {
        const int32_t i = k % 2 ? 1 : -1, j = k / 2 ? 1 : -1;
        const double own = near(n, 0, 0);
        const double a = near(n, i, 0) - own, b = near(n, 0, j) - own, c = near(n, i, j) - own;
        if (isnan(a + b + c)) continue;
        const double p = way(n, 0, 0, i) / 3, q = way(n, 1, 0, j) / 3;
        const double rise = p * slope[0] + q * slope[1] + p * q * slope[2];
        const double room = rise > 0 ? fmax(fmax(a, b), fmax(c, 0)) : fmin(fmin(a, b), fmin(c, 0));
        if (fabs(rise) > fabs(room)) share = fmin(share, room / rise);
    }
    return share;
}

void slv_table_find_slopes(slv_data_table *table)
{
    node n = {.table = table};
    double(*slopes)[3] = table->slopes;
    for (n.at[1] = 0; n.at[1] < table->axis[1].count; n.at[1]++)
        for (n.at[0] = 0; n.at[0] < table->axis[0].count; n.at[0]++, slopes++) {
            const double slope[3] = {slope_along(&n, 0), slope_along(&n, 1), twist(&n)};
            const double share = safe_share(&n, slope);
            for (int k = 0; k < 3; k++) (*slopes)[k] = share * slope[k];
        }
}
