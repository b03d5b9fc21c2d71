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
    slv_surface_point **surface; /* per boundary, in one and two dimensions */
    size_t *surface_count;
    /* The slice that is being drawn. */
    slv_slice slice;
    slv_grid grid;
    slv_outlines outlines;
    slv_panel panel;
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
    if (s->description->grid.dimension == 3) return SLV_OK;
    for (int b = 0; b < SLV_SIDES + s->description->solid_count; b++) {
        if ((b >= 2 * s->description->grid.dimension && b < SLV_SIDES) || is_periodic(s, b))
            continue;
        SLV_TRY(slv_geometry_surface(s->geometry, b, &s->surface[b], &s->surface_count[b], error));
        if (s->description->boundaries[b].part_count) SLV_TRY(divide_surface(s, b, error));
    }
    return SLV_OK;
}

static bool is_listed(const sketch *s, int b)
{
    if (slv_is_axis(&s->description->grid, b)) return false;
    if (s->description->grid.dimension < 3) return s->surface_count[b] || is_periodic(s, b);
    return slv_has_own_condition(s->description, b) &&
           s->description->boundaries[b].kind != SLV_UNSET;
}

/* One entry for each kind of condition, with the boundaries that have it. */
static void add_keys(sketch *s)
{
    static const char *const kinds[] = {"no condition", "equations", "outside state", "outflow",
                                        "copy",         "symmetry",  "periodic"};
    for (size_t kind = 0; kind < SLV_COUNT(kinds); kind++) {
        slv_text names = {0};
        for (int b = 0; b < boundary_count(s); b++)
            if (s->description->boundaries[b].kind == kind && is_listed(s, b))
                slv_text_add(&names, "%s%s", names.size ? ", " : "",
                             s->description->boundaries[b].name);
        if (names.size)
            slv_page_key(&s->page,
                         slv_canvas_print(&s->page.canvas, "%s: %s", kinds[kind], names.data),
                         condition_pen((slv_condition_kind)kind));
        s->page.canvas.arena.failed |= names.failed;
        slv_text_free(&names);
    }
    const slv_grid *grid = &s->description->grid;
    if (slv_is_axis(grid, 2 * slv_radial_axis(grid)))
        slv_page_key(&s->page, grid->radial_power == 2 ? "centre" : "axis", slv_axis_pen);
}

static double height_of(const sketch *s, const double x[SLV_AXES])
{
    return s->description->grid.dimension == 1 ? 0.5 : x[slv_slice_axis(s->slice, 1)];
}

static bool in_view(const slv_panel *panel, double x, double y)
{
    return x >= panel->x.lo && x <= panel->x.hi && y >= panel->y.lo && y <= panel->y.hi;
}

static void draw_points(sketch *s)
{
    const slv_grid *grid = &s->grid;
    const slv_panel *panel = &s->panel;
    const slv_scale scales[] = {panel->x, panel->y};
    const double lengths[] = {panel->box.width, panel->box.height};
    slv_range range = slv_range_of_grid(grid);
    double pitch = INFINITY;
    for (int axis = 0; axis < SLV_MIN(grid->dimension, 2); axis++) {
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
            double level = slv_coordinate(grid, 0, i);
            slv_position place = slv_slice_position(s->slice, level, slv_coordinate(grid, 1, j));
            if (!slv_geometry_is_fluid(s->geometry, place.x)) continue;
            slv_panel_reach(panel, level, height_of(s, place.x), false);
            cairo_close_path(cairo);
        }
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    slv_canvas_stroke(panel->canvas, POINT_COLOR, fmin(pitch / 4, 3.5));
    cairo_restore(cairo);
}

/* Adds the whole of a side to the path, unless it is parallel to the slice. */
static void add_side(const sketch *s, int b)
{
    const slv_grid *grid = &s->grid;
    if (b / 2 == s->slice.across) return;
    int axis = b / 2 == slv_slice_axis(s->slice, 1);
    double at = b % 2 ? grid->hi[axis] : grid->lo[axis];
    double lo = grid->dimension == 1 ? 0 : grid->lo[1 - axis];
    double hi = grid->dimension == 1 ? 1 : grid->hi[1 - axis];
    slv_panel_reach(&s->panel, axis ? lo : at, axis ? at : lo, false);
    slv_panel_reach(&s->panel, axis ? hi : at, axis ? at : hi, true);
}

