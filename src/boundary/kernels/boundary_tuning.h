/* Every constant that tunes the boundary treatment, with its reason. Lengths are in spacings.
 * A table "by reach" has the entry for order 3 at index 2, and that for order 5 at index 3. */
#ifndef SLV_BOUNDARY_KERNELS_BOUNDARY_TUNING_H
#define SLV_BOUNDARY_KERNELS_BOUNDARY_TUNING_H

/* ---- The points of a fit (view.c, stencil.c, fit.c) ---- */

/* By reach: the radius of a stencil, and the width of its Gaussian weights. Narrower ones are
 * unstable at some offsets, and wider ones less accurate. */
static const double STENCIL_RADIUS[] = {0, 0, 3.2, 5.4}, STENCIL_WIDTH[] = {0, 0, 1.5, 2.5};
/* Distances along the boundary count this much more, since extrapolation runs along the normal. */
static const double TANGENT_STRETCH = 1.3;
/* The same on a surface, which has far more points for each term, and on an open one that follows
 * the grid. The latter keeps the least width, 5 or 3 points, that determines the full degree. */
static const double SURFACE_STRETCH = 1.6, FLAT_STRETCH = 2;
/* Enough points to smooth the data, and to leave a residual that can be judged. */
static const double POINTS_PER_TERM = 1.5;
/* Where points are scarce, the radius grows in steps small enough to add only a few at a time.
 * The most that it may grow is by the number of axes. */
static const double WIDENING = 1.1, MOST_WIDENING[] = {0, 3, 3, 2};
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
/* Corners are looked for just inside the boundary, as far as a fit gives its points much weight. */
static const double CORNER_DEPTH = 0.5, CORNER_DISTANCE = 4;
/* On a surface, in this many directions, and deeper, so that a ball is open from a radius of 9.3
 * on. In a smaller one, fits of degree 4 let noise grow unless they heed it, and those of degree 3
 * feed the slowest sound by 0.3% a period. So a way that is free at the second depth makes a
 * hollow and no corner, as in a ball of radius 5. */
enum { CORNER_WAYS = 8 };
static const double SURFACE_CORNER_DEPTH = 0.9, HOLLOW_DEPTH = 2;
/* A point this far to either side of the normal still counts as lying in front of the node. */
enum { BESIDE_NORMAL = 3 };
/* Fits of degree 4 grow between walls. Lower ones need more points for each term to stay quiet;
 * the pair is for degrees up to 2, and for higher ones. */
enum { CONFINED_DEGREE = 3 };
static const double CONFINED_POINTS_PER_TERM[] = {4, 3};
/* The same pair: a residual of this share of the data's variation is noise, and halves
 * the trust. */
static const double NOISE_SHARE[] = {0.1, 0.03};

/* ---- Trust in a polynomial (trust.h) ---- */

/* A variable's scale is never below this share of its largest value on the grid. */
static const double GRID_SHARE = 0.01;
/* The far end of a stencil differs from the near one by about this many RMS differences. */
static const double SPREAD_TO_RANGE = 4;
/* By reach: the residual that halves the trust. Smooth data on a coarse grid stay well below it,
 * and a captured shock lies well above. */
static const double ROUGH_RESIDUAL[] = {0, 0, 5e-3, 1e-3};
/* Less trust than this is none, which saves the work on a polynomial through a shock. */
static const double LEAST_TRUST = 1e-4;
/* Linear waves never steepen, and need not stay positive. A wave of a dozen spacings leaves this
 * much more, and a fallback would take its energy. */
static const double LINEAR_ALLOWANCE = 10;
/* The same for how far the condition moves the fit's value. A shock that arrives does that. */
static const double VALUE_GAP = 0.05;
/* Ghosts may be this many times thinner than the fluid before they cost trust. A sharp switch would
 * make the force on a body chatter. */
static const double THIN_GHOST = 2;
/* Data that vary by less than this share are constant but for round-off. */
static const double CONSTANT_SHARE = 1e-12;

/* ---- Waves and conditions (condition.h, report.h, method.c) ---- */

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

/* ---- Strong waves (trace.h, curves.h, riemann.h) ---- */

/* A jump below this share of a variable's scale is linear, with an error of its square or cube. */
static const double WEAK_JUMP = 0.03;
/* The same for a stride along a wave's curve, whose error is then about 1e-3. So many strides span
 * eight decades. */
static const double STRIDE = 0.1;
enum { MOST_STRIDES = 200 };
/* Bounds on the search for the waves' strengths; it usually takes three to six shots. */
enum { MOST_SHOTS = 30, SHOT_HALVINGS = 10 };
/* A miss below the first is a root. A shot that leaves the second share of it has found
 * the least. */
static const double MET_MISS = 1e-5, LEAST_PROGRESS = 0.999;
/* The search for a shock that comes in starts at this strength, and ends at 256 times as much. */
static const double FIRST_SHOCK = 0.25;
enum { SHOCK_DOUBLINGS = 9 };

/* ---- Media and shores (places.h, shore_trace.h) ---- */

/* A medium is foreign if it changes a state or its flux by more than this share. */
static const double MEDIUM_GAP = 0.5;
/* The choking depth is found to 1e-6, and the flux is greatest there. Each of Newton's steps may
 * triple the depth, which is enough to rise from any film. */
