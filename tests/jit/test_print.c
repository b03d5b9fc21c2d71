#include "formula/print.h"
#include "jit/module.h"
#include "support/formulas.h"

#include <stdlib.h>

enum { POINTS = 24, FORMULAS = 150, GROUP = 50 };

/* Symbol (kind, k) at point i is symbols[kind][k][i]. */
typedef double symbol_table[SLV_SYMBOL_KINDS][3][POINTS];
typedef struct {
    void (*run)(symbol_table, const double *uniform, double results[FORMULAS][POINTS]);
} entry;

static const char BEFORE[] =
    "#include \"jit/kernels/elementary.h\"\n"
    "static void run(double in[][3][POINTS], const double *uniform, double results[][POINTS])\n"
    "{ for (int i = 0; i < POINTS; i += LANES) {\n"
    "#define IN(kind, k) load(&in[kind][k][i])\n"
    "    const vec u[] = {IN(0, 0), IN(0, 1), IN(0, 2)}, extra[] = {IN(6, 0)};\n"
    "    const place *at = &(place){.x = {IN(3, 0), IN(3, 1)}, .t = IN(4, 0),\n"
    "                               .n = {IN(5, 0), IN(5, 1)}, .uniform = uniform};\n"
    "    vec out[FORMULAS];\n";
static const char AFTER[] = "    EACH (k, FORMULAS) store(&results[k][i], out[k]);\n"
                            "} }\n"
                            "const struct { __typeof__(run) *run; } slv_entry = {run};\n";

static void choose_formulas(slv_formulas *pool, slv_expr *formulas)
{
    static const char *const special[] = {"0",
                                          "a*b",
                                          "u < v",
                                          "a < b",
                                          "if(u > 0, sqrt(u), 1)",
                                          "if(w, 1/w, 0)",
                                          "not w",
                                          "min(sqrt(u), v)",
                                          "min(v, sqrt(u))",
                                          "max(sqrt(u), v)",
                                          "max(v, sqrt(u))",
                                          "u^b",
                                          "u + 1/0",
                                          "u*(0/0)",
                                          "max(u, -1/0)",
                                          "u*5e-324",
                                          "atan2(-w, -1)",
                                          "sin(u) + cos(v)*tan(g)",
                                          "u/v + x/v",
                                          "(u < v) - (v < u)"};
    size_t count = 0;
    for (; count < SLV_COUNT(special); count++) formulas[count] = parsed(pool, special[count]);
    for (uint64_t seed = 5; count < FORMULAS; count += 2) {
        slv_text text = {0};
        random_formula(&seed, 3, &text);
        formulas[count] = parsed(pool, text.data);
        formulas[count + 1] = slv_derive(pool, formulas[count], parsed(pool, "u"));
        slv_text_free(&text);
    }
}

static slv_text print_all(slv_formulas *pool, const slv_expr *formulas, slv_uniforms *uniforms)
{
    slv_assignment assignments[FORMULAS];
    for (int k = 0; k < FORMULAS; k++) assignments[k] = (slv_assignment){"out", k, formulas[k]};
    slv_text code = {0};
    slv_text_add(&code, "enum { POINTS = %d, FORMULAS = %d };\n%s", POINTS, FORMULAS, BEFORE);
    for (int k = 0; k < FORMULAS; k += GROUP)
        slv_print_c(pool, assignments + k, GROUP, uniforms, NULL, &code);
    slv_text_add(&code, "%s", AFTER);
    return code;
}

static slv_module compiled(const char *code, const char *compiler, const char *target)
{
    slv_text flags = {0}, warnings = {0};
    slv_text_add(&flags, "-Wall -Wextra -Werror %s", target);
    setenv("CC", compiler, 1);
    setenv("SELVAGE_CFLAGS", flags.data, 1);
    slv_module module = {.model = code};
    slv_error error;
    double seconds = 0;
    const slv_status status = slv_modules_load(&module, 1, NULL, &seconds, &warnings, &error);
    slv_text_free(&flags);
    slv_text_free(&warnings);
    if (status != SLV_OK && strstr(error.message, "cannot find the C compiler")) return module;
    assert_ok(status);
    return module;
}

static slv_inputs random_inputs(symbol_table symbols)
{
    uint64_t seed = 9;
    slv_inputs inputs = plain_inputs(NULL);
    for (int kind = 0; kind < SLV_SYMBOL_KINDS; kind++) {
        for (int k = 0; k < 3 * POINTS; k++)
            symbols[kind][k / POINTS][k % POINTS] = random_between(&seed, -1.5, 1.5);
        if (kind != SLV_PARAMETER && kind != SLV_SPACING)
            inputs.of[kind] = (slv_input){(const double *)symbols[kind], POINTS, 1};
    }
    symbols[SLV_VARIABLE][2][1] = 0;
    return inputs;
}

static bool agree(double a, double b, double tolerance)
{
    return isnan(b) ? isnan(a) : a == b || fabs(a - b) <= tolerance * (1 + fabs(b));
}

/* Trigonometric functions of huge arguments take another path, which the other lanes must not. */
static void assert_lanes_are_independent(const entry *kernel, symbol_table symbols,
                                         const double *uniform, double before[FORMULAS][POINTS])
{
    double after[FORMULAS][POINTS];
    for (int i = 0; i < POINTS; i += 2)
        for (int j = 0; j < 3; j++) symbols[SLV_VARIABLE][j][i] = i % 4 ? NAN : 1e30;
    kernel->run(symbols, uniform, after);
    for (int k = 0; k < FORMULAS; k++)
        for (int i = 1; i < POINTS; i += 2) assert_true(agree(after[k][i], before[k][i], 0));
}

