/* STL files: which kind one is, and the binary kind. The normals in a file are never used. */
#include "facets/stl.h"

#include "base/vectors.h"

#include <endian.h>
#include <errno.h>
#include <string.h>

/* A binary file has 80 bytes of any text and a count. Each facet has a normal and three corners, in
 * single precision, and two more bytes. */
enum { COUNT_AT = 80, HEADER = 84, CORNERS_AT = 12, RECORD = 50 };
enum { SAMPLE = HEADER + 8 * RECORD }; /* bytes that tell the kind */

slv_status slv_stl_add(slv_stl_reader *reader, double corners[3][SLV_AXES], size_t origin)
{
    for (int k = 0; k < 3; k++)
        if (slv_distance(corners[k], corners[(k + 1) % 3]) == 0) return SLV_OK;
    slv_facet facet = {.origin = (uint32_t)SLV_MIN(origin, INT32_MAX)};
    for (int k = 0; k < 3; k++) {
        const double x[SLV_AXES] = {corners[k][0] + 0.0, corners[k][1] + 0.0, corners[k][2] + 0.0};
        slv_key key;
        size_t number;
        memcpy(key.of, x, sizeof x);
        if (!slv_catalog_number(&reader->vertices, key, &number))
            return slv_no_memory(reader->error);
        facet.corners[k] = (uint32_t)number;
    }
    return slv_facets_add(reader->facets, facet, reader->error);
}

static uint32_t word_at(const unsigned char *bytes, bool big_endian)
{
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return big_endian ? be32toh(word) : le32toh(word);
}

/* The decimal of up to six digits that a single-precision number stands for, if there is one. So a
 * face drawn at 0.3 lies on a side or a grid point at 0.3. */
static double as_drawn(double single)
{
    static const double tens[] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    for (size_t k = 0; k < SLV_COUNT(tens); k++) {
        if (fabs(single) * tens[k] < 1e5) continue;
        double decimal = round(single * tens[k]) / tens[k];
        return (float)decimal == single ? decimal : single;
    }
    return single;
}

static slv_status read_records(slv_stl_reader *reader, size_t count, bool big_endian)
{
    slv_where where = {.file = reader->facets->file};
    for (size_t f = 0; f < count; f++) {
        unsigned char record[RECORD];
        double corners[3][SLV_AXES];
        if (fread(record, 1, RECORD, reader->file) < RECORD - 2)
            return slv_refuse(reader->error, where, "cannot read the file past byte %zu",
                              HEADER + f * RECORD);
        for (size_t k = 0; k < 9; k++) {
            uint32_t word = word_at(record + CORNERS_AT + 4 * k, big_endian);
            float single;
            memcpy(&single, &word, sizeof single);
            if (!isfinite(single))
                return slv_refuse(reader->error, where,
                                  "the file is damaged: a coordinate of facet %zu, at byte %zu, is "
                                  "not a finite number",
                                  f + 1, HEADER + f * RECORD + CORNERS_AT + 4 * k);
            corners[k / 3][k % 3] = single;
        }
        SLV_TRY(slv_stl_add(reader, corners, f + 1));
    }
    return SLV_OK;
}

/* Padding repeats one byte, or is too short for the four facets of a body. */
static size_t count_unread(FILE *file)
{
    size_t count = 0, changes = 0;
    for (int byte, last = EOF; (byte = getc_unlocked(file)) != EOF; last = byte, count++)
        changes += byte != last;
    return changes > 1 && count >= (size_t)4 * RECORD ? count : 0;
}

/* Some programs leave the count at 0 or get it wrong, and some pad the file. A file of whole
 * records that ends early is read all the same, and then found to be open. */
