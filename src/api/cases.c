/* Cases, and the examples and models that ship with the library. */
#include "api/handles.h"
#include "base/number.h"
#include "base/suggest.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

extern const slv_file slv_shipped_examples[];

const char *slv_version(void)
{
    return SLV_VERSION;
}

static slv_status create_case(const char *file, const char *yaml, slv_case **problem,
                              slv_error *error)
{
    slv_case *made = *problem = calloc(1, sizeof *made);
    if (!made) return slv_no_memory(error);
    made->file = slv_arena_string(&made->arena, file, strlen(file));
    if (yaml) made->text = slv_arena_string(&made->arena, yaml, strlen(yaml));
    if (!made->arena.failed) return SLV_OK;
    slv_case_destroy(made);
    *problem = NULL;
    return slv_no_memory(error);
}

slv_status slv_case_from_file(const char *file, slv_case **problem, slv_error *error)
{
    return create_case(file, NULL, problem, error);
}

slv_status slv_case_from_string(const char *yaml, slv_case **problem, slv_error *error)
{
    return create_case("<string>", yaml, problem, error);
}

void slv_case_destroy(slv_case *problem)
{
    if (!problem) return;
    slv_arena_free(&problem->arena);
    free((void *)problem->settings);
    free(problem);
}

slv_status slv_case_set(slv_case *problem, const char *setting, slv_error *error)
{
    const char *copy = slv_arena_string(&problem->arena, setting, strlen(setting));
    if (!copy || !slv_reserve(&problem->settings, &problem->setting_capacity,
                              problem->setting_count + 1, sizeof copy))
        return slv_no_memory(error);
    problem->settings[problem->setting_count++] = copy;
    return SLV_OK;
}

slv_status slv_case_set_number(slv_case *problem, const char *key, double value, slv_error *error)
{
    if (!isfinite(value))
        return slv_refuse(error, (slv_where){0}, "the value for '%s' is not finite", key);
    slv_text setting = {0};
    slv_text_add(&setting, "%s=", key);
    slv_text_add_number(&setting, value);
    slv_status status =
        setting.failed ? slv_no_memory(error) : slv_case_set(problem, setting.data, error);
    slv_text_free(&setting);
    return status;
}

static const slv_file *files_on(slv_shelf shelf)
{
    return shelf == SLV_MODELS ? slv_shipped_models : slv_shipped_examples;
}

const char *slv_shipped_name(slv_shelf shelf, size_t k)
{
    const slv_file *file = files_on(shelf);
    for (; file->name && k > 0; k--) file++;
    return file->name;
}

slv_status slv_shipped_text(slv_shelf shelf, const char *name, const char **yaml, slv_error *error)
{
    const slv_file *file = slv_file_find(files_on(shelf), name);
    *yaml = file ? file->data : NULL;
    if (file) return SLV_OK;
    slv_suggestion nearest = {.typed = name};
    for (file = files_on(shelf); file->name; file++) slv_suggest(&nearest, file->name);
    return slv_refuse(error, (slv_where){0}, "there is no %s named '%s'%s",
                      shelf == SLV_MODELS ? "model" : "example", name, nearest.hint);
}
