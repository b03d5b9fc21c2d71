#include "plot/series.h"

#include "base/suggest.h"
#include "grid/radial.h"
#include "plot/figures.h"
#include "plot/table.h"

#include <float.h>
#include <string.h>

enum { MOST_MARKERS = 40 };

/* Quantities against one abscissa, from one run. */
typedef struct {
    slv_quantities quantities;
    const double *x, *y; /* quantity k starts at y[k * rows] */
    size_t rows;
    const char *subtitle, *caption; /* the caption of the abscissa; NULL for the time */
    bool is_scattered;              /* the rows have no order */
} series;

static slv_status read_totals(slv_results *run, slv_canvas *canvas, series *s, slv_error *error)
{
    *s = (series){run->description->model.tallied, .rows = run->frame_count,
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
    *s = (series){probe->quantities, table.values, table.values + table.rows, .rows = table.rows};
    if (probe->boundary >= 0)
        s->subtitle = slv_canvas_print(canvas, "%s: integrals over %s", probe->name,
                                       run->description->boundaries[probe->boundary].name);
    else if (run->description->grid.dimension == 1)
        s->subtitle = slv_canvas_print(canvas, "%s: at x = %s", probe->name,
                                       slv_number_label(probe->point[0], 6).text);
    else
        s->subtitle =
            slv_canvas_print(canvas, "%s: at %s", probe->name,
                             slv_point_label(canvas, &run->description->grid, probe->point));
    if (table.stride > 1)
        s->subtitle =
            slv_canvas_print(canvas, "%s · one step in %zu drawn", s->subtitle, table.stride);
    return SLV_OK;
}

/* Of a probe along a boundary, whose columns are the position, the normal, the weight and the
 * quantities. In two dimensions its points follow a curve. */
static void follow_curve(const slv_grid *grid, const slv_table *table, slv_canvas *canvas,
                         series *s)
{
    size_t rows = s->rows = table->rows;
    double *length = table->values + 4 * rows, passed = 0;
    for (size_t r = 0; r < rows; r++) {
        /* In a body of revolution, a weight is the area of a ring. */
        const double x[SLV_AXES] = {table->values[r], table->values[rows + r]};
        double ring = slv_full_turn(grid) * slv_radial_measure(grid, x);
        double own = ring > 0 ? length[r] / ring * (double)table->stride : 0;
        length[r] = passed + own / 2;
        passed += own;
    }
    s->x = length;
    s->y = length + rows;
    s->caption = "length along the surface";
    if (rows < 2) return;
    const double *x = table->values, *y = x + rows;
    double unit = pow(10, floor(log10(grid->spacing[0])));
    double start[SLV_AXES] = {round(x[0] / unit) * unit, round(y[0] / unit) * unit};
    /* Positive if the normal, which leaves the fluid, points to the left of the way. */
    double turn = (x[1] - x[0]) * y[2 * rows] - (y[1] - y[0]) * x[2 * rows];
    s->subtitle =
        slv_canvas_print(canvas, "%s, from %s, with the fluid on the %s", s->subtitle,
                         slv_point_label(canvas, grid, start), turn > 0 ? "right" : "left");
}

static slv_scale span_of(const slv_table *table, int column)
{
    slv_scale span = slv_empty_scale(false);
    for (size_t r = 0; r < table->rows; r++)
        slv_scale_include(&span, table->values[(size_t)column * table->rows + r]);
    return span;
}

/* Through the middle of a surface: across z, or across y if it is flat in z. */
static slv_slice slice_of_surface(const slv_description *description, const slv_table *table)
{
    const double *spacing = description->grid.spacing;
    slv_scale depth = span_of(table, 2);
    int across = depth.hi - depth.lo < spacing[2] ? 1 : 2;
    slv_scale span = span_of(table, across);
    return slv_slice_through(description, across, span.lo, span.hi, spacing[across] / 2);
}

/* Keeps the rows whose value in a column lies within `reach` of `at`. */
static void keep_near(slv_table *table, int columns, int column, double at, double reach,
                      slv_arena *arena)
{
    const double *key = table->values + (size_t)column * table->rows;
    size_t kept = 0;
    for (size_t r = 0; r < table->rows; r++) kept += fabs(key[r] - at) <= reach;
    double *values = SLV_NEW(arena, double, kept *(size_t)columns), *to = values;
    for (size_t k = 0; values && k < table->rows * (size_t)columns; k++)
        if (fabs(key[k % table->rows] - at) <= reach) *to++ = table->values[k];
    *table = (slv_table){values, values ? kept : 0, table->stride};
}

/* In three dimensions: the points beside a slice, against the side of it along which they spread.
 * The first run settles the slice. */
static slv_status follow_section(const slv_results *run, slv_table *table, slv_slices *slices,
                                 slv_canvas *canvas, series *s, slv_error *error)
{
    enum { FIRST_QUANTITY = 2 * SLV_AXES + 1 };
    const slv_description *description = run->description;
    if (slices->count == 0) *slices = (slv_slices){{slice_of_surface(description, table)}, 1};
    slv_slice slice = slices->items[0];
    keep_near(table, FIRST_QUANTITY + s->quantities.count, slice.across, slice.at,
              0.501 * description->grid.spacing[slice.across], &canvas->arena);
    if (!table->values) return slv_no_memory(error);
    if (table->rows == 0)
        return slv_refuse(error, (slv_where){.file = run->folder},
                          "the probe has no point within half a spacing of %s; choose another "
                          "plane with --slice",
                          slv_slice_name(slice).text);
    slv_scale level = span_of(table, slv_slice_axis(slice, 0));
    slv_scale upright = span_of(table, slv_slice_axis(slice, 1));
    int axis = slv_slice_axis(slice, upright.hi - upright.lo > 3 * (level.hi - level.lo));
    s->rows = table->rows;
    s->x = table->values + (size_t)axis * s->rows;
    s->y = table->values + FIRST_QUANTITY * s->rows;
    s->is_scattered = true;
    s->caption = slv_axis_caption(description, axis);
    s->subtitle = slv_canvas_print(canvas, "%s, within half a spacing of %s", s->subtitle,
                                   slv_slice_name(slice).text);
    return SLV_OK;
}

static slv_status read_surface(slv_results *run, int index, size_t frame, slv_slices *slices,
                               slv_canvas *canvas, series *s, slv_error *error)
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
    *s = (series){.quantities = probe->quantities};
    s->subtitle = slv_canvas_print(canvas, "t = %s · along %s",
                                   slv_number_label(slv_results_time(run, frame), 6).text,
                                   run->description->boundaries[probe->boundary].name);
    if (dimension == 3) return follow_section(run, &table, slices, canvas, s, error);
    follow_curve(&run->description->grid, &table, canvas, s);
    return SLV_OK;
}

