/* Tables in formulas.
 *
 * A lookup is a sub-expression with the operation SLV_LOOKUP. Its two operands are the arguments,
 * the second SLV_ZERO for a table of one. It counts as reading a parameter, so a walk over all
 * kinds enters it, and slv_rebuild keeps its table. */
#ifndef SLV_FORMULA_LOOKUP_H
#define SLV_FORMULA_LOOKUP_H

#include "formula/evaluate.h"
#include "table/data_table.h"

/* Lets formulas call the tables by name. They must outlive the pool and its programs. */
void slv_formulas_use_tables(slv_formulas *pool, const slv_data_table *tables, int count);
/* Null past the last. */
const slv_data_table *slv_table_numbered(const slv_formulas *pool, int table);
/* -1 if there is none. */
int slv_table_named(const slv_formulas *pool, const char *name);

slv_expr slv_lookup(slv_formulas *pool, int table, slv_query query, slv_expr a, slv_expr b);
/* The number whose bits are a table's address, which is how kernels learn it. */
slv_expr slv_table_address(slv_formulas *pool, int table);

/* The table that a sub-expression looks up, or null if it is no lookup. */
const slv_data_table *slv_table_read_by(const slv_formulas *pool, slv_expr formula);
/* The first table that a formula looks up at arguments that read one of `kinds`, or null. */
const slv_data_table *slv_first_table_in(const slv_formulas *pool, slv_expr formula,
                                         unsigned kinds);

/* Kernels also evaluate formulas at ghost points, beyond the sides and within solids. So where a
 * lookup reads the position, they take the nearest sample for a gap, and the checks of a case find
 * the gaps in the fluid. */
static inline bool slv_is_extended(const slv_formulas *pool, slv_expr lookup)
{
    return slv_formula_reads(pool, lookup) & SLV_KIND(SLV_POSITION);
}

typedef struct {
    slv_question question; /* which kind of gap */
    unsigned known;        /* the kinds of symbols that the result may read */
    bool changing;         /* only lookups that read the variables or the time */
    bool hidden;   /* only gaps that are no NaN in a kernel: extended ones, or under a comparison */
    bool of_roots; /* look for missing roots instead, and give the first that is met */
} slv_gap_search;

/* A formula whose value is a lookup of these formulas that meets a gap, as an slv_expr, or 0 if
 * none does. A lookup does not count in a branch that is known not to be taken. */
slv_expr slv_gap_of(slv_formulas *pool, const slv_expr *formulas, size_t count,
                    slv_gap_search search);
/* Whether the formulas meet a gap at one point. If so, `cause` names the table and the place. */
bool slv_find_gap(slv_formulas *pool, const slv_expr *formulas, size_t count, slv_question question,
                  const slv_inputs *inputs, slv_error *cause);
/* The same for a result of slv_gap_of. Returns the lookup or the root, or 0. */
slv_expr slv_explain_gap(slv_formulas *pool, slv_expr gap, const slv_inputs *inputs,
                         slv_error *cause);

#endif
