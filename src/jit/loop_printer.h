/* Prints rolled formulas as loops. The code reads the variables from the array `all` and the sums
 * from `sum`, and its length does not depend on the number of members. */
#ifndef SLV_JIT_LOOP_PRINTER_H
#define SLV_JIT_LOOP_PRINTER_H

#include "formula/print.h"
#include "jit/loop_calls.h"

/* Starts with the first five set. A lack of memory shows in the pool or in `code`. */
typedef struct {
    slv_formulas *pool;
    slv_uniforms *uniforms;
    const slv_rolled *rolled;
    slv_text *functions, *code; /* see slv_print_c */
    bool one_turn; /* the code takes only the given `turn`, whose one variable is all[0] */
    struct slv_loop_statement *queue;
    size_t count, capacity;
    size_t table_of[SLV_MAX_COLUMNS]; /* where a column starts in the uniforms, plus 1 */
    slv_loop_calls calls;
    slv_arena arena;
} slv_loop_printer;

/* Appends constants to the uniforms, and returns where they start. */
size_t slv_append_uniforms(slv_formulas *pool, slv_uniforms *uniforms, const slv_expr *formulas,
                           int count);
size_t slv_append_whole_numbers(slv_formulas *pool, slv_uniforms *uniforms, const int *numbers,
                                int count);

/* The numbers of a column's variables, in an array that lasts as long as the printer. */
int *slv_places_of(slv_loop_printer *printer, int column);

/* Each queues a statement for `count` turns: array[base + places[turn]] = formula, or the same with
 * +=. Without places, all turns add to array[base]. */
void slv_queue_set(slv_loop_printer *printer, int count, const char *array, int base,
                   const int *places, slv_expr formula);
void slv_queue_add(slv_loop_printer *printer, int count, const char *array, int base,
                   const int *places, slv_expr formula);
/* Prints what is queued. Statements with the same count share a loop, and sub-expressions. */
void slv_print_loops(slv_loop_printer *printer);
void slv_loop_printer_free(slv_loop_printer *printer);

#endif
