/* Any bytes are either refused with a message, or give a polygon of finite vertices. */
#include "case/polygon.h"

#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    slv_polygon polygon = {0};
    slv_error error = {0};
    slv_text warnings = {0};
    slv_status status =
        slv_polygon_parse((const char *)data, size, "table", &polygon, &warnings, &error);
    slv_text_free(&warnings);
    if (status == SLV_OK) status = slv_polygon_check(&polygon, (slv_where){0}, &error);
    if (status == SLV_OK ? polygon.count < 3 : status != SLV_BAD_INPUT || !error.message[0])
        abort();
    for (size_t k = 0; k < polygon.count; k++)
        if (!isfinite(polygon.vertices[k].at[0]) || !isfinite(polygon.vertices[k].at[1])) abort();
    slv_polygon_free(&polygon);
    return 0;
}
