#include "plot/canvas.h"

#include "base/number.h"
#include "case/case.h"
#include "plot/markup.h"
#include "plot/png.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>
#include <string.h>

#define FONT "DejaVu Sans"

static const double half_digit_height = 0.36; /* of the font's size */
static const double least_shrinking = 0.75;   /* smaller text would be hard to read */
static const double most_pixels = 16000;      /* along a side; cairo's limit is twice this */
enum { LONGEST_TEXT = 600 };                  /* bytes; no sheet has room for more */

static cairo_status_t append(void *text, const unsigned char *bytes, unsigned size)
{
    slv_text_add_bytes(text, bytes, size);
    return ((slv_text *)text)->failed ? CAIRO_STATUS_NO_MEMORY : CAIRO_STATUS_SUCCESS;
}

static cairo_surface_t *create_surface(slv_canvas *canvas)
{
    double width = canvas->width, height = canvas->height;
    if (canvas->format == SLV_SVG)
        return cairo_svg_surface_create_for_stream(append, &canvas->file, width, height);
    if (canvas->format == SLV_PDF) {
        cairo_surface_t *surface =
            cairo_pdf_surface_create_for_stream(append, &canvas->file, width, height);
        /* Later versions hide the metadata in a compressed stream. */
        cairo_pdf_surface_restrict_to_version(surface, CAIRO_PDF_VERSION_1_4);
        cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, SLV_PICTURE_MARK);
        return surface;
    }
    return cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)ceil(width * canvas->pixels),
                                      (int)ceil(height * canvas->pixels));
}

