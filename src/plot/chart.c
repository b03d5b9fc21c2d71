#include "plot/chart.h"

static const double margin = 0.05;      /* of an axis, beyond the data */
static const double finest_step = 0.25; /* in points; detail within it is reduced to its extremes */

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

static void draw_solids(const slv_panel *panel, const slv_chart *chart)
{
    for (size_t k = 0; k < chart->solid_count; k++) {
        double from = slv_panel_x(panel, fmax(chart->solids[k].lo, panel->x.lo));
        double to = slv_panel_x(panel, fmin(chart->solids[k].hi, panel->x.hi));
        if (from > to) continue;
        slv_canvas_rectangle(
            panel->canvas, (slv_box){from, panel->box.y, fmax(to - from, 0.5), panel->box.height});
    }
    slv_canvas_color(panel->canvas, SLV_STONE);
    cairo_fill(panel->canvas->cairo);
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
    slv_scale y = slv_scale_widen(values, noise, margin);
    if (slv_interval_given(view->range))
        y = (slv_scale){view->range.lo, view->range.hi, view->logarithmic};

    slv_panel panel = slv_page_panel(page, k, x, y);
    slv_draw_rules(&panel);
    draw_solids(&panel, chart);
    for (const slv_curve *curve = chart->curves; curve < end; curve++)
        slv_draw_curve(&panel, curve);
    slv_captions captions = chart->captions;
    if (!captions.remark) captions.remark = slv_flat_remark(&page->canvas, values, noise);
    if (!captions.remark && incomplete) captions.remark = slv_incomplete_remark(values);
    slv_draw_axes(&panel, captions);
    return panel;
}
