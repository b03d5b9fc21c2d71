/* The true outlines of a case's solids, in a slice. */
#ifndef SLV_PLOT_OUTLINE_H
#define SLV_PLOT_OUTLINE_H

#include "geometry/geometry.h"
#include "plot/page.h"

/* Closed loops, each followed by a point of NaNs, to be filled by the even-odd rule. */
typedef struct {
    double (*points)[2];
    size_t count;
} slv_loops;

typedef struct {
    slv_loops *solids;
    int count;
} slv_outlines;

/* Free them also after a failure. */
slv_status slv_outlines_trace(const slv_description *description, slv_geometry *geometry,
                              slv_slice slice, slv_outlines *outlines, slv_error *error);
void slv_outlines_free(slv_outlines *outlines);

/* Adds them to the path. */
void slv_add_loops(const slv_panel *panel, const slv_loops *loops);
void slv_draw_solids(const slv_panel *panel, const slv_outlines *outlines);

/* The intervals of s over which from + s (to - from) lies in a solid; they may overlap. NULL
 * without memory. */
slv_interval *slv_outlines_cut(const slv_outlines *outlines, const double from[2],
                               const double to[2], slv_arena *arena, size_t *count);

#endif
