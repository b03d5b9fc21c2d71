#include "plot/page.h"

/* Room around a panel's axes for their labels, in points. */
enum { LEFT = 50, RIGHT = 16, BAR_ROOM = 68, TOP = 22, BOTTOM = 38, VIEW_GAP = 56, EDGE = 6 };
enum { TITLE_ROW = 18, SUBTITLE_ROW = 14, KEY_ROW = 15, KEY_SAMPLE = 22, KEY_GAP = 14 };
enum { LONGEST_SIDE = 900, NARROWEST_PAGE = 380 };

static const double screen_aspect = 1.9;
static const slv_lettering key_lettering = {.size = 9, .color = SLV_INK, .room = 220};

void slv_page_key(slv_page *page, const char *label, slv_pen pen)
{
    if (page->key_count == SLV_MOST_KEYS) return;
    page->keys[page->key_count].label = label;
    page->keys[page->key_count++].pen = pen;
}

/* The number of columns that gives the shape of a screen, with few places left empty. */
static size_t choose_columns(size_t count, size_t group, const double pitch[2])
{
    size_t best = group;
    double least_cost = INFINITY;
    for (size_t columns = group; columns <= count; columns += group) {
        size_t rows = (count + columns - 1) / columns;
        double shape = (double)columns * pitch[0] / ((double)rows * pitch[1]);
        double empty = (double)(rows * columns - count) / (double)count;
        double cost = fabs(log(shape / screen_aspect)) + 2 * empty;
        if (cost < least_cost) {
            least_cost = cost;
            best = columns;
        }
    }
    return best;
}

/* Lays out the legend in rows from `top` down, and returns its height. */
static double lay_out_keys(const slv_page *page, slv_canvas *canvas, double width, double top,
                           bool draw)
{
    double x = page->first.x, y = top + KEY_ROW / 2.;
    for (int k = 0; k < page->key_count; k++) {
        double length = KEY_SAMPLE + 5;
        length += slv_canvas_measure(canvas, key_lettering, page->keys[k].label);
        if (x > page->first.x && x + length > width - EDGE) {
            x = page->first.x;
            y += KEY_ROW;
        }
        if (draw) {
            cairo_move_to(canvas->cairo, x, y);
            cairo_rel_line_to(canvas->cairo, KEY_SAMPLE, 0);
            slv_pen_stroke(canvas, page->keys[k].pen);
            slv_pen_mark(canvas, page->keys[k].pen, x + KEY_SAMPLE / 2., y);
            slv_canvas_write(canvas, x + KEY_SAMPLE + 5, y, key_lettering, page->keys[k].label);
        }
        x += length + KEY_GAP;
    }
    return page->key_count ? y + KEY_ROW / 2. - top : 0;
}

/* Text can be measured only on an open canvas, and the page's needs its height first. */
static double legend_height(slv_page *page, double width)
{
    if (page->key_count == 0) return page->keeps_key_row ? KEY_ROW : 0;
    slv_canvas trial = {0};
    slv_canvas_open(&trial, SLV_PNG, 1, 1, 72);
    double height = lay_out_keys(page, &trial, width, 0, false);
    page->canvas.arena.failed |= trial.arena.failed;
    slv_canvas_discard(&trial);
    return height;
}

static size_t count_views(const slv_page *page)
{
    return page->panel_count * (size_t)page->view_count;
}

/* From the left edge of a panel's first view to that of another. */
static double view_offset(const slv_page *page, int view)
{
    double offset = 0;
    for (int k = 0; k < view; k++) offset += page->views[k][0] + VIEW_GAP;
    return offset;
}

static void size_panels(slv_page *page)
{
    if (page->view_count == 0) {
        page->views[0][0] = page->views[0][1] = 1;
        page->view_count = 1;
    }
    size_t count = count_views(page);
    /* Of a square of the same area. */
    double side = count == 1 ? 340 : count <= 4 ? 250 : page->view_count == 1 ? 200 : 160;
    double stretch = sqrt(page->aspect), height = 0;
    side = fmin(side, LONGEST_SIDE / fmax(stretch, 1 / stretch));
    for (int k = 0; k < page->view_count; k++) {
        page->views[k][0] *= side * stretch;
        page->views[k][1] *= side / stretch;
        height = fmax(height, page->views[k][1]);
    }
    int last = page->view_count - 1;
    page->first = (slv_box){EDGE + LEFT, 0, view_offset(page, last) + page->views[last][0], height};
    page->pitch[0] = ceil(LEFT + page->first.width + (page->has_bars ? BAR_ROOM : RIGHT));
    page->pitch[1] = ceil(TOP + page->first.height + BOTTOM);
    page->columns = choose_columns(page->panel_count, SLV_MAX(page->group, 1), page->pitch);
}

