#include "plot/figures.h"

#include "case/revolution.h"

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
    const char *label = slv_canvas_print(canvas, "%lld", (long long)grid->points[0]);
    for (int axis = 1; axis < grid->dimension; axis++)
        label = slv_canvas_print(canvas, "%s × %lld", label, (long long)grid->points[axis]);
    return slv_canvas_print(canvas, "%s points%s%s", label, grid->radial_power ? ", " : "",
                            grid->radial_power ? slv_geometry_name(grid) : "");
}

const char *slv_point_label(slv_canvas *canvas, const slv_grid *grid, const double x[SLV_AXES])
{
    const char *label = "";
    for (int axis = 0; axis < grid->dimension; axis++)
        label = slv_canvas_print(canvas, "%s%s%s", label, axis ? ", " : "",
                                 slv_number_label(x[axis], 6).text);
    return slv_canvas_print(canvas, "(%s)", label);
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

const char *slv_axis_caption(const slv_description *description, int axis)
{
    const slv_grid *grid = &description->grid;
    if (grid->radial_power && axis == slv_radial_axis(grid)) return axis ? "radius y" : "radius x";
    return (const char *[]){"x", "y", "z"}[axis];
}

void slv_draw_axis(const slv_panel *panel, const slv_grid *grid)
{
    bool upright = grid->dimension == 1;
    if (!slv_is_axis(grid, 2 * slv_radial_axis(grid)) || (upright ? panel->x : panel->y).lo > 0)
        return;
    /* Over a light line, so that it shows on any colour and on the panel's frame. */
    const slv_pen pens[] = {{SLV_PAPER, 2.2, SLV_FULL_LINE, SLV_NO_MARKER}, slv_axis_pen};
    for (size_t k = 0; k < SLV_COUNT(pens); k++) {
        slv_panel_reach(panel, upright ? 0 : panel->x.lo, upright ? panel->y.lo : 0, false);
        slv_panel_reach(panel, upright ? 0 : panel->x.hi, upright ? panel->y.hi : 0, true);
        slv_pen_stroke(panel->canvas, pens[k]);
    }
}

slv_captions slv_slice_captions(slv_canvas *canvas, const slv_description *description,
                                slv_slice slice, const char *heading)
{
    if (description->grid.dimension == 3)
        heading = slv_canvas_print(canvas, "%s%s%s", heading ? heading : "", heading ? " at " : "",
                                   slv_slice_name(slice).text);
    return (slv_captions){slv_axis_caption(description, slv_slice_axis(slice, 0)),
                          slv_axis_caption(description, slv_slice_axis(slice, 1)), heading, NULL};
}

void slv_slice_window(const slv_grid *grid, slv_slice slice, const slv_view *view,
                      slv_scale window[2])
{
    for (int side = 0; side < 2; side++) {
        int axis = slv_slice_axis(slice, side);
        slv_interval span = view->window[axis];
        if (!slv_interval_given(span)) span = (slv_interval){grid->lo[axis], grid->hi[axis]};
        window[side] = (slv_scale){span.lo, span.hi, false};
    }
}

void slv_page_fit(slv_page *page, const slv_grid *grid, const slv_slices *slices,
                  const slv_view *view)
{
    double(*sizes)[2] = page->views, largest[2] = {0};
    page->view_count = slices->count;
    for (int k = 0; k < slices->count; k++) {
        slv_scale window[2];
        slv_slice_window(grid, slices->items[k], view, window);
        for (int side = 0; side < 2; side++) sizes[k][side] = window[side].hi - window[side].lo;
        if (k == 0 || sizes[k][0] / largest[0] * (sizes[k][1] / largest[1]) > 1)
            memcpy(largest, sizes[k], sizeof largest);
    }
    page->aspect = fmin(fmax(largest[0] / largest[1], 1 / most_slender), most_slender);
    double least = fmax(largest[0], largest[1]) / most_slender;
    bool stretched = page->aspect != largest[0] / largest[1];
    for (int k = 0; k < slices->count; k++)
        for (int side = 0; side < 2; side++) {
            stretched |= slices->count > 1 && sizes[k][side] < least;
            sizes[k][side] = fmax(sizes[k][side], least) / fmax(largest[side], least);
        }
    if (stretched)
        page->subtitle = slv_canvas_print(&page->canvas, "%s · not to scale", page->subtitle);
}
