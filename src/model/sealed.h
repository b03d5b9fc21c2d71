/* Which variables cannot pass a boundary, as mass and energy cannot pass a wall. This follows from
 * the condition and the flux, however they are written. */
#ifndef SLV_MODEL_SEALED_H
#define SLV_MODEL_SEALED_H

#include "case/case.h"

/* Answers for one boundary, and remembers what it can. Starts as {0}. */
typedef struct {
    const slv_boundary *boundary;
    slv_program *program; /* null for a condition that seals nothing */
    int equations, unknowns;
    bool reads_position;
    double *values, *work;
    /* By the normal: towards each side, and oblique. */
    bool known[SLV_SIDES + 1];
    uint64_t sealed[SLV_SIDES + 1];
    slv_arena arena;
} slv_seal_finder;

/* Sets bit k if variable k has no flux along the normal in trial states that meet the condition.
 * A condition with branches may still let it pass in others, so the nodes check as they go.
 * A null normal stands for an oblique one. */
slv_status slv_find_sealed(slv_seal_finder *finder, slv_description *description,
                           const slv_boundary *boundary, const double x[SLV_AXES],
                           const double *normal, uint64_t *sealed, slv_error *error);
void slv_seal_finder_free(slv_seal_finder *finder);

#endif
