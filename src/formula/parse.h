/* Text to formulas. */
#ifndef SLV_FORMULA_PARSE_H
#define SLV_FORMULA_PARSE_H

#include "base/suggest.h"
#include "formula/formula.h"

enum {
    SLV_MAX_NESTING = 200,  /* of brackets, calls and exponents; bounds the stack */
    SLV_MAX_ARGUMENTS = 32, /* of a scope's function */
    SLV_MAX_DIFF = 100000   /* operations in the argument of diff; bounds the time of a refusal */
};

/* Names with values that hide all others. The later of two namesakes counts. */
enum { SLV_MAX_LOCALS = SLV_MAX_ARGUMENTS + 16 };
typedef struct {
    const char *names[SLV_MAX_LOCALS];
    slv_expr values[SLV_MAX_LOCALS];
    int count;
} slv_locals;

/* An index runs from 0 to count - 1. */
typedef struct {
    const char *name;
    int count;
} slv_range_of_index;

/* A place in a text, with the values of the local names that are read from there on. */
typedef struct {
    const char *text;
    const slv_expr *values;
    int count;
} slv_reading_key;

/* What a scope with indices offers for `sum` and `if`. */
typedef struct {
    /* Gives the index for a sum that is about to be read, or refuses it. */
    slv_status (*open_sum)(void *context, const char *name, slv_where where,
                           slv_range_of_index *index);
    /* Replaces a condition that only parameters decide by its value. */
    slv_status (*decide)(void *context, slv_expr *condition);
    bool (*recall)(void *context, slv_reading_key key, slv_expr *formula);
    slv_status (*remember)(void *context, slv_reading_key key, slv_expr formula);
} slv_indexing;

/* A use of one of the scope's functions, with as many arguments as it takes. */
typedef struct {
    const char *name;
    slv_where where;
    const slv_expr *arguments;
    int depth;    /* of nesting, for the scope in which its body is read */
    bool is_idle; /* it stands in a branch that is not taken */
} slv_call;

/* Gives the formula behind a name, or refuses it. Asked for every name but `pi`, the functions and
 * the word operators; `x` and the other built-in symbols are its job. */
typedef struct {
    slv_status (*find)(void *context, const char *name, slv_where where, slv_expr *formula,
                       slv_error *error);
    void *context;
    /* Of the case. In a derivative along axis d < axes, variable k changes at the rate of the extra
     * symbol d variables + k. */
    int variables, axes;
    /* The count of a function's arguments. If there is no such function it is 0, and `nearest` has
     * seen those that there are. Null in a scope without functions. */
    int (*takes)(void *context, const char *name, slv_suggestion *nearest);
    slv_status (*call)(void *context, const slv_call *call, slv_expr *formula, slv_error *error);
    /* Within a function's body: its arguments, which hide all other names. */
    const char *const *local_names;
    const slv_expr *locals;
    int local_count, depth;
    const slv_indexing *indexing; /* null in a scope without indices */
} slv_scope;

/* The text is UTF-8 and starts at `where`. */
slv_status slv_parse(slv_formulas *pool, const char *text, slv_where where, slv_scope scope,
                     slv_expr *formula, slv_error *error);

/* Reads "left = right" as left - right. */
slv_status slv_parse_equation(slv_formulas *pool, const char *text, slv_where where,
                              slv_scope scope, slv_expr *residual, slv_error *error);

bool slv_is_name(const char *text);
/* Whether a name is `pi`, a function or a word operator. */
bool slv_is_reserved(const char *name);

#endif
