/* Land on a map. Each call is for a frame that has some. */
#ifndef SLV_PLOT_COAST_H
#define SLV_PLOT_COAST_H

#include "plot/plane.h"

/* The frame's wetness, whose contours at 0 are closed loops around the land. */
slv_plane slv_coast_of(const slv_frame *frame, slv_arena *arena);

/* Fills the land with earth, lit from the upper left. */
void slv_draw_land(const slv_panel *panel, const slv_frame *frame, const slv_plane *coast,
                   slv_arena *arena);

/* Keeps drawing off the land until cairo_restore. */
void slv_clip_to_wet(const slv_panel *panel, const slv_plane *coast, slv_arena *arena);

void slv_draw_shore(const slv_panel *panel, const slv_plane *coast, slv_arena *arena);

#endif
