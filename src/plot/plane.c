#include "plot/plane.h"

/* Points added past each side, and layers grown into solids: the far corner of a cell beside an
 * acute corner of the fluid is several steps from a fluid point. */
enum { RIM = 2, LAYERS = 4 };

static double value_at(const slv_lattice *lattice, const double *values, slv_index i, slv_index j)
{
    if (i < 0 || j < 0 || i >= lattice->count[0] || j >= lattice->count[1]) return NAN;
    return values[j * lattice->count[0] + i];
}

/* The smaller of two slopes that agree in sign, so that a shock is not continued; else 0. */
static double minmod(double a, double b)
{
    if (a > 0 && b > 0) return fmin(a, b);
    return a < 0 && b < 0 ? fmax(a, b) : 0;
}

/* The mean of the extrapolations from the neighbours; from those with a slope, if any has one. */
static double extrapolate(const slv_plane *plane, slv_index i, slv_index j)
{
    static const int ways[4][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    double sum[2] = {0, 0};
    int count[2] = {0, 0};
    for (int way = 0; way < 4; way++) {
        double line[3] = {NAN, NAN, NAN};
        for (slv_index k = 1; k <= 3; k++) {
            line[k - 1] = value_at(&plane->lattice, plane->values, i + k * ways[way][0],
                                   j + k * ways[way][1]);
            if (!isfinite(line[0])) break;
        }
        if (!isfinite(line[0])) continue;
        bool sloped = isfinite(line[1] + line[2]);
        sum[sloped] += line[0] + minmod(line[0] - line[1], line[1] - line[2]);
        count[sloped]++;
    }
    return count[1] ? sum[1] / count[1] : count[0] ? sum[0] / count[0] : NAN;
}

/* Each layer reads only earlier ones, so a symmetric field stays symmetric. */
static void grow_layer(slv_plane *plane, double *next)
{
    const slv_index *count = plane->lattice.count;
    for (slv_index j = 0, at = 0; j < count[1]; j++)
        for (slv_index i = 0; i < count[0]; i++, at++)
            next[at] = isnan(plane->values[at]) ? extrapolate(plane, i, j) : plane->values[at];
}

slv_plane slv_plane_extend(const slv_lattice *lattice, const double *values, slv_arena *arena)
{
    slv_plane plane = {*lattice, NULL};
    for (int axis = 0; axis < 2; axis++) {
        plane.lattice.count[axis] += (slv_index)2 * RIM;
        plane.lattice.origin[axis] -= RIM * lattice->step[axis];
    }
    double *spare = SLV_NEW(arena, double, slv_lattice_size(&plane.lattice));
    if (spare) plane.values = SLV_NEW(arena, double, slv_lattice_size(&plane.lattice));
    if (!plane.values) return plane;
    for (slv_index j = 0, at = 0; j < plane.lattice.count[1]; j++)
        for (slv_index i = 0; i < plane.lattice.count[0]; i++, at++)
            plane.values[at] = value_at(lattice, values, i - RIM, j - RIM);
    for (int layer = 0; layer < LAYERS; layer++) {
        double *grown = spare;
        grow_layer(&plane, grown);
        spare = plane.values;
        plane.values = grown;
    }
    return plane;
}

double slv_plane_sample(const slv_plane *plane, double x, double y)
{
    const slv_lattice *lattice = &plane->lattice;
    double u = (x - lattice->origin[0]) / lattice->step[0];
    double v = (y - lattice->origin[1]) / lattice->step[1];
    if (!(u >= 0 && v >= 0 && u < (double)(lattice->count[0] - 1) &&
          v < (double)(lattice->count[1] - 1)))
        return NAN;
    slv_index i = (slv_index)u, j = (slv_index)v;
    const double *below = plane->values + j * lattice->count[0] + i;
    const double *above = below + lattice->count[0];
    u -= (double)i;
    v -= (double)j;
    double low = below[0] + u * (below[1] - below[0]), high = above[0] + u * (above[1] - above[0]);
    return low + v * (high - low);
}

static double difference(double before, double here, double after)
{
    if (isnan(before)) return isnan(after) ? 0 : after - here;
    return isnan(after) ? here - before : (after - before) / 2;
}

void slv_gradient_at(const slv_lattice *lattice, const double *values, slv_index i, slv_index j,
                     double gradient[2])
{
    for (int axis = 0; axis < 2; axis++) {
        double before = value_at(lattice, values, i - !axis, j - axis);
        double after = value_at(lattice, values, i + !axis, j + axis);
        gradient[axis] =
            difference(before, value_at(lattice, values, i, j), after) / lattice->step[axis];
    }
}

double *slv_gradient_length(const slv_lattice *lattice, const double *values, slv_arena *arena)
{
    double *length = SLV_NEW(arena, double, slv_lattice_size(lattice));
    for (slv_index j = 0, at = 0; length && j < lattice->count[1]; j++)
        for (slv_index i = 0; i < lattice->count[0]; i++, at++) {
            double gradient[2];
            slv_gradient_at(lattice, values, i, j, gradient);
            length[at] = isnan(values[at]) ? NAN : hypot(gradient[0], gradient[1]);
        }
    return length;
}
