/* What to show of the data, and how. A view of {.format = ...} alone has every default. */
#ifndef SLV_PLOT_VIEW_H
#define SLV_PLOT_VIEW_H

#include "plot/colors.h"
#include "plot/slice.h"

enum { SLV_MOST_RUNS = 7 }; /* as many as there are line colours */

typedef enum { SLV_ANY_STYLE, SLV_MAP, SLV_CONTOUR, SLV_SCHLIEREN } slv_style;

/* Given where lo < hi. */
typedef struct {
    double lo, hi;
} slv_interval;

static inline bool slv_interval_given(slv_interval interval)
{
    return interval.lo < interval.hi;
}

typedef struct {
    unsigned format;
    double dpi;
    const char *title;
    const char *labels[SLV_MOST_RUNS]; /* of the runs, in the legend */
    slv_style style;
    slv_palette palette;
    int levels;
    bool logarithmic;
    slv_interval range;            /* of the values */
    slv_interval window[SLV_AXES]; /* along the axes of space; on a chart, the first alone */
    slv_slices slices;
    bool has_cut;
    double cut[2][2]; /* its ends, within the only slice */
} slv_view;

#endif
