/* Every constant that tunes the interior scheme and the length of a step, with its reason. Those of
 * the boundary are in boundary/kernels/boundary_tuning.h. */
#ifndef SLV_INTERIOR_KERNELS_INTERIOR_TUNING_H
#define SLV_INTERIOR_KERNELS_INTERIOR_TUNING_H

/* ---- Flux splitting and WENO weights ---- */

/* Boundary states limit the step, but only this share of their speed goes into the splitting. That
 * is enough for stability, and the splitting's speed is the interior's dissipation. */
static const double BOUNDARY_SPLITTING = 0.5;
/* Speeds along the axes that agree to this share are equal but for round-off, and are made so. */
static const double SAME_SPEED = 1e-12;
/* The weights' epsilon, over the squared split fluxes. At order 3 it is also divided by the squared
 * number of points, which keeps the order at extrema. WENO-Z needs it only against
 * division by 0. */
static const double THIRD_ORDER_EPSILON = 16, FIFTH_ORDER_EPSILON = 1e-12;
/* Jiang and Shu's 1e-6, for split fluxes that lack their factor of 1/2. */
static const double CLASSIC_EPSILON = 4e-6;
/* Two floors under epsilon. The first, a share of a variable's largest flux, bounds the weights
 * beside an exact 0. The second avoids 0/0, and its cube is still a normal number. */
static const double RELATIVE_FLOOR = 1e-20, ABSOLUTE_FLOOR = 1e-100;

/* ---- The hybrid flux ---- */

/* The linear flux has this share of the upwind one's dissipation. Within so many points of a
 * boundary that extrapolates it has all, or sound between walls would grow by 0.4% a step. */
static const double UPWIND_SHARE = 0.2;
enum { UPWIND_ZONE = 12 };
/* A face is rough where a variable's highest differences exceed a share of its variation plus a
 * share of its size. The first, by reach, lets a sine of 20 or 12 points pass; more lets
 * shocks ring. */
static const double ROUGH_VARIATION[] = {0, 0, 0.03, 0.05};
static const double ROUGH_SIZE = 1e-3;
/* At order 3, so is a face with a jump of this share of the size. Without that, a shock that
 * converges on a point amplified noise by 1e6. */
static const double STEEP_JUMP = 0.03;
/* A scalar's size is its own magnitude plus this share of its largest. */
static const double LARGEST_SHARE = 1e-3;
/* Sizes shrink to this multiple of the scalars' relative range, so that weak jumps are seen too. */
static const double RANGE_TO_SIZE = 3;
/* They keep this share of the variable and of its flux over the speed, so round-off is
 * not rough. */
static const double LEAST_SIZE = 2e-4;
/* The root of the weights' epsilon, over a wave's size. */
static const double SOFTNESS = 1e-6;
/* Every wave is split with at least this share of the fastest local speed. Below 0.3, a strong
 * shock that lies along the grid breaks up. */
static const double LEAST_SPEED = 0.5;
/* A wave's speed turns round if it bends by more than a share of its change across the face. 2/9 is
 * exact for a parabola, and serves uncoupled laws; in a system, a gas's strong shock comes close to
 * the larger share. The other two are shares of the fastest speed: an excess below the first is
 * noise, and the second takes the wave to first order. */
static const double TURNING_BEND[] = {0.5, 2.0 / 9}, LEAST_TURN = 0.005, FULL_TURN = 0.02;
/* No speed turns round within a jump below this share of each variable's size. */
static const double TURNING_JUMP = 0.02;
/* Without closed forms, the outer waves cost the fourth power of the variables. More than these
 * share one set of weights. */
enum { MOST_SEPARATED = 12 };
/* An outer wave stands apart if its gaps to the others multiply to this share of what they could,
 * and the speeds spread by this share of their mean. */
static const double LEAST_GAPS = 0.02, LEAST_SPREAD = 1e-3;

/* ---- Bounds ---- */

/* Shares of the variable's range. A debt below the first is round-off. One above the second is
 * passed on if no neighbour can pay it, for up to so many rounds. If it stays above the third, its
 * point fails. */
static const double NO_DEBT = 1e-13, STRAY_DEBT = 1e-8, BAD_DEBT = 1e-6;
enum { LOAN_ROUNDS = 5 };
/* After the first round, a debt counts only above this share of the largest. */
static const double SMALL_DEBT = 1e-2;
/* A marked point may owe this much more: first order makes no debt, but carries the old ones. */
static const double MARKED_DEBT = 4;
/* A point that weighs less in the totals counts as this much, so that it can take part. */
static const double LEAST_LENDING_WEIGHT = 0.1;
/* A bound that first order cannot keep after so many halvings is one that the equations break. */
enum { BOUND_HALVINGS = 3 };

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
/* A marked face's flux is split with this multiple of its own fastest speed, at most the grid's. */
static const double MARKED_SPEED = 4;

/* ---- Diffusion ---- */

/* In diffusivity over squared spacing: the decay of the grid's fastest mode, (7/3)^2. And the rate
 * below which the two-point flux keeps a point beside a boundary positive. */
static const double FASTEST_DECAY = 49.0 / 9, MARKED_DECAY = 3;
/* The share of the stable step that diffusion takes; the boundary's modes are a little faster. */
static const double DIFFUSION_MARGIN = 0.8;
/* A step is too long if it ends with a diffusivity for which it is this many stable ones. */
static const double STALE_DIFFUSION = 1.3;
/* A face's density is at least this share of its points', since the step goes by theirs. */
static const double THINNEST_FACE = 0.8;
/* A negative diffusivity below this share of the largest is an undershoot at a front. */
static const double NEGATIVE_SHARE = 0.05;

