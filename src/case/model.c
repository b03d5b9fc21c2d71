/* A model, and what it says about its variables. */
#include "case/families.h"
#include "case/implicit.h"
#include "case/terms.h"
#include "formula/token.h"

#include <stdio.h>
#include <string.h>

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
    if (dimension == SLV_AXES && vector->count < SLV_AXES)
        return slv_refuse(reader->error, vector->where,
                          "the domain is 3D, but this vector of the model has only %zu components",
                          vector->count);
    if (vector->count < (size_t)dimension || vector->count > SLV_AXES)
        return slv_refuse(reader->error, vector->where,
                          "a vector needs %d to %d components in %dD, and this one has %zu",
                          dimension, SLV_AXES, dimension, vector->count);
    for (SLV_MEMBERS(component, vector)) {
        slv_name *name;
        SLV_TRY(slv_expect_scalar(reader, component, "lists of variables"));
        SLV_TRY(slv_variable_in(reader, component->text, component->where, &name));
        if (name->used)
            return slv_refuse(reader->error, component->where, "'%s' is repeated in 'vectors'",
                              name->name);
        name->used = true;
        name->vanishing = axis++ >= dimension && !reader->description->model.all_components;
    }
    return SLV_OK;
}

static slv_name *name_of_equation(const slv_reader *reader, const slv_item *equation)
{
    slv_name *name = reader->description->names->sorted;
    while (name->item != equation) name++;
    return name;
}

static slv_status number_variables(slv_reader *reader, const slv_item *equation)
{
    slv_model *model = &reader->description->model;
    slv_name *name = name_of_equation(reader, equation);
    name->progress = SLV_READ;
    name->index = name->vanishing ? -1 : model->variables.count;
    if (name->vanishing) return SLV_OK;
    if (name->argument_count && !slv_is_family(reader, name))
        return slv_refuse(reader->error, equation->key_where,
                          "the arguments of the family '%.200s' must be among the model's "
                          "'indices', as in 'indices: {%s: 32}'",
                          equation->key, name->arguments[0]);
    slv_members members;
    SLV_TRY(slv_members_of(reader, equation->key, equation->key_where, &members));
    if (name->index + members.count > SLV_MAX_MEMBERS)
        return slv_refuse(reader->error, equation->key_where,
                          "with '%s' the model has more variables than the limit of %d",
                          equation->key, SLV_MAX_MEMBERS);
    name->formula = slv_symbol(reader->pool, SLV_VARIABLE, name->index);
    model->families[model->family_count++] =
        (slv_family){name->name, name->index, members.count, members.rank > 0};
    for (SLV_EACH_MEMBER(m, reader, &members)) {
        slv_quantity *variable = &model->variables.items[model->variables.count++];
        variable->formula = slv_symbol(reader->pool, SLV_VARIABLE, name->index + m);
        variable->where = equation->key_where;
        SLV_TRY(slv_keep_member_name(reader, name->name, &variable->name));
    }
    return SLV_OK;
}

static slv_status read_variables(slv_reader *reader, const slv_item *equations)
{
    slv_model *model = &reader->description->model;
    const slv_item *vectors = slv_item_find(reader->model, "vectors");
    SLV_TRY(slv_expect_list(reader, vectors, "[[mx, my]]"));
    const slv_item *all = slv_item_find(reader->model, "all_components");
    SLV_TRY(slv_flag_in(reader, all, &model->all_components));
    if (model->all_components && reader->description->grid.radial_power)
        return slv_refuse(reader->error, slv_geometry_item(reader)->where,
                          "'geometry' cannot take a model with 'all_components', whose vectors may "
                          "point around the axis; use a 3D domain");
    for (SLV_MEMBERS(vector, vectors)) SLV_TRY(drop_components(reader, vector));
    SLV_TAKE(reader, model->variables.items,
             reader->description->names->index_count ? SLV_MAX_MEMBERS : equations->count);
    SLV_TAKE(reader, model->families, equations->count);
    for (SLV_MEMBERS(equation, equations)) SLV_TRY(number_variables(reader, equation));
    model->tallied = model->variables;
    SLV_TAKE(reader, model->vectors, slv_item_count(vectors));
    for (SLV_MEMBERS(vector, vectors)) {
        int *variable = model->vectors[model->vector_count];
        const slv_item *component = vector->first;
        for (int axis = 0; axis < SLV_AXES; axis++) {
            slv_name *name = component ? slv_name_find(reader, component->text) : NULL;
            variable[axis] = name ? name->index : -1;
            if (name && name->vanishing)
                name->formula = slv_dropped_component(reader, model->vector_count, axis);
            if (component) component = component->next;
        }
        model->vector_count++;
    }
    return SLV_OK;
}

static slv_status read_divergence_free(slv_reader *reader)
{
    slv_model *model = &reader->description->model;
    const slv_item *item = slv_item_find(reader->model, "divergence_free");
    if (!item) return SLV_OK;
    SLV_TRY(slv_expect_list(reader, item, "[Bx, By, Bz]"));
    int number = 0;
    for (SLV_MEMBERS(vector, slv_item_find(reader->model, "vectors"))) {
        const slv_item *a = item->first, *b = vector->first;
        while (a && b && strcmp(a->text, b->text) == 0) a = a->next, b = b->next;
        if (!a && !b) model->divergence_free = model->vectors[number];
        number++;
    }
    if (model->divergence_free) return SLV_OK;
    return slv_refuse(reader->error, item->where,
                      "'divergence_free' must be one of the lists under 'vectors'");
}

