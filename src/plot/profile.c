/* Fields along a line: the axis of a case in one dimension, or a cut through a slice. */
#include "plot/figures.h"
#include "plot/plane.h"

#include <string.h>

/* Up to this many points are told apart as markers; an exact solution is drawn through more. */
enum { MOST_MARKERS = 130, EXACT_POINTS = 2001 };

static const slv_pen exact_pen = {SLV_INK, 0.7, SLV_FULL_LINE, SLV_NO_MARKER};

/* The point at share s lies at from + s (to - from), and is plotted at start + s (end - start). */
typedef struct {
    double from[2], to[2];
    double start, end;
    const char *caption;
} line;

/* Points on a line. */
typedef struct {
    size_t count;
    double *abscissa;
    double *position; /* along axis a of space, point p is at [a * count + p] */
    bool *fluid;
    const double *wetness; /* NULL without land */
    slv_interval *solids;  /* of the abscissa */
    size_t solid_count;
} stations;

static line choose_line(const slv_frame *frame, const slv_view *view)
{
    const slv_grid *grid = &frame->grid;
    const char *level = slv_axis_caption(frame->description, slv_slice_axis(frame->slice, 0));
    const char *upright = slv_axis_caption(frame->description, slv_slice_axis(frame->slice, 1));
    if (grid->dimension == 1) /* outlines span 0 <= y <= 1 */
        return (line){{grid->lo[0], 0.5}, {grid->hi[0], 0.5}, grid->lo[0], grid->hi[0], level};
    const double *from = view->cut[0], *to = view->cut[1];
    line cut = {{from[0], from[1]}, {to[0], to[1]}, from[0], to[0], level};
    if (from[1] == to[1]) return cut;
    cut.start = from[0] == to[0] ? from[1] : 0;
    cut.end = from[0] == to[0] ? to[1] : hypot(to[0] - from[0], to[1] - from[1]);
    cut.caption = from[0] == to[0] ? upright : "distance along the cut";
    return cut;
}

static double abscissa_at(const line *way, double share)
{
    return way->start + share * (way->end - way->start);
}

/* Points at the shares first + p step. */
static stations place(const slv_frame *frame, const line *way, double first, double step,
                      size_t count, slv_arena *arena)
{
    const slv_grid *grid = &frame->grid;
    stations s = {.abscissa = SLV_NEW(arena, double, count),
                  .position = SLV_NEW(arena, double, (SLV_AXES * count)),
                  .fluid = SLV_NEW(arena, bool, count)};
    s.solids = slv_outlines_cut(&frame->outlines, way->from, way->to, arena, &s.solid_count);
    if (arena->failed) return (stations){0};
    s.count = count;
    for (size_t p = 0; p < count; p++) {
        double share = first + (double)p * step;
        s.abscissa[p] = abscissa_at(way, share);
        s.fluid[p] = true;
        s.position[(size_t)frame->slice.across * count + p] = frame->slice.at;
        for (int axis = 0; axis < grid->dimension; axis++) {
            double x = way->from[axis] + share * (way->to[axis] - way->from[axis]);
            double slack = 1e-9 * grid->spacing[axis];
            s.position[(size_t)slv_slice_axis(frame->slice, axis) * count + p] = x;
            s.fluid[p] &= x >= grid->lo[axis] - slack && x <= grid->hi[axis] + slack;
        }
        for (size_t k = 0; k < s.solid_count; k++)
            s.fluid[p] &= share < s.solids[k].lo || share > s.solids[k].hi;
    }
    for (size_t k = 0; k < s.solid_count; k++) {
        double a = abscissa_at(way, s.solids[k].lo), b = abscissa_at(way, s.solids[k].hi);
        s.solids[k] = (slv_interval){fmin(a, b), fmax(a, b)};
    }
    return s;
}

/* Where the line meets the columns or the rows of points, whichever it meets more often. A cut
 * through grid points so shows their own values. */
static stations place_on_grid(const slv_frame *frame, const line *way, slv_arena *arena)
{
    const slv_lattice *lattice = &frame->lattice;
    double start[2], length[2];
    for (int axis = 0; axis < 2; axis++) {
        start[axis] = (way->from[axis] - lattice->origin[axis]) / lattice->step[axis];
        length[axis] = (way->to[axis] - way->from[axis]) / lattice->step[axis];
    }
    int a = fabs(length[1]) > fabs(length[0]);
    double first = fmax(ceil(start[a] + fmin(length[a], 0) - 1e-9), 0);
    double last = fmin(floor(start[a] + fmax(length[a], 0) + 1e-9), (double)lattice->count[a] - 1);
    return place(frame, way, (first - start[a]) / length[a], 1 / length[a],
                 (size_t)fmax(last - first + 1, 0), arena);
}

