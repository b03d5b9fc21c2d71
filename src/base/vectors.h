/* Arithmetic on positions and directions in space. Along an axis that the case lacks, their
 * component is 0. A result may overwrite an operand. */
#ifndef SLV_BASE_VECTORS_H
#define SLV_BASE_VECTORS_H

#include "base/core.h"

#include <math.h>

static inline double slv_dot(const double a[SLV_AXES], const double b[SLV_AXES])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Here alone, the result must not overwrite an operand. */
static inline void slv_cross(const double a[SLV_AXES], const double b[SLV_AXES],
                             double product[SLV_AXES])
{
    for (int d = 0; d < SLV_AXES; d++) {
        int next = (d + 1) % SLV_AXES, last = (d + 2) % SLV_AXES;
        product[d] = a[next] * b[last] - a[last] * b[next];
    }
}

/* The largest of three numbers, such as the speeds along the axes. */
static inline double slv_largest(const double values[SLV_AXES])
{
    return fmax(fmax(values[0], values[1]), values[2]);
}

static inline double slv_length(const double a[SLV_AXES])
{
    return sqrt(slv_dot(a, a));
}

/* sum = a + factor b */
static inline void slv_add_scaled(const double a[SLV_AXES], double factor, const double b[SLV_AXES],
                                  double sum[SLV_AXES])
{
    for (int d = 0; d < SLV_AXES; d++) sum[d] = a[d] + factor * b[d];
}

static inline void slv_way(const double from[SLV_AXES], const double to[SLV_AXES],
                           double way[SLV_AXES])
{
    for (int d = 0; d < SLV_AXES; d++) way[d] = to[d] - from[d];
}

static inline void slv_scale(const double a[SLV_AXES], double factor, double product[SLV_AXES])
{
    for (int d = 0; d < SLV_AXES; d++) product[d] = factor * a[d];
}

static inline double slv_distance(const double a[SLV_AXES], const double b[SLV_AXES])
{
    double way[SLV_AXES];
    slv_way(a, b, way);
    return slv_length(way);
}

/* Returns the length that it had; 0 stays 0. */
static inline double slv_normalize(double a[SLV_AXES])
{
    double length = slv_length(a);
    for (int d = 0; length > 0 && d < SLV_AXES; d++) a[d] /= length;
    return length;
}

/* The unit normal from which the corners run anticlockwise. Returns twice the area. */
static inline double slv_triangle_normal(const double a[SLV_AXES], const double b[SLV_AXES],
                                         const double c[SLV_AXES], double normal[SLV_AXES])
{
    double ab[SLV_AXES], ac[SLV_AXES];
    slv_way(a, b, ab);
    slv_way(a, c, ac);
    slv_cross(ab, ac, normal);
    return slv_normalize(normal);
}

/* Completes a unit vector to a right-handed frame. If the vector is square to some axis, such an
 * axis is the first of the two. */
static inline void slv_complete_frame(const double along[SLV_AXES], double across[2][SLV_AXES])
{
    int least = 0;
    for (int d = 1; d < SLV_AXES; d++)
        if (fabs(along[d]) < fabs(along[least])) least = d;
    for (int d = 0; d < SLV_AXES; d++) across[0][d] = (d == least) - along[least] * along[d];
    slv_normalize(across[0]);
    slv_cross(along, across[0], across[1]);
}

#endif