static slv_status read_series(slv_results *run, const slv_selection *selection, size_t frame,
                              slv_slices *slices, slv_canvas *canvas, series *s, slv_error *error)
{
    SLV_TRY(slv_results_read_case(run, error));
    if (selection->record == SLV_TOTALS) return read_totals(run, canvas, s, error);
    int probe;
    SLV_TRY(find_probe(run, selection->probe, &probe, error));
    if (selection->record == SLV_PROBE) return read_probe(run, probe, canvas, s, error);
    return read_surface(run, probe, frame, slices, canvas, s, error);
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
    if (s->rows <= MOST_MARKERS || s->is_scattered) pen.marker = (slv_marker)(SLV_RING + run % 4);
    if (s->is_scattered) pen.dashes = SLV_NO_LINE;
    return pen;
}

static slv_status draw(slv_page *page, slv_results *runs, size_t count,
                       const slv_selection *selection, const slv_view *view, slv_error *error)
{
    series all[SLV_MOST_RUNS] = {0};
    slv_slices slices = view->slices;
    for (size_t run = 0; run < count; run++) {
        SLV_TRY(read_series(&runs[run], selection, selection->frames[run], &slices, &page->canvas,
                            &all[run], error));
        if (all[0].caption && all[run].caption && strcmp(all[run].caption, all[0].caption) != 0)
            return slv_refuse(error, (slv_where){.file = runs[run].folder},
                              "the probe '%s' runs along another axis than in %s", selection->probe,
                              runs[0].folder);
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
        const char *x = all[0].caption ? all[0].caption : "t";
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
