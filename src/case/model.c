/* A model, and what it says about its variables. */
#include "case/terms.h"
#include "formula/parse.h"

#include <stdio.h>
#include <string.h>

enum {
    MOST_COMPONENTS = 3,  /* of a vector; those beyond the dimension drop out */
    MOST_QUANTITIES = 256 /* in one list; each becomes an array or a column */
};

static slv_status refuse_unshipped(slv_reader *reader, const slv_item *item)
{
    size_t count = 0;
    while (slv_shipped_models[count].name) count++;
    const char **words;
    SLV_TAKE(reader, words, count + 1);
    for (size_t k = 0; k < count; k++) words[k] = slv_shipped_models[k].name;
    return slv_refuse_unknown(reader, item->where, "model", item->text, "", words);
}

static slv_status load_model(slv_reader *reader, const slv_item *item, slv_item **model)
{
    const slv_file *shipped = slv_file_find(slv_shipped_models, item->text);
    if (shipped) {
        size_t size = strlen(shipped->name) + sizeof "shipped model ";
        char *place;
        SLV_TAKE(reader, place, size);
        snprintf(place, size, "shipped model %s", shipped->name);
        reader->shipped = place;
        return slv_document_read(reader->arena, shipped->data, shipped->size,
                                 (slv_where){place, 1, 0}, model, reader->error);
    }
    slv_text bytes = {0};
    const char *path;
    slv_status status = slv_file_in(reader, item, "the model file", &path, &bytes);
    if (status == SLV_OK)
        status = slv_document_read(reader->arena, bytes.data, bytes.size, (slv_where){path, 1, 0},
                                   model, reader->error);
    else if (status == SLV_BAD_INPUT && !strpbrk(item->text, "./"))
        status = refuse_unshipped(reader, item);
    slv_text_free(&bytes);
    return status;
}

slv_status slv_inline_model(slv_reader *reader)
{
    SLV_TRY(slv_require(reader, reader->root, "model", "euler", &reader->model));
    if (reader->model->kind != SLV_SCALAR) return SLV_OK;
    slv_item *model = reader->model;
    SLV_TRY(load_model(reader, reader->model, &model));
    if (model->kind != SLV_MAPPING)
        return slv_refuse(reader->error, model->where,
                          "a model file must be a mapping with the key 'equations'");
    slv_item_assign(reader->model, model);
    return SLV_OK;
}

/* Until the variables are numbered, `used` marks those that belong to a vector. */
static slv_status drop_components(slv_reader *reader, const slv_item *vector)
{
    int dimension = reader->description->grid.dimension, axis = 0;
    SLV_TRY(slv_expect_list(reader, vector, "[[mx, my]], a list of lists"));
    if (vector->count < (size_t)dimension || vector->count > MOST_COMPONENTS)
        return slv_refuse(reader->error, vector->where,
                          "a vector needs %d to %d components in %dD, and this one has %zu",
                          dimension, MOST_COMPONENTS, dimension, vector->count);
    for (SLV_MEMBERS(component, vector)) {
        slv_name *name;
        SLV_TRY(slv_expect_scalar(reader, component, "lists of variables"));
        SLV_TRY(slv_variable_in(reader, component->text, component->where, &name));
        if (name->used)
            return slv_refuse(reader->error, component->where, "'%s' is repeated in 'vectors'",
                              name->name);
        name->used = true;
        name->vanishing = axis++ >= dimension;
    }
    return SLV_OK;
}

static slv_status read_variables(slv_reader *reader, const slv_item *equations)
{
    slv_model *model = &reader->description->model;
    const slv_item *vectors = slv_item_find(reader->model, "vectors");
    SLV_TRY(slv_expect_list(reader, vectors, "[[mx, my]]"));
    for (SLV_MEMBERS(vector, vectors)) SLV_TRY(drop_components(reader, vector));
    SLV_TAKE(reader, model->variables.items, equations->count);
    for (SLV_MEMBERS(equation, equations)) {
        slv_name *name = slv_name_find(reader, equation->key);
        name->progress = SLV_READ;
        name->index = name->vanishing ? -1 : model->variables.count++;
        if (name->vanishing) continue;
        name->formula = slv_symbol(reader->pool, SLV_VARIABLE, name->index);
        model->variables.items[name->index] =
            (slv_quantity){name->name, name->formula, equation->key_where};
    }
    SLV_TAKE(reader, model->vectors, slv_item_count(vectors));
    for (SLV_MEMBERS(vector, vectors)) {
        int *variable = model->vectors[model->vector_count++];
        const slv_item *component = vector->first;
        for (int axis = 0; axis < SLV_AXES; axis++) {
            variable[axis] = component ? slv_name_find(reader, component->text)->index : -1;
            if (component) component = component->next;
        }
    }
    return SLV_OK;
}

slv_status slv_components_in(slv_reader *reader, const slv_item *item, unsigned reads,
                             slv_expr *values)
{
    SLV_TRY(slv_expect_mapping(reader, item, "{variable: formula}"));
    for (SLV_MEMBERS(entry, item)) {
        slv_name *name;
        slv_expr value;
        SLV_TRY(slv_variable_in(reader, entry->key, entry->key_where, &name));
        SLV_TRY(slv_formula_in(reader, entry, reads, &value));
        if (name->index >= 0)
            values[name->index] = slv_add(reader->pool, values[name->index], value);
    }
    return SLV_OK;
}

