/* The pictures and the report of a run, drawn into memory. Nothing here is collective. */
#ifndef SLV_PLOT_PLOT_H
#define SLV_PLOT_PLOT_H

#include "geometry/geometry.h"

/* A case's output fields at one time, thinned on a large grid to at most 24 MB. In three dimensions
 * it holds a few planes. */
typedef struct slv_frame slv_frame;

/* What a frame is to be given: the output fields, and then what it needs to tell land. The items
 * come from the arena, and are NULL without memory. */
slv_quantities slv_frame_quantities(const slv_description *description, slv_arena *arena);

/* The description must outlive the frame; the geometry need not. One frame serves a whole run. */
slv_status slv_frame_create(const slv_description *description, slv_geometry *geometry,
                            slv_frame **frame, slv_error *error);
void slv_frame_destroy(slv_frame *frame);

/* Forgets all values. */
void slv_frame_start(slv_frame *frame, double time);

/* The boxes of grid points that the frame reads; they may overlap. It leaves the entries that it
 * does not need. */
void slv_frame_regions(const slv_frame *frame, slv_range regions[SLV_AXES]);

/* Some points of a row, in global indices. Calls may come in any order, repeat points, and give
 * some that are not read. Quantity k at point i is values[k * pitch + i], and counts only where
 * fluid[i] is not 0. */
void slv_frame_put(slv_frame *frame, slv_ijk first, slv_index count, const double *values,
                   ptrdiff_t pitch, const unsigned char *fluid);

/* Appends a file with a panel for each field. `format` is SLV_PNG, SLV_SVG or SLV_PDF. */
slv_status slv_frame_draw(slv_frame *frame, unsigned format, slv_text *bytes, slv_error *error);

/* The memory that a run needs to draw its frames. */
slv_status slv_picture_bytes(const slv_description *description, slv_geometry *geometry,
                             double *bytes, slv_error *error);

/* Appends a file that shows the domain, its solids, conditions and probes. */
slv_status slv_draw_geometry(const slv_description *description, slv_geometry *geometry,
                             unsigned format, slv_text *bytes, slv_error *error);

/* Appends report.html for the run in a folder. It reads summary.json and the files named there, so
 * call it last. It also serves a run that failed, was interrupted or wrote no frames. */
slv_status slv_draw_report(const char *folder, slv_text *html, slv_error *error);

#endif
