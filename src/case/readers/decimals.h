/* The numbers in the cells of delimited text, whose decimal mark may be a point or a comma. */
#ifndef SLV_CASE_READERS_DECIMALS_H
#define SLV_CASE_READERS_DECIMALS_H

#include "case/rows.h"

/* What the numbers so far show. Starts as {0}, but for the first two members. */
typedef struct {
    char given;      /* the decimal mark that the case names, or 0 */
    bool semicolons; /* separate the cells, as they do where commas are decimal */
    char seen;
    bool sure;                /* some number's mark cannot be a thousands separator */
    bool marked[3], whole[3]; /* by column: some number has a mark, and some has none */
    slv_where first;          /* of the first number with a mark */
    slv_cell example;
} slv_decimals;

/* Whether a cell is empty, or says NA, NaN, #N/A or the like. */
bool slv_is_missing(const char *text);
/* Reads a cell of one of the table's columns, which are numbered from 0 to 2. */
slv_status slv_decimal_read(slv_decimals *marks, const slv_cell *cell, int column, slv_where where,
                            double *value, slv_error *error);
/* At the end: refuses numbers whose marks could be read both ways. */
slv_status slv_decimals_check(const slv_decimals *marks, slv_error *error);

#endif
