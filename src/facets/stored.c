/* The copy of a surface in an output folder. */
#include "facets/steps.h"

enum { CHUNK = 1024 }; /* facets at a time */

static slv_status take_corners(const slv_stream *stream, slv_facets *facets,
                               const double corners[3])
{
    slv_facet facet = {.origin = (uint32_t)facets->count + 1};
    for (int k = 0; k < 3; k++) {
        if (!(corners[k] >= 0 && corners[k] < (double)facets->vertex_count))
            return slv_refuse_damaged(stream);
        facet.corners[k] = (uint32_t)corners[k];
    }
    return slv_facets_add(facets, facet, stream->error);
}

static slv_status transfer(slv_stream *stream, slv_facets *facets, size_t count)
{
    SLV_TRY(slv_stream_numbers(stream, (double *)facets->as_read, SLV_AXES * facets->vertex_count));
    for (size_t done = 0; done < count; done += CHUNK) {
        double corners[3 * CHUNK];
        size_t size = 3 * SLV_MIN(CHUNK, count - done);
        for (size_t k = 0; stream->sink && k < size; k++) {
            const slv_facet *facet = &facets->items[done + k / 3];
            corners[k] = facet->corners[k % 3];
        }
        SLV_TRY(slv_stream_numbers(stream, corners, size));
        for (size_t k = 0; !stream->sink && k < size; k += 3)
            SLV_TRY(take_corners(stream, facets, corners + k));
    }
    return slv_stream_checksum(stream);
}

slv_status slv_facets_store(const slv_facets *facets, slv_byte_sink *sink, void *context,
                            slv_error *error)
{
    slv_stream stream = {.noun = "surface", .sink = sink, .context = context, .error = error};
    slv_facets view = *facets;
    double head[3] = {(double)facets->vertex_count, (double)facets->count, facets->touches};
    SLV_TRY(slv_stream_heading(&stream, &(size_t){0}));
    SLV_TRY(slv_stream_numbers(&stream, head, SLV_COUNT(head)));
    return transfer(&stream, &view, facets->count);
}

slv_status slv_facets_restore(FILE *file, size_t size, slv_facets *facets, slv_error *error)
{
    slv_stream stream = {
        .noun = "surface", .file = file, .where = {facets->file, 0, 0}, .error = error};
    size_t heading;
    double head[3];
    SLV_TRY(slv_stream_heading(&stream, &heading));
    SLV_TRY(slv_stream_numbers(&stream, head, SLV_COUNT(head)));
    double numbers = 4 + 3 * (head[0] + head[1]); /* with the head and the checksum */
    if (!(head[0] >= 1 && head[0] <= 3 * SLV_MAX_FACETS && head[1] >= 1 &&
          (double)heading + 8 * numbers == (double)size))
        return slv_refuse_damaged(&stream);
    facets->binary = facets->checked = true;
    facets->touches = head[2] != 0;
    facets->vertex_count = (size_t)head[0];
    facets->as_read = slv_arena_take(&facets->arena, facets->vertex_count, sizeof *facets->as_read);
    if (!facets->as_read) return slv_no_memory(error);
    SLV_TRY(transfer(&stream, facets, (size_t)head[1]));
    for (size_t k = 0; k < SLV_AXES * facets->vertex_count; k++)
        if (!isfinite(facets->as_read[k / SLV_AXES][k % SLV_AXES]))
            return slv_refuse_damaged(&stream);
    return SLV_OK;
}
