/* Writes formulas as the functions and constants of a "model.h". */
#ifndef SLV_JIT_WRITER_H
#define SLV_JIT_WRITER_H

#include "jit/generate.h"
#include "model/structure.h"

typedef struct {
    slv_description *description;
    slv_formulas *pool;
    const slv_model *model;
    int variables, axes, active_count, active[SLV_MAX_VARIABLES];
    slv_expr source[SLV_MAX_VARIABLES]; /* of the active variables */
    slv_expr *scratch[2];               /* two square matrices */
    slv_uniforms *uniforms;
    slv_text *out, body;
    slv_assignment *pending;
    size_t pending_count, pending_capacity;
} slv_writer;

/* Queues array[first + k] = formulas[k]. */
void slv_assign(slv_writer *w, const char *array, int first, const slv_expr *formulas, int count);
/* What is queued between these two runs, and returns, if `selector` has this value. */
void slv_begin_case(slv_writer *w, const char *selector, int value);
void slv_end_case(slv_writer *w);
/* Makes a function of all that is queued; a `hot` one is inlined if it is short. */
void slv_end_function(slv_writer *w, bool hot, const char *signature);
/* The same for a function of cases, one of which always applies. */
void slv_end_cases(slv_writer *w, bool hot, const char *signature);
void slv_define(slv_writer *w, const char *name, int value);
void slv_table(slv_writer *w, const char *name, const int *values, int count);

/* Puts the unit vector of an axis for the normal. */
void slv_along_axis(slv_writer *w, int axis, const slv_expr *formulas, int count,
                    slv_expr *results);

/* write_loops.c: all that the kernels of a model with loops need. */
void slv_write_loops(slv_writer *w, slv_generated *generated);
/* write_model.c: what both units need. */
void slv_write_model(slv_writer *w);
/* write_terms.c: part of that. */
void slv_write_terms(slv_writer *w);
/* write_interior.c: what only the sweep needs. */
void slv_write_interior(slv_writer *w);
/* write_boundary.c: what only the nodes need. Numbers each boundary's condition. */
void slv_write_boundary(slv_writer *w, int *conditions);
/* write_rates.c: part of that. */
void slv_write_rates(slv_writer *w);
/* write_diffusion.c: what both units need of the diffusion, and with any, what each needs. */
void slv_write_diffusion(slv_writer *w);
void slv_write_interior_diffusion(slv_writer *w);
void slv_write_boundary_diffusion(slv_writer *w, const int *conditions);

#endif