static slv_status read_quantity(slv_reader *reader, const slv_item *entry, bool named,
                                unsigned reads, slv_quantity *quantity)
{
    *quantity = (slv_quantity){named ? entry->key : entry->text, SLV_ZERO, entry->key_where};
    if (!named) {
        SLV_TRY(slv_expect_scalar(reader, entry, "a list of names"));
        if (!slv_is_name(entry->text))
            return slv_refuse(reader->error, entry->where,
                              "'%s' lists names; to use the formula '%.200s', give it a name, as "
                              "in {name: formula}",
                              entry->key, entry->text);
        return slv_quantity_in(reader, entry->text, entry->where, reads, &quantity->formula);
    }
    SLV_TRY(slv_formula_in(reader, entry, reads, &quantity->formula));
    const slv_name *known = slv_name_find(reader, entry->key);
    if (!slv_is_name(entry->key) || (known && known->role == SLV_BUILT_IN))
        return slv_refuse(reader->error, entry->key_where,
                          "a quantity cannot be named '%.200s'; use letters, digits and '_', and "
                          "no built-in name",
                          entry->key);
    return SLV_OK;
}

slv_status slv_quantities_in(slv_reader *reader, const slv_item *item, unsigned reads,
                             slv_quantities *quantities)
{
    if (!item) return SLV_OK;
    bool named = item->kind == SLV_MAPPING;
    if (!named) SLV_TRY(slv_expect_list(reader, item, "[rho, p]"));
    if (item->count > MOST_QUANTITIES)
        return slv_refuse(reader->error, item->where,
                          "'%s' has more quantities than the limit of %d", item->key,
                          MOST_QUANTITIES);
    SLV_TAKE(reader, quantities->items, item->count);
    quantities->count = 0;
    for (SLV_MEMBERS(entry, item)) {
        slv_quantity quantity;
        SLV_TRY(read_quantity(reader, entry, named, reads, &quantity));
        for (int k = 0; k < quantities->count; k++)
            if (strcmp(quantities->items[k].name, quantity.name) == 0)
                return slv_refuse(reader->error, quantity.where, "'%s' is repeated in '%s'",
                                  quantity.name, item->key);
        if (!reader->vanishing || quantity.formula != SLV_ZERO)
            quantities->items[quantities->count++] = quantity;
    }
    return SLV_OK;
}

/* A case that calls a period `T` replaces the model's temperature without meaning to. */
static void warn_of_frozen_fields(slv_reader *reader)
{
    const slv_quantities *fields = &reader->description->model.fields;
    for (int k = 0; k < fields->count; k++) {
        const slv_name *name = slv_name_find(reader, fields->items[k].name);
        if (name && name->overrides &&
            !(slv_formula_reads(reader->pool, name->formula) & SLV_KIND(SLV_VARIABLE)))
            slv_warn(&reader->description->warnings, name->item->key_where,
                     "'%s' replaces a field of the model, in its equations too, by a formula "
                     "without variables; if that is not meant, choose another name",
                     name->name);
    }
}

static slv_status read_quantities(slv_reader *reader)
{
    slv_model *model = &reader->description->model;
    SLV_TRY(slv_quantities_in(reader, slv_item_find(reader->model, "fields"), SLV_OF_FIELD,
                              &model->fields));
    warn_of_frozen_fields(reader);
    SLV_TRY(slv_quantities_in(reader, slv_item_find(reader->model, "surface"),
                              SLV_OF_FIELD | SLV_WITH_NORMAL, &model->surface));
    return slv_quantities_in(reader, slv_item_find(reader->model, "positive"), SLV_OF_STATE,
                             &model->positive);
}

slv_status slv_read_model(slv_reader *reader)
{
    slv_model *model = &reader->description->model;
    slv_item *equations;
    model->where = reader->model->key_where;
    SLV_TRY(slv_expect_keys(reader, reader->model,
                            SLV_WORDS("equations", "parameters", "define", "fields", "positive",
                                      "bounds", "vectors", "conditions", "surface", "waves",
                                      "wave_terms", "dry")));
    SLV_TRY(slv_require(reader, reader->model, "equations", "{u: {flux: u^2/2}}", &equations));
    SLV_TRY(slv_expect_mapping(reader, equations, "{u: {flux: u^2/2}}"));
    if (equations->count == 0 || equations->count > SLV_MAX_VARIABLES)
        return slv_refuse(reader->error, equations->key_where,
                          "the model has %zu variables; it needs at least 1, and the limit is %d",
                          equations->count, SLV_MAX_VARIABLES);
    SLV_TRY(slv_declare_names(reader));
    SLV_TRY(read_variables(reader, equations));
    SLV_TRY(slv_resolve_names(reader));
    SLV_TRY(slv_read_equations(reader, equations));
    SLV_TRY(slv_components_in(reader, slv_item_find(reader->root, "source"), SLV_OF_STATE,
                              model->source));
    SLV_TRY(read_quantities(reader));
    return slv_read_dry(reader);
}
