/* Errors against spacing on logarithmic axes. */
#include "plot/chart.h"
#include "plot/results.h"
#include "plot/save.h"

static const struct {
    const char *key, *label;
} norms[] = {{"l1", "L¹"}, {"l2", "L²"}, {"linf", "L∞"}};

enum { NORMS = SLV_COUNT(norms), SLOPES = 2 };

static const double slope_gap =
    2.5; /* the factor by which a reference line lies below the errors */

static slv_pen norm_pen(size_t norm)
{
    return (slv_pen){slv_line_color(norm), 1.2, SLV_FULL_LINE, (slv_marker)(SLV_RING + norm)};
}

static slv_pen slope_pen(int k)
{
    return (slv_pen){SLV_FAINT_INK, 0.8, k ? SLV_DOTTED_LINE : SLV_DASHED_LINE, SLV_NO_MARKER};
}

typedef struct {
    const json_t *levels;
    double *spacing;
    size_t count; /* of the levels that have errors */
    double slopes[SLOPES];
} study;

/* The line of a slope that passes just below a curve. */
static slv_curve reference(const slv_curve *curve, double slope, slv_pen pen, double *y)
{
    double factor = INFINITY;
    for (size_t k = 0; k < curve->count; k++)
        if (curve->y[k] > 0)
            factor = fmin(factor, curve->y[k] / pow(curve->x[k] / curve->x[0], slope));
    for (size_t k = 0; k < curve->count; k++)
        y[k] = factor / slope_gap * pow(curve->x[k] / curve->x[0], slope);
    return (slv_curve){.x = curve->x, .y = y, .count = curve->count, .pen = pen};
}

static void draw_quantity(slv_page *page, size_t panel, const study *s, const char *name,
                          const slv_view *view)
{
    slv_curve curves[NORMS + SLOPES];
    size_t n = s->count, count = NORMS;
    double *y = SLV_NEW(&page->canvas.arena, double, (NORMS + SLOPES) * n);
    if (!y) return;
    for (size_t norm = 0; norm < NORMS; norm++) {
        for (size_t k = 0; k < n; k++) {
            const json_t *errors = json_object_get(json_array_get(s->levels, k), "errors");
            y[norm * n + k] = slv_json_value(json_object_get(errors, name), norms[norm].key);
        }
        curves[norm] = (slv_curve){s->spacing, y + norm * n, n, norm_pen(norm), 0};
    }
    for (int k = 0; n > 1 && k < SLOPES && s->slopes[k] > 0; k++, count++)
        curves[count] = reference(&curves[0], s->slopes[k], slope_pen(k), y + count * n);
    slv_chart chart = {.captions = {"spacing", "error", name, NULL},
                       .curves = curves,
                       .curve_count = count,
                       .x = slv_empty_scale(true)};
    double order =
        n > 1 ? log(y[n - 2] / y[n - 1]) / log(s->spacing[n - 2] / s->spacing[n - 1]) : NAN;
    if (isfinite(order))
        chart.captions.remark = slv_canvas_print(&page->canvas, "last order in L¹: %s",
                                                 slv_number_label(order, 3).text);
    /* A steep reference line may leave the panel; the errors set its range. */
    slv_scale errors = slv_empty_scale(true);
    for (size_t k = 0; k < NORMS * n; k++) slv_scale_include(&errors, y[k]);
    slv_view fitted = *view;
    fitted.range = (slv_interval){errors.lo / (2 * slope_gap), 2 * errors.hi};
    slv_draw_chart(page, panel, &chart, &fitted);
}

static slv_status draw(const json_t *root, unsigned format, slv_text *bytes, slv_error *error)
{
    study s = {.levels = json_object_get(root, "levels")};
    json_t *quantities = json_object_get(json_array_get(s.levels, 0), "errors");
    while (json_object_size(json_object_get(json_array_get(s.levels, s.count), "errors")) > 0)
        if (!(slv_json_value(json_array_get(s.levels, s.count++), "spacing") > 0))
            return slv_refuse(error, (slv_where){0}, "level %zu has no spacing", s.count);
    if (s.count == 0)
        return slv_refuse(error, (slv_where){0},
                          "there are no errors to draw; expected what 'selvage converge --json' "
                          "prints");

    slv_page page = {.title = json_string_value(json_object_get(root, "title")),
                     .panel_count = json_object_size(quantities),
                     .aspect = 1.15};
    s.spacing = SLV_NEW(&page.canvas.arena, double, s.count);
    if (!s.spacing) return slv_no_memory(error);
    for (size_t k = 0; k < s.count; k++)
        s.spacing[k] = slv_json_value(json_array_get(s.levels, k), "spacing");
    const char *against = json_string_value(json_object_get(root, "reference"));
    if (against)
        page.subtitle = *against == 'e' ? "against the exact solution" : "against the next grid";
    for (size_t norm = 0; norm < NORMS; norm++)
        slv_page_key(&page, norms[norm].label, norm_pen(norm));

    /* At order 5 the default integrator, of order 3, may set the slope. */
    double order = slv_json_value(root, "order");
    s.slopes[0] = order;
    s.slopes[1] = order > 3 ? 3 : 0;
    for (int k = 0; s.count > 1 && k < SLOPES && s.slopes[k] > 0; k++)
        slv_page_key(
            &page,
            slv_canvas_print(&page.canvas, "slope %s", slv_number_label(s.slopes[k], 3).text),
            slope_pen(k));
    slv_view view = {.format = format, .logarithmic = true};
    slv_page_open(&page, &view);
    size_t panel = 0;
    for (void *at = json_object_iter(quantities); at; at = json_object_iter_next(quantities, at))
        draw_quantity(&page, panel++, &s, json_object_iter_key(at), &view);
    return slv_canvas_close(&page.canvas, bytes, error);
}

slv_status slv_plot_convergence(const char *json, const char *file, slv_error *error)
{
    unsigned format;
    SLV_TRY(slv_picture_format_of(file, &format, error));
    json_error_t fault;
    json_t *root = json_loads(json, JSON_DECODE_INT_AS_REAL, &fault);
    if (!root)
        return slv_refuse(error, (slv_where){0}, "the errors to draw are not JSON: line %d: %s",
                          fault.line, fault.text);
    slv_text bytes = {0};
    slv_status status = draw(root, format, &bytes, error);
    if (status == SLV_OK) status = slv_picture_save(file, &bytes, error);
    slv_text_free(&bytes);
    json_decref(root);
    return status;
}
