/* Recursive descent. From loosest to tightest: or, and, not, comparisons, + -, * /, signs, ^. */
#include "formula/parse.h"

#include "formula/lookup.h"
#include "formula/token.h"
#include "formula/walk.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    slv_formulas *pool;
    slv_scope scope;
    slv_token token, previous;
    slv_text name; /* the latest one, with a NUL */
    int depth;
    bool is_idle; /* in a branch that is not taken */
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
    if (p->depth++ >= SLV_MAX_NESTING)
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

static slv_status read_closing(parser *p, slv_where opening)
{
    if (p->token.kind == SLV_TOKEN_CLOSE) return advance(p);
    if (p->token.kind != SLV_TOKEN_END) return refuse_leftover(p);
    return slv_refuse(p->error, opening, "this '(' is never closed with ')'");
}

static slv_status copy_token(parser *p, slv_token token)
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

static int find_local(const parser *p, const char *name)
{
    for (int k = p->scope.local_count - 1; k >= 0; k--)
        if (strcmp(p->scope.local_names[k], name) == 0) return k;
    return -1;
}

static slv_status refuse_function(const parser *p, slv_suggestion nearest, slv_where where)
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

/* The derivative by a coordinate or the time. */
static slv_expr derive_by(parser *p, slv_expr symbol, int axis, slv_expr formula)
{
    slv_binding *rates = calloc(1 + (size_t)p->scope.variables, sizeof *rates);
    if (!rates) {
        slv_pool_fail(p->pool, SLV_POOL_NO_MEMORY);
        return SLV_ZERO;
    }
    rates[0] = (slv_binding){symbol, SLV_ONE};
    size_t count = 1;
    for (int k = 0; axis < p->scope.axes && k < p->scope.variables; k++)
        rates[count++] =
            (slv_binding){slv_symbol(p->pool, SLV_VARIABLE, k),
                          slv_symbol(p->pool, SLV_EXTRA, axis * p->scope.variables + k)};
    slv_derive_along(p->pool, rates, count, &formula, 1, &formula);
    free(rates);
    return formula;
}

static slv_expr derive_along_normal(parser *p, slv_expr formula)
{
    slv_expr sum = SLV_ZERO;
    for (int axis = 0; axis < p->scope.axes; axis++) {
        slv_expr rate = derive_by(p, slv_symbol(p->pool, SLV_POSITION, axis), axis, formula);
        sum = slv_add(p->pool, sum,
                      slv_multiply(p->pool, slv_symbol(p->pool, SLV_NORMAL, axis), rate));
    }
    return sum;
}

/* The derivative by the latest name. Below 3D, a case may have taken the name z for itself. */
static slv_status derive_by_name(parser *p, slv_expr *formula)
{
    const char by = *p->token.text;
    const int axis = by == 't' ? SLV_AXES : by - 'x';
    slv_expr symbol;
    SLV_TRY(p->scope.find(p->scope.context, p->name.data, p->token.where, &symbol, p->error));
    if (by == 'z' && symbol != slv_symbol(p->pool, SLV_POSITION, axis))
        return slv_refuse(p->error, p->token.where,
                          "'diff' needs a coordinate, and this case has its own '%s'",
                          p->name.data);
    *formula = derive_by(p, symbol, axis, *formula);
    return SLV_OK;
}

/* One of x, y, z, t and n. A z that gave way to the case's own has underscores. */
static bool names_direction(slv_token token)
{
    if (token.kind != SLV_TOKEN_NAME) return false;
    if (*token.text == 'z') return (int)strspn(token.text + 1, "_") == token.length - 1;
    return token.length == 1 && strchr("xytn", *token.text);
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
    if (!names_direction(p->token))
        return slv_refuse(p->error, p->token.where,
                          "'diff' takes a formula and then x, y, z, n or t, as in diff(bed, x)");
    const char by = *p->token.text;
    const unsigned reads = slv_formula_reads(p->pool, *formula);
    if (reads & SLV_KIND(SLV_NORMAL))
        return slv_refuse(p->error, where,
                          "'diff' cannot take a formula of the normal; multiply by that outside");
    if (reads & SLV_KIND(SLV_UNKNOWN))
        return slv_refuse(
            p->error, where,
            "the equation of an implicit definition cannot take 'diff' of its unknown");
    if (reads & SLV_KIND(SLV_EXTRA))
        return slv_refuse(p->error, where,
                          "the variables have only first derivatives; for a second one in an "
                          "equation, write the first under 'diffusion'");
    if (by == 't' && reads & SLV_KIND(SLV_VARIABLE))
        return slv_refuse(p->error, where, "'diff' cannot take the variables' derivative in time");
    SLV_TRY(check_size(p, *formula, where));
    SLV_TRY(copy_token(p, p->token));
    if (find_local(p, p->name.data) >= 0)
        return slv_refuse(p->error, p->token.where,
                          "'diff' needs a coordinate, but here '%s' is the function's argument; "
                          "give the argument another name",
                          p->name.data);
    if (by == 'n')
        *formula = derive_along_normal(p, *formula);
    else
        SLV_TRY(derive_by_name(p, formula));
    return advance(p);
}

