/* What the library and the compiled boundary kernels say to each other. */
#ifndef SLV_KERNEL_NODE_ENTRY_H
#define SLV_KERNEL_NODE_ENTRY_H

#include "sweep_entry.h"

/* A fit yields three things, in this order. First the second derivatives and the ghosts of the
 * polynomial whose jet (value and gradient) is pinned to the nearest value and 0: a stage, which
 * has a jet of its own, needs no more. Then the jet of the free fit. Last, the data's components in
 * an orthonormal basis of the polynomials. */
#define SLV_JET(axes) (1 + (axes))
#define SLV_CURVATURES(axes) ((axes) * ((axes) + 1) / 2)
#define SLV_FIT_OUTPUTS(axes, reach) (SLV_JET(axes) + SLV_CURVATURES(axes) + (reach))
#define SLV_FIT_TERMS(axes, reach) ((2 * (reach)-1) * ((axes) == 1 ? 1 : (reach)))
#define SLV_FIT_WIDTH(axes, reach)                                                                 \
    ((SLV_FIT_OUTPUTS(axes, reach) + SLV_FIT_TERMS(axes, reach) + SLV_GROUP - 1) / SLV_GROUP *     \
     SLV_GROUP)

typedef struct {
    int32_t i, j;
} slv_shift;

typedef struct {
    int count;
    const slv_shift *points; /* from the node's nearest point */
    const double *weights;   /* of the least squares; they sum to 1 */
    const double *rows;      /* SLV_FIT_WIDTH per point: its share in each output */
    /* How the outputs after the jet change when the jet is moved away from the fit's. */
    double pin[SLV_CURVATURES(2) + SLV_MAX_REACH][SLV_JET(2)];
    bool trusted; /* whether the points support a high-order boundary at all */
    /* Between walls, 1 over the share of the data's variation at which a residual is noise; or 0.
     */
    double strictness;
} slv_stencil;

/* The mirror image of a ghost, as a mean of grid points. */
typedef struct {
    int count;
    slv_shift points[4];
    double weights[4];
} slv_image;

/* A wall face's flux as a difference of a stream function: the sum over the points and the axes of
 * weight times flux. */
typedef struct {
    slv_shift points[3];
    double weights[3][2];
    bool used;
} slv_seal;

/* A point on the boundary. */
typedef struct {
    slv_shift at; /* the nearest fluid point */
    double x[2], normal[2];
    int axis, side;
    double distance;
    bool has_line; /* three fluid points lie behind it along its grid line */
    bool in_slit;  /* a wall that is taken as a step across its grid line */
    const slv_stencil *stencil;
    slv_image images[SLV_MAX_REACH];
    slv_seal seal;
    const double *outside; /* an outside state at the start */
    size_t ghosts;         /* where its SLV_NODE_VALUES start */
} slv_boundary_node;

typedef enum {
    SLV_NODE_COPY,
    SLV_NODE_MIRROR,
    SLV_NODE_FREE, /* imposes nothing; from here on nodes have a stencil */
    SLV_NODE_STATE,
    SLV_NODE_EQUATIONS,
    SLV_NODE_WALL /* one equation, which says that a vector's normal component is 0 */
} slv_node_kind;

typedef struct {
    double trust;            /* the share of the high-order ghosts */
    double slowest, fastest; /* along the inward normal */
    /* Waves that surely come in, and that may; the latter is -1 where there is no telling. */
    int least_incoming, most_incoming;
    bool singular;  /* the equations do not determine the incoming waves */
    bool undefined; /* the equations are not numbers */
} slv_node_report;

/* At most a vector of nodes under one condition. */
typedef struct {
    slv_node_kind kind;
    int boundary, condition, equations;
    uint64_t sealed; /* bit k: no flux of variable k passes a wall */
    bool unsteady;   /* the condition depends on time */
    const slv_boundary_node *nodes;
    slv_node_report *reports;
    int count;
    void *state;
    /* Set by the kernels: the boundary states' speeds, and the fastest speed across the boundary in
     * spacings. */
    double speed[2], crossing_rate;
} slv_batch;

typedef struct {
    const double *field;
    double time;
    double speed; /* the largest on the grid */
    const double *scale;
    bool inspect; /* count the waves at walls too */
} slv_node_start;

/* Stage `index` of a step, with its row of the tableau. */
typedef struct {
    const double *field;
    double *ghosts;
    const unsigned char *marks; /* kinds, the halo's included; or null */
    int index;
    const double *flux_weights, *source_weights;
    double step, full_step, flux_time, source_time;
    double speed;
    const double *scale;
} slv_node_stage;

typedef struct {
    int lanes;
    size_t state_bytes, stage_bytes; /* a batch's state takes the one, and the other per stage */
    /* Finds the boundary values at the start of a step; then the step's length can be chosen. */
    void (*begin)(const slv_mesh *mesh, const slv_node_start *start, slv_batch *batch);
    /* Raises the batch's speeds to those of its boundary data at a later time. */
    void (*look_ahead)(const slv_mesh *mesh, double time, slv_batch *batch);
    void (*stage)(const slv_mesh *mesh, const slv_node_stage *stage, slv_batch *batch);
    /* After `begin`: variable k of the batch's node n goes to values[n variables + k]. */
    void (*values)(const slv_batch *batch, double *values);
} slv_node_entry;

#endif