/* ---- Shores ---- */

/* A point is on a shore if it is shallower than this share of a neighbour. With a twentieth, a
 * flood over cones reached twice its true speed. */
static const double SHALLOW_SHARE = 0.5;
/* A slope is at most this multiple of either difference. */
static const double SHORE_SLOPE = 1.5;
/* Below a cliff of this share of its depth, a point has no slopes; they would make noise grow. */
static const double HIGH_CLIFF = 0.5;
/* The share of its depth that a point may lose in a step. */
static const double MOST_DRAIN = 0.9;

/* ---- Interfaces ---- */

/* A jump of the medium is measured by how far it raises the squared speeds of a stencil across it,
 * as a share of the largest. One above the first share is an interface. So is one above the second
 * that exceeds both its neighbours by the factor, which no smooth medium has. */
static const double STEEP_MEDIUM = 0.25, FAINT_MEDIUM = 1e-9, LONE_JUMP = 8;
/* A wave slower than this share of the fastest runs into neither side. */
static const double RESTING_WAVE = 1e-6;

/* ---- The length of a step ---- */

/* The paper's, and stable for every shipped tableau of order 3 or more. */
static const double DEFAULT_CFL = 0.8;
/* By dimension, for ssprk54 at order 5: longer steps ring at shocks. */
static const double LONG_CFL[] = {0, 1.2, 1.6, 1.6};
/* First-order fluxes keep a state admissible only below 1. */
static const double MARKED_CFL = 0.9;
/* Growth per step of the worst Fourier mode: what a default may have (two-stage methods have some
 * at any step), and what counts as unstable. */
static const double HARMLESS_GROWTH = 2e-5, UNSTABLE_GROWTH = 1e-2;
/* A default stays this far below the stable CFL number, since speeds change within a step. */
static const double CFL_MARGIN = 0.9;
/* Step times stiffness for an explicit source. All usual methods are stable up to 2. */
static const double EXPLICIT_SOURCE_STEP = 1.5;
/* A source that slows an explicit tableau more than this shows that the choice was a mistake. */
static const double MOST_SOURCE_SLOWDOWN = 1000;
/* A step was planned on stale speeds, and is taken again, if it ends with waves above this CFL
 * number and above this multiple of the one intended. */
static const double STALE_CFL = 2, STALE_RATIO = 1.5;
/* Between neighbours that differ by more than 1/SPEED_SAMPLES of a variable's scale, speeds are
 * taken at that spacing. A jump that changes the split flux by less than the share is noise. */
enum { SPEED_SAMPLES = 16 };
static const double FAINT_JUMP = 1e-4;
/* A step below this share of the time reached has collapsed: the run would never end. */
static const double COLLAPSED_STEP = 1e-8;
enum {
    TRIES_PER_HALVING = 8, /* marks that still spread after these need a shorter step */
    MOST_HALVINGS = 30     /* a failure at 1e-9 of the usual step is not the step's fault */
};

/* ---- The source's error in time ---- */

/* A variable's size is at least this share of the largest that it has been. */
static const double PEAK_SHARE = 1e-6;
/* A variable in a stiff balance is as large as what flows through it in so many steps. */
static const double BALANCED_STEPS = 30;
/* Of the source's change over a step, times the cube root of the tolerance. In a decay, that change
 * then allows a little more than the estimate itself does. */
static const double SLOPE_WEIGHT = 0.2;
/* The error need not be below the grid's own: so many third differences in a usual step. */
static const double GRID_ALLOWANCE = 4;
/* The next step is SAFETY times what the error would just allow, within these factors. */
static const double STEP_SAFETY = 0.8, MOST_SHRINKING = 0.1, MOST_GROWTH = 5;
/* Errors, as shares of the allowed one. The first lets a step grow all it may, and from the second
 * on it would shrink. */
static const double NEGLIGIBLE_ERROR = 4e-3, LIMITING_ERROR = 0.5;
/* No step is shortened below these shares of the usual one and of the time, which would be lost. */
static const double SHORTEST_OF_STEP = 0x1p-60, SHORTEST_OF_TIME = 0x1p-44;
/* A transient takes some hundred steps. So many in a row, below this share of the usual one, show
 * a source that will never settle. */
enum { CRAWLING_STEPS = 20000 };
static const double CRAWLING_SHARE = 1e-3;

/* ---- Data that change in time ---- */

/* Within two steps, a part of the data may swing by this share of its range over the run. That
 * range is found in so many pieces, since interval arithmetic overrates a long one. */
static const double MOST_SWING = 0.5;
enum { RANGE_PIECES = 256 };
/* A swing within this share of a step is a jump. */
static const double SLIVER = 0x1p-30;
/* The search for a swing needs 60 intervals, unless their bounds are too wide to tell anything. */
enum { SWING_INTERVALS = 400 };

/* ---- Bodies of revolution ---- */

/* A stencil counts as a jump from where its highest difference is this share of its variation, and
 * in full from twice that. A wave of eight points stays below it, and a captured shock above. */
static const double LEAST_JUMP = 0.25;
/* Variation below this share of a variable's own size is none. */
static const double JUMP_FLOOR = 1e-3;

#endif
