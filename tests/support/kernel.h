/* Compiles a piece of the kernels for a case, with a few lines that call it. */
#ifndef TESTS_SUPPORT_KERNEL_H
#define TESTS_SUPPORT_KERNEL_H

#include "jit/generate.h"
#include "jit/module.h"
#include "support/check.h"

typedef struct {
    slv_description *description;
    slv_module module;
    double *uniform;
} test_kernel;

/* `body` sees the header, a `place at`, and the arrays `const vec *in` and `vec *out`. */
test_kernel kernel_open(const char *case_text, const char *header, const char *body);
/* Runs the body with the same numbers in every lane. */
void kernel_run(const test_kernel *kernel, const double *in, int in_count, double *out,
                int out_count);
void kernel_close(test_kernel *kernel);

#endif
