/* Prints the "model.h" that a kernel unit includes for a case, for the linter. */
#include "jit/generate.h"

#include <stdio.h>
#include <string.h>

int main(int argc, char **argv)
{
    if (argc < 3) {
        fprintf(stderr, "usage: print_model UNIT CASE [KEY=VALUE]...\n");
        return 2;
    }
    slv_case_source source = {.file = argv[2],
                              .settings = (const char *const *)argv + 3,
                              .setting_count = (size_t)argc - 3};
    slv_description *description = NULL;
    slv_generated code = {0};
    slv_error error;
    slv_status status = slv_description_read(&source, &description, &error);
    if (status == SLV_OK) status = slv_generate(description, &code, &error);
    const slv_text *model = strstr(argv[1], "sweep") ? &code.interior : &code.boundary;
    fputs(status == SLV_OK ? model->data : error.message, status == SLV_OK ? stdout : stderr);
    slv_generated_free(&code);
    slv_description_destroy(description);
    return status != SLV_OK;
}
