/* sum(k, formula), which is written out as it is read. */
#include "formula/parser.h"

#include <string.h>

/* Finds the token that closes the present bracket, and the local values that are named before it.
 */
static slv_status look_ahead(const slv_parser *p, slv_token *token, slv_expr *values)
{
    *token = p->token;
    for (int open = 1; token->kind != SLV_TOKEN_END;) {
        open += (token->kind == SLV_TOKEN_OPEN) - (token->kind == SLV_TOKEN_CLOSE);
        if (!open) break;
        for (int k = 0; token->kind == SLV_TOKEN_NAME && k < p->scope.local_count; k++)
            if (strncmp(p->scope.local_names[k], token->text, (size_t)token->length) == 0 &&
                !p->scope.local_names[k][token->length] &&
                strcmp(p->scope.local_names[k], p->name.data) != 0)
                values[k] = p->scope.locals[k];
        SLV_TRY(slv_token_next(token, p->error));
    }
    return SLV_OK;
}

/* Reads the formula that follows once for each value of the index. */
static slv_status add_terms(slv_parser *p, slv_range_of_index index, slv_expr *formula)
{
    const slv_scope outer = p->scope;
    const slv_token start = p->token, comma = p->previous;
    slv_locals locals = {.count = outer.local_count + 1};
    for (int k = 0; k < outer.local_count; k++)
        locals.names[k] = outer.local_names[k], locals.values[k] = outer.locals[k];
    locals.names[outer.local_count] = index.name;
    p->scope.local_names = locals.names;
    p->scope.locals = locals.values;
    p->scope.local_count = locals.count;
    slv_status status = SLV_OK;
    *formula = SLV_ZERO;
    for (int k = 0; k < (p->is_idle ? 1 : index.count) && status == SLV_OK; k++) {
        slv_expr term = SLV_ZERO;
        locals.values[outer.local_count] = slv_number(p->pool, k);
        p->token = start, p->previous = comma;
        status = slv_read_inner(p, &term);
        *formula = slv_add(p->pool, *formula, term);
    }
    p->scope = outer;
    return status;
}

slv_status slv_read_sum(slv_parser *p, slv_where where, slv_expr *formula)
{
    const slv_indexing *indexing = p->scope.indexing;
    const slv_token name = p->token;
    SLV_TRY(slv_parser_copy_name(p, name));
    if (name.kind == SLV_TOKEN_NAME) SLV_TRY(slv_parser_advance(p));
    if (name.kind != SLV_TOKEN_NAME || p->token.kind != SLV_TOKEN_COMMA || !indexing)
        return slv_refuse(p->error, where,
                          "'sum' takes one of the model's 'indices' and then a formula, as in "
                          "sum(k, f(k))");
    if (p->scope.local_count == SLV_MAX_LOCALS)
        return slv_refuse(p->error, where, "too many sums lie within each other");
    SLV_TRY(slv_parser_advance(p));
    slv_expr values[SLV_MAX_LOCALS] = {0};
    const slv_reading_key key = {name.text, values, p->scope.local_count};
    slv_token closing;
    SLV_TRY(look_ahead(p, &closing, values));
    if (indexing->recall(p->scope.context, key, formula)) {
        p->token = closing;
        return SLV_OK;
    }
    slv_range_of_index index;
    SLV_TRY(indexing->open_sum(p->scope.context, p->name.data, name.where, &index));
    SLV_TRY(add_terms(p, index, formula));
    return p->is_idle ? SLV_OK : indexing->remember(p->scope.context, key, *formula);
}
