#include "case/names.h"

#include "base/suggest.h"
#include "case/families.h"
#include "case/give_way.h"
#include "formula/basis.h"
#include "formula/lookup.h"
#include "formula/parse.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_NAMES = 100000, /* generated chemistry needs a few thousand */
    MOST_LETTERS = 64,   /* a name heads a column and labels a plot */
    MOST_UNUSED = 20     /* warnings; more would bury the others */
};

static const char *const role_words[] = {"built-in name", "variable", "parameter", "definition",
                                         "wave term"};

static const char *noun_of(const slv_name *name)
{
    return name->argument_count && name->role != SLV_CONSERVED ? "function"
                                                               : role_words[name->role];
}

/* A direction's `way` is its row of slv_formula_basis. A name is reserved in cases of dimension
 * `reserved_from` and higher, and otherwise gives way to the case's own. */
enum { NEVER = SLV_AXES + 1 };
static const struct {
    const char *name;
    slv_symbol_kind kind;
    int axis, way, reserved_from;
} built_in[] = {{"x", SLV_POSITION, 0, 0, 1},
                {"y", SLV_POSITION, 1, 0, 1},
                {"t", SLV_TIME, 0, 0, 1},
                {"dx", SLV_SPACING, 0, 0, 1},
                {"dy", SLV_SPACING, 1, 0, 1},
                {"n_x", SLV_NORMAL, 0, 0, 1},
                {"n_y", SLV_NORMAL, 1, 0, 1},
                {"z", SLV_POSITION, 2, 0, 3},
                {"dz", SLV_SPACING, 2, 0, 3},
                {"n_z", SLV_NORMAL, 2, 0, 3},
                {"tangent_x", SLV_NORMAL, 0, 1, NEVER},
                {"tangent_y", SLV_NORMAL, 1, 1, NEVER},
                {"tangent_z", SLV_NORMAL, 2, 1, NEVER},
                {"binormal_x", SLV_NORMAL, 0, 2, NEVER},
                {"binormal_y", SLV_NORMAL, 1, 2, NEVER},
                {"binormal_z", SLV_NORMAL, 2, 2, NEVER}};

static int by_name(const void *left, const void *right)
{
    const slv_name *a = left, *b = right;
    int order = (a->role == SLV_WAVE_TERM) - (b->role == SLV_WAVE_TERM);
    return order ? order : strcmp(a->name, b->name);
}

static int by_name_and_rank(const void *left, const void *right)
{
    const slv_name *a = left, *b = right;
    int order = by_name(a, b);
    return order ? order : (a->rank > b->rank) - (a->rank < b->rank);
}

static slv_status declare_built_in(slv_reader *reader)
{
    struct slv_names *names = reader->description->names;
    int dimension = reader->description->grid.dimension;
    slv_formula_basis basis = slv_basis_formulas(reader->pool, dimension);
    for (size_t k = 0; k < SLV_COUNT(built_in); k++) {
        slv_symbol_kind kind = built_in[k].kind;
        int axis = built_in[k].axis;
        bool lacking = SLV_MAX(axis, built_in[k].way) >= dimension;
        const char *name = built_in[k].name;
        if (dimension < built_in[k].reserved_from) SLV_TRY(slv_free_name(reader, name, &name));
        SLV_TRY(slv_rename_in_model(reader, built_in[k].name, name));
        /* y stays a symbol until a formula is complete, for the sake of diff(f, y). */
        slv_expr formula =
            kind == SLV_NORMAL
                ? basis.of[built_in[k].way][axis]
                : slv_symbol(reader->pool, kind, lacking && kind == SLV_SPACING ? 0 : axis);
        names->sorted[names->count++] = (slv_name){.name = name,
                                                   .rank = k,
                                                   .progress = SLV_READ,
                                                   .vanishing = lacking && kind != SLV_SPACING,
                                                   .formula = formula};
    }
    const char *name;
    SLV_TRY(slv_free_name(reader, "dimension", &name));
    SLV_TRY(slv_rename_in_model(reader, "dimension", name));
    names->sorted[names->count++] = (slv_name){.name = name,
                                               .rank = SLV_COUNT(built_in),
                                               .progress = SLV_READ,
                                               .vanishing = dimension < SLV_AXES,
                                               .formula = slv_number(reader->pool, dimension)};
    return SLV_OK;
}

bool slv_is_built_in(const slv_reader *reader, const char *name)
{
    for (size_t k = 0; k < SLV_COUNT(built_in); k++)
        if (strcmp(name, built_in[k].name) == 0)
            return reader->description->grid.dimension >= built_in[k].reserved_from;
    return false;
}

slv_status slv_check_name(slv_reader *reader, const slv_item *item, const char *noun)
{
    const char *name = item->key;
    if (slv_is_reserved(name) || strcmp(name, "null") == 0 || slv_is_built_in(reader, name))
        return slv_refuse(reader->error, item->key_where,
                          "a %s cannot be named '%s', which is a built-in name; choose another",
                          noun, name);
    if (!slv_is_name(name) || strlen(name) > MOST_LETTERS)
        return slv_refuse(reader->error, item->key_where,
                          "a %s cannot be named '%.200s'; use up to %d letters, digits and '_', "
                          "starting with a letter%s",
                          noun, name, MOST_LETTERS,
                          strchr(name, ':') ? ", and put a space after the colon" : "");
    return SLV_OK;
}

