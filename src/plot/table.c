#include "plot/table.h"

#include "base/number.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VALUES = 2000000 }; /* 16 MB, and far more rows than a picture has pixels */

/* Returns the end of the cell, or NULL if it is no number. */
static const char *read_cell(const char *text, double *value)
{
    bool negative = *text == '-';
    const char *word = text + negative;
    if (strncmp(word, "nan", 3) == 0 || strncmp(word, "inf", 3) == 0) {
        *value = *word == 'n' ? NAN : negative ? -INFINITY : INFINITY;
        return word + 3;
    }
    size_t length = slv_read_number(text, value);
    return length ? text + length : NULL;
}

static const char *read_row(const char *text, int columns, double *row)
{
    for (int c = 0; c < columns; c++) {
        text = read_cell(text, &row[c]);
        if (!text || !*text || !strchr(",\r\n", *text)) return "a cell is not a number";
        if (c + 1 < columns && *text != ',') return "the row has too few cells";
        if (c + 1 == columns && *text == ',') return "the row has too many cells";
        text++;
    }
    return NULL;
}

/* A quoted name may hold a line break. */
static bool skip_header(FILE *stream)
{
    bool quoted = false;
    for (int c; (c = getc(stream)) != EOF; quoted ^= c == '"')
        if (c == '\n' && !quoted) return true;
    return false;
}

slv_status slv_table_scan(slv_table_file file, const char *(*take)(void *data, const double *row),
                          void *data, slv_error *error)
{
    slv_where where = {file.path, 0, 0};
    FILE *stream = fopen(file.path, "rbe");
    if (!stream) return slv_refuse(error, where, "cannot read it: %s", strerror(errno));
    double *row = calloc((size_t)file.columns, sizeof *row);
    char *line = NULL;
    size_t capacity = 0;
    const char *complaint = skip_header(stream) ? NULL : "it has no header";
    where.line = 1;
    for (ssize_t length; row && !complaint && (length = getline(&line, &capacity, stream)) > 0;) {
        where.line += where.line < INT_MAX;
        if (line[length - 1] != '\n') {
            if (!file.growing) complaint = "it ends within a row";
        } else if (!(complaint = read_row(line, file.columns, row))) {
            complaint = take(data, row);
        }
    }
    slv_status status = SLV_OK;
    if (ferror(stream))
        status = slv_refuse(error, where, "cannot read it: %s", strerror(errno));
    else if (complaint)
        status = slv_refuse(error, where, "the file is damaged: %s", complaint);
    else if (!row || !feof(stream))
        status = slv_no_memory(error);
    free(row);
    free(line);
    fclose(stream);
    return status;
}

typedef struct {
    double *values; /* row after row */
    size_t columns, rows, capacity, seen, stride;
    bool failed;
} collector;

static const char *collect(void *data, const double *row)
{
    collector *c = data;
    size_t bytes = c->columns * sizeof *row;
    if (c->rows * c->columns >= MOST_VALUES) {
        c->rows = (c->rows + 1) / 2;
        for (size_t r = 1; r < c->rows; r++)
            memcpy(c->values + r * c->columns, c->values + 2 * r * c->columns, bytes);
        c->stride *= 2;
    }
    if (c->seen++ % c->stride != 0) return NULL;
    if (slv_reserve(&c->values, &c->capacity, c->rows + 1, bytes))
        memcpy(c->values + c->rows++ * c->columns, row, bytes);
    else
        c->failed = true;
    return NULL;
}

slv_status slv_table_read(slv_table_file file, slv_arena *arena, slv_table *table, slv_error *error)
{
    collector c = {.columns = (size_t)file.columns, .stride = 1};
    slv_status status = slv_table_scan(file, collect, &c, error);
    *table = (slv_table){SLV_NEW(arena, double, c.rows *c.columns), c.rows, c.stride};
    if (status == SLV_OK && (c.failed || !table->values)) status = slv_no_memory(error);
    for (size_t k = 0; status == SLV_OK && k < c.rows * c.columns; k++)
        table->values[k % c.columns * c.rows + k / c.columns] = c.values[k];
    free(c.values);
    return status;
}
