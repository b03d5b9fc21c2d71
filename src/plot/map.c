/* Fields over a plane: colour maps, contours and schlieren. */
#include "plot/coast.h"
#include "plot/figures.h"

#include <string.h>

enum { DEFAULT_LEVELS = 30, MOST_SAMPLES = 3 /* per pixel and axis, on a fine grid */ };

/* A field is signed if its lesser extreme is this share of its greater: more than an undershoot. */
static const double signed_share = 0.15;
/* Schlieren turn black at this multiple of the mean gradient. Unlike the steepest, the mean does
 * not grow as a shock is refined, so weak waves look the same on every grid. */
static const double black_multiple = 12;
/* Contours leave out the light end of a palette, which would vanish on white. */
static const double contour_share = 0.8;

/* A field of one run in one slice, and how its values map to colours. */
typedef struct {
    const slv_frame *frame;
    const double *values;
    slv_scale window[2];
    slv_scale extent; /* of the values in the window, over all runs and slices */
    slv_scale scale;
    double noise, mean;
    bool incomplete; /* some values have no place on the scale */
    bool wet_only;   /* the values are NaN on land */
    slv_shades shades;
} layer;

/* Takes a field's values in the window into the extent of `all`, and keeps the greater mean. */
static void survey(layer *all, const layer *field)
{
    const slv_scale *window = field->window;
    const slv_lattice *lattice = &field->frame->lattice;
    slv_index from[2], to[2];
    for (int axis = 0; axis < 2; axis++) {
        double count = (double)lattice->count[axis];
        double lo = (window[axis].lo - lattice->origin[axis]) / lattice->step[axis];
        double hi = (window[axis].hi - lattice->origin[axis]) / lattice->step[axis];
        from[axis] = (slv_index)fmin(fmax(floor(lo), 0), count);
        to[axis] = (slv_index)fmin(fmax(ceil(hi) + 1, 0), count);
    }
    double sum = 0, count = 0;
    for (slv_index j = from[1]; j < to[1]; j++)
        for (slv_index i = from[0]; i < to[0]; i++) {
            double value = field->values[j * lattice->count[0] + i];
            all->incomplete |= !isnan(value) && !slv_scale_admits(all->extent, value);
            if (!isfinite(value)) continue;
            slv_scale_include(&all->extent, value);
            sum += value;
            count++;
        }
    all->mean = fmax(all->mean, sum / count);
}

static void choose_colors(layer *field, const slv_view *view)
{
    slv_scale extent = field->extent, scale = slv_scale_widen(extent, field->noise, 0);
    bool flat = slv_scale_is_flat(extent, field->noise);
    double size = fmax(-scale.lo, scale.hi);
    slv_palette palette = view->palette;
    if (view->style == SLV_SCHLIEREN) {
        if (!palette) palette = view->logarithmic ? SLV_GRAY : SLV_SHADOW;
        double top = extent.hi > field->noise ? extent.hi : 1;
        scale = (slv_scale){0, flat ? top : fmin(top, black_multiple * field->mean), false};
        if (view->logarithmic) scale = (slv_scale){top / 1000, top, true};
    }
    bool given = slv_interval_given(view->range);
    if (given) scale = (slv_scale){view->range.lo, view->range.hi, view->logarithmic};
    bool has_sign = given ? scale.lo == -scale.hi : fmin(-scale.lo, scale.hi) > signed_share * size;
    if (!palette) palette = has_sign && view->style != SLV_CONTOUR ? SLV_DIVERGING : SLV_SEA;
    if (palette == SLV_DIVERGING && has_sign && !given) scale = (slv_scale){-size, size, false};

    field->scale = scale;
    slv_shades all = field->shades = slv_palette_shades(palette);
    if (view->style != SLV_CONTOUR || palette == SLV_DIVERGING) return;
    double start = palette == SLV_GRAY ? 1 - contour_share : 0;
    for (int k = 0; k < SLV_SHADES; k++)
        field->shades.shade[k] = slv_shade(&all, start + contour_share * k / SLV_SHADES);
}

