/* A tableau as passes over the grid that keep few fields.
 *
 * Stage j + 1 holds the flux rate of stage j, so later stages can be written as combinations of
 * earlier stages instead of rates (the Shu-Osher form). A rate is stored only where recovering it
 * would amplify round-off. */
#ifndef SLV_SOLVER_PLAN_H
#define SLV_SOLVER_PLAN_H

#include "case/case.h"
#include "interior/kernels/sweep_entry.h"

/* Stage 0 is the start of the step and the last one its end, so a tableau may gain two. */
enum { SLV_PLAN_STAGES = SLV_MAX_STAGES + 2, SLV_NO_FIELD = -1 };

/* From stage p to stage p + 1. Fields are numbers: of a whole field, or for sources a narrow one.
 */
typedef struct {
    int stage, next, flux_rate, source_rate, implicit_rate;
    struct {
        slv_term_kind kind;
        double weight;
        int field;
    } terms[SLV_MAX_TERMS];
    int term_count;
    bool takes_flux, takes_source;
    double source_weight;
} slv_planned_pass;

typedef struct {
    int stages;
    double flux[SLV_PLAN_STAGES][SLV_PLAN_STAGES], source[SLV_PLAN_STAGES][SLV_PLAN_STAGES];
    double flux_time[SLV_PLAN_STAGES], source_time[SLV_PLAN_STAGES]; /* as shares of the step */
    /* 4 (sum_j e_ij c_j)/c_i^2 - 2, with c the flux's times. It is 0 for a stage that has the
     * solution's own second derivative in time. */
    double bend[SLV_PLAN_STAGES];
    bool is_explicit;
    bool merged;               /* the halves are equal, so the source is part of the flux rate */
    int fields, source_fields; /* whole field 0 is the start of the step, and is never written */
    int flux_evaluations;
    double
        lag; /* how far from balance a step leaves a stiff variable, over what the fluxes bring */
    slv_planned_pass passes[SLV_PLAN_STAGES - 1];
} slv_plan;

void slv_plan_tableau(const slv_tableau *tableau, bool has_source, slv_plan *plan);

#endif
