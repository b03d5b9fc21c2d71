#include "plot/vti.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_HEADER = 1 << 20, HIDDEN_POINT = 2 };

typedef struct {
    FILE *stream;
    const slv_grid *grid;
    slv_index data;  /* where the arrays start */
    slv_index *from; /* within them: each output field, and then the hidden points or -1 */
    int fields;
    bool swapped;
} image;

static const char cut_short[] = "it is cut short";

static bool fetch(const image *file, slv_index at, void *items, size_t size, size_t count)
{
    if (fseeko(file->stream, file->data + at, SEEK_SET) != 0 ||
        fread(items, size, count, file->stream) != count)
        return false;
    for (unsigned char *item = items; file->swapped && count-- > 0; item += size)
        for (size_t k = 0; k < size / 2; k++) {
            unsigned char byte = item[k];
            item[k] = item[size - 1 - k];
            item[size - 1 - k] = byte;
        }
    return true;
}

/* Finds the array that the next offset in the header points to, and checks its length. */
static const char *find_array(const image *file, const char **header, size_t size, slv_index *from)
{
    static const char key[] = " offset=\"";
    const char *found = strstr(*header, key);
    if (!found) return "it has fewer fields than the case";
    *header = found + strlen(key);
    long long offset = strtoll(*header, NULL, 10);
    uint64_t length = 0;
    if (offset < 0 || offset > INT64_MAX / 4 || !fetch(file, offset, &length, sizeof length, 1))
        return cut_short;
    if (length != (uint64_t)slv_range_size(slv_range_of_grid(file->grid)) * size)
        return "an array does not fit the case's grid";
    *from = offset + (slv_index)sizeof length;
    unsigned char last;
    return fetch(file, *from + (slv_index)length - 1, &last, 1, 1) ? NULL : cut_short;
}

static const char *read_header(image *file, char *header)
{
    static const char opening[] = "<AppendedData encoding=\"raw\">";
    size_t size = fread(header, 1, LONGEST_HEADER - 1, file->stream);
    header[size] = '\0';
    char *end = strstr(header, opening), extent[96];
    if (end) end = strchr(end, '_');
    if (!end || !strstr(header, "header_type=\"UInt64\""))
        return "it is not VTK image data as a run writes it";
    *end = '\0';
    file->data = end + 1 - header;
    const uint16_t one = 1;
    bool little = *(const unsigned char *)&one;
    file->swapped = little == (strstr(header, "byte_order=\"BigEndian\"") != NULL);
    snprintf(extent, sizeof extent, "WholeExtent=\"0 %lld 0 %lld 0 %lld\"",
             (long long)file->grid->points[0] - 1, (long long)file->grid->points[1] - 1,
             (long long)file->grid->points[2] - 1);
    if (!strstr(header, extent)) return "its grid is not the case's";

    const char *rest = header, *complaint = NULL;
    for (int k = 0; !complaint && k < file->fields; k++)
        complaint = find_array(file, &rest, sizeof(double), &file->from[k]);
    file->from[file->fields] = -1;
    if (!complaint && strstr(rest, "Name=\"vtkGhostType\""))
        complaint = find_array(file, &rest, 1, &file->from[file->fields]);
    return complaint;
}

/* Puts the points of a region into the frame. `values` has room for a row of each of its fields. */
static const char *read_region(const image *file, slv_range region, const int *columns,
                               slv_frame *frame, double *values, unsigned char *flags)
{
    slv_index width = slv_range_extent(region, 0), hidden = file->from[file->fields];
    SLV_ROWS (row, region) {
        slv_index first = slv_point_number(slv_range_of_grid(file->grid), row);
        for (int k = 0; k < frame->fields.count; k++)
            if (columns[k] >= 0 &&
                !fetch(file, file->from[columns[k]] + first * (slv_index)sizeof *values,
                       values + k * width, sizeof *values, (size_t)width))
                return cut_short;
        if (hidden >= 0 && !fetch(file, hidden + first, flags, 1, (size_t)width)) return cut_short;
        for (slv_index i = 0; i < width; i++) flags[i] = hidden < 0 || !(flags[i] & HIDDEN_POINT);
        slv_frame_put(frame, row, width, values, width, flags);
    }
    return NULL;
}

slv_status slv_vti_read(const char *path, const int *columns, slv_frame *frame, slv_error *error)
{
    slv_where where = {path, 0, 0};
    image file = {fopen(path, "rbe"), &frame->description->grid,
                  .fields = frame->description->output.fields.count};
    if (!file.stream) return slv_refuse(error, where, "cannot read it: %s", strerror(errno));
    slv_arena arena = {0};
    file.from = SLV_NEW(&arena, slv_index, file.fields + 1);
    char *header = SLV_NEW(&arena, char, LONGEST_HEADER);
    double *values = SLV_NEW(&arena, double, frame->fields.count *file.grid->points[0]);
    unsigned char *flags = SLV_NEW(&arena, unsigned char, file.grid->points[0]);
    slv_status status = SLV_OK;
    if (arena.failed) {
        status = slv_no_memory(error);
    } else {
        const char *complaint = read_header(&file, header);
        for (const slv_frame *slice = frame; slice && !complaint; slice = slice->next)
            complaint = read_region(&file, slice->region, columns, frame, values, flags);
        if (complaint) status = slv_refuse(error, where, "the file is damaged: %s", complaint);
    }
    slv_arena_free(&arena);
    fclose(file.stream);
    return status;
}
