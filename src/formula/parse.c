/* Recursive descent. From loosest to tightest: or, and, not, comparisons, + -, * /, signs, ^. */
#include "formula/parse.h"

#include "base/suggest.h"
#include "formula/lookup.h"
#include "formula/token.h"
#include "formula/walk.h"

#include <limits.h>
#include <string.h>

typedef struct {
    slv_formulas *pool;
    slv_scope scope;
    slv_token token, previous;
    slv_text name; /* the latest one, with a NUL */
    int depth;
    slv_error *error;
} parser;

typedef enum { DISJUNCTION, CONJUNCTION, COMPARISON, SUM, PRODUCT, FACTOR } level;

static slv_status read_level(parser *p, level tightness, slv_expr *formula);

static slv_status advance(parser *p)
{
    p->previous = p->token;
    return slv_token_next(&p->token, p->error);
}

static slv_status read_nested(parser *p, level tightness, slv_expr *formula)
{
    if (p->depth++ == SLV_MAX_NESTING)
        return slv_refuse(p->error, p->token.where,
                          "the formula exceeds the limit of %d levels of nesting; move parts of it "
                          "to 'define'",
                          SLV_MAX_NESTING);
    SLV_TRY(read_level(p, tightness, formula));
    p->depth--;
    return SLV_OK;
}

/* Explains a token that follows a complete formula and should not. */
static slv_status refuse_leftover(const parser *p)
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
                          "unexpected '='; it stands only between the two sides of a boundary "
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

static slv_status read_closing(parser *p, slv_where opening)
{
    if (p->token.kind == SLV_TOKEN_CLOSE) return advance(p);
    if (p->token.kind != SLV_TOKEN_END) return refuse_leftover(p);
    return slv_refuse(p->error, opening, "this '(' is never closed with ')'");
}

