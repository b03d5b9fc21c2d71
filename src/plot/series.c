#include "plot/series.h"

#include "base/suggest.h"
#include "plot/chart.h"
#include "plot/table.h"

#include <float.h>
#include <string.h>

enum { MOST_MARKERS = 40 };

/* Quantities against one abscissa, from one run. */
typedef struct {
    slv_quantities quantities;
    const double *x, *y; /* quantity k starts at y[k * rows] */
    size_t rows;
    const char *subtitle;
} series;

static slv_status read_totals(slv_results *run, slv_canvas *canvas, series *s, slv_error *error)
{
    *s = (series){run->description->model.variables, .rows = run->frame_count,
                  .subtitle = "totals over the fluid"};
    double *x = SLV_NEW(&canvas->arena, double, s->rows);
    double *y = SLV_NEW(&canvas->arena, double, s->rows *(size_t)s->quantities.count);
    if (!x || !y) return slv_no_memory(error);
    for (size_t r = 0; r < s->rows; r++) {
        const json_t *totals = json_object_get(json_array_get(run->frames, r), "totals");
        x[r] = slv_results_time(run, r);
        for (int k = 0; k < s->quantities.count; k++)
            y[(size_t)k * s->rows + r] = slv_json_value(totals, s->quantities.items[k].name);
    }
    s->x = x;
    s->y = y;
    return SLV_OK;
}

static slv_status find_probe(const slv_results *run, const char *name, int *probe, slv_error *error)
{
    const slv_description *description = run->description;
    slv_suggestion nearest = {.typed = name};
    for (*probe = 0; *probe < description->probe_count; ++*probe) {
        if (strcmp(description->probes[*probe].name, name) == 0) return SLV_OK;
        slv_suggest(&nearest, description->probes[*probe].name);
    }
    return slv_refuse(error, (slv_where){.file = run->folder}, "the run has no probe '%s'%s", name,
                      nearest.hint);
}

static slv_status read_probe(slv_results *run, int index, slv_canvas *canvas, series *s,
                             slv_error *error)
{
    const slv_probe *probe = &run->description->probes[index];
    const char *path = slv_results_path(run, slv_canvas_print(canvas, "probe-%s.csv", probe->name));
    if (!path) return slv_no_memory(error);
    slv_table table;
    SLV_TRY(slv_table_read((slv_table_file){path, 1 + probe->quantities.count, true},
                           &canvas->arena, &table, error));
    *s = (series){probe->quantities, table.values, table.values + table.rows, table.rows, NULL};
    slv_label x = slv_number_label(probe->point[0], 6), y = slv_number_label(probe->point[1], 6);
    if (probe->boundary >= 0)
        s->subtitle = slv_canvas_print(canvas, "%s: integrals over %s", probe->name,
                                       run->description->boundaries[probe->boundary].name);
    else if (run->description->grid.dimension == 1)
        s->subtitle = slv_canvas_print(canvas, "%s: at x = %s", probe->name, x.text);
    else
        s->subtitle = slv_canvas_print(canvas, "%s: at (%s, %s)", probe->name, x.text, y.text);
    if (table.stride > 1)
        s->subtitle =
            slv_canvas_print(canvas, "%s · one step in %zu drawn", s->subtitle, table.stride);
    return SLV_OK;
}

/* The columns are the position, the normal, the weight and the quantities. */
static slv_status read_surface(slv_results *run, int index, size_t frame, slv_canvas *canvas,
                               series *s, slv_error *error)
{
    const slv_probe *probe = &run->description->probes[index];
    int dimension = run->description->grid.dimension, weight = 2 * dimension;
    slv_where where = {run->folder, 0, 0};
    if (probe->boundary < 0 || dimension == 1)
        return slv_refuse(error, where, "the probe '%s' lies at a point; draw it with --probe",
                          probe->name);
    const json_t *files = json_object_get(json_array_get(run->frames, frame), "surfaces");
    const char *path =
        slv_results_path(run, json_string_value(json_object_get(files, probe->name)));
    if (!path)
        return slv_refuse(error, where, "frame %zu has no file for '%s'", frame, probe->name);
    slv_table table;
    SLV_TRY(slv_table_read((slv_table_file){path, weight + 1 + probe->quantities.count, false},
                           &canvas->arena, &table, error));
    size_t rows = table.rows;
    double *length = table.values + (size_t)weight * rows, passed = 0;
    for (size_t r = 0; r < rows; r++) {
        double own = length[r] * (double)table.stride;
        length[r] = passed + own / 2;
        passed += own;
    }
    *s = (series){probe->quantities, length, length + rows, rows, NULL};
    s->subtitle = slv_canvas_print(canvas, "t = %s · along %s",
                                   slv_number_label(slv_results_time(run, frame), 6).text,
                                   run->description->boundaries[probe->boundary].name);
    if (rows > 1) {
        const double *x = table.values, *y = x + rows;
        double unit = pow(10, floor(log10(run->description->grid.spacing[0])));
        /* Positive if the normal, which leaves the fluid, points to the left of the way. */
        double turn = (x[1] - x[0]) * y[2 * rows] - (y[1] - y[0]) * x[2 * rows];
        s->subtitle = slv_canvas_print(
            canvas, "%s, from (%s, %s), with the fluid on the %s", s->subtitle,
            slv_number_label(round(x[0] / unit) * unit, 6).text,
            slv_number_label(round(y[0] / unit) * unit, 6).text, turn > 0 ? "right" : "left");
    }
    return SLV_OK;
}

