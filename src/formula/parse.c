/* Recursive descent. From loosest to tightest: or, and, not, comparisons, + -, * /, signs, ^. */
#include "formula/parse.h"

#include "formula/lookup.h"
#include "formula/operation.h"
#include "formula/parser.h"

#include <limits.h>
#include <string.h>

typedef enum { DISJUNCTION, CONJUNCTION, COMPARISON, SUM, PRODUCT, FACTOR } level;

static slv_status read_level(slv_parser *p, level tightness, slv_expr *formula);

slv_status slv_parser_advance(slv_parser *p)
{
    p->previous = p->token;
    return slv_token_next(&p->token, p->error);
}

static slv_status read_nested(slv_parser *p, level tightness, slv_expr *formula)
{
    if (p->depth++ >= SLV_MAX_NESTING)
        return slv_refuse(p->error, p->token.where,
                          "the formula exceeds the limit of %d levels of nesting; move parts of it "
                          "to 'define'",
                          SLV_MAX_NESTING);
    SLV_TRY(read_level(p, tightness, formula));
    p->depth--;
    return SLV_OK;
}

slv_status slv_read_inner(slv_parser *p, slv_expr *formula)
{
    return read_nested(p, DISJUNCTION, formula);
}

slv_status slv_refuse_leftover(const slv_parser *p)
{
    const slv_token *token = &p->token, *before = &p->previous;
    switch (token->kind) {
    case SLV_TOKEN_NUMBER:
    case SLV_TOKEN_NAME:
    case SLV_TOKEN_OPEN:
        return slv_refuse(p->error, token->where,
                          "an operator is missing between '%.*s' and '%.*s'; to multiply, write "
                          "'%.*s*%.*s'",
                          before->length, before->text, token->length, token->text, before->length,
                          before->text, token->length, token->text);
    case SLV_TOKEN_CLOSE: return slv_refuse(p->error, token->where, "this ')' has no '('");
    case SLV_TOKEN_EQUALS:
        return slv_refuse(p->error, token->where,
                          "unexpected '='; it stands only between the two sides of an "
                          "equation, and comparisons are <, <=, > and >=");
    case SLV_TOKEN_COMMA:
        return slv_refuse(p->error, token->where, "unexpected ','; %s",
                          before->kind == SLV_TOKEN_NUMBER && strspn(token->text + 1, "0123456789")
                              ? "write decimals with a point, as in 1.5"
                              : "commas only separate the arguments of a function");
    default:
        return slv_refuse(p->error, token->where, "unexpected '%.*s' after '%.*s'", token->length,
                          token->text, before->length, before->text);
    }
}

static slv_status read_closing(slv_parser *p, slv_where opening)
{
    if (p->token.kind == SLV_TOKEN_CLOSE) return slv_parser_advance(p);
    if (p->token.kind != SLV_TOKEN_END) return slv_refuse_leftover(p);
    return slv_refuse(p->error, opening, "this '(' is never closed with ')'");
}

slv_status slv_parser_copy_name(slv_parser *p, slv_token token)
{
    p->name.size = 0;
    slv_text_add_bytes(&p->name, token.text, (size_t)token.length);
    return p->name.failed ? slv_no_memory(p->error) : SLV_OK;
}

/* SLV_NUMBER if there is no such function. */
static slv_operation find_function(const char *name)
{
    for (slv_operation operation = SLV_NUMBER; operation <= SLV_IF; operation++)
        if (slv_function_name(operation) && strcmp(slv_function_name(operation), name) == 0)
            return operation;
    return SLV_NUMBER;
}

static bool is_function(const char *name)
{
    return find_function(name) != SLV_NUMBER || strcmp(name, "diff") == 0;
}

int slv_parser_local(const slv_parser *p, const char *name)
{
    for (int k = p->scope.local_count - 1; k >= 0; k--)
        if (strcmp(p->scope.local_names[k], name) == 0) return k;
    return -1;
}

