/* Whether the tables cover what a case will read, as far as that is known before the run, and its
 * solids have their roots. Intervals settle most cases at once; the others are checked point by
 * point. */
#include "solver/checks/gaps.h"

#include "base/number.h"
#include "formula/invert.h"
#include "formula/root.h"
#include "model/timeline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TIME_INTERVALS = 4096 }; /* in the search for a gap */

enum {
    CONSTANTS = SLV_KIND(SLV_PARAMETER) | SLV_KIND(SLV_SPACING),
    PLACE = CONSTANTS | SLV_KIND(SLV_POSITION) | SLV_KIND(SLV_NORMAL),
    EVENT = PLACE | SLV_KIND(SLV_TIME),
    STATE = EVENT | SLV_KIND(SLV_VARIABLE) /* gradients are known only once the run has begun */
};

/* What does not change, and then the rest at the start and at the end. */
enum { ALWAYS, AT_START, AT_END, PASSES };

static slv_status check_times(const slv_description *description, slv_expr gap, slv_error *error)
{
    const double end = description->time.end;
    slv_region region = slv_region_of_domain(&description->grid, 0, end);
    for (slv_halving s = slv_halving_over(0, end, TIME_INTERVALS); slv_halving_goes_on(&s);) {
        region.time = (slv_interval){s.from, s.to, false};
        const bool may = slv_may_have_gap(description, gap, &region);
        if (may) SLV_TRY(slv_refuse_gap(description, gap, (slv_sample){.time = &s.to}, error));
        slv_halving_move(&s, may && s.to - s.from > 1e-12 * s.to);
    }
    return slv_refuse_gap(description, gap, (slv_sample){.time = &(double){0}}, error);
}

static slv_status check_series(const slv_description *description, slv_error *error)
{
    const slv_gap_search search = {.question = SLV_IN_GAP, .known = CONSTANTS | SLV_KIND(SLV_TIME)};
    const unsigned groups = SLV_OF_MODEL | SLV_OF_RESULTS | SLV_OF_PROBES;
    SLV_TRY(check_times(description, slv_gap_of_case(description, groups, NULL, search), error));
    for (int b = 0; b < slv_boundary_count(description); b++) {
        const slv_boundary *boundary = &description->boundaries[b];
        if (!slv_has_own_condition(description, b)) continue;
        SLV_TRY(check_times(description, slv_gap_of_case(description, 0, boundary, search), error));
    }
    return SLV_OK;
}

typedef struct {
    slv_description *description;
    slv_gap_finder (*finders)[PASSES]; /* for each boundary, and last for the fluid points */
    int boundaries;
    slv_geometry *geometry;
    bool at_points, at_nodes;    /* whether intervals leave a doubt there */
    slv_inverse *inverse;        /* null unless a lookup reads the variables */
    const slv_data_table *state; /* a table that the initial state must be found in, or null */
    double *u;
    slv_arena arena;
} survey;

static slv_status create_finders(survey *s, int b, slv_error *error)
{
    const slv_description *description = s->description;
    const slv_boundary *boundary = b < s->boundaries ? &description->boundaries[b] : NULL;
    if (boundary && b < SLV_SIDES &&
        (b >= 2 * description->grid.dimension || boundary->kind == SLV_PERIODIC))
        return SLV_OK;
    for (int pass = 0; pass < PASSES; pass++) {
        const unsigned start = pass == AT_END ? 0 : SLV_OF_START;
        const slv_gap_search search = {.question = boundary ? SLV_IN_GAP : SLV_AT_GAP,
                                       .known = pass == ALWAYS                  ? PLACE
                                                : pass == AT_START && !boundary ? STATE
                                                                                : EVENT};
        const unsigned groups = SLV_OF_MODEL | (boundary ? 0 : SLV_OF_RESULTS | start);
        slv_gap_finder *finder = &s->finders[b][pass];
        const slv_expr gap = slv_gap_of_case(description, groups, boundary, search);
        if (pass != ALWAYS && gap == s->finders[b][ALWAYS].gap) continue;
        SLV_TRY(slv_gap_finder_create(description, gap, finder, error));
        *(boundary ? &s->at_nodes : &s->at_points) |= finder->program != NULL;
    }
    return SLV_OK;
}