void slv_page_open(slv_page *page, const slv_view *view)
{
    slv_canvas *canvas = &page->canvas;
    const char *title = view->title ? view->title : page->title;
    bool titled = title && *title, subtitled = page->subtitle && *page->subtitle;
    size_panels(page);
    size_t rows = (page->panel_count + page->columns - 1) / page->columns;
    double width = fmax(2 * EDGE + (double)page->columns * page->pitch[0], NARROWEST_PAGE);
    double subtitle_top = EDGE + (titled ? TITLE_ROW : 0);
    double keys_top = subtitle_top + (subtitled ? SUBTITLE_ROW : 0);
    double panels_top = keys_top + legend_height(page, width);
    page->first.y = ceil(panels_top + TOP);

    /* Many panels get fewer pixels, since a run draws every frame; print wants more. */
    double dpi = view->format != SLV_PNG ? 216 : count_views(page) <= 4 ? 144 : 108;
    slv_canvas_open(canvas, view->format, width, panels_top + (double)rows * page->pitch[1] + EDGE,
                    view->dpi > 0 ? view->dpi : dpi);

    double left = page->first.x, room = width - left - EDGE;
    slv_canvas_write(canvas, left, EDGE + TITLE_ROW / 2.,
                     (slv_lettering){.size = 12, .color = SLV_INK, .room = room}, title);
    slv_canvas_write(canvas, left, subtitle_top + SUBTITLE_ROW / 2.,
                     (slv_lettering){.size = 9, .color = SLV_FAINT_INK, .room = room},
                     page->subtitle);
    lay_out_keys(page, canvas, width, keys_top, true);
}

static double whole_pixels(const slv_canvas *canvas, double length)
{
    return fmax(round(length * canvas->pixels), 1) / canvas->pixels;
}

slv_panel slv_page_view(slv_page *page, size_t k, int view, slv_scale x, slv_scale y)
{
    slv_canvas *canvas = &page->canvas;
    size_t column = k % page->columns, row = k / page->columns;
    double left = page->first.x + view_offset(page, view);
    slv_box box = {whole_pixels(canvas, left + (double)column * page->pitch[0]),
                   whole_pixels(canvas, page->first.y + (double)row * page->pitch[1]),
                   whole_pixels(canvas, page->views[view][0]),
                   whole_pixels(canvas, page->views[view][1])};
    return (slv_panel){canvas, box, x, y};
}

void slv_panel_clip(const slv_panel *panel)
{
    cairo_save(panel->canvas->cairo);
    slv_canvas_rectangle(panel->canvas, panel->box);
    cairo_clip(panel->canvas->cairo);
}

void slv_panel_reach(const slv_panel *panel, double x, double y, bool draw)
{
    slv_canvas_reach(panel->canvas, slv_panel_x(panel, x), slv_panel_y(panel, y), draw);
}

void slv_pen_stroke(slv_canvas *canvas, slv_pen pen)
{
    static const struct {
        int count;
        double lengths[4];
    } patterns[] = {[SLV_DASHED_LINE] = {2, {4, 2.5}},
                    [SLV_DOTTED_LINE] = {2, {1.2, 2}},
                    [SLV_CENTRE_LINE] = {4, {8, 2.5, 1.2, 2.5}}};
    if (pen.dashes == SLV_NO_LINE) {
        cairo_new_path(canvas->cairo);
        return;
    }
    cairo_set_dash(canvas->cairo, patterns[pen.dashes].lengths, patterns[pen.dashes].count, 0);
    slv_canvas_stroke(canvas, pen.color, pen.width);
    cairo_set_dash(canvas->cairo, NULL, 0, 0);
}

void slv_pen_mark(slv_canvas *canvas, slv_pen pen, double x, double y)
{
    /* Regular polygons of about equal area. */
    static const struct {
        int corners;
        double radius, turn;
    } shapes[] = {[SLV_SQUARE] = {4, 2.6, 0.5}, [SLV_TRIANGLE] = {3, 3, 0}, {4, 2.7, 0}};
    if (pen.marker == SLV_NO_MARKER) return;
    if (pen.marker == SLV_RING) cairo_arc(canvas->cairo, x, y, 2.1, 0, 2 * SLV_PI);
    for (int k = 0; k < shapes[pen.marker].corners; k++) {
        double angle = 2 * SLV_PI * (k + shapes[pen.marker].turn) / shapes[pen.marker].corners;
        double radius = shapes[pen.marker].radius;
        slv_canvas_reach(canvas, x + radius * sin(angle), y - radius * cos(angle), k > 0);
    }
    cairo_close_path(canvas->cairo);
    slv_canvas_stroke(canvas, pen.color, 0.8);
}
