#include "solver/signals.h"

#include "case/tables.h"
#include "model/timeline.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* The end time may be far off, so time is cut into pieces that grow by this factor. */
static const double GROWTH = 1.25;
enum { RANGE_SAMPLES = 160 }; /* back from the end by that factor, which spans 15 decades */
enum { INTERVALS = 256 };     /* in the search of one piece */

enum { CONSTANTS = SLV_KIND(SLV_PARAMETER) | SLV_KIND(SLV_SPACING) };

/* A term's base is its value at `now`, and it is marked if it changes. */
struct slv_signals {
    slv_timeline line;
};

static slv_interval hull(slv_interval a, slv_interval b)
{
    return (slv_interval){fmin(a.lo, b.lo), fmax(a.hi, b.hi), a.nan || b.nan};
}

/* Samples may miss a part of the range, which only makes the test stricter. */
static void find_ranges(slv_timeline *line)
{
    slv_timeline_rebase(line, 0);
    double time = line->description->time.end;
    for (int n = 0; n < RANGE_SAMPLES; n++) {
        slv_timeline_bound(line, time, time);
        for (slv_timed_term *t = line->terms; t < line->end; t++)
            t->base = hull(t->base, t->bounds);
        time /= GROWTH;
    }
    for (slv_timed_term *t = line->terms; t < line->end; t++) {
        double range = t->base.hi - t->base.lo;
        t->range = isfinite(range) ? range : 0;
    }
}

typedef struct {
    const slv_formulas *pool;
    slv_formula_list list;
    bool failed;
} roots;

static void add(void *data, const slv_expr *formulas, int count, int boundary)
{
    (void)boundary;
    roots *all = data;
    for (int k = 0; k < count; k++)
        if (slv_formula_reads(all->pool, formulas[k]) & SLV_KIND(SLV_TIME))
            all->failed |= !slv_formula_list_add(&all->list, formulas[k]);
}

/* Null without memory. */
static slv_signals *signals_of(const slv_description *description, const slv_formula_list *formulas,
                               slv_arena *arena)
{
    slv_signals *self = SLV_NEW(arena, slv_signals, 1);
    if (!self ||
        !slv_timeline_create(description, formulas->items, formulas->count,
                             slv_region_of_domain(&description->grid, 0, 0), arena, &self->line))
        return NULL;
    find_ranges(&self->line);
    return self;
}

slv_status slv_signals_create(const slv_description *description, slv_arena *arena,
                              slv_signals **signals, slv_error *error)
{
    roots all = {.pool = description->formulas};
    slv_visit_data(description, add, &all);
    *signals = all.list.count ? signals_of(description, &all.list, arena) : NULL;
    free(all.list.items);
    return all.failed || (all.list.count && !*signals) ? slv_no_memory(error) : SLV_OK;
}

/* A term of the time alone is judged by its bounds. Those of any other term also hold its variation
 * in space or with the state, so unless they are narrow, its operands decide. */
static bool term_changes(const slv_timeline *line, const slv_timed_term *t, double share)
{
    slv_interval all = hull(t->base, t->bounds);
    double width = all.hi - all.lo;
    if (isfinite(width) && width <= share * t->range + 4 * DBL_EPSILON * fabs(all.hi)) return false;
    if (!(t->reads & ~(CONSTANTS | SLV_KIND(SLV_TIME)))) return true;
    const slv_timed_term *first = &line->terms[t->step.operand[0]];
    for (int k = 0; k < t->step.arity; k++)
        if (slv_term_may_read(t, k, hull(first->base, first->bounds)) &&
            line->terms[t->step.operand[k]].is_marked)
            return true;
    return false;
}

static bool may_change(slv_timeline *line, double from, double to, double share)
{
    slv_timeline_bound(line, from, to);
    for (slv_timed_term *t = line->terms; t < line->end; t++) {
        t->is_marked = t->reads & SLV_KIND(SLV_TIME) && term_changes(line, t, share);
        if (t->is_marked && t->is_root) return true;
    }
    return false;
}

static bool changes_within(slv_timeline *line, double from, double end, double share)
{
    for (slv_halving s = slv_halving_over(from, end, INTERVALS); slv_halving_goes_on(&s);) {
        bool may = may_change(line, s.from, s.to, share);
        if (may && may_change(line, s.to, s.to, share)) return true;
        slv_halving_move(&s, may && s.to - s.from > 4 * DBL_EPSILON * s.to);
    }
    return false;
}

bool slv_signals_change(slv_signals *signals, double from, double now, double share)
{
    slv_timeline *line = &signals->line;
    const double end = line->description->time.end;
    slv_timeline_rebase(line, now);
    if (may_change(line, from, from, share) || may_change(line, end, end, share)) return true;
    while (from < end && may_change(line, from, end, share)) {
        double to = fmin(fmax(GROWTH * from, fmax(now, DBL_MIN)), end);
        if (changes_within(line, from, to, share)) return true;
        from = to;
    }
    return false;
}
