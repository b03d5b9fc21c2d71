/* A rule for a polygon whose edges are shorter than the grid can see.
 *
 * A run of edges, no longer than a spacing, gets one Gauss rule along its length. Weight times
 * normal at a point is the integral of the normal against that point's Lagrange polynomial. So the
 * force of a pressure that is quadratic along the run is exact, and a closed outline stays so. */
#include "geometry/plane/arc.h"

#include "base/vectors.h"

#include <string.h>

static const double LEAST_COSINE = 0.866; /* between a run's first normal and its others */
/* A run that turns by more than 5 degrees is kept to this many spacings, since the pressure changes
 * quickly around a nose. */
static const double STRAIGHT_COSINE = 0.996, LONGEST_BEND = 0.25;
static const double ROUGH = 1e-4; /* the share of a run's length that smoothing may lose */

/* The points on a straight piece. */
typedef struct {
    slv_surface_point at[SLV_GAUSS_POINTS];
} piece;

static double length_of(const piece *piece)
{
    return piece->at[1].weight / slv_gauss_weight[1];
}

/* For u from 0 to 1. */
static void place_on(const piece *piece, double u, double x[SLV_AXES])
{
    const slv_surface_point *middle = &piece->at[1];
    const double along[SLV_AXES] = {middle->normal[1], -middle->normal[0]};
    slv_add_scaled(middle->x, (u - 0.5) * length_of(piece), along, x);
}

/* How many of the pieces form a run with the first. */
static size_t find_run(const slv_geometry *geometry, const piece *pieces, size_t count,
                       double *length)
{
    size_t k = 1;
    for (*length = length_of(pieces); k < count; k++) {
        double end[SLV_AXES], start[SLV_AXES];
        place_on(&pieces[k - 1], 1, end);
        place_on(&pieces[k], 0, start);
        const double cosine = slv_dot(pieces->at->normal, pieces[k].at->normal);
        const double longest = geometry->spacing * (cosine < STRAIGHT_COSINE ? LONGEST_BEND : 1);
        if (*length + length_of(&pieces[k]) > longest + geometry->margin ||
            slv_distance(end, start) > geometry->margin || cosine < LEAST_COSINE)
            break;
        *length += length_of(&pieces[k]);
    }
    return k;
}

static double lagrange(int point, double u)
{
    double value = 1;
    for (int k = 0; k < SLV_GAUSS_POINTS; k++)
        if (k != point)
            value *= (u - slv_gauss_place[k]) / (slv_gauss_place[point] - slv_gauss_place[k]);
    return value;
}

static slv_surface_point point_of_run(const piece *run, size_t count, double length, int number)
{
    slv_surface_point point = {0};
    double from = 0;
    for (const piece *piece = run; piece < run + count; piece++) {
        const double share = length_of(piece) / length;
        if (from <= slv_gauss_place[number])
            place_on(piece, (slv_gauss_place[number] - from) / share, point.x);
        for (int k = 0; k < SLV_GAUSS_POINTS; k++) {
            const double part = lagrange(number, from + share * slv_gauss_place[k]);
            slv_add_scaled(point.normal, part * piece->at[k].weight, piece->at[k].normal,
                           point.normal);
        }
        from += share;
    }
    point.weight = slv_normalize(point.normal);
    return point;
}

/* One of two points that lean either way, and together exert the force of this one. */
static slv_surface_point leaning(slv_surface_point point, double cosine, int side)
{
    const double sine = side * sqrt(1 - cosine * cosine), *n = point.normal;
    return (slv_surface_point){{point.x[0], point.x[1]},
                               {cosine * n[0] - sine * n[1], cosine * n[1] + sine * n[0]},
                               point.weight / (2 * cosine)};
}

/* Returns how many pieces' worth of points it wrote, which may be over the run itself. A rough run
 * is longer than its smoothed normals say, and keeps its length by points in pairs. */
static size_t thin_run(const piece *run, size_t count, double length, piece *into)
{
    piece smooth;
    double kept = 0;
    for (int k = 0; k < SLV_GAUSS_POINTS; k++) {
        smooth.at[k] = point_of_run(run, count, length, k);
        kept += smooth.at[k].weight / length;
    }
    const size_t needed = kept < 1 - ROUGH ? 2 : 1;
    if (needed >= count)
        memmove(into, run, count * sizeof *run);
    else if (needed == 1)
        *into = smooth;
    else
        for (int k = 0; k < 2 * SLV_GAUSS_POINTS; k++)
            into[k / SLV_GAUSS_POINTS].at[k % SLV_GAUSS_POINTS] =
                leaning(smooth.at[k / 2], kept, k % 2 ? 1 : -1);
    return SLV_MIN(needed, count);
}

size_t slv_thin_rule(const slv_geometry *geometry, slv_surface_point *points, size_t count)
{
    piece *pieces = (piece *)points;
    size_t kept = 0;
    for (size_t k = 0, total = count / SLV_GAUSS_POINTS; k < total;) {
        double length;
        const size_t run = find_run(geometry, pieces + k, total - k, &length);
        kept += thin_run(pieces + k, run, length, pieces + kept);
        k += run;
    }
    return kept * SLV_GAUSS_POINTS;
}
