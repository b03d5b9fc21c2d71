#include "case/families.h"

#include "base/number.h"
#include "formula/token.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_INDICES = 16, MOST_ENTRIES = 2 * SLV_MAX_MEMBERS };
enum { MOST_QUANTITIES = 256 };   /* in one list; each becomes an array or a column */
static const double WHOLE = 1e-9; /* a formula this near a whole number means it */

const slv_range_of_index *slv_index_find(const slv_reader *reader, const char *name)
{
    const struct slv_names *names = reader->description->names;
    for (int k = 0; k < names->index_count; k++)
        if (strcmp(names->indices[k].name, name) == 0) return &names->indices[k];
    return NULL;
}

static slv_status declare_index(slv_reader *reader, const slv_item *item)
{
    struct slv_names *names = reader->description->names;
    SLV_TRY(slv_check_name(reader, item, "index"));
    const slv_name *other = slv_name_find(reader, item->key);
    if (other && other->of_model)
        return slv_refuse(reader->error, item->key_where,
                          "the model has another '%s' beside this index; rename one of them",
                          item->key);
    names->indices[names->index_count++].name = item->key;
    return SLV_OK;
}

static slv_status read_count(slv_reader *reader, const slv_item *item, int *count)
{
    double value;
    SLV_TRY(slv_early_number(reader, item, &value));
    if (!(fabs(value - round(value)) <= WHOLE && value > 0.5 && value < SLV_MAX_MEMBERS + 0.5))
        return slv_refuse(reader->error, item->where,
                          "the index '%s' has %s values; it needs a whole number from 1 to %d",
                          item->key, slv_rounded(value, 9).text, SLV_MAX_MEMBERS);
    *count = (int)round(value);
    return SLV_OK;
}

slv_status slv_read_indices(slv_reader *reader)
{
    struct slv_names *names = reader->description->names;
    const slv_item *all = slv_item_find(reader->model, "indices");
    SLV_TRY(slv_expect_mapping(reader, all, "{k: 32}"));
    if (slv_item_count(all) > MOST_INDICES)
        return slv_refuse(reader->error, all->key_where,
                          "the model has more indices than the limit of %d", MOST_INDICES);
    SLV_TAKE(reader, names->indices, slv_item_count(all));
    for (SLV_MEMBERS(item, all)) SLV_TRY(declare_index(reader, item));
    slv_range_of_index *index = names->indices;
    for (SLV_MEMBERS(item, all)) SLV_TRY(read_count(reader, item, &index++->count));
    return SLV_OK;
}

bool slv_is_family(const slv_reader *reader, const slv_name *name)
{
    for (int k = 0; k < name->argument_count; k++)
        if (!slv_index_find(reader, name->arguments[k])) return false;
    return name->argument_count > 0;
}

/* The index that is the whole of the argument at `text`, if any. */
static const slv_range_of_index *index_at(const slv_reader *reader, const char *text)
{
    const struct slv_names *names = reader->description->names;
    const size_t length = slv_name_length(text);
    const char after = text[length + strspn(text + length, " ")];
    for (int k = 0; (after == ',' || after == ')') && k < names->index_count; k++)
        if (strlen(names->indices[k].name) == length &&
            memcmp(names->indices[k].name, text, length) == 0)
            return &names->indices[k];
    return NULL;
}

static slv_status add_index(slv_reader *reader, const slv_range_of_index *index, slv_where where,
                            slv_members *members)
{
    for (int k = 0; k < members->rank; k++)
        if (members->index[k] == index) return SLV_OK;
    if (members->rank == SLV_MAX_RANK)
        return slv_refuse(reader->error, where, "'%.200s' has more indices than the limit of %d",
                          members->key, SLV_MAX_RANK);
    members->index[members->rank++] = index;
    members->count *= index->count;
    if (members->count <= SLV_MAX_MEMBERS) return SLV_OK;
    return slv_refuse(reader->error, where, "'%.200s' has more members than the limit of %d",
                      members->key, SLV_MAX_MEMBERS);
}

slv_status slv_members_of(slv_reader *reader, const char *key, slv_where where,
                          slv_members *members)
{
    const slv_name *name = slv_name_find(reader, key);
    if (name && slv_is_family(reader, name)) key = name->item->key;
    *members = (slv_members){.key = key, .count = 1};
    const char *at = key + slv_name_length(key);
    at += strspn(at, " ");
    if (*at != '(') return SLV_OK;
    for (; *at && *at != ')'; at += strcspn(at, ",)")) {
        at += 1 + strspn(at + 1, " ");
        const slv_range_of_index *index = index_at(reader, at);
        if (index) SLV_TRY(add_index(reader, index, where, members));
    }
    return SLV_OK;
}

