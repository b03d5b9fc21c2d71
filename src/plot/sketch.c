/* The geometry of a case: its solids, the condition on each boundary, its probes and its points. */
#include "plot/figures.h"

#include <stdlib.h>

enum { FLUID_COLOR = 0xEEF5FB, POINT_COLOR = 0x4A7096 };
enum { MOST_NAMED_SOLIDS = 40 }; /* more names would hide the picture */

static const double least_dot_pitch = 3; /* in points; closer dots would merge */
static const double line_aspect = 8;     /* of the strip that stands for one dimension */

typedef struct {
    const slv_description *description;
    slv_geometry *geometry;
    slv_page page;
    slv_panel panel;
    slv_surface_point **surface; /* per boundary */
    size_t *surface_count;
} sketch;

static slv_pen condition_pen(slv_condition_kind kind)
{
    if (kind == SLV_UNSET) return (slv_pen){SLV_INK, 2, SLV_DOTTED_LINE, SLV_NO_MARKER};
    return (slv_pen){slv_line_color((size_t)kind - 1), 2, SLV_FULL_LINE, SLV_NO_MARKER};
}

static const slv_pen probe_pen = {SLV_INK, 1, SLV_NO_LINE, SLV_DIAMOND};

static int boundary_count(const sketch *s)
{
    return slv_boundary_count(s->description);
}

static bool is_periodic(const sketch *s, int boundary)
{
    return boundary < 2 * s->description->grid.dimension &&
           s->description->grid.periodic[boundary / 2];
}

/* Shares out the points of a divided boundary among its parts. */
static slv_status divide_surface(sketch *s, int whole, slv_error *error)
{
    for (size_t p = 0; p < s->surface_count[whole]; p++) {
        const slv_surface_point *point = &s->surface[whole][p];
        int part = whole;
        SLV_TRY(slv_find_part(s->description, point->x, point->normal, &part, error));
        if (!s->surface[part]) s->surface[part] = calloc(s->surface_count[whole], sizeof *point);
        if (!s->surface[part]) return slv_no_memory(error);
        s->surface[part][s->surface_count[part]++] = *point;
    }
    s->surface_count[whole] = 0;
    return SLV_OK;
}

static slv_status find_surfaces(sketch *s, slv_error *error)
{
    slv_arena *arena = &s->page.canvas.arena;
    s->surface = slv_arena_take(arena, (size_t)boundary_count(s), sizeof(void *));
    s->surface_count = SLV_NEW(arena, size_t, boundary_count(s));
    if (arena->failed) return slv_no_memory(error);
    for (int b = 0; b < SLV_SIDES + s->description->solid_count; b++) {
        if ((b >= 2 * s->description->grid.dimension && b < SLV_SIDES) || is_periodic(s, b))
            continue;
        SLV_TRY(slv_geometry_surface(s->geometry, b, &s->surface[b], &s->surface_count[b], error));
        if (s->description->boundaries[b].part_count) SLV_TRY(divide_surface(s, b, error));
    }
    return SLV_OK;
}

/* One entry for each kind of condition, with the boundaries that have it. */
static void add_keys(sketch *s)
{
    static const char *const kinds[] = {"no condition", "equations", "outside state", "outflow",
                                        "copy",         "symmetry",  "periodic"};
    for (size_t kind = 0; kind < SLV_COUNT(kinds); kind++) {
        slv_text names = {0};
        for (int b = 0; b < boundary_count(s); b++)
            if (s->description->boundaries[b].kind == kind &&
                (s->surface_count[b] || is_periodic(s, b)))
                slv_text_add(&names, "%s%s", names.size ? ", " : "",
                             s->description->boundaries[b].name);
        if (names.size)
            slv_page_key(&s->page,
                         slv_canvas_print(&s->page.canvas, "%s: %s", kinds[kind], names.data),
                         condition_pen((slv_condition_kind)kind));
        s->page.canvas.arena.failed |= names.failed;
        slv_text_free(&names);
    }
}

static double height_of(const sketch *s, const double x[SLV_AXES])
{
    return s->description->grid.dimension == 1 ? 0.5 : x[1];
}

static bool in_view(const slv_panel *panel, double x, double y)
{
    return x >= panel->x.lo && x <= panel->x.hi && y >= panel->y.lo && y <= panel->y.hi;
}

