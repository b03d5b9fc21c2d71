/* Interval arithmetic clears long stretches of time at once, and halving leads it to a pulse
 * however short. Its bounds may be too wide, so a change counts only once the values at some time
 * show it. */
#include "solver/signals.h"

#include "case/region.h"
#include "case/tables.h"
#include "formula/walk.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* The end time may be far off, so time is cut into pieces that grow by this factor. */
static const double GROWTH = 1.25;
enum { RANGE_SAMPLES = 160 }; /* back from the end by that factor, which spans 15 decades */
enum { INTERVALS = 256 };     /* in the search of one piece; loose bounds could need any number */

enum { CONSTANTS = SLV_KIND(SLV_PARAMETER) | SLV_KIND(SLV_SPACING) };

typedef struct {
    slv_step step;
    slv_subexpr subexpr;
    unsigned reads;
    bool is_root, changes;
    double range;
    slv_interval present, bounds; /* at `now`, and over the times in question */
} term;

struct slv_signals {
    const slv_description *description;
    term *terms; /* in an order of evaluation */
    size_t count;
};

/* Unless `all` is set, only the terms that read the time are renewed. */
static void bound_terms(slv_signals *self, double from, double to, bool all)
{
    slv_region region = slv_region_of_domain(&self->description->grid, 0, to);
    region.time.lo = from;
    for (term *t = self->terms; t < self->terms + self->count; t++) {
        if (!all && !(t->reads & SLV_KIND(SLV_TIME))) continue;
        const slv_interval *of[3];
        for (int k = 0; k < 3; k++) of[k] = &self->terms[t->step.operand[k]].bounds;
        t->bounds = slv_bound_subexpr(self->description, &region, &t->subexpr, of);
    }
}

static slv_interval hull(slv_interval a, slv_interval b)
{
    return (slv_interval){fmin(a.lo, b.lo), fmax(a.hi, b.hi), a.nan || b.nan};
}

/* Samples may miss a part of the range, which only makes the test stricter. */
static void find_ranges(slv_signals *self)
{
    term *end = self->terms + self->count;
    bound_terms(self, 0, 0, true);
    for (term *t = self->terms; t < end; t++) t->present = t->bounds;
    double time = self->description->time.end;
    for (int n = 0; n < RANGE_SAMPLES; n++) {
        bound_terms(self, time, time, false);
        for (term *t = self->terms; t < end; t++) t->present = hull(t->present, t->bounds);
        time /= GROWTH;
    }
    for (term *t = self->terms; t < end; t++) {
        double range = t->present.hi - t->present.lo;
        t->range = isfinite(range) ? range : 0;
    }
}

typedef struct {
    const slv_formulas *pool;
    slv_formula_list list;
    bool failed;
} roots;

static void add(roots *all, const slv_expr *formulas, int count)
{
    for (int k = 0; k < count; k++)
        if (slv_formula_reads(all->pool, formulas[k]) & SLV_KIND(SLV_TIME))
            all->failed |= !slv_formula_list_add(&all->list, formulas[k]);
}

static void add_case(roots *all, const slv_description *description)
{
    const slv_model *model = &description->model;
    const int variables = model->variables.count;
    add(all, model->source, variables);
    for (int axis = 0; axis < description->grid.dimension; axis++) {
        add(all, model->flux[axis], variables);
        add(all, model->diffusion[axis], variables);
        for (int p = 0; p < model->products[axis].count; p++) {
            add(all, &model->products[axis].items[p].potential, 1);
            add(all, model->products[axis].items[p].coefficient, variables);
        }
    }
    for (int b = 0; b < slv_boundary_count(description); b++) {
        const slv_boundary *boundary = &description->boundaries[b];
        if (!slv_has_own_condition(description, b)) continue;
        if (boundary->kind == SLV_EQUATIONS)
            add(all, boundary->equations, boundary->equation_count);
        if (boundary->kind != SLV_OUTSIDE_STATE) continue;
        add(all, boundary->outside.quantity, boundary->outside.count);
        add(all, boundary->outside.value, boundary->outside.count);
    }
}