static slv_status refuse_function(const slv_parser *p, slv_suggestion nearest, slv_where where)
{
    const char *name = nearest.typed;
    static const char *const equivalents[][2] = {{"ln", "log(a)"},
                                                 {"log10", "log(a)/log(10)"},
                                                 {"log2", "log(a)/log(2)"},
                                                 {"pow", "a^b"},
                                                 {"power", "a^b"},
                                                 {"cbrt", "a^(1/3)"},
                                                 {"hypot", "sqrt(a^2 + b^2)"},
                                                 {"sign", "(a > 0) - (a < 0)"},
                                                 {"sgn", "(a > 0) - (a < 0)"},
                                                 {"heaviside", "(a > 0)"},
                                                 {"step", "(a > 0)"},
                                                 {"erfc", "1 - erf(a)"},
                                                 {"sech", "1/cosh(a)"},
                                                 {"cot", "1/tan(a)"},
                                                 {"where", "if(condition, a, b)"},
                                                 {"arcsin", "asin(a)"},
                                                 {"arccos", "acos(a)"},
                                                 {"arctan", "atan(a)"},
                                                 {"asinh", "log(a + sqrt(a^2 + 1))"},
                                                 {"acosh", "log(a + sqrt(a^2 - 1))"},
                                                 {"atanh", "log((1 + a)/(1 - a))/2"}};
    for (size_t k = 0; k < SLV_COUNT(equivalents); k++)
        if (strcmp(equivalents[k][0], name) == 0)
            return slv_refuse(p->error, where, "unknown function '%s'; write %s", name,
                              equivalents[k][1]);
    slv_suggest(&nearest, "diff");
    for (int k = 0; slv_table_numbered(p->pool, k); k++)
        slv_suggest(&nearest, slv_table_numbered(p->pool, k)->name);
    for (slv_operation operation = SLV_NUMBER; operation <= SLV_IF; operation++)
        if (slv_function_name(operation)) slv_suggest(&nearest, slv_function_name(operation));
    if (nearest.best)
        return slv_refuse(p->error, where, "unknown function '%s'%s", name, nearest.hint);
    return slv_refuse(p->error, where, "unknown function '%s'; to multiply, write '%s*(...)'", name,
                      name);
}

/* min and max take any number of arguments from two on. */
static slv_status read_arguments(slv_parser *p, slv_operation operation, slv_where where,
                                 slv_expr *formula)
{
    const bool any_number = operation == SLV_LEAST || operation == SLV_GREATEST;
    const bool picks = operation == SLV_IF && p->scope.indexing;
    const int wanted = slv_arity(operation);
    slv_expr operand[3] = {SLV_ZERO, SLV_ZERO, SLV_ZERO};
    int count = 0;
    for (bool more = p->token.kind != SLV_TOKEN_CLOSE; more; count += count < INT_MAX) {
        if (any_number && count >= wanted) operand[0] = slv_build(p->pool, operation, operand);
        const bool was_idle = p->is_idle;
        p->is_idle |=
            picks && count > 0 &&
            slv_if(p->pool, operand[0], SLV_ZERO, SLV_ONE) == (count == 1 ? SLV_ONE : SLV_ZERO);
        SLV_TRY(slv_read_inner(p, &operand[SLV_MIN(count, wanted - 1)]));
        p->is_idle = was_idle;
        if (picks && count == 0) SLV_TRY(p->scope.indexing->decide(p->scope.context, operand));
        more = p->token.kind == SLV_TOKEN_COMMA;
        if (more) SLV_TRY(slv_parser_advance(p));
    }
    if (p->token.kind == SLV_TOKEN_CLOSE && (count < wanted || (count > wanted && !any_number)))
        return slv_refuse(p->error, where, "'%s' takes %s%d argument%s, but has %d",
                          slv_function_name(operation), any_number ? "at least " : "", wanted,
                          wanted > 1 ? "s" : "", count);
    *formula = slv_build(p->pool, operation, operand);
    return SLV_OK;
}

static slv_status read_lookup(slv_parser *p, int number, slv_where where, slv_expr *formula)
{
    const slv_data_table *table = slv_table_numbered(p->pool, number);
    slv_expr operand[2] = {SLV_ZERO, SLV_ZERO};
    int count = 0;
    for (bool more = p->token.kind != SLV_TOKEN_CLOSE; more; count += count < INT_MAX) {
        SLV_TRY(slv_read_inner(p, &operand[count > 0]));
        more = p->token.kind == SLV_TOKEN_COMMA;
        if (more) SLV_TRY(slv_parser_advance(p));
    }
    if (p->token.kind == SLV_TOKEN_CLOSE && count != table->arguments)
        return slv_refuse(p->error, where, "the table '%s' takes %s, but has %d%s", table->name,
                          table->arguments == 1 ? "1 argument" : "2 arguments", count,
                          count != 1 ? "" : "; for a function of one, name two of its 'columns'");
    *formula = slv_lookup(p->pool, number, (slv_query){0}, operand[0], operand[1]);
    return SLV_OK;
}

