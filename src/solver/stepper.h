/* The stepper's insides, and what its files offer each other. */
#ifndef SLV_SOLVER_STEPPER_H
#define SLV_SOLVER_STEPPER_H

#include "boundary/faces.h"
#include "kernel/generate.h"
#include "kernel/module.h"
#include "solver/plan.h"
#include "solver/solver.h"

/* The maxima over a state, on all ranks. Plain doubles, so that they reduce as one array. */
typedef struct {
    double failed, speed[SLV_AXES], stiffness, scale[SLV_MAX_VARIABLES];
} slv_maxima;

/* The same over the boundary nodes at the start of a step. */
typedef struct {
    double speed[SLV_AXES], crossing_rate;
    double troubled; /* 1 if a condition has something to report */
} slv_edge_maxima;

/* The measures of one try at a step. */
typedef struct {
    double step, full_step;
    double speed[SLV_AXES]; /* boundary states included */
} slv_pace;

typedef struct {
    slv_surface_point *points;
    size_t count;
    slv_node_set nodes; /* those that this rank reads */
    size_t *point_of;   /* by seed */
    slv_program *quantities;
    double *states, *values;
} slv_probe_nodes;

struct slv_stepper {
    slv_description *description;
    const slv_grid *grid;
    const slv_ranks *ranks;
    slv_text *warnings;
    slv_arena arena;
    int variables, active_count, reach, threads, boundary_count;
    slv_plan plan;
    double cfl, stable_cfl, compile_seconds;

    slv_geometry *geometry;
    slv_partition partition;
    slv_layout layout;
    slv_halo *halo;
    slv_mesh mesh;
    slv_tile *tiles;
    bool *tile_taken; /* in the present pass */
    size_t tile_count;
    /* Both point at the block's first point. fields[0] is the present state. */
    double *fields[2 * SLV_PLAN_STAGES], *source_fields[2 * SLV_PLAN_STAGES];

    slv_module modules[2];
    const slv_sweep_entry *sweep;
    const slv_node_entry *node_kernels; /* null if no rank has a node */
    char *work;

    slv_edges edges;
    slv_face_set edge_faces;
    unsigned char *cut_rows;
    double *ghosts;
    bool has_unsteady_edge;
    slv_probe_nodes *probes;

    /* Points taken at first order. `around` is like the mesh's kinds, but covers the halo. */
    unsigned char *around, *marked_rows;
    slv_index marked_points; /* on all ranks */
    slv_face_set marked_faces;
    slv_program *positives;

    slv_history history;
    slv_maxima maxima;
    slv_edge_maxima edge_maxima;
    bool *warned_of_boundary, warned_of_front, warned_of_step;
    slv_boundary_facts *boundary_facts;
};

static inline slv_index slv_own_extent(const slv_stepper *self, int axis)
{
    return slv_block_size(self->partition.own) ? slv_block_extent(self->partition.own, axis) : 0;
}

static inline bool slv_owns_node(const slv_stepper *self, const slv_boundary_node *node)
{
    return node->at.i >= 0 && node->at.i < slv_own_extent(self, 0) && node->at.j >= 0 &&
           node->at.j < slv_own_extent(self, 1);
}

static inline slv_status slv_agree(const slv_stepper *self, slv_status status, slv_error *error)
{
    slv_status agreed = slv_ranks_agree(self->ranks, status, error);
    return agreed != SLV_OK ? agreed : status;
}

/* resources.c */
slv_status slv_check_memory(const slv_stepper *self, slv_error *error);
double slv_grid_bytes(const slv_stepper *self);
int slv_default_threads(const slv_stepper *self);

/* mesh.c: lays out the rank's points and fields, for a halo of this width. */
slv_status slv_mesh_create(slv_stepper *self, const slv_site *site, slv_index halo,
                           slv_error *error);
void slv_fill_halo(slv_stepper *self, double *field);

/* points.c: single points of a field, on this rank. */
typedef struct {
    double u[SLV_MAX_VARIABLES], x[SLV_AXES], normal[SLV_AXES], time;
} slv_point;

slv_point slv_point_at(const slv_stepper *self, const double *field, slv_index i, slv_index j,
                       double time);
slv_inputs slv_point_inputs(const slv_stepper *self, const slv_point *point);
/* "x = 1, y = 2" */
typedef struct {
    char text[64];
} slv_place_name;
slv_place_name slv_name_place(const slv_stepper *self, const double x[SLV_AXES]);
/* Says what is wrong with a point's state, if anything. */
bool slv_find_fault(const slv_stepper *self, const slv_point *point, char *text, size_t size);
/* Collective. Describes the first point that the kernels blamed, and where it is. */
void slv_describe_failure(slv_stepper *self, const double *field, double time, slv_error *error);

/* initial.c */
slv_status slv_set_initial_state(slv_stepper *self, slv_error *error);

/* hyperbolic.c: checks the initial state's waves, and the model's closed forms. */
slv_status slv_check_waves(slv_stepper *self, slv_error *error);

/* passes.c: the kernels over the whole block. All are collective. */
void slv_survey_state(slv_stepper *self);
slv_node_start slv_start_of_step(const slv_stepper *self, bool inspect);
void slv_begin_edges(slv_stepper *self, bool inspect);
void slv_look_ahead(slv_stepper *self, double time);
/* Returns the pass that failed, or -1. *end gets the maxima over the new state. */
int slv_try_step(slv_stepper *self, const slv_pace *pace, slv_maxima *end);

/* posed.c: whether the conditions suit the waves. */
bool slv_batch_is_troubled(const slv_stepper *self, const slv_batch *batch);
slv_status slv_judge_edges(slv_stepper *self, bool at_start, slv_error *error);

/* pace.c: the length of a step. */
slv_status slv_choose_cfl(slv_stepper *self, slv_error *error);
double slv_courant_rate(const slv_stepper *self, const double speed[SLV_AXES]);
slv_pace slv_natural_pace(const slv_stepper *self);
slv_status slv_choose_pace(slv_stepper *self, double until, slv_pace *pace, slv_error *error);

/* marks.c: all are collective. */
slv_status slv_marks_carry(slv_stepper *self, slv_error *error);
/* Marks the points that failed. *again tells whether any of them was marked already. */
slv_status slv_marks_spread(slv_stepper *self, bool *again, slv_error *error);
/* Takes up the marks in the mesh's kinds. */
slv_status slv_marks_publish(slv_stepper *self, slv_error *error);
void slv_forget_blame(slv_stepper *self);

/* step.c: adds the nodes of a batch that this rank owns, and those that fell back in the last step.
 */
void slv_count_nodes(const slv_stepper *self, const slv_batch *batch, int64_t *nodes,
                     int64_t *fallen);

/* probes.c */
slv_status slv_place_probes(slv_stepper *self, slv_site *site, slv_error *error);
void slv_free_probes(slv_stepper *self);

#endif
