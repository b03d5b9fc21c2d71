/* Any bytes are either refused with a message, or give a closed surface: every line meets it an
 * even number of times. Its copy reads back. */
#include "base/vectors.h"
#include "facets/facets.h"

#include <stdlib.h>

static slv_status try_bytes(const void *data, size_t size, slv_facets *facets)
{
    slv_error error = {0};
    FILE *file = fmemopen((void *)data, size, "rb");
    if (!file) return SLV_NO_MEMORY;
    slv_status status = slv_facets_read(file, size, "part.stl", facets, &error);
    fclose(file);
    if (status == SLV_OK) status = slv_facets_prepare(facets, 1, 0.1, &error);
    if (status != SLV_OK && (status != SLV_BAD_INPUT || !error.message[0])) abort();
    return status;
}

static slv_status add_bytes(void *text, const void *bytes, size_t size, slv_error *error)
{
    (void)error;
    slv_text_add_bytes(text, bytes, size);
    return SLV_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    slv_facets facets = {0}, again = {0};
    slv_text copy = {0};
    if (size && try_bytes(data, size, &facets) == SLV_OK) {
        for (size_t f = 0; f < SLV_MIN(facets.count, 30); f++) {
            slv_line line = {{0}, {0}};
            slv_scale(slv_corner(&facets, f, 0), 1, line.origin);
            line.along[f % SLV_AXES] = 1;
            if (slv_is_odd_beyond(&facets, &line, -INFINITY, SLV_NO_FACET)) abort();
        }
        slv_facets_store(&facets, add_bytes, &copy, &(slv_error){0});
        if (try_bytes(copy.data, copy.size, &again) != SLV_OK || again.count != facets.count)
            abort();
    }
    slv_text_free(&copy);
    slv_facets_free(&facets);
    slv_facets_free(&again);
    return 0;
}
