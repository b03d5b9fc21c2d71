/* The CSV files of a run: a header, and rows of numbers. */
#ifndef SLV_PLOT_TABLE_H
#define SLV_PLOT_TABLE_H

#include "base/error.h"
#include "base/memory.h"

typedef struct {
    const char *path;
    int columns;
    bool growing; /* a run may be writing it, so an unfinished last line is passed over */
} slv_table_file;

/* Hands each row to `take`, which refuses it by returning a complaint in place of NULL. */
slv_status slv_table_scan(slv_table_file file, const char *(*take)(void *data, const double *row),
                          void *data, slv_error *error);

typedef struct {
    double *values; /* column c of row r is [c * rows + r] */
    size_t rows;
    size_t stride; /* of a very long file, only one row in this many is kept */
} slv_table;

slv_status slv_table_read(slv_table_file file, slv_arena *arena, slv_table *table,
                          slv_error *error);

#endif
