#include "plot/figures.h"

#include <string.h>

/* A domain more slender than this would be too thin to see in its true shape. */
static const double most_slender = 25;

static bool at_one_time(slv_frame *const *frames, size_t count)
{
    for (size_t run = 1; run < count; run++)
        if (strcmp(slv_number_label(frames[run]->time, 6).text,
                   slv_number_label(frames[0]->time, 6).text) != 0)
            return false;
    return true;
}

const char *slv_grid_label(slv_canvas *canvas, const slv_grid *grid)
{
    if (grid->dimension == 1)
        return slv_canvas_print(canvas, "%lld points", (long long)grid->points[0]);
    return slv_canvas_print(canvas, "%lld × %lld points", (long long)grid->points[0],
                            (long long)grid->points[1]);
}

static void describe_grid(slv_page *page, slv_frame *const *frames, size_t count)
{
    slv_canvas *canvas = &page->canvas;
    const slv_frame *frame = frames[0];
    page->title = frame->description->title;
    page->subtitle = "";
    if (at_one_time(frames, count))
        page->subtitle = slv_canvas_print(canvas, "t = %s", slv_number_label(frame->time, 6).text);
    if (count > 1) return;
    page->subtitle = slv_canvas_print(canvas, "%s · %s", page->subtitle,
                                      slv_grid_label(canvas, &frame->description->grid));
    if (frame->stride > 1)
        page->subtitle = slv_canvas_print(canvas, "%s, one in %lld drawn along each axis",
                                          page->subtitle, (long long)frame->stride);
}

void slv_page_describe(slv_page *page, slv_frame *const *frames, size_t count)
{
    describe_grid(page, frames, count);
    for (size_t run = 0; run < count; run++)
        page->keeps_key_row |= frames[run]->description->model.dry.variable >= 0;
    for (size_t run = 0; run < count; run++) {
        if (!frames[run]->land.unknown) continue;
        page->subtitle = slv_canvas_print(&page->canvas, "%s%sland not shown: %s was not written",
                                          page->subtitle, *page->subtitle ? " · " : "",
                                          slv_land_terms_of(frames[run]->description).depth.name);
        return;
    }
}

const char *slv_run_label(slv_page *page, slv_frame *const *frames, size_t count, size_t run,
                          const slv_view *view)
{
    const char *label = view->labels[run] ? view->labels[run] : "computed";
    if (at_one_time(frames, count)) return label;
    return slv_canvas_print(&page->canvas, "%s, t = %s", label,
                            slv_number_label(frames[run]->time, 6).text);
}

void slv_page_fit(slv_page *page, const slv_grid *grid, const slv_view *view,
                  slv_scale scales[SLV_AXES])
{
    for (int axis = 0; axis < SLV_AXES; axis++) {
        slv_interval window = view->window[axis];
        if (!slv_interval_given(window)) window = (slv_interval){grid->lo[axis], grid->hi[axis]};
        scales[axis] = (slv_scale){window.lo, window.hi, false};
    }
    double aspect = (scales[0].hi - scales[0].lo) / (scales[1].hi - scales[1].lo);
    page->aspect = fmin(fmax(aspect, 1 / most_slender), most_slender);
    if (page->aspect != aspect)
        page->subtitle = slv_canvas_print(&page->canvas, "%s · not to scale", page->subtitle);
}
