/* The stepper's insides, and what its files offer each other. */
#ifndef SLV_SOLVER_STEPPER_H
#define SLV_SOLVER_STEPPER_H

#include "jit/module.h"
#include "model/forcing.h"
#include "solver/passes.h"
#include "solver/solver.h"

typedef struct {
    int variable;
    double direction; /* see slv_rooms */
} slv_bound_keeper;

struct slv_stepper {
    slv_description *description;
    const slv_ranks *ranks;
    slv_text *warnings;
    slv_arena arena;

    slv_plan plan;
    slv_geometry *geometry;
    slv_partition partition;
    slv_module modules[2];
    double compile_seconds;
    slv_block block;
    struct slv_probe_nodes *probes;

    slv_history history;
    slv_maxima maxima; /* of the present state */
    double initial_scale[SLV_MAX_VARIABLES];
    slv_node_maxima node_maxima;
    double cfl, usual_cfl, stable_cfl, stable_decay;
    double gentle_cfl; /* up to which the hybrid flux may have less dissipation */
    slv_forcing *forcing;
    struct slv_parabolic *parabolic; /* only with diffusion */
    slv_bound_keeper *keepers;       /* one for each bound */
    bool has_unsteady_boundary;

    struct {
        bool *boundary, front, step, crawl, growth, vacuum, lines;
    } warned;
    slv_boundary_facts *boundary_facts;
};

/* initial.c: not collective. */
slv_status slv_set_initial_state(slv_block *block, slv_error *error);

/* step.c: finds the boundary values of the present state. See slv_node_start for `inspect`. */
void slv_find_boundary_values(slv_stepper *self, bool inspect);
/* Marks the shores of the present state, if the model has any. */
slv_status slv_mark_shores(slv_stepper *self, slv_error *error);
/* The survey of the present state. */
slv_survey slv_present_survey(const slv_stepper *self);

/* accuracy.c: the step that the source's error allows. */
slv_control slv_control_of(const slv_stepper *self, const slv_pace *pace);
/* Takes in the error of a try. If it refuses the try, the pace gets a shorter step. */
bool slv_accept_error(slv_stepper *self, double error, slv_pace *pace);
slv_status slv_check_crawling(slv_stepper *self, const slv_pace *pace, slv_error *error);

/* bounds.c. The first checks the initial state. The second gives the bound that it could not keep,
 * or -1. The third gives that bound up, after a try that ends in `field`. */
slv_status slv_start_bounds(slv_stepper *self, slv_error *error);
slv_status slv_keep_bounds(slv_stepper *self, double *field, double time, int *broken,
                           slv_error *error);
void slv_release_bound(slv_stepper *self, int bound, const double *field, double time);

/* pace.c: the length of a step. */
slv_status slv_choose_cfl(slv_stepper *self, slv_error *error);
double slv_courant_rate(const slv_grid *grid, const double speed[SLV_AXES]);
/* The sum over the axes of diffusivity over squared spacing. */
double slv_diffusion_rate(const slv_grid *grid, const double diffusivity[SLV_AXES]);
/* 1 over the longest step that is stable with these diffusivities alone. */
double slv_diffusion_limit(const slv_stepper *self, const double diffusivity[SLV_AXES]);
/* The share of 1/step that a pace owes to diffusion. */
double slv_diffusive_share(const slv_stepper *self, const slv_pace *pace);
slv_pace slv_natural_pace(const slv_stepper *self);
slv_status slv_choose_pace(slv_stepper *self, double until, slv_pace *pace, slv_error *error);

/* probes.c */
slv_status slv_place_probes(slv_stepper *self, slv_site *site, slv_error *error);
slv_status slv_bind_probes(slv_stepper *self, const int *conditions, slv_error *error);
void slv_free_probes(slv_stepper *self);

#endif
