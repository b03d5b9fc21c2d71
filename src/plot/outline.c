#include "plot/outline.h"

#include <stdlib.h>

static const double edge_width = 0.5; /* in points, all of it outside the solid */

slv_status slv_outlines_trace(const slv_description *description, slv_geometry *geometry,
                              slv_slice slice, slv_outlines *outlines, slv_error *error)
{
    *outlines = (slv_outlines){calloc((size_t)description->solid_count + 1, sizeof(slv_loops)), 0};
    if (!outlines->solids) return slv_no_memory(error);
    for (; outlines->count < description->solid_count; outlines->count++) {
        slv_loops *loops = &outlines->solids[outlines->count];
        int solid = outlines->count;
        SLV_TRY(description->grid.dimension < 3
                    ? slv_geometry_outline(geometry, solid, &loops->points, &loops->count, error)
                    : slv_geometry_slice(geometry, solid, slice.across, slice.at, &loops->points,
                                         &loops->count, error));
    }
    return SLV_OK;
}

void slv_outlines_free(slv_outlines *outlines)
{
    for (int k = 0; k < outlines->count; k++) free(outlines->solids[k].points);
    free(outlines->solids);
    *outlines = (slv_outlines){0};
}

void slv_add_loops(const slv_panel *panel, const slv_loops *loops)
{
    for (size_t k = 0, first = 0; k < loops->count; k++) {
        bool ends = isnan(loops->points[k][0]);
        const double *point = loops->points[ends ? first : k];
        slv_panel_reach(panel, point[0], point[1], k > first);
        if (!ends) continue;
        cairo_close_path(panel->canvas->cairo);
        first = k + 1;
    }
}

/* All edges go under all fills, so that solids which touch or overlap look like one. */
void slv_draw_solids(const slv_panel *panel, const slv_outlines *outlines)
{
    slv_canvas *canvas = panel->canvas;
    slv_panel_clip(panel);
    for (int k = 0; k < outlines->count; k++) slv_add_loops(panel, &outlines->solids[k]);
    slv_canvas_stroke(canvas, SLV_INK, 2 * edge_width);
    cairo_set_fill_rule(canvas->cairo, CAIRO_FILL_RULE_EVEN_ODD);
    slv_canvas_color(canvas, SLV_STONE);
    for (int k = 0; k < outlines->count; k++) {
        slv_add_loops(panel, &outlines->solids[k]);
        cairo_fill(canvas->cairo);
    }
    cairo_restore(canvas->cairo);
}

static int ascending(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* Where the loops cross the whole line through two points, in order. Their number is even. */
static size_t find_crossings(const slv_loops *loops, const double from[2], const double to[2],
                             double *crossings)
{
    double dx = to[0] - from[0], dy = to[1] - from[1];
    size_t count = 0, first = 0;
    for (size_t k = 0; k + 1 < loops->count; k++) {
        if (isnan(loops->points[k][0])) {
            first = k + 1;
            continue;
        }
        const double *ends[] = {loops->points[k],
                                loops->points[isnan(loops->points[k + 1][0]) ? first : k + 1]};
        double along[2], aside[2];
        for (int end = 0; end < 2; end++) {
            double x = ends[end][0] - from[0], y = ends[end][1] - from[1];
            along[end] = (x * dx + y * dy) / (dx * dx + dy * dy);
            aside[end] = y * dx - x * dy;
        }
        if ((aside[0] > 0) != (aside[1] > 0))
            crossings[count++] =
                along[0] + (along[1] - along[0]) * aside[0] / (aside[0] - aside[1]);
    }
    qsort(crossings, count, sizeof *crossings, ascending);
    return count;
}

slv_interval *slv_outlines_cut(const slv_outlines *outlines, const double from[2],
                               const double to[2], slv_arena *arena, size_t *count)
{
    size_t points = 0;
    for (int k = 0; k < outlines->count; k++) points += outlines->solids[k].count;
    double *crossings = SLV_NEW(arena, double, points);
    slv_interval *intervals = SLV_NEW(arena, slv_interval, points / 2);
    *count = 0;
    if (!crossings || !intervals) return NULL;
    for (int k = 0; k < outlines->count; k++) {
        size_t found = find_crossings(&outlines->solids[k], from, to, crossings);
        for (size_t n = 0; n + 1 < found; n += 2)
            intervals[(*count)++] = (slv_interval){crossings[n], crossings[n + 1]};
    }
    return intervals;
}
