/* The words and signs of a formula. */
#ifndef SLV_FORMULA_TOKEN_H
#define SLV_FORMULA_TOKEN_H

#include "base/error.h"

typedef enum {
    SLV_TOKEN_END,
    SLV_TOKEN_NUMBER, /* pi too */
    SLV_TOKEN_NAME,
    SLV_TOKEN_PLUS,
    SLV_TOKEN_MINUS,
    SLV_TOKEN_TIMES,
    SLV_TOKEN_OVER,
    SLV_TOKEN_POWER,
    SLV_TOKEN_SUPERSCRIPT, /* a raised 2 or 3 */
    SLV_TOKEN_LESS,
    SLV_TOKEN_AT_MOST,
    SLV_TOKEN_MORE,
    SLV_TOKEN_AT_LEAST,
    SLV_TOKEN_AND,
    SLV_TOKEN_OR,
    SLV_TOKEN_NOT,
    SLV_TOKEN_OPEN,
    SLV_TOKEN_CLOSE,
    SLV_TOKEN_COMMA,
    SLV_TOKEN_EQUALS
} slv_token_kind;

typedef struct {
    slv_token_kind kind;
    const char *text;
    int length;
    double number;
    slv_where where;
} slv_token;

/* Moves on to the next token. Start from {.text = text, .where = where}. */
slv_status slv_token_next(slv_token *token, slv_error *error);

/* The bytes that the name at the start of `text` takes; 0 if there is none. */
size_t slv_name_length(const char *text);

/* Whether a name is pi or a word operator. */
bool slv_is_keyword(const char *name);

#endif
