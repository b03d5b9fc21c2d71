/* A model's wave speeds and eigenvectors in closed form. */
#include "case/names.h"

#include <string.h>

enum { OF_WAVE = SLV_OF_STATE | SLV_WITH_NORMAL };

typedef struct {
    slv_expr speed, right[SLV_MAX_VARIABLES], left[SLV_MAX_VARIABLES];
    bool present; /* in the dimension of the case */
} wave;

/* One dimension, or a list of them. */
static slv_status read_dimensions(slv_reader *reader, const slv_item *item, bool *present)
{
    bool listed = !item, is_list = item && item->kind == SLV_LIST;
    for (const slv_item *entry = is_list ? item->first : item; entry;
         entry = is_list ? entry->next : NULL) {
        int index = 0;
        SLV_TRY(slv_choice_in(reader, entry, SLV_WORDS("1", "2", "3"), &index));
        listed |= index + 1 == reader->description->grid.dimension;
    }
    *present &= listed;
    return SLV_OK;
}

static slv_status read_wave(slv_reader *reader, const slv_item *item, bool vectors, wave *result)
{
    const slv_description *description = reader->description;
    SLV_TRY(slv_expect_keys(reader, item, SLV_WORDS("speed", "right", "left", "dimension")));
    slv_item *speed, *right = slv_item_find(item, "right"), *left = slv_item_find(item, "left");
    if (vectors != (right != NULL) || vectors != (left != NULL))
        return slv_refuse(reader->error, item->where,
                          "give 'right' and 'left' for every wave, or for none");
    *result = (wave){.present = !vectors};
    SLV_TRY(slv_require(reader, item, "speed", "u*n_x", &speed));
    SLV_TRY(slv_formula_in(reader, speed, OF_WAVE, &result->speed));
    SLV_TRY(slv_components_in(reader, right, OF_WAVE, result->right));
    SLV_TRY(slv_components_in(reader, left, OF_WAVE, result->left));
    for (int k = 0; k < description->model.variables.count; k++)
        result->present |= result->right[k] != SLV_ZERO;
    return read_dimensions(reader, slv_item_find(item, "dimension"), &result->present);
}

slv_status slv_read_waves(slv_reader *reader)
{
    const slv_item *list = slv_item_find(reader->model, "waves");
    slv_waves *waves = &reader->description->model.waves;
    size_t variables = (size_t)reader->description->model.variables.count, count = 0;
    if (!list) return SLV_OK;
    SLV_TRY(slv_expect_list(reader, list, "[{speed: u*n_x}]"));
    bool vectors = slv_item_find(list->first, "right") != NULL;
    waves->where = list->key_where;
    SLV_TAKE(reader, waves->speed, variables);
    if (vectors) {
        SLV_TAKE(reader, waves->right, variables * variables);
        SLV_TAKE(reader, waves->left, variables * variables);
    }
    reader->in_waves = true;
    for (SLV_MEMBERS(item, list)) {
        wave next;
        SLV_TRY(read_wave(reader, item, vectors, &next));
        if (!next.present) continue;
        size_t k = count++;
        if (k >= variables) continue;
        waves->speed[k] = next.speed;
        if (!vectors) continue;
        memcpy(waves->right + k * variables, next.right, variables * sizeof *next.right);
        memcpy(waves->left + k * variables, next.left, variables * sizeof *next.left);
    }
    reader->in_waves = false;
    if (count == variables) return SLV_OK;
    return slv_refuse(reader->error, list->key_where,
                      "in %dD 'waves' gives %zu waves for %zu variables; list one for each, and "
                      "mark those that exist only in some dimensions, as with 'dimension: 2' or "
                      "'dimension: [2, 3]'",
                      reader->description->grid.dimension, count, variables);
}
