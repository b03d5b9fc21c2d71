/* diff(formula, x), which is worked out as it is read. */
#include "formula/parser.h"
#include "formula/walk.h"

#include <stdlib.h>
#include <string.h>

/* Each diff passes over its whole formula, so nested ones would take long to fill the pool. */
static slv_status check_size(const slv_parser *p, slv_expr formula, slv_where where)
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
static slv_expr derive_by(slv_parser *p, slv_expr symbol, int axis, slv_expr formula)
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

static slv_expr derive_along_normal(slv_parser *p, slv_expr formula)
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
static slv_status derive_by_name(slv_parser *p, slv_expr *formula)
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

slv_status slv_read_derivative(slv_parser *p, slv_where where, slv_expr *formula)
{
    SLV_TRY(slv_read_inner(p, formula));
    if (p->token.kind == SLV_TOKEN_END) return SLV_OK; /* the caller misses its ')' */
    if (p->token.kind == SLV_TOKEN_COMMA)
        SLV_TRY(slv_parser_advance(p));
    else if (p->token.kind != SLV_TOKEN_CLOSE)
        return slv_refuse_leftover(p);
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
    SLV_TRY(slv_parser_copy_name(p, p->token));
    if (slv_parser_local(p, p->name.data) >= 0)
        return slv_refuse(p->error, p->token.where,
                          "'diff' needs a coordinate, but here '%s' is the function's argument; "
                          "give the argument another name",
                          p->name.data);
    if (by == 'n')
        *formula = derive_along_normal(p, *formula);
    else
        SLV_TRY(derive_by_name(p, formula));
    return slv_parser_advance(p);
}
