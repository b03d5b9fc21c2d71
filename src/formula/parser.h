/* What the parts of the parser share. */
#ifndef SLV_FORMULA_PARSER_H
#define SLV_FORMULA_PARSER_H

#include "formula/parse.h"
#include "formula/token.h"

typedef struct {
    slv_formulas *pool;
    slv_scope scope;
    slv_token token, previous;
    slv_text name; /* the latest one, with a NUL */
    int depth;
    bool is_idle; /* in a branch that is not taken */
    slv_error *error;
} slv_parser;

slv_status slv_parser_advance(slv_parser *p);
/* Makes the token's text the latest name. */
slv_status slv_parser_copy_name(slv_parser *p, slv_token token);
/* The number of the innermost argument or index with this name, or -1. */
int slv_parser_local(const slv_parser *p, const char *name);
/* Explains a token that follows a complete formula and should not. */
slv_status slv_refuse_leftover(const slv_parser *p);

/* Reads a formula that stands within brackets. */
slv_status slv_read_inner(slv_parser *p, slv_expr *formula);
/* Reads "formula, x" of diff(formula, x). */
slv_status slv_read_derivative(slv_parser *p, slv_where where, slv_expr *formula);
/* Reads "k, formula" of sum(k, formula). */
slv_status slv_read_sum(slv_parser *p, slv_where where, slv_expr *formula);

#endif
