/* Formulas in the scope of a case, with definitions expanded. */
#include "case/families.h"
#include "case/implicit.h"
#include "case/terms.h"
#include "formula/lookup.h"
#include "formula/parse.h"
#include "formula/root.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_EXPANDED = 16 << 20 }; /* bytes; functions that call others twice grow exponentially */

enum { SEARCH_BYTES = 100 }; /* what a part of an implicit function counts beyond its text */

/* Names whose turn is still to come. A chain of definitions may be thousands long, so they wait
 * here and not on the call stack. */
typedef struct {
    slv_reader *reader;
    slv_name *current, **waiting;
    size_t count, capacity;
    bool is_trial;           /* stand-ins are about, so what is read now does not count */
    const slv_name *in_body; /* the name whose text is being read, and its arguments */
    const slv_expr *arguments;
} agenda;

static slv_status refuse_circle(const slv_name *start, const slv_name *current, slv_where where,
                                slv_error *error)
{
    enum { MOST_SHOWN = 8 };
    slv_text trail = {0};
    slv_text_add(&trail, "'%s' is", start->name);
    int shown = 0;
    for (; current != start && shown < MOST_SHOWN; current = current->wanted_by, shown++)
        slv_text_add(&trail, " used by '%s', which is", current->name);
    slv_text_add(&trail, "%s used by %s", current == start ? "" : " ...",
                 shown ? "it in turn" : "itself");
    if (start->argument_count) slv_text_add(&trail, "; a function cannot call itself");
    slv_status status = trail.failed
                            ? slv_no_memory(error)
                            : slv_refuse(error, where, "circular definition: %s", trail.data);
    slv_text_free(&trail);
    return status;
}

static slv_status postpone(agenda *list, slv_name *name)
{
    if (!slv_reserve((void *)&list->waiting, &list->capacity, list->count + 1, sizeof(slv_name *)))
        return slv_no_memory(list->reader->error);
    name->wanted_by = list->current;
    list->waiting[list->count++] = name;
    return SLV_OK;
}

/* An unread name goes on the agenda, and x stands in for it until the second reading. */
static slv_status want(agenda *list, slv_name *name, slv_where where, slv_expr *formula,
                       slv_error *error)
{
    *formula = name->unknown;
    if (name->unknown) return SLV_OK;
    if (name->progress == SLV_WAITING) return refuse_circle(name, list->current, where, error);
    list->reader->vanishing |= name->vanishing;
    *formula = name->formula;
    for (int axis = 1; name->role == SLV_BUILT_IN && axis < SLV_AXES; axis++)
        list->reader->description->names->is_named[axis] |=
            *formula == slv_symbol(list->reader->pool, SLV_POSITION, axis);
    if (name->progress == SLV_READ) return SLV_OK;
    list->is_trial = true;
    *formula = slv_symbol(list->reader->pool, SLV_POSITION, 0);
    return postpone(list, name);
}

static slv_status find(void *context, const char *text, slv_where where, slv_expr *formula,
                       slv_error *error)
{
    agenda *list = context;
    slv_name *name;
    SLV_TRY(slv_name_in(list->reader, text, where, &name));
    return want(list, name, where, formula, error);
}

static int takes(void *context, const char *text, slv_suggestion *nearest)
{
    const slv_reader *reader = ((agenda *)context)->reader;
    const struct slv_names *names = reader->description->names;
    const slv_name *name = slv_name_find(reader, text);
    if (name && name->argument_count) return name->argument_count;
    for (size_t k = 0; k < names->count; k++)
        if (names->sorted[k].argument_count && slv_name_find(reader, names->sorted[k].name))
            slv_suggest(nearest, names->sorted[k].name);
    return 0;
}

static slv_status read_body(agenda *list, const slv_name *name, const slv_expr *arguments,
                            int depth, slv_expr *formula);

