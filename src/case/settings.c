/* "dotted.key=YAML value", applied to the document of a case. */
#include "case/input.h"
#include "case/reader.h"

#include <stdio.h>
#include <string.h>

enum { MOST_KEYS = 16 }; /* in one dotted key; a case needs 6 */

/* Keys that answer the same question, so that setting one removes the other. */
static const char *const rivals[][3] = {
    {"grid", "spacing", "points"}, {"output", "every", "times"}, {"time", "cfl", "step"}};

static void remove_rival(slv_item *section, const char *key)
{
    for (size_t k = 0; k < SLV_COUNT(rivals); k++)
        for (int side = 1; side <= 2; side++)
            if (!strcmp(section->key, rivals[k][0]) && !strcmp(key, rivals[k][side]))
                slv_item_remove(section, rivals[k][3 - side]);
}

static slv_status take_key(slv_reader *reader, const char *start, size_t length, slv_where where,
                           const char **key)
{
    for (; length > 0 && *start == ' '; length--) start++;
    while (length > 0 && start[length - 1] == ' ') length--;
    bool plain = length > 0;
    for (size_t k = 0; k < length; k++) plain &= (unsigned char)start[k] >= ' ';
    if (!plain)
        return slv_refuse(reader->error, where,
                          "a setting is KEY=VALUE with a dotted key, as in grid.spacing=1/80");
    *key = slv_arena_string(reader->arena, start, length);
    return *key ? SLV_OK : slv_no_memory(reader->error);
}

/* Finds or adds a member. */
static slv_status enter(slv_reader *reader, slv_item *parent, const char *key, slv_where where,
                        slv_item **member)
{
    if (parent->kind == SLV_NOTHING) parent->kind = SLV_MAPPING;
    if (parent->kind != SLV_MAPPING)
        return slv_refuse(reader->error, where,
                          "'%s' is %s here and has no key '%s'; set '%s' as a whole", parent->key,
                          parent->kind == SLV_LIST ? "a list" : "a single value", key, parent->key);
    *member = slv_item_find(parent, key);
    if (*member) return SLV_OK;
    *member = slv_item_create(reader->arena, SLV_NOTHING, key, where);
    if (!*member) return slv_no_memory(reader->error);
    (*member)->added = true;
    slv_item_append(parent, *member);
    return SLV_OK;
}

static slv_status assign(slv_reader *reader, const char *path, const slv_item *value,
                         slv_where where)
{
    slv_item *item = reader->root;
    for (int depth = 0; depth < MOST_KEYS; depth++) {
        size_t length = strcspn(path, ".=");
        bool last = path[length] == '=';
        slv_item *parent = item;
        const char *key;
        SLV_TRY(take_key(reader, path, length, where, &key));
        if (depth == 1 && !strcmp(parent->key, "model") && parent->kind == SLV_SCALAR)
            SLV_TRY(slv_inline_model(reader));
        if (last && value->kind == SLV_NOTHING && !slv_item_find(parent, key))
            return slv_refuse(reader->error, where,
                              "an empty value removes a key, but the case has no '%s' there", key);
        SLV_TRY(enter(reader, parent, key, where, &item));
        path += length + 1;
        if (!last) continue;
        slv_item_assign(item, value);
        item->key_where = where;
        if (value->kind == SLV_NOTHING)
            slv_item_remove(parent, key);
        else if (depth == 1)
            remove_rival(parent, key);
        return SLV_OK;
    }
    return slv_refuse(reader->error, where, "the key has more parts than the limit of %d",
                      MOST_KEYS);
}

static slv_status apply(slv_reader *reader, const char *setting, slv_where where)
{
    const char *equals = strchr(setting, '=');
    if (!equals)
        return slv_refuse(reader->error, where, "a setting is KEY=VALUE, as in grid.spacing=1/80");
    slv_item *value;
    SLV_TRY(slv_document_read(reader->arena, equals + 1, strlen(equals + 1), where, &value,
                              reader->error));
    return assign(reader, setting, value, where);
}

slv_status slv_apply_setting(slv_reader *reader, const char *setting)
{
    enum { MOST_QUOTED = 200 };
    char *place;
    SLV_TAKE(reader, place, MOST_QUOTED + 16);
    snprintf(place, MOST_QUOTED + 16, "setting '%.*s'", MOST_QUOTED, setting);
    slv_where where = {place, 0, 0};
    slv_text text = {0};
    slv_status status =
        slv_input_decode(setting, strlen(setting), place, &text, NULL, reader->error);
    if (status == SLV_OK) status = apply(reader, text.data, where);
    slv_text_free(&text);
    return status;
}

slv_status slv_store_default(slv_reader *reader, const char *section, const char *key,
                             const char *text)
{
    slv_item *parent, *item;
    SLV_TRY(enter(reader, reader->root, section, reader->root->where, &parent));
    SLV_TRY(enter(reader, parent, key, parent->key_where, &item));
    if (item->kind == SLV_NOTHING && item->added)
        slv_item_assign(item, &(slv_item){.kind = SLV_SCALAR, .text = text, .where = item->where});
    return SLV_OK;
}
