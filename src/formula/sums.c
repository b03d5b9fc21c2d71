/* A sum is a tree of additions, subtractions and signs whose inner results nothing else reads. */
#include "formula/sums.h"

#include "formula/walk.h"

#include <stdlib.h>

typedef struct {
    int uses, terms;
    int level;     /* 1 more than the highest of the sums within */
    bool is_added; /* to something */
} note;

typedef struct {
    int step;
    bool negative;
} term;

static bool adds(const slv_step *step)
{
    return step->arity && (step->operation == SLV_ADD || step->operation == SLV_SUBTRACT ||
                           step->operation == SLV_NEGATE);
}

static bool is_inner(const slv_walk *walk, const note *notes, int s)
{
    return adds(&walk->steps[s]) && notes[s].uses == 1 && notes[s].is_added;
}

static void append(slv_formulas *pool, slv_cut *cut, slv_expr formula)
{
    if (slv_reserve(&cut->formulas, &cut->capacity, cut->count + 1, sizeof formula))
        cut->formulas[cut->count++] = formula;
    else
        slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
}

/* Lists the terms as they were added up: a chain grows at its shorter operand. */
static void list_terms(slv_formulas *pool, const slv_walk *walk, const note *notes,
                       const slv_expr *images, int top, slv_cut *cut)
{
    term *waiting = calloc((size_t)notes[top].terms + 1, sizeof *waiting);
    if (!waiting) slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
    size_t count = 0;
    if (waiting) waiting[count++] = (term){top, false};
    while (count) {
        const term next = waiting[--count];
        const slv_step *step = &walk->steps[next.step];
        if (next.step != top && !is_inner(walk, notes, next.step)) {
            append(pool, cut,
                   next.negative ? slv_negate(pool, images[next.step]) : images[next.step]);
            continue;
        }
        const int a = step->operand[0], b = step->operand[step->arity - 1];
        const int size_a = is_inner(walk, notes, a) ? notes[a].terms : 1;
        const int size_b = is_inner(walk, notes, b) ? notes[b].terms : 1;
        const bool a_is_older =
            size_a != size_b ? size_a > size_b : walk->steps[a].formula < walk->steps[b].formula;
        const term first = {a, next.negative},
                   second = {b, next.negative != (step->operation != SLV_ADD)};
        if (step->arity == 2) waiting[count++] = a_is_older ? second : first;
        waiting[count++] = a_is_older && step->arity == 2 ? first : second;
    }
    free(waiting);
}

static bool cut_walk(slv_formulas *pool, const slv_walk *walk, note *notes, slv_expr *images,
                     int least_terms, int most_sums, slv_cut *cut)
{
    for (int s = 0; s < (int)walk->count; s++) {
        const slv_step *step = &walk->steps[s];
        for (int k = 0; k < step->arity; k++) {
            const int operand = step->operand[k];
            notes[s].level = SLV_MAX(notes[s].level, notes[operand].level);
            notes[s].terms += is_inner(walk, notes, operand) ? notes[operand].terms : 1;
        }
        if (!adds(step) || is_inner(walk, notes, s) || notes[s].terms < least_terms) {
            images[s] = slv_rebuild(pool, step, images);
            continue;
        }
        if (cut->sum_count == most_sums) return false;
        list_terms(pool, walk, notes, images, s, cut);
        cut->level[cut->sum_count] = notes[s].level++;
        images[s] = slv_symbol(pool, SLV_EXTRA, cut->sum_count++);
        cut->first[cut->sum_count] = cut->count;
    }
    return true;
}

bool slv_cut_sums(slv_formulas *pool, const slv_expr *formulas, size_t count, int least_terms,
                  int most_sums, slv_cut *cut)
{
    slv_walk walk;
    note *notes =
        slv_walk_with_items(pool, formulas, count, SLV_VARYING_KINDS, sizeof *notes, &walk);
    slv_expr *images = calloc(walk.count + 1, sizeof *images);
    bool fits = true;
    if (notes && images) {
        for (size_t k = 0; k < count; k++) notes[slv_step_of(&walk, formulas[k])].uses++;
        for (const slv_step *step = walk.steps; step < walk.steps + walk.count; step++)
            for (int k = 0; k < step->arity; k++)
                notes[step->operand[k]].uses++, notes[step->operand[k]].is_added = adds(step);
        fits = cut_walk(pool, &walk, notes, images, least_terms, most_sums, cut);
        for (size_t k = 0; k < count; k++)
            append(pool, cut, images[slv_step_of(&walk, formulas[k])]);
        cut->first[cut->sum_count + 1] = cut->count;
    } else {
        slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
    }
    free(notes);
    free(images);
    slv_walk_free(&walk);
    return fits;
}