/* Reads from the '(' after a name that is neither a table nor a built-in function. */
static slv_status read_call(slv_parser *p, slv_token name, slv_expr *formula)
{
    slv_suggestion nearest = {.typed = p->name.data};
    const int wanted =
        p->scope.takes ? p->scope.takes(p->scope.context, p->name.data, &nearest) : 0;
    if (!wanted && strcmp(p->name.data, "sum") != 0) return refuse_function(p, nearest, name.where);
    const slv_where opening = p->token.where;
    SLV_TRY(slv_parser_advance(p));
    if (!wanted) { /* a scope's own `sum` comes first */
        SLV_TRY(slv_read_sum(p, name.where, formula));
        return read_closing(p, opening);
    }
    slv_expr arguments[SLV_MAX_ARGUMENTS];
    int count = 0;
    for (bool more = p->token.kind != SLV_TOKEN_CLOSE; more; count += count < INT_MAX) {
        SLV_TRY(slv_read_inner(p, &arguments[SLV_MIN(count, wanted - 1)]));
        more = p->token.kind == SLV_TOKEN_COMMA;
        if (more) SLV_TRY(slv_parser_advance(p));
    }
    SLV_TRY(read_closing(p, opening));
    SLV_TRY(slv_parser_copy_name(p, name));
    if (count != wanted)
        return slv_refuse(p->error, name.where, "'%s' takes %d argument%s, but has %d",
                          p->name.data, wanted, wanted > 1 ? "s" : "", count);
    if (p->depth >= SLV_MAX_NESTING)
        return slv_refuse(p->error, name.where,
                          "functions call each other beyond the limit of %d levels of nesting",
                          SLV_MAX_NESTING);
    const slv_call call = {p->name.data, name.where, arguments, p->depth + 1, p->is_idle};
    return p->scope.call(p->scope.context, &call, formula, p->error);
}

static slv_status read_name(slv_parser *p, slv_expr *formula)
{
    const slv_token token = p->token;
    const slv_where where = token.where;
    SLV_TRY(slv_parser_copy_name(p, p->token));
    SLV_TRY(slv_parser_advance(p));
    const char *name = p->name.data;
    const slv_where opening = p->token.where;
    if (p->token.kind != SLV_TOKEN_OPEN) {
        if (is_function(name))
            return slv_refuse(p->error, where, "'%s' is a function; write %s(...)", name, name);
        const int local = slv_parser_local(p, name);
        if (local < 0) return p->scope.find(p->scope.context, name, where, formula, p->error);
        *formula = p->scope.locals[local];
        return SLV_OK;
    }
    const int table = slv_table_named(p->pool, name);
    if (table < 0 && !is_function(name)) return read_call(p, token, formula);
    const slv_operation operation = find_function(name);
    SLV_TRY(slv_parser_advance(p));
    SLV_TRY(table >= 0                ? read_lookup(p, table, where, formula)
            : operation == SLV_NUMBER ? slv_read_derivative(p, where, formula)
                                      : read_arguments(p, operation, where, formula));
    return read_closing(p, opening);
}

static slv_status read_atom(slv_parser *p, slv_expr *formula)
{
    const slv_token token = p->token;
    switch (token.kind) {
    case SLV_TOKEN_NUMBER:
        *formula = slv_number(p->pool, token.number);
        return slv_parser_advance(p);
    case SLV_TOKEN_NAME: return read_name(p, formula);
    case SLV_TOKEN_OPEN:
        SLV_TRY(slv_parser_advance(p));
        SLV_TRY(slv_read_inner(p, formula));
        return read_closing(p, token.where);
    case SLV_TOKEN_END:
        if (!p->previous.length) return slv_refuse(p->error, token.where, "the formula is empty");
        return slv_refuse(
            p->error, p->previous.where,
            "the formula ends after '%.*s', where a number, a name or '(' must follow",
            p->previous.length, p->previous.text);
    default:
        return slv_refuse(p->error, token.where,
                          "expected a number, a name or '(', but found '%.*s'", token.length,
                          token.text);
    }
}

static slv_status read_factor(slv_parser *p, slv_expr *formula)
{
    bool negative = false;
    while (p->token.kind == SLV_TOKEN_PLUS || p->token.kind == SLV_TOKEN_MINUS) {
        negative ^= p->token.kind == SLV_TOKEN_MINUS;
        SLV_TRY(slv_parser_advance(p));
    }
    SLV_TRY(read_atom(p, formula));
    slv_expr exponent = SLV_ONE;
    if (p->token.kind == SLV_TOKEN_SUPERSCRIPT) {
        exponent = slv_number(p->pool, p->token.number);
        SLV_TRY(slv_parser_advance(p));
    } else if (p->token.kind == SLV_TOKEN_POWER) {
        SLV_TRY(slv_parser_advance(p));
        SLV_TRY(read_nested(p, FACTOR, &exponent));
    }
    if (exponent != SLV_ONE) *formula = slv_binary(p->pool, SLV_POWER, *formula, exponent);
    if (negative) *formula = slv_negate(p->pool, *formula);
    return SLV_OK;
}

