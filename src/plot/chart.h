/* Curves on a panel. */
#ifndef SLV_PLOT_CHART_H
#define SLV_PLOT_CHART_H

#include "plot/axes.h"

#define SLV_CHART_ASPECT 1.4

/* A point with no place on the axes, such as a NaN, leaves a gap. */
typedef struct {
    const double *x, *y;
    size_t count;
    slv_pen pen;
    double noise; /* differences up to this are round-off */
} slv_curve;

typedef struct {
    slv_captions captions;
    const slv_curve *curves;
    size_t curve_count;
    slv_scale x; /* empty to fit the curves */
    const slv_interval *solids;
    size_t solid_count;
    slv_curve ground;         /* filled from below, behind the curves; it may have no points */
    const slv_interval *land; /* of x, tinted */
    size_t land_count;
} slv_chart;

/* Draws a chart as panel k, within the view's window and range. */
slv_panel slv_draw_chart(slv_page *page, size_t k, const slv_chart *chart, const slv_view *view);

void slv_draw_curve(const slv_panel *panel, const slv_curve *curve);

/* A line for the first of several runs, and broken ones for the others. */
slv_pen slv_run_pen(size_t run);

/* "constant: 1.4 ± 2×10⁻¹⁶" for values that differ by round-off, or NULL. */
const char *slv_flat_remark(slv_canvas *canvas, slv_scale values, double noise);

/* Says that some values have no place on a scale. */
static inline const char *slv_incomplete_remark(slv_scale scale)
{
    return scale.logarithmic ? "values ≤ 0 are left out" : "undefined in places";
}

#endif
