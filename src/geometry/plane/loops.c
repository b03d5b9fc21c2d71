#include "geometry/plane/arc.h"
#include "geometry/plane/drawing.h"

#include <math.h>
#include <stdlib.h>

/* A circle is drawn to this fraction of a spacing, with a limit for one far larger than
 * the grid. */
static const double SAG = 1e-3;
enum { LEAST_PARTS = 4, MOST_PARTS = 4096 };

void slv_draw(slv_drawing *drawing, double x, double y)
{
    if (!slv_geometry_reserve(drawing->geometry, &drawing->points, &drawing->capacity,
                              drawing->count, sizeof *drawing->points))
        return;
    drawing->points[drawing->count][0] = x;
    drawing->points[drawing->count++][1] = y;
}

void slv_draw_frame(slv_drawing *drawing, int across, int up)
{
    const slv_box *frame = &drawing->geometry->frame;
    for (int k = 0; k < 4; k++)
        slv_draw(drawing, (k == 1 || k == 2 ? frame->hi : frame->lo)[across],
                 (k >= 2 ? frame->hi : frame->lo)[up]);
    slv_draw(drawing, NAN, NAN);
}

slv_status slv_finish_drawing(slv_drawing *drawing, double (**points)[2], size_t *count,
                              slv_error *error)
{
    slv_status status = slv_geometry_check(drawing->geometry, error);
    if (status != SLV_OK) free(drawing->points);
    *points = status == SLV_OK ? drawing->points : NULL;
    *count = status == SLV_OK ? drawing->count : 0;
    return status;
}

static int parts_of(const slv_geometry *geometry, const slv_arc *arc)
{
    if (!arc->circle) return arc->inequality ? 2 : 1;
    double turn = sqrt(8 * SAG * geometry->spacing / arc->circle->radius);
    return (int)fmin(LEAST_PARTS + fabs(arc->angles[1] - arc->angles[0]) / turn, MOST_PARTS);
}

static void draw_loops(slv_drawing *drawing, int solid)
{
    slv_arcs arcs = {0};
    slv_arcs_of_solid(drawing->geometry, solid, &arcs);
    for (size_t k = 0; k < arcs.count; k++) {
        const slv_arc *arc = &arcs.items[k];
        int parts = parts_of(drawing->geometry, arc);
        if (!arc->circle) slv_draw(drawing, arc->from[0], arc->from[1]);
        for (int part = !arc->circle; part < parts; part++) {
            slv_surface_point point = slv_arc_point(drawing->geometry, arc, (double)part / parts);
            slv_draw(drawing, point.x[0], point.x[1]);
        }
        if (arc->closes) slv_draw(drawing, NAN, NAN);
    }
    free(arcs.items);
    if (drawing->geometry->bodies[solid].solid->vessel) slv_draw_frame(drawing, 0, 1);
}

static void draw_bar(slv_drawing *drawing, double from, double to)
{
    const slv_grid *grid = drawing->geometry->grid;
    from = fmax(from, grid->lo[0]);
    to = fmin(to, grid->hi[0]);
    if (from > to) return;
    for (int k = 0; k < 4; k++) slv_draw(drawing, k == 1 || k == 2 ? to : from, k >= 2);
    slv_draw(drawing, NAN, NAN);
}

static void draw_bars(slv_drawing *drawing, int solid)
{
    const slv_grid *grid = drawing->geometry->grid;
    const slv_body *body = &drawing->geometry->bodies[solid];
    const slv_box near = body->solid->vessel ? drawing->geometry->domain : body->bounds;
    const double lo = fmax(grid->lo[0], near.lo[0] - grid->spacing[0]);
    const double hi = fmin(grid->hi[0], near.hi[0] + grid->spacing[0]);
    if (lo > hi) return;
    const slv_section *section = slv_cut(drawing->geometry, (slv_line){{0, 0}, {1, 0}}, lo, hi, -1);
    double from = 0;
    int depth = 0;
    for (size_t k = 0; k < section->count; k++) {
        const slv_hit *hit = &section->hits[k];
        if (hit->solid != solid || hit->rail != SLV_LEFT_RAIL) continue;
        if (depth == 0) from = hit->at;
        depth += hit->change;
        if (depth == 0) draw_bar(drawing, from, hit->at);
    }
    if (depth > 0) draw_bar(drawing, from, grid->hi[0]);
}

slv_status slv_geometry_outline(slv_geometry *geometry, int solid, double (**points)[2],
                                size_t *count, slv_error *error)
{
    slv_drawing drawing = {.geometry = geometry};
    (geometry->grid->dimension == 1 ? draw_bars : draw_loops)(&drawing, solid);
    return slv_finish_drawing(&drawing, points, count, error);
}
