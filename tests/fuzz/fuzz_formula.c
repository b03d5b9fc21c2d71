/* Any text is refused with a message, or gives a formula that can be differentiated, evaluated,
 * printed and inverted, with results that do not depend on what else the pool holds. */
#include "formula/invert.h"
#include "formula/parse.h"
#include "formula/print.h"
#include "formula/root.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { VARIABLES = 2, FORMULAS = 1 + VARIABLES };

static void require(bool holds)
{
    if (!holds) abort();
}

static slv_status find(void *pool, const char *name, slv_where where, slv_expr *formula,
                       slv_error *error)
{
    static const char letters[] = "uvabhkxyttnm"; /* two for each kind of symbol */
    require(slv_is_name(name) && !slv_is_reserved(name));
    if (strcmp(name, "w") == 0) {
        *formula = slv_symbol(pool, SLV_UNKNOWN, 0);
        return SLV_OK;
    }
    const char *letter = name[1] ? NULL : strchr(letters, name[0]);
    if (!letter) return slv_refuse(error, where, "unknown name '%s'", name);
    const int place = (int)(letter - letters);
    *formula = slv_symbol(pool, (slv_symbol_kind)(place / 2), place % 2);
    return SLV_OK;
}

/* root(residual, lo, hi) and near(residual, guess) solve for w. */
static int takes(void *pool, const char *name, slv_suggestion *nearest)
{
    (void)pool, (void)nearest;
    return strcmp(name, "root") == 0 ? 3 : strcmp(name, "near") == 0 ? 2 : 0;
}

static slv_status call(void *pool, const slv_call *use, slv_expr *formula, slv_error *error)
{
    const bool has_range = *use->name == 'r';
    const slv_equation equation = {has_range ? "root" : "near", use->where, .has_range = has_range};
    const slv_expr ends[] = {use->arguments[1], use->arguments[1 + has_range]};
    return slv_solve(pool, equation, slv_symbol(pool, SLV_UNKNOWN, 0), use->arguments[0], ends,
                     formula, error);
}

static void invert(slv_formulas *pool, slv_expr formula, const slv_inputs *inputs)
{
    const slv_expr quantities[VARIABLES] = {formula, slv_symbol(pool, SLV_VARIABLE, 1)};
    const slv_expr values[VARIABLES] = {SLV_ONE, slv_symbol(pool, SLV_POSITION, 0)};
    slv_inverse *inverse;
    slv_error error;
    if (slv_inverse_create(pool, quantities, values, VARIABLES, &inverse, &error) != SLV_OK) return;
    double state[VARIABLES];
    slv_inverse_run(inverse, inputs, 1, state, 1);
    require(isnan(state[0]) ? isnan(state[1]) : isfinite(state[0]) && isfinite(state[1]));
    slv_inverse_destroy(inverse);
}

/* Whether the text passed every stage. */
static bool exercise(slv_formulas *pool, const char *text, bool inverting, double results[FORMULAS],
                     slv_text *code)
{
    const slv_where where = {"fuzz", 1, 1};
    slv_expr formulas[FORMULAS];
    slv_error error = {0};
    if ((*text == ':' ? slv_parse_equation : slv_parse)(
            pool, text + (*text == ':'), where,
            (slv_scope){find, pool, .variables = 3, .axes = 2, .takes = takes, .call = call},
            formulas, &error) != SLV_OK) {
        require(strncmp(error.message, "fuzz:", strlen("fuzz:")) == 0);
        return false;
    }
    if (slv_formula_reads(pool, formulas[0]) & SLV_KIND(SLV_UNKNOWN)) return false;
    slv_jacobian(pool, formulas, 1, VARIABLES, formulas + 1);

    static const double values[] = {0.75, -2};
    slv_inputs inputs;
    for (int kind = 0; kind < SLV_SYMBOL_KINDS; kind++) inputs.of[kind] = slv_same(values);
    if (slv_evaluate(pool, formulas, FORMULAS, &inputs, results, &error) != SLV_OK) return false;

    slv_assignment assignments[FORMULAS];
    for (int k = 0; k < FORMULAS; k++) assignments[k] = (slv_assignment){"out", k, formulas[k]};
    slv_uniforms uniforms = {0};
    slv_print_c(pool, assignments, FORMULAS, &uniforms, code, code);
    free(uniforms.formulas);
    if (slv_formulas_check(pool, where, &error) != SLV_OK) return false;
    if (inverting) invert(pool, formulas[0], &inputs);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    slv_text text = {0}, code[2] = {{0}};
    slv_text_add_bytes(&text, data, size);
    slv_formulas *fresh = slv_formulas_create(), *used = slv_formulas_create();
    require(fresh && used && !text.failed);
    for (int k = 2 * SLV_SYMBOL_KINDS - 1; k >= 0; k--)
        slv_add(used, slv_symbol(used, (slv_symbol_kind)(k / 2), k % 2), slv_number(used, k));

    double results[2][FORMULAS];
    if (exercise(fresh, text.data, true, results[0], &code[0]) &&
        exercise(used, text.data, false, results[1], &code[1])) {
        require(strcmp(code[0].data, code[1].data) == 0);
        for (int k = 0; k < FORMULAS; k++)
            require(isnan(results[0][k]) ? isnan(results[1][k]) : results[0][k] == results[1][k]);
    }
    slv_formulas_destroy(fresh);
    slv_formulas_destroy(used);
    slv_text_free(&code[0]);
    slv_text_free(&code[1]);
    slv_text_free(&text);
    return 0;
}
