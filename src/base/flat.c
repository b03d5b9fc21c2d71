#include "base/flat.h"

#include "base/vectors.h"

#include <string.h>

void slv_flat_add(slv_flat *flat, const double x[SLV_AXES], bool rim)
{
    if (flat->count == SLV_MOST_CORNERS) return;
    flat->rims |= (unsigned)rim << (unsigned)flat->count;
    memcpy(flat->x[flat->count++], x, sizeof *flat->x);
}

slv_box slv_flat_bounds(const slv_flat *flat)
{
    slv_box box = slv_empty_box();
    for (int k = 0; k < flat->count; k++) slv_box_include(&box, flat->x[k]);
    return box;
}

void slv_flat_middle(const slv_flat *flat, double middle[SLV_AXES])
{
    for (int d = 0; d < SLV_AXES; d++) {
        double sum = 0;
        for (int k = 1; k < flat->count; k++) sum += flat->x[k][d] - flat->x[0][d];
        middle[d] = flat->x[0][d] + sum / flat->count;
    }
}

void slv_flat_halve(const slv_flat *flat, slv_flat halves[2])
{
    const int ends[] = {0, flat->count / 2, flat->count};
    for (int half = 0; half < 2; half++) {
        halves[half] = (slv_flat){0};
        for (int k = ends[half]; k <= ends[half + 1]; k++)
            slv_flat_add(&halves[half], flat->x[k % flat->count],
                         k < ends[half + 1] && slv_is_rim(flat, k));
    }
}

/* From the nearer end, which keeps the digits, and then exactly onto a plane across an axis. */
static void meet(const slv_divider *plane, const double *a, double a_height, const double *b,
                 double b_height, double x[SLV_AXES])
{
    bool from_a = fabs(a_height) < fabs(b_height);
    slv_way(a, b, x);
    slv_add_scaled(from_a ? a : b, (from_a ? a_height : b_height) / (a_height - b_height), x, x);
    for (int d = 0; d < SLV_AXES; d++)
        if (plane->normal[d] == 1) x[d] += plane->level - slv_dot(x, plane->normal);
}

void slv_flat_split(const slv_flat *flat, slv_divider plane, double tolerance, bool rim,
                    slv_flat parts[2])
{
    double height[SLV_MOST_CORNERS];
    bool reaches[2] = {false, false};
    for (int k = 0; k < flat->count; k++) {
        height[k] = slv_dot(flat->x[k], plane.normal) - plane.level;
        if (fabs(height[k]) > tolerance)
            reaches[height[k] > 0] = true;
        else
            height[k] = 0;
    }
    for (int above = 0; above < 2; above++) {
        slv_flat *part = &parts[above];
        part->count = 0;
        part->rims = 0;
        if (!reaches[above] && reaches[!above]) continue;
        for (int k = 0; k < flat->count; k++) {
            int next = k + 1 < flat->count ? k + 1 : 0;
            double here = above ? height[k] : -height[k];
            double there = above ? height[next] : -height[next], x[SLV_AXES];
            if (here >= 0)
                slv_flat_add(part, flat->x[k], here == 0 && there < 0 ? rim : slv_is_rim(flat, k));
            if (here == 0 || there == 0 || (here > 0) == (there > 0)) continue;
            meet(&plane, flat->x[k], height[k], flat->x[next], height[next], x);
            slv_flat_add(part, x, here > 0 ? rim : slv_is_rim(flat, k));
        }
    }
}
