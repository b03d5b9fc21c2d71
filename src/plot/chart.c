#include "plot/chart.h"

static const double margin = 0.05;      /* of an axis, beyond the data */
static const double finest_step = 0.25; /* in points; detail within it is reduced to its extremes */
/* The axis takes in the ground, unless the curves would then vary over less of it than this. */
static const double least_share = 0.05;

slv_pen slv_run_pen(size_t run)
{
    slv_dashes dashes = run == 0 ? SLV_FULL_LINE : run % 2 ? SLV_DASHED_LINE : SLV_DOTTED_LINE;
    return (slv_pen){slv_line_color(run), 1.2, dashes, SLV_NO_MARKER};
}

const char *slv_flat_remark(slv_canvas *canvas, slv_scale values, double noise)
{
    if (values.lo > values.hi) return values.logarithmic ? "no positive values" : "no values";
    if (!slv_scale_is_flat(values, noise)) return NULL;
    double middle = values.lo + (values.hi - values.lo) / 2;
    if (fabs(middle) <= noise) middle = 0;
    double spread = fmax(values.hi - middle, middle - values.lo);
    slv_label value = slv_number_label(middle, 6);
    if (spread == 0) return slv_canvas_print(canvas, "constant: %s", value.text);
    return slv_canvas_print(canvas, "constant: %s ± %s", value.text,
                            slv_number_label(spread, 1).text);
}

/* The points of a curve that fall into one narrow column of the panel. */
typedef struct {
    double x, top, bottom, last;
    size_t count;
} column;

static void finish_column(slv_canvas *canvas, const column *points)
{
    if (points->count > 2) {
        slv_canvas_reach(canvas, points->x, points->top, true);
        slv_canvas_reach(canvas, points->x, points->bottom, true);
    }
    if (points->count > 1) slv_canvas_reach(canvas, points->x, points->last, true);
}

static bool has_place(const slv_panel *panel, const slv_curve *curve, size_t k)
{
    return slv_scale_admits(panel->x, curve->x[k]) && slv_scale_admits(panel->y, curve->y[k]);
}

static void trace(const slv_panel *panel, const slv_curve *curve)
{
    column points = {0};
    for (size_t k = 0; k < curve->count; k++) {
        if (!has_place(panel, curve, k)) {
            finish_column(panel->canvas, &points);
            points.count = 0;
            continue;
        }
        double x = slv_panel_x(panel, curve->x[k]), y = slv_panel_y(panel, curve->y[k]);
        if (points.count > 0 && fabs(x - points.x) < finest_step) {
            points = (column){points.x, fmin(points.top, y), fmax(points.bottom, y), y,
                              points.count + 1};
            continue;
        }
        finish_column(panel->canvas, &points);
        slv_canvas_reach(panel->canvas, x, y, points.count > 0);
        points = (column){x, y, y, y, 1};
    }
    finish_column(panel->canvas, &points);
}

void slv_draw_curve(const slv_panel *panel, const slv_curve *curve)
{
    slv_pen pen = curve->pen;
    slv_box box = panel->box;
    if (curve->count == 1 && !pen.marker) pen.marker = SLV_RING;
    slv_panel_clip(panel);
    trace(panel, curve);
    slv_pen_stroke(panel->canvas, pen);
    cairo_restore(panel->canvas->cairo);
    for (size_t k = 0; pen.marker && k < curve->count; k++) {
        if (!has_place(panel, curve, k)) continue;
        double x = slv_panel_x(panel, curve->x[k]), y = slv_panel_y(panel, curve->y[k]);
        if (fabs(x - box.x - box.width / 2) <= box.width / 2 + finest_step &&
            fabs(y - box.y - box.height / 2) <= box.height / 2 + finest_step)
            slv_pen_mark(panel->canvas, pen, x, y);
    }
}

static slv_scale choose_x(const slv_chart *chart, const slv_view *view)
{
    slv_scale x = chart->x;
    if (slv_interval_given(view->window[0]))
        return (slv_scale){view->window[0].lo, view->window[0].hi, x.logarithmic};
    if (x.lo < x.hi) return x;
    x = slv_empty_scale(x.logarithmic);
    for (const slv_curve *curve = chart->curves; curve < chart->curves + chart->curve_count;
         curve++)
        for (size_t k = 0; k < curve->count; k++) slv_scale_include(&x, curve->x[k]);
    return slv_scale_widen(x, 0, x.logarithmic ? margin : 0);
}

