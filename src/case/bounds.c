/* A model's `bounds`. */
#include "base/number.h"
#include "case/families.h"

#include <math.h>

static slv_status read_limits(slv_reader *reader, const slv_item *entry, double limits[2])
{
    SLV_TRY(slv_expect_list(reader, entry, "[0, 1], or [0, null]"));
    if (entry->count != 2)
        return slv_refuse(reader->error, entry->where,
                          "the bounds of '%s' need 2 entries, as in [0, 1] or [0, null], not %zu",
                          entry->key, entry->count);
    const slv_item *ends[] = {entry->first, entry->last};
    for (int end = 0; end < 2; end++)
        if (ends[end]->kind != SLV_NOTHING)
            SLV_TRY(slv_number_in(reader, ends[end], SLV_OF_GRID, &limits[end]));
    if (limits[0] < limits[1]) return SLV_OK;
    return slv_refuse(reader->error, entry->where,
                      "the bounds of '%s' run from %s to %s; they must run upwards", entry->key,
                      slv_rounded(limits[0], 6).text, slv_rounded(limits[1], 6).text);
}

static slv_status read_range(slv_reader *reader, slv_item *all, const slv_item *entry,
                             const char *key)
{
    slv_model *model = &reader->description->model;
    const slv_name *name = slv_name_find(reader, entry->key);
    bool shipped = reader->shipped && entry->key_where.file == reader->shipped;
    if (shipped && name && name->overrides) { /* the case has given the name another meaning */
        slv_item_remove(all, entry->key);
        return SLV_OK;
    }
    slv_quantity quantity = {entry->key, SLV_ZERO, entry->key_where};
    double limits[2] = {-INFINITY, INFINITY};
    SLV_TRY(slv_keep_member_name(reader, key, &quantity.name));
    SLV_TRY(slv_quantity_in(reader, key, entry->key_where, SLV_OF_STATE, &quantity.formula));
    if (reader->vanishing && quantity.formula == SLV_ZERO) return SLV_OK;
    if (!(slv_formula_reads(reader->pool, quantity.formula) & SLV_KIND(SLV_VARIABLE)))
        return slv_refuse(reader->error, entry->key_where,
                          "'%s' does not depend on the variables, so it cannot be bounded",
                          entry->key);
    SLV_TRY(read_limits(reader, entry, limits));
    double width = limits[1] - limits[0];
    for (int end = 0; end < 2; end++)
        if (isfinite(limits[end]))
            model->bounds[model->bound_count++] =
                (slv_bound){quantity, limits[end], isfinite(width) ? width : 0, 2 * end - 1,
                            shipped || reader->source->stands_alone};
    return SLV_OK;
}

slv_status slv_read_bounds(slv_reader *reader)
{
    slv_item *all = slv_item_find(reader->model, "bounds");
    SLV_TRY(slv_expect_mapping(reader, all, "{Y: [0, 1]}"));
    size_t count;
    SLV_TRY(slv_count_members(reader, all, &count));
    if (2 * count > SLV_MAX_BOUNDS)
        return slv_refuse(reader->error, all->where,
                          "'bounds' has more quantities than the limit of %d", SLV_MAX_BOUNDS / 2);
    SLV_TAKE(reader, reader->description->model.bounds, 2 * count);
    for (const slv_item *entry = slv_item_first(all), *next; entry; entry = next) {
        next = entry->next;
        slv_members members;
        SLV_TRY(slv_members_of(reader, entry->key, entry->key_where, &members));
        for (SLV_EACH_MEMBER(m, reader, &members))
            SLV_TRY(read_range(reader, all, entry, members.key));
    }
    return SLV_OK;
}
