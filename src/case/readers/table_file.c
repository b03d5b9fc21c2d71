#include "case/readers/table_file.h"

#include "case/input.h"
#include "table/stored.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    HEAD_SIZE = 4096,
    MOST_MEGABYTES = 256,     /* of text that is read whole */
    MOST_DECODED = 1U << 20U, /* bytes; a larger ESRI grid is read in place if it can be */
};

typedef enum { DELIMITED, ESRI, GEOTIFF, NETCDF, STORED } format;

static const char *const format_names[] = {"delimited text", "an ESRI grid", "a GeoTIFF",
                                           "a NetCDF file", "a run's copy of a table"};

static const struct {
    const char *start;
    size_t length;
    format kind;
    const char *advice; /* for what cannot be read */
} signatures[] = {
    {"II*\0", 4, GEOTIFF, NULL},
    {"MM\0*", 4, GEOTIFF, NULL},
    {"II+\0", 4, GEOTIFF, NULL},
    {"MM\0+", 4, GEOTIFF, NULL},
    {"CDF\1", 4, NETCDF, NULL},
    {"CDF\2", 4, NETCDF, NULL},
    {"CDF\5", 4, NETCDF, NULL},
    {"\x89HDF", 4, NETCDF, NULL},
    {SLV_STORED_TABLE, sizeof SLV_STORED_TABLE - 1, STORED, NULL},
    {"PK\3\4", 4, DELIMITED, "a workbook or a zip archive; save the sheet as CSV, or unpack it"},
    {"\xD0\xCF\x11\xE0", 4, DELIMITED, "an Excel workbook; save the sheet as CSV"},
    {"\x1F\x8B", 2, DELIMITED, "compressed with gzip; unpack it"},
    {"DSAA", 4, DELIMITED, "a Surfer grid; convert it to a GeoTIFF with gdal_translate"},
    {"north:", 6, DELIMITED, "a GRASS grid; convert it to a GeoTIFF with gdal_translate"},
    {"EHFA_", 5, DELIMITED, "an ERDAS image; convert it to a GeoTIFF with gdal_translate"},
    {"SQLite ", 7, DELIMITED,
     "a GeoPackage or a database; convert a raster to a GeoTIFF with gdal_translate"},
    {"<VRTDataset", 11, DELIMITED,
     "a virtual raster; convert it to a GeoTIFF with gdal_translate"}};

typedef struct {
    const slv_table_request *request;
    FILE *file;
    size_t size;
    format kind;
    bool plain; /* its bytes are ASCII in lines that end with \n, as far as they were seen */
    slv_error *error;
} opening;

static slv_where place_of(const slv_table_request *request)
{
    return (slv_where){.file = request->path};
}

static slv_status recognise(opening *o)
{
    char head[HEAD_SIZE];
    const size_t size = fread(head, 1, sizeof head, o->file);
    if (fseek(o->file, 0, SEEK_SET) != 0)
        return slv_refuse(o->error, place_of(o->request), "cannot read it: %s", strerror(errno));
    for (size_t k = 0; k < SLV_COUNT(signatures); k++) {
        if (size < signatures[k].length ||
            memcmp(head, signatures[k].start, signatures[k].length) != 0)
            continue;
        o->kind = signatures[k].kind;
        if (!signatures[k].advice) return SLV_OK;
        return slv_refuse(o->error, place_of(o->request), "this is %s", signatures[k].advice);
    }
    slv_text text = {0};
    const slv_status status = slv_input_decode(head, size, o->request->path, &text, NULL, o->error);
    o->kind = status == SLV_OK && slv_is_esri(text.data) ? ESRI : DELIMITED;
    o->plain = !memchr(head, 0, size) && memchr(head, '\n', size);
    slv_text_free(&text);
    return status;
}

