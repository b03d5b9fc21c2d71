#include "support/kernel.h"

#include <stdlib.h>

typedef struct {
    void (*run)(const double *uniform, const double *in, int in_count, double *out, int out_count);
} entry;

/* The text is compiled as model.h, which the header includes again for the model. */
static const char UNIT[] =
    "#ifdef IN_TEST\n%s\n#else\n#define IN_TEST\n#include \"%s\"\n"
    "static void run(const double *uniform, const double *from, int n, double *to, int m) {\n"
    "    vec in[256], out[256];\n"
    "    place at = {.n = {splat(0.6), splat(0.8)}, .uniform = uniform};\n"
    "    EACH (k, n) in[k] = splat(from[k]);\n"
    "    { %s }\n"
    "    EACH (k, m) to[k] = out[k][LANES - 1];\n"
    "}\n"
    "const struct { __typeof__(run) *run; } slv_entry = {run};\n#endif\n";

test_kernel kernel_open(const char *case_text, const char *header, const char *body)
{
    test_kernel kernel = {0};
    slv_error error;
    slv_generated code = {0};
    slv_text unit = {0}, warnings = {0};
    slv_case_source source = {.file = "case.yaml", .text = case_text, .size = strlen(case_text)};
    assert_ok(slv_description_read(&source, &kernel.description, &error));
    assert_ok(slv_generate(kernel.description, &code, &error));
    kernel.uniform = calloc(code.uniforms.count + 1, sizeof(double));
    slv_inputs inputs = slv_inputs_at(kernel.description, (slv_sample){0});
    assert_ok(slv_evaluate(kernel.description->formulas, code.uniforms.formulas,
                           code.uniforms.count, &inputs, kernel.uniform, &error));
    slv_text_add(&unit, UNIT, code.boundary.data, header, body);
    kernel.module.model = unit.data;
    double seconds = 0;
    assert_ok(slv_modules_load(&kernel.module, 1, NULL, &seconds, &warnings, &error));
    slv_text_free(&unit);
    slv_text_free(&warnings);
    slv_generated_free(&code);
    return kernel;
}

void kernel_run(const test_kernel *kernel, const double *in, int in_count, double *out,
                int out_count)
{
    ((const entry *)kernel->module.entry)->run(kernel->uniform, in, in_count, out, out_count);
}

void kernel_close(test_kernel *kernel)
{
    slv_module_unload(&kernel->module);
    free(kernel->uniform);
    slv_description_destroy(kernel->description);
}
