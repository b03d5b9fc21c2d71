/* Text to formulas. */
#ifndef SLV_FORMULA_PARSE_H
#define SLV_FORMULA_PARSE_H

#include "formula/formula.h"

enum {
    SLV_MAX_NESTING = 200, /* of brackets, calls and exponents; bounds the stack */
    SLV_MAX_DIFF = 100000  /* operations in the argument of diff; bounds the time of a refusal */
};

/* Gives the formula behind a name, or refuses it. Asked for every name but `pi`, the functions and
 * the word operators; `x` and the other built-in symbols are its job. */
typedef struct {
    slv_status (*find)(void *context, const char *name, slv_where where, slv_expr *formula,
                       slv_error *error);
    void *context;
    /* Of the case. In a derivative along axis d < axes, variable k changes at the rate of the extra
     * symbol d variables + k. */
    int variables, axes;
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
