/* Formulas as C statements on the vectors of jit/kernels/vector.h. */
#ifndef SLV_FORMULA_PRINT_H
#define SLV_FORMULA_PRINT_H

#include "formula/formula.h"

enum { SLV_MAX_STORED = 8 };

/* The parts of printed formulas that read only parameters and spacings. The caller evaluates them
 * once and hands them to the code as at->uniform[k]. Starts as {0}; free `formulas`. */
typedef struct {
    slv_expr *formulas;
    size_t count, capacity;
    /* While `stores` is set, lookups by position alone are listed here. Where at->stored is not
     * null, the code reads number k from there, k pitches on. */
    bool stores;
    slv_expr stored[SLV_MAX_STORED];
    int stored_count;
} slv_uniforms;

typedef struct {
    const char *array;
    int index;
    slv_expr formula;
} slv_assignment;

/* Appends statements that end with `array[index] = value;` for each assignment. They read the
 * vectors u[k], extra[k], at->x[axis], at->n[axis] and at->t. The text depends on the formulas
 * alone, and not on what else the pool holds. Functions that they call are added to `functions`,
 * which must come first in the file. A failure shows in the pool or in a text. */
void slv_print_c(slv_formulas *pool, const slv_assignment *assignments, size_t count,
                 slv_uniforms *uniforms, slv_text *functions, slv_text *code);

#endif