static void draw_points(sketch *s)
{
    const slv_grid *grid = &s->description->grid;
    const slv_panel *panel = &s->panel;
    const slv_scale scales[] = {panel->x, panel->y};
    const double lengths[] = {panel->box.width, panel->box.height};
    slv_range range = slv_range_of_grid(grid);
    double pitch = INFINITY;
    for (int axis = 0; axis < SLV_MIN(grid->dimension, SLV_AXES); axis++) {
        double h = grid->spacing[axis], count = (double)grid->points[axis];
        pitch = fmin(pitch, lengths[axis] * h / (scales[axis].hi - scales[axis].lo));
        range.from[axis] =
            (slv_index)fmin(fmax((scales[axis].lo - grid->lo[axis]) / h - 1, 0), count);
        range.to[axis] =
            (slv_index)fmin(fmax((scales[axis].hi - grid->lo[axis]) / h + 2, 0), count);
    }
    if (pitch < least_dot_pitch) return;
    cairo_t *cairo = panel->canvas->cairo;
    slv_panel_clip(panel);
    for (slv_index j = range.from[1]; j < range.to[1]; j++)
        for (slv_index i = range.from[0]; i < range.to[0]; i++) {
            double x[] = {slv_coordinate(grid, 0, i), slv_coordinate(grid, 1, j)};
            if (!slv_geometry_is_fluid(s->geometry, x)) continue;
            slv_panel_reach(panel, x[0], height_of(s, x), false);
            cairo_close_path(cairo);
        }
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    slv_canvas_stroke(panel->canvas, POINT_COLOR, fmin(pitch / 4, 3.5));
    cairo_restore(cairo);
}

/* The part of a boundary that the fluid touches, through its quadrature points. */
static void draw_boundary(sketch *s, int b)
{
    const slv_grid *grid = &s->description->grid;
    if (is_periodic(s, b)) {
        double at = b % 2 ? grid->hi[b / 2] : grid->lo[b / 2];
        double lo = grid->dimension == 1 ? 0 : grid->lo[1 - b / 2];
        double hi = grid->dimension == 1 ? 1 : grid->hi[1 - b / 2];
        slv_panel_reach(&s->panel, b < 2 ? at : lo, b < 2 ? lo : at, false);
        slv_panel_reach(&s->panel, b < 2 ? at : hi, b < 2 ? hi : at, true);
    }
    for (size_t p = 0; p < s->surface_count[b]; p++) {
        const slv_surface_point *here = &s->surface[b][p], *before = p ? here - 1 : here;
        if (grid->dimension == 1) {
            slv_panel_reach(&s->panel, here->x[0], 0, false);
            slv_panel_reach(&s->panel, here->x[0], 1, true);
            continue;
        }
        double gap = hypot(here->x[0] - before->x[0], here->x[1] - before->x[1]);
        slv_panel_reach(&s->panel, here->x[0], here->x[1],
                        p > 0 && gap <= here->weight + before->weight);
    }
    slv_pen_stroke(s->panel.canvas, condition_pen(s->description->boundaries[b].kind));
}

/* Writes a solid's name on the longest of a few level chords through it. */
static void name_solid(sketch *s, slv_loops loops, const char *name)
{
    enum { CHORDS = 15 };
    const slv_panel *panel = &s->panel;
    slv_scale heights = slv_empty_scale(false);
    for (size_t k = 0; k < loops.count; k++)
        if (!isnan(loops.points[k][1]))
            slv_scale_include(&heights, fmin(fmax(loops.points[k][1], panel->y.lo), panel->y.hi));
    double best = 0, x = 0, y = 0, room = 0;
    for (int chord = 1; chord <= CHORDS && heights.lo < heights.hi; chord++) {
        double share = chord / (CHORDS + 1.), level = slv_scale_value(heights, share);
        size_t count;
        slv_arena arena = {0};
        const slv_interval *inside =
            slv_outlines_cut(&(slv_outlines){&loops, 1}, (double[]){panel->x.lo, level},
                             (double[]){panel->x.hi, level}, &arena, &count);
        for (size_t k = 0; k < count; k++) {
            double lo = fmax(inside[k].lo, 0), hi = fmin(inside[k].hi, 1);
            double merit = (hi - lo) * sqrt(share * (1 - share));
            if (merit <= best) continue;
            best = merit;
            room = (hi - lo) * panel->box.width;
            x = panel->box.x + (lo + hi) / 2 * panel->box.width;
            y = slv_panel_y(panel, level);
        }
        panel->canvas->arena.failed |= arena.failed;
        slv_arena_free(&arena);
    }
    if (best > 0)
        slv_canvas_write(panel->canvas, x, y,
                         (slv_lettering){8, SLV_CENTERED, SLV_INK, .room = fmax(room, 60)}, name);
}