/* a < b <= c means a < b and b <= c. */
static slv_status read_comparison(slv_parser *p, slv_expr *formula)
{
    if (p->token.kind == SLV_TOKEN_NOT) {
        SLV_TRY(slv_parser_advance(p));
        SLV_TRY(read_nested(p, COMPARISON, formula));
        *formula = slv_unary(p->pool, SLV_NOT, *formula);
        return SLV_OK;
    }
    SLV_TRY(read_level(p, SUM, formula));
    const bool rising = p->token.kind <= SLV_TOKEN_AT_MOST;
    slv_expr left = *formula, right, all = SLV_ONE;
    for (; p->token.kind >= SLV_TOKEN_LESS && p->token.kind <= SLV_TOKEN_AT_LEAST; left = right) {
        const bool strict = p->token.kind == SLV_TOKEN_LESS || p->token.kind == SLV_TOKEN_MORE;
        if (rising != (p->token.kind <= SLV_TOKEN_AT_MOST))
            return slv_refuse(p->error, p->token.where,
                              "a chain of comparisons must point one way; join them with 'and'");
        SLV_TRY(slv_parser_advance(p));
        SLV_TRY(read_level(p, SUM, &right));
        const slv_expr holds = slv_binary(p->pool, strict ? SLV_LESS : SLV_LESS_EQUAL,
                                          rising ? left : right, rising ? right : left);
        *formula = all = slv_binary(p->pool, SLV_AND, all, holds);
    }
    return SLV_OK;
}

/* The operation that a token stands for at this level, or SLV_NUMBER. */
static slv_operation joining(slv_token_kind kind, level tightness)
{
    static const struct {
        level tightness;
        slv_operation operation;
    } operators[SLV_TOKEN_EQUALS + 1] = {
        [SLV_TOKEN_OR] = {DISJUNCTION, SLV_OR},      [SLV_TOKEN_AND] = {CONJUNCTION, SLV_AND},
        [SLV_TOKEN_PLUS] = {SUM, SLV_ADD},           [SLV_TOKEN_MINUS] = {SUM, SLV_SUBTRACT},
        [SLV_TOKEN_TIMES] = {PRODUCT, SLV_MULTIPLY}, [SLV_TOKEN_OVER] = {PRODUCT, SLV_DIVIDE}};
    return operators[kind].tightness == tightness ? operators[kind].operation : SLV_NUMBER;
}

static slv_status read_level(slv_parser *p, level tightness, slv_expr *formula)
{
    if (tightness == COMPARISON) return read_comparison(p, formula);
    if (tightness == FACTOR) return read_factor(p, formula);
    SLV_TRY(read_level(p, tightness + 1, formula));
    for (slv_operation operation; (operation = joining(p->token.kind, tightness)) != SLV_NUMBER;) {
        slv_expr right;
        SLV_TRY(slv_parser_advance(p));
        SLV_TRY(read_level(p, tightness + 1, &right));
        *formula = slv_binary(p->pool, operation, *formula, right);
    }
    return SLV_OK;
}

static slv_status read_all(slv_parser *p, bool equation, slv_expr *formula)
{
    const slv_where start = p->token.where;
    SLV_TRY(slv_parser_advance(p));
    SLV_TRY(read_level(p, DISJUNCTION, formula));
    if (equation && p->token.kind == SLV_TOKEN_END)
        return slv_refuse(p->error, start, "expected an equation, as in 'u = 0', but found no '='");
    if (equation && p->token.kind == SLV_TOKEN_EQUALS) {
        slv_expr right;
        SLV_TRY(slv_parser_advance(p));
        SLV_TRY(read_level(p, DISJUNCTION, &right));
        *formula = slv_subtract(p->pool, *formula, right);
        if (p->token.kind == SLV_TOKEN_EQUALS)
            return slv_refuse(p->error, p->token.where,
                              "an equation has one '='; list each equation separately");
    }
    if (p->token.kind != SLV_TOKEN_END) return slv_refuse_leftover(p);
    return slv_formulas_check(p->pool, start, p->error);
}

static slv_status parse(slv_formulas *pool, const char *text, slv_where where, slv_scope scope,
                        bool equation, slv_expr *formula, slv_error *error)
{
    slv_parser p = {pool, scope, .token = {.text = text, .where = where}, .depth = scope.depth,
                    .error = error};
    const slv_status status = read_all(&p, equation, formula);
    slv_text_free(&p.name);
    return status;
}

slv_status slv_parse(slv_formulas *pool, const char *text, slv_where where, slv_scope scope,
                     slv_expr *formula, slv_error *error)
{
    return parse(pool, text, where, scope, false, formula, error);
}

slv_status slv_parse_equation(slv_formulas *pool, const char *text, slv_where where,
                              slv_scope scope, slv_expr *residual, slv_error *error)
{
    return parse(pool, text, where, scope, true, residual, error);
}

bool slv_is_name(const char *text)
{
    return *text && slv_name_length(text) == strlen(text);
}

bool slv_is_reserved(const char *name)
{
    return slv_is_keyword(name) || is_function(name);
}
