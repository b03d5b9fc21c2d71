/* `initial: FOLDER`, the output folder of an earlier run. */
#include "case/earlier_path.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* 0 for a folder, or else an errno. */
static int why_no_folder(const char *path)
{
    struct stat facts;
    if (stat(path, &facts) != 0) return errno;
    return S_ISDIR(facts.st_mode) ? 0 : ENOTDIR;
}

/* The path, as if it stood on a line of the case file or else in a setting. */
static slv_status path_from(slv_reader *reader, const char *text, bool in_file, const char **path)
{
    const slv_where where = {.file = reader->description->file, .line = in_file};
    return slv_path_in(reader, &(slv_item){.text = text, .where = where}, path);
}

static bool is_unicode(const char *text)
{
    for (size_t room = strlen(text), length; room; text += length, room -= length) {
        length = slv_character_length(text, room);
        if (!length) return false;
    }
    return true;
}

/* The resolved case lies in another folder, so it gets the full path. */
static slv_status store_full_path(slv_reader *reader, slv_item *item, const char *path)
{
    char *full = realpath(path, NULL);
    if (!full && errno == ENOMEM) return slv_no_memory(reader->error);
    const char *kept =
        full && is_unicode(full) ? slv_arena_string(reader->arena, full, strlen(full)) : item->text;
    free(full);
    if (!kept) return slv_no_memory(reader->error);
    item->text = kept;
    return SLV_OK;
}

static slv_status find_folder(slv_reader *reader, slv_item *item)
{
    bool in_file = item->where.line > 0; /* a setting has no line */
    const char *path, *other;
    SLV_TRY(path_from(reader, item->text, in_file, &path));
    SLV_TRY(path_from(reader, item->text, !in_file, &other));
    reader->description->earlier_run = path;
    int cause = why_no_folder(path);
    if (!cause) return store_full_path(reader, item, path);
    if (why_no_folder(other) == 0)
        return slv_refuse(reader->error, item->where,
                          "there is no folder '%.400s', since a path %s; for the '%.400s' %s", path,
                          in_file ? "in a case file starts beside that file"
                                  : "in a setting starts in the working folder",
                          item->text,
                          in_file ? "in the working folder, give it with --set initial=FOLDER"
                                  : "beside the case file, give the whole path");
    return slv_refuse(reader->error, item->where,
                      "'initial' must be a state such as {rho: 1, u: 0, p: 1}, 'exact', or the "
                      "output folder of an earlier run; '%.400s' is no folder: %s",
                      path, strerror(cause));
}

slv_status slv_read_earlier_path(slv_reader *reader, slv_item *item)
{
    slv_description *description = reader->description;
    slv_quantities variables = description->model.variables;
    slv_state *state = &description->initial;
    *state = (slv_state){.count = variables.count, .where = item->key_where};
    SLV_TAKE(reader, state->name, variables.count);
    SLV_TAKE(reader, state->quantity, variables.count);
    SLV_TAKE(reader, state->value, variables.count);
    for (int k = 0; k < variables.count; k++) {
        state->name[k] = variables.items[k].name;
        state->quantity[k] = variables.items[k].formula;
        state->value[k] = slv_number(reader->pool, NAN);
    }
    if (!reader->source->stands_alone) return find_folder(reader, item);
    return path_from(reader, ".", true, &description->earlier_run);
}
