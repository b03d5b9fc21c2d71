/* The initial state and the exact solution. */
#include "base/direction.h"
#include "case/earlier_path.h"
#include "case/families.h"
#include "formula/invert.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLES = 24 }; /* states at which independence is tried; one success settles it */
static const double cancelled = 1e-11; /* a difference this far below its terms is round-off */

slv_status slv_expect_vanishing(slv_reader *reader, slv_expr value, const char *name,
                                slv_where where)
{
    double number = 1;
    if (!(slv_formula_reads(reader->pool, value) & ~SLV_OF_GRID))
        SLV_TRY(slv_constant_value(reader, value, &number));
    if (number == 0) return SLV_OK;
    return slv_refuse(reader->error, where,
                      "'%.200s' concerns a component that is always 0 in %dD; set it to 0 or "
                      "leave it out",
                      name, reader->description->grid.dimension);
}

static slv_status read_entry(slv_reader *reader, const slv_item *item, const slv_item *entry,
                             const char *key, unsigned reads, slv_state *state)
{
    slv_expr quantity, value;
    SLV_TRY(slv_quantity_in(reader, key, entry->key_where, reads | SLV_OF_STATE, &quantity));
    bool dropped = reader->vanishing && quantity == SLV_ZERO;
    SLV_TRY(slv_formula_in(reader, entry, reads, &value));
    if (dropped) return slv_expect_vanishing(reader, value, entry->key, entry->where);
    if (!(slv_formula_reads(reader->pool, quantity) & SLV_KIND(SLV_VARIABLE)))
        return slv_refuse(reader->error, entry->key_where,
                          "'%s' does not depend on the variables, so '%s' cannot give it; "
                          "set it under 'define'",
                          entry->key, item->key);
    state->quantity[state->count] = quantity;
    state->value[state->count] = value;
    return slv_keep_member_name(reader, key, &state->name[state->count++]);
}

static slv_status read_entries(slv_reader *reader, const slv_item *item, unsigned reads,
                               slv_state *state)
{
    SLV_TRY(slv_expect_mapping(reader, item, "{rho: 1, u: 0, p: 1}"));
    *state = (slv_state){.where = item->key_where};
    size_t count;
    SLV_TRY(slv_count_members(reader, item, &count));
    SLV_TAKE(reader, state->name, count);
    SLV_TAKE(reader, state->quantity, count);
    SLV_TAKE(reader, state->value, count);
    for (SLV_MEMBERS(entry, item)) {
        slv_members members;
        SLV_TRY(slv_members_of(reader, entry->key, entry->key_where, &members));
        for (SLV_EACH_MEMBER(m, reader, &members))
            SLV_TRY(read_entry(reader, item, entry, members.key, reads, state));
    }
    return SLV_OK;
}

/* How many leading rows of an n by n matrix are independent. Judging each difference against its
 * own terms makes the answer the same in any units. */
static int independent_rows(double *matrix, int n)
{
    for (int k = 0; k < n; k++) {
        const double *row = matrix + (ptrdiff_t)k * n;
        int pivot = 0;
        for (int j = 1; j < n; j++)
            if (fabs(row[j]) > fabs(row[pivot])) pivot = j;
        if (row[pivot] == 0) return k;
        for (int i = k + 1; i < n; i++) {
            double *other = matrix + (ptrdiff_t)i * n, factor = other[pivot] / row[pivot];
            for (int j = 0; j < n; j++) {
                double difference = other[j] - factor * row[j];
                other[j] = fabs(difference) <= cancelled * fabs(other[j]) ? 0 : difference;
            }
        }
    }
    return n;
}

/* The most leading quantities that are independent at a sample state; n if none can be judged. */
static int sample_rank(const slv_description *description, slv_program *jacobian, double *matrix)
{
    const double golden = 0.6180339887498949; /* its multiples spread evenly, modulo 1 */
    const slv_grid *grid = &description->grid;
    int n = description->model.variables.count, best = -1;
    double u[SLV_MAX_VARIABLES], x[SLV_AXES], time = 0, turn = 0;
    slv_inputs inputs =
        slv_inputs_at(description, (slv_sample){.u = slv_same(u),
                                                .x = slv_same(x),
                                                .time = &time,
                                                .normal = slv_same(slv_oblique(grid->dimension))});
    for (int sample = 0; sample < SAMPLES && best < n; sample++) {
        /* Positive values, whose spread widens from a factor of 2 to one of 2^24. */
        for (int k = 0; k < n + SLV_AXES; k++) {
            turn = fmod(turn + golden * (sample + 1), 1);
            if (k < n)
                u[k] = exp2((sample + 1) * (turn - 0.5));
            else
                x[k - n] = grid->lo[k - n] + turn * (grid->hi[k - n] - grid->lo[k - n]);
        }
        slv_program_run(jacobian, &inputs, 1, matrix, 1);
        bool finite = true;
        for (int k = 0; k < n * n; k++) finite &= isfinite(matrix[k]) != 0;
        int rank = finite ? independent_rows(matrix, n) : -1;
        best = SLV_MAX(best, rank);
    }
    return best < 0 ? n : best;
}

