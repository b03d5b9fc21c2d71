/* A case's data over time, bounded by interval arithmetic. That clears long stretches at once, and
 * halving leads it to a pulse however short. Its bounds may be too wide, so whatever they suggest
 * counts only once the values at some time show it. */
#ifndef SLV_MODEL_TIMELINE_H
#define SLV_MODEL_TIMELINE_H

#include "case/region.h"
#include "formula/walk.h"

#include <math.h>

/* `boundary` is -1 for formulas of the equations. */
typedef void slv_data_visitor(void *data, const slv_expr *formulas, int count, int boundary);

/* Visits the formulas that drive a case: its sources, fluxes, products and conditions. */
void slv_visit_data(const slv_description *description, slv_data_visitor *visit, void *data);

typedef struct {
    slv_step step;
    slv_subexpr subexpr;
    unsigned reads;
    bool is_root;
    slv_interval bounds; /* over the times last asked for */
    /* For the owner of the timeline. */
    slv_interval base;
    double range;
    bool is_marked;
} slv_timed_term;

/* Some formulas' terms in an order of evaluation, over a box of positions. */
typedef struct {
    const slv_description *description;
    slv_region region;
    slv_timed_term *terms, *end;
} slv_timeline;

/* Bounds the terms over the region. False without memory, which is the arena's. */
bool slv_timeline_create(const slv_description *description, const slv_expr *formulas, size_t count,
                         slv_region region, slv_arena *arena, slv_timeline *timeline);
void slv_timeline_bound(slv_timeline *timeline, double from, double to);
/* Sets each term's base to its bounds at a time. */
void slv_timeline_rebase(slv_timeline *timeline, double time);

/* Whether a term may read operand k, given bounds on its first, which may be a condition. */
bool slv_term_may_read(const slv_timed_term *term, int k, slv_interval first);

/* Goes through a span of time. It halves the stretch from `from` to `to` while that is in doubt,
 * and passes the rest in growing strides. */
typedef struct {
    double from, to, width, end;
    int budget; /* of stretches, since loose bounds could need any number */
} slv_halving;

static inline slv_halving slv_halving_over(double from, double end, int budget)
{
    return (slv_halving){from, end, end - from, end, budget};
}

static inline bool slv_halving_goes_on(const slv_halving *search)
{
    return search->budget > 0 && search->from < search->end;
}

static inline void slv_halving_move(slv_halving *search, bool in_doubt)
{
    search->width = in_doubt ? (search->to - search->from) / 2 : 2 * search->width;
    if (!in_doubt) search->from = search->to;
    search->to = fmin(search->from + search->width, search->end);
    search->budget--;
}

#endif
