/* A function of one or two arguments that is given by samples. The library and the kernels both
 * read this file. */
#ifndef SLV_TABLE_KERNELS_SAMPLES_H
#define SLV_TABLE_KERNELS_SAMPLES_H

#include "base/core.h"

typedef enum {
    SLV_VALUE,   /* or a derivative; NaN outside the table and on missing data */
    SLV_NEAREST, /* the same, but there it is that of the nearest sample */
    SLV_IN_GAP,  /* 1 where the value is NaN although the arguments are not, and 0 elsewhere */
    SLV_AT_GAP,  /* the same, and also 1 on the border of a missing sample's pixel */
    SLV_BY_GAP,  /* the same, and also 1 past the last sample and in a cell with a missing corner */
    SLV_SOLVE_0, /* the first argument at which the table has the value given in its place */
    SLV_SOLVE_1  /* likewise the second */
} slv_question;

/* What a lookup asks of a table. */
typedef struct {
    unsigned char question;
    unsigned char order[2]; /* of the derivative by each argument */
} slv_query;

/* Cell i lies between knots i and i + 1. An axis that the table lacks has one knot. */
typedef struct {
    int32_t count;
    double *knot;       /* ascending */
    double first, last; /* the ends of the whole table, of which the knots may be a part */
    double lo, hi;      /* between these the table has values */
    double scale;       /* x falls in bucket (x - knot[0]) scale, one of count - 1 */
    int32_t *guide;     /* the cells of bucket b are among guide[b] to guide[b + 1] */
    bool continued; /* only ghost points lie past the ends, so SLV_NEAREST keeps the slope there */
} slv_knots;

typedef struct slv_data_table {
    const char *name;
    int arguments;
    bool cubic;
    slv_knots axis[2];
    double *values;      /* [j * axis[0].count + i]; NaN where missing */
    double (*slopes)[3]; /* of a cubic: by the first argument, the second, and both */
    double least, most;
    size_t missing;
    /* slv_table_apply, which kernels cannot link to. */
    void (*apply)(const struct slv_data_table *table, slv_query query, const double *a,
                  const double *b, size_t count, double *out);
} slv_data_table;

/* Places this near, as a share of a cell, are the same. It covers the round-off of coordinates in
 * the millions on cells of a centimetre. */
#define SLV_CELL_SLACK 1e-6

/* For x from the first knot to the last. */
static inline int32_t slv_bucket_of(const slv_knots *axis, double x)
{
    return SLV_MIN((int32_t)((x - axis->knot[0]) * axis->scale), axis->count - 2);
}

/* The last cell that starts at or before x, or the first cell. */
static inline int32_t slv_cell_of(const slv_knots *axis, double x)
{
    const double *knot = axis->knot;
    if (axis->count < 2 || !(x > knot[0])) return 0;
    if (x >= knot[axis->count - 1]) return axis->count - 2;
    const int32_t bucket = slv_bucket_of(axis, x);
    if (knot[bucket] <= x && x < knot[bucket + 1]) return bucket;
    int32_t from = axis->guide[bucket], to = axis->guide[bucket + 1];
    while (from < to) {
        const int32_t middle = (from + to + 1) / 2;
        if (knot[middle] <= x)
            from = middle;
        else
            to = middle - 1;
    }
    return from;
}

#endif
