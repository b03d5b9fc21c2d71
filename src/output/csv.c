#include "output/csv.h"

#include "base/number.h"
#include "output/escape.h"

#include <stdlib.h>
#include <string.h>

enum { PIECES = 16 }; /* of a chunk, for threads to share: finding digits is most of the work */
enum { LEAST_SHARED = 4096 }; /* points below which starting threads costs more than it saves */

static bool has_column(const char *columns, size_t size, const slv_text *name)
{
    for (size_t at = 0, length; at < size; at += length + 1) {
        const char *comma = memchr(columns + at, ',', size - at);
        length = comma ? (size_t)(comma - columns) - at : size - at;
        if (length == name->size && memcmp(columns + at, name->data, length) == 0) return true;
    }
    return false;
}

static bool has_quantity(slv_quantities quantities, const char *name)
{
    for (int k = 0; k < quantities.count; k++)
        if (strcmp(quantities.items[k].name, name) == 0) return true;
    return false;
}

void slv_csv_add_names(slv_text *header, slv_quantities quantities)
{
    const size_t fixed = header->size;
    for (int k = 0; k < quantities.count; k++) {
        slv_text name = {0};
        slv_text_add(&name, "%s", quantities.items[k].name);
        for (bool taken = name.size && has_column(header->data, fixed, &name); taken;) {
            slv_text_add(&name, "_");
            taken = !name.failed && has_quantity(quantities, name.data);
        }
        header->failed |= name.failed;
        slv_text_add(header, ",");
        if (name.size) slv_add_csv_cell(header, name.data);
        slv_text_free(&name);
    }
    slv_text_add(header, "\n");
}

void slv_csv_add_axes(slv_text *text, const char *prefix, int dimension)
{
    for (int axis = 0; axis < dimension; axis++)
        slv_text_add(text, "%s%s%c", axis ? "," : "", prefix, 'x' + axis);
}

slv_status slv_csv_start(slv_draft *draft, const slv_description *description, slv_error *error)
{
    slv_text header = {0};
    slv_csv_add_axes(&header, "", description->grid.dimension);
    slv_csv_add_names(&header, description->output.fields);
    slv_status status = slv_draft_add(draft, &header, error);
    slv_text_free(&header);
    return status;
}

static char *write_cell(char *at, double value)
{
    at += slv_write_number(value, at);
    *at = ',';
    return at + 1;
}

/* Returns the length of the rows of points `from` to `to - 1`. */
static size_t write_rows(const slv_description *description, const slv_chunk *chunk, size_t from,
                         size_t to, char *text)
{
    const slv_grid *grid = &description->grid;
    char *at = text;
    for (size_t p = from; p < to; p++) {
        if (chunk->kinds[p] == SLV_SOLID_POINT) continue;
        slv_ijk point = slv_numbered_point(chunk->range, (slv_index)p);
        for (int axis = 0; axis < SLV_MIN(grid->dimension, SLV_AXES); axis++)
            at = write_cell(at, slv_coordinate(grid, axis, point.of[axis]));
        for (int k = 0; k < description->output.fields.count; k++)
            at = write_cell(at, chunk->values[(size_t)k * chunk->points + p]);
        at[-1] = '\n';
    }
    return (size_t)(at - text);
}

slv_status slv_csv_put(slv_draft *draft, const slv_description *description, const slv_chunk *chunk,
                       int threads, slv_error *error)
{
    size_t row_room = (size_t)(SLV_AXES + description->output.fields.count) * SLV_NUMBER_SIZE;
    char *text = malloc(chunk->points * row_room);
    if (!text) return slv_no_memory(error);
    slv_text pieces[PIECES];
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (chunk->points >= LEAST_SHARED)
    for (size_t k = 0; k < PIECES; k++) {
        size_t from = chunk->points * k / PIECES, to = chunk->points * (k + 1) / PIECES;
        char *start = text + from * row_room;
        pieces[k] =
            (slv_text){.data = start, .size = write_rows(description, chunk, from, to, start)};
    }
    slv_status status = SLV_OK;
    for (size_t k = 0; k < PIECES && status == SLV_OK; k++)
        status = slv_draft_add(draft, &pieces[k], error);
    free(text);
    return status;
}