static slv_status open_sum(void *context, const char *name, slv_where where,
                           slv_range_of_index *index)
{
    slv_reader *reader = ((agenda *)context)->reader;
    const slv_range_of_index *found = slv_index_find(reader, name);
    if (!found || !found->count)
        return slv_refuse(reader->error, where,
                          found
                              ? "the count of an index cannot need a sum over '%s'"
                              : "'%.200s' is none of the model's 'indices', which a sum runs over",
                          name);
    *index = *found;
    reader->expanded += (size_t)found->count;
    if (reader->expanded <= MOST_EXPANDED) return SLV_OK;
    return slv_refuse(reader->error, where,
                      "the sums have more terms than the limit of %d million, once they are "
                      "written out for each member",
                      MOST_EXPANDED >> 20);
}

static slv_status decide(void *context, slv_expr *condition)
{
    slv_reader *reader = ((agenda *)context)->reader;
    double value;
    if (slv_formula_reads(reader->pool, *condition) != SLV_CONSTANT) return SLV_OK;
    SLV_TRY(slv_constant_value(reader, *condition, &value));
    *condition = slv_number(reader->pool, value);
    return SLV_OK;
}

static bool recall(void *context, slv_reading_key key, slv_expr *formula)
{
    slv_reader *reader = ((agenda *)context)->reader;
    const slv_memo_entry *entry = slv_memo_find(&reader->description->names->memo, key);
    if (!entry) return false;
    reader->vanishing |= entry->vanishing;
    *formula = entry->formula;
    return true;
}

/* A text that is not the case's own may be gone by the next call. */
static slv_status remember(void *context, slv_reading_key key, slv_expr formula)
{
    slv_reader *reader = ((agenda *)context)->reader;
    struct slv_names *names = reader->description->names;
    if (!names->index_count || !reader->source) return SLV_OK;
    const slv_memo_entry entry = {key, formula, reader->vanishing};
    return slv_memo_add(&names->memo, entry, reader->arena) ? SLV_OK : slv_no_memory(reader->error);
}

static const slv_indexing indexing = {open_sum, decide, recall, remember};

/* The body is read anew for each call, so that `diff` sees what the arguments are made of. */
static slv_status call(void *context, const slv_call *use, slv_expr *formula, slv_error *error)
{
    agenda *list = context;
    slv_reader *reader = list->reader;
    slv_name *function = slv_name_find(reader, use->name);
    if (function == list->in_body && slv_is_implicit(function) &&
        !memcmp(use->arguments, list->arguments,
                (size_t)function->argument_count * sizeof(slv_expr))) {
        *formula = slv_unknown_of(reader, function);
        return SLV_OK;
    }
    function->used = true;
    if (function->progress != SLV_READ) return want(list, function, use->where, formula, error);
    slv_expr arguments[SLV_MAX_ARGUMENTS];
    memcpy(arguments, use->arguments, (size_t)function->argument_count * sizeof *arguments);
    *formula = slv_symbol(reader->pool, SLV_POSITION, 0);
    if (use->is_idle) return SLV_OK;
    if (slv_is_family(reader, function)) {
        int member;
        const slv_status status =
            slv_member_number(reader, function, use->where, arguments, &member);
        if (status != SLV_OK) return list->is_trial && status == SLV_BAD_INPUT ? SLV_OK : status;
        if (function->role == SLV_CONSERVED) {
            *formula = slv_symbol(reader->pool, SLV_VARIABLE, function->index + member);
            return SLV_OK;
        }
    }
    const slv_reading_key key = {function->item->text, arguments, function->argument_count};
    if (recall(list, key, formula)) return SLV_OK;
    reader->expanded += strlen(function->item->text);
    for (SLV_MEMBERS(part, function->item)) reader->expanded += strlen(part->text) + SEARCH_BYTES;
    if (reader->expanded > MOST_EXPANDED)
        return slv_refuse(error, use->where,
                          "with this call of '%s', the functions expand to more than the limit of "
                          "%d MB; pass a repeated call's result as an argument",
                          function->name, MOST_EXPANDED >> 20);
    SLV_TRY(read_body(list, function, arguments, use->depth, formula));
    return remember(list, key, *formula);
}

