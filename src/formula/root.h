/* Quantities that an equation defines.
 *
 * A root is a sub-expression with the operation SLV_ROOT. Its operands are a list of arguments and
 * the two ends of its range, or twice its guess. The arguments are the largest parts of the
 * equation that do not read the unknown; the rest is kept apart as an slv_equation. So to every
 * walk a root is a plain function of its operands. A list is SLV_ZERO, or an SLV_PAIR of its first
 * item and the rest. */
#ifndef SLV_FORMULA_ROOT_H
#define SLV_FORMULA_ROOT_H

#include "formula/evaluate.h"

enum {
    SLV_MAX_ROOT_ARGUMENTS = 250,
    SLV_MAX_ROOT_DEPTH = 4 /* of searches within searches, whose costs multiply */
};

enum { SLV_RESIDUAL, SLV_SLOPE, SLV_ERROR_SCALE, SLV_SAMPLE_SIZE };

typedef struct {
    const char *name; /* must outlive the pool */
    slv_where where;
    bool has_range;
    /* Formulas of the extra symbols: first the unknown, then the arguments. */
    slv_expr sample[SLV_SAMPLE_SIZE];
    int argument_count, depth;
} slv_equation;

/* The value of the symbol `unknown` at which `residual` is 0, or NaN if none is found. Of the
 * equation, the caller gives the name, the place and has_range. */
slv_status slv_solve(slv_formulas *pool, slv_equation equation, slv_expr unknown, slv_expr residual,
                     const slv_expr ends[2], slv_expr *root, slv_error *error);

/* These four are in pool.c. Equal equations have equal numbers. */
int slv_number_equation(slv_formulas *pool, slv_equation equation);
slv_equation slv_equation_numbered(const slv_formulas *pool, int number);
bool slv_has_equations(const slv_formulas *pool);
slv_expr slv_root(slv_formulas *pool, int equation, const slv_expr operand[3]);

/* The first `count` items, with SLV_ZERO for those that the list lacks. */
void slv_unpack(const slv_formulas *pool, slv_expr list, int count, slv_expr *items);
/* A formula of a root's equation, with the root's arguments and this value of the unknown. */
slv_expr slv_at_root(slv_formulas *pool, slv_expr root, slv_expr unknown, slv_expr formula);
/* How far rounding moves a root, in units of round-off. */
slv_expr slv_root_error_scale(slv_formulas *pool, slv_expr root);

/* The name and the place of a root, as in "'p' (gas.yaml:4)". */
typedef struct {
    char text[320];
} slv_root_name;
slv_root_name slv_name_root(const slv_formulas *pool, slv_expr root);
/* The first root in some formulas that reads one of `kinds`, or SLV_ZERO. */
slv_expr slv_first_root(const slv_formulas *pool, const slv_expr *formulas, size_t count,
                        unsigned kinds);
/* Says why a root is missing at one point. */
void slv_explain_rootless(slv_formulas *pool, slv_expr root, const slv_inputs *inputs,
                          slv_error *cause);
/* Whether the formulas need a root that is missing at one point. If so, `cause` says which and why.
 * Only roots that read no more than the `known` kinds count. */
bool slv_find_rootless(slv_formulas *pool, const slv_expr *formulas, size_t count, unsigned known,
                       const slv_inputs *inputs, slv_error *cause);

/* search.c: roots at up to SLV_SEARCH_BATCH points, by a program of the equation's sample. `extra`
 * has a row of that length for the unknown, which is scratch, and one for each argument. */
enum { SLV_SEARCH_BATCH = 32 };
void slv_search_roots(slv_program *sample, bool has_range, double *extra, const double *lo,
                      const double *hi, size_t count, double *roots);

#endif
