#include "output/csv.h"

#include "base/number.h"
#include "output/escape.h"

#include <stdlib.h>

enum { PIECES = 16 }; /* of a chunk, for threads to share: finding digits is most of the work */
enum { LEAST_SHARED = 4096 }; /* points below which starting threads costs more than it saves */

void slv_csv_add_names(slv_text *text, slv_quantities quantities)
{
    for (int k = 0; k < quantities.count; k++) {
        slv_text_add(text, ",");
        slv_add_csv_cell(text, quantities.items[k].name);
    }
    slv_text_add(text, "\n");
}

slv_status slv_csv_start(slv_draft *draft, const slv_description *description, slv_error *error)
{
    slv_text header = {0};
    slv_text_add(&header, "%s", description->grid.dimension == 1 ? "x" : "x,y");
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
    slv_index width = chunk->range.to[0] - chunk->range.from[0];
    char *at = text;
    for (size_t p = from; p < to; p++) {
        if (chunk->kinds[p] == SLV_SOLID_POINT) continue;
        slv_index within[SLV_AXES] = {(slv_index)p % width, (slv_index)p / width};
        for (int axis = 0; axis < SLV_MIN(grid->dimension, SLV_AXES); axis++)
            at = write_cell(at, slv_coordinate(grid, axis, chunk->range.from[axis] + within[axis]));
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
