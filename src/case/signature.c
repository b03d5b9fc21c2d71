/* Keys with arguments, such as maxwell(s, mean). */
#include "case/families.h"
#include "formula/lookup.h"
#include "formula/parse.h"

#include <string.h>

bool slv_key_declares(const char *key, const char *name)
{
    const size_t length = strlen(name);
    if (strncmp(key, name, length) != 0) return false;
    return !key[length] || key[length + strspn(key + length, " ")] == '(';
}

/* Copies the text up to the next bracket or comma, without the spaces around it. */
static slv_status take_word(slv_reader *reader, const char **at, const char **word)
{
    const char *start = *at + strspn(*at, " ");
    size_t length = strcspn(start, "(,)");
    *at = start + length;
    while (length > 0 && start[length - 1] == ' ') length--;
    *word = slv_arena_string(reader->arena, start, length);
    return *word ? SLV_OK : slv_no_memory(reader->error);
}

static slv_status refuse_form(slv_reader *reader, const slv_item *item)
{
    return slv_refuse(reader->error, item->key_where,
                      "'%.200s' is no name; a function lists the names of its arguments, as in "
                      "f(a, b)",
                      item->key);
}

static slv_status add_argument(slv_reader *reader, slv_name *name, const char *argument)
{
    const slv_where where = name->item->key_where;
    if (!slv_is_name(argument)) return refuse_form(reader, name->item);
    if (slv_is_reserved(argument))
        return slv_refuse(reader->error, where,
                          "an argument cannot be named '%s', which is a built-in name; choose "
                          "another",
                          argument);
    if (slv_word_index(argument, name->arguments) >= 0)
        return slv_refuse(reader->error, where, "'%s' has two arguments named '%.200s'", name->name,
                          argument);
    if (name->argument_count == SLV_MAX_ARGUMENTS)
        return slv_refuse(reader->error, where, "'%s' has more arguments than the limit of %d",
                          name->name, SLV_MAX_ARGUMENTS);
    name->arguments[name->argument_count++] = argument;
    return SLV_OK;
}

slv_status slv_read_signature(slv_reader *reader, slv_name *name)
{
    slv_item bare = *name->item;
    const char *at = bare.key;
    SLV_TRY(take_word(reader, &at, &name->name));
    if (*at != '(') return refuse_form(reader, name->item);
    bare.key = name->name;
    SLV_TRY(slv_check_name(reader, &bare, "function"));
    if (slv_table_named(reader->pool, name->name) >= 0)
        return slv_refuse(reader->error, bare.key_where,
                          "the function '%s' has the name of a table; rename one of them",
                          name->name);
    SLV_TAKE(reader, name->arguments, SLV_MAX_ARGUMENTS + 1);
    do {
        const char *argument;
        at++;
        SLV_TRY(take_word(reader, &at, &argument));
        SLV_TRY(add_argument(reader, name, argument));
    } while (*at == ',');
    return strcmp(at, ")") == 0 ? SLV_OK : refuse_form(reader, name->item);
}

slv_status slv_refuse_bare(slv_reader *reader, const slv_name *function, slv_where where)
{
    return slv_refuse(reader->error, where, "'%s' is a %s; give it arguments, as in %.200s",
                      function->name, slv_is_family(reader, function) ? "family" : "function",
                      function->item->key);
}