static slv_scope scope_of(agenda *list)
{
    const slv_description *description = list->reader->description;
    const slv_locals *locals = &list->reader->locals;
    return (slv_scope){.find = find,
                       .context = list,
                       .variables = description->model.variables.count,
                       .axes = description->grid.dimension,
                       .takes = takes,
                       .call = call,
                       .local_names = locals->names,
                       .locals = locals->values,
                       .local_count = locals->count,
                       .indexing = description->names->index_count ? &indexing : NULL};
}

/* A definition means the same wherever it is used: it sees no names of its user. */
static slv_status read_body(agenda *list, const slv_name *name, const slv_expr *arguments,
                            int depth, slv_expr *formula)
{
    slv_reader *reader = list->reader;
    slv_scope scope = scope_of(list);
    scope.local_names = name->arguments;
    scope.locals = arguments;
    scope.local_count = name->argument_count;
    scope.depth = depth;
    const bool in_waves = reader->in_waves;
    reader->in_waves = name->role == SLV_WAVE_TERM;
    const slv_name *outer = list->in_body;
    const slv_expr *outer_arguments = list->arguments;
    list->in_body = name;
    list->arguments = arguments;
    if (name->role == SLV_GIVEN && slv_item_find(name->item, "solves"))
        return slv_refuse(reader->error, name->item->key_where,
                          "a parameter cannot be implicit; put '%s' under 'define', from where "
                          "parameters and other numbers may read it",
                          name->name);
    if (slv_is_implicit(name)) {
        SLV_TRY(slv_read_implicit(reader, name, scope, &list->count, formula));
    } else {
        SLV_TRY(slv_expect_scalar(reader, name->item, "a formula"));
        SLV_TRY(slv_parse(reader->pool, name->item->text, name->item->where, scope, formula,
                          reader->error));
    }
    reader->in_waves = in_waves;
    list->in_body = outer;
    list->arguments = outer_arguments;
    return SLV_OK;
}

slv_status slv_complete(slv_reader *reader, const char *key, slv_where where, unsigned reads,
                        slv_expr *formula)
{
    static const char *const words[SLV_SYMBOL_KINDS] = {[SLV_VARIABLE] = "the variables",
                                                        [SLV_PARAMETER] = "parameters",
                                                        [SLV_SPACING] = "the spacing (dx, dy, dz)",
                                                        [SLV_POSITION] = "position (x, y, z)",
                                                        [SLV_TIME] = "time (t)",
                                                        [SLV_NORMAL] = "the normal (n_x, n_y, n_z)",
                                                        [SLV_EXTRA] = "the variables",
                                                        [SLV_UNKNOWN] =
                                                            "an equation that reads it"};
    slv_formulas *pool = reader->pool;
    for (int axis = reader->description->grid.dimension; axis < SLV_AXES; axis++) {
        slv_binding flat = {slv_symbol(pool, SLV_POSITION, axis), SLV_ZERO};
        /* Around an axis of symmetry, a vector's dropped component reads the coordinate too. */
        const bool may_read =
            reader->description->names->is_named[axis] || reader->description->grid.radial_power;
        if (reader->vanishing && may_read &&
            (slv_formula_reads(pool, *formula) & SLV_KIND(SLV_POSITION)))
            slv_substitute(pool, &flat, 1, formula, 1, formula);
    }
    if (reader->vanishing && reader->description->grid.radial_power)
        *formula = slv_resolve_turns(reader, *formula);
    SLV_TRY(slv_formulas_check(pool, where, reader->error));
    unsigned barred = slv_formula_reads(pool, *formula) & ~reads;
    if (barred & SLV_WITH_GRADIENT && reads & SLV_KIND(SLV_VARIABLE))
        return slv_refuse(reader->error, where,
                          "'%s' cannot take 'diff' of the variables; in an equation, such a term "
                          "belongs in a flux, a product or the diffusion",
                          key);
    for (unsigned kind = 0; kind < SLV_SYMBOL_KINDS; kind++)
        if (barred & SLV_KIND(kind))
            return slv_refuse(reader->error, where, "'%s' cannot depend on %s here; %s", key,
                              words[kind],
                              reads == SLV_CONSTANT   ? "it may use numbers and parameters"
                              : reads == SLV_OF_GRID  ? "it may use parameters, dx and dy"
                              : reads == SLV_OF_PLACE ? "it may use position and parameters"
                              : kind == SLV_NORMAL    ? "only a boundary or a wave has one"
                                                      : "it may use position, time and parameters");
    reader->latest = where;
    return slv_note_lookups(reader, *formula, reads);
}