/* Null without memory. */
static slv_signals *signals_of(const slv_description *description, const slv_formula_list *formulas,
                               slv_arena *arena)
{
    const slv_formulas *pool = description->formulas;
    slv_walk walk;
    if (!slv_walk_create(pool, formulas->items, formulas->count, SLV_ALL_KINDS, &walk)) return NULL;
    term *terms = SLV_NEW(arena, term, walk.count);
    slv_signals *self = terms ? SLV_NEW(arena, slv_signals, 1) : NULL;
    if (self) {
        *self = (slv_signals){description, terms, walk.count};
        for (size_t n = 0; n < walk.count; n++)
            terms[n] = (term){.step = walk.steps[n],
                              .subexpr = slv_subexpr_of(pool, walk.steps[n].formula),
                              .reads = slv_formula_reads(pool, walk.steps[n].formula)};
        for (size_t k = 0; k < formulas->count; k++)
            terms[slv_step_of(&walk, formulas->items[k])].is_root = true;
        find_ranges(self);
    }
    slv_walk_free(&walk);
    return self;
}

slv_status slv_signals_create(const slv_description *description, slv_arena *arena,
                              slv_signals **signals, slv_error *error)
{
    roots all = {.pool = description->formulas};
    add_case(&all, description);
    *signals = all.list.count ? signals_of(description, &all.list, arena) : NULL;
    free(all.list.items);
    return all.failed || (all.list.count && !*signals) ? slv_no_memory(error) : SLV_OK;
}

/* A term of the time alone is judged by its bounds. Those of any other term also hold its variation
 * in space or with the state, so unless they are narrow, its operands decide. */
static bool term_changes(const slv_signals *self, const term *t, double share)
{
    slv_interval all = hull(t->present, t->bounds);
    double width = all.hi - all.lo;
    if (isfinite(width) && width <= share * t->range + 4 * DBL_EPSILON * fabs(all.hi)) return false;
    if (!(t->reads & ~(CONSTANTS | SLV_KIND(SLV_TIME)))) return true;
    const term *first = &self->terms[t->step.operand[0]];
    slv_interval condition = hull(first->present, first->bounds);
    slv_truth taken = t->step.operation == SLV_IF ? slv_interval_truth(&condition) : SLV_SOMETIMES;
    for (int k = 0; k < t->step.arity; k++) {
        bool skipped = (k == 1 && taken == SLV_NEVER) || (k == 2 && taken == SLV_ALWAYS);
        if (!skipped && self->terms[t->step.operand[k]].changes) return true;
    }
    return false;
}

static bool may_change(slv_signals *self, double from, double to, double share)
{
    bound_terms(self, from, to, false);
    for (term *t = self->terms; t < self->terms + self->count; t++) {
        t->changes = t->reads & SLV_KIND(SLV_TIME) && term_changes(self, t, share);
        if (t->changes && t->is_root) return true;
    }
    return false;
}

/* An interval is halved where a change may lie, and what has none is passed in growing strides. */
static bool changes_within(slv_signals *self, double from, double end, double share)
{
    double width = end - from;
    for (int n = 0; n < INTERVALS && from < end; n++) {
        double to = fmin(from + width, end);
        bool may = may_change(self, from, to, share);
        if (may && may_change(self, to, to, share)) return true;
        if (may && to - from > 4 * DBL_EPSILON * to) {
            width = (to - from) / 2;
            continue;
        }
        from = to;
        width *= 2;
    }
    return false;
}

bool slv_signals_change(slv_signals *signals, double from, double now, double share)
{
    const double end = signals->description->time.end;
    bound_terms(signals, now, now, false);
    for (size_t n = 0; n < signals->count; n++)
        signals->terms[n].present = signals->terms[n].bounds;
    if (may_change(signals, from, from, share) || may_change(signals, end, end, share)) return true;
    while (from < end && may_change(signals, from, end, share)) {
        double to = fmin(fmax(GROWTH * from, fmax(now, DBL_MIN)), end);
        if (changes_within(signals, from, to, share)) return true;
        from = to;
    }
    return false;
}
