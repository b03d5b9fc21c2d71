#include "table/stored.h"

#include <endian.h>
#include <string.h>
#include <zlib.h>

static const char HEADER[] = SLV_STORED_TABLE "1\n";
enum { CHUNK = 4096 }; /* numbers at a time */

/* One order of the numbers serves writing, when there is a sink, and reading. */
typedef struct {
    slv_byte_sink *sink;
    void *context;
    FILE *file;
    uLong sum;
    slv_where where;
    slv_error *error;
} stream;

static slv_status refuse_damaged(const stream *s)
{
    return slv_refuse(s->error, s->where,
                      "this copy of a table is damaged or incomplete; run the case again from the "
                      "original file");
}

static slv_status transfer(stream *s, double *numbers, size_t count)
{
    for (size_t done = 0; done < count; done += CHUNK) {
        uint64_t words[CHUNK];
        const size_t n = SLV_MIN(CHUNK, count - done), size = n * sizeof *words;
        if (s->sink) {
            memcpy(words, numbers + done, size);
            for (size_t k = 0; k < n; k++) words[k] = htole64(words[k]);
            SLV_TRY(s->sink(s->context, words, size, s->error));
        } else if (fread(words, 1, size, s->file) != size) {
            return refuse_damaged(s);
        }
        s->sum = crc32(s->sum, (const Bytef *)words, (uInt)size);
        if (s->sink) continue;
        for (size_t k = 0; k < n; k++) words[k] = le64toh(words[k]);
        memcpy(numbers + done, words, size);
    }
    return SLV_OK;
}

static slv_status transfer_samples(stream *s, slv_data_table *table)
{
    for (slv_knots *axis = table->axis; axis < table->axis + 2; axis++) {
        SLV_TRY(transfer(s, &axis->first, 1));
        SLV_TRY(transfer(s, &axis->last, 1));
        SLV_TRY(transfer(s, axis->knot, (size_t)axis->count));
    }
    SLV_TRY(
        transfer(s, table->values, (size_t)table->axis[0].count * (size_t)table->axis[1].count));
    const double expected = (double)s->sum;
    double sum = expected;
    SLV_TRY(transfer(s, &sum, 1));
    return sum == expected ? SLV_OK : refuse_damaged(s);
}

slv_status slv_table_store(const slv_data_table *table, slv_byte_sink *sink, void *context,
                           slv_error *error)
{
    stream s = {.sink = sink, .context = context, .error = error};
    slv_data_table view = *table;
    double counts[2] = {table->axis[0].count, table->axis[1].count};
    SLV_TRY(sink(context, HEADER, strlen(HEADER), error));
    SLV_TRY(transfer(&s, counts, 2));
    return transfer_samples(&s, &view);
}

slv_status slv_table_restore(FILE *file, size_t size, slv_where where, slv_data_table *table,
                             slv_error *error)
{
    stream s = {.file = file, .where = where, .error = error};
    char header[sizeof HEADER - 1];
    if (fread(header, sizeof header, 1, file) != 1) return refuse_damaged(&s);
    if (memcmp(header, HEADER, sizeof header) != 0)
        return slv_refuse(error, where,
                          "this copy of a table is not of format 1, the latest that this release "
                          "reads; use a newer one");
    double n[2];
    SLV_TRY(transfer(&s, n, 2));
    const double numbers = 7 + n[0] + n[1] + n[0] * n[1]; /* with counts, ends and the sum */
    if (!(n[0] >= 1 && n[1] >= 1 && sizeof header + 8 * numbers == (double)size))
        return refuse_damaged(&s);
    table->arguments = n[1] > 1 ? 2 : 1;
    SLV_TRY(slv_table_allocate(table, (size_t[]){(size_t)n[0], (size_t)n[1]}, where, error));
    SLV_TRY(transfer_samples(&s, table));
    return slv_table_prepare(table, where, error);
}
