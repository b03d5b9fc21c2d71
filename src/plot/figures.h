/* The kinds of picture that frames make, and what they share. */
#ifndef SLV_PLOT_FIGURES_H
#define SLV_PLOT_FIGURES_H

#include "plot/chart.h"
#include "plot/frame.h"

/* Colour maps, contours or schlieren. */
slv_status slv_draw_maps(slv_frame *const *frames, size_t count, const slv_view *view,
                         slv_text *bytes, slv_error *error);

/* Values along the axis of a case in one dimension, or along the view's cut. */
slv_status slv_draw_profiles(slv_frame *const *frames, size_t count, const slv_view *view,
                             slv_text *bytes, slv_error *error);

/* The domain, its solids, conditions and probes. */
slv_status slv_draw_sketch(const slv_description *description, slv_geometry *geometry,
                           const slv_view *view, slv_text *bytes, slv_error *error);

/* Sets the title, and a subtitle with the time and the grid. */
void slv_page_describe(slv_page *page, slv_frame *const *frames, size_t count);

/* The name of a run in the legend, with its time if the runs differ in that. */
const char *slv_run_label(slv_page *page, slv_frame *const *frames, size_t count, size_t run,
                          const slv_view *view);

/* "80 × 40 points" */
const char *slv_grid_label(slv_canvas *canvas, const slv_grid *grid);

/* Sets the scales to the view's window or the domain, and the page's aspect to theirs. */
void slv_page_fit(slv_page *page, const slv_grid *grid, const slv_view *view,
                  slv_scale scales[SLV_AXES]);

#endif
