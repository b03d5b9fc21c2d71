/* The keys `time` and `scheme`. */
#include "base/number.h"
#include "case/names.h"
#include "case/tableau.h"

#include <math.h>
#include <string.h>

const char *const slv_reconstruction_names[] = {"component", "characteristic", "hybrid", NULL};

static const double typed_digits = 1e-9; /* how far a typed abscissa may be from its row's sum */
static const double least_tolerance = 1e-12; /* round-off would refuse every step */

static slv_status read_step(slv_reader *reader, slv_item *item)
{
    double *step = &reader->description->time.step;
    SLV_TRY(slv_positive_in(reader, item, SLV_OF_GRID, step));
    if (!item || !reader->source->halvings) return SLV_OK;
    slv_expr formula;
    SLV_TRY(slv_formula_in(reader, item, SLV_OF_GRID, &formula));
    /* A step written in terms of dx has followed the grid already. */
    if (slv_formula_reads(reader->pool, formula) & SLV_KIND(SLV_SPACING)) return SLV_OK;
    *step = ldexp(*step, -reader->source->halvings);
    return slv_store_number(reader, item, *step);
}

static slv_status read_tolerance(slv_reader *reader, const slv_item *section)
{
    slv_timing *time = &reader->description->time;
    const bool is_off = reader->source->first_format;
    SLV_TRY(slv_store_default(reader, "time", "tolerance", is_off ? "off" : "1e-3"));
    const slv_item *item = slv_item_find(section, "tolerance");
    if (strcmp(item->text, "off") == 0) return SLV_OK;
    SLV_TRY(slv_positive_in(reader, item, SLV_OF_GRID, &time->tolerance));
    if (time->tolerance < least_tolerance || time->tolerance >= 1)
        return slv_refuse(reader->error, item->where,
                          "'tolerance' is a share of each variable, from %g to below 1, or 'off'",
                          least_tolerance);
    if (time->step > 0) time->tolerance = 0;
    return SLV_OK;
}

slv_status slv_read_time(slv_reader *reader)
{
    slv_timing *time = &reader->description->time;
    slv_item *item, *end;
    SLV_TRY(slv_require(reader, reader->root, "time", "{end: 1}", &item));
    SLV_TRY(slv_expect_keys(
        reader, item, SLV_WORDS("end", "cfl", "step", "tolerance", "max_steps", "until_steady")));
    SLV_TRY(slv_exclude(reader, item, "cfl", "step"));
    SLV_TRY(slv_require(reader, item, "end", "1", &end));
    SLV_TRY(slv_number_in(reader, end, SLV_OF_GRID, &time->end));
    if (time->end < 0)
        return slv_refuse(reader->error, end->where, "'end' cannot be negative; time starts at 0");
    slv_item *cfl = slv_item_find(item, "cfl"), *step = slv_item_find(item, "step");
    time->where = item->key_where;
    time->step_where = step ? step->key_where : cfl ? cfl->key_where : item->key_where;
    time->max_steps = -1;
    SLV_TRY(slv_positive_in(reader, cfl, SLV_OF_GRID, &time->cfl));
    SLV_TRY(read_step(reader, step));
    SLV_TRY(read_tolerance(reader, item));
    SLV_TRY(slv_positive_in(reader, slv_item_find(item, "until_steady"), SLV_OF_GRID,
                            &time->until_steady));
    return slv_whole_in(reader, slv_item_find(item, "max_steps"), 0, &time->max_steps);
}

static slv_status read_rows(slv_reader *reader, const slv_item *a, int stages,
                            struct slv_butcher *half)
{
    SLV_TRY(slv_expect_list(reader, a, "[[], [1]]"));
    if (a->count != (size_t)stages)
        return slv_refuse(reader->error, a->where,
                          "'a' has %zu rows, but 'b' has %d stages; write a row of zeros as []",
                          a->count, stages);
    int i = 0;
    for (SLV_MEMBERS(row, a)) {
        if (row->count > (size_t)stages)
            return slv_refuse(reader->error, row->where,
                              "this row of 'a' has %zu entries, but 'b' has %d stages", row->count,
                              stages);
        SLV_TRY(slv_numbers_in(reader, row, row->count, "[[], [1]], a list of rows", half->a[i++]));
    }
    return SLV_OK;
}

