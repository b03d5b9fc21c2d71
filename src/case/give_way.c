#include "case/give_way.h"

#include "case/names.h"
#include "formula/token.h"

#include <string.h>

static bool declares(const slv_item *document, const char *const *sections, const char *name)
{
    for (; *sections; sections++)
        for (SLV_MEMBERS(item, slv_item_find(document, *sections)))
            if (slv_key_declares(item->key, name)) return true;
    return false;
}

static bool case_declares(const slv_reader *reader, const char *name)
{
    return declares(reader->root, SLV_WORDS("parameters", "define", "tables"), name);
}

slv_status slv_free_name(slv_reader *reader, const char *name, const char **free_name)
{
    const char *const *sections = SLV_WORDS("parameters", "define", "equations", "wave_terms");
    for (*free_name = name;
         case_declares(reader, *free_name) || declares(reader->model, sections, *free_name);) {
        size_t length = strlen(*free_name);
        char *longer;
        SLV_TAKE(reader, longer, length + 2);
        memcpy(longer, *free_name, length + 1);
        longer[length] = '_';
        *free_name = longer;
    }
    return SLV_OK;
}

typedef struct {
    slv_reader *reader;
    const char *file, *name, *new_name;
} renaming;

static slv_status rename_in_text(const renaming *job, const char **text)
{
    if (!strstr(*text, job->name)) return SLV_OK;
    slv_text result = {0};
    for (const char *at = *text; *at;) {
        size_t length = SLV_MAX(slv_name_length(at), 1);
        if (length == strlen(job->name) && memcmp(at, job->name, length) == 0)
            slv_text_add(&result, "%s", job->new_name);
        else
            slv_text_add_bytes(&result, at, length);
        at += length;
    }
    *text = result.failed ? NULL : slv_arena_string(job->reader->arena, result.data, result.size);
    slv_text_free(&result);
    return *text ? SLV_OK : slv_no_memory(job->reader->error);
}

/* What a setting put into the model comes from elsewhere, and speaks of the case's names. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth of a document is bounded */
static slv_status rename_in_members(const renaming *job, const slv_item *parent)
{
    for (SLV_MEMBERS(item, parent)) {
        if (item->key_where.file == job->file) SLV_TRY(rename_in_text(job, &item->key));
        if (item->where.file == job->file) SLV_TRY(rename_in_text(job, &item->text));
        SLV_TRY(rename_in_members(job, item));
    }
    return SLV_OK;
}

slv_status slv_rename_in_model(slv_reader *reader, const char *name, const char *new_name)
{
    const slv_item *list = slv_item_find(reader->model, "gives_way");
    if (!list || strcmp(name, new_name) == 0) return SLV_OK;
    return rename_in_members(&(renaming){reader, list->where.file, name, new_name}, reader->model);
}

slv_status slv_let_model_give_way(slv_reader *reader)
{
    const slv_item *list = slv_item_find(reader->model, "gives_way");
    SLV_TRY(slv_expect_list(reader, list, "[mz, w]"));
    for (SLV_MEMBERS(item, list)) {
        SLV_TRY(slv_expect_scalar(reader, item, "a list of names"));
        /* A parameter that nothing reads below 3D may as well be overridden. */
        if (reader->description->grid.dimension == SLV_AXES || !case_declares(reader, item->text) ||
            declares(reader->model, SLV_WORDS("parameters"), item->text))
            continue;
        const char *new_name;
        SLV_TRY(slv_free_name(reader, item->text, &new_name));
        SLV_TRY(slv_rename_in_model(reader, item->text, new_name));
    }
    return SLV_OK;
}

bool slv_gives_way(const slv_reader *reader, const char *name)
{
    for (SLV_MEMBERS(item, slv_item_find(reader->model, "gives_way")))
        if (strcmp(item->text, name) == 0) return reader->description->grid.dimension < SLV_AXES;
    return false;
}
