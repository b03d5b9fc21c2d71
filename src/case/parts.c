/* Sides and solids that are divided among several conditions. */
#include "case/reader.h"
#include "formula/root.h"

#include <stdio.h>
#include <string.h>

static const char EXAMPLE[] = "{where: x < 1, use: wall}";

bool slv_is_in_parts(const slv_item *item)
{
    for (SLV_MEMBERS(member, item))
        if (item->kind == SLV_LIST && member->kind == SLV_MAPPING) return true;
    return false;
}

static bool is_default(const slv_item *item)
{
    return strcmp(item->key, "default") == 0;
}

size_t slv_most_parts(const slv_item *mapping, int wholes)
{
    size_t count = 0;
    for (SLV_MEMBERS(item, mapping))
        if (slv_is_in_parts(item)) count += item->count * (is_default(item) ? (size_t)wholes : 1);
    return count;
}

static slv_status read_part(slv_reader *reader, const slv_item *item, slv_boundary *part,
                            slv_expr *applies)
{
    slv_item *use;
    SLV_TRY(slv_expect_mapping(reader, item, EXAMPLE));
    SLV_TRY(slv_expect_keys(reader, item, SLV_WORDS("where", "use")));
    SLV_TRY(slv_require(reader, item, "use", "wall", &use));
    const slv_item *where = slv_item_find(item, "where");
    if (!where && item->next)
        return slv_refuse(reader->error, item->where,
                          "a part without 'where' applies everywhere, so it must be the last");
    *applies = SLV_ONE;
    SLV_TRY(slv_condition_in(reader, where, SLV_OF_PLACE | SLV_WITH_NORMAL, applies));
    if (slv_is_in_parts(use))
        return slv_refuse(reader->error, use->where,
                          "a part cannot be divided again; join the conditions with 'and'");
    SLV_TRY(slv_condition_of(reader, use, part));
    if (part->kind != SLV_PERIODIC) return SLV_OK;
    return slv_refuse(reader->error, use->where, "only a whole side can be periodic");
}

slv_status slv_read_parts(slv_reader *reader, const slv_item *list, int whole)
{
    slv_description *description = reader->description;
    slv_boundary *divided = &description->boundaries[whole];
    slv_expr *applies;
    SLV_TAKE(reader, applies, list->count);
    divided->where = list->key_where;
    divided->first_part = slv_boundary_count(description);
    for (SLV_MEMBERS(item, list)) {
        slv_boundary *part = &description->boundaries[slv_boundary_count(description)];
        size_t size = strlen(divided->name) + sizeof "[2147483647]";
        char *name;
        SLV_TAKE(reader, name, size);
        snprintf(name, size, "%s[%d]", divided->name, divided->part_count + 1);
        *part = (slv_boundary){.name = name, .whole = whole, .is_default = is_default(list)};
        SLV_TRY(read_part(reader, item, part, &applies[divided->part_count++]));
        description->part_count++;
    }
    divided->part = slv_number(reader->pool, divided->part_count);
    for (int k = divided->part_count - 1; k >= 0; k--)
        divided->part =
            slv_if(reader->pool, applies[k], slv_number(reader->pool, k), divided->part);
    return SLV_OK;
}

slv_status slv_find_part(const slv_description *description, const double x[SLV_AXES],
                         const double normal[SLV_AXES], int *boundary, slv_error *error)
{
    const slv_boundary *divided = &description->boundaries[*boundary];
    if (!divided->part_count) return SLV_OK;
    slv_inputs inputs =
        slv_inputs_at(description, (slv_sample){.x = slv_same(x), .normal = slv_same(normal)});
    slv_error cause;
    if (slv_find_rootless(description->formulas, &divided->part, 1, ~0U, &inputs, &cause))
        return slv_refuse(error, divided->where, "for the parts of '%s' at %s, %.900s",
                          divided->name, slv_name_place(description, x).text, cause.message);
    double part;
    SLV_TRY(slv_evaluate(description->formulas, &divided->part, 1, &inputs, &part, error));
    if (part < divided->part_count) {
        *boundary = divided->first_part + (int)part;
        return SLV_OK;
    }
    return slv_refuse(error, divided->where,
                      "no part of '%s' applies at %s; end its list with a part that has no 'where'",
                      divided->name, slv_name_place(description, x).text);
}