static slv_status check_abscissae(slv_reader *reader, const slv_item *item, int stages,
                                  const struct slv_butcher *half)
{
    double c[SLV_MAX_STAGES] = {0};
    SLV_TRY(slv_numbers_in(reader, item, (size_t)stages, "[0, 1], one for each stage", c));
    int i = 0;
    for (SLV_MEMBERS(entry, item)) {
        double sum = 0;
        for (int j = 0; j < stages; j++) sum += half->a[i][j];
        if (fabs(sum - c[i]) > typed_digits)
            return slv_refuse(reader->error, entry->where,
                              "the tableau is inconsistent: row %d of 'a' sums to %s, but 'c' "
                              "says %s",
                              i + 1, slv_rounded(sum, 12).text, slv_rounded(c[i], 12).text);
        i++;
    }
    return SLV_OK;
}

static slv_status read_half(slv_reader *reader, const slv_item *item, int *stages,
                            struct slv_butcher *half)
{
    slv_item *a, *b;
    SLV_TRY(slv_expect_keys(reader, item, SLV_WORDS("a", "b", "c")));
    SLV_TRY(slv_require(reader, item, "a", "[[], [1]]", &a));
    SLV_TRY(slv_require(reader, item, "b", "[1/2, 1/2]", &b));
    SLV_TRY(slv_expect_list(reader, b, "[1/2, 1/2]"));
    if (b->count == 0 || b->count > SLV_MAX_STAGES)
        return slv_refuse(reader->error, b->where,
                          "the tableau has %zu stages; it needs at least 1, and the limit is %d",
                          b->count, SLV_MAX_STAGES);
    *stages = (int)b->count;
    SLV_TRY(slv_numbers_in(reader, b, b->count, "", half->b));
    SLV_TRY(read_rows(reader, a, *stages, half));
    return check_abscissae(reader, slv_item_find(item, "c"), *stages, half);
}

static slv_status read_tableau(slv_reader *reader, const slv_item *item, slv_tableau *tableau)
{
    slv_item *flux, *source = slv_item_find(item, "implicit");
    SLV_TRY(slv_expect_keys(reader, item, SLV_WORDS("explicit", "implicit")));
    SLV_TRY(slv_require(reader, item, "explicit", "{a: [[], [1]], b: [1/2, 1/2]}", &flux));
    SLV_TRY(read_half(reader, flux, &tableau->stages, &tableau->flux));
    int stages = tableau->stages;
    if (source)
        SLV_TRY(read_half(reader, source, &stages, &tableau->source));
    else
        tableau->source = tableau->flux;
    if (stages != tableau->stages)
        return slv_refuse(reader->error, item->key_where,
                          "the tableau has %d explicit stages and %d implicit ones; pad the "
                          "shorter half with zeros",
                          tableau->stages, stages);
    return slv_tableau_check(tableau, item->key_where, reader->error);
}

static slv_status read_integrator(slv_reader *reader, const slv_item *item, slv_scheme *scheme)
{
    if (item->kind == SLV_MAPPING) {
        scheme->integrator = "custom";
        return read_tableau(reader, item, &scheme->tableau);
    }
    SLV_TRY(slv_expect_scalar(reader, item, "a name such as ars443, or a tableau"));
    scheme->integrator = item->text;
    if (slv_tableau_find(scheme->integrator, &scheme->tableau)) return SLV_OK;
    int count = 0;
    while (slv_tableau_name(count)) count++;
    const char **words;
    SLV_TAKE(reader, words, count + 1);
    for (int k = 0; k < count; k++) words[k] = slv_tableau_name(k);
    return slv_refuse_unknown(reader, item->where, "integrator", scheme->integrator, "", words);
}

