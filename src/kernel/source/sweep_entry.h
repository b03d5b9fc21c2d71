/* What the library and the compiled interior kernels say to each other. */
#ifndef SLV_KERNEL_SWEEP_ENTRY_H
#define SLV_KERNEL_SWEEP_ENTRY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    SLV_MAX_REACH = 3,  /* ghosts along a line, at order 5 */
    SLV_MAX_TERMS = 34, /* in a stage: two for each earlier one */
    SLV_GROUP = 8,      /* columns go in groups of this many, whatever the vector's width */
    SLV_STRIP = 1024    /* the widest tile; its rows of split fluxes stay in the cache */
};

/* The bits of a point's kind. Kernels add the cause of a failure. */
enum {
    SLV_IS_FLUID = 1,
    SLV_IS_MARKED = 2,
    SLV_BAD_STATE = 4,
    SLV_BAD_SOLVE = 8,
    SLV_BAD_SPEED = 16
};

/* Columns of whole groups that hold fluid. */
typedef struct {
    int32_t from, to;
} slv_span;

/* A rank's points. Indices count from its first point, and so do the pointers to fields: component
 * k of point (i, j) in a field of n components is at [(j n + k) pitch + i]. */
typedef struct {
    ptrdiff_t pitch;
    double spacing[2];
    const double *x[2];    /* by index, the halo's included */
    unsigned char *kind;   /* [j pitch + i]; 0 in solids and outside the rank's block */
    const slv_span *spans; /* those of row j start at first_span[j] */
    const size_t *first_span;
    const double *uniform;
} slv_mesh;

typedef struct {
    int32_t from[2], to[2]; /* from[0] starts a group */
} slv_tile;

/* How a step splits and weighs its fluxes. */
typedef struct {
    double alpha[2];
    double epsilon;      /* times the squared split fluxes, it is the epsilon of the weights */
    const double *scale; /* each variable's largest magnitude on the grid */
} slv_splitting;

/* A node hands over its ghosts, each a state; then a flux for its own face, and the share of that
 * flux in each variable's. */
#define SLV_NODE_VALUES(reach, variables) (((reach) + 2) * (variables))

/* A face whose stencil the sweep cannot take from its rows. */
typedef struct {
    ptrdiff_t from[2 * SLV_MAX_REACH]; /* low to high: into the stage, or into the ghosts */
    unsigned ghosts;                   /* bit s is set where from[s] is a ghost */
    int32_t low[2];                    /* the indices of the point just below the face */
} slv_face;

/* Faces along one axis. Variable k of face f goes to flux[k stride + f], in whole groups. */
typedef struct {
    int axis;
    const slv_face *faces;
    size_t count, stride;
    double *flux;
    bool first_order; /* then only the two nearest points are read */
} slv_face_list;

/* Replaces the flux that one point sees at one of its faces. */
typedef struct {
    int32_t column;
    int32_t side; /* 2 axis, plus 1 for the high face */
    size_t face;
} slv_patch;

typedef struct {
    const slv_patch *patches; /* those of row j start at first[j] */
    const size_t *first;
    const double *flux;
    size_t stride;
} slv_patch_list;

typedef enum {
    SLV_STAGE_TERM, /* weight (field - start) */
    SLV_RATE_TERM,  /* weight field */
    SLV_SOURCE_TERM /* weight field, a field of only the variables that have a source */
} slv_term_kind;

typedef struct {
    slv_term_kind kind;
    double weight;
    const double *field;
} slv_term;

/* One pass over the grid, from a stage to the next:
 *
 *   next = start + terms + flux_weight e + source_weight q + implicit_weight step Q(next),
 *
 * with e = -step div F(stage) and q = step Q(stage). A marked point takes instead
 *
 *   next = start + marked_weight (e + step Q(next)). */
typedef struct {
    const double *start, *stage;
    double *next;
    slv_term terms[SLV_MAX_TERMS];
    int term_count;
    bool takes_flux, takes_source; /* whether e and q are needed */
    bool merged;                   /* q is part of e, as in an explicit tableau */
    double flux_weight, source_weight, implicit_weight, marked_weight;
    double *flux_rate, *source_rate, *implicit_rate; /* keep e, q and the last term, if not null */
    double step, flux_time, source_time, next_time;
    slv_splitting splitting;
    const double *ghosts;
    slv_patch_list patches[2];        /* applied in turn; one with a null `first` is skipped */
    const unsigned char *cut_rows;    /* where a face along x has another flux on each side */
    const unsigned char *marked_rows; /* or null */
} slv_pass;

/* Maxima over points; kernels only raise them. */
typedef struct {
    double speed[2], stiffness;
    double *scale;
    bool wants_stiffness;
} slv_survey;

typedef struct {
    size_t work_bytes; /* per thread, aligned to a cache line */
    /* Both return how many points failed. The pass surveys `next` unless `survey` is null. */
    size_t (*pass)(const slv_mesh *mesh, const slv_pass *pass, slv_tile tile, slv_survey *survey,
                   void *work);
    size_t (*survey)(const slv_mesh *mesh, const double *field, double time, slv_tile tile,
                     slv_survey *survey);
    /* Takes the faces from `first`, which starts a group, to the end of that group. */
    void (*faces)(const slv_mesh *mesh, const slv_pass *pass, const slv_face_list *list,
                  size_t first);
} slv_sweep_entry;

#endif