slv_status slv_count_members(slv_reader *reader, const slv_item *item, size_t *count)
{
    if (item && item->count > MOST_QUANTITIES)
        return slv_refuse(reader->error, item->where,
                          "'%s' has more quantities than the limit of %d", item->key,
                          MOST_QUANTITIES);
    *count = 0;
    for (SLV_MEMBERS(entry, item)) {
        slv_members members;
        SLV_TRY(slv_members_of(reader, item->kind == SLV_MAPPING ? entry->key : entry->text,
                               entry->where, &members));
        *count += (size_t)members.count;
    }
    if (*count <= MOST_ENTRIES) return SLV_OK;
    return slv_refuse(reader->error, item->where, "'%s' has more members than the limit of %d",
                      item->key, MOST_ENTRIES);
}

/* The key up to its ')', with numbers for the indices. */
static void name_member(slv_reader *reader, const slv_members *members, const int *values)
{
    char *name = reader->member;
    size_t used = 0;
    for (const char *at = members->key; *at && used + 16 < sizeof reader->member;) {
        const bool starts = at > members->key && strchr("(, ", at[-1]);
        const slv_range_of_index *index = starts ? index_at(reader, at) : NULL;
        int k = 0;
        while (k < members->rank && members->index[k] != index) k++;
        if (index && k < members->rank) {
            used += (size_t)snprintf(name + used, sizeof reader->member - used, "%d", values[k]);
            at += strlen(index->name);
        } else if ((name[used++] = *at++) == ')') {
            break;
        }
    }
    name[used] = '\0';
}

bool slv_turn_to_member(slv_reader *reader, const slv_members *members, int member)
{
    if (!members->rank) return member == 0;
    slv_locals *locals = &reader->locals;
    if (member > 0) locals->count -= members->rank;
    reader->member[0] = '\0';
    if (member == members->count) return false;
    int values[SLV_MAX_RANK];
    for (int k = members->rank - 1; k >= 0; k--) {
        values[k] = member % members->index[k]->count;
        member /= members->index[k]->count;
        locals->names[locals->count] = members->index[k]->name;
        locals->values[locals->count++] = slv_number(reader->pool, values[k]);
    }
    name_member(reader, members, values);
    return true;
}

slv_status slv_keep_member_name(slv_reader *reader, const char *key, const char **name)
{
    *name = *reader->member
                ? slv_arena_string(reader->arena, reader->member, strlen(reader->member))
                : key;
    return *name ? SLV_OK : slv_no_memory(reader->error);
}

slv_status slv_member_number(slv_reader *reader, const slv_name *family, slv_where where,
                             slv_expr *arguments, int *number)
{
    *number = 0;
    for (int k = 0; k < family->argument_count; k++) {
        const slv_range_of_index *index = slv_index_find(reader, family->arguments[k]);
        double value;
        if (slv_formula_reads(reader->pool, arguments[k]) & ~SLV_CONSTANT)
            return slv_refuse(reader->error, where,
                              "an index of '%s' may use only numbers, parameters and indices",
                              family->name);
        SLV_TRY(slv_constant_value(reader, arguments[k], &value));
        const double whole = round(value) + 0.0;
        if (!(fabs(value - whole) <= WHOLE))
            return slv_refuse(reader->error, where,
                              "%s has no member with %s = %s; an index is a whole number",
                              family->item->key, index->name, slv_rounded(value, 9).text);
        if (whole < 0 || whole >= index->count)
            return slv_refuse(reader->error, where,
                              "%s has no member with %s = %s, since %s runs from 0 to %d; leave "
                              "it out with if(...)",
                              family->item->key, index->name, slv_rounded(whole, 9).text,
                              index->name, index->count - 1);
        arguments[k] = slv_number(reader->pool, whole);
        if (family->role == SLV_CONSERVED) *number = *number * index->count + (int)whole;
    }
    return SLV_OK;
}

int slv_variable_number(const slv_reader *reader, slv_expr formula)
{
    const slv_subexpr subexpr = slv_subexpr_of(reader->pool, formula);
    return subexpr.operation == SLV_SYMBOL && subexpr.kind == SLV_VARIABLE ? subexpr.index : -1;
}