static slv_status check_options(const opening *o)
{
    const slv_table_request *request = o->request;
    const char *key = request->layer && o->kind != GEOTIFF && o->kind != NETCDF ? "layer"
                      : o->kind == DELIMITED                                    ? NULL
                      : request->column_count                                   ? "columns"
                      : request->decimal                                        ? "decimal"
                                                                                : NULL;
    if (!key) return SLV_OK;
    return slv_refuse(
        o->error, request->named_at, "'%s' is %s, to which '%s' does not apply%s", request->path,
        format_names[o->kind], key,
        o->kind == GEOTIFF || o->kind == NETCDF ? "; 'layer' chooses a band or a variable" : "");
}

static slv_status decode(const opening *o, slv_text *text)
{
    if (o->size > (size_t)MOST_MEGABYTES << 20U)
        return slv_refuse(
            o->error, place_of(o->request),
            "this text is larger than the limit of %d MB; save a raster as a GeoTIFF, "
            "or as an ESRI grid in ASCII",
            MOST_MEGABYTES);
    char *bytes = malloc(o->size + 1);
    if (!bytes) return slv_no_memory(o->error);
    const slv_status status =
        fread(bytes, 1, o->size, o->file) == o->size
            ? slv_input_decode(bytes, o->size, o->request->path, text, NULL, o->error)
            : slv_refuse(o->error, place_of(o->request), "cannot read it to its end");
    free(bytes);
    return status;
}

static slv_status read_delimited(const opening *o, slv_data_table *table)
{
    slv_text text = {0};
    slv_records records = {0};
    slv_status status = decode(o, &text);
    if (status == SLV_OK) status = slv_records_read(o->request, text.data, &records, o->error);
    slv_text_free(&text);
    if (status == SLV_OK) status = slv_records_arrange(o->request, &records, table, o->error);
    free(records.items);
    return status == SLV_OK ? slv_table_accept(o->request, table, o->error) : status;
}

static slv_status open_esri(opening *o, slv_raster *raster)
{
    FILE *file = o->file;
    if (o->plain && o->size > MOST_DECODED) {
        o->file = NULL;
        return slv_esri_open(file, NULL, o->size, raster, o->error);
    }
    slv_text text = {0};
    const slv_status status = decode(o, &text);
    file = status == SLV_OK ? fmemopen(text.data, text.size, "r") : NULL;
    if (file) return slv_esri_open(file, text.data, text.size, raster, o->error);
    slv_text_free(&text);
    return status == SLV_OK ? slv_no_memory(o->error) : status;
}

static slv_status read_file(opening *o, slv_data_table *table, slv_raster **result)
{
    SLV_TRY(recognise(o));
    SLV_TRY(check_options(o));
    if (o->kind == DELIMITED) return read_delimited(o, table);
    if (o->kind == STORED)
        return slv_table_restore(o->file, o->size, place_of(o->request), table, o->error);
    if (o->kind == NETCDF)
        SLV_TRY(slv_classic_check(o->file, o->size, place_of(o->request), o->error));
    slv_raster *raster = *result = calloc(1, sizeof *raster);
    if (!raster) return slv_no_memory(o->error);
    raster->request = *o->request;
    SLV_TRY(o->kind == ESRI      ? open_esri(o, raster)
            : o->kind == GEOTIFF ? slv_geotiff_open(raster, o->error)
                                 : slv_netcdf_open(raster, o->error));
    bool whole;
    SLV_TRY(slv_raster_start(raster, table, &whole, o->error));
    if (!whole) return SLV_OK;
    slv_raster_close(raster);
    *result = NULL;
    return SLV_OK;
}

slv_status slv_table_open(const slv_table_request *request, slv_data_table *table,
                          slv_raster **raster, slv_error *error)
{
    *raster = NULL;
    opening o = {.request = request, .error = error};
    int descriptor;
    SLV_TRY(
        slv_input_open(request->path, "the table", request->named_at, &descriptor, &o.size, error));
    o.file = fdopen(descriptor, "r");
    if (!o.file) {
        close(descriptor);
        return slv_no_memory(error);
    }
    const slv_status status = read_file(&o, table, raster);
    if (o.file) fclose(o.file);
    return status;
}