slv_status slv_constant_value(slv_reader *reader, slv_expr formula, double *value)
{
    slv_subexpr subexpr = slv_subexpr_of(reader->pool, formula);
    slv_inputs inputs = slv_inputs_at(reader->description, (slv_sample){0});
    *value = subexpr.number;
    if (subexpr.operation == SLV_NUMBER) return SLV_OK;
    SLV_TRY(slv_load_parts(reader, &formula, 1));
    slv_error cause;
    if (slv_find_gap(reader->pool, &formula, 1, SLV_IN_GAP, &inputs, &cause) ||
        slv_find_rootless(reader->pool, &formula, 1, SLV_OF_GRID, &inputs, &cause))
        return slv_refuse(reader->error, reader->latest, "%s", cause.message);
    return slv_evaluate(reader->pool, &formula, 1, &inputs, value, reader->error);
}

static slv_status settle_parameter(slv_reader *reader, slv_name *name)
{
    double *value = &reader->description->names->parameters[name->index];
    SLV_TRY(slv_complete(reader, name->name, name->item->where, SLV_CONSTANT, &name->formula));
    SLV_TRY(slv_constant_value(reader, name->formula, value));
    if (!isfinite(*value))
        return slv_refuse(reader->error, name->item->where,
                          "the parameter '%s' is not a finite number", name->name);
    name->formula = slv_symbol(reader->pool, SLV_PARAMETER, name->index);
    return SLV_OK;
}

/* Reads each name at most twice: once to learn what it needs, and once when that is there.
 * A function is tried with x for each argument. */
static slv_status work_off(agenda *list)
{
    slv_reader *reader = list->reader;
    slv_expr stand_ins[SLV_MAX_ARGUMENTS];
    for (int k = 0; k < SLV_MAX_ARGUMENTS; k++)
        stand_ins[k] = slv_symbol(reader->pool, SLV_POSITION, 0);
    while (list->count > 0) {
        size_t count = list->count;
        slv_name *name = list->current = list->waiting[count - 1];
        if (name->progress == SLV_READ) {
            list->count--;
            continue;
        }
        slv_open_implicit(reader, name);
        name->progress = SLV_WAITING;
        list->is_trial = name->argument_count > 0;
        reader->vanishing = false;
        SLV_TRY(read_body(list, name, stand_ins, 0, &name->formula));
        reader->description->names->memo = (slv_memo){0}; /* it may hold stand-ins */
        if (list->count > count) continue;
        if (name->role == SLV_GIVEN) SLV_TRY(settle_parameter(reader, name));
        name->vanishing = reader->vanishing;
        slv_close_implicit(reader, name);
        name->progress = SLV_READ;
    }
    return SLV_OK;
}

slv_status slv_resolve_names(slv_reader *reader)
{
    struct slv_names *names = reader->description->names;
    agenda list = {.reader = reader};
    slv_status status = SLV_OK;
    for (size_t k = names->count; k-- > 0 && status == SLV_OK;)
        status = postpone(&list, &names->sorted[k]);
    if (status == SLV_OK) status = work_off(&list);
    free((void *)list.waiting);
    return status;
}

