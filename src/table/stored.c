#include "table/stored.h"

static slv_status transfer_samples(slv_stream *s, slv_data_table *table)
{
    for (slv_knots *axis = table->axis; axis < table->axis + 2; axis++) {
        SLV_TRY(slv_stream_numbers(s, &axis->first, 1));
        SLV_TRY(slv_stream_numbers(s, &axis->last, 1));
        SLV_TRY(slv_stream_numbers(s, axis->knot, (size_t)axis->count));
    }
    SLV_TRY(slv_stream_numbers(s, table->values,
                               (size_t)table->axis[0].count * (size_t)table->axis[1].count));
    return slv_stream_checksum(s);
}

slv_status slv_table_store(const slv_data_table *table, slv_byte_sink *sink, void *context,
                           slv_error *error)
{
    slv_stream s = {.noun = "table", .sink = sink, .context = context, .error = error};
    slv_data_table view = *table;
    double counts[2] = {table->axis[0].count, table->axis[1].count};
    SLV_TRY(slv_stream_heading(&s, &(size_t){0}));
    SLV_TRY(slv_stream_numbers(&s, counts, 2));
    return transfer_samples(&s, &view);
}

slv_status slv_table_restore(FILE *file, size_t size, slv_where where, slv_data_table *table,
                             slv_error *error)
{
    slv_stream s = {.noun = "table", .file = file, .where = where, .error = error};
    size_t heading;
    SLV_TRY(slv_stream_heading(&s, &heading));
    double n[2];
    SLV_TRY(slv_stream_numbers(&s, n, 2));
    const double numbers = 7 + n[0] + n[1] + n[0] * n[1]; /* with counts, ends and the sum */
    if (!(n[0] >= 1 && n[1] >= 1 && (double)heading + 8 * numbers == (double)size))
        return slv_refuse_damaged(&s);
    table->arguments = n[1] > 1 ? 2 : 1;
    SLV_TRY(slv_table_allocate(table, (size_t[]){(size_t)n[0], (size_t)n[1]}, where, error));
    SLV_TRY(transfer_samples(&s, table));
    return slv_table_prepare(table, where, error);
}
