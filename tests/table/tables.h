/* Seeded tables, and files for tests to read. */
#ifndef TESTS_TABLE_TABLES_H
#define TESTS_TABLE_TABLES_H

#include "support/check.h"
#include "table/data_table.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    size_t columns, rows;
    bool cubic, even;
    double (*f)(double, double); /* null for noise, with some equal neighbours */
    double holes;                /* the share of missing samples */
} recipe;

/* Its knots start at 0, and are 1 apart or between 0.05 and 2. */
static inline slv_data_table table_of(recipe r, uint64_t *seed)
{
    slv_data_table table = {.name = "f", .arguments = r.rows > 1 ? 2 : 1, .cubic = r.cubic};
    slv_error error;
    assert_ok(slv_table_allocate(&table, (size_t[]){r.columns, r.rows}, (slv_where){0}, &error));
    for (slv_knots *axis = table.axis; axis < table.axis + 2; axis++)
        for (int i = 1; i < axis->count; i++)
            axis->last = axis->knot[i] =
                axis->knot[i - 1] + (r.even ? 1 : random_between(seed, 0.05, 2));
    for (size_t k = 0; k < r.columns * r.rows; k++) {
        const double x = table.axis[0].knot[k % r.columns], y = table.axis[1].knot[k / r.columns];
        table.values[k] = r.f ? r.f(x, y) : fmax(random_between(seed, -1, 1), -0.5);
        if (random_between(seed, 0, 1) < r.holes) table.values[k] = NAN;
    }
    assert_ok(slv_table_prepare(&table, (slv_where){0}, &error));
    return table;
}

/* A group's set-up and tear-down: the tests work in an empty folder, and leave only "data" there.
 */
static inline int enter_scratch(void **state)
{
    *state = strdup(BINARY_DIR "/tables-XXXXXX");
    return !*state || !mkdtemp(*state) || chdir(*state);
}

static inline int leave_scratch(void **state)
{
    unlink("data");
    const int failed = chdir("..") || rmdir(*state);
    free(*state);
    return failed;
}

static inline void write_bytes(const void *bytes, size_t size)
{
    FILE *file = fopen("data", "w");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

static inline void write_data(const char *text)
{
    write_bytes(text, strlen(text));
}

#endif
