#include "plot/results.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { SUMMARY_FORMAT = 1 };

double slv_json_value(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

slv_status slv_results_slurp(const char *path, slv_text *text, slv_error *error)
{
    if (!path) return slv_no_memory(error);
    FILE *stream = fopen(path, "rbe");
    slv_where where = {path, 0, 0};
    if (!stream) return slv_refuse(error, where, "cannot read it: %s", strerror(errno));
    char block[BUFSIZ];
    size_t size;
    do {
        size = fread(block, 1, sizeof block, stream);
        slv_text_add_bytes(text, block, size);
    } while (size == sizeof block && !text->failed);
    int cause = ferror(stream) ? errno : 0;
    fclose(stream);
    if (cause) return slv_refuse(error, where, "cannot read it: %s", strerror(cause));
    return text->failed ? slv_no_memory(error) : SLV_OK;
}

const char *slv_results_path(slv_results *results, const char *name)
{
    if (!name || strchr(name, '/')) return NULL;
    size_t length = strlen(results->folder), size = length + strlen(name) + 2;
    char *path = SLV_NEW(&results->arena, char, size);
    bool joined = length == 0 || results->folder[length - 1] == '/';
    if (path) snprintf(path, size, "%s%s%s", results->folder, joined ? "" : "/", name);
    return path;
}

const char *slv_results_file(slv_results *results, size_t frame, const char *format)
{
    const json_t *entry = json_array_get(results->frames, frame);
    return slv_results_path(results, json_string_value(json_object_get(entry, format)));
}

double slv_results_time(const slv_results *results, size_t frame)
{
    return slv_json_value(json_array_get(results->frames, frame), "time");
}

size_t slv_results_nearest(const slv_results *results, double time)
{
    size_t best = 0;
    for (size_t k = 1; k < results->frame_count; k++)
        if (fabs(slv_results_time(results, k) - time) <=
            fabs(slv_results_time(results, best) - time))
            best = k;
    return best;
}

static slv_status parse_summary(slv_results *results, const char *path, const slv_text *text,
                                slv_error *error)
{
    json_error_t fault;
    slv_where where = {path, 0, 0};
    results->summary = json_loadb(text->data, text->size, JSON_DECODE_INT_AS_REAL, &fault);
    if (!results->summary) {
        where.line = SLV_MAX(fault.line, 0);
        return slv_refuse(error, where, "the file is damaged: %s", fault.text);
    }
    double format = slv_json_value(results->summary, "format");
    if (format > SUMMARY_FORMAT)
        return slv_refuse(error, where, "a later version of selvage wrote it; use that one");
    results->frames = json_object_get(results->summary, "frames");
    if (format != SUMMARY_FORMAT || !json_is_array(results->frames))
        return slv_refuse(error, where, "it is not the summary of a selvage run");
    results->frame_count = json_array_size(results->frames);
    for (size_t k = 0; k < results->frame_count; k++)
        if (isnan(slv_results_time(results, k)))
            return slv_refuse(error, where, "the file is damaged: frame %zu has no time", k);
    return SLV_OK;
}

slv_status slv_results_open(const char *folder, slv_results *results, slv_error *error)
{
    *results = (slv_results){.folder = folder};
    const char *path = slv_results_path(results, "summary.json");
    slv_text text = {0};
    slv_status status = slv_results_slurp(path, &text, error);
    if (status == SLV_BAD_INPUT) {
        size_t size = strlen(error->message);
        snprintf(error->message + size, sizeof error->message - size,
                 "; name a folder that 'selvage run' wrote");
    }
    if (status == SLV_OK) status = parse_summary(results, path, &text, error);
    slv_text_free(&text);
    return status;
}

slv_status slv_results_read_case(slv_results *results, slv_error *error)
{
    if (results->description) return SLV_OK;
    slv_case_source source = {.file = slv_results_path(results, "case.resolved.yaml"),
                              .stands_alone = true};
    if (!source.file) return slv_no_memory(error);
    return slv_description_read(&source, &results->description, error);
}

slv_status slv_results_read_geometry(slv_results *results, slv_error *error)
{
    SLV_TRY(slv_results_read_case(results, error));
    if (results->geometry) return SLV_OK;
    return slv_geometry_create(results->description, &results->geometry, error);
}

slv_status slv_results_choose_slices(slv_results *results, slv_slices *slices, slv_error *error)
{
    SLV_TRY(slv_results_read_geometry(results, error));
    return slv_choose_slices(results->description, results->geometry, slices, error);
}

void slv_results_close(slv_results *results)
{
    if (results->geometry) slv_geometry_destroy(results->geometry);
    if (results->description) slv_description_destroy(results->description);
    json_decref(results->summary);
    slv_arena_free(&results->arena);
    *results = (slv_results){0};
}