static int samples_per_pixel(slv_scale scale, double step, int pixels)
{
    return (int)fmin(ceil((scale.hi - scale.lo) / step / pixels), MOST_SAMPLES);
}

/* The mean over a pixel, whose lower left corner and size are given. */
static double pixel_value(const slv_plane *plane, const double corner[2], const double size[2],
                          const int samples[2])
{
    double sum = 0;
    for (int b = 0; b < samples[1]; b++)
        for (int a = 0; a < samples[0]; a++)
            sum += slv_plane_sample(plane, corner[0] + (a + 0.5) * size[0],
                                    corner[1] + (b + 0.5) * size[1]);
    return sum / (samples[0] * samples[1]);
}

static void paint(const slv_panel *panel, const layer *field, const slv_plane *plane,
                  slv_arena *arena)
{
    int width = (int)lround(panel->box.width * panel->canvas->pixels);
    int height = (int)lround(panel->box.height * panel->canvas->pixels);
    slv_color *pixels = SLV_NEW(arena, slv_color, (size_t)width * (size_t)height), *to = pixels;
    if (!pixels) return;
    int samples[] = {samples_per_pixel(panel->x, plane->lattice.step[0], width),
                     samples_per_pixel(panel->y, plane->lattice.step[1], height)};
    double dx = (panel->x.hi - panel->x.lo) / width, dy = (panel->y.hi - panel->y.lo) / height;
    double size[] = {dx / samples[0], dy / samples[1]};
    /* One value for all of a flat field: its noise could straddle two shades. */
    bool flat = slv_scale_is_flat(field->extent, field->noise);
    for (int j = height - 1; j >= 0; j--)
        for (int i = 0; i < width; i++) {
            double corner[] = {panel->x.lo + i * dx, panel->y.lo + j * dy};
            double value = pixel_value(plane, corner, size, samples);
            double share = slv_scale_share(field->scale, flat ? field->extent.hi : value);
            /* A depth that is continued to the shore may pass 0, and leave a logarithmic scale. */
            bool shallow = field->wet_only && !field->incomplete && isfinite(value);
            *to++ = shallow || slv_scale_admits(field->scale, value)
                        ? slv_shade(&field->shades, share)
                        : SLV_PAPER;
        }
    slv_canvas_image(panel->canvas, panel->box, pixels, width, height);
}

static void reach(void *panel, double x, double y, bool draw)
{
    slv_panel_reach(panel, x, y, draw);
}

static int level_count(const slv_view *view)
{
    return view->levels ? view->levels : DEFAULT_LEVELS;
}

/* Levels lie in the middles of equal parts of the scale, away from a plateau at either end. */
static double level_share(const slv_view *view, int k)
{
    return (k + 0.5) / level_count(view);
}

/* With a null pen, each contour has the colour of its level. */
static void draw_contours(slv_panel *panel, const layer *field, const slv_plane *plane,
                          const slv_view *view, const slv_pen *pen, slv_arena *arena)
{
    unsigned char *seen = SLV_NEW(arena, unsigned char, slv_lattice_size(&plane->lattice));
    if (!seen || slv_scale_is_flat(field->extent, field->noise)) return;
    for (int k = 0; k < level_count(view); k++) {
        double share = level_share(view, k);
        slv_trace_contours(plane, slv_scale_value(field->scale, share), seen, reach, panel);
        slv_pen own = {slv_shade(&field->shades, share), 0.6, SLV_FULL_LINE, SLV_NO_MARKER};
        slv_pen_stroke(panel->canvas, pen ? *pen : own);
    }
}

