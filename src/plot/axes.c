#include "plot/axes.h"

/* In points. */
enum { TICK = 3, LABEL_PITCH_X = 46, LABEL_PITCH_Y = 30, BAR_GAP = 9, BAR_WIDTH = 9, BAR_TIP = 7 };

static const double frame_width = 0.6;
static const slv_lettering tick_lettering = {.size = 8, .color = SLV_INK};

static void ticks_across(const slv_panel *panel, slv_ticks *ticks)
{
    slv_scale_ticks(panel->x, (int)(panel->box.width / LABEL_PITCH_X) + 2, ticks);
}

static void ticks_up(const slv_panel *panel, slv_ticks *ticks)
{
    slv_scale_ticks(panel->y, (int)(panel->box.height / LABEL_PITCH_Y) + 2, ticks);
}

static void add_segment(slv_canvas *canvas, double x, double y, double across, double down)
{
    cairo_move_to(canvas->cairo, x, y);
    cairo_rel_line_to(canvas->cairo, across, down);
}

void slv_draw_rules(const slv_panel *panel)
{
    slv_canvas *canvas = panel->canvas;
    slv_box box = panel->box;
    slv_ticks ticks;
    ticks_across(panel, &ticks);
    for (int k = 0; k < ticks.count; k++)
        if (*ticks.label[k].text)
            add_segment(canvas, slv_canvas_snap(canvas, slv_panel_x(panel, ticks.value[k])), box.y,
                        0, box.height);
    ticks_up(panel, &ticks);
    for (int k = 0; k < ticks.count; k++)
        if (*ticks.label[k].text)
            add_segment(canvas, box.x, slv_canvas_snap(canvas, slv_panel_y(panel, ticks.value[k])),
                        box.width, 0);
    slv_canvas_stroke(canvas, SLV_RULE, 0.5);
}

/* Ticks on an upright edge at x, pointing left (side -1) or right (1). Returns their reach. */
static double draw_upright_ticks(const slv_panel *panel, double x, int side, const slv_ticks *ticks)
{
    slv_canvas *canvas = panel->canvas;
    slv_lettering lettering = tick_lettering;
    lettering.alignment = side < 0 ? SLV_TO_END : SLV_FROM_START;
    double widest = 0;
    for (int k = 0; k < ticks->count; k++) {
        const char *label = ticks->label[k].text;
        double y = slv_canvas_snap(canvas, slv_panel_y(panel, ticks->value[k]));
        add_segment(canvas, x, y, side * (*label ? TICK : TICK / 2.), 0);
        slv_canvas_stroke(canvas, SLV_INK, frame_width);
        slv_canvas_write(canvas, x + side * (TICK + 2.5), y, lettering, label);
        widest = fmax(widest, slv_canvas_measure(canvas, lettering, label));
    }
    return TICK + 2.5 + widest;
}

static void draw_bottom(const slv_panel *panel, const char *caption)
{
    slv_canvas *canvas = panel->canvas;
    slv_box box = panel->box;
    double y = box.y + box.height;
    slv_lettering lettering = tick_lettering;
    lettering.alignment = SLV_CENTERED;
    slv_ticks ticks;
    ticks_across(panel, &ticks);
    for (int k = 0; k < ticks.count; k++) {
        const char *label = ticks.label[k].text;
        double x = slv_canvas_snap(canvas, slv_panel_x(panel, ticks.value[k]));
        add_segment(canvas, x, y, 0, *label ? TICK : TICK / 2.);
        slv_canvas_stroke(canvas, SLV_INK, frame_width);
        slv_canvas_write(canvas, x, y + TICK + 7, lettering, label);
    }
    lettering.size = 9;
    lettering.room = box.width + 40;
    if (*ticks.note.text)
        caption = slv_canvas_print(canvas, "%s (%s)", caption ? caption : "", ticks.note.text);
    slv_canvas_write(canvas, box.x + box.width / 2, y + 24, lettering, caption);
}