static slv_status check_papers_weights(slv_reader *reader, const slv_item *weights)
{
    slv_where where = weights->where;
    const slv_description *description = reader->description;
    if (description->scheme.order != 3)
        return slv_refuse(reader->error, where, "%s weights exist only at order 3; add 'order: 3'",
                          weights->text);
    if (description->scheme.reconstruction == SLV_HYBRID)
        return slv_refuse(reader->error, where,
                          "%s weights do not go with the hybrid reconstruction; use 'component' or "
                          "'characteristic'",
                          weights->text);
    for (int k = 0; k < description->solid_count; k++)
        if (description->solids[k].shape != SLV_BOX)
            return slv_refuse(reader->error, where,
                              "%s weights need walls along the grid, and the solid '%s' is "
                              "not a box; use 'weights: scaled'",
                              weights->text, description->solids[k].name);
    return SLV_OK;
}

/* Whether some node will impose a condition, as an oblique outflow does too. */
static bool imposes_conditions(const slv_description *description)
{
    for (int b = 0; b < slv_boundary_count(description); b++) {
        slv_condition_kind kind = description->boundaries[b].kind;
        if (!slv_has_own_condition(description, b)) continue;
        if (kind == SLV_EQUATIONS || kind == SLV_OUTSIDE_STATE) return true;
        if (kind == SLV_OUTFLOW && description->boundaries[b].whole >= SLV_SIDES) return true;
    }
    return false;
}

/* The one with the least work for a given error. Five stages pay only if they may take their long
 * steps, which a condition does not allow. */
static const char *default_integrator(const slv_reader *reader)
{
    const slv_description *description = reader->description;
    bool implicit = reader->source->first_format;
    for (int k = 0; k < description->model.variables.count; k++)
        implicit |= description->model.source[k] != SLV_ZERO;
    if (implicit) return "ars443";
    return description->scheme.order == 5 && !imposes_conditions(description) ? "ssprk54"
                                                                              : "ssprk3";
}

/* Gives the scheme's item for a key, after writing the default there if the case has none. */
static slv_status choose(slv_reader *reader, const char *key, const char *usual,
                         const slv_item **item)
{
    SLV_TRY(slv_store_default(reader, "scheme", key, usual));
    *item = slv_item_find(slv_item_find(reader->root, "scheme"), key);
    return SLV_OK;
}

slv_status slv_read_scheme(slv_reader *reader)
{
    slv_scheme *scheme = &reader->description->scheme;
    const slv_item *item = slv_item_find(reader->root, "scheme"), *weights;
    SLV_TRY(slv_expect_keys(reader, item,
                            SLV_WORDS("order", "integrator", "reconstruction", "weights")));
    scheme->where = item ? item->key_where : reader->root->where;
    double order = 0;
    SLV_TRY(choose(reader, "order", "5", &item));
    SLV_TRY(slv_number_in(reader, item, SLV_CONSTANT, &order));
    if (order != 3 && order != 5)
        return slv_refuse(reader->error, item->where, "'order' must be 3 or 5, not '%.200s'",
                          item->text);
    scheme->order = (int)order;

    int papers = 0, kind = 0;
    SLV_TRY(choose(reader, "weights", "scaled", &weights));
    SLV_TRY(slv_choice_in(reader, weights, SLV_WORDS("scaled", "classic", "linear"), &papers));
    scheme->weights = (slv_weights)papers;
    SLV_TRY(choose(reader, "reconstruction",
                   papers || reader->source->first_format ? "component" : "hybrid", &item));
    SLV_TRY(slv_choice_in(reader, item, slv_reconstruction_names, &kind));
    scheme->reconstruction = (slv_reconstruction)kind;
    if (papers && reader->description->model.diffuses)
        return slv_refuse(reader->error, weights->where,
                          "the paper's weights cannot be combined with diffusion; use 'scaled'");
    if (papers) SLV_TRY(check_papers_weights(reader, weights));

    SLV_TRY(choose(reader, "integrator", default_integrator(reader), &item));
    return read_integrator(reader, item, scheme);
}