static slv_status read_series(slv_results *run, const slv_selection *selection, size_t frame,
                              slv_canvas *canvas, series *s, slv_error *error)
{
    SLV_TRY(slv_results_read_case(run, error));
    if (selection->record == SLV_TOTALS) return read_totals(run, canvas, s, error);
    int probe;
    SLV_TRY(find_probe(run, selection->probe, &probe, error));
    if (selection->record == SLV_PROBE) return read_probe(run, probe, canvas, s, error);
    return read_surface(run, probe, frame, canvas, s, error);
}

static slv_status find_curve(const slv_results *run, const series *s, const char *name,
                             slv_curve *curve, slv_error *error)
{
    slv_suggestion nearest = {.typed = name};
    for (int k = 0; k < s->quantities.count; k++) {
        slv_suggest(&nearest, s->quantities.items[k].name);
        if (strcmp(s->quantities.items[k].name, name) != 0) continue;
        *curve = (slv_curve){.x = s->x, .y = s->y + (size_t)k * s->rows, .count = s->rows};
        return SLV_OK;
    }
    return slv_refuse(error, (slv_where){.file = run->folder}, "'%s' was not recorded there%s",
                      name, nearest.hint);
}

/* A total that should be 0, as of momentum, is round-off of the integral of its magnitude. The
 * summary gives that integral as the change over the drift. */
static double noise_of_total(const slv_results *run, const char *name)
{
    const double roundings = 1000;
    const json_t *total = json_object_get(json_object_get(run->summary, "totals"), name);
    double change = slv_json_value(total, "final") - slv_json_value(total, "initial");
    double magnitude = fabs(change / slv_json_value(total, "drift"));
    return isfinite(magnitude) ? roundings * DBL_EPSILON * magnitude : 0;
}

static slv_pen pen_of(const series *s, size_t run)
{
    slv_pen pen = slv_run_pen(run);
    if (s->rows <= MOST_MARKERS) pen.marker = (slv_marker)(SLV_RING + run % 4);
    return pen;
}

static slv_status draw(slv_page *page, slv_results *runs, size_t count,
                       const slv_selection *selection, const slv_view *view, slv_error *error)
{
    series all[SLV_MOST_RUNS] = {0};
    for (size_t run = 0; run < count; run++) {
        SLV_TRY(read_series(&runs[run], selection, selection->frames[run], &page->canvas, &all[run],
                            error));
        if (count > 1) slv_page_key(page, view->labels[run], pen_of(&all[run], run));
    }
    page->title = runs[0].description->title;
    page->subtitle = all[0].subtitle;
    page->panel_count =
        selection->field_count ? selection->field_count : (size_t)all[0].quantities.count;
    if (page->panel_count == 0) return slv_fail(error, "there is no quantity to draw");
    slv_page_open(page, view);
    for (size_t k = 0; k < page->panel_count; k++) {
        const char *name =
            selection->field_count ? selection->fields[k] : all[0].quantities.items[k].name;
        slv_curve curves[SLV_MOST_RUNS];
        for (size_t run = 0; run < count; run++) {
            SLV_TRY(find_curve(&runs[run], &all[run], name, &curves[run], error));
            curves[run].pen = pen_of(&all[run], run);
            if (selection->record == SLV_TOTALS)
                curves[run].noise = noise_of_total(&runs[run], name);
        }
        const char *x = selection->record == SLV_SURFACE ? "length along the surface" : "t";
        slv_chart chart = {{.x = x, .heading = name}, .curves = curves, .curve_count = count};
        slv_draw_chart(page, k, &chart, view);
    }
    return SLV_OK;
}

slv_status slv_draw_series(slv_results *runs, size_t count, const slv_selection *selection,
                           const slv_view *view, slv_text *bytes, slv_error *error)
{
    slv_page page = {.aspect = SLV_CHART_ASPECT};
    slv_status status = draw(&page, runs, count, selection, view, error);
    if (status == SLV_OK) return slv_canvas_close(&page.canvas, bytes, error);
    slv_canvas_discard(&page.canvas);
    return status;
}