static void draw_probes(sketch *s)
{
    for (int k = 0; k < s->description->probe_count; k++) {
        const slv_probe *probe = &s->description->probes[k];
        double height = height_of(s, probe->point);
        if (probe->boundary >= 0 || !in_view(&s->panel, probe->point[0], height)) continue;
        double x = slv_panel_x(&s->panel, probe->point[0]), y = slv_panel_y(&s->panel, height);
        slv_pen_mark(s->panel.canvas, probe_pen, x, y);
        slv_canvas_write(s->panel.canvas, x, y - 9,
                         (slv_lettering){8, SLV_CENTERED, SLV_INK, .room = 80}, probe->name);
    }
}

static void draw(sketch *s, const slv_outlines *outlines, const slv_view *view)
{
    const slv_grid *grid = &s->description->grid;
    slv_page *page = &s->page;
    slv_canvas *canvas = &page->canvas;
    slv_view flat = *view;
    if (grid->dimension == 1) flat.window[1] = (slv_interval){0, 1};
    slv_scale scales[SLV_AXES];
    const char *size = page->subtitle = slv_grid_label(canvas, grid);
    slv_page_fit(page, grid, &flat, scales);
    if (grid->dimension == 1) {
        page->aspect = line_aspect;
        page->subtitle = size;
    }
    add_keys(s);
    slv_page_open(page, view);
    s->panel = slv_page_panel(page, 0, scales[0], scales[1]);

    slv_canvas_rectangle(canvas, s->panel.box);
    slv_canvas_color(canvas, FLUID_COLOR);
    cairo_fill(canvas->cairo);
    slv_draw_solids(&s->panel, outlines);
    draw_points(s);
    slv_panel axes = s->panel;
    if (grid->dimension == 1) axes.y = slv_empty_scale(false);
    slv_draw_axes(&axes, (slv_captions){.x = "x", .y = grid->dimension > 1 ? "y" : NULL});
    /* A side's line is half outside the panel. */
    axes.box = (slv_box){axes.box.x - 1, axes.box.y - 1, axes.box.width + 2, axes.box.height + 2};
    slv_panel_clip(&axes);
    for (int b = 0; b < boundary_count(s); b++) draw_boundary(s, b);
    cairo_restore(canvas->cairo);
    for (int k = 0; outlines->count <= MOST_NAMED_SOLIDS && k < outlines->count; k++)
        name_solid(s, outlines->solids[k], s->description->solids[k].name);
    draw_probes(s);
}

slv_status slv_draw_sketch(const slv_description *description, slv_geometry *geometry,
                           const slv_view *view, slv_text *bytes, slv_error *error)
{
    sketch s = {description, geometry, .page = {.title = description->title, .panel_count = 1}};
    slv_outlines outlines;
    slv_status status = slv_outlines_trace(description, geometry, &outlines, error);
    if (status == SLV_OK) status = find_surfaces(&s, error);
    if (status == SLV_OK) {
        draw(&s, &outlines, view);
        status = slv_geometry_check(geometry, error);
    }
    for (int b = 0; s.surface && b < boundary_count(&s); b++) free(s.surface[b]);
    slv_outlines_free(&outlines);
    if (status == SLV_OK) return slv_canvas_close(&s.page.canvas, bytes, error);
    slv_canvas_discard(&s.page.canvas);
    return status;
}

slv_status slv_draw_geometry(const slv_description *description, slv_geometry *geometry,
                             unsigned format, slv_text *bytes, slv_error *error)
{
    return slv_draw_sketch(description, geometry, &(slv_view){.format = format}, bytes, error);
}
