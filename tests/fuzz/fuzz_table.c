/* Any bytes are either refused with a message, or give a table that keeps within its samples and
 * survives being stored. The first byte chooses the options. */
#include "case/readers/table_file.h"
#include "table/stored.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static void require(bool holds)
{
    if (!holds) abort();
}

static slv_status keep(void *text, const void *bytes, size_t size, slv_error *error)
{
    (void)error;
    slv_text_add_bytes(text, bytes, size);
    return SLV_OK;
}

static slv_status read_bytes(const void *bytes, size_t size, slv_table_request request,
                             slv_data_table *table, slv_error *error)
{
    char path[32];
    const int file = memfd_create("table", 0);
    require(file >= 0 && write(file, bytes, size) == (ssize_t)size);
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    slv_text warnings = {0};
    request.path = path;
    request.warnings = &warnings;
    slv_raster *raster;
    const slv_status status = slv_table_open(&request, table, &raster, error);
    slv_raster_close(raster);
    slv_text_free(&warnings);
    close(file);
    return status;
}

static void probe(const slv_data_table *table)
{
    slv_text bytes = {0};
    slv_error error;
    slv_data_table copy = {.name = "f", .cubic = table->cubic};
    require(slv_table_store(table, keep, &bytes, &error) == SLV_OK);
    require(read_bytes(bytes.data, bytes.size, (slv_table_request){0}, &copy, &error) == SLV_OK);
    for (int k = -1; k < 18; k++) {
        double at[2];
        for (int d = 0; d < 2; d++)
            at[d] = table->axis[d].lo + (table->axis[d].hi - table->axis[d].lo) * k / 16;
        const double value = slv_table_at(table, (slv_query){0}, at[0], at[1]);
        const double slack = 1e-15 * (fabs(table->least) + fabs(table->most));
        require((isnan(value) != 0) ==
                (slv_table_at(table, (slv_query){.question = SLV_IN_GAP}, at[0], at[1]) != 0));
        require(isnan(value) || (value >= table->least - slack && value <= table->most + slack &&
                                 value == slv_table_at(&copy, (slv_query){0}, at[0], at[1])));
        slv_table_over(table, (slv_query){.order = {1, 0}},
                       (double[]){table->axis[0].lo, table->axis[1].lo}, at);
        slv_table_explain(table, at, &bytes);
    }
    slv_table_clear(&copy);
    slv_text_free(&bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const slv_table_request requests[] = {
        {.missing = NAN},
        {.columns = {"time", "q"}, .column_count = 2, .missing = NAN},
        {.columns = {"3", "1", "2"}, .column_count = 3, .missing = 0, .knows_missing = true},
        {.decimal = ',', .missing = NAN}};
    if (size == 0) return 0;
    setenv("SELVAGE_GDAL", "/dev/null", 1); /* its own readers are not under test */
    slv_data_table table = {.name = "f", .cubic = data[0] & 4};
    slv_error error = {0};
    const slv_status status = read_bytes(data + 1, size - 1, requests[data[0] % 4], &table, &error);
    if (status == SLV_OK)
        probe(&table);
    else
        require(status == SLV_BAD_INPUT && error.message[0]);
    slv_table_clear(&table);
    return 0;
}