static void draw_left(const slv_panel *panel, const char *caption)
{
    slv_canvas *canvas = panel->canvas;
    slv_box box = panel->box;
    slv_ticks ticks;
    ticks_up(panel, &ticks);
    double reach = draw_upright_ticks(panel, box.x, -1, &ticks);
    if (*ticks.note.text)
        caption = slv_canvas_print(canvas, "%s (%s)", caption ? caption : "", ticks.note.text);
    slv_lettering lettering = {9, SLV_CENTERED, SLV_INK, .upwards = true, .room = box.height + 40};
    slv_canvas_write(canvas, box.x - fmin(reach + 9, 46), box.y + box.height / 2, lettering,
                     caption);
}

/* The line lies just outside the box, so that it hides no data. */
static void draw_frame(slv_canvas *canvas, slv_box box)
{
    double w = frame_width;
    slv_canvas_rectangle(canvas, box);
    slv_canvas_rectangle(canvas,
                         (slv_box){box.x - w, box.y - w, box.width + 2 * w, box.height + 2 * w});
    cairo_set_fill_rule(canvas->cairo, CAIRO_FILL_RULE_EVEN_ODD);
    slv_canvas_color(canvas, SLV_INK);
    cairo_fill(canvas->cairo);
    cairo_set_fill_rule(canvas->cairo, CAIRO_FILL_RULE_WINDING);
}

void slv_draw_axes(const slv_panel *panel, slv_captions captions)
{
    slv_canvas *canvas = panel->canvas;
    slv_box box = panel->box;
    draw_frame(canvas, box);
    draw_bottom(panel, captions.x);
    draw_left(panel, captions.y);

    double room = fmax(box.width, 60);
    if (captions.heading) {
        slv_lettering heading = {.size = 10, .color = SLV_INK, .bold = true, .room = room};
        slv_canvas_write(canvas, box.x, box.y - 9, heading, captions.heading);
        room -= slv_canvas_measure(canvas, heading, captions.heading) + 8;
    }
    if (room > 40)
        slv_canvas_write(canvas, box.x + box.width, box.y - 8.5,
                         (slv_lettering){8, SLV_TO_END, SLV_FAINT_INK, .room = room},
                         captions.remark);
}

static void draw_tip(slv_canvas *canvas, slv_box bar, double base, double length, slv_color color)
{
    add_segment(canvas, bar.x, base, bar.width / 2, length);
    cairo_line_to(canvas->cairo, bar.x + bar.width, base);
    slv_canvas_color(canvas, color);
    cairo_fill_preserve(canvas->cairo);
    slv_canvas_stroke(canvas, SLV_INK, frame_width);
}

void slv_draw_color_bar(const slv_panel *panel, slv_scale scale, slv_scale values,
                        const slv_shades *shades)
{
    slv_canvas *canvas = panel->canvas;
    slv_box box = {panel->box.x + panel->box.width + BAR_GAP, panel->box.y, BAR_WIDTH,
                   panel->box.height};
    slv_color column[SLV_SHADES];
    for (int k = 0; k < SLV_SHADES; k++) column[k] = shades->shade[SLV_SHADES - 1 - k];
    slv_canvas_image(canvas, box, column, 1, SLV_SHADES);
    draw_frame(canvas, box);
    if (values.hi > scale.hi) draw_tip(canvas, box, box.y, -BAR_TIP, column[0]);
    if (values.lo < scale.lo) draw_tip(canvas, box, box.y + box.height, BAR_TIP, shades->shade[0]);

    slv_panel bar = {canvas, box, scale, scale};
    slv_ticks ticks;
    ticks_up(&bar, &ticks);
    double reach = draw_upright_ticks(&bar, box.x + box.width, 1, &ticks);
    slv_lettering lettering = {8, SLV_CENTERED, SLV_INK, .upwards = true, .room = box.height + 40};
    slv_canvas_write(canvas, box.x + box.width + reach + 8, box.y + box.height / 2, lettering,
                     ticks.note.text);
}