void slv_canvas_open(slv_canvas *canvas, unsigned format, double width, double height, double dpi)
{
    canvas->format = format;
    canvas->width = ceil(width);
    canvas->height = ceil(height);
    canvas->pixels = fmin(dpi / 72, most_pixels / fmax(width, height));
    cairo_surface_t *surface = create_surface(canvas);
    cairo_t *cairo = canvas->cairo = cairo_create(surface);
    cairo_surface_destroy(surface);
    if (format == SLV_PNG) cairo_scale(cairo, canvas->pixels, canvas->pixels);

    /* Text takes the same room in every format and on every desktop. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(cairo, options);
    cairo_font_options_destroy(options);

    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    slv_canvas_color(canvas, SLV_PAPER);
    cairo_paint(cairo);
}

/* cairo would turn letters into outlines, which can be neither searched nor edited. */
static void add_svg(slv_canvas *canvas, slv_text *bytes)
{
    const char *end = canvas->file.data ? strstr(canvas->file.data, "</svg>") : NULL;
    if (!end) {
        bytes->failed = true;
        return;
    }
    slv_text_add_bytes(bytes, canvas->file.data, (size_t)(end - canvas->file.data));
    slv_text_add(bytes, "<g font-family=\"" FONT ", Verdana, sans-serif\">\n");
    slv_text_add_bytes(bytes, canvas->words.data, canvas->words.size);
    slv_text_add(bytes, "</g>\n<!-- " SLV_PICTURE_MARK " -->\n</svg>\n");
}

static cairo_status_t finish(slv_canvas *canvas, slv_text *bytes)
{
    cairo_surface_t *surface = cairo_get_target(canvas->cairo);
    if (cairo_status(canvas->cairo)) return cairo_status(canvas->cairo);
    if (canvas->format == SLV_PNG) {
        cairo_surface_flush(surface);
        slv_add_png(bytes, (const void *)cairo_image_surface_get_data(surface),
                    cairo_image_surface_get_width(surface), cairo_image_surface_get_height(surface),
                    cairo_image_surface_get_stride(surface) / (int)sizeof(slv_color),
                    SLV_PICTURE_MARK);
    } else {
        cairo_surface_finish(surface);
        if (canvas->format == SLV_SVG)
            add_svg(canvas, bytes);
        else
            slv_text_add_bytes(bytes, canvas->file.data, canvas->file.size);
    }
    return cairo_surface_status(surface);
}

void slv_canvas_discard(slv_canvas *canvas)
{
    cairo_destroy(canvas->cairo);
    slv_text_free(&canvas->file);
    slv_text_free(&canvas->words);
    slv_arena_free(&canvas->arena);
}

slv_status slv_canvas_close(slv_canvas *canvas, slv_text *bytes, slv_error *error)
{
    cairo_status_t status = CAIRO_STATUS_NO_MEMORY;
    if (canvas->cairo && !canvas->arena.failed && !canvas->words.failed)
        status = finish(canvas, bytes);
    slv_canvas_discard(canvas);
    if (status == CAIRO_STATUS_NO_MEMORY || bytes->failed) return slv_no_memory(error);
    if (status) return slv_fail(error, "cannot draw a picture: %s", cairo_status_to_string(status));
    return SLV_OK;
}

/* Moves a text into the arena. */
static char *keep(slv_canvas *canvas, slv_text *text)
{
    char *kept = text->failed ? NULL : slv_arena_string(&canvas->arena, text->data, text->size);
    canvas->arena.failed |= text->failed;
    slv_text_free(text);
    return kept;
}

const char *slv_canvas_print(slv_canvas *canvas, const char *format, ...)
{
    slv_text text = {0};
    va_list arguments;
    va_start(arguments, format);
    slv_text_add_list(&text, format, arguments);
    va_end(arguments);
    const char *kept = keep(canvas, &text);
    return kept ? kept : "";
}

void slv_canvas_color(slv_canvas *canvas, slv_color color)
{
    cairo_set_source_rgb(canvas->cairo, (color >> 16 & 255) / 255., (color >> 8 & 255) / 255.,
                         (color & 255) / 255.);
}

void slv_canvas_stroke(slv_canvas *canvas, slv_color color, double width)
{
    slv_canvas_color(canvas, color);
    cairo_set_line_width(canvas->cairo, width);
    cairo_stroke(canvas->cairo);
}

void slv_canvas_rectangle(slv_canvas *canvas, slv_box box)
{
    cairo_rectangle(canvas->cairo, box.x, box.y, box.width, box.height);
}

/* cairo's fixed-point arithmetic fails some way off the sheet. */
static double farthest(const slv_canvas *canvas)
{
    return 1.5 * fmax(canvas->width, canvas->height);
}

static double hold(const slv_canvas *canvas, double coordinate)
{
    return fmin(fmax(coordinate, -farthest(canvas)), farthest(canvas));
}

/* Far points are held at `farthest`. A segment gets a corner where it passes that bound, so that
 * its part on the sheet keeps its slope. */
static void add_corners(slv_canvas *canvas, const double from[2], const double to[2])
{
    for (double passed = 0;;) {
        double next = 1;
        for (int side = 0; side < 4; side++) {
            int axis = side / 2;
            double share =
                ((side % 2 ? 1 : -1) * farthest(canvas) - from[axis]) / (to[axis] - from[axis]);
            if (share > passed && share < next) next = share;
        }
        if (next == 1) return;
        cairo_line_to(canvas->cairo, hold(canvas, from[0] + next * (to[0] - from[0])),
                      hold(canvas, from[1] + next * (to[1] - from[1])));
        passed = next;
    }
}

void slv_canvas_reach(slv_canvas *canvas, double x, double y, bool draw)
{
    if (draw) add_corners(canvas, canvas->reached, (double[]){x, y});
    (draw ? cairo_line_to : cairo_move_to)(canvas->cairo, hold(canvas, x), hold(canvas, y));
    canvas->reached[0] = x;
    canvas->reached[1] = y;
}

double slv_canvas_snap(const slv_canvas *canvas, double length)
{
    if (canvas->format != SLV_PNG) return length;
    return (floor(length * canvas->pixels) + 0.5) / canvas->pixels;
}

void slv_canvas_image(slv_canvas *canvas, slv_box box, const slv_color *pixels, int width,
                      int height)
{
    cairo_t *cairo = canvas->cairo;
    /* cairo only reads the pixels, and takes its own copy when the surface is finished. */
    cairo_surface_t *image = cairo_image_surface_create_for_data(
        (unsigned char *)pixels, CAIRO_FORMAT_RGB24, width, height, width * (int)sizeof *pixels);
    cairo_save(cairo);
    cairo_translate(cairo, box.x, box.y);
    cairo_scale(cairo, box.width / width, box.height / height);
    cairo_set_source_surface(cairo, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cairo), CAIRO_FILTER_NEAREST);
    cairo_paint(cairo);
    cairo_restore(cairo);
    cairo_surface_finish(image);
    cairo_surface_destroy(image);
}