enum { CHOKE_HALVINGS = 20, SHORE_ITERATIONS = 60 };

/* ---- Outflows (outflow.h, nodes.c) ---- */

/* The absorbing slope fades out for waves slower than this share of the fastest. */
static const double SLOW_INFLOW = 0.1;
/* It is at most this share of the outgoing waves' slope. Plane sound reaches that at 60 degrees. */
static const double OUTGOING_SHARE = 0.5;
/* A flux that matches a source within this share balances it. */
static const double BALANCE_SHARE = 0.1;
/* A source that would change the initial state by this share in the run makes it a stale
 * outside. */
static const double STALE_SHARE = 0.01;

/* ---- Stiff sources (layer.h); the first five come from the spectrum of the linear step ---- */

/* In usual steps: what a source damps within this time is filtered out of the inverse Lax-Wendroff
 * procedure. The filter biases the slope, so it is as weak as stability allows. */
static const double FILTER_TIME = 0.75;
/* The modes' time, in times for the fastest wave to cross a spacing. */
static const double MODE_TIME = 1.5;
/* The grid takes none of a mode of which less than the first share survives that time, and all of
 * one beyond the second. These are layers of about a quarter of a spacing, and of six. */
static const double THIN_LAYER = 0.15, WHOLE_WAVE = 0.8;
/* A thin layer is halved if the condition responds to it this much less than to a frozen wave. */
static const double FAINT_LAYER = 0.6;
/* A source that changes no frozen wave by this share within the modes' time is mild. */
static const double MILD_CHANGE = 0.03;
/* The least speed of a layer's mode, over its frozen one. Much less would not keep layers apart. */
static const double LAYER_SPEED = 1e-4;
/* In modes' times: what a source leaves alone for this long counts as conserved across a layer. */
static const double CONSERVED_TIME = 30;
/* A layer whose iteration shrinks its change by less than this has no steady state. */
static const double LAYER_CONTRACTION = 0.9;

/* ---- Diffusion (diffusive.c, diffusive_start.h, moves.h) ---- */

/* A point this close to the boundary hardly feels a condition on the value, and noise grows there
 * from a cell Peclet number of 30. So the ghosts get up to this share more of the correction. */
static const double CLOSE_POINT = 0.1, OVERCORRECTION = 0.5;
/* Below this cell Peclet number a steep profile is a layer and no shock. The residual and the
 * value's gap may then be this many times as large, or a cylinder's wall would mostly fall back. */
static const double LAYER_PECLET = 100, LAYER_RESIDUAL = 30, LAYER_GAP = 4;
/* Trust this close to 1 is whole, which saves the work on a fallback. */
static const double WHOLE_TRUST = 1e-6;
/* The waves' share beside K in the straight profile's moves, so that K comes first. */
static const double TRACE_OF_WAVES = 1e-5;
/* Each gains five digits where K leads, and 0.3 where the waves do. */
enum { LOW_ITERATIONS = 4, MOVE_ITERATIONS = 12 };
/* Equations that miss a diffusing variable still reach it through that trace, but faintly. */
static const double FAINT_PIVOT = 3e-4;

/* A diffusivity that differs by this factor beyond the boundary belongs to another medium. */
static const double FOREIGN_DIFFUSIVITY = 3;

/* ---- The ledger (quadrature.c, ledger.c, settle.h) ---- */

/* By reach, the points whose weights change at an aligned boundary, and the width of the Gaussian
 * that favours the nearest. With these all weights are positive. */
static const int RULE_POINTS[] = {0, 0, 3, 6};
static const double RULE_WIDTH = 3;
/* The nearest points pay in these shares. Steeper ones grow at order 5, by up to 20% a step, and
 * flatter ones by 0.1% under integrators that damp little. */
static const double PAYER_SHARES[] = {8, 4, 2, 1};
/* Payers that weigh less than this share of a cell are left alone. */
static const double LEAST_PAYING_WEIGHT = 0.1;
/* A point can afford a payment if this many would leave it admissible: two accounts may meet in it,
 * and the step itself needs as much again. Its share is halved so often before it pays nothing. */
static const double PAYMENT_MARGIN = 4;
enum { SHARE_HALVINGS = 14 };
/* Payers that can afford this share of a debt pay all of it. Mostly the shock that made the debt
 * brings them the rest, and otherwise a few halvings of the step do. */
static const double LEAST_MEANS = 1e-3;
/* An oblique account is not exact anyway. With the value above, a cold blast around a body takes
 * 7 to 20 times as long, for at best half the drift. */
static const double LEAST_OBLIQUE_MEANS = 0.03;
/* Water pays by its depth once a usual payer would change by more than this share. */
static const double SHALLOW_PAYMENT = 0.02;
/* Normals that turn by more than this over a spacing belong to a corner, not to a curve. */
static const double SHARPEST_BEND = 0.4;
/* In square spacings. It leaves a surface flat in a direction in which no normal is known. */
static const double SHAPE_RIDGE = 0.01;
/* By reach: an oblique account counts by half at this share of the residual that halves
 * the trust. */
static const double LEDGER_ROUGHNESS[] = {0, 0, 0.02, 0.1};
/* A flux below this share of speed times scale is round-off. */
static const double NO_FLUX = 1e-12;

#endif