static void assert_compiled_matches_plain(slv_formulas *pool, const char *compiler,
                                          const char *target)
{
    slv_expr formulas[FORMULAS];
    choose_formulas(pool, formulas);
    slv_uniforms uniforms = {0};
    slv_text code = print_all(pool, formulas, &uniforms);
    slv_module module = compiled(code.data, compiler, target);
    symbol_table symbols;
    const slv_inputs inputs = random_inputs(symbols);
    double *uniform = test_calloc(uniforms.count, sizeof *uniform);
    double plain[FORMULAS][POINTS], fast[FORMULAS][POINTS];
    slv_error error;
    slv_program *program;
    assert_ok(slv_evaluate(pool, uniforms.formulas, uniforms.count, &inputs, uniform, &error));
    assert_ok(slv_program_create(pool, formulas, FORMULAS, &program, &error));
    slv_program_run(program, &inputs, POINTS, (double *)plain, POINTS);

    const entry *kernel = module.entry;
    if (kernel) {
        kernel->run(symbols, uniform, fast);
        for (int k = 0; k < FORMULAS; k++)
            for (int i = 0; i < POINTS; i++)
                if (!agree(fast[k][i], plain[k][i], 1e-13))
                    fail_msg("%s %s: formula %d is %.17g against %.17g", compiler, target, k,
                             fast[k][i], plain[k][i]);
        assert_lanes_are_independent(kernel, symbols, uniform, fast);
    }
    slv_program_destroy(program);
    slv_module_unload(&module);
    test_free(uniform);
    free(uniforms.formulas);
    slv_text_free(&code);
    if (!kernel) skip();
}

static void assert_all_targets(slv_formulas *pool, const char *compiler)
{
    assert_compiled_matches_plain(pool, compiler, "");
    assert_compiled_matches_plain(pool, compiler, "-DSLV_PORTABLE");
#ifdef __x86_64__
    assert_compiled_matches_plain(pool, compiler, "-march=x86-64");
    if (__builtin_cpu_supports("avx"))
        assert_compiled_matches_plain(pool, compiler, "-march=x86-64 -mavx");
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        assert_compiled_matches_plain(pool, compiler, "-march=x86-64 -mavx2 -mfma");
#endif
}

static void gcc_agrees_with_plain_evaluation(void **state)
{
    assert_all_targets(*state, "gcc");
}

static void clang_agrees_with_plain_evaluation(void **state)
{
    assert_all_targets(*state, "clang");
}

static void the_text_does_not_depend_on_the_pool(void **state)
{
    slv_formulas *pools[] = {*state, slv_formulas_create()};
    parsed(pools[1], "g*n_y + t*y - x*b/a + w*v*u + 2*sin(w) + cos(v)*0.3");
    slv_text code[2];
    for (int k = 0; k < 2; k++) {
        slv_expr formulas[FORMULAS];
        slv_uniforms uniforms = {0};
        choose_formulas(pools[k], formulas);
        code[k] = print_all(pools[k], formulas, &uniforms);
        free(uniforms.formulas);
    }
    assert_string_equal(code[0].data, code[1].data);
    slv_text_free(&code[0]);
    slv_text_free(&code[1]);
    slv_formulas_destroy(pools[1]);
}

static int occurrences(slv_formulas *pool, const char *text, slv_uniforms *uniforms,
                       const char *part)
{
    slv_text code = {0};
    slv_print_c(pool, &(slv_assignment){"out", 0, parsed(pool, text)}, 1, uniforms, NULL, &code);
    int count = 0;
    for (const char *at = code.data; (at = strstr(at, part)); at++) count++;
    slv_text_free(&code);
    return count;
}

static void dear_operations_are_shared_or_hoisted(void **state)
{
    slv_uniforms uniforms = {0};
    assert_int_equal(occurrences(*state, "u/w + sin(v/w) + x/w", &uniforms, " / "), 1);
    assert_int_equal(occurrences(*state, "u/3 + v/(a + exp(dx))", &uniforms, " / "), 0);
    assert_int_equal(occurrences(*state, "w/(exp(dx) + a)", &uniforms, "exp"), 0);
    assert_int_equal(uniforms.count, 1);
    assert_int_equal(occurrences(*state, "sin(u*v + w) + cos(x - u*w)", &uniforms, "vfma"), 2);
    assert_int_equal(occurrences(*state, "sin(u*v + w) + cos(u*v)", &uniforms, "vfma"), 0);
    free(uniforms.formulas);
}

static void too_much_code_is_refused(void **state)
{
    slv_expr chain = parsed(*state, "u");
    for (int k = 0; k < SLV_MAX_PRINTED; k++) chain = slv_unary(*state, SLV_SIN, chain);
    slv_uniforms uniforms = {0};
    slv_text code = {0};
    slv_print_c(*state, &(slv_assignment){"out", 0, chain}, 1, &uniforms, NULL, &code);
    slv_error error;
    assert_int_equal(slv_formulas_check(*state, (slv_where){0}, &error), SLV_BAD_INPUT);
    assert_mentions(error.message, "one compiled function");
    assert_null(code.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(gcc_agrees_with_plain_evaluation),
        POOL_TEST(clang_agrees_with_plain_evaluation),
        POOL_TEST(the_text_does_not_depend_on_the_pool),
        POOL_TEST(dear_operations_are_shared_or_hoisted),
        POOL_TEST(too_much_code_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