static slv_status find_rank(slv_reader *reader, const slv_state *state, int *rank)
{
    size_t n = (size_t)state->count;
    slv_expr *entries = calloc(n * n + 1, sizeof *entries);
    double *matrix = calloc(n * n + 1, sizeof *matrix);
    slv_program *jacobian = NULL;
    slv_status status = entries && matrix ? SLV_OK : slv_no_memory(reader->error);
    if (status == SLV_OK) {
        slv_jacobian(reader->pool, state->quantity, n, state->count, entries);
        status = slv_formulas_check(reader->pool, state->where, reader->error);
    }
    if (status == SLV_OK)
        status = slv_program_create(reader->pool, entries, n * n, &jacobian, reader->error);
    if (status == SLV_OK) {
        *rank = sample_rank(reader->description, jacobian, matrix);
        slv_program_destroy(jacobian);
    }
    free(entries);
    free(matrix);
    return status;
}

/* `use` is the key that needs the whole state, and `subject` what it is called there. */
static slv_status expect_complete(slv_reader *reader, const slv_state *state, const slv_item *use,
                                  const char *subject)
{
    const slv_model *model = &reader->description->model;
    const slv_quantities *variables = &model->variables;
    if (state->count != variables->count) {
        slv_text names = {0};
        for (int k = 0; k < model->family_count; k++)
            slv_text_add(&names, "%s%s%s", k ? ", " : "",
                         model->families[k].has_indices ? "the family " : "",
                         model->families[k].name);
        slv_status status =
            names.failed
                ? slv_no_memory(reader->error)
                : slv_refuse(reader->error, use->key_where,
                             "'%s' needs as many quantities as there are variables to "
                             "determine, %d (%s), but %s gives %d",
                             use->key, variables->count, names.data, subject, state->count);
        slv_text_free(&names);
        return status;
    }
    if (slv_are_all_variables(reader->pool, state->quantity, state->count)) return SLV_OK;
    if (state->count > SLV_MAX_VARIABLES)
        return slv_refuse(reader->error, use->key_where,
                          "with more than %d variables, '%s' must give each variable itself, once",
                          SLV_MAX_VARIABLES, use->key);
    int rank = 0;
    SLV_TRY(find_rank(reader, state, &rank));
    if (rank == state->count) return SLV_OK;
    return slv_refuse(reader->error, use->key_where,
                      "'%s' does not determine the variables: '%s' follows from the quantities "
                      "that %s gives before it; replace it by an independent one",
                      use->key, state->name[rank], subject);
}

static slv_status check_exact(slv_reader *reader, const slv_item *use, const slv_state *state)
{
    if (!slv_item_find(reader->root, "exact"))
        return slv_refuse(reader->error, use->where,
                          "'%s' needs the exact solution, but the case has no key 'exact'",
                          use->key);
    return expect_complete(reader, state, use, "'exact'");
}

slv_status slv_expect_exact(slv_reader *reader, const slv_item *use)
{
    return check_exact(reader, use, &reader->description->exact);
}

slv_status slv_state_in(slv_reader *reader, const slv_item *item, unsigned reads, slv_state *state)
{
    if (item->kind != SLV_SCALAR) {
        SLV_TRY(read_entries(reader, item, reads, state));
        SLV_TRY(slv_apply_equilibrium(reader, item, state));
        return expect_complete(reader, state, item, "it");
    }
    if (strcmp(item->text, "exact") != 0)
        return slv_expect_mapping(reader, item, "{rho: 1, u: 0, p: 1}, or 'exact'");
    *state = reader->description->exact;
    if (state->count) SLV_TRY(slv_apply_equilibrium(reader, item, state));
    return check_exact(reader, item, state);
}

slv_status slv_read_states(slv_reader *reader)
{
    slv_description *description = reader->description;
    slv_item *exact = slv_item_find(reader->root, "exact"), *initial;
    if (exact) SLV_TRY(read_entries(reader, exact, SLV_OF_EVENT, &description->exact));
    SLV_TRY(slv_require(reader, reader->root, "initial", "{u: sin(x)}", &initial));
    if (initial->kind == SLV_SCALAR && *initial->text && strcmp(initial->text, "exact") != 0)
        SLV_TRY(slv_read_earlier_path(reader, initial));
    else
        SLV_TRY(slv_state_in(reader, initial, SLV_OF_EVENT, &description->initial));

    const slv_item *errors = slv_item_find(reader->root, "errors");
    description->errors_where = SLV_ONE;
    SLV_TRY(slv_expect_keys(reader, errors, SLV_WORDS("where")));
    return slv_condition_in(reader, slv_item_find(errors, "where"), SLV_OF_EVENT,
                            &description->errors_where);
}
