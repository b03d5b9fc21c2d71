/* Plain evaluation of formulas, for everything outside the time step. */
#ifndef SLV_FORMULA_EVALUATE_H
#define SLV_FORMULA_EVALUATE_H

#include "formula/formula.h"

/* Symbol (kind, k) at point i has the value data[k * symbol_stride + i * point_stride]. */
typedef struct {
    const double *data;
    ptrdiff_t symbol_stride, point_stride;
} slv_input;

/* Kinds that the formulas do not read may stay null. */
typedef struct {
    slv_input of[SLV_SYMBOL_KINDS];
} slv_inputs;

/* Values that are the same at every point. */
static inline slv_input slv_same(const double *values)
{
    return (slv_input){values, 1, 0};
}

/* Formulas laid out as a list of operations. It holds its own scratch space and does not refer to
 * the pool, so each thread needs its own. */
typedef struct slv_program slv_program;

slv_status slv_program_create(const slv_formulas *pool, const slv_expr *formulas, size_t count,
                              slv_program **program, slv_error *error);
void slv_program_destroy(slv_program *program);

/* results[k * stride + i] is formula k at point i. A value depends on its own point alone. */
void slv_program_run(slv_program *program, const slv_inputs *inputs, size_t points, double *results,
                     size_t stride);

/* Formulas at a single point, when a program is not worth keeping. */
slv_status slv_evaluate(const slv_formulas *pool, const slv_expr *formulas, size_t count,
                        const slv_inputs *inputs, double *results, slv_error *error);

#endif
