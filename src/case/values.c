/* Items of a document as mappings, words and numbers, or a message that says what was expected. */
#include "base/number.h"
#include "base/suggest.h"
#include "case/input.h"
#include "case/names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static slv_status refuse_shape(slv_reader *reader, const slv_item *item, const char *what,
                               const char *example)
{
    if (item->kind == SLV_SCALAR)
        return slv_refuse(reader->error, item->where, "'%s' must be %s%s, not '%.200s'", item->key,
                          what, example, item->text);
    if (item->kind == SLV_NOTHING)
        return slv_refuse(reader->error, item->where, "'%s' has no value; it must be %s%s",
                          item->key, what, example);
    return slv_refuse(reader->error, item->where, "'%s' must be %s%s, not a %s", item->key, what,
                      example, item->kind == SLV_LIST ? "list" : "mapping");
}

slv_status slv_expect_mapping(slv_reader *reader, const slv_item *item, const char *example)
{
    if (!item || item->kind == SLV_MAPPING || item->kind == SLV_NOTHING) return SLV_OK;
    return refuse_shape(reader, item, "a mapping such as ", example);
}

slv_status slv_expect_list(slv_reader *reader, const slv_item *item, const char *example)
{
    if (item && item->kind != SLV_LIST)
        return refuse_shape(reader, item, "a list such as ", example);
    for (SLV_MEMBERS(member, item)) member->key = item->key;
    return SLV_OK;
}

slv_status slv_expect_scalar(slv_reader *reader, const slv_item *item, const char *what)
{
    return !item || item->kind == SLV_SCALAR ? SLV_OK : refuse_shape(reader, item, what, "");
}

int slv_word_index(const char *word, const char *const *words)
{
    for (int k = 0; words[k]; k++)
        if (strcmp(word, words[k]) == 0) return k;
    return -1;
}

slv_status slv_refuse_unknown(slv_reader *reader, slv_where where, const char *noun,
                              const char *typed, const char *parent, const char *const *words)
{
    slv_suggestion nearest = {.typed = typed};
    for (int k = 0; words[k]; k++) slv_suggest(&nearest, words[k]);
    slv_text message = {0};
    slv_text_add(&message, "unknown %s '%.200s'", noun, typed);
    if (*parent) slv_text_add(&message, " in '%.200s'", parent);
    if (strpbrk(typed, ":=") && strcmp(noun, "key") == 0)
        slv_text_add(&message, "; write 'key: value', with a space after the colon");
    else if (*typed >= '0' && *typed <= '9' && strcmp(noun, "key") == 0)
        slv_text_add(&message, "; write decimals with a point, since a comma ends a value");
    else if (nearest.best)
        slv_text_add(&message, "%s", nearest.hint);
    else
        for (int k = 0; words[k]; k++)
            slv_text_add(&message, "%s'%s'",
                         k == 0         ? "; expected "
                         : words[k + 1] ? ", "
                                        : " or ",
                         words[k]);
    slv_status status = message.failed ? slv_no_memory(reader->error)
                                       : slv_refuse(reader->error, where, "%s", message.data);
    slv_text_free(&message);
    return status;
}

slv_status slv_expect_keys(slv_reader *reader, const slv_item *item, const char *const *keys)
{
    if (item && item->kind != SLV_MAPPING && item->kind != SLV_NOTHING)
        return refuse_shape(reader, item, "a mapping with keys such as ", keys[0]);
    for (SLV_MEMBERS(member, item))
        if (slv_word_index(member->key, keys) < 0)
            return slv_refuse_unknown(reader, member->key_where, "key", member->key, item->key,
                                      keys);
    return SLV_OK;
}

slv_status slv_require(slv_reader *reader, const slv_item *mapping, const char *key,
                       const char *example, slv_item **member)
{
    *member = slv_item_find(mapping, key);
    if (*member) return SLV_OK;
    if (mapping == reader->root)
        return slv_refuse(reader->error, mapping->where,
                          "the case lacks the key '%s'; add, for example, '%s: %s'", key, key,
                          example);
    return slv_refuse(reader->error, mapping->key_where,
                      "'%s' lacks the key '%s'; add, for example, '%s: %s'", mapping->key, key, key,
                      example);
}

slv_status slv_exclude(slv_reader *reader, const slv_item *mapping, const char *one,
                       const char *other)
{
    const slv_item *second = slv_item_find(mapping, other);
    if (!second || !slv_item_find(mapping, one)) return SLV_OK;
    return slv_refuse(reader->error, second->key_where,
                      "'%s' has both '%s' and '%s'; keep one of them", mapping->key, one, other);
}

slv_status slv_choice_in(slv_reader *reader, const slv_item *item, const char *const *words,
                         int *index)
{
    if (!item) return SLV_OK;
    if (item->kind != SLV_SCALAR) return refuse_shape(reader, item, "a word such as ", words[0]);
    int found = slv_word_index(item->text, words);
    if (found < 0)
        return slv_refuse_unknown(reader, item->where, "value", item->text, item->key, words);
    *index = found;
    return SLV_OK;
}

