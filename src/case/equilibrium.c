/* A model's `equilibrium`: its families as formulas of a few quantities that a state gives. */
#include "case/families.h"
#include "formula/token.h"

#include <string.h>

static bool mentions(const slv_item *equilibrium, const char *name)
{
    for (SLV_MEMBERS(entry, equilibrium))
        for (const char *at = entry->text; *at;) {
            const size_t length = slv_name_length(at);
            if (length == strlen(name) && memcmp(at, name, length) == 0) return true;
            at += SLV_MAX(length, 1);
        }
    return false;
}

/* The state must give each quantity of the variables that the equilibrium names, and no other.
 * It gives so many `defined` ones. */
static slv_status check_given(slv_reader *reader, const slv_item *equilibrium, const slv_item *use,
                              int defined)
{
    const struct slv_names *names = reader->description->names;
    const slv_locals *given = &reader->locals;
    slv_text wanted = {0};
    int count = 0, found = 0;
    for (const slv_name *name = names->sorted; name < names->sorted + names->count; name++) {
        if (name->role != SLV_DEFINED || name->argument_count ||
            !(slv_formula_reads(reader->pool, name->formula) & SLV_KIND(SLV_VARIABLE)) ||
            !mentions(equilibrium, name->name))
            continue;
        slv_text_add(&wanted, "%s%s", count++ ? ", " : "", name->name);
        for (int k = 0; k < given->count; k++) found += strcmp(given->names[k], name->name) == 0;
    }
    slv_status status = wanted.failed ? slv_no_memory(reader->error) : SLV_OK;
    if (status == SLV_OK && (found < count || found < defined))
        status = slv_refuse(reader->error, use->key_where,
                            "'%s' must give either %.200s itself, or just the quantities of its "
                            "equilibrium (%.500s)",
                            use->key, equilibrium->first->key, count ? wanted.data : "none");
    slv_text_free(&wanted);
    return status;
}

static void append(slv_state *state, const char *name, slv_expr quantity, slv_expr value)
{
    state->name[state->count] = name;
    state->quantity[state->count] = quantity;
    state->value[state->count++] = value;
}

static slv_status fill_family(slv_reader *reader, const slv_item *entry, slv_state *state)
{
    const slv_quantities *variables = &reader->description->model.variables;
    slv_members members;
    SLV_TRY(slv_members_of(reader, entry->key, entry->key_where, &members));
    for (SLV_EACH_MEMBER(m, reader, &members)) {
        slv_expr quantity, value;
        SLV_TRY(slv_quantity_in(reader, members.key, entry->key_where, SLV_OF_STATE, &quantity));
        SLV_TRY(slv_formula_in(reader, entry, SLV_OF_EVENT | SLV_WITH_NORMAL, &value));
        const int variable = slv_variable_number(reader, quantity);
        if (variable < 0 || state->count == variables->count)
            return slv_refuse(reader->error, entry->key_where,
                              "'equilibrium' gives variables, each of them once");
        append(state, variables->items[variable].name, quantity, value);
    }
    return SLV_OK;
}

slv_status slv_apply_equilibrium(slv_reader *reader, const slv_item *use, slv_state *state)
{
    const slv_item *equilibrium = slv_item_find(reader->model, "equilibrium");
    const int variables = reader->description->model.variables.count;
    SLV_TRY(slv_expect_mapping(reader, equilibrium, "{f(k): maxwell(k, rho, u, T)}"));
    if (!slv_item_count(equilibrium) || state->count > SLV_MAX_ARGUMENTS) return SLV_OK;
    for (int k = 0; k < state->count; k++)
        if (strchr(state->name[k], '(')) return SLV_OK;
    slv_state whole = {.where = state->where};
    SLV_TAKE(reader, whole.name, variables);
    SLV_TAKE(reader, whole.quantity, variables);
    SLV_TAKE(reader, whole.value, variables);
    slv_locals *given = &reader->locals;
    for (int k = 0; k < state->count; k++) {
        given->names[given->count] = state->name[k];
        given->values[given->count++] = state->value[k];
        if (slv_name_find(reader, state->name[k])->role == SLV_CONSERVED)
            append(&whole, state->name[k], state->quantity[k], state->value[k]);
    }
    SLV_TRY(check_given(reader, equilibrium, use, state->count - whole.count));
    for (SLV_MEMBERS(entry, equilibrium)) SLV_TRY(fill_family(reader, entry, &whole));
    given->count = 0;
    *state = whole;
    return SLV_OK;
}
