/* The condition on each side and solid. */
#include "case/families.h"
#include "case/terms.h"
#include "formula/token.h"

#include <string.h>

const char *const slv_side_names[SLV_SIDES + 1] = {"left", "right", "bottom", "top",
                                                   "back", "front", NULL};

static const char *const plain_words[] = {"outflow", "copy", "symmetry", "periodic", "exact", NULL};
static const slv_condition_kind plain_kinds[] = {SLV_OUTFLOW, SLV_COPY, SLV_SYMMETRY, SLV_PERIODIC,
                                                 SLV_OUTSIDE_STATE};

/* The text before an equation's '=', if that is a name with or without arguments; else empty. */
static slv_status find_left_side(slv_reader *reader, const slv_item *item, const char **left)
{
    const char *at = item->text + slv_name_length(item->text);
    if (at > item->text && at[strspn(at, " ")] == '(' && strchr(at, ')')) at = strchr(at, ')') + 1;
    const bool stands_alone = at[strspn(at, " ")] == '=';
    *left =
        slv_arena_string(reader->arena, item->text, stands_alone ? (size_t)(at - item->text) : 0);
    return *left ? SLV_OK : slv_no_memory(reader->error);
}

static slv_status add_equation(slv_reader *reader, const slv_item *item, const slv_members *members,
                               slv_boundary *boundary)
{
    slv_expr residual;
    SLV_TRY(slv_equation_in(reader, item, &residual));
    unsigned reads = slv_formula_reads(reader->pool, residual);
    if (reads & SLV_WITH_GRADIENT && !reader->description->model.diffuses)
        return slv_refuse(reader->error, item->where,
                          "a condition can take 'diff' of the variables only in a model with "
                          "diffusion; to let waves out, use 'outflow'");
    if (reads & (SLV_KIND(SLV_VARIABLE) | SLV_WITH_GRADIENT)) {
        slv_item left = *item;
        slv_expr subject = SLV_ZERO;
        left.text = members->key;
        if (*left.text) SLV_TRY(slv_open_formula_in(reader, &left, SLV_OF_FIELD, &subject));
        boundary->subjects[boundary->equation_count] = slv_variable_number(reader, subject);
        boundary->by_member[boundary->equation_count] = members->rank > 0;
        boundary->equations[boundary->equation_count++] = residual;
        return SLV_OK;
    }
    if (members->rank && residual == SLV_ZERO) return SLV_OK; /* a member that is its own image */
    if (reader->vanishing) return slv_expect_vanishing(reader, residual, item->text, item->where);
    return slv_refuse(reader->error, item->where,
                      "the equation '%.200s' in '%s' does not depend on the variables", item->text,
                      item->key);
}

static slv_status add_equations(slv_reader *reader, const slv_item *item, slv_boundary *boundary)
{
    const int variables = reader->description->model.variables.count;
    const char *left;
    slv_members members;
    SLV_TRY(find_left_side(reader, item, &left));
    SLV_TRY(slv_members_of(reader, left, item->where, &members));
    if (members.rank && boundary->equation_count + members.count > variables)
        return slv_refuse(reader->error, item->where,
                          "with '%s', '%s' has more equations than the %d variables", left,
                          item->key, variables);
    for (SLV_EACH_MEMBER(m, reader, &members))
        SLV_TRY(add_equation(reader, item, &members, boundary));
    return SLV_OK;
}

static slv_status read_equations(slv_reader *reader, const slv_item *item, slv_boundary *boundary)
{
    int variables = reader->description->model.variables.count;
    boundary->kind = SLV_EQUATIONS;
    const size_t room = item->count + 1 + (size_t)variables;
    SLV_TAKE(reader, boundary->equations, room);
    SLV_TAKE(reader, boundary->subjects, room);
    SLV_TAKE(reader, boundary->by_member, room);
    if (item->kind == SLV_SCALAR && strchr(item->text, '='))
        return add_equations(reader, item, boundary);
    SLV_TRY(slv_expect_list(reader, item, "[u = 0]"));
    for (SLV_MEMBERS(equation, item)) SLV_TRY(add_equations(reader, equation, boundary));
    if (boundary->equation_count <= variables) return SLV_OK;
    return slv_refuse(reader->error, item->where,
                      "'%s' has %d equations, more than the %d variables; give one for each wave "
                      "that comes in",
                      item->key, boundary->equation_count, variables);
}

