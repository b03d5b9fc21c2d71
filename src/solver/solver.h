/* A case being advanced in time.
 *
 * Every call that returns a status is collective, and gives all ranks the same status and message.
 * Results are the same to the bit for any number of threads and ranks. */
#ifndef SLV_SOLVER_SOLVER_H
#define SLV_SOLVER_SOLVER_H

#include "base/sum.h"
#include "grid/partition.h"

typedef struct slv_stepper slv_stepper;

/* What a run carries from step to step, beside the variables and the marks. */
typedef struct {
    double time;
    double last_step;    /* 0 before the first */
    double longest_step; /* a cap for a medium whose waves start at rest; 0 for none */
    slv_index steps, rhs_evaluations;
    slv_index tries, retried_steps; /* tries include the accepted ones */
    slv_index marked_points;        /* points taken at first order, summed over steps */
    slv_index node_steps;           /* nodes with a high-order condition, summed over steps */
    slv_index fallen_node_steps;    /* those of them that mostly used the fallback */
    /* The control of the step. A limit of 0 is none. */
    double accurate_step, forced_step;  /* what the source's error and the data's swings allow */
    slv_index crawling_steps;           /* in a row, that the error held far below the usual one */
    slv_index is_settled;               /* 0 at the start and after a jump in the data, else 1 */
    double peak[SLV_MAX_VARIABLES];     /* the largest magnitude so far of what is tallied */
    slv_index released[SLV_MAX_BOUNDS]; /* 1 for a bound that is no longer kept */
} slv_history;

/* Checks the case against its grid, loads its kernels and sets the initial state. `threads` is 0
 * for the default. The description, the ranks and the warnings must outlive the stepper; rank 0
 * gets every warning, once, also during later calls. */
slv_status slv_stepper_create(slv_description *description, const slv_ranks *ranks, int threads,
                              slv_text *warnings, slv_stepper **stepper, slv_error *error);
void slv_stepper_destroy(slv_stepper *stepper);

/* The last state of the run that a case's `earlier_run` names. */
typedef struct {
    slv_description *description;
    double time;
    bool resumes; /* it is a later state of this very run, which has passed the checks of a start */
    /* Not collective. Gives each point's kind, and variable k at point p as values[k * size + p].
     */
    slv_status (*read)(void *data, slv_range range, double *kinds, double *values,
                       slv_error *error);
    void *data;
} slv_earlier_state;

/* slv_stepper_create, with that state carried to the case's grid. It is needed only in this call.
 */
slv_status slv_stepper_create_from(slv_description *description, const slv_earlier_state *earlier,
                                   const slv_ranks *ranks, int threads, slv_text *warnings,
                                   slv_stepper **stepper, slv_error *error);

/* Takes one step, and lands exactly on `until` if that is within reach. After a failure the state
 * is still that of the last good step. */
slv_status slv_stepper_step(slv_stepper *stepper, double until, slv_error *error);

const slv_history *slv_stepper_history(const slv_stepper *stepper);
const slv_partition *slv_stepper_partition(const slv_stepper *stepper);
slv_geometry *slv_stepper_geometry(const slv_stepper *stepper);
int slv_stepper_threads(const slv_stepper *stepper);
double slv_stepper_compile_seconds(const slv_stepper *stepper);

/* A row of this rank's block, from the point with the global index `first` on. Valid until the next
 * step. Values at solid points mean nothing. */
enum { SLV_SOLID_POINT = 0, SLV_FLUID_POINT = 1, SLV_MARKED_POINT = 3 };

typedef struct {
    double *values; /* variable k at [k * pitch + i] */
    ptrdiff_t pitch;
    unsigned char *kind; /* the last step took a marked point at first order */
    const double *x;
} slv_row;

slv_row slv_stepper_row(const slv_stepper *stepper, slv_ijk first);

/* Totals count each point once, and points near a boundary a little more or less. Adds that excess
 * for this rank's points to one sum for each variable, in units of a cell. */
void slv_stepper_add_excess(const slv_stepper *stepper, slv_sum *sums);

/* Takes up values and marks that were written through slv_stepper_row, with this history, after
 * checking that they are admissible. */
slv_status slv_stepper_adopt(slv_stepper *stepper, const slv_history *history, slv_error *error);

/* The same with the values and marks of a stepper that has the same grid, solids and variables. It
 * does not repeat that one's warnings. */
slv_status slv_stepper_succeed(slv_stepper *stepper, const slv_stepper *former,
                               const slv_history *history, slv_error *error);

/* Looks at the present state for what the grid does not resolve and for wild growth, and warns
 * once. */
slv_status slv_stepper_review(slv_stepper *stepper, slv_error *error);

/* A probe's present values, on rank 0. Valid until the next call. */
typedef struct {
    const slv_surface_point *points; /* a point probe has one, of weight 1 */
    size_t count;
    const double *values; /* quantity k at point p is [k * count + p] */
} slv_reading;

slv_status slv_stepper_probe(slv_stepper *stepper, int probe, slv_reading *reading,
                             slv_error *error);

/* What a boundary is like at the present state. */
typedef struct {
    slv_index nodes;
    slv_index fallen_nodes;            /* in the last step */
    int least_incoming, most_incoming; /* waves, over its nodes */
    double slowest, fastest;           /* wave speeds along the inward normal */
} slv_boundary_facts;

typedef struct {
    double speed[SLV_AXES];       /* the largest along each axis */
    double diffusivity[SLV_AXES]; /* likewise */
    double diffusive_share;       /* of 1/step; above a half, diffusion sets the step */
    double cfl, step;
    double stiffness;  /* about the spectral radius of the source's Jacobian, at its largest */
    double grid_bytes; /* of the fields, on all ranks together */
    const slv_boundary_facts *boundaries; /* slv_boundary_count(); valid until the next call */
} slv_facts;

slv_status slv_stepper_facts(slv_stepper *stepper, slv_facts *facts, slv_error *error);

/* Collective. The peak of resident memory that stepping will bring, summed over the processes, if
 * this one takes `more` bytes beside the stepper. */
double slv_stepper_peak_bytes(const slv_stepper *stepper, double more);

#endif
