/* Compiled lookups give the interpreter's bits, and their text does not depend on the samples. */
#include "formula/lookup.h"
#include "formula/print.h"
#include "jit/module.h"
#include "table/tables.h"

enum { TABLES = 16, ORDERS = 4, POINTS = 2048 };

static const char BEFORE[] =
    "#include \"jit/kernels/elementary.h\"\n"
    "static void run(const double *in, const double *uniform, double *results)\n"
    "{ for (int i = 0; i < POINTS; i += LANES) {\n"
    "    const vec u[] = {load(in + i), load(in + POINTS + i)};\n"
    "    const place *at = &(place){.x = {u[0], u[1]}, .uniform = uniform};\n"
    "    vec out[FORMULAS];\n";
static const char AFTER[] = "    EACH (k, FORMULAS) store(results + k * POINTS + i, out[k]);\n"
                            "} }\n"
                            "const struct { __typeof__(run) *run; } slv_entry = {run};\n";

typedef struct {
    void (*run)(const double *in, const double *uniform, double *results);
} entry;

/* Lookups at the variables, and then the same at the position. */
static slv_text print_lookups(slv_formulas *pool, int arguments, slv_expr *formulas,
                              slv_uniforms *uniforms)
{
    slv_assignment assignments[2 * ORDERS];
    for (int k = 0; k < 2 * ORDERS; k++) {
        const slv_symbol_kind kind = k < ORDERS ? SLV_VARIABLE : SLV_POSITION;
        const slv_query query = {.order = {k & 1, arguments > 1 && k & 2}};
        formulas[k] = slv_lookup(pool, 0, query, slv_symbol(pool, kind, 0),
                                 arguments > 1 ? slv_symbol(pool, kind, 1) : SLV_ZERO);
        assignments[k] = (slv_assignment){"out", k, formulas[k]};
    }
    slv_text code = {0};
    slv_text_add(&code, "enum { POINTS = %d, FORMULAS = %d };\n%s", POINTS, 2 * ORDERS, BEFORE);
    slv_print_c(pool, assignments, SLV_COUNT(assignments), uniforms, NULL, &code);
    slv_text_add(&code, "%s", AFTER);
    return code;
}

/* Runs of points within the table, on its knots, and anywhere. */
static void choose_points(const slv_data_table *table, uint64_t *seed, double *in)
{
    for (int d = 0; d < 2; d++)
        for (int i = 0; i < POINTS; i++) {
            const slv_knots *axis = &table->axis[d];
            const int run = i / 16 % 4;
            const double margin = run == 3 ? 3 : 0;
            double x = random_between(seed, -margin, axis->last + margin);
            if (run == 1 || (run == 2 && i % 2))
                x = axis->knot[slv_cell_of(axis, x)] + (i % 3 - 1) * 1e-12 * x;
            in[d * POINTS + i] = i == 50 ? NAN : i == 60 ? -1e300 : x;
        }
}

static void compare(const slv_data_table *table, slv_module *module, slv_text *first,
                    uint64_t *seed)
{
    slv_formulas *pool = slv_formulas_create();
    slv_formulas_use_tables(pool, table, 1);
    slv_expr formulas[2 * ORDERS];
    slv_uniforms uniforms = {0};
    slv_text code = print_lookups(pool, table->arguments, formulas, &uniforms), warnings = {0};
    slv_error error;
    if (!module->entry) {
        slv_text_add(first, "%s", code.data);
        module->model = first->data;
        assert_ok(slv_modules_load(module, 1, NULL, &(double){0}, &warnings, &error));
    }
    assert_string_equal(code.data, first->data);
    double address, in[2 * POINTS], out[2 * ORDERS][POINTS];
    assert_int_equal(uniforms.count, 1);
    assert_ok(slv_evaluate(pool, uniforms.formulas, 1, &(slv_inputs){0}, &address, &error));
    choose_points(table, seed, in);
    ((const entry *)module->entry)->run(in, &address, (double *)out);
    for (int k = 0; k < 2 * ORDERS; k++)
        for (int i = 0; i < POINTS; i++) {
            slv_query query = slv_subexpr_of(pool, formulas[k]).query;
            if (k >= ORDERS) query.question = SLV_NEAREST;
            const double plain =
                slv_table_at(table, query, in[i], table->arguments > 1 ? in[POINTS + i] : 0);
            assert_true(isnan(plain) ? isnan(out[k][i]) : plain == out[k][i]);
        }
    slv_text_free(&code);
    slv_text_free(&warnings);
    free(uniforms.formulas);
    slv_formulas_destroy(pool);
}

static void kernels_agree_with_the_library(void **state)
{
    (void)state;
    uint64_t seed = 11;
    slv_module modules[2] = {0};
    slv_text texts[2] = {0};
    for (int n = 0; n < TABLES; n++) {
        const size_t size = 20 + (size_t)n;
        slv_data_table table =
            table_of((recipe){size, n & 1 ? 9 : 1, n & 2, n & 4, .holes = n & 8 ? 0.03 : 0}, &seed);
        compare(&table, &modules[n & 1], &texts[n & 1], &seed);
        slv_table_clear(&table);
    }
    for (int k = 0; k < 2; k++) {
        slv_module_unload(&modules[k]);
        slv_text_free(&texts[k]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(kernels_agree_with_the_library)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
