/* Charts of what runs recorded beside their frames. */
#ifndef SLV_PLOT_SERIES_H
#define SLV_PLOT_SERIES_H

#include "plot/results.h"

typedef enum {
    SLV_TOTALS, /* the integral of each variable, at each frame */
    SLV_PROBE,  /* a probe after each step */
    SLV_SURFACE /* a probe along its boundary, at one frame */
} slv_record;

typedef struct {
    slv_record record;
    const char *probe;
    size_t frames[SLV_MOST_RUNS]; /* of a surface, for each run */
    const char *const *fields;    /* all, if their count is 0 */
    size_t field_count;
} slv_selection;

slv_status slv_draw_series(slv_results *runs, size_t count, const slv_selection *selection,
                           const slv_view *view, slv_text *bytes, slv_error *error);

#endif
