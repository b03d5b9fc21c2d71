/* report.html: one page that shows a run and needs no other file.
 *
 * A part whose files are missing or damaged says so in its place: that is no reason to
 * fail a run. */
#include "base/number.h"
#include "plot/markup.h"
#include "plot/series.h"

#include <string.h>
#include <sys/stat.h>

extern const slv_file slv_plot_assets[];

/* The page stays small enough to mail: its pictures grow by a third when they are embedded. */
enum { MOST_FRAMES = 120, FRAME_BYTES = 9000000, PROBE_BYTES = 3000000, CASE_BYTES = 200000 };
/* Frames without a picture are drawn from their values, which takes longer. */
enum { MOST_DRAWN_FRAMES = 8, MOST_VALUES = 3000000 };

static const char *string_in(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static void add_element(slv_text *html, const char *opening, const char *text, const char *tag)
{
    slv_text_add(html, "%s", opening);
    slv_add_escaped(html, text);
    slv_text_add(html, "</%s>\n", tag);
}

static void add_number(slv_text *html, double value, int digits)
{
    slv_text_add(html, "%s", isnan(value) ? "–" : slv_number_label(value, digits).text);
}

/* Shows a picture, or why there is none. */
static void add_image(slv_text *html, const char *attributes, slv_status status,
                      const slv_text *bytes, const slv_error *error)
{
    if (status == SLV_NO_MEMORY) html->failed = true;
    if (status != SLV_OK) {
        add_element(html, "<p class=\"trouble\">", error->message, "p");
        return;
    }
    slv_text_add(html, "<img %s src=\"", attributes);
    slv_add_data_address(html, bytes->size && *bytes->data == '<' ? "image/svg+xml" : "image/png",
                         bytes);
    slv_text_add(html, "\">\n");
}

static const char *picture_of(slv_results *run, size_t frame)
{
    const char *png = slv_results_file(run, frame, "png");
    return png ? png : slv_results_file(run, frame, "svg");
}

/* The k-th of `count` frames spread evenly over the run; the last is always among them. */
static size_t spread(const slv_results *run, size_t k, size_t count)
{
    size_t last = run->frame_count - 1;
    return count == 1 ? last : (k * last + (count - 1) / 2) / (count - 1);
}

static size_t count_frames(slv_results *run)
{
    size_t last = run->frame_count - 1, count = SLV_MIN(run->frame_count, MOST_FRAMES);
    if (!picture_of(run, last)) {
        bool values = slv_results_file(run, last, "csv") || slv_results_file(run, last, "vtk");
        return values ? SLV_MIN(count, MOST_DRAWN_FRAMES) : 0;
    }
    for (;;) {
        double bytes = 0;
        for (size_t k = 0; k < count; k++) {
            const char *path = picture_of(run, spread(run, k, count));
            struct stat facts;
            if (path && stat(path, &facts) == 0) bytes += (double)facts.st_size;
        }
        if (bytes <= FRAME_BYTES || count == 1) return count;
        count = (size_t)fmax((double)count * FRAME_BYTES / bytes, 1);
    }
}

static slv_status fetch_frame(slv_results *run, size_t index, slv_text *bytes, slv_error *error)
{
    const char *path = picture_of(run, index);
    if (path) return slv_results_slurp(path, bytes, error);
    slv_frame *frame;
    slv_slices slices = {0};
    SLV_TRY(slv_results_choose_slices(run, &slices, error));
    SLV_TRY(slv_results_load(run, index, NULL, 0, &slices, MOST_VALUES, &frame, error));
    slv_status status = slv_frame_draw(frame, SLV_PNG, bytes, error);
    slv_frame_destroy(frame);
    return status;
}

static void add_frames(slv_text *html, slv_results *run)
{
    size_t count = run->frame_count ? count_frames(run) : 0;
    if (count == 0) return;
    slv_text_add(html,
                 "<section id=\"frames\">\n<div id=\"controls\" hidden>"
                 "<button id=\"play\" type=\"button\">Play</button>"
                 "<input id=\"slider\" type=\"range\" aria-label=\"Time\" autocomplete=\"off\" "
                 "min=\"0\" max=\"%zu\" value=\"%zu\"><output id=\"time\"></output></div>\n",
                 count - 1, count - 1);
    for (size_t k = 0; k < count; k++) {
        size_t index = spread(run, k, count);
        slv_text bytes = {0};
        slv_error error;
        slv_text_add(html, "<figure data-time=\"%s\"%s>",
                     slv_number_label(slv_results_time(run, index), 6).text,
                     k + 1 < count ? " hidden" : "");
        add_image(html, "alt=\"The fields\"", fetch_frame(run, index, &bytes, &error), &bytes,
                  &error);
        slv_text_add(html, "</figure>\n");
        slv_text_free(&bytes);
    }
    if (count < run->frame_count)
        slv_text_add(html, "<p class=\"note\">This page holds %zu of the run's %zu frames.</p>\n",
                     count, run->frame_count);
    slv_text_add(html, "</section>\n");
}

static void add_chart(slv_text *html, slv_results *run, slv_record record, const char *probe)
{
    slv_selection selection = {record, probe, .frames = {run->frame_count - 1}};
    slv_view view = {.format = SLV_SVG, .title = ""};
    slv_text bytes = {0};
    slv_error error;
    slv_status status = slv_draw_series(run, 1, &selection, &view, &bytes, &error);
    add_image(html, record == SLV_TOTALS ? "alt=\"Totals over time\"" : "alt=\"A probe\"", status,
              &bytes, &error);
    slv_text_free(&bytes);
}

typedef struct {
    const char *key, *label;
    int digits;
} column;

/* A table of the summary's object of objects; the columns end with a null key. */
static void add_table(slv_text *html, const slv_results *run, const char *key, const char *heading,
                      const column *columns)
{
    json_t *rows = json_object_get(run->summary, key);
    if (json_object_size(rows) == 0) return;
    slv_text_add(html, "<section><h2>%s</h2>\n<table id=\"%s\"><tr><th></th>", heading, key);
    for (const column *c = columns; c->key; c++) slv_text_add(html, "<th>%s</th>", c->label);
    for (void *at = json_object_iter(rows); at; at = json_object_iter_next(rows, at)) {
        add_element(html, "</tr>\n<tr><th>", json_object_iter_key(at), "th");
        for (const column *c = columns; c->key; c++) {
            slv_text_add(html, "<td>");
            add_number(html, slv_json_value(json_object_iter_value(at), c->key), c->digits);
            slv_text_add(html, "</td>");
        }
    }
    slv_text_add(html, "</tr></table></section>\n");
}

static void add_tables(slv_text *html, const slv_results *run)
{
    slv_text_add(html, "<div class=\"tables\">\n");
    add_table(html, run, "errors", "Errors",
              (column[]){{"l1", "L¹", 3}, {"l2", "L²", 3}, {"linf", "L∞", 3}, {0}});
    add_table(html, run, "fields", "Fields at the end",
              (column[]){{"min", "least", 6}, {"max", "greatest", 6}, {0}});
    add_table(html, run, "totals", "Totals",
              (column[]){{"initial", "initial", 8},
                         {"final", "final", 8},
                         {"drift", "relative change", 2},
                         {0}});
    add_table(html, run, "boundaries", "Boundaries",
              (column[]){{"nodes", "nodes", 15}, {"fallback_share", "share at low order", 2}, {0}});
    slv_text_add(html, "</div>\n");
}

static void add_steadiness(slv_text *html, const json_t *steady)
{
    double rate = slv_json_value(steady, "rate");
    if (isnan(rate)) return;
    slv_text_add(html, "<p>The run %s. Its last relative rate of change is ",
                 isnan(slv_json_value(steady, "time")) ? "has not become steady" : "became steady");
    add_number(html, rate, 3);
    slv_text_add(html, ", and the threshold is ");
    add_number(html, slv_json_value(steady, "threshold"), 3);
    slv_text_add(html, ".</p>\n");
}

static void add_state(slv_text *html, const slv_results *run)
{
    static const column facts[] = {{"time", "time", 6},
                                   {"steps", "steps", 15},
                                   {"points", "points", 15},
                                   {"retried_steps", "retried steps", 15}};
    const char *status = string_in(run->summary, "status");
    const char *message = string_in(run->summary, "message");
    add_element(html, "<dl><div><dt>status</dt><dd id=\"status\">", status ? status : "", "dd");
    for (size_t k = 0; k < SLV_COUNT(facts); k++) {
        slv_text_add(html, "</div><div><dt>%s</dt><dd>", facts[k].label);
        add_number(html, slv_json_value(run->summary, facts[k].key), facts[k].digits);
        slv_text_add(html, "</dd>");
    }
    slv_text_add(html, "</div><div><dt>seconds stepping</dt><dd>");
    double seconds = slv_json_value(json_object_get(run->summary, "seconds"), "stepping");
    add_number(html, seconds < 100 ? seconds : round(seconds), seconds < 100 ? 3 : 15);
    slv_text_add(html, "</dd></div></dl>\n");
    add_steadiness(html, json_object_get(run->summary, "steady"));
    if (message) add_element(html, "<p class=\"trouble\">", message, "p");
    const json_t *warnings = json_object_get(run->summary, "warnings");
    for (size_t k = 0; k < json_array_size(warnings); k++) {
        const char *warning = json_string_value(json_array_get(warnings, k));
        if (warning) add_element(html, "<p class=\"warning\">", warning, "p");
    }
}

static void add_records(slv_text *html, slv_results *run)
{
    if (run->frame_count == 0) return;
    slv_text_add(html, "<h2>Totals over time</h2>\n");
    add_chart(html, run, SLV_TOTALS, NULL);
    const slv_description *description = run->description;
    int probes = description ? description->probe_count : 0, k = 0;
    for (size_t start = html->size; k < probes && html->size - start < PROBE_BYTES; k++) {
        const slv_probe *probe = &description->probes[k];
        add_element(html, "<h2>Probe ", probe->name, "h2");
        add_chart(html, run, SLV_PROBE, probe->name);
        if (probe->boundary >= 0 && description->grid.dimension > 1)
            add_chart(html, run, SLV_SURFACE, probe->name);
    }
    if (k < probes)
        slv_text_add(html, "<p class=\"note\">This page holds %d of the run's %d probes.</p>\n", k,
                     probes);
}

static void add_case(slv_text *html, slv_results *run)
{
    slv_text yaml = {0};
    slv_error error;
    slv_text_add(html, "<h2>Case</h2>\n");
    if (slv_results_slurp(slv_results_path(run, "case.resolved.yaml"), &yaml, &error) != SLV_OK) {
        add_element(html, "<p class=\"trouble\">", error.message, "p");
    } else {
        if (yaml.size > CASE_BYTES) yaml.data[CASE_BYTES] = '\0';
        add_element(html, "<pre id=\"case\">", yaml.data, "pre");
        if (yaml.size > CASE_BYTES)
            slv_text_add(html, "<p class=\"note\">The rest is in case.resolved.yaml.</p>\n");
    }
    slv_text_free(&yaml);
}

static void add_page(slv_text *html, slv_results *run)
{
    const char *title = string_in(run->summary, "title");
    if (!title || !*title) title = "A selvage run";
    slv_text_add(html, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
                       "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                       "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                       "img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
                       "<meta name=\"generator\" content=\"selvage " SLV_VERSION "\">\n");
    add_element(html, "<title>", title, "title");
    slv_text_add(html, "<style>\n%s</style>\n", slv_file_find(slv_plot_assets, "report.css")->data);
    add_element(html, "<h1>", title, "h1");
    add_state(html, run);
    add_frames(html, run);
    add_tables(html, run);
    add_records(html, run);
    add_case(html, run);
    slv_text_add(html, "<script>\n%s</script>\n</html>\n",
                 slv_file_find(slv_plot_assets, "report.js")->data);
}

slv_status slv_draw_report(const char *folder, slv_text *html, slv_error *error)
{
    slv_results run;
    slv_status status = slv_results_open(folder, &run, error);
    if (status == SLV_OK) add_page(html, &run);
    if (html->failed || run.arena.failed) status = slv_no_memory(error);
    slv_results_close(&run);
    return status;
}
