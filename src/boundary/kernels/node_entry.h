/* What the library and the compiled boundary kernels say to each other.
 *
 * A node is a point where a grid line meets the boundary. It supplies the ghosts on that line: the
 * values beyond the boundary that the interior's stencils read. */
#ifndef SLV_BOUNDARY_KERNELS_NODE_ENTRY_H
#define SLV_BOUNDARY_KERNELS_NODE_ENTRY_H

#include "interior/kernels/sweep_entry.h"

/* A node fits a polynomial to nearby fluid points. The polynomial's jet is its value and its
 * gradient at the node. Its outputs are the jet, the second derivatives and the ghosts. With
 * `slopes`, the ghosts' derivatives across their line follow, for each other axis in
 * cyclic order. */
#define SLV_JET(axes) (1 + (axes))
#define SLV_CURVATURES(axes) ((axes) * ((axes) + 1) / 2)
#define SLV_FIT_OUTPUTS(axes, reach, slopes)                                                       \
    (SLV_JET(axes) + SLV_CURVATURES(axes) + (1 + (slopes) * ((axes)-1)) * (reach))
/* The coefficients of a polynomial of some degree, and of the full one. */
#define SLV_TERMS(axes, degree)                                                                    \
    (((degree) + 1) * ((axes) > 1 ? (degree) + 2 : 2) * ((axes) > 2 ? (degree) + 3 : 3) / 6)
#define SLV_FIT_TERMS(axes, reach) SLV_TERMS(axes, 2 * (reach)-2)
/* The length of a row of a stencil, in whole groups. */
#define SLV_FIT_WIDTH(axes, reach, slopes)                                                         \
    ((SLV_FIT_OUTPUTS(axes, reach, slopes) + SLV_FIT_TERMS(axes, reach) + SLV_GROUP - 1) /         \
     SLV_GROUP * SLV_GROUP)

/* No node reads a point farther than this from its own, in spacings. */
enum { SLV_FARTHEST = 18 };

/* The way from a node's nearest point to another that it reads. */
typedef struct {
    int8_t of[SLV_INDICES];
} slv_shift;

static inline slv_ijk slv_shifted(slv_ijk at, slv_shift way)
{
    return slv_plus(at, (slv_ijk){{way.of[0], way.of[1], way.of[2]}});
}

static inline slv_shift slv_shift_of(slv_ijk way)
{
    return (slv_shift){{(int8_t)way.of[0], (int8_t)way.of[1], (int8_t)way.of[2]}};
}

/* A least-squares fit is linear in the data, so it is stored as a matrix with a row for each input.
 * Its columns give in turn:
 *
 *   1. the second derivatives and the ghosts of the best polynomial whose jet is 0;
 *   2. the jet of the best polynomial of all;
 *   3. the data's components in an orthonormal basis of the polynomials, which give the residual.
 *
 * A later stage knows its jet already, and needs only the first part.
 *
 * The inputs are the points' differences from the nearest one. In three dimensions there are six
 * times as many points as terms, so the inputs are the moments of those differences instead: their
 * weighted sums with each monomial, in the order 1, x, y, z, xx, xy, xz, yy and so on. */
typedef struct {
    size_t number; /* in the order in which they were made */
    int count;
    const slv_shift *points;
    slv_range hull; /* of the points */
    /* For moments: the first points of strips, each SLV_GROUP long in x, sorted by x, z and y. */
    int strip_count;
    const slv_shift *strips;
    double offset[SLV_AXES]; /* of the node, from which the monomials count, in spacings */
    const double *weights;   /* of the points, or of those of the strips; they sum to 1 */
    const double *rows;      /* SLV_FIT_WIDTH numbers for each input */
    /* The derivative of each output of the first part by each entry of a prescribed jet. */
    double response[SLV_CURVATURES(SLV_AXES) + SLV_AXES * SLV_MAX_REACH][SLV_JET(SLV_AXES)];
    /* Of the jet. To meet a condition on it at the least cost, a fit moves along its columns. */
    double covariance[SLV_JET(SLV_AXES)][SLV_JET(SLV_AXES)];
    bool trusted; /* whether the points support a high-order boundary at all */
    /* In a corner or a gap, 1 over the share of the data's variation at which a residual counts as
     * noise. Elsewhere 0. */
    double noise_sensitivity;
} slv_stencil;

