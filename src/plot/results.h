/* An output folder, read back. */
#ifndef SLV_PLOT_RESULTS_H
#define SLV_PLOT_RESULTS_H

#include "plot/frame.h"

#include <jansson.h>

typedef struct {
    const char *folder;
    json_t *summary;
    const json_t *frames; /* each has a time */
    size_t frame_count;
    slv_description *description; /* NULL until slv_results_read_case */
    slv_geometry *geometry;       /* NULL until slv_results_read_geometry */
    slv_arena arena;
} slv_results;

/* Reads the summary. Close the results also after a failure. */
slv_status slv_results_open(const char *folder, slv_results *results, slv_error *error);
void slv_results_close(slv_results *results);

/* Each does nothing the second time. */
slv_status slv_results_read_case(slv_results *results, slv_error *error);
slv_status slv_results_read_geometry(slv_results *results, slv_error *error);

/* The path of a file in the folder. NULL for a null name, for one that would lead out of the
 * folder, and without memory. */
const char *slv_results_path(slv_results *results, const char *name);

/* The path of a frame's file of one format, such as "csv", or NULL. */
const char *slv_results_file(slv_results *results, size_t frame, const char *format);

double slv_results_time(const slv_results *results, size_t frame);
size_t slv_results_nearest(const slv_results *results, double time);

/* Loads fields, each an output field's name or a formula; with a count of 0, all output fields. The
 * results and the names must outlive the frame. */
slv_status slv_results_load(slv_results *results, size_t index, const char *const *fields,
                            size_t count, const slv_slices *slices, size_t most_values,
                            slv_frame **frame, slv_error *error);

/* slv_choose_slices, for the run's case. */
slv_status slv_results_choose_slices(slv_results *results, slv_slices *slices, slv_error *error);

/* Appends a whole file. */
slv_status slv_results_slurp(const char *path, slv_text *text, slv_error *error);

/* NaN for what is not a number. */
double slv_json_value(const json_t *object, const char *key);

#endif
