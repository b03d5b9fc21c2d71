/* What surrounds a panel: its frame, ticks, labels and colour bar. */
#ifndef SLV_PLOT_AXES_H
#define SLV_PLOT_AXES_H

#include "plot/page.h"

/* Any of them may be NULL. The heading and the remark stand above the panel. */
typedef struct {
    const char *x, *y, *heading, *remark;
} slv_captions;

void slv_draw_axes(const slv_panel *panel, slv_captions captions);

/* Faint lines across the panel at its labelled ticks. */
void slv_draw_rules(const slv_panel *panel);

/* The bar ends in a point on each side where `values` reach beyond its scale. */
void slv_draw_color_bar(const slv_panel *panel, slv_scale scale, slv_scale values,
                        const slv_shades *shades);

#endif
