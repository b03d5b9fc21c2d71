/* Files of samples. Their contents tell the format, whatever their names. */
#ifndef SLV_CASE_READERS_TABLE_FILE_H
#define SLV_CASE_READERS_TABLE_FILE_H

#include "table/data_table.h"

#include <stdio.h>

/* What a case says of a table's file. */
typedef struct {
    const char *path;
    slv_where named_at;
    const char *columns[3]; /* headings, or numbers from 1 */
    int column_count;
    char decimal;       /* the mark, or 0 if not given */
    double missing;     /* the number that marks missing data, or NaN */
    bool knows_missing; /* that was given, perhaps as `none` */
    const char *layer;  /* a variable or a band, or null */
    slv_text *warnings;
} slv_table_request;

/* Samples on a lattice, in a file that can be read in parts. Indices are in the file's order. */
typedef struct slv_raster {
    slv_table_request request;
    size_t count[2];
    double *knot[2]; /* rising or falling */
    void *state;     /* the reader's */
    /* Sets values[j * count[0] + i] to sample from + (i, j), or to NaN if the file marks it. */
    slv_status (*read)(struct slv_raster *raster, const size_t from[2], const size_t count[2],
                       double *values, slv_error *error);
    void (*close)(void *state);
} slv_raster;

/* Fills in a table that has its name and its interpolation. For a large raster it gives the open
 * file instead, to be closed also after a failure; the table then has no values so far. */
slv_status slv_table_open(const slv_table_request *request, slv_data_table *table,
                          slv_raster **raster, slv_error *error);
/* missing.c: takes `missing` into account, and prepares a table whose samples have been read. */
slv_status slv_table_accept(const slv_table_request *request, slv_data_table *table,
                            slv_error *error);

/* raster.c. `from` and `to` count along ascending knots. */
slv_status slv_raster_allocate(slv_raster *raster, double columns, double rows, slv_error *error);
/* Knot i is origin + (i + shift) step. */
void slv_raster_space_evenly(slv_raster *raster, int axis, double origin, double shift,
                             double step);
slv_status slv_raster_start(slv_raster *raster, slv_data_table *table, bool *whole,
                            slv_error *error);
/* The samples that arguments from lo to hi need. */
void slv_raster_span(const slv_raster *raster, int axis, double lo, double hi, size_t *from,
                     size_t *to);
slv_status slv_raster_load(slv_raster *raster, const size_t from[2], const size_t to[2],
                           slv_data_table *table, slv_error *error);
void slv_raster_close(slv_raster *raster);

/* esri.c. The raster takes over the file, and the memory that it may be reading. */
bool slv_is_esri(const char *text);
slv_status slv_esri_open(FILE *file, char *memory, size_t size, slv_raster *raster,
                         slv_error *error);
/* geotiff.c and netcdf.c */
slv_status slv_geotiff_open(slv_raster *raster, slv_error *error);
slv_status slv_netcdf_open(slv_raster *raster, slv_error *error);
/* classic.c: refuses a NetCDF file that is shorter than its header says. */
slv_status slv_classic_check(FILE *file, size_t size, slv_where where, slv_error *error);

/* delimited.c: rows of one or two arguments and a value. It changes the text. */
typedef struct {
    double at[2], value;
    int line;
} slv_record;

/* Starts as {0}; free `items`. */
typedef struct {
    slv_record *items;
    size_t count, capacity;
    int arguments;
} slv_records;

slv_status slv_records_read(const slv_table_request *request, char *text, slv_records *records,
                            slv_error *error);
/* records.c: puts them in order. */
slv_status slv_records_arrange(const slv_table_request *request, slv_records *records,
                               slv_data_table *table, slv_error *error);

#endif
