/* Polygons and circles along a line. */
#include "geometry/cut.h"

#include "geometry/plane/arc.h"

static void hit_rails(const slv_cutter *cut, slv_hit hit, bool right, bool left)
{
    slv_hit_rails(cut, hit, (right ? 1U << SLV_RIGHT_RAIL : 0) | (left ? 1U << SLV_LEFT_RAIL : 0));
}

static void cut_edge(const slv_cutter *cut, const double *p, const double *q)
{
    const slv_line *line = &cut->line;
    double tolerance = cut->geometry->tolerance;
    double px = p[0] - line->origin[0], py = p[1] - line->origin[1];
    double qx = q[0] - line->origin[0], qy = q[1] - line->origin[1];
    double p_off = slv_across(line, px, py), q_off = slv_across(line, qx, qy);
    bool left = (p_off > tolerance) != (q_off > tolerance);
    bool right = (p_off < -tolerance) != (q_off < -tolerance);
    if (!left && !right) return;
    double p_at = slv_along(line, px, py), q_at = slv_along(line, qx, qy);
    double length = hypot(q_at - p_at, q_off - p_off);
    slv_hit hit = {.along = (p_off - q_off) / length,
                   .across = {(q_at - p_at) / length},
                   .change = p_off > q_off ? 1 : -1};
    /* From the nearer end, which keeps the digits when the other is far outside. */
    bool from_p = fabs(p_off) <= fabs(q_off);
    hit.at = from_p ? p_at : q_at;
    if (left && right) hit.at += (from_p ? p_off : q_off) * (q_at - p_at) / (p_off - q_off);
    hit_rails(cut, hit, right, left);
}

/* Edges before the stretch count too: they tell whether it starts inside. */
void slv_cut_polygon(const slv_cutter *cut, const slv_body *body)
{
    slv_search search = slv_search_along(&cut->line, -INFINITY, cut->to, cut->geometry->margin);
    for (size_t k; slv_tree_next(&body->edges, &search, &k);)
        cut_edge(cut, body->vertices[k], body->vertices[k + 1 < body->vertex_count ? k + 1 : 0]);
}

void slv_cut_circle(const slv_cutter *cut, const slv_solid *circle)
{
    double x = circle->center[0] - cut->line.origin[0], y = circle->center[1] - cut->line.origin[1];
    double at = slv_along(&cut->line, x, y), off = slv_across(&cut->line, x, y);
    double radius = circle->radius, overlap = radius - fabs(off);
    if (overlap < -cut->geometry->tolerance) return;
    if (overlap <= cut->geometry->tolerance) {
        hit_rails(cut, (slv_hit){.at = at, .across = {off < 0 ? -1 : 1}}, off < 0, off >= 0);
        return;
    }
    double half = sqrt(overlap * (radius + fabs(off)));
    for (int change = 1; change >= -1; change -= 2)
        hit_rails(
            cut,
            (slv_hit){at - change * half, change * half / radius, {off / radius}, .change = change},
            true, true);
}