static slv_status run_passes(const survey *s, int b, slv_sample sample, size_t count,
                             const unsigned char *fluid, slv_error *error)
{
    for (int pass = 0; pass < PASSES; pass++) {
        const double time = pass == AT_END ? s->description->time.end : 0;
        sample.time = &time;
        SLV_TRY(
            slv_gap_finder_run(s->description, &s->finders[b][pass], sample, count, fluid, error));
    }
    return SLV_OK;
}

static slv_status refuse_state(const survey *s, const double x[SLV_AXES], slv_error *error)
{
    return slv_refuse(error, s->description->initial.where,
                      "at %s, no state within the table '%s' has the initial values; its "
                      "values run from %s to %s",
                      slv_name_place(s->description, x).text, s->state->name,
                      slv_rounded(s->state->least, 10).text, slv_rounded(s->state->most, 10).text);
}

/* Of a part of a row. */
static void find_positions(const slv_grid *grid, slv_ijk first, size_t count, double (*x)[SLV_AXES])
{
    for (size_t i = 0; i < count; i++)
        for (int d = 0; d < SLV_AXES; d++)
            x[i][d] = slv_coordinate(grid, d, first.of[d] + (d ? 0 : (slv_index)i));
}

/* For a part of a row. */
static slv_status check_points(const survey *s, slv_range range, slv_error *error)
{
    const slv_description *description = s->description;
    const size_t count = (size_t)slv_range_size(range),
                 n = (size_t)description->model.variables.count;
    unsigned char fluid[SLV_GAP_CHUNK];
    double x[SLV_GAP_CHUNK][SLV_AXES];
    SLV_TRY(slv_geometry_classify(s->geometry, range, fluid, SLV_GAP_CHUNK, error));
    find_positions(&description->grid, (slv_ijk){{range.from[0], range.from[1], range.from[2]}},
                   count, x);
    const slv_sample sample = {
        .u = {s->u, SLV_GAP_CHUNK, 1}, .x = {x[0], 1, SLV_AXES}, .time = &(double){0}};
    const slv_inputs inputs = slv_inputs_at(description, sample);
    if (s->inverse) slv_inverse_run(s->inverse, &inputs, count, s->u, SLV_GAP_CHUNK);
    SLV_TRY(run_passes(s, s->boundaries, sample, count, fluid, error));
    for (size_t i = 0; s->state && i < count; i++)
        for (size_t k = 0; fluid[i] && k < n; k++)
            if (isnan(s->u[k * SLV_GAP_CHUNK + i])) return refuse_state(s, x[i], error);
    return SLV_OK;
}

static slv_status check_nodes(const survey *s, slv_range range, slv_error *error)
{
    const slv_grid *grid = &s->description->grid;
    slv_crossing *crossings = NULL;
    size_t count = 0;
    slv_status status = slv_geometry_crossings(s->geometry, range, &crossings, &count, error);
    for (size_t n = 0; n < count && status == SLV_OK; n++) {
        const slv_crossing *crossing = &crossings[n];
        double x[SLV_AXES];
        for (int d = 0; d < SLV_AXES; d++) x[d] = slv_coordinate(grid, d, crossing->point.of[d]);
        x[crossing->axis] += crossing->side * crossing->distance * grid->spacing[crossing->axis];
        const slv_sample sample = {.x = slv_same(x), .normal = slv_same(crossing->normal)};
        int boundary = crossing->boundary;
        status = slv_find_part(s->description, x, crossing->normal, &boundary, error);
        if (status == SLV_OK) status = run_passes(s, boundary, sample, 1, NULL, error);
    }
    free(crossings);
    return status;
}

static slv_status prepare_state(survey *s, slv_error *error)
{
    const slv_description *description = s->description;
    const slv_state *initial = &description->initial;
    const int n = description->model.variables.count;
    s->u = SLV_NEW(&s->arena, double, n *SLV_GAP_CHUNK);
    if (!s->u) return slv_no_memory(error);
    for (int k = 0; k < n * SLV_GAP_CHUNK; k++) s->u[k] = NAN;
    const slv_expr gap = s->finders[s->boundaries][AT_START].gap;
    if (description->earlier_run ||
        !(slv_formula_reads(description->formulas, gap) & SLV_KIND(SLV_VARIABLE)))
        return SLV_OK;
    for (int k = 0; k < n && !s->state; k++)
        s->state =
            slv_first_table_in(description->formulas, initial->quantity[k], SLV_KIND(SLV_VARIABLE));
    return slv_inverse_create(description->formulas, initial->quantity, initial->value, n,
                              &s->inverse, error);
}