static double advance(slv_canvas *canvas, slv_lettering lettering, const char *line)
{
    cairo_select_font_face(canvas->cairo, FONT, CAIRO_FONT_SLANT_NORMAL,
                           lettering.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(canvas->cairo, lettering.size);
    cairo_text_extents_t extents;
    cairo_text_extents(canvas->cairo, line, &extents);
    return extents.x_advance;
}

/* The text as one line that fits its room, at the size left in `lettering`. */
static const char *fit(slv_canvas *canvas, slv_lettering *lettering, const char *text)
{
    static const char ellipsis[] = "…";
    slv_text printable = {0};
    slv_add_printable(&printable, text);
    size_t size = printable.size;
    slv_text_add_bytes(&printable, "\0\0\0", sizeof ellipsis);
    char *line = keep(canvas, &printable);
    if (!line) return "";
    for (char *feed = line; (feed = strchr(feed, '\n'));) *feed = ' ';
    double room = lettering->room, width = advance(canvas, *lettering, line);
    if (room <= 0 || width <= room) return line;

    lettering->size *= fmax(0.999 * room / width, least_shrinking);
    size = SLV_MIN(size, LONGEST_TEXT);
    while (size > 0 && advance(canvas, *lettering, line) > room) {
        size--;
        while (size > 0 && (line[size] & 0xC0) == 0x80) size--;
        memcpy(line + size, ellipsis, sizeof ellipsis);
    }
    return line;
}

double slv_canvas_measure(slv_canvas *canvas, slv_lettering lettering, const char *text)
{
    const char *line = fit(canvas, &lettering, text);
    return advance(canvas, lettering, line);
}

static void add_element(slv_text *words, double x, double y, slv_lettering lettering,
                        const char *line)
{
    static const char *const anchors[] = {"start", "middle", "end"};
    slv_text_add(words,
                 "<text transform=\"translate(%s %s)%s\" y=\"%s\" font-size=\"%s\"%s "
                 "text-anchor=\"%s\" fill=\"#%06x\">",
                 slv_rounded(x, 6).text, slv_rounded(y, 6).text,
                 lettering.upwards ? " rotate(-90)" : "",
                 slv_rounded(half_digit_height * lettering.size, 3).text,
                 slv_rounded(lettering.size, 3).text, lettering.bold ? " font-weight=\"bold\"" : "",
                 anchors[lettering.alignment], (unsigned)lettering.color);
    slv_add_escaped(words, line);
    slv_text_add(words, "</text>\n");
}

void slv_canvas_write(slv_canvas *canvas, double x, double y, slv_lettering lettering,
                      const char *text)
{
    if (!text || !*text) return;
    const char *line = fit(canvas, &lettering, text);
    if (canvas->format == SLV_SVG) {
        add_element(&canvas->words, x, y, lettering, line);
        return;
    }
    cairo_t *cairo = canvas->cairo;
    double width = advance(canvas, lettering, line);
    cairo_save(cairo);
    cairo_translate(cairo, x, y);
    if (lettering.upwards) cairo_rotate(cairo, -SLV_PI / 2);
    cairo_move_to(cairo, -width * lettering.alignment / 2, half_digit_height * lettering.size);
    slv_canvas_color(canvas, lettering.color);
    cairo_show_text(cairo, line);
    cairo_new_path(cairo);
    cairo_restore(cairo);
}
