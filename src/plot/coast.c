#include "plot/coast.h"

/* How much of the way from the darkest earth to the lightest each of these can move it. */
static const double slope_share = 0.7, height_share = 0.3;

slv_plane slv_coast_of(const slv_frame *frame, slv_arena *arena)
{
    slv_plane coast = slv_plane_extend(&frame->lattice, frame->land.wetness, arena);
    const slv_index *count = coast.lattice.count;
    for (slv_index j = 0, at = 0; coast.values && j < count[1]; j++)
        for (slv_index i = 0; i < count[0]; i++, at++) {
            bool rim = i == 0 || j == 0 || i + 1 == count[0] || j + 1 == count[1];
            if (rim || isnan(coast.values[at]))
                coast.values[at] = fmax(fabs(coast.values[at]), frame->land.film + 1e-300);
        }
    return coast;
}

static void reach(void *panel, double x, double y, bool draw)
{
    slv_panel_reach(panel, x, y, draw);
}

static void trace(const slv_panel *panel, const slv_plane *coast, slv_arena *arena)
{
    unsigned char *seen = SLV_NEW(arena, unsigned char, slv_lattice_size(&coast->lattice));
    slv_panel own = *panel;
    if (seen) slv_trace_contours(coast, 0, seen, reach, &own);
}

static void clip(const slv_panel *panel)
{
    cairo_set_fill_rule(panel->canvas->cairo, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_clip(panel->canvas->cairo);
}

/* From 0 to 1 at each point, or NULL if the ground is level. Slopes count against their root mean
 * square over all the ground, wet or dry, so the relief shows in any units and in every frame
 * alike.
 */
static double *find_lightness(const slv_frame *frame, slv_arena *arena)
{
    const slv_lattice *lattice = &frame->lattice;
    const double *ground = frame->land.ground;
    slv_index size = slv_lattice_size(lattice);
    double *light = SLV_NEW(arena, double, size), squares = 0, count = 0;
    slv_scale heights = slv_empty_scale(false);
    for (slv_index at = 0; light && at < size; at++) {
        double slope[2];
        slv_gradient_at(lattice, ground, at % lattice->count[0], at / lattice->count[0], slope);
        light[at] = slope[0] - slope[1];
        if (!isfinite(light[at] + ground[at])) continue;
        slv_scale_include(&heights, ground[at]);
        squares += slope[0] * slope[0] + slope[1] * slope[1];
        count++;
    }
    if (!(squares > 0) || slv_scale_is_flat(heights, 0)) return NULL;
    double usual = sqrt(squares / count);
    for (slv_index at = 0; at < size; at++)
        light[at] = slope_share * (1 + tanh(light[at] / (2 * usual))) / 2 +
                    height_share * slv_scale_share(heights, ground[at]);
    return light;
}

static void paint_relief(const slv_panel *panel, const slv_plane *light, slv_arena *arena)
{
    int width = (int)lround(panel->box.width * panel->canvas->pixels);
    int height = (int)lround(panel->box.height * panel->canvas->pixels);
    slv_color *pixels = SLV_NEW(arena, slv_color, (size_t)width * (size_t)height), *to = pixels;
    if (!pixels) return;
    slv_shades shades = slv_palette_shades(SLV_RELIEF);
    for (int j = height - 1; j >= 0; j--)
        for (int i = 0; i < width; i++) {
            double share = slv_plane_sample(light, slv_scale_value(panel->x, (i + 0.5) / width),
                                            slv_scale_value(panel->y, (j + 0.5) / height));
            *to++ = isfinite(share) ? slv_shade(&shades, share) : SLV_EARTH;
        }
    slv_canvas_image(panel->canvas, panel->box, pixels, width, height);
}

void slv_draw_land(const slv_panel *panel, const slv_frame *frame, const slv_plane *coast,
                   slv_arena *arena)
{
    const double *lightness = find_lightness(frame, arena);
    slv_plane light = {0};
    if (lightness) light = slv_plane_extend(&frame->lattice, lightness, arena);
    cairo_save(panel->canvas->cairo);
    trace(panel, coast, arena);
    clip(panel);
    if (light.values) {
        paint_relief(panel, &light, arena);
    } else {
        slv_canvas_color(panel->canvas, SLV_EARTH);
        cairo_paint(panel->canvas->cairo);
    }
    cairo_restore(panel->canvas->cairo);
}

void slv_clip_to_wet(const slv_panel *panel, const slv_plane *coast, slv_arena *arena)
{
    cairo_save(panel->canvas->cairo);
    slv_canvas_rectangle(panel->canvas, panel->box);
    trace(panel, coast, arena);
    clip(panel);
}

void slv_draw_shore(const slv_panel *panel, const slv_plane *coast, slv_arena *arena)
{
    trace(panel, coast, arena);
    slv_canvas_stroke(panel->canvas, SLV_SHORE, 0.6);
}