/* min and max take any number of arguments from two on. */
static slv_status read_arguments(parser *p, slv_operation operation, slv_where where,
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
        SLV_TRY(read_nested(p, DISJUNCTION, &operand[SLV_MIN(count, wanted - 1)]));
        p->is_idle = was_idle;
        if (picks && count == 0) SLV_TRY(p->scope.indexing->decide(p->scope.context, operand));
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

/* Finds the token that closes the present bracket, and the local values that are named before it.
 */
static slv_status look_ahead(const parser *p, slv_token *token, slv_expr *values)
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
static slv_status add_terms(parser *p, slv_range_of_index index, slv_expr *formula)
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
        status = read_nested(p, DISJUNCTION, &term);
        *formula = slv_add(p->pool, *formula, term);
    }
    p->scope = outer;
    return status;
}

/* Reads "k, formula" of sum(k, formula). */
static slv_status read_sum(parser *p, slv_where where, slv_expr *formula)
{
    const slv_indexing *indexing = p->scope.indexing;
    const slv_token name = p->token;
    SLV_TRY(copy_token(p, name));
    if (name.kind == SLV_TOKEN_NAME) SLV_TRY(advance(p));
    if (name.kind != SLV_TOKEN_NAME || p->token.kind != SLV_TOKEN_COMMA || !indexing)
        return slv_refuse(p->error, where,
                          "'sum' takes one of the model's 'indices' and then a formula, as in "
                          "sum(k, f(k))");
    if (p->scope.local_count == SLV_MAX_LOCALS)
        return slv_refuse(p->error, where, "too many sums lie within each other");
    SLV_TRY(advance(p));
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

/* Reads from the '(' after a name that is neither a table nor a built-in function. */
static slv_status read_call(parser *p, slv_token name, slv_expr *formula)
{
    slv_suggestion nearest = {.typed = p->name.data};
    const int wanted =
        p->scope.takes ? p->scope.takes(p->scope.context, p->name.data, &nearest) : 0;
    if (!wanted && strcmp(p->name.data, "sum") != 0) return refuse_function(p, nearest, name.where);
    const slv_where opening = p->token.where;
    SLV_TRY(advance(p));
    if (!wanted) { /* a scope's own `sum` comes first */
        SLV_TRY(read_sum(p, name.where, formula));
        return read_closing(p, opening);
    }
    slv_expr arguments[SLV_MAX_ARGUMENTS];
    int count = 0;
    for (bool more = p->token.kind != SLV_TOKEN_CLOSE; more; count += count < INT_MAX) {
        SLV_TRY(read_nested(p, DISJUNCTION, &arguments[SLV_MIN(count, wanted - 1)]));
        more = p->token.kind == SLV_TOKEN_COMMA;
        if (more) SLV_TRY(advance(p));
    }
    SLV_TRY(read_closing(p, opening));
    SLV_TRY(copy_token(p, name));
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

static slv_status read_name(parser *p, slv_expr *formula)
{
    const slv_token token = p->token;
    const slv_where where = token.where;
    SLV_TRY(copy_token(p, p->token));
    SLV_TRY(advance(p));
    const char *name = p->name.data;
    const slv_where opening = p->token.where;
    if (p->token.kind != SLV_TOKEN_OPEN) {
        if (is_function(name))
            return slv_refuse(p->error, where, "'%s' is a function; write %s(...)", name, name);
        const int local = find_local(p, name);
        if (local < 0) return p->scope.find(p->scope.context, name, where, formula, p->error);
        *formula = p->scope.locals[local];
        return SLV_OK;
    }
    const int table = slv_table_named(p->pool, name);
    if (table < 0 && !is_function(name)) return read_call(p, token, formula);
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
    parser p = {pool, scope, .token = {.text = text, .where = where}, .depth = scope.depth,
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
