/* A figure: a title, a legend and a grid of panels with axes. */
#ifndef SLV_PLOT_PAGE_H
#define SLV_PLOT_PAGE_H

#include "plot/canvas.h"
#include "plot/scale.h"
#include "plot/view.h"

typedef enum {
    SLV_NO_LINE,
    SLV_FULL_LINE,
    SLV_DASHED_LINE,
    SLV_DOTTED_LINE,
    SLV_CENTRE_LINE
} slv_dashes;
typedef enum { SLV_NO_MARKER, SLV_RING, SLV_SQUARE, SLV_TRIANGLE, SLV_DIAMOND } slv_marker;

typedef struct {
    slv_color color;
    double width;
    slv_dashes dashes;
    slv_marker marker;
} slv_pen;

enum { SLV_MOST_KEYS = 16 };

/* Start it as {0}, fill in the members up to the keys, open it, draw, and close its canvas. */
typedef struct {
    const char *title, *subtitle;
    size_t panel_count;
    double aspect; /* a panel's width over its height */
    /* Each panel may be a row of views with one bar. These are their widths and heights, as shares
     * of those of a panel with that aspect; opening turns them into points. */
    double views[SLV_MOST_SLICES][2];
    int view_count; /* 0 for one view of full size */
    size_t group;   /* panels that belong in one row; 0 for any */
    bool has_bars;
    bool keeps_key_row; /* also without keys, so that all frames of a film have one size */
    struct {
        const char *label;
        slv_pen pen;
    } keys[SLV_MOST_KEYS];
    int key_count;

    slv_canvas canvas;
    size_t columns;
    slv_box first;   /* around the insides of the first panel's axes */
    double pitch[2]; /* from one panel to the next */
} slv_page;

/* Adds an entry to the legend. */
void slv_page_key(slv_page *page, const char *label, slv_pen pen);

/* The view's title replaces the page's. */
void slv_page_open(slv_page *page, const slv_view *view);

typedef struct {
    slv_canvas *canvas;
    slv_box box;
    slv_scale x, y;
} slv_panel;

slv_panel slv_page_view(slv_page *page, size_t k, int view, slv_scale x, slv_scale y);

static inline slv_panel slv_page_panel(slv_page *page, size_t k, slv_scale x, slv_scale y)
{
    return slv_page_view(page, k, 0, x, y);
}

static inline double slv_panel_x(const slv_panel *panel, double x)
{
    return panel->box.x + slv_scale_share(panel->x, x) * panel->box.width;
}

static inline double slv_panel_y(const slv_panel *panel, double y)
{
    return panel->box.y + (1 - slv_scale_share(panel->y, y)) * panel->box.height;
}

/* Keeps drawing inside the axes until cairo_restore. */
void slv_panel_clip(const slv_panel *panel);

/* Extends the path to a point given in the panel's units, or starts a new piece there. */
void slv_panel_reach(const slv_panel *panel, double x, double y, bool draw);

void slv_pen_stroke(slv_canvas *canvas, slv_pen pen);
void slv_pen_mark(slv_canvas *canvas, slv_pen pen, double x, double y);

#endif