static slv_status copy_name(parser *p)
{
    p->name.size = 0;
    slv_text_add_bytes(&p->name, p->token.text, (size_t)p->token.length);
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

static slv_status refuse_function(const parser *p, const char *name, slv_where where)
{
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
    slv_suggestion nearest = {.typed = name};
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

/* Each diff passes over its whole formula, so nested ones would take long to fill the pool. */
static slv_status check_size(const parser *p, slv_expr formula, slv_where where)
{
    slv_walk walk;
    if (!slv_walk_create(p->pool, &formula, 1, SLV_ALL_KINDS, &walk))
        return slv_no_memory(p->error);
    const size_t size = walk.count;
    slv_walk_free(&walk);
    if (size <= SLV_MAX_DIFF) return SLV_OK;
    return slv_refuse(p->error, where,
                      "the formula in this 'diff' exceeds the limit of %d operations; simplify it, "
                      "or nest fewer diff()",
                      SLV_MAX_DIFF);
}

/* The derivative by the coordinate that has this name. */
static slv_status derive_by(parser *p, const char *name, int axis, slv_expr formula, slv_expr *rate)
{
    slv_binding rates[1 + SLV_MAX_VARIABLES] = {{.formula = SLV_ONE}};
    size_t count = 1;
    SLV_TRY(p->scope.find(p->scope.context, name, p->token.where, &rates[0].symbol, p->error));
    for (int k = 0; axis < p->scope.axes && k < p->scope.variables; k++)
        rates[count++] =
            (slv_binding){slv_symbol(p->pool, SLV_VARIABLE, k),
                          slv_symbol(p->pool, SLV_EXTRA, axis * p->scope.variables + k)};
    slv_derive_along(p->pool, rates, count, &formula, 1, rate);
    return SLV_OK;
}

static slv_status derive_along_normal(parser *p, slv_expr *formula)
{
    slv_expr sum = SLV_ZERO, rate;
    for (int axis = 0; axis < p->scope.axes; axis++) {
        SLV_TRY(derive_by(p, axis ? "y" : "x", axis, *formula, &rate));
        sum = slv_add(p->pool, sum,
                      slv_multiply(p->pool, slv_symbol(p->pool, SLV_NORMAL, axis), rate));
    }
    *formula = sum;
    return SLV_OK;
}

/* Reads "formula, x" of diff(formula, x). */
static slv_status read_derivative(parser *p, slv_where where, slv_expr *formula)
{
    SLV_TRY(read_nested(p, DISJUNCTION, formula));
    if (p->token.kind == SLV_TOKEN_END) return SLV_OK; /* the caller misses its ')' */
    if (p->token.kind == SLV_TOKEN_COMMA)
        SLV_TRY(advance(p));
    else if (p->token.kind != SLV_TOKEN_CLOSE)
        return refuse_leftover(p);
    if (p->token.length != 1 || !strchr("xytn", *p->token.text))
        return slv_refuse(p->error, p->token.where,
                          "'diff' takes a formula and then x, y, n or t, as in diff(bed, x)");
    const char by[] = {*p->token.text, 0};
    const unsigned reads = slv_formula_reads(p->pool, *formula);
    if (reads & SLV_KIND(SLV_NORMAL))
        return slv_refuse(p->error, where,
                          "'diff' cannot take a formula of the normal; multiply by that outside");
    if (reads & SLV_KIND(SLV_EXTRA))
        return slv_refuse(p->error, where,
                          "the variables have only first derivatives; for a second one in an "
                          "equation, write the first under 'diffusion'");
    if (*by == 't' && reads & SLV_KIND(SLV_VARIABLE))
        return slv_refuse(p->error, where, "'diff' cannot take the variables' derivative in time");
    SLV_TRY(check_size(p, *formula, where));
    SLV_TRY(*by == 'n'
                ? derive_along_normal(p, formula)
                : derive_by(p, by, *by == 't' ? p->scope.axes : *by == 'y', *formula, formula));
    return advance(p);
}

/* min and max take any number of arguments from two on. */
static slv_status read_arguments(parser *p, slv_operation operation, slv_where where,
                                 slv_expr *formula)
{
    const bool any_number = operation == SLV_LEAST || operation == SLV_GREATEST;
    const int wanted = slv_arity(operation);
    slv_expr operand[3] = {SLV_ZERO, SLV_ZERO, SLV_ZERO};
    int count = 0;
    for (bool more = p->token.kind != SLV_TOKEN_CLOSE; more; count += count < INT_MAX) {
        if (any_number && count >= wanted) operand[0] = slv_build(p->pool, operation, operand);
        SLV_TRY(read_nested(p, DISJUNCTION, &operand[SLV_MIN(count, wanted - 1)]));
        more = p->token.kind == SLV_TOKEN_COMMA;
        if (more) SLV_TRY(advance(p));
    }
    if (p->token.kind == SLV_TOKEN_CLOSE && (count < wanted || (count > wanted && !any_number)))
        return slv_refuse(p->error, where, "'%s' takes %s%d argument%s, but has %d",
                          slv_function_name(operation), any_number ? "at least " : "", wanted,
                          wanted > 1 ? "s" : "", count);
    *formula = slv_build(p->pool, operation, operand);
    return SLV_OK;
}

static slv_status read_lookup(parser *p, int number, slv_where where, slv_expr *formula)
{
    const slv_data_table *table = slv_table_numbered(p->pool, number);
    slv_expr operand[2] = {SLV_ZERO, SLV_ZERO};
    int count = 0;
    for (bool more = p->token.kind != SLV_TOKEN_CLOSE; more; count += count < INT_MAX) {
        SLV_TRY(read_nested(p, DISJUNCTION, &operand[count > 0]));
        more = p->token.kind == SLV_TOKEN_COMMA;
        if (more) SLV_TRY(advance(p));
    }
    if (p->token.kind == SLV_TOKEN_CLOSE && count != table->arguments)
        return slv_refuse(p->error, where, "the table '%s' takes %s, but has %d%s", table->name,
                          table->arguments == 1 ? "1 argument" : "2 arguments", count,
                          count != 1 ? "" : "; for a function of one, name two of its 'columns'");
    *formula = slv_lookup(p->pool, number, (slv_query){0}, operand[0], operand[1]);
    return SLV_OK;
}

static slv_status read_name(parser *p, slv_expr *formula)
{
    const slv_where where = p->token.where;
    SLV_TRY(copy_name(p));
    SLV_TRY(advance(p));
    const char *name = p->name.data;
    const slv_where opening = p->token.where;
    if (p->token.kind != SLV_TOKEN_OPEN) {
        if (is_function(name))
            return slv_refuse(p->error, where, "'%s' is a function; write %s(...)", name, name);
        return p->scope.find(p->scope.context, name, where, formula, p->error);
    }
    const int table = slv_table_named(p->pool, name);
    if (table < 0 && !is_function(name)) return refuse_function(p, name, where);
    const slv_operation operation = find_function(name);
    SLV_TRY(advance(p));
    SLV_TRY(table >= 0                ? read_lookup(p, table, where, formula)
            : operation == SLV_NUMBER ? read_derivative(p, where, formula)
                                      : read_arguments(p, operation, where, formula));
    return read_closing(p, opening);
}

static slv_status read_atom(parser *p, slv_expr *formula)
{
    const slv_token token = p->token;
    switch (token.kind) {
    case SLV_TOKEN_NUMBER: *formula = slv_number(p->pool, token.number); return advance(p);
    case SLV_TOKEN_NAME: return read_name(p, formula);
    case SLV_TOKEN_OPEN:
        SLV_TRY(advance(p));
        SLV_TRY(read_nested(p, DISJUNCTION, formula));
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

static slv_status read_factor(parser *p, slv_expr *formula)
{
    bool negative = false;
    while (p->token.kind == SLV_TOKEN_PLUS || p->token.kind == SLV_TOKEN_MINUS) {
        negative ^= p->token.kind == SLV_TOKEN_MINUS;
        SLV_TRY(advance(p));
    }
    SLV_TRY(read_atom(p, formula));
    slv_expr exponent = SLV_ONE;
    if (p->token.kind == SLV_TOKEN_SUPERSCRIPT) {
        exponent = slv_number(p->pool, p->token.number);
        SLV_TRY(advance(p));
    } else if (p->token.kind == SLV_TOKEN_POWER) {
        SLV_TRY(advance(p));
        SLV_TRY(read_nested(p, FACTOR, &exponent));
    }
    if (exponent != SLV_ONE) *formula = slv_binary(p->pool, SLV_POWER, *formula, exponent);
    if (negative) *formula = slv_negate(p->pool, *formula);
    return SLV_OK;
}

/* a < b <= c means a < b and b <= c. */
static slv_status read_comparison(parser *p, slv_expr *formula)
{
    if (p->token.kind == SLV_TOKEN_NOT) {
        SLV_TRY(advance(p));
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
        SLV_TRY(advance(p));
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

static slv_status read_level(parser *p, level tightness, slv_expr *formula)
{
    if (tightness == COMPARISON) return read_comparison(p, formula);
    if (tightness == FACTOR) return read_factor(p, formula);
    SLV_TRY(read_level(p, tightness + 1, formula));
    for (slv_operation operation; (operation = joining(p->token.kind, tightness)) != SLV_NUMBER;) {
        slv_expr right;
        SLV_TRY(advance(p));
        SLV_TRY(read_level(p, tightness + 1, &right));
        *formula = slv_binary(p->pool, operation, *formula, right);
    }
    return SLV_OK;
}

static slv_status read_all(parser *p, bool equation, slv_expr *formula)
{
    const slv_where start = p->token.where;
    SLV_TRY(advance(p));
    SLV_TRY(read_level(p, DISJUNCTION, formula));
    if (equation && p->token.kind == SLV_TOKEN_END)
        return slv_refuse(p->error, start, "expected an equation, as in 'u = 0', but found no '='");
    if (equation && p->token.kind == SLV_TOKEN_EQUALS) {
        slv_expr right;
        SLV_TRY(advance(p));
        SLV_TRY(read_level(p, DISJUNCTION, &right));
        *formula = slv_subtract(p->pool, *formula, right);
        if (p->token.kind == SLV_TOKEN_EQUALS)
            return slv_refuse(p->error, p->token.where,
                              "an equation has one '='; list each equation separately");
    }
    if (p->token.kind != SLV_TOKEN_END) return refuse_leftover(p);
    return slv_formulas_check(p->pool, start, p->error);
}

static slv_status parse(slv_formulas *pool, const char *text, slv_where where, slv_scope scope,
                        bool equation, slv_expr *formula, slv_error *error)
{
    parser p = {pool, scope, .token = {.text = text, .where = where}, .error = error};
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