/* Values of the lattice at the stations that place_on_grid chose; NULL without memory. */
static const double *along(const slv_frame *frame, const double *values, const stations *s,
                           slv_arena *arena)
{
    if (!values || frame->description->grid.dimension == 1) return values;
    slv_arena scratch = {0};
    slv_plane plane = slv_plane_extend(&frame->lattice, values, &scratch);
    double *y = plane.values ? SLV_NEW(arena, double, s->count) : NULL;
    arena->failed |= scratch.failed;
    const double *level = s->position + (size_t)slv_slice_axis(frame->slice, 0) * s->count;
    const double *upright = s->position + (size_t)slv_slice_axis(frame->slice, 1) * s->count;
    for (size_t p = 0; y && p < s->count; p++)
        y[p] = s->fluid[p] ? slv_plane_sample(&plane, level[p], upright[p]) : NAN;
    slv_arena_free(&scratch);
    return y;
}

/* By its name too, since over a flat floor the level is the very formula of the depth. */
static bool is_variable(const slv_frame *frame, int field)
{
    slv_quantities variables = frame->description->model.variables;
    slv_quantity own = frame->fields.items[field];
    for (int k = 0; k < variables.count; k++)
        if (variables.items[k].formula == own.formula && !strcmp(variables.items[k].name, own.name))
            return true;
    return false;
}

/* The conserved variables have a meaning on land too, and other quantities of the state do not. */
static slv_curve computed_curve(const slv_frame *frame, int field, const stations *s,
                                slv_arena *arena)
{
    slv_curve curve = {.x = s->abscissa, .noise = frame->noise[field]};
    if (slv_land_hides(frame, field) && !is_variable(frame, field)) {
        const double *wet = along(frame, slv_wet_values(frame, field, arena), s, arena);
        double *y = wet && s->wetness ? SLV_NEW(arena, double, s->count) : NULL;
        for (size_t p = 0; y && p < s->count; p++) y[p] = s->wetness[p] > 0 ? wet[p] : NAN;
        curve.y = y;
    } else {
        curve.y = along(frame, slv_frame_values(frame, field), s, arena);
    }
    curve.count = curve.y ? s->count : 0;
    return curve;
}

static bool is_level(const slv_frame *frame, int field)
{
    return frame->land.ground && !is_variable(frame, field) &&
           frame->fields.items[field].formula ==
               slv_land_terms_of(frame->description).level.formula;
}

/* Gives a chart the ground under a level, and otherwise the stretches of land, which end half way
 * to the next station. */
static void add_land(slv_chart *chart, const slv_frame *frame, int field, const stations *s,
                     slv_arena *arena)
{
    if (is_level(frame, field)) {
        const double *ground = along(frame, frame->land.ground, s, arena);
        chart->ground = (slv_curve){.x = s->abscissa, .y = ground, .count = ground ? s->count : 0};
        return;
    }
    slv_interval *land = s->wetness ? SLV_NEW(arena, slv_interval, s->count) : NULL;
    double half = s->count > 1 ? fabs(s->abscissa[1] - s->abscissa[0]) / 2 : 0;
    for (size_t from = 0, to; land && from < s->count; from = to + 1) {
        for (to = from; to < s->count && s->wetness[to] <= 0;) to++;
        if (to == from) continue;
        double a = s->abscissa[from], b = s->abscissa[to - 1];
        land[chart->land_count++] = (slv_interval){fmin(a, b) - half, fmax(a, b) + half};
    }
    chart->land = land;
}

static const slv_expr *exact_formula(const slv_frame *frame, int field)
{
    const slv_state *exact = &frame->description->exact;
    for (int k = 0; k < exact->count; k++)
        if (slv_wet_or_dry(frame->description, exact->quantity[k]) ==
            frame->fields.items[field].formula)
            return &exact->value[k];
    return NULL;
}

/* An exact level, with NaN where it lies on the ground. */
static slv_expr above_ground(const slv_frame *frame, slv_expr level)
{
    slv_formulas *pool = frame->description->formulas;
    slv_expr ground = frame->description->model.dry.floor;
    slv_expr dry = slv_binary(pool, SLV_LESS_EQUAL, slv_subtract(pool, level, ground),
                              slv_number(pool, frame->land.film));
    return slv_if(pool, dry, slv_number(pool, NAN), level);
}

static slv_curve exact_curve(const slv_frame *frame, int field, const stations *s, slv_arena *arena)
{
    slv_curve curve = {.x = s->abscissa, .pen = exact_pen};
    const slv_expr *formula = exact_formula(frame, field);
    double *y = formula ? SLV_NEW(arena, double, s->count) : NULL;
    slv_program *program = NULL;
    slv_error error;
    if (!y) return curve;
    slv_expr shown = is_level(frame, field) ? above_ground(frame, *formula) : *formula;
    if (slv_formulas_check(frame->description->formulas, (slv_where){0}, &error) != SLV_OK ||
        slv_program_create(frame->description->formulas, &shown, 1, &program, &error) != SLV_OK) {
        arena->failed = true;
        return curve;
    }
    slv_inputs inputs = slv_inputs_at(
        frame->description,
        (slv_sample){.x = (slv_input){s->position, (ptrdiff_t)s->count, 1}, .time = &frame->time});
    slv_program_run(program, &inputs, s->count, y, s->count);
    slv_program_destroy(program);
    for (size_t p = 0; p < s->count; p++)
        if (!s->fluid[p]) y[p] = NAN;
    curve.y = y;
    curve.count = s->count;
    return curve;
}

