/* print_formulas CASE FORMULA...: the values of constant formulas of a case, and its warnings. It
 * shows what tables hold without compiling a kernel. */
#include "base/number.h"
#include "case/case.h"

#include <stdio.h>

static slv_status print(slv_description *description, const char *text, slv_error *error)
{
    slv_expr formula;
    SLV_TRY(slv_description_formula(description, text, &formula, error));
    if (slv_formula_reads(description->formulas, formula) & ~SLV_KIND(SLV_PARAMETER))
        return slv_fail(error, "'%s' is not constant", text);
    const slv_inputs inputs = slv_inputs_at(description, (slv_sample){0});
    double value;
    SLV_TRY(slv_evaluate(description->formulas, &formula, 1, &inputs, &value, error));
    printf("%s\n", slv_rounded(value, 17).text);
    return SLV_OK;
}

int main(int argc, char **argv)
{
    if (argc < 2) return 2;
    slv_description *description;
    slv_error error;
    slv_status status =
        slv_description_read(&(slv_case_source){.file = argv[1]}, &description, &error);
    for (int k = 2; k < argc && status == SLV_OK; k++) status = print(description, argv[k], &error);
    if (description && description->warnings.size) fputs(description->warnings.data, stderr);
    if (status != SLV_OK) fprintf(stderr, "%s\n", error.message);
    slv_description_destroy(description);
    return status == SLV_OK ? 0 : 2;
}