/* The part of a boundary that the fluid touches, through its quadrature points. */
static void draw_boundary(sketch *s, int b)
{
    const slv_grid *grid = &s->grid;
    if (slv_is_axis(&s->description->grid, b)) return;
    if (is_periodic(s, b)) add_side(s, b);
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

/* Adds the surroundings of a crossing to the path. They reach the corners of a whole boundary, and
 * end half way to the next part of a divided one. */
static void add_surroundings(const sketch *s, const double x[SLV_AXES], bool is_part)
{
    for (int corner = 0; corner < 4; corner++) {
        const double way[] = {corner % 3 ? 1 : -1, corner / 2 ? 1 : -1};
        double at[2];
        for (int side = 0; side < 2; side++)
            at[side] = x[slv_slice_axis(s->slice, side)] +
                       way[side] * (is_part ? 0.55 : 1.05) * s->grid.spacing[side];
        slv_panel_reach(&s->panel, at[0], at[1], corner > 0);
    }
    cairo_close_path(s->panel.canvas->cairo);
}

static slv_position place_of(const slv_grid *grid, const slv_crossing *crossing)
{
    slv_position place;
    for (int d = 0; d < SLV_AXES; d++) place.x[d] = slv_coordinate(grid, d, crossing->point.of[d]);
    place.x[crossing->axis] += crossing->side * crossing->distance * grid->spacing[crossing->axis];
    return place;
}

/* Draws the section of a boundary or a part of one, around the crossings that meet it. */
static void draw_section(sketch *s, int b, const slv_crossings *crossings)
{
    const slv_boundary *boundary = &s->description->boundaries[b];
    cairo_t *cairo = s->panel.canvas->cairo;
    cairo_save(cairo);
    for (size_t k = 0; k < crossings->count; k++)
        if (crossings->items[k].boundary == b)
            add_surroundings(s, place_of(&s->description->grid, &crossings->items[k]).x,
                             boundary->whole != b);
    cairo_set_fill_rule(cairo, CAIRO_FILL_RULE_WINDING);
    if (!is_periodic(s, b)) cairo_clip(cairo);
    if (boundary->whole < SLV_SIDES)
        add_side(s, boundary->whole);
    else
        slv_add_loops(&s->panel, &s->outlines.solids[boundary->whole - SLV_SIDES]);
    slv_pen_stroke(s->panel.canvas, condition_pen(boundary->kind));
    cairo_restore(cairo);
}

/* In three dimensions, the nearest layer of points tells which conditions hold along a section. */
static slv_status draw_sections(sketch *s, slv_error *error)
{
    const slv_grid *grid = &s->description->grid;
    int across = s->slice.across;
    slv_range layer = slv_range_of_grid(grid);
    layer.from[across] =
        llround((s->slice.at - grid->lo[across]) / grid->spacing[across] - grid->offset);
    layer.to[across] = layer.from[across] + 1;
    slv_crossings found = {0};
    slv_status status =
        slv_geometry_crossings(s->geometry, layer, &found.items, &found.count, error);
    for (size_t k = 0; status == SLV_OK && k < found.count; k++) {
        slv_crossing *crossing = &found.items[k];
        status = slv_find_part(s->description, place_of(grid, crossing).x, crossing->normal,
                               &crossing->boundary, error);
    }
    for (int b = 0; status == SLV_OK && b < boundary_count(s); b++)
        if (slv_has_own_condition(s->description, b)) draw_section(s, b, &found);
    free(found.items);
    return status;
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

/* Those off the slice are projected on it. */
static void draw_probes(sketch *s)
{
    for (int k = 0; k < s->description->probe_count; k++) {
        const slv_probe *probe = &s->description->probes[k];
        double level = probe->point[slv_slice_axis(s->slice, 0)],
               height = height_of(s, probe->point);
        if (probe->boundary >= 0 || !in_view(&s->panel, level, height)) continue;
        double x = slv_panel_x(&s->panel, level), y = slv_panel_y(&s->panel, height);
        slv_pen_mark(s->panel.canvas, probe_pen, x, y);
        slv_canvas_write(s->panel.canvas, x, y - 9,
                         (slv_lettering){8, SLV_CENTERED, SLV_INK, .room = 80}, probe->name);
    }
}

static slv_status draw_slice(sketch *s, int k, const slv_view *view, slv_error *error)
{
    const slv_description *description = s->description;
    slv_canvas *canvas = &s->page.canvas;
    s->slice = view->slices.items[k];
    s->grid = slv_slice_grid(&description->grid, s->slice);
    slv_outlines_free(&s->outlines);
    SLV_TRY(slv_outlines_trace(description, s->geometry, s->slice, &s->outlines, error));
    slv_scale window[2];
    slv_slice_window(&description->grid, s->slice, view, window);
    s->panel = slv_page_view(&s->page, 0, k, window[0], window[1]);

    slv_canvas_rectangle(canvas, s->panel.box);
    slv_canvas_color(canvas, FLUID_COLOR);
    cairo_fill(canvas->cairo);
    slv_draw_solids(&s->panel, &s->outlines);
    draw_points(s);
    slv_panel axes = s->panel;
    slv_captions captions = slv_slice_captions(canvas, description, s->slice, NULL);
    if (s->grid.dimension == 1) {
        axes.y = slv_empty_scale(false);
        captions.y = NULL;
    }
    slv_draw_axes(&axes, captions);
    /* A side's line is half outside the panel. */
    axes.box = (slv_box){axes.box.x - 1, axes.box.y - 1, axes.box.width + 2, axes.box.height + 2};
    slv_panel_clip(&axes);
    if (description->grid.dimension == 3)
        SLV_TRY(draw_sections(s, error));
    else
        for (int b = 0; b < boundary_count(s); b++) draw_boundary(s, b);
    cairo_restore(canvas->cairo);
    slv_draw_axis(&s->panel, &description->grid);
    for (int n = 0; s->outlines.count <= MOST_NAMED_SOLIDS && n < s->outlines.count; n++)
        name_solid(s, s->outlines.solids[n], description->solids[n].name);
    draw_probes(s);
    return slv_geometry_check(s->geometry, error);
}

static slv_status draw(sketch *s, slv_view view, slv_error *error)
{
    const slv_grid *grid = &s->description->grid;
    slv_page *page = &s->page;
    SLV_TRY(slv_choose_slices(s->description, s->geometry, &view.slices, error));
    SLV_TRY(find_surfaces(s, error));
    page->subtitle = slv_grid_label(&page->canvas, grid);
    if (grid->dimension == 1) {
        view.window[1] = (slv_interval){0, 1};
        page->aspect = line_aspect;
    } else {
        slv_page_fit(page, grid, &view.slices, &view);
    }
    add_keys(s);
    slv_page_open(page, &view);
    for (int k = 0; k < view.slices.count; k++) SLV_TRY(draw_slice(s, k, &view, error));
    return SLV_OK;
}

slv_status slv_draw_sketch(const slv_description *description, slv_geometry *geometry,
                           const slv_view *view, slv_text *bytes, slv_error *error)
{
    sketch s = {description, geometry, .page = {.title = description->title, .panel_count = 1}};
    slv_status status = draw(&s, *view, error);
    for (int b = 0; s.surface && b < boundary_count(&s); b++) free(s.surface[b]);
    slv_outlines_free(&s.outlines);
    if (status == SLV_OK) return slv_canvas_close(&s.page.canvas, bytes, error);
    slv_canvas_discard(&s.page.canvas);
    return status;
}

slv_status slv_draw_geometry(const slv_description *description, slv_geometry *geometry,
                             unsigned format, slv_text *bytes, slv_error *error)
{
    return slv_draw_sketch(description, geometry, &(slv_view){.format = format}, bytes, error);
}
