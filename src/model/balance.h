/* Whether the initial state rests on a balance between flux and source, as an atmosphere does. */
#ifndef SLV_MODEL_BALANCE_H
#define SLV_MODEL_BALANCE_H

#include "case/case.h"
#include "formula/invert.h"

typedef struct {
    const slv_description *description;
    slv_inverse *initial; /* gives the initial state */
    slv_program *rates;
    size_t count;   /* of its results */
    double *values; /* room for several sets of them */
    slv_arena arena;
} slv_balance;

/* Close it also after a failure. */
slv_status slv_balance_open(slv_balance *balance, const slv_description *description,
                            slv_error *error);
void slv_balance_close(slv_balance *balance);

typedef enum {
    SLV_UNDRIVEN, /* neither of these */
    SLV_BALANCED, /* div F cancels some variable's source, partly across the boundary; or a lake
                     lies on a slope */
    SLV_DRIFTING  /* a source that nothing cancels would change some variable during the run */
} slv_start_kind;

/* At a place on a boundary. The shares are of the source, and of the variable's size. */
slv_start_kind slv_judge_start(const slv_balance *balance, const double x[SLV_AXES],
                               const double normal[SLV_AXES], double balance_share,
                               double drift_share);

typedef enum {
    SLV_NOT_LEVEL,     /* it is dry, or its balanced quantities follow the medium, as in a river */
    SLV_LEVEL_ON_FLAT, /* the medium does not change them */
    SLV_LEVEL_ON_SLOPE /* they are uniform although it would, as in a lake */
} slv_start_level;

/* What the initial state is like just inside a place on a boundary. */
slv_start_level slv_judge_level(const slv_balance *balance, const double x[SLV_AXES],
                                const double normal[SLV_AXES]);

#endif