slv_status slv_flag_in(slv_reader *reader, const slv_item *item, bool *flag)
{
    if (!item) return SLV_OK;
    *flag = slv_word_index(item->text, SLV_WORDS("true", "True", "TRUE", "yes", "on")) >= 0;
    if (*flag || slv_word_index(item->text, SLV_WORDS("false", "False", "FALSE", "no", "off")) >= 0)
        return SLV_OK;
    return refuse_shape(reader, item, "true or false", "");
}

slv_status slv_number_in(slv_reader *reader, const slv_item *item, unsigned reads, double *value)
{
    if (!item) return SLV_OK;
    /* Plain numbers stay out of the pool, which a large polygon would fill. */
    size_t length = slv_read_number(item->text, value);
    if (length == 0 || item->text[length]) {
        slv_expr formula;
        SLV_TRY(slv_formula_in(reader, item, reads, &formula));
        SLV_TRY(slv_constant_value(reader, formula, value));
    }
    if (isfinite(*value)) return SLV_OK;
    return refuse_shape(reader, item, "a finite number", "");
}

slv_status slv_positive_in(slv_reader *reader, const slv_item *item, unsigned reads, double *value)
{
    SLV_TRY(slv_number_in(reader, item, reads, value));
    return !item || *value > 0 ? SLV_OK : refuse_shape(reader, item, "above 0", "");
}

slv_status slv_whole_in(slv_reader *reader, const slv_item *item, int least, slv_index *value)
{
    const double round_off = 1e-9; /* lets 0.3/0.1 pass for 3 */
    const double most = 0x1p62;
    if (!item) return SLV_OK;
    double number = 0;
    SLV_TRY(slv_number_in(reader, item, SLV_CONSTANT, &number));
    if (fabs(number - round(number)) > round_off || round(number) < least)
        return refuse_shape(reader, item, "a whole number from ", slv_rounded(least, 6).text);
    *value = (slv_index)fmin(round(number), most);
    return SLV_OK;
}

slv_status slv_numbers_in(slv_reader *reader, const slv_item *item, size_t count,
                          const char *example, double *values)
{
    SLV_TRY(slv_expect_list(reader, item, example));
    if (item && item->count != count)
        return slv_refuse(reader->error, item->where, "'%s' needs %zu number%s, as in %s, not %zu",
                          item->key, count, count == 1 ? "" : "s", example, item->count);
    for (SLV_MEMBERS(member, item)) SLV_TRY(slv_number_in(reader, member, SLV_OF_GRID, values++));
    return SLV_OK;
}

slv_status slv_condition_in(slv_reader *reader, const slv_item *item, unsigned reads,
                            slv_expr *condition)
{
    if (!item) return SLV_OK;
    SLV_TRY(slv_formula_in(reader, item, reads, condition));
    /* Operands are older than their sub-expression, so one pass downwards visits each once. */
    bool *reached = calloc((size_t)*condition + 1, sizeof *reached), good = true;
    if (!reached) return slv_no_memory(reader->error);
    reached[*condition] = true;
    for (slv_expr k = *condition; k > SLV_ONE && good; k--) {
        if (!reached[k]) continue;
        slv_subexpr subexpr = slv_subexpr_of(reader->pool, k);
        bool joins = subexpr.operation == SLV_AND || subexpr.operation == SLV_OR;
        if (joins) reached[subexpr.operand[1]] = true;
        if (joins || subexpr.operation == SLV_NOT)
            reached[subexpr.operand[0]] = true;
        else
            good = subexpr.operation == SLV_LESS || subexpr.operation == SLV_LESS_EQUAL;
    }
    free(reached);
    if (good) return SLV_OK;
    return refuse_shape(reader, item, "inequalities joined by and, or and not, such as ", "x > 1");
}

slv_status slv_store_number(slv_reader *reader, slv_item *item, double value)
{
    char digits[SLV_NUMBER_SIZE];
    size_t length = slv_write_number(value, digits);
    const char *text = slv_arena_string(reader->arena, digits, length);
    if (!text) return slv_no_memory(reader->error);
    slv_item_assign(item, &(slv_item){.kind = SLV_SCALAR, .text = text, .where = item->where});
    return SLV_OK;
}

slv_status slv_path_in(slv_reader *reader, const slv_item *item, const char **path)
{
    /* A setting has no line, and its paths start in the working folder. */
    const char *slash = item->where.line ? strrchr(item->where.file, '/') : NULL;
    size_t folder = slash && *item->text != '/' ? (size_t)(slash + 1 - item->where.file) : 0;
    size_t size = strlen(item->text) + 1;
    char *joined;
    SLV_TAKE(reader, joined, folder + size);
    memcpy(joined, item->where.file, folder);
    memcpy(joined + folder, item->text, size);
    *path = joined;
    return SLV_OK;
}

slv_status slv_refuse_file(slv_reader *reader, const slv_item *item, const char *what)
{
    return slv_refuse(reader->error, item->where,
                      "this case must stand alone, so it cannot read %s '%.200s'", what,
                      item->text);
}

slv_status slv_file_in(slv_reader *reader, const slv_item *item, const char *what,
                       const char **path, slv_text *bytes)
{
    if (reader->source->stands_alone) return slv_refuse_file(reader, item, what);
    SLV_TRY(slv_path_in(reader, item, path));
    return slv_input_load(*path, what, item->where, bytes, reader->error);
}
