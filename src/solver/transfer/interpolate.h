/* Interpolation on a line of evenly spaced values that may hold shocks and gaps. */
#ifndef SLV_SOLVER_TRANSFER_INTERPOLATE_H
#define SLV_SOLVER_TRANSFER_INTERPOLATE_H

/* It reads at most this many values, as nearly centred as the gaps allow. */
enum { SLV_INTERPOLATED = 6 };

/* The value at `share` of the way from values[reach - 1] to values[reach], of 2 reach values among
 * which NaN is a gap. It reads nothing beyond a gap, and is NaN if both of those two are.
 *
 * It is of up to sixth order where the values are smooth, and linear elsewhere. It lies between its
 * two neighbours, except at a smooth extremum and past a smooth end. */
double slv_interpolate(const double *values, int reach, double share);

#endif