static slv_status declare(slv_reader *reader, const slv_item *mapping, slv_role role, bool of_model)
{
    struct slv_names *names = reader->description->names;
    SLV_TRY(slv_expect_mapping(reader, mapping, "{name: formula}"));
    for (SLV_MEMBERS(item, mapping)) {
        slv_name *name = &names->sorted[names->count];
        *name = (slv_name){.name = item->key,
                           .role = role,
                           .item = item,
                           .rank = names->count++,
                           .of_model = of_model};
        if (role != SLV_GIVEN && strchr(item->key, '('))
            SLV_TRY(slv_read_signature(reader, name));
        else
            SLV_TRY(slv_check_name(reader, item, role_words[role]));
    }
    return SLV_OK;
}

/* A case overrides like with like, and may turn a model's parameter into a definition. */
static slv_status check_override(slv_reader *reader, const slv_name *old, const slv_name *new)
{
    bool overrides = old->of_model && !new->of_model && old->role != SLV_CONSERVED;
    if (overrides && new->argument_count != old->argument_count)
        return slv_refuse(reader->error, new->item->key_where,
                          "'%.200s' cannot override the model's %s '%.200s'; give it as many "
                          "arguments, or choose another name",
                          new->item->key, noun_of(old), old->item->key);
    if (overrides && new->role >= old->role) return SLV_OK;
    return slv_refuse(reader->error, new->item->key_where,
                      "the %s '%s' has the name of a %s of the %s; choose another%s", noun_of(new),
                      new->name, noun_of(old), old->of_model ? "model" : "case",
                      overrides ? ", or override it under 'define'" : "");
}

static slv_status merge_overrides(slv_reader *reader)
{
    struct slv_names *names = reader->description->names;
    slv_name *sorted = names->sorted;
    qsort(sorted, names->count, sizeof *sorted, by_name_and_rank);
    for (size_t k = 1; k < names->count; k++)
        if (by_name(&sorted[k - 1], &sorted[k]) == 0)
            SLV_TRY(check_override(reader, &sorted[k - 1], &sorted[k]));
    size_t kept = 1;
    for (size_t k = 1; k < names->count; k++) {
        bool overrides = by_name(&sorted[kept - 1], &sorted[k]) == 0;
        if (!overrides) kept++;
        sorted[kept - 1] = sorted[k];
        sorted[kept - 1].of_model |= overrides;
        sorted[kept - 1].overrides = overrides;
    }
    names->count = kept;
    return SLV_OK;
}

static slv_status refuse_invented(slv_reader *reader, const slv_item *parameters, bool of_model)
{
    const struct slv_names *names = reader->description->names;
    for (SLV_MEMBERS(item, parameters)) {
        if (!item->added || (!of_model && slv_name_find(reader, item->key)->of_model)) continue;
        slv_suggestion nearest = {.typed = item->key};
        for (size_t k = 0; k < names->count; k++)
            if (names->sorted[k].role == SLV_GIVEN && strcmp(names->sorted[k].name, item->key) != 0)
                slv_suggest(&nearest, names->sorted[k].name);
        return slv_refuse(reader->error, item->key_where, "%s parameter '%s'%s",
                          of_model ? "the model has no" : "neither the case nor its model has a",
                          item->key, nearest.hint);
    }
    return SLV_OK;
}

slv_status slv_declare_names(slv_reader *reader)
{
    const struct {
        const slv_item *mapping;
        slv_role role;
        bool of_model;
    } groups[] = {{slv_item_find(reader->model, "parameters"), SLV_GIVEN, true},
                  {slv_item_find(reader->model, "equations"), SLV_CONSERVED, true},
                  {slv_item_find(reader->model, "define"), SLV_DEFINED, true},
                  {slv_item_find(reader->model, "wave_terms"), SLV_WAVE_TERM, true},
                  {slv_item_find(reader->root, "parameters"), SLV_GIVEN, false},
                  {slv_item_find(reader->root, "define"), SLV_DEFINED, false}};
    size_t count = 0;
    for (size_t k = 0; k < SLV_COUNT(groups); k++) {
        count += slv_item_count(groups[k].mapping);
        if (count > MOST_NAMES)
            return slv_refuse(reader->error, groups[k].mapping->key_where,
                              "there are more names than the limit of %d", MOST_NAMES);
    }
    struct slv_names *names;
    SLV_TAKE(reader, names, 1);
    SLV_TAKE(reader, names->sorted, count + SLV_COUNT(built_in) + 1);
    SLV_TAKE(reader, names->parameters, count);
    reader->description->names = names;
    reader->description->parameters = names->parameters;
    SLV_TRY(slv_let_model_give_way(reader));
    SLV_TRY(declare_built_in(reader));
    for (size_t k = 0; k < SLV_COUNT(groups); k++)
        SLV_TRY(declare(reader, groups[k].mapping, groups[k].role, groups[k].of_model));
    SLV_TRY(merge_overrides(reader));
    int parameters = 0;
    for (size_t k = 0; k < names->count; k++)
        if (names->sorted[k].role == SLV_GIVEN) names->sorted[k].index = parameters++;
    SLV_TRY(refuse_invented(reader, slv_item_find(reader->model, "parameters"), true));
    return refuse_invented(reader, slv_item_find(reader->root, "parameters"), false);
}

