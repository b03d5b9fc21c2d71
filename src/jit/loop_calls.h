/* Finds the costly calls in a loop that change only with one column of constants, such as the bell
 * exp(-(xi - u)^2) of a Maxwellian. Each is worked out once for each different constant, and kept
 * for the function's other loops. */
#ifndef SLV_JIT_LOOP_CALLS_H
#define SLV_JIT_LOOP_CALLS_H

#include "formula/roll.h"

/* The last columns stand for the constant in a call's formula, and for the calls in a loop. */
enum {
    SLV_MAX_CALLS = 8,
    SLV_ARGUMENT_COLUMN = SLV_MAX_COLUMNS - 1,
    SLV_FIRST_CALL_COLUMN = SLV_ARGUMENT_COLUMN - SLV_MAX_CALLS
};

typedef struct {
    struct slv_kept_call {
        slv_expr formula, *arguments;
        int count;
    } kept[SLV_MAX_CALLS];
    int kept_count; /* 0 at the start of a function */
    /* Of the last loop: column SLV_FIRST_CALL_COLUMN + n reads entry places[turn] of a kept call.
     */
    struct slv_call_column {
        int call, *places;
    } columns[SLV_MAX_CALLS];
    int column_count;
} slv_loop_calls;

/* Replaces such calls in one loop's formulas by columns. A lack of memory shows in the pool. */
void slv_keep_calls(slv_formulas *pool, const slv_rolled *rolled, slv_expr *formulas, size_t count,
                    slv_arena *arena, slv_loop_calls *calls);

#endif
