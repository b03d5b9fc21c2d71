/* Prints the "model.h" of a case, with all that either kernel unit needs, for the linter. */
#include "kernel/generate.h"

#include <stdio.h>

int main(int argc, char **argv)
{
    if (argc < 2) {
        fprintf(stderr, "usage: print_model CASE [KEY=VALUE]...\n");
        return 2;
    }
    slv_case_source source = {.file = argv[1],
                              .settings = (const char *const *)argv + 2,
                              .setting_count = (size_t)argc - 2};
    slv_description *description = NULL;
    slv_generated code = {0};
    slv_error error;
    slv_status status = slv_description_read(&source, &description, &error);
    if (status == SLV_OK) status = slv_generate(description, &code, &error);
    fputs(status == SLV_OK ? code.boundary.data : error.message,
          status == SLV_OK ? stdout : stderr);
    slv_generated_free(&code);
    slv_description_destroy(description);
    return status != SLV_OK;
}