slv_status slv_number_of_key(slv_reader *reader, const char *key, slv_where where, int *variable)
{
    if (reader->description->names->index_count && strchr(key, '(')) {
        slv_expr member;
        SLV_TRY(slv_quantity_in(reader, key, where, SLV_OF_STATE, &member));
        *variable = slv_variable_number(reader, member);
        if (*variable >= 0) return SLV_OK;
    }
    slv_name *name;
    SLV_TRY(slv_variable_in(reader, key, where, &name));
    *variable = name->index;
    return SLV_OK;
}

slv_status slv_components_in(slv_reader *reader, const slv_item *item, unsigned reads,
                             slv_expr *values)
{
    SLV_TRY(slv_expect_mapping(reader, item, "{variable: formula}"));
    for (SLV_MEMBERS(entry, item)) {
        slv_members members;
        SLV_TRY(slv_members_of(reader, entry->key, entry->key_where, &members));
        for (SLV_EACH_MEMBER(m, reader, &members)) {
            int variable;
            slv_expr value;
            SLV_TRY(slv_number_of_key(reader, members.key, entry->key_where, &variable));
            SLV_TRY(slv_formula_in(reader, entry, reads, &value));
            if (variable >= 0) values[variable] = slv_add(reader->pool, values[variable], value);
        }
    }
    return SLV_OK;
}

/* Whether a text is like f(3, 0). */
static bool names_member(const char *text)
{
    const char *at = text + slv_name_length(text);
    return at > text && *at == '(' && strcmp(at + 1 + strspn(at + 1, "0123456789, "), ")") == 0;
}

static slv_status read_quantity(slv_reader *reader, const slv_item *entry, bool named,
                                const slv_members *members, unsigned reads, slv_quantity *quantity)
{
    *quantity = (slv_quantity){.where = entry->key_where};
    SLV_TRY(slv_keep_member_name(reader, members->key, &quantity->name));
    const bool is_member = reader->description->names->index_count && names_member(quantity->name);
    if (!named) {
        SLV_TRY(slv_expect_scalar(reader, entry, "a list of names"));
        if (!slv_is_name(entry->text) && !is_member)
            return slv_refuse(reader->error, entry->where,
                              "'%s' lists names; to use the formula '%.200s', give it a name, as "
                              "in {name: formula}",
                              entry->key, entry->text);
        return slv_quantity_in(reader, members->key, entry->where, reads, &quantity->formula);
    }
    SLV_TRY(slv_formula_in(reader, entry, reads, &quantity->formula));
    if ((!slv_is_name(entry->key) && !is_member) || slv_is_built_in(reader, entry->key))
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
    size_t count;
    SLV_TRY(slv_count_members(reader, item, &count));
    SLV_TAKE(reader, quantities->items, count);
    quantities->count = 0;
    for (SLV_MEMBERS(entry, item)) {
        slv_members members;
        SLV_TRY(slv_members_of(reader, named ? entry->key : entry->text, entry->where, &members));
        for (SLV_EACH_MEMBER(m, reader, &members)) {
            slv_quantity quantity;
            SLV_TRY(read_quantity(reader, entry, named, &members, reads, &quantity));
            for (int k = 0; k < quantities->count; k++)
                if (strcmp(quantities->items[k].name, quantity.name) == 0)
                    return slv_refuse(reader->error, quantity.where, "'%s' is repeated in '%s'",
                                      quantity.name, item->key);
            if (!reader->vanishing || quantity.formula != SLV_ZERO)
                quantities->items[quantities->count++] = quantity;
        }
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
                                      "wave_terms", "dry", "gives_way", "all_components", "indices",
                                      "equilibrium", "divergence_free")));
    SLV_TRY(slv_require(reader, reader->model, "equations", "{u: {flux: u^2/2}}", &equations));
    SLV_TRY(slv_expect_mapping(reader, equations, "{u: {flux: u^2/2}}"));
    if (equations->count == 0 || equations->count > SLV_MAX_VARIABLES)
        return slv_refuse(reader->error, equations->key_where,
                          "the model has %zu variables; it needs at least 1, and the limit is %d",
                          equations->count, SLV_MAX_VARIABLES);
    SLV_TRY(slv_declare_names(reader));
    SLV_TRY(slv_read_indices(reader));
    SLV_TRY(read_variables(reader, equations));
    SLV_TRY(slv_check_large_model(reader));
    SLV_TRY(read_divergence_free(reader));
    SLV_TRY(slv_resolve_names(reader));
    SLV_TRY(slv_read_equations(reader, equations));
    SLV_TRY(slv_components_in(reader, slv_item_find(reader->root, "source"), SLV_OF_STATE,
                              model->source));
    SLV_TRY(read_quantities(reader));
    SLV_TRY(slv_demand_roots(reader));
    return slv_read_dry(reader);
}
