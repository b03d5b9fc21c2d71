/* Rolls many similar formulas up into a few loops.
 *
 * Long sums are cut out first and become symbols. Formulas that then differ only in their constants
 * and in which variables they read share a pattern, and what differs goes into columns. */
#ifndef SLV_FORMULA_ROLL_H
#define SLV_FORMULA_ROLL_H

#include "base/memory.h"
#include "formula/formula.h"

enum { SLV_MAX_SUMS = 64, SLV_MAX_LOOPS = 192, SLV_MAX_COLUMNS = 512 };

/* An entry for each turn of a loop: all are variables, or all read only parameters and spacings. */
typedef struct {
    const slv_expr *entries;
    int count;
    bool of_variables;
} slv_column;

/* In a pattern, variable c stands for column c of variables. Extra symbol a is sum a, and extra
 * symbol SLV_MAX_SUMS + c is column c of constants. */
typedef struct {
    slv_expr pattern;
    int count;
    int sum; /* the one whose terms it gives, or -1 if it gives results */
    int own; /* for results: the column that has variable k where the loop gives result k */
} slv_loop;

typedef struct {
    slv_loop loops[SLV_MAX_LOOPS];
    slv_column columns[SLV_MAX_COLUMNS];
    int level[SLV_MAX_SUMS]; /* a sum reads only those of lower levels */
    int loop_count, column_count, sum_count;
    enum { SLV_ROLLED, SLV_TOO_MANY_SUMS, SLV_TOO_UNLIKE } outcome;
} slv_rolled;

/* A variable that most results read, or all those of a loop, counts as a sum of one term. If
 * `most_sums` is 0, long sums stay in the patterns. A lack of memory shows in the pool. */
void slv_roll(slv_formulas *pool, const slv_expr *formulas, int count, int most_sums,
              slv_arena *arena, slv_rolled *rolled);

/* The number of the variable in a column's entry. */
static inline int slv_column_variable(const slv_formulas *pool, const slv_column *column, int turn)
{
    return slv_subexpr_of(pool, column->entries[turn]).index;
}

#endif