/* Only the `lowest` layer of a panel fills its land, which would cover the others. */
static void draw_layer(slv_panel *panel, const layer *field, const slv_view *view,
                       const slv_pen *pen, bool lowest)
{
    const slv_grid *grid = &field->frame->grid;
    slv_arena arena = {0};
    slv_plane plane = slv_plane_extend(&field->frame->lattice, field->values, &arena);
    slv_panel_clip(panel);
    for (int corner = 0; corner < 4; corner++)
        slv_panel_reach(panel, corner % 3 ? grid->hi[0] : grid->lo[0],
                        corner / 2 ? grid->hi[1] : grid->lo[1], corner > 0);
    cairo_clip(panel->canvas->cairo);
    slv_plane coast = {0};
    if (field->frame->land.wetness) coast = slv_coast_of(field->frame, &arena);
    bool covered = coast.values && field->wet_only;
    if (covered && lowest) slv_draw_land(panel, field->frame, &coast, &arena);
    if (covered) slv_clip_to_wet(panel, &coast, &arena);
    if (plane.values && view->style == SLV_CONTOUR)
        draw_contours(panel, field, &plane, view, pen, &arena);
    else if (plane.values)
        paint(panel, field, &plane, &arena);
    if (covered) cairo_restore(panel->canvas->cairo);
    if (coast.values) slv_draw_shore(panel, &coast, &arena);
    cairo_restore(panel->canvas->cairo);
    panel->canvas->arena.failed |= arena.failed;
    slv_arena_free(&arena);
}

static slv_pen contour_pen(size_t run)
{
    slv_pen pen = slv_run_pen(run);
    pen.width = 0.6;
    return pen;
}

static bool find_values(layer *field, int k, const slv_view *view, slv_arena *arena)
{
    const slv_frame *frame = field->frame;
    field->noise = frame->noise[k];
    field->wet_only = slv_land_hides(frame, k);
    field->values = field->wet_only ? slv_wet_values(frame, k, arena) : slv_frame_values(frame, k);
    if (!field->values || view->style != SLV_SCHLIEREN) return field->values;
    layer plain = {.extent = slv_empty_scale(false)};
    survey(&plain, field);
    slv_scale values = plain.extent;
    if (slv_scale_is_flat(values, field->noise)) field->noise = 2 * fmax(values.hi - values.lo, 0);
    field->noise /= fmin(frame->lattice.step[0], frame->lattice.step[1]);
    field->values = slv_gradient_length(&frame->lattice, field->values, arena);
    return field->values;
}

/* Finds a field's values in each slice of each run, in that order, and gives them all the same
 * colours. NULL without memory. */
static layer *prepare(slv_frame *const *frames, size_t count, int k, const slv_view *view,
                      slv_arena *arena)
{
    layer shared = {.extent = slv_empty_scale(view->logarithmic)};
    layer *layers = SLV_NEW(arena, layer, count * (size_t)view->slices.count), *end = layers;
    for (size_t run = 0; layers && run < count; run++)
        for (const slv_frame *frame = frames[run]; frame; frame = frame->next, end++) {
            end->frame = frame;
            slv_slice_window(&frames[0]->description->grid, frame->slice, view, end->window);
            if (!find_values(end, k, view, arena)) return NULL;
            survey(&shared, end);
            shared.noise = fmax(shared.noise, end->noise);
        }
    choose_colors(&shared, view);
    for (layer *field = layers; field != end; field++) {
        shared.frame = field->frame;
        shared.values = field->values;
        shared.wet_only = field->wet_only;
        memcpy(shared.window, field->window, sizeof shared.window);
        *field = shared;
    }
    return layers;
}

static const char *remark_on(slv_canvas *canvas, const layer *field, const slv_view *view)
{
    const char *flat = slv_flat_remark(canvas, field->extent, field->noise);
    if (flat) return flat;
    if (field->incomplete) return slv_incomplete_remark(field->scale);
    if (view->style != SLV_CONTOUR) return NULL;
    int levels = level_count(view);
    slv_label first = slv_number_label(slv_scale_value(field->scale, level_share(view, 0)), 4);
    slv_label last =
        slv_number_label(slv_scale_value(field->scale, level_share(view, levels - 1)), 4);
    if (levels == 1) return slv_canvas_print(canvas, "level %s", first.text);
    return slv_canvas_print(canvas, "%d levels, %s to %s", levels, first.text, last.text);
}

