/* A table read backwards, for a state that prescribes its value. */
#include "table/cell.h"

#include <math.h>

typedef struct {
    const slv_data_table *table;
    int axis;
    double value, other;
} equation;

static double excess(const equation *e, double x)
{
    const slv_query plain = {0};
    return slv_table_at(e->table, plain, e->axis ? e->other : x, e->axis ? x : e->other) - e->value;
}

static bool brackets(double a, double b)
{
    return (a <= 0 && b >= 0) || (a >= 0 && b <= 0);
}

/* Halves a bracket until its ends are neighbours. NaN if it meets missing data. */
static double bisect(const equation *e, double from, double to)
{
    double low = excess(e, from), high = excess(e, to);
    if (!brackets(low, high)) return NAN;
    while (low != 0 && high != 0) {
        const double middle = from + (to - from) / 2;
        if (middle == from || middle == to) break;
        const double there = excess(e, middle);
        if (isnan(there)) return NAN;
        const bool before = brackets(low, there);
        *(before ? &to : &from) = middle;
        *(before ? &high : &low) = there;
    }
    return fabs(low) <= fabs(high) ? from : to;
}

double slv_table_solve(const slv_data_table *table, int axis, double value, double other)
{
    const equation e = {table, axis, value, other};
    const double *knot = table->axis[axis].knot;
    const int32_t cells = table->axis[axis].count - 1;
    if (!(table->least <= value && value <= table->most)) return NAN;
    double root = bisect(&e, knot[0], knot[cells]);
    for (int32_t i = 0; i < cells && isnan(root); i++) root = bisect(&e, knot[i], knot[i + 1]);
    return root;
}
