/* A sheet to draw on, which ends as the bytes of a PNG, SVG or PDF file.
 *
 * Lengths are in points, from the top left. Drawing never fails on the spot: closing tells. */
#ifndef SLV_PLOT_CANVAS_H
#define SLV_PLOT_CANVAS_H

#include "base/error.h"
#include "base/memory.h"
#include "plot/colors.h"

#include <cairo.h>

/* Every picture holds these words within its first or last kilobytes. */
#define SLV_PICTURE_MARK "Drawn by selvage"

typedef struct {
    double x, y, width, height;
} slv_box;

/* Starts as {0}; its arena may be used before it is opened. */
typedef struct {
    cairo_t *cairo;
    unsigned format;
    double width, height;
    double pixels;     /* per point, also of the images inside SVG and PDF */
    double reached[2]; /* by the last slv_canvas_reach */
    slv_text file;
    slv_text words;  /* the text elements of an SVG file */
    slv_arena arena; /* freed on closing */
} slv_canvas;

void slv_canvas_open(slv_canvas *canvas, unsigned format, double width, double height, double dpi);

/* Appends the file to `bytes` and frees the canvas. */
slv_status slv_canvas_close(slv_canvas *canvas, slv_text *bytes, slv_error *error);
/* Frees the canvas, opened or not. */
void slv_canvas_discard(slv_canvas *canvas);

/* A string that lasts until closing; empty without memory. */
const char *slv_canvas_print(slv_canvas *canvas, const char *format, ...) SLV_PRINTF(2, 3);

void slv_canvas_color(slv_canvas *canvas, slv_color color);
void slv_canvas_stroke(slv_canvas *canvas, slv_color color, double width);
void slv_canvas_rectangle(slv_canvas *canvas, slv_box box);

/* Extends the path, or starts a new piece of it. A point may lie far off the sheet. */
void slv_canvas_reach(slv_canvas *canvas, double x, double y, bool draw);

/* The middle of the nearest pixel, where a thin line comes out sharp. */
double slv_canvas_snap(const slv_canvas *canvas, double length);

/* Stretches pixels, top row first, over a box. */
void slv_canvas_image(slv_canvas *canvas, slv_box box, const slv_color *pixels, int width,
                      int height);

typedef enum { SLV_FROM_START, SLV_CENTERED, SLV_TO_END } slv_alignment;

typedef struct {
    double size;
    slv_alignment alignment;
    slv_color color;
    bool bold, upwards;
    double room; /* longer text shrinks, and then ends in an ellipsis; 0 for no limit */
} slv_lettering;

/* One line of any bytes, whose digits are centred on y (on x, if written upwards). In an SVG file
 * text lies above all else, and is not clipped. */
void slv_canvas_write(slv_canvas *canvas, double x, double y, slv_lettering lettering,
                      const char *text);
double slv_canvas_measure(slv_canvas *canvas, slv_lettering lettering, const char *text);

#endif
