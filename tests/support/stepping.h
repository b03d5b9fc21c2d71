/* A stepper on a case given as text, for tests that look inside a step. */
#ifndef TESTS_SUPPORT_STEPPING_H
#define TESTS_SUPPORT_STEPPING_H

#include "solver/stepper.h"
#include "support/check.h"

typedef struct {
    slv_description *description;
    slv_stepper *stepper;
    slv_text warnings;
} test_run;

/* The case's text is a printf format. */
void run_open(test_run *run, const char *format, ...) SLV_PRINTF(2, 3);
void run_close(test_run *run);

/* The largest modulus of an eigenvalue of one default step, linearised about the present state,
 * which must be steady. The matrix comes from the real code, one perturbed value at a time. */
double step_radius(test_run *run);

#endif
