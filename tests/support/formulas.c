#include "support/formulas.h"

static const struct {
    const char *name;
    slv_symbol_kind kind;
    int index;
} symbols[] = {{"u", SLV_VARIABLE, 0},  {"v", SLV_VARIABLE, 1},  {"w", SLV_VARIABLE, 2},
               {"a", SLV_PARAMETER, 0}, {"b", SLV_PARAMETER, 1}, {"dx", SLV_SPACING, 0},
               {"dy", SLV_SPACING, 1},  {"x", SLV_POSITION, 0},  {"y", SLV_POSITION, 1},
               {"t", SLV_TIME, 0},      {"n_x", SLV_NORMAL, 0},  {"n_y", SLV_NORMAL, 1},
               {"g", SLV_EXTRA, 0}};

static slv_status find(void *pool, const char *name, slv_where where, slv_expr *formula,
                       slv_error *error)
{
    for (size_t k = 0; k < SLV_COUNT(symbols); k++) {
        if (strcmp(symbols[k].name, name) != 0) continue;
        *formula = slv_symbol(pool, symbols[k].kind, symbols[k].index);
        return SLV_OK;
    }
    return slv_refuse(error, where, "unknown name '%s'", name);
}

slv_scope plain_scope(slv_formulas *pool)
{
    return (slv_scope){find, pool, .variables = 3, .axes = 2};
}

slv_expr parsed(slv_formulas *pool, const char *text)
{
    slv_error error;
    slv_expr formula = SLV_ZERO;
    assert_ok(slv_parse(pool, text, (slv_where){text, 1, 1}, plain_scope(pool), &formula, &error));
    return formula;
}

slv_inputs plain_inputs(const double state[3])
{
    static const double fixed[SLV_SYMBOL_KINDS][2] = {
        [SLV_PARAMETER] = {2, 3}, [SLV_SPACING] = {0.1, 0.2}, [SLV_POSITION] = {0.5, 0.25},
        [SLV_TIME] = {1.5},       [SLV_NORMAL] = {0.6, 0.8},  [SLV_EXTRA] = {-0.7}};
    slv_inputs inputs;
    for (int kind = 0; kind < SLV_SYMBOL_KINDS; kind++) inputs.of[kind] = slv_same(fixed[kind]);
    inputs.of[SLV_VARIABLE] = slv_same(state);
    return inputs;
}

double value_at(const slv_formulas *pool, slv_expr formula, const double state[3])
{
    const slv_inputs inputs = plain_inputs(state);
    slv_error error;
    double value = NAN;
    assert_ok(slv_evaluate(pool, &formula, 1, &inputs, &value, &error));
    return value;
}

static size_t pick(uint64_t *seed, size_t count)
{
    return (size_t)random_between(seed, 0, (double)count);
}

void random_formula(uint64_t *seed, int depth, slv_text *text)
{
    static const char *const leaves[] = {"u", "v", "w", "u", "v",   "w",  "u",   "v", "a",     "b",
                                         "x", "y", "t", "g", "n_y", "dx", "0.3", "2", "(-1.5)"};
    /* Each # stands for a smaller formula. */
    static const char *const shapes[] = {"(# + #)",
                                         "(# - #)",
                                         "(#*#)",
                                         "(#*# - #)",
                                         "(# - #*#)",
                                         "(-#)",
                                         "(#/(2 + sin(#)))",
                                         "(#/(1 + u^2))",
                                         "(#/b - #/3)",
                                         "(1/(1 + #^2))",
                                         "(tanh(#)^3)",
                                         "(sin(#)^b)",
                                         "((2 + cos(#))^-1.5)",
                                         "((2 + sin(#))^0.7)",
                                         "((2 + cos(#))^sin(#))",
                                         "sqrt(1 + #^2)",
                                         "exp(sin(#))",
                                         "log(2 + cos(#))",
                                         "tan(sin(#))",
                                         "asin(sin(#)/2)",
                                         "acos(cos(#)/2)",
                                         "atan(#)",
                                         "atan2(#, 2 + cos(#))",
                                         "sinh(atan(#))",
                                         "cosh(atan(#))",
                                         "erf(#)",
                                         "abs(#)",
                                         "min(#, #)",
                                         "max(#, #, #)",
                                         "if(# < u + 0.123, #, #)",
                                         "if(u > v and not w <= 0, #, #)",
                                         "if(a > b or # >= v + 0.123, #, #)",
                                         "((u < w)*#)",
                                         "if(a, #, #)"};
    if (depth == 0) {
        slv_text_add(text, "%s", leaves[pick(seed, SLV_COUNT(leaves))]);
        return;
    }
    for (const char *c = shapes[pick(seed, SLV_COUNT(shapes))]; *c; c++) {
        if (*c == '#')
            random_formula(seed, pick(seed, 4) ? depth - 1 : 0, text);
        else
            slv_text_add_bytes(text, c, 1);
    }
}

int create_pool(void **state)
{
    *state = slv_formulas_create();
    return *state ? 0 : -1;
}

int destroy_pool(void **state)
{
    slv_formulas_destroy(*state);
    return 0;
}
