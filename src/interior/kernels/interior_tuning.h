/* Every constant that tunes the interior scheme and the length of a step, with its reason. Those of
 * the boundary are in boundary/kernels/boundary_tuning.h. */
#ifndef SLV_INTERIOR_KERNELS_INTERIOR_TUNING_H
#define SLV_INTERIOR_KERNELS_INTERIOR_TUNING_H

/* ---- Flux splitting and WENO weights ---- */

/* Boundary states limit the step, but only this share of their speed goes into the splitting. That
 * is enough for stability, and the splitting's speed is the interior's dissipation. */
static const double BOUNDARY_SPLITTING = 0.5;
/* The weights' epsilon, over the squared split fluxes. At order 3 it is also divided by the squared
 * number of points, which keeps the order at extrema. WENO-Z needs it only against division by 0.
 */
static const double THIRD_ORDER_EPSILON = 16, FIFTH_ORDER_EPSILON = 1e-12;
/* Jiang and Shu's 1e-6, for split fluxes that lack their factor of 1/2. */
static const double CLASSIC_EPSILON = 4e-6;
/* Two floors under epsilon. The first, a share of a variable's largest flux, bounds the weights
 * beside an exact 0. The second avoids 0/0, and its cube is still a normal number. */
static const double RELATIVE_FLOOR = 1e-20, ABSOLUTE_FLOOR = 1e-100;

/* ---- Implicit stages ---- */

enum {
    NEWTON_ITERATIONS = 100, /* enough to halve a bracket to round-off */
    PLAIN_ITERATIONS = 3,    /* without a bracket; they settle nearly every point */
    NEWTON_PATIENCE = 12     /* after these, every other iteration bisects */
};
/* Of the value. Convergence is quadratic, so the error after such a change is its square. */
static const double NEWTON_TOLERANCE = 1e-8;
/* Of a variable's scale. Smaller changes are round-off. */
static const double NEWTON_NOISE = 1e-14;
/* A change this much smaller than the last leaves an error of 1e-9 of the source's effect. */
static const double NEWTON_CONTRACTION = 1e-3;
/* Damping rises by this factor after a refused iteration and falls by it after a good one. Below
 * the least it would change nothing but the order of convergence, so it is dropped. */
static const double DAMPING_FACTOR = 4, LEAST_DAMPING = 1e-2;

/* ---- Marks ---- */

/* Points this near a failure are marked with it, since they would fail in the next stages. */
enum { MARK_RADIUS = 2 };
/* A point beside the last step's marks is marked in advance while one of its positive quantities is
 * below this share of a value in its stencil: the usual undershoot at a jump would take it to 0. */
static const double PRECARIOUS_SHARE = 0.05;

/* ---- The length of a step ---- */

/* The paper's, and stable for every shipped tableau of order 3 or more. */
static const double DEFAULT_CFL = 0.8;
/* Growth per step of the worst Fourier mode: what a default may have (two-stage methods have some
 * at any step), and what counts as unstable. */
static const double HARMLESS_GROWTH = 2e-5, UNSTABLE_GROWTH = 1e-2;
/* A default stays this far below the stable CFL number, since speeds change within a step. */
static const double CFL_MARGIN = 0.9;
/* Step times stiffness for an explicit source. All usual methods are stable up to 2. */
static const double EXPLICIT_SOURCE_STEP = 1.5;
/* A source that slows an explicit tableau more than this shows that the choice was a mistake. */
static const double MOST_SOURCE_SLOWDOWN = 1000;
/* A step that ends with waves at this CFL number was planned on stale speeds, and is taken again.
 */
static const double STALE_CFL = 2;
/* A step below this share of the time reached has collapsed: the run would never end. */
static const double COLLAPSED_STEP = 1e-8;
enum {
    TRIES_PER_HALVING = 8, /* marks that still spread after these need a shorter step */
    MOST_HALVINGS = 30     /* a failure at 1e-9 of the usual step is not the step's fault */
};

#endif
