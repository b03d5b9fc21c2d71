/* Formulas in the scope of a case, with definitions expanded. */
#include "case/names.h"
#include "formula/lookup.h"
#include "formula/parse.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Names whose turn is still to come. A chain of definitions may be thousands long, so they wait
 * here and not on the call stack. */
typedef struct {
    slv_reader *reader;
    slv_name *current, **waiting;
    size_t count, capacity;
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
static slv_status find(void *context, const char *text, slv_where where, slv_expr *formula,
                       slv_error *error)
{
    agenda *list = context;
    slv_name *name;
    SLV_TRY(slv_name_in(list->reader, text, where, &name));
    if (name->progress == SLV_WAITING) return refuse_circle(name, list->current, where, error);
    list->reader->vanishing |= name->vanishing;
    *formula = name->formula;
    if (name->progress == SLV_READ) return SLV_OK;
    *formula = slv_symbol(list->reader->pool, SLV_POSITION, 0);
    return postpone(list, name);
}

static slv_scope scope_of(agenda *list)
{
    const slv_description *description = list->reader->description;
    return (slv_scope){find, list, description->model.variables.count, description->grid.dimension};
}

/* Drops the axes that the case lacks, and checks what is left against `reads`. */
static slv_status complete(slv_reader *reader, const char *key, slv_where where, unsigned reads,
                           slv_expr *formula)
{
    static const char *const words[SLV_SYMBOL_KINDS] = {[SLV_VARIABLE] = "the variables",
                                                        [SLV_PARAMETER] = "parameters",
                                                        [SLV_SPACING] = "the spacing (dx, dy)",
                                                        [SLV_POSITION] = "position (x, y)",
                                                        [SLV_TIME] = "time (t)",
                                                        [SLV_NORMAL] = "the normal (n_x, n_y)",
                                                        [SLV_EXTRA] = "the variables"};
    slv_formulas *pool = reader->pool;
    for (int axis = reader->description->grid.dimension; axis < SLV_AXES; axis++) {
        slv_binding flat = {slv_symbol(pool, SLV_POSITION, axis), SLV_ZERO};
        if (reader->vanishing && (slv_formula_reads(pool, *formula) & SLV_KIND(SLV_POSITION)))
            slv_substitute(pool, &flat, 1, formula, 1, formula);
    }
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
    if (slv_find_gap(reader->pool, &formula, 1, SLV_IN_GAP, &inputs, &cause))
        return slv_refuse(reader->error, reader->latest, "%s", cause.message);
    return slv_evaluate(reader->pool, &formula, 1, &inputs, value, reader->error);
}

static slv_status settle_parameter(slv_reader *reader, slv_name *name)
{
    double *value = &reader->description->names->parameters[name->index];
    SLV_TRY(complete(reader, name->name, name->item->where, SLV_CONSTANT, &name->formula));
    SLV_TRY(slv_constant_value(reader, name->formula, value));
    if (!isfinite(*value))
        return slv_refuse(reader->error, name->item->where,
                          "the parameter '%s' is not a finite number", name->name);
    name->formula = slv_symbol(reader->pool, SLV_PARAMETER, name->index);
    return SLV_OK;
}

/* Reads each name at most twice: once to learn what it needs, and once when that is there. */
static slv_status work_off(agenda *list)
{
    slv_reader *reader = list->reader;
    while (list->count > 0) {
        size_t count = list->count;
        slv_name *name = list->current = list->waiting[count - 1];
        if (name->progress == SLV_READ) {
            list->count--;
            continue;
        }
        name->progress = SLV_WAITING;
        reader->in_waves = name->role == SLV_WAVE_TERM;
        reader->vanishing = false;
        SLV_TRY(slv_expect_scalar(reader, name->item, "a formula"));
        SLV_TRY(slv_parse(reader->pool, name->item->text, name->item->where, scope_of(list),
                          &name->formula, reader->error));
        if (list->count > count) continue;
        if (name->role == SLV_GIVEN) SLV_TRY(settle_parameter(reader, name));
        name->vanishing = reader->vanishing;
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
    reader->in_waves = false;
    return status;
}

slv_status slv_formula_in(slv_reader *reader, const slv_item *item, unsigned reads,
                          slv_expr *formula)
{
    if (!item) return SLV_OK;
    agenda none = {.reader = reader};
    reader->vanishing = false;
    SLV_TRY(slv_expect_scalar(reader, item, reads & ~SLV_OF_GRID ? "a formula" : "a number"));
    SLV_TRY(
        slv_parse(reader->pool, item->text, item->where, scope_of(&none), formula, reader->error));
    return complete(reader, item->key, item->where, reads, formula);
}

slv_status slv_equation_in(slv_reader *reader, const slv_item *item, slv_expr *residual)
{
    agenda none = {.reader = reader};
    reader->vanishing = false;
    SLV_TRY(slv_expect_scalar(reader, item, "an equation such as u = 0"));
    SLV_TRY(slv_parse_equation(reader->pool, item->text, item->where, scope_of(&none), residual,
                               reader->error));
    return complete(reader, item->key, item->where, SLV_OF_FIELD | SLV_WITH_NORMAL, residual);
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
    if (!found) return refuse_quantity(reader, name, where);
    found->used = true;
    if (found->role != SLV_CONSERVED && found->role != SLV_DEFINED)
        return slv_refuse(reader->error, where,
                          "'%s' is a %s, where a variable or a definition is needed", name,
                          found->role == SLV_GIVEN ? "parameter" : "built-in name");
    reader->vanishing = found->vanishing;
    *formula = found->formula;
    return complete(reader, name, where, reads, formula);
}