/* A remark holds for all the slices of a panel, and stands above the last. */
static void finish_view(const slv_panel *panel, const layer *field, const char *heading,
                        const slv_view *view)
{
    const slv_frame *frame = field->frame;
    slv_captions captions =
        slv_slice_captions(panel->canvas, frame->description, frame->slice, heading);
    if (!frame->next) captions.remark = remark_on(panel->canvas, field, view);
    slv_draw_solids(panel, &frame->outlines);
    slv_draw_axes(panel, captions);
    slv_draw_axis(panel, &frame->description->grid);
}

/* Contours of several runs share a panel. `layers` are the first run's, with the others' after. */
static void overlay(slv_page *page, size_t k, const layer *layers, size_t count, const char *name,
                    const slv_view *view)
{
    size_t slices = (size_t)view->slices.count;
    for (size_t s = 0; s < slices; s++) {
        slv_panel panel = slv_page_view(page, k, (int)s, layers[s].window[0], layers[s].window[1]);
        for (size_t run = 0; run < count; run++) {
            slv_pen pen = contour_pen(run);
            draw_layer(&panel, &layers[run * slices + s], view, &pen, run == 0);
        }
        finish_view(&panel, &layers[s], name, view);
    }
}

static void draw_with_bar(slv_page *page, size_t k, const layer *layers, const char *heading,
                          const slv_view *view)
{
    for (int s = 0; s < view->slices.count; s++) {
        const layer *field = &layers[s];
        slv_panel panel = slv_page_view(page, k, s, field->window[0], field->window[1]);
        draw_layer(&panel, field, view, NULL, true);
        finish_view(&panel, field, heading, view);
        if (!field->frame->next)
            slv_draw_color_bar(&panel, field->scale, field->extent, &field->shades);
    }
}

static void draw_field(slv_page *page, slv_frame *const *frames, size_t count, int k,
                       const slv_view *view)
{
    slv_canvas *canvas = &page->canvas;
    slv_arena arena = {0};
    const char *name = frames[0]->fields.items[k].name;
    if (view->style == SLV_SCHLIEREN) name = slv_canvas_print(canvas, "|∇ %s|", name);
    const layer *layers = prepare(frames, count, k, view, &arena);
    canvas->arena.failed |= !layers;
    if (layers && !page->has_bars) overlay(page, (size_t)k, layers, count, name, view);
    for (size_t run = 0; layers && page->has_bars && run < count; run++) {
        const char *label = slv_run_label(page, frames, count, run, view);
        draw_with_bar(page, (size_t)k * count + run, layers + run * (size_t)view->slices.count,
                      count > 1 ? slv_canvas_print(canvas, "%s: %s", name, label) : name, view);
    }
    slv_arena_free(&arena);
}

slv_status slv_draw_maps(slv_frame *const *frames, size_t count, const slv_view *view,
                         slv_text *bytes, slv_error *error)
{
    slv_view chosen = *view;
    if (!chosen.style) chosen.style = count > 1 ? SLV_CONTOUR : SLV_MAP;
    chosen.slices = (slv_slices){{frames[0]->slice}, 1};
    for (const slv_frame *frame = frames[0]->next; frame; frame = frame->next)
        chosen.slices.items[chosen.slices.count++] = frame->slice;
    bool overlaid = count > 1 && chosen.style == SLV_CONTOUR;
    slv_page page = {.panel_count = (size_t)frames[0]->shown * (overlaid ? 1 : count),
                     .has_bars = !overlaid,
                     .group = overlaid || chosen.slices.count > 1 ? 1 : count};
    slv_page_describe(&page, frames, count);
    slv_page_fit(&page, &frames[0]->description->grid, &chosen.slices, view);
    for (size_t run = 0; overlaid && run < count; run++)
        slv_page_key(&page, slv_run_label(&page, frames, count, run, view), contour_pen(run));
    bool hides = false;
    for (size_t run = 0; run < count; run++)
        for (int k = 0; k < frames[0]->shown; k++) hides |= slv_land_hides(frames[run], k);
    if (hides) slv_page_key_land(&page, frames, count);
    slv_page_open(&page, view);
    for (int k = 0; k < frames[0]->shown; k++) draw_field(&page, frames, count, k, &chosen);
    return slv_canvas_close(&page.canvas, bytes, error);
}