static void draw_bands(const slv_panel *panel, const slv_interval *bands, size_t count,
                       slv_color color)
{
    for (size_t k = 0; k < count; k++) {
        double from = slv_panel_x(panel, fmax(bands[k].lo, panel->x.lo));
        double to = slv_panel_x(panel, fmin(bands[k].hi, panel->x.hi));
        if (from > to) continue;
        slv_canvas_rectangle(
            panel->canvas, (slv_box){from, panel->box.y, fmax(to - from, 0.5), panel->box.height});
    }
    slv_canvas_color(panel->canvas, color);
    cairo_fill(panel->canvas->cairo);
}

/* Each unbroken piece of the ground goes on for half a step, and is closed along the panel's foot.
 */
static void draw_ground(const slv_panel *panel, const slv_curve *ground)
{
    double half = ground->count > 1 ? (ground->x[1] - ground->x[0]) / 2 : 0;
    slv_panel_clip(panel);
    for (size_t from = 0, to; from < ground->count; from = to + 1) {
        for (to = from; to < ground->count && has_place(panel, ground, to);) to++;
        if (to == from) continue;
        trace(panel,
              &(slv_curve){.x = ground->x + from, .y = ground->y + from, .count = to - from});
        double first = ground->x[from] - half, last = ground->x[to - 1] + half;
        const double corners[][2] = {{last, ground->y[to - 1]},
                                     {last, panel->y.lo},
                                     {first, panel->y.lo},
                                     {first, ground->y[from]},
                                     {ground->x[from], ground->y[from]}};
        for (size_t k = 0; k < SLV_COUNT(corners); k++)
            slv_panel_reach(panel, corners[k][0], corners[k][1], true);
    }
    slv_canvas_color(panel->canvas, SLV_EARTH);
    cairo_fill(panel->canvas->cairo);
    trace(panel, ground);
    slv_canvas_stroke(panel->canvas, SLV_SHORE, 0.6);
    cairo_restore(panel->canvas->cairo);
}

static slv_scale with_ground(slv_scale values, double noise, const slv_curve *ground, slv_scale x)
{
    slv_scale all = values;
    for (size_t i = 0; i < ground->count; i++)
        if (ground->x[i] >= x.lo && ground->x[i] <= x.hi) slv_scale_include(&all, ground->y[i]);
    bool varies = values.lo < values.hi && !slv_scale_is_flat(values, noise);
    return varies && values.hi - values.lo < least_share * (all.hi - all.lo) ? values : all;
}

slv_panel slv_draw_chart(slv_page *page, size_t k, const slv_chart *chart, const slv_view *view)
{
    const slv_curve *end = chart->curves + chart->curve_count;
    slv_scale x = choose_x(chart, view), values = slv_empty_scale(view->logarithmic);
    double noise = 0;
    bool incomplete = false;
    for (const slv_curve *curve = chart->curves; curve < end; curve++) {
        noise = fmax(noise, curve->noise);
        for (size_t i = 0; i < curve->count; i++) {
            if (!(curve->x[i] >= x.lo && curve->x[i] <= x.hi)) continue;
            slv_scale_include(&values, curve->y[i]);
            incomplete |= !isnan(curve->y[i]) && !slv_scale_admits(values, curve->y[i]);
        }
    }
    slv_scale y = slv_scale_widen(with_ground(values, noise, &chart->ground, x), noise, margin);
    if (slv_interval_given(view->range))
        y = (slv_scale){view->range.lo, view->range.hi, view->logarithmic};

    slv_panel panel = slv_page_panel(page, k, x, y);
    if (chart->land_count) draw_bands(&panel, chart->land, chart->land_count, SLV_PALE_EARTH);
    slv_draw_rules(&panel);
    if (chart->ground.count) draw_ground(&panel, &chart->ground);
    draw_bands(&panel, chart->solids, chart->solid_count, SLV_STONE);
    for (const slv_curve *curve = chart->curves; curve < end; curve++)
        slv_draw_curve(&panel, curve);
    slv_captions captions = chart->captions;
    if (!captions.remark) captions.remark = slv_flat_remark(&page->canvas, values, noise);
    if (!captions.remark && incomplete) captions.remark = slv_incomplete_remark(values);
    slv_draw_axes(&panel, captions);
    return panel;
}