/* The mirror image of a ghost, as a mean of grid points. */
typedef struct {
    int64_t count; /* leaves no padding, so that images can be compared */
    slv_shift points[1 << SLV_AXES];
    double weights[1 << SLV_AXES];
    /* The share of its points' mean depth that lies beyond the image's own. The normal velocity is
     * too large by as much, and in the flow along a cone that would keep the wall falling back. It
     * is 0 where it is to stay. */
    double excess_depth;
} slv_image;

typedef struct {
    slv_ijk at; /* the nearest fluid point on its grid line */
    double x[SLV_AXES], normal[SLV_AXES];
    int axis, side;  /* the way from that point to the ghosts */
    double distance; /* from that point, in spacings */
    double depth;    /* of that point along the normal, as a length */
    int image_count;
    bool has_line; /* the line has three fluid points in a row there */
    const slv_stencil *stencil;
    const slv_image *images; /* of the first ghosts, if the node may have to mirror */
    uint64_t sealed;         /* see model/sealed.h */
    const double *outside;   /* an outside state at t = 0: at the node, then at the nearest point */
    bool keeps_balance;      /* a wave that repeats its nearest value does so in W, and not in U */
    bool meets_interface;    /* some point of its stencil lies beside one */
    bool stale_outside;      /* it is the initial state, which the source would have changed */
    size_t number;           /* its place in slv_node_results */
} slv_boundary_node;

typedef enum {
    SLV_NODE_COPY,
    SLV_NODE_MIRROR,
    SLV_NODE_FREE, /* imposes nothing; from here on, nodes have a stencil */
    SLV_NODE_STATE,
    SLV_NODE_EQUATIONS,
    SLV_NODE_WALL /* equations which say that the normal components of the vectors are 0 */
} slv_node_kind;

typedef struct {
    double trust;                      /* the polynomial's share in the ghosts */
    double slowest, fastest;           /* wave speeds along the inward normal */
    int least_incoming, most_incoming; /* waves that surely come in, and that may */
    bool unmet;                        /* no admissible state satisfies the condition */
    bool lapsed;                       /* no wave obeys the condition now, but one may later */
    bool singular;                     /* the equations do not determine the incoming waves */
    bool undefined; /* the equations are not numbers, or the outside state is not admissible */
} slv_node_report;

/* Nodes of one kind on one boundary, as many as a vector has lanes. Kernels take them together. */
typedef struct {
    slv_node_kind kind;
    int boundary;  /* its index in the description */
    int condition; /* its number in model_condition */
    int equations;
    bool is_outflow; /* whose outside state is the initial one */
    bool unsteady;   /* the condition depends on time */
    const slv_boundary_node *nodes;
    slv_node_report *reports;
    int count;
    bool is_last; /* in its array */
    void *state;  /* the kernels' own, zeroed at first */
    /* Set by the kernels: the boundary states' largest speed along each axis, and the spacings that
     * the fastest wave crosses in unit time at a node that imposes a condition. */
    double speed[SLV_AXES], crossing_rate;
    double diffusivity[SLV_AXES]; /* their largest */
} slv_batch;

/* The state at the start of a step. */
typedef struct {
    const double *field;
    double time;
    double speed;               /* the largest on the grid */
    const double *scale;        /* each variable's largest magnitude on the grid */
    const unsigned char *marks; /* of shores, as in slv_node_stage */
    bool inspect;               /* report the waves also at nodes that do not need them */
} slv_node_start;

/* Stage `index` of a step. Stage 0 is the step's start. */
typedef struct {
    const double *field;
    slv_node_results results;
    const unsigned char *marks; /* the kinds of slv_marks, or null without any mark */
    const slv_shore *shore;
    int index;
    const double *flux_weights, *source_weights; /* this stage's row of each half of the tableau */
    double step;
    double usual_step; /* what the waves allow, however short this step is */
    double flux_time, source_time;
    double bend; /* see slv_plan */
    double speed;
    const double *scale;
} slv_node_stage;

