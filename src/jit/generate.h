/* Writes a model's pointwise functions as the "model.h" that the kernel sources include. */
#ifndef SLV_JIT_GENERATE_H
#define SLV_JIT_GENERATE_H

#include "case/case.h"
#include "formula/print.h"

/* The interior's text leaves the boundary conditions out, so changing them keeps it cached. */
typedef struct {
    slv_text interior, boundary;
    slv_uniforms uniforms;
    int *conditions; /* for each boundary, the number of its condition in the code */
} slv_generated;

/* Starts from {0}; free it also after a failure. */
slv_status slv_generate(slv_description *description, slv_generated *generated, slv_error *error);
void slv_generated_free(slv_generated *generated);

#endif