slv_name *slv_name_find(const slv_reader *reader, const char *name)
{
    const struct slv_names *names = reader->description->names;
    slv_name key = {.name = name, .role = SLV_WAVE_TERM}, *found = NULL;
    if (reader->in_waves) found = bsearch(&key, names->sorted, names->count, sizeof key, by_name);
    key.role = SLV_DEFINED;
    return found ? found : bsearch(&key, names->sorted, names->count, sizeof key, by_name);
}

slv_status slv_name_in(slv_reader *reader, const char *name, slv_where where, slv_name **found)
{
    *found = slv_name_find(reader, name);
    if (*found) {
        (*found)->used = true;
        return (*found)->argument_count ? slv_refuse_bare(reader, *found, where) : SLV_OK;
    }
    if (slv_index_find(reader, name))
        return slv_refuse(reader->error, where,
                          "the index '%s' has no value here; it has one in sum(%s, ...), under a "
                          "key such as g(%s), and in a condition that starts like f(%s) =",
                          name, name, name, name);
    const int table = slv_table_named(reader->pool, name);
    if (table >= 0)
        return slv_refuse(reader->error, where, "'%s' is a table; give it arguments, as in %s(%s)",
                          name, name,
                          slv_table_numbered(reader->pool, table)->arguments > 1 ? "x, y" : "t");
    const struct slv_names *names = reader->description->names;
    slv_suggestion nearest = {.typed = name};
    const char *shortened = NULL; /* eps for epsilon */
    for (size_t k = 0; k < names->count; k++) {
        const char *known = names->sorted[k].name;
        if (names->sorted[k].role == SLV_WAVE_TERM && !reader->in_waves) continue;
        slv_suggest(&nearest, known);
        if (strlen(known) > 2 && strncmp(known, name, strlen(known)) == 0) shortened = known;
    }
    slv_suggest(&nearest, "pi");
    if (nearest.best || shortened)
        return slv_refuse(reader->error, where, "unknown name '%.200s'; did you mean '%s'?", name,
                          nearest.best ? nearest.best : shortened);
    return slv_refuse(reader->error, where,
                      "unknown name '%.200s'; give it a value under 'parameters' or 'define'",
                      name);
}

slv_status slv_variable_in(slv_reader *reader, const char *name, slv_where where, slv_name **found)
{
    *found = slv_name_find(reader, name);
    if (*found && (*found)->role == SLV_CONSERVED)
        return (*found)->argument_count ? slv_refuse_bare(reader, *found, where) : SLV_OK;
    const slv_item *equations = slv_item_find(reader->model, "equations");
    const char **words;
    SLV_TAKE(reader, words, equations->count + 1);
    size_t count = 0;
    for (SLV_MEMBERS(equation, equations)) words[count++] = equation->key;
    return slv_refuse_unknown(reader, where, "variable", name, "", words);
}

/* An unused name near one of the model's was meant to override it. */
static slv_status refuse_misspelt(slv_reader *reader, const slv_name *unused)
{
    const struct slv_names *names = reader->description->names;
    slv_suggestion nearest = {.typed = unused->name};
    for (size_t k = 0; k < names->count; k++) {
        const slv_name *known = &names->sorted[k];
        bool constant = known->role == SLV_DEFINED && strlen(known->name) > 2 &&
                        !(slv_formula_reads(reader->pool, known->formula) & SLV_KIND(SLV_VARIABLE));
        bool alike = known->argument_count || unused->argument_count
                         ? known->argument_count == unused->argument_count
                         : known->role == SLV_GIVEN || constant;
        if (known->of_model && alike && !slv_gives_way(reader, known->name))
            slv_suggest(&nearest, known->name);
    }
    if (!nearest.best) return SLV_OK;
    return slv_refuse(reader->error, unused->item->key_where,
                      "the %s '%s' is never used, and the model has one much like it%s",
                      noun_of(unused), unused->name, nearest.hint);
}

slv_status slv_report_unused(slv_reader *reader)
{
    const struct slv_names *names = reader->description->names;
    slv_text *warnings = &reader->description->warnings;
    int count = 0;
    for (size_t k = 0; k < names->count; k++) {
        const slv_name *name = &names->sorted[k];
        bool expected = name->role == SLV_GIVEN || (name->role == SLV_DEFINED && !name->of_model);
        if (name->used || !expected) continue;
        if (count++ == MOST_UNUSED) {
            slv_warn(warnings, name->item->key_where, "further unused names are not listed");
            break;
        }
        if (!name->of_model) SLV_TRY(refuse_misspelt(reader, name));
        slv_warn(warnings, name->item->key_where, "the %s '%s' is never used", noun_of(name),
                 name->name);
    }
    return SLV_OK;
}
