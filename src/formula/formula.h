/* Formulas as a graph in which equal sub-expressions are stored once. */
#ifndef SLV_FORMULA_FORMULA_H
#define SLV_FORMULA_FORMULA_H

#include "base/error.h"
#include "table/kernels/samples.h"

typedef struct slv_formulas slv_formulas;

/* A sub-expression of a pool. Equal formulas have equal numbers, and the first two are fixed. */
typedef int32_t slv_expr;
enum { SLV_ZERO = 0, SLV_ONE = 1 };

/* What a formula can read. Each kind is an array, and a symbol is a kind with an index. */
typedef enum {
    SLV_VARIABLE,  /* the conserved variables */
    SLV_PARAMETER, /* the case's parameters */
    SLV_SPACING,   /* dx, dy, dz */
    SLV_POSITION,  /* x, y, z */
    SLV_TIME,      /* t */
    SLV_NORMAL,    /* n_x, n_y, n_z */
    SLV_EXTRA,     /* gradients, with the variables along x first; in generated code also more */
    SLV_UNKNOWN,   /* an implicit definition, while its equation is being read */
    SLV_SYMBOL_KINDS
} slv_symbol_kind;
#define SLV_KIND(kind) (1U << (kind))

/* A condition is 1 or 0, and any value other than 0 counts as true. */
typedef enum {
    SLV_NUMBER,
    SLV_SYMBOL,
    SLV_NEGATE,
    SLV_NOT,
    SLV_SQRT,
    SLV_EXP,
    SLV_LOG,
    SLV_SIN,
    SLV_COS,
    SLV_TAN,
    SLV_ASIN,
    SLV_ACOS,
    SLV_ATAN,
    SLV_SINH,
    SLV_COSH,
    SLV_TANH,
    SLV_ERF,
    SLV_ABS,
    SLV_ADD,
    SLV_SUBTRACT,
    SLV_MULTIPLY,
    SLV_DIVIDE,
    SLV_POWER,
    SLV_ATAN2,
    SLV_LEAST,
    SLV_GREATEST,
    SLV_LESS,
    SLV_LESS_EQUAL,
    SLV_AND,
    SLV_OR,
    SLV_IF,
    SLV_LOOKUP, /* these two are built by formula/lookup.h */
    SLV_ADDRESS,
    SLV_PAIR, /* and these two by formula/root.h */
    SLV_ROOT
} slv_operation;

typedef struct {
    slv_operation operation;
    slv_expr operand[3];
    double number;        /* of SLV_NUMBER */
    slv_symbol_kind kind; /* of SLV_SYMBOL */
    int index;            /* of SLV_SYMBOL; or which table or equation */
    slv_query query;      /* of SLV_LOOKUP */
} slv_subexpr;

enum {
    SLV_MAX_VARIABLES = 64,     /* of a model that is written out */
    SLV_MAX_MEMBERS = 4096,     /* variables of one whose kernels loop over its families */
    SLV_MAX_SUBEXPRS = 2000000, /* in a pool; about 100 MB */
    SLV_MAX_PRINTED = 100000    /* operations in one piece of C; compilers need minutes for more */
};

slv_formulas *slv_formulas_create(void);
void slv_formulas_destroy(slv_formulas *pool);

/* Building never fails on the spot: past the size limit, or without memory, it yields SLV_ZERO and
 * the pool remembers. Ask here before trusting a result. */
slv_status slv_formulas_check(const slv_formulas *pool, slv_where where, slv_error *error);

/* Each simplifies as it builds. */
slv_expr slv_number(slv_formulas *pool, double value);
slv_expr slv_symbol(slv_formulas *pool, slv_symbol_kind kind, int index);
slv_expr slv_unary(slv_formulas *pool, slv_operation operation, slv_expr a);
slv_expr slv_binary(slv_formulas *pool, slv_operation operation, slv_expr a, slv_expr b);
slv_expr slv_if(slv_formulas *pool, slv_expr condition, slv_expr then, slv_expr otherwise);
/* Any operation from SLV_NEGATE to SLV_IF; operands that it does not take are ignored. */
slv_expr slv_build(slv_formulas *pool, slv_operation operation, const slv_expr operand[3]);
slv_expr slv_negate(slv_formulas *pool, slv_expr a);
slv_expr slv_add(slv_formulas *pool, slv_expr a, slv_expr b);
slv_expr slv_subtract(slv_formulas *pool, slv_expr a, slv_expr b);
slv_expr slv_multiply(slv_formulas *pool, slv_expr a, slv_expr b);
slv_expr slv_divide(slv_formulas *pool, slv_expr a, slv_expr b);

slv_subexpr slv_subexpr_of(const slv_formulas *pool, slv_expr formula);
/* The SLV_KIND bits of the symbols that a formula reads, in constant time. */
unsigned slv_formula_reads(const slv_formulas *pool, slv_expr formula);

typedef struct {
    slv_expr symbol, formula;
} slv_binding;

/* results[k] is formulas[k] with each symbol replaced by its formula. Results may overwrite. */
void slv_substitute(slv_formulas *pool, const slv_binding *bindings, size_t binding_count,
                    const slv_expr *formulas, size_t count, slv_expr *results);

/* results[k] is the rate of formulas[k] when each bound symbol changes at the rate of its formula
 * and the others stay. Results may overwrite. */
void slv_derive_along(slv_formulas *pool, const slv_binding *rates, size_t rate_count,
                      const slv_expr *formulas, size_t count, slv_expr *results);
slv_expr slv_derive(slv_formulas *pool, slv_expr formula, slv_expr symbol);
/* A bound on a formula's rounding error to first order, in units of round-off. */
slv_expr slv_error_scale(slv_formulas *pool, slv_expr formula);
/* jacobian[k * variables + j] is the derivative of formulas[k] by variable j. */
void slv_jacobian(slv_formulas *pool, const slv_expr *formulas, size_t count, int variables,
                  slv_expr *jacobian);

#endif
