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

/* "(1, 0.5)" */
const char *slv_point_label(slv_canvas *canvas, const slv_grid *grid, const double x[SLV_AXES]);

/* The caption of an axis of space. */
const char *slv_axis_caption(const slv_description *description, int axis);

static const slv_pen slv_axis_pen = {SLV_INK, 1, SLV_CENTRE_LINE, SLV_NO_MARKER};

/* The axis of a body of revolution, if it is in view. */
void slv_draw_axis(const slv_panel *panel, const slv_grid *grid);

/* Those of a slice's sides, and a heading that names its plane in three dimensions. The heading may
 * be NULL. */
slv_captions slv_slice_captions(slv_canvas *canvas, const slv_description *description,
                                slv_slice slice, const char *heading);

/* The part of a slice that is in view: the view's window, or the domain. */
void slv_slice_window(const slv_grid *grid, slv_slice slice, const slv_view *view,
                      slv_scale window[2]);

/* Gives each panel a view of each slice, all to one scale. */
void slv_page_fit(slv_page *page, const slv_grid *grid, const slv_slices *slices,
                  const slv_view *view);

#endif