/* A model may have a `specular` of its own, so that is no plain word. */
static slv_status read_named(slv_reader *reader, const slv_item *item, slv_boundary *boundary)
{
    const slv_item *conditions = slv_item_find(reader->model, "conditions");
    const slv_item *named = slv_item_find(conditions, item->text);
    if (named) return read_equations(reader, named, boundary);
    if (strcmp(item->text, "specular") == 0 && reader->description->names->index_count) {
        boundary->kind = SLV_EQUATIONS;
        boundary->is_specular = true;
        return SLV_OK;
    }
    int plain = slv_word_index(item->text, plain_words);
    if (plain >= 0) {
        boundary->kind = plain_kinds[plain];
        if (boundary->kind != SLV_OUTSIDE_STATE) return SLV_OK;
        return slv_state_in(reader, item, SLV_OF_EVENT, &boundary->outside);
    }
    const char **words;
    size_t count = 0;
    SLV_TAKE(reader, words, slv_item_count(conditions) + SLV_COUNT(plain_words) + 1);
    for (SLV_MEMBERS(condition, conditions)) words[count++] = condition->key;
    if (reader->description->names->index_count) words[count++] = "specular";
    memcpy((void *)(words + count), (const void *)plain_words, sizeof plain_words);
    return slv_refuse_unknown(reader, item->where, "condition", item->text, item->key, words);
}

slv_status slv_condition_of(slv_reader *reader, const slv_item *item, slv_boundary *boundary)
{
    boundary->where = item->key_where;
    if (item->kind == SLV_MAPPING) {
        boundary->kind = SLV_OUTSIDE_STATE;
        SLV_TRY(slv_state_in(reader, item, SLV_OF_EVENT | SLV_WITH_NORMAL, &boundary->outside));
        slv_lift_level(reader, &boundary->outside);
        return SLV_OK;
    }
    if (item->kind == SLV_LIST || strchr(item->text, '='))
        return read_equations(reader, item, boundary);
    SLV_TRY(slv_expect_scalar(reader, item, "a condition such as outflow or [u = 0]"));
    return read_named(reader, item, boundary);
}

/* A mistake in one of the model's conditions is named even if this case does not use it. */
static slv_status check_model_conditions(slv_reader *reader)
{
    const slv_item *conditions = slv_item_find(reader->model, "conditions");
    SLV_TRY(slv_expect_mapping(reader, conditions, "{wall: [u*n_x + v*n_y = 0]}"));
    for (SLV_MEMBERS(condition, conditions)) {
        if (slv_word_index(condition->key, plain_words) >= 0)
            return slv_refuse(reader->error, condition->key_where,
                              "'%s' is a built-in condition; choose another name", condition->key);
        slv_boundary unused = {0};
        SLV_TRY(read_equations(reader, condition, &unused));
    }
    return SLV_OK;
}

slv_status slv_find_periodic_axes(slv_reader *reader)
{
    slv_grid *grid = &reader->description->grid;
    const slv_item *mapping = slv_item_find(reader->root, "boundary");
    SLV_TRY(slv_expect_mapping(reader, mapping, "{default: outflow}"));
    for (int axis = 0; axis < grid->dimension; axis++) {
        grid->periodic[axis] = true;
        for (int side = 2 * axis; side < 2 * axis + 2; side++) {
            const slv_item *item = slv_item_find(mapping, slv_side_names[side]);
            if (!item) item = slv_item_find(mapping, "default");
            grid->periodic[axis] &= item && strcmp(item->text, "periodic") == 0;
        }
    }
    return SLV_OK;
}

