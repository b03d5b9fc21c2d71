/* Checks of a case and of its state, and the words in which to report what they find. */
#ifndef SLV_SOLVER_CHECKS_CHECKS_H
#define SLV_SOLVER_CHECKS_CHECKS_H

#include "solver/stepper.h"

/* resources.c. The first refuses a grid whose fields alone do not fit, before anything is
 * allocated. */
slv_status slv_check_memory(const slv_stepper *self, slv_error *error);
/* Collective. Refuses a case if what the ranks hold by now, with `to_come` bytes more on this
 * one, does not fit. */
slv_status slv_check_total_memory(const slv_stepper *self, double to_come, slv_error *error);
/* Of the fields of a block of points, and of those of the whole grid. */
double slv_field_bytes(const slv_stepper *self, slv_range points, slv_index halo);
double slv_grid_bytes(const slv_stepper *self);
int slv_default_threads(const slv_stepper *self);

/* faults.c: single points of a field, on this rank. */
typedef struct {
    double u[SLV_MAX_MEMBERS], x[SLV_AXES], normal[SLV_AXES], time;
} slv_point;

slv_point slv_point_at(const slv_block *block, const double *field, slv_ijk at, double time);
slv_inputs slv_point_inputs(const slv_description *description, const slv_point *point);
/* The present state and the positions of some points of a row. `x` takes the positions, an axis
 * every `pitch` values. */
slv_sample slv_row_sample(const slv_block *block, slv_ijk first, slv_index count, double *x,
                          ptrdiff_t pitch);
/* " along (0, 0.6, 0.8)", or nothing in one dimension. */
slv_place_name slv_name_direction(const slv_description *description, const double n[SLV_AXES]);
/* Says what is wrong with a point's state, if anything. */
bool slv_find_fault(const slv_description *description, const slv_point *point, char *text,
                    size_t size);
/* Collective. Describes the first point that failed in the kernels, and forgets the failures. */
void slv_describe_failure(const slv_block *block, const double *field, double time,
                          slv_error *error);

/* hyperbolic.c: checks the initial state's waves, and the model's closed forms. */
slv_status slv_check_waves(slv_description *description, const slv_block *block, slv_error *error);

/* parabolic.c, for a model with diffusion. The first refuses a negative diffusivity at a sample of
 * the initial state, and is collective. The second completes the reports of nodes with equations,
 * once their values are found. */
slv_status slv_check_diffusion(slv_stepper *self, slv_error *error);
void slv_count_needed_conditions(slv_stepper *self);
void slv_free_parabolic(slv_stepper *self);

/* medium.c: at the start. Collective. */
slv_status slv_check_medium(slv_stepper *self, slv_error *error);

/* growth.c. The second follows each step, and is collective. */
void slv_review_growth(slv_stepper *self);
void slv_look_for_vacuum(slv_stepper *self);

/* lines.c: of a state that has not been stepped. Collective. */
void slv_check_field_lines(slv_stepper *self);

/* posed.c: whether the conditions suit the waves. Collective. */
slv_status slv_check_conditions(slv_stepper *self, bool at_start, slv_error *error);

#endif
