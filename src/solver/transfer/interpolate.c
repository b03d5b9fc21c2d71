#include "solver/transfer/interpolate.h"

#include "base/core.h"

#include <math.h>

enum { MOST_POINTS = SLV_INTERPOLATED, FEWEST_POINTS = 4 };

/* Values are smooth if their fourth differences (of four values, the third) stay below this share
 * of the largest first one. A jump has a share of at least 1, and a sine with ten points to its
 * wavelength has 0.24. */
static const double SMOOTH_SHARE = 0.25;
/* The same past an end, where the foot of a shock must not be continued upwards. A sine with twenty
 * points has 0.03. */
static const double SMOOTH_END_SHARE = 0.04;

/* of[k][i] is the k-th forward difference at point i. */
typedef struct {
    double of[MOST_POINTS][MOST_POINTS];
    int count;
} differences;

static void take_differences(const double *values, int count, differences *d)
{
    d->count = count;
    for (int i = 0; i < MOST_POINTS; i++) d->of[0][i] = i < count ? values[i] : 0;
#pragma GCC unroll 5
    for (int k = 1; k < MOST_POINTS; k++)
#pragma GCC unroll 5
        for (int i = 0; i + k < MOST_POINTS; i++)
            d->of[k][i] = d->of[k - 1][i + 1] - d->of[k - 1][i];
}

static double largest(const differences *d, int k)
{
    double most = 0;
    for (int i = 0; i + k < d->count; i++) most = SLV_MAX(most, fabs(d->of[k][i]));
    return most;
}

/* One difference may vanish by chance, as at the inflection of a shock, so two orders are asked. */
static bool has_smooth_end(const differences *d)
{
    int order = SLV_MIN(d->count - 1, 4);
    return largest(d, order) <= SMOOTH_END_SHARE * largest(d, 1) &&
           largest(d, order - 1) <= SMOOTH_SHARE * largest(d, 1);
}

/* Newton's form of the polynomial through all the points, at the position s among them. */
static double polynomial(const differences *d, double s)
{
    double sum = d->of[d->count - 1][0];
    for (int k = d->count - 2; k >= 0; k--) sum = d->of[k][0] + (s - k) / (k + 1) * sum;
    return sum;
}

/* A parabola with the second difference c passes its two neighbouring values by at most |c| / 8.
 * Twice that is allowed where the second differences at both agree in sign. */
static double limit_between(const differences *d, int cell, double value)
{
    int first = SLV_MIN(SLV_MAX(cell - 1, 0), d->count - 4);
    double a = d->of[2][first], b = d->of[2][first + 1];
    double lo = SLV_MIN(d->of[0][cell], d->of[0][cell + 1]);
    double hi = SLV_MAX(d->of[0][cell], d->of[0][cell + 1]);
    if (a > 0 && b > 0) lo -= SLV_MIN(a, b) / 4;
    if (a < 0 && b < 0) hi -= SLV_MAX(a, b) / 4;
    return SLV_MIN(SLV_MAX(value, lo), hi);
}

/* Past an end, the change is at most twice what the slope and the curvature there can give. */
static double limit_beyond(const differences *d, double s, double value)
{
    int end = s < 0 ? 0 : d->count - 1;
    double slope = d->of[1][SLV_MAX(end - 1, 0)], curvature = d->of[2][SLV_MAX(end - 2, 0)];
    double room = 2 * fabs(s - end) * (fabs(slope) + fabs(curvature));
    return SLV_MIN(SLV_MAX(value, d->of[0][end] - room), d->of[0][end] + room);
}

double slv_interpolate(const double *values, int reach, double share)
{
    int cell = reach - 1, from = reach, to = reach; /* from <= i < to have no gap */
    double left = values[cell], right = values[reach];
    if (share == 0 && !isnan(left)) return left;
    while (from > 0 && !isnan(values[from - 1])) from--;
    while (to < 2 * reach && !isnan(values[to])) to++;
    bool between = !isnan(left) && !isnan(right);

    const int counts[] = {SLV_MIN(to - from, MOST_POINTS), FEWEST_POINTS};
    for (size_t n = 0; n < SLV_COUNT(counts) && to - from >= FEWEST_POINTS; n++) {
        int count = counts[n], first = SLV_MIN(SLV_MAX(reach - count / 2, from), to - count);
        differences d;
        take_differences(values + first, count, &d);
        if (!between && !has_smooth_end(&d)) break;
        if (largest(&d, SLV_MIN(count - 1, 4)) > SMOOTH_SHARE * largest(&d, 1)) continue;
        double s = cell - first + share, value = polynomial(&d, s);
        return between ? limit_between(&d, cell - first, value) : limit_beyond(&d, s, value);
    }
    if (between) return left + share * (right - left);
    return isnan(left) ? right : left;
}