slv_status slv_early_number(slv_reader *reader, const slv_item *item, double *value)
{
    agenda list = {.reader = reader};
    slv_expr formula;
    SLV_TRY(slv_expect_scalar(reader, item, "a number"));
    slv_status status =
        slv_parse(reader->pool, item->text, item->where, scope_of(&list), &formula, reader->error);
    reader->description->names->memo = (slv_memo){0};
    if (status == SLV_OK) status = work_off(&list);
    free((void *)list.waiting);
    SLV_TRY(status);
    return slv_number_in(reader, item, SLV_CONSTANT, value);
}

slv_status slv_open_formula_in(slv_reader *reader, const slv_item *item, unsigned reads,
                               slv_expr *formula)
{
    agenda none = {.reader = reader};
    reader->vanishing = false;
    SLV_TRY(slv_expect_scalar(reader, item, reads & ~SLV_OF_GRID ? "a formula" : "a number"));
    return slv_parse(reader->pool, item->text, item->where, scope_of(&none), formula,
                     reader->error);
}

slv_status slv_formula_in(slv_reader *reader, const slv_item *item, unsigned reads,
                          slv_expr *formula)
{
    if (!item) return SLV_OK;
    SLV_TRY(slv_open_formula_in(reader, item, reads, formula));
    return slv_complete(reader, item->key, item->where, reads, formula);
}

slv_status slv_equation_in(slv_reader *reader, const slv_item *item, slv_expr *residual)
{
    agenda none = {.reader = reader};
    reader->vanishing = false;
    SLV_TRY(slv_expect_scalar(reader, item, "an equation such as u = 0"));
    SLV_TRY(slv_parse_equation(reader->pool, item->text, item->where, scope_of(&none), residual,
                               reader->error));
    return slv_complete(reader, item->key, item->where, SLV_OF_FIELD | SLV_WITH_NORMAL, residual);
}

static slv_status refuse_quantity(slv_reader *reader, const char *name, slv_where where)
{
    if (strchr(name, '=') || strchr(name, ':'))
        return slv_refuse(reader->error, where,
                          "'%.200s' is no name; write a state as {u: 1}, with a space after the "
                          "colon, and equations as [u = 1]",
                          name);
    const struct slv_names *names = reader->description->names;
    const char **words;
    size_t count = 0;
    SLV_TAKE(reader, words, names->count + 1);
    for (size_t k = 0; k < names->count; k++)
        if (names->sorted[k].role == SLV_CONSERVED || names->sorted[k].role == SLV_DEFINED)
            words[count++] = names->sorted[k].name;
    return slv_refuse_unknown(reader, where, "quantity", name, "", words);
}

slv_status slv_quantity_in(slv_reader *reader, const char *name, slv_where where, unsigned reads,
                           slv_expr *formula)
{
    slv_name *found = slv_name_find(reader, name);
    if (!found && reader->description->names->index_count && strchr(name, '(')) {
        const slv_item member = {.kind = SLV_SCALAR, .text = name, .key = name, .where = where};
        return slv_formula_in(reader, &member, reads, formula);
    }
    if (!found) return refuse_quantity(reader, name, where);
    if (found->argument_count) return slv_refuse_bare(reader, found, where);
    found->used = true;
    if (found->argument_count) return slv_refuse_bare(reader, found, where);
    if (found->role != SLV_CONSERVED && found->role != SLV_DEFINED)
        return slv_refuse(reader->error, where,
                          "'%s' is a %s, where a variable or a definition is needed", name,
                          found->role == SLV_GIVEN ? "parameter" : "built-in name");
    reader->vanishing = found->vanishing;
    *formula = found->formula;
    return slv_complete(reader, name, where, reads, formula);
}