/* The ledger's accounts; see boundary/ledger.h. A slot numbers the values that they read. */
enum {
    SLV_RULE_POINTS = 6,
    SLV_LINE_PAYERS = SLV_RULE_POINTS + SLV_MAX_REACH, /* what the faces of a rule read */
    SLV_MAX_PAYERS = SLV_LINE_PAYERS + 6 * (SLV_AXES - 1) * SLV_RULE_POINTS
};

/* A face's flux, summed over the step. Ways start at the account's own point. */
typedef struct {
    double weight;
    slv_shift way;
    int8_t side; /* 2 axis, plus 1 for the high face */
    int32_t spare;
} slv_account_term;

typedef struct {
    double weight; /* in the totals */
    double share;  /* of the debt; the sum of weight times share is 1 */
    slv_shift way;
    int8_t spare[5];
} slv_payer;

/* What the accounts along a flat wall have in common. Its payers follow its terms, and it has no
 * padding, so that forms can be compared. */
typedef struct {
    double outflow;        /* the weight of the node's, summed over the step */
    uint64_t variables;    /* bit k is set if the account keeps variable k */
    int32_t side, aligned; /* of the node */
    int32_t term_count, payer_count;
    slv_account_term terms[];
} slv_account_form;

static inline const slv_payer *slv_payers_of(const slv_account_form *form)
{
    return (const slv_payer *)(form->terms + form->term_count);
}

/* Its slots are those of its node, of its terms, and of its payers' states at the step's start. */
typedef struct {
    const slv_account_form *form;
    slv_ijk at;
    size_t first_slot, first_payer;
    int pool; /* see boundary/pools.h, or -1 */
} slv_account;

/* What an account brings into its pool, for one amount. */
typedef struct {
    double debt, size;
} slv_stake;

/* In place of a slot: the payer lies in the block. */
#define SLV_OWN_POINT UINT32_MAX

typedef struct {
    const uint32_t *slots;
    /* Variable k of a slot is at values[k slot_count + slot]. A node's roughness follows the last.
     */
    const double *values;
    size_t slot_count;
    const double *start;
    double *paid; /* variable k of payer n gets paid[k stride + n] */
    size_t stride;
    double time;
    bool in_full; /* oblique accounts count wholly, however smooth the data */
    /* For pools: all accounts, their stakes, and what each pool asks for a unit of size. */
    const slv_account *accounts;
    const slv_stake *stakes;
    const double *rates;
} slv_settlement;

typedef struct {
    int lanes;
    size_t state_bytes, stage_bytes; /* a batch's state takes the one, and the other per pass */
    /* Finds the boundary values at the start of a step; then the step's length can be chosen. */
    void (*begin)(const slv_mesh *mesh, const slv_node_start *start, slv_batch *batch);
    /* Raises the batch's speeds to those of its boundary data at a later time. */
    void (*look_ahead)(double time, slv_batch *batch);
    /* Sets the batch's results. The stages of a step come in order. */
    void (*stage)(const slv_mesh *mesh, const slv_node_stage *stage, slv_batch *batch);
    /* Gives marked points their flux through the boundary, in a model that dries. */
    void (*shore)(const slv_mesh *mesh, const slv_shore *shore, const slv_batch *batch);
    /* After `begin`: gives each of the batch's nodes in turn its state and a derivative of that for
     * each axis. */
    void (*values)(const slv_batch *batch, double *values);
    /* With loops: finds the stakes of an account in a pool, before any is settled. */
    void (*assess)(const slv_mesh *mesh, const slv_settlement *books, const slv_account *account,
                   slv_stake *stakes);
    void (*settle)(const slv_mesh *mesh, const slv_settlement *books, const slv_account *accounts,
                   size_t count);
} slv_node_entry;

#endif