static slv_status prepare(survey *s, slv_error *error)
{
    s->finders = slv_arena_take(&s->arena, (size_t)s->boundaries + 1, sizeof *s->finders);
    if (!s->finders) return slv_no_memory(error);
    for (int b = 0; b <= s->boundaries; b++) SLV_TRY(create_finders(s, b, error));
    return s->at_points ? prepare_state(s, error) : SLV_OK;
}

/* Each rank takes a slab, so the lowest that finds a gap has the first in the grid's order. */
static slv_range slab_of(const slv_grid *grid, const slv_ranks *ranks)
{
    slv_range slab = slv_range_of_grid(grid);
    const int last = grid->dimension - 1;
    const slv_index extent = slab.to[last];
    slab.from[last] = extent * slv_rank(ranks) / slv_rank_count(ranks);
    slab.to[last] = extent * (slv_rank(ranks) + 1) / slv_rank_count(ranks);
    return slab;
}

static slv_status check_places(survey *s, const slv_ranks *ranks, slv_error *error)
{
    SLV_TRY(slv_ranks_agree(ranks, prepare(s, error), error));
    const slv_range slab = slab_of(&s->description->grid, ranks);
    slv_status status = SLV_OK;
    SLV_ROWS (at, slab)
        for (; s->at_points && at.of[0] < slab.to[0] && status == SLV_OK;
             at.of[0] += SLV_GAP_CHUNK) {
            slv_range part;
            for (int d = 0; d < SLV_INDICES; d++) part.to[d] = (part.from[d] = at.of[d]) + 1;
            part.to[0] = SLV_MIN(at.of[0] + SLV_GAP_CHUNK, slab.to[0]);
            status = check_points(s, part, error);
        }
    SLV_TRY(slv_ranks_agree(ranks, status, error));
    if (s->at_nodes && slv_range_size(slab)) status = check_nodes(s, slab, error);
    return slv_ranks_agree(ranks, status, error);
}

slv_status slv_check_coverage(slv_description *description, slv_geometry *geometry,
                              const slv_ranks *ranks, slv_error *error)
{
    if (!description->tables) return SLV_OK;
    SLV_TRY(slv_ranks_agree(ranks, check_series(description, error), error));
    survey s = {.description = description,
                .boundaries = slv_boundary_count(description),
                .geometry = geometry};
    const slv_status status = check_places(&s, ranks, error);
    for (int b = 0; s.finders && b <= s.boundaries; b++)
        for (int pass = 0; pass < PASSES; pass++) slv_program_destroy(s.finders[b][pass].program);
    slv_inverse_destroy(s.inverse);
    slv_arena_free(&s.arena);
    return status;
}

slv_status slv_check_solid_roots(slv_description *description, const slv_ranks *ranks,
                                 slv_error *error)
{
    if (!slv_has_equations(description->formulas)) return SLV_OK;
    const slv_gap_search search = {.known = PLACE, .of_roots = true};
    const slv_range slab = slab_of(&description->grid, ranks);
    slv_status status = SLV_OK;
    for (int s = 0; s < description->solid_count && status == SLV_OK; s++) {
        const slv_expr gap =
            slv_gap_of(description->formulas, &description->solids[s].inside, 1, search);
        slv_gap_finder finder;
        status = slv_gap_finder_create(description, gap, &finder, error);
        SLV_ROWS (at, slab)
            for (; finder.program && at.of[0] < slab.to[0] && status == SLV_OK;
                 at.of[0] += SLV_GAP_CHUNK) {
                const size_t count = (size_t)SLV_MIN(SLV_GAP_CHUNK, slab.to[0] - at.of[0]);
                double x[SLV_GAP_CHUNK][SLV_AXES];
                find_positions(&description->grid, at, count, x);
                status =
                    slv_gap_finder_run(description, &finder, (slv_sample){.x = {x[0], 1, SLV_AXES}},
                                       count, NULL, error);
            }
        slv_program_destroy(finder.program);
    }
    return slv_ranks_agree(ranks, status, error);
}
