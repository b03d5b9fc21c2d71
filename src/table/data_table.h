/* Tables as functions: setting one up, and asking for its values. */
#ifndef SLV_TABLE_DATA_TABLE_H
#define SLV_TABLE_DATA_TABLE_H

#include "base/error.h"
#include "table/kernels/samples.h"

enum {
    SLV_MAX_KNOTS = 1 << 24,  /* along one axis */
    SLV_MAX_SAMPLES = 1 << 28 /* in memory: 2 GB, and four times that for a cubic */
};

/* Replaces the samples by room for counts[0] by counts[1]. The caller fills in the knots, the
 * values, and each axis's `first` and `last`, and then calls slv_table_prepare. */
slv_status slv_table_allocate(slv_data_table *table, const size_t counts[2], slv_where where,
                              slv_error *error);
/* Refuses knots that do not ascend, and numbers too large to compute with. */
slv_status slv_table_prepare(slv_data_table *table, slv_where where, slv_error *error);
/* Frees the samples. */
void slv_table_clear(slv_data_table *table);

/* slopes.c: fills in the slopes of a cubic that stays between the corners of each cell. */
void slv_table_find_slopes(slv_data_table *table);

/* interpolate.c: out[i] answers the query at a[i] and b[i], and may be one of them. */
void slv_table_apply(const slv_data_table *table, slv_query query, const double *a, const double *b,
                     size_t count, double *out);

static inline double slv_table_at(const slv_data_table *table, slv_query query, double a, double b)
{
    double answer;
    slv_table_apply(table, query, &a, &b, 1, &answer);
    return answer;
}

/* solve.c: the argument along `axis` at which the table has a value; NaN if there is none. */
double slv_table_solve(const slv_data_table *table, int axis, double value, double other);

/* range.c: bounds on the answers for arguments in a box. They are none if lo > hi. */
typedef struct {
    double lo, hi;
    bool nan;
} slv_table_bounds;

slv_table_bounds slv_table_over(const slv_data_table *table, slv_query query, const double lo[2],
                                const double hi[2]);

/* Says why a place is in or by a gap: "flow(12) lies outside the table 'flow', which ...". */
void slv_table_explain(const slv_data_table *table, const double at[2], slv_text *text);

#endif