static size_t count_in_window(const stations *s, slv_interval window)
{
    if (!slv_interval_given(window)) return s->count;
    size_t count = 0;
    for (size_t p = 0; p < s->count; p++)
        count += s->abscissa[p] >= window.lo && s->abscissa[p] <= window.hi;
    return count;
}

/* Few points are markers, joined if no other line guides the eye. */
static slv_pen choose_pen(size_t run, size_t count, size_t points, bool has_exact)
{
    slv_pen pen = slv_run_pen(run);
    if (points > MOST_MARKERS) {
        if (has_exact) pen.width = 1.8;
    } else if (has_exact || run + 1 < count) {
        pen.marker = (slv_marker)(SLV_RING + run % 4);
        pen.dashes = SLV_NO_LINE;
    } else {
        pen.marker = count == 1 ? SLV_RING : SLV_NO_MARKER;
        pen.dashes = SLV_FULL_LINE;
        pen.width = 0.9;
    }
    return pen;
}

/* Fine points over the part of the line that is in view. */
static stations place_finely(const slv_frame *frame, const line *way, slv_interval window,
                             slv_arena *arena)
{
    double first = 0, last = 1;
    if (slv_interval_given(window)) {
        first = (window.lo - way->start) / (way->end - way->start);
        last = (window.hi - way->start) / (way->end - way->start);
    }
    return place(frame, way, first, (last - first) / (EXACT_POINTS - 1), EXACT_POINTS, arena);
}

static const char *describe_cut(slv_page *page, const slv_frame *frame, const line *way)
{
    slv_position from = slv_slice_position(frame->slice, way->from[0], way->from[1]);
    slv_position to = slv_slice_position(frame->slice, way->to[0], way->to[1]);
    const slv_grid *grid = &frame->description->grid;
    return slv_canvas_print(
        &page->canvas, "%s%scut from %s to %s", page->subtitle, *page->subtitle ? " · " : "",
        slv_point_label(&page->canvas, grid, from.x), slv_point_label(&page->canvas, grid, to.x));
}

slv_status slv_draw_profiles(slv_frame *const *frames, size_t count, const slv_view *view,
                             slv_text *bytes, slv_error *error)
{
    const slv_frame *first = frames[0];
    slv_page page = {.panel_count = (size_t)first->shown, .aspect = SLV_CHART_ASPECT};
    slv_arena *arena = &page.canvas.arena;
    line way = choose_line(first, view);
    slv_page_describe(&page, frames, count);
    if (view->has_cut) page.subtitle = describe_cut(&page, first, &way);

    bool has_exact = false;
    for (int k = 0; k < first->shown; k++) has_exact |= exact_formula(first, k) != NULL;
    stations points[SLV_MOST_RUNS] = {0}, fine = place_finely(first, &way, view->window[0], arena);
    slv_pen pens[SLV_MOST_RUNS];
    for (size_t run = 0; run < count; run++) {
        line own = choose_line(frames[run], view);
        points[run] = place_on_grid(frames[run], &own, arena);
        points[run].wetness = along(frames[run], frames[run]->land.wetness, &points[run], arena);
        size_t visible = count_in_window(&points[run], view->window[0]);
        pens[run] = choose_pen(run, count, visible, has_exact);
        if (count > 1 || has_exact)
            slv_page_key(&page, slv_run_label(&page, frames, count, run, view), pens[run]);
    }
    if (has_exact) slv_page_key(&page, "exact", exact_pen);
    bool has_level = false;
    for (int k = 0; k < first->shown; k++) has_level |= is_level(first, k);
    if (!slv_page_key_land(&page, frames, 1) && has_level)
        slv_page_key(&page, "ground", slv_earth_pen);

    slv_page_open(&page, view);
    for (int k = 0; k < first->shown; k++) {
        slv_curve curves[SLV_MOST_RUNS + 1];
        for (size_t run = 0; run < count; run++) {
            curves[run] = computed_curve(frames[run], k, &points[run], arena);
            curves[run].pen = pens[run];
        }
        curves[count] = exact_curve(first, k, &fine, arena);
        slv_chart chart = {.captions = {.x = way.caption, .heading = first->fields.items[k].name},
                           .curves = curves,
                           .curve_count = count + 1,
                           .x = {fmin(way.start, way.end), fmax(way.start, way.end), false},
                           .solids = fine.solids,
                           .solid_count = fine.solid_count};
        add_land(&chart, first, k, &points[0], arena);
        slv_draw_chart(&page, (size_t)k, &chart, view);
    }
    return slv_canvas_close(&page.canvas, bytes, error);
}
