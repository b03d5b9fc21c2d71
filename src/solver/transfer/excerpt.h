/* The part of an earlier run's state that some new points need, in the terms of the new model. */
#ifndef SLV_SOLVER_TRANSFER_EXCERPT_H
#define SLV_SOLVER_TRANSFER_EXCERPT_H

#include "solver/block.h"
#include "solver/solver.h"

/* How far, in earlier spacings, a new point looks for earlier ones. */
enum { SLV_EXCERPT_REACH = 8 };

/* The bits of an earlier point's kind. */
enum { SLV_WAS_FLUID = 1, SLV_WAS_DRY = 2, SLV_WAS_BESIDE_SOLID = 4 };

/* Indices are those of the earlier grid, and run past its sides; a periodic axis repeats. */
typedef struct {
    const slv_grid *grid;
    slv_geometry *geometry;
    slv_range range;
    int variables;
    unsigned char *kind;
    double *state, *balanced; /* variable k at the point with the number p is [p * variables + k] */
    slv_arena arena;          /* for what lasts until the next read */
    struct slv_excerpt_reader *reader;
} slv_excerpt;

/* Where a point of the new grid lies among the indices of the earlier one, along an axis. */
double slv_earlier_index(const slv_grid *earlier, const slv_grid *grid, int axis, slv_index i);

/* Starts from {0}; free it also after a failure. The two models have the same variables. */
slv_status slv_excerpt_open(slv_excerpt *excerpt, const slv_earlier_state *earlier,
                            const slv_description *description, slv_error *error);
/* Turns to the earlier points within reach of these points of the new grid. */
slv_status slv_excerpt_read(slv_excerpt *excerpt, slv_range points, slv_error *error);
void slv_excerpt_free(slv_excerpt *excerpt);

/* The number of a model's variable with this name, or -1. */
int slv_variable_named(const slv_model *model, const char *name);

static inline bool slv_is_balanced(const slv_model *model, int k)
{
    return model->balanced[k] != model->variables.items[k].formula;
}

#endif
