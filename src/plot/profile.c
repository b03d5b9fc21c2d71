/* Fields along a line: the axis of a case in one dimension, or a cut through two. */
#include "plot/figures.h"
#include "plot/plane.h"

/* Up to this many points are told apart as markers; an exact solution is drawn through more. */
enum { MOST_MARKERS = 130, EXACT_POINTS = 2001 };

static const slv_pen exact_pen = {SLV_INK, 0.7, SLV_FULL_LINE, SLV_NO_MARKER};

/* The point at share s lies at from + s (to - from), and is plotted at start + s (end - start). */
typedef struct {
    double from[SLV_AXES], to[SLV_AXES];
    double start, end;
    const char *caption;
} line;

/* Points on a line. */
typedef struct {
    size_t count;
    double *abscissa;
    double *position; /* along axis a, point p is at [a * count + p] */
    bool *fluid;
    slv_interval *solids; /* of the abscissa */
    size_t solid_count;
} stations;

static line choose_line(const slv_grid *grid, const slv_view *view)
{
    if (grid->dimension == 1) /* outlines span 0 <= y <= 1 */
        return (line){{grid->lo[0], 0.5}, {grid->hi[0], 0.5}, grid->lo[0], grid->hi[0], "x"};
    const double *from = view->cut[0], *to = view->cut[1];
    line cut = {{from[0], from[1]}, {to[0], to[1]}, from[0], to[0], "x"};
    if (from[1] == to[1]) return cut;
    cut.start = from[0] == to[0] ? from[1] : 0;
    cut.end = from[0] == to[0] ? to[1] : hypot(to[0] - from[0], to[1] - from[1]);
    cut.caption = from[0] == to[0] ? "y" : "distance along the cut";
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
    const slv_grid *grid = &frame->description->grid;
    stations s = {.abscissa = SLV_NEW(arena, double, count),
                  .position = SLV_NEW(arena, double, SLV_AXES *count),
                  .fluid = SLV_NEW(arena, bool, count)};
    s.solids = slv_outlines_cut(&frame->outlines, way->from, way->to, arena, &s.solid_count);
    if (arena->failed) return (stations){0};
    s.count = count;
    for (size_t p = 0; p < count; p++) {
        double share = first + (double)p * step;
        s.abscissa[p] = abscissa_at(way, share);
        s.fluid[p] = true;
        for (int axis = 0; axis < grid->dimension; axis++) {
            double x = way->from[axis] + share * (way->to[axis] - way->from[axis]);
            double slack = 1e-9 * grid->spacing[axis];
            s.position[(size_t)axis * count + p] = x;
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
    double start[SLV_AXES], length[SLV_AXES];
    for (int axis = 0; axis < SLV_AXES; axis++) {
        start[axis] = (way->from[axis] - lattice->origin[axis]) / lattice->step[axis];
        length[axis] = (way->to[axis] - way->from[axis]) / lattice->step[axis];
    }
    int a = fabs(length[1]) > fabs(length[0]);
    double first = fmax(ceil(start[a] + fmin(length[a], 0) - 1e-9), 0);
    double last = fmin(floor(start[a] + fmax(length[a], 0) + 1e-9), (double)lattice->count[a] - 1);
    return place(frame, way, (first - start[a]) / length[a], 1 / length[a],
                 (size_t)fmax(last - first + 1, 0), arena);
}

static slv_curve computed_curve(const slv_frame *frame, int field, const stations *s,
                                slv_arena *arena)
{
    slv_curve curve = {.x = s->abscissa, .count = s->count, .noise = frame->noise[field]};
    curve.y = slv_frame_values(frame, field);
    if (frame->description->grid.dimension == 1) return curve;

    slv_arena scratch = {0};
    slv_plane plane = slv_plane_extend(&frame->lattice, curve.y, &scratch);
    double *y = SLV_NEW(arena, double, s->count);
    arena->failed |= scratch.failed;
    if (!y || !plane.values) curve.count = 0;
    for (size_t p = 0; p < curve.count; p++)
        y[p] =
            s->fluid[p] ? slv_plane_sample(&plane, s->position[p], s->position[s->count + p]) : NAN;
    curve.y = y;
    slv_arena_free(&scratch);
    return curve;
}

static const slv_expr *exact_formula(const slv_frame *frame, int field)
{
    const slv_state *exact = &frame->description->exact;
    for (int k = 0; k < exact->count; k++)
        if (exact->quantity[k] == frame->fields.items[field].formula) return &exact->value[k];
    return NULL;
}

static slv_curve exact_curve(const slv_frame *frame, int field, const stations *s, slv_arena *arena)
{
    slv_curve curve = {.x = s->abscissa, .pen = exact_pen};
    const slv_expr *formula = exact_formula(frame, field);
    double *y = formula ? SLV_NEW(arena, double, s->count) : NULL;
    slv_program *program = NULL;
    slv_error error;
    if (!y) return curve;
    if (slv_program_create(frame->description->formulas, formula, 1, &program, &error) != SLV_OK) {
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

static const char *describe_cut(slv_page *page, const line *way)
{
    return slv_canvas_print(&page->canvas, "%s%scut from (%s, %s) to (%s, %s)", page->subtitle,
                            *page->subtitle ? " · " : "", slv_number_label(way->from[0], 6).text,
                            slv_number_label(way->from[1], 6).text,
                            slv_number_label(way->to[0], 6).text,
                            slv_number_label(way->to[1], 6).text);
}

slv_status slv_draw_profiles(slv_frame *const *frames, size_t count, const slv_view *view,
                             slv_text *bytes, slv_error *error)
{
    const slv_frame *first = frames[0];
    slv_page page = {.panel_count = (size_t)first->shown, .aspect = SLV_CHART_ASPECT};
    slv_arena *arena = &page.canvas.arena;
    line way = choose_line(&first->description->grid, view);
    slv_page_describe(&page, frames, count);
    if (view->has_cut) page.subtitle = describe_cut(&page, &way);

    bool has_exact = false;
    for (int k = 0; k < first->shown; k++) has_exact |= exact_formula(first, k) != NULL;
    stations points[SLV_MOST_RUNS], fine = place_finely(first, &way, view->window[0], arena);
    slv_pen pens[SLV_MOST_RUNS];
    for (size_t run = 0; run < count; run++) {
        const slv_grid *grid = &frames[run]->description->grid;
        line own = choose_line(grid, view);
        points[run] = place_on_grid(frames[run], &own, arena);
        size_t visible = count_in_window(&points[run], view->window[0]);
        pens[run] = choose_pen(run, count, visible, has_exact);
        if (count > 1 || has_exact)
            slv_page_key(&page, slv_run_label(&page, frames, count, run, view), pens[run]);
    }
    if (has_exact) slv_page_key(&page, "exact", exact_pen);

    slv_page_open(&page, view);
    for (int k = 0; k < first->shown; k++) {
        slv_curve curves[SLV_MOST_RUNS + 1];
        for (size_t run = 0; run < count; run++) {
            curves[run] = computed_curve(frames[run], k, &points[run], arena);
            curves[run].pen = pens[run];
        }
        curves[count] = exact_curve(first, k, &fine, arena);
        slv_chart chart = {{.x = way.caption, .heading = first->fields.items[k].name},
                           curves,
                           count + 1,
                           {fmin(way.start, way.end), fmax(way.start, way.end), false},
                           fine.solids,
                           fine.solid_count};
        slv_draw_chart(&page, (size_t)k, &chart, view);
    }
    return slv_canvas_close(&page.canvas, bytes, error);
}