static slv_status read_binary(slv_stl_reader *reader, const unsigned char *header)
{
    slv_where where = {.file = reader->facets->file};
    if (reader->size < HEADER)
        return slv_refuse(reader->error, where,
                          "this is not an STL file: it is not text, and its %zu bytes are too few "
                          "for the binary kind",
                          reader->size);
    size_t room = (reader->size + 2 - HEADER) / RECORD, count = word_at(header + COUNT_AT, false);
    bool whole = (reader->size - HEADER) % RECORD == 0;
    bool big_endian = whole && count != room && word_at(header + COUNT_AT, true) == room;
    if (count > room && !whole)
        return slv_refuse(reader->error, where,
                          "the file is cut short, or is not an STL file: byte %d announces %zu "
                          "facets, but it ends at byte %zu, within facet %zu",
                          COUNT_AT, count, reader->size, room + 1);
    reader->facets->binary = true;
    reader->facets->missing = big_endian || count < room ? 0 : count - room;
    if (fseek(reader->file, HEADER, SEEK_SET) != 0)
        return slv_refuse(reader->error, where, "cannot read the file: %s", strerror(errno));
    SLV_TRY(read_records(reader, whole || count == 0 ? room : count, big_endian));
    reader->facets->unread = count_unread(reader->file);
    return SLV_OK;
}

/* A binary header may start with "solid" too, but its records have control characters. */
static bool is_text(const unsigned char *sample, size_t size, slv_stl_encoding *encoding)
{
    *encoding = (slv_stl_encoding){1, 0};
    if (size >= 4 &&
        (!memcmp(sample, "\xFF\xFE", 2) || (sample[0] && !sample[1] && sample[2] && !sample[3])))
        *encoding = (slv_stl_encoding){2, 0};
    if (size >= 4 &&
        (!memcmp(sample, "\xFE\xFF", 2) || (!sample[0] && sample[1] && !sample[2] && sample[3])))
        *encoding = (slv_stl_encoding){2, 1};
    bool in_name = size > HEADER; /* the first line, which C programs fill up with anything */
    for (size_t k = 0; k + (size_t)encoding->width <= size; k += (size_t)encoding->width) {
        unsigned low = sample[k + (size_t)encoding->lowest];
        unsigned high = encoding->width == 2 ? sample[k + !encoding->lowest] : 0;
        in_name &= low != '\n' && low != '\r' && k < COUNT_AT;
        bool control = !high && low < ' ' && (low < '\t' || low > '\r') && low != 0x1A;
        if (control && !in_name) return false;
    }
    return true;
}

static slv_status read_any(slv_stl_reader *reader)
{
    slv_facets *facets = reader->facets;
    slv_where where = {.file = facets->file};
    unsigned char sample[SAMPLE];
    size_t size = fread(sample, 1, sizeof sample, reader->file);
    if (size < SLV_MIN(reader->size, sizeof sample) || fseek(reader->file, 0, SEEK_SET) != 0)
        return slv_refuse(reader->error, where, "cannot read the file: %s", strerror(errno));
    if (size >= 4 && (!memcmp(sample, "\x1F\x8B\x08", 3) || !memcmp(sample, "PK\3\4", 4)))
        return slv_refuse(reader->error, where,
                          "this is a compressed file, not STL; unpack it first");
    slv_stl_encoding encoding;
    SLV_TRY(is_text(sample, size, &encoding) ? slv_read_stl_text(reader, encoding)
                                             : read_binary(reader, sample));
    if (!reader->vertices.keys)
        return slv_refuse(reader->error, where, "the file holds no triangles");
    facets->vertex_count = reader->vertices.count;
    facets->as_read = slv_arena_take(&facets->arena, facets->vertex_count, sizeof *facets->as_read);
    if (!facets->as_read) return slv_no_memory(reader->error);
    memcpy(facets->as_read, reader->vertices.keys, facets->vertex_count * sizeof *facets->as_read);
    for (size_t v = 0; facets->binary && v < facets->vertex_count; v++)
        for (int d = 0; d < SLV_AXES; d++) facets->as_read[v][d] = as_drawn(facets->as_read[v][d]);
    return SLV_OK;
}

slv_status slv_read_stl(FILE *file, size_t size, slv_facets *facets, slv_error *error)
{
    slv_stl_reader reader = {.file = file, .size = size, .facets = facets, .error = error};
    slv_status status = read_any(&reader);
    slv_catalog_free(&reader.vertices);
    return status;
}
