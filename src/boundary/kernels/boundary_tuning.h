/* Every constant that tunes the boundary treatment, with its reason. Lengths are in spacings.
 * A table "by reach" has the entry for order 3 at index 2, and that for order 5 at index 3. */
#ifndef SLV_BOUNDARY_KERNELS_BOUNDARY_TUNING_H
#define SLV_BOUNDARY_KERNELS_BOUNDARY_TUNING_H

/* ---- The points of a fit (stencil.c, fit.c) ---- */

/* By reach: the radius of a stencil, and the width of its Gaussian weights. Narrower ones are
 * unstable at some offsets, and wider ones less accurate. */
static const double STENCIL_RADIUS[] = {0, 0, 3.2, 5.4}, STENCIL_WIDTH[] = {0, 0, 1.5, 2.5};
/* Distances along the boundary count this much more, since extrapolation runs along the normal. */
static const double TANGENT_STRETCH = 1.3;
/* Enough points to smooth the data, and to leave a residual that can be judged. */
static const double POINTS_PER_TERM = 1.5;
/* Where points are scarce, the radius grows in steps small enough to add only a few at a time. */
static const double WIDENING = 1.1, MOST_WIDENING = 3;
/* A monomial that the lower ones match to this share is not determined by the points. */
static const double DEPENDENT_SHARE = 1e-5;
/* By degree, the most that a fit may amplify noise at its ghosts: several times what it does beside
 * an open wall. */
static const double MOST_AMPLIFICATION[] = {2, 30, 100, 400, 1200};

/* ---- Confined nodes, in corners and gaps (room.c) ---- */

/* By reach: the depth of fluid below which fits of full degree were seen to grow. */
static const double OPEN_DEPTH[] = {0, 0, 5, 8};
/* Less fluid than this does not determine a parabola across the gap. */
static const double LEAST_DEPTH = 2;
/* A cell's diagonal. In a thinner slit, grid lines no longer join the fluid points. */
static const double SLIT_DEPTH = 1.42;
/* Corners are looked for just inside the boundary, as far as a fit gives its points much weight. */
static const double CORNER_DEPTH = 0.5, CORNER_DISTANCE = 4;
/* A point this far to either side of the normal still counts as lying in front of the node. */
enum { BESIDE_NORMAL = 3 };
/* Fits of degree 4 grow between walls. Lower ones need more points for each term to stay quiet;
 * the pair is for degrees up to 2, and for 3. */
enum { CONFINED_DEGREE = 3 };
static const double CONFINED_POINTS_PER_TERM[] = {4, 3};
/* The same pair: a residual of this share of the data's variation is noise, and halves the trust.
 */
static const double NOISE_SHARE[] = {0.1, 0.03};

/* ---- Trust in a polynomial (trust.h) ---- */

/* A variable's scale is never below this share of its largest value on the grid. */
static const double GRID_SHARE = 0.01;
/* The far end of a stencil differs from the near one by about this many RMS differences. */
static const double SPREAD_TO_RANGE = 4;
/* By reach: the residual that halves the trust. Smooth data on a coarse grid stay well below it,
 * and a captured shock lies well above. */
static const double ROUGH_RESIDUAL[] = {0, 0, 5e-3, 1e-3};
/* A confined fit has a lower degree, and so leaves this much more of smooth data. */
static const double CONFINED_ALLOWANCE = 3;
/* The same for how far the condition moves the fit's value, and its change over a spacing. Steep
 * data, and shocks that arrive, do that. */
static const double VALUE_GAP = 0.05, SLOPE_GAP = 0.2;
/* Data that vary by less than this share are constant but for round-off. */
static const double CONSTANT_SHARE = 1e-12;

/* ---- Waves and conditions (waves.h, condition.h) ---- */

/* Shares of the fastest speed. A wave below the first is at rest, within the error of a computed
 * multiple eigenvalue. One below the second may count either way when conditions are counted. */
static const double AT_REST = 1e-6, NEARLY_AT_REST = 0.01;
/* Far above round-off, and far below the pivot of any usable condition. */
static const double SINGULAR_PIVOT = 1e-8;
/* Newton's method on a condition. The error after a change of this share is its square. */
enum { CONDITION_ITERATIONS = 40 };
static const double CONDITION_TOLERANCE = 1e-9;
/* The inverse Lax-Wendroff procedure divides by a wave's speed, so it fades out for waves slower
 * than this share of the fastest. */
static const double SONIC_SHARE = 0.3;
/* At order 5, a node that imposes a condition is stable while no wave crosses more than this share
 * of a spacing in a step. */
static const double NODE_CFL = 0.4;
/* Tan and Shu's, in the weights of their extrapolation (classic.h). */
static const double EXTRAPOLATION_EPSILON = 1e-6;

/* ---- Stiff sources (stiff.h); times are in usual steps, and come from the linear spectrum ---- */

/* A source that acts within the first time leaves a layer too thin for the grid, and one that acts
 * within the second counts as instantaneous. */
static const double LAYER_TIME = 1.5, INSTANT_TIME = 0.14;
/* What acts within this time is filtered out of the inverse Lax-Wendroff procedure, where the
 * nearest point is NEAR_DEPTH or FAR_DEPTH away. The filter biases the slope, so it is as weak as
 * stability allows. */
static const double NEAR_FILTER_TIME = 0.25, FAR_FILTER_TIME = 0.75;
static const double NEAR_DEPTH = 0.5, FAR_DEPTH = 0.9;
/* A condition that responds to less than this share of a relaxed wave does not steer it. */
static const double LEAST_RESPONSE = 0.1;
/* A condition is dropped once the relaxed waves leave at this share of the frozen ones' speed. */
static const double LEAVING_SHARE = 0.1;

#endif
