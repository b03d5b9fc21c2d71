/* The length of a NetCDF file in a classic format (CDF-1, CDF-2 or CDF-5), from its header. The
 * NetCDF library reads zeros past the end of one that was cut short, and reports nothing. */
#include "case/readers/table_file.h"

#include "base/number.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    FILE *file;
    double size;
    int width;   /* of a count, in bytes */
    bool failed; /* the header goes on past the end of the file */
    double *dimensions, dimension_count;
} header;

static double next(header *h, int bytes)
{
    double number = 0;
    for (int k = 0; k < bytes && !h->failed; k++) {
        const int byte = getc(h->file);
        h->failed = byte == EOF;
        number = 256 * number + byte;
    }
    return h->failed ? 0 : number;
}

static double padded(double bytes)
{
    return 4 * ceil(bytes / 4);
}

static void skip(header *h, double bytes)
{
    h->failed = h->failed || bytes > h->size || fseek(h->file, (long)padded(bytes), SEEK_CUR) != 0;
}

/* Reads the code of a type, and gives the bytes of one value. */
static double next_type(header *h)
{
    static const double bytes[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const size_t code = (size_t)next(h, 4);
    return bytes[code < SLV_COUNT(bytes) ? code : 0];
}

/* A count of things that take at least 4 bytes each. */
static size_t next_count(header *h)
{
    const double count = next(h, h->width);
    h->failed |= 4 * count > h->size;
    return h->failed ? 0 : (size_t)count;
}

static size_t start_list(header *h)
{
    skip(h, 4);
    return next_count(h);
}

static void skip_attributes(header *h)
{
    for (size_t left = start_list(h); left && !h->failed; left--) {
        skip(h, next(h, h->width));
        const double bytes = next_type(h);
        skip(h, bytes * next(h, h->width));
    }
}

/* The variables along the unlimited dimension, whose length is given as 0, are interleaved in
 * records. They are padded there, unless there is only one. */
static double end_of_variables(header *h, double records, int offset_width)
{
    double end = 0, end_of_first_record = 0, record_size = 0, last = 0;
    for (size_t left = start_list(h); left && !h->failed; left--) {
        double bytes = 1;
        bool in_records = false;
        skip(h, next(h, h->width));
        for (size_t rank = next_count(h); rank && !h->failed; rank--) {
            const double d = next(h, h->width);
            const double length = d < h->dimension_count ? h->dimensions[(size_t)d] : 1;
            in_records |= length == 0;
            bytes *= fmax(length, 1);
        }
        skip_attributes(h);
        bytes *= next_type(h);
        skip(h, h->width);
        double *reach = in_records ? &end_of_first_record : &end;
        *reach = fmax(*reach, next(h, offset_width) + bytes);
        if (in_records) record_size += padded(last = bytes);
    }
    if (record_size == padded(last)) record_size = last;
    return records > 0 ? fmax(end, end_of_first_record + (records - 1) * record_size) : end;
}

slv_status slv_classic_check(FILE *file, size_t size, slv_where where, slv_error *error)
{
    header h = {.file = file, .size = (double)size};
    if (next(&h, 1) != 'C') return SLV_OK;
    const int version = (int)next(&h, 3) % 256;
    h.width = version == 5 ? 8 : 4;
    double records = next(&h, h.width);
    if (records >= ldexp(1, 8 * h.width) - 1) records = 0; /* a stream does not count them */
    const size_t count = start_list(&h);
    h.dimensions = calloc(count + 1, sizeof *h.dimensions);
    if (!h.dimensions) return slv_no_memory(error);
    h.dimension_count = (double)count;
    for (size_t d = 0; d < count && !h.failed; d++) {
        skip(&h, next(&h, h.width));
        h.dimensions[d] = next(&h, h.width);
    }
    skip_attributes(&h);
    const double end = end_of_variables(&h, records, version == 1 ? 4 : 8);
    free(h.dimensions);
    if (h.failed)
        return slv_refuse(error, where, "this NetCDF file's header is damaged or cut short");
    if (end <= h.size) return SLV_OK;
    return slv_refuse(error, where, "this NetCDF file is cut short: it has %zu of %s bytes", size,
                      slv_rounded(end, 16).text);
}
