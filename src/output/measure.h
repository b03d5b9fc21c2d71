/* Totals, ranges and errors of the present state; the same bits on any number of ranks. */
#ifndef SLV_OUTPUT_MEASURE_H
#define SLV_OUTPUT_MEASURE_H

#include "base/sum.h"
#include "output/json.h"
#include "output/scan.h"

enum { SLV_L1, SLV_L2, SLV_LINF, SLV_NORMS };
extern const char *const slv_norm_names[SLV_NORMS];

typedef struct {
    double of[SLV_NORMS];
} slv_norms;

void slv_json_norms(slv_json *json, const char *key, slv_norms norms);

/* The integrals of each tallied quantity and of its magnitude. */
typedef struct {
    double total[SLV_MAX_VARIABLES], magnitude[SLV_MAX_VARIABLES];
} slv_totals;

/* Starts as {0}. A range or a norm over a value that is not finite is not finite. */
typedef struct {
    slv_totals totals;
    double excess[SLV_MAX_VARIABLES]; /* of each total over the plain sum of its points */
    double *least, *greatest;         /* per output field */
    slv_norms *errors;                /* per quantity of `exact` */

    slv_scan *scan;
    slv_sum *sums;
    double *peaks;
    slv_arena arena;
} slv_measures;

/* Both collective. */
slv_status slv_measures_create(slv_description *description, slv_stepper *stepper,
                               slv_measures *measures, slv_error *error);
void slv_measure(const slv_description *description, slv_stepper *stepper, slv_measures *measures);
void slv_measures_free(slv_measures *measures);

#endif
