/* The options of slv_plot, checked. */
#ifndef SLV_PLOT_REQUEST_H
#define SLV_PLOT_REQUEST_H

#include "plot/series.h"

enum { SLV_MOST_FIELDS = 64 };

typedef enum { SLV_SHOW_FIELDS, SLV_SHOW_SERIES, SLV_SHOW_GEOMETRY } slv_subject;

typedef struct {
    slv_view view;
    slv_subject subject;
    slv_selection selection;
    const char *fields[SLV_MOST_FIELDS];
    const char *folders[SLV_MOST_RUNS];
    size_t run_count;
    bool every_frame;
    double frame; /* negative counts from the end */
    double time;  /* NaN if the frame is chosen by number */
    const char *out;
    double cut[2 * SLV_AXES]; /* as given; the view gets it once the case is known */
    int cut_count;
    slv_arena arena;
} slv_request;

/* The strings must outlive the request. Free its arena also after a failure. */
slv_status slv_request_read(const char *folder, const char *const *options, size_t count,
                            slv_request *request, slv_error *error);

#endif