slv_status slv_find_boundary(slv_reader *reader, const char *name, slv_where where, int *boundary)
{
    const slv_description *description = reader->description;
    int count = SLV_SIDES + description->solid_count, sides = 2 * description->grid.dimension;
    for (int k = 0; k < count; k++) {
        if ((k >= sides && k < SLV_SIDES) || strcmp(description->boundaries[k].name, name) != 0)
            continue;
        *boundary = k;
        return SLV_OK;
    }
    int side = slv_word_index(name, slv_side_names);
    if (side >= 0)
        return slv_refuse(reader->error, where,
                          "a %dD domain has no side '%s'; give the domain a '%c', or remove it",
                          description->grid.dimension, name, 'x' + side / 2);
    const char **words;
    int known = 0;
    SLV_TAKE(reader, words, count + 2);
    for (int k = 0; k < count; k++)
        if (k < sides || k >= SLV_SIDES) words[known++] = description->boundaries[k].name;
    if (strcmp(name, "default") != 0) words[known] = "default";
    return slv_refuse_unknown(reader, where, "side or solid", name, "", words);
}

static slv_status check_periodic(slv_reader *reader, int k)
{
    const slv_boundary *boundaries = reader->description->boundaries;
    if (boundaries[k].kind != SLV_PERIODIC) return SLV_OK;
    if (k >= SLV_SIDES)
        return slv_refuse(reader->error, boundaries[k].where,
                          "the solid '%s' cannot be periodic; only opposite sides can",
                          boundaries[k].name);
    const slv_boundary *opposite = &boundaries[k % 2 ? k - 1 : k + 1];
    if (opposite->kind == SLV_PERIODIC) return SLV_OK;
    if (slv_is_axis(&reader->description->grid, opposite->whole))
        return slv_refuse(reader->error, boundaries[k].where,
                          "'%s' cannot be periodic, since it lies opposite the axis",
                          boundaries[k].name);
    return slv_refuse(reader->error, boundaries[k].where,
                      "'%s' is periodic but '%s' is not; make both periodic, or neither",
                      boundaries[k].name, opposite->name);
}

/* A velocity that is mirrored without its change of sign makes an open end, and no wall. */
static void warn_of_even_mirror(slv_description *description)
{
    if (description->model.vector_count > 0 || description->model.variables.count == 1) return;
    for (int k = 0; k < slv_boundary_count(description); k++)
        if (description->boundaries[k].kind == SLV_SYMMETRY &&
            !slv_is_axis(&description->grid, k)) {
            slv_warn(&description->warnings, description->boundaries[k].where,
                     "'symmetry' reverses no variable, since the model lists no 'vectors'");
            return;
        }
}

slv_status slv_read_boundaries(slv_reader *reader)
{
    slv_description *description = reader->description;
    const slv_item *mapping = slv_item_find(reader->root, "boundary");
    int count = slv_boundary_count(description);
    SLV_TRY(check_model_conditions(reader));
    SLV_TAKE(reader, description->boundaries, (size_t)count + slv_most_parts(mapping, count));
    slv_boundary *boundaries = description->boundaries, fallback = {0};
    const slv_item *divided_default = NULL;
    for (int k = 0; k < count; k++) {
        boundaries[k].name =
            k < SLV_SIDES ? slv_side_names[k] : description->solids[k - SLV_SIDES].name;
        boundaries[k].whole = k;
        boundaries[k].where = mapping ? mapping->key_where : reader->root->where;
    }
    SLV_TRY(slv_place_axis(reader, mapping));
    for (SLV_MEMBERS(item, mapping)) {
        int k = -1;
        if (strcmp(item->key, "default") != 0)
            SLV_TRY(slv_find_boundary(reader, item->key, item->key_where, &k));
        if (!slv_is_in_parts(item))
            SLV_TRY(slv_condition_of(reader, item, k < 0 ? &fallback : &boundaries[k]));
        else if (k >= 0)
            SLV_TRY(slv_read_parts(reader, item, k));
        else
            divided_default = item;
    }
    for (int k = 0; k < count && (fallback.kind != SLV_UNSET || divided_default); k++) {
        bool applies =
            k < SLV_SIDES ? k / 2 < description->grid.dimension : fallback.kind != SLV_PERIODIC;
        if (!applies || boundaries[k].kind != SLV_UNSET || boundaries[k].part_count) continue;
        fallback.name = boundaries[k].name;
        fallback.whole = k;
        if (divided_default)
            SLV_TRY(slv_read_parts(reader, divided_default, k));
        else
            boundaries[k] = fallback;
    }
    for (int k = 0; k < count; k++) SLV_TRY(check_periodic(reader, k));
    warn_of_even_mirror(description);
    return SLV_OK;
}
