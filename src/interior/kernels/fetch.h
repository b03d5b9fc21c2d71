/* The lines of memory that a row will need. Reconstruction is bound by arithmetic and leaves the
 * memory system idle, so each of its loops fetches a few of them on the side. */
#ifndef SLV_INTERIOR_KERNELS_FETCH_H
#define SLV_INTERIOR_KERNELS_FETCH_H

#include "interior/kernels/sweep_entry.h"
#include "jit/kernels/pointwise.h"

enum { PER_LOOP = 3, LOOPS = AXES * VARIABLES, FETCHES = PER_LOOP * LOOPS };

typedef struct {
    const double *line[FETCHES]; /* of row 0 */
    int components[FETCHES];     /* of its field */
    int count;
} fetch_list;

INLINE void want(fetch_list *list, const double *field, int components, ptrdiff_t pitch)
{
    EACH (n, list->count)
        if (list->line[n] == field) return;
    for (int k = 0; field && k < components && list->count < FETCHES; k++) {
        list->line[list->count] = field + k * pitch;
        list->components[list->count++] = components;
    }
}

OUTLINE void list_fetches(const slv_pass *pass, ptrdiff_t pitch, fetch_list *list)
{
    list->count = 0;
    if (pass->start != pass->stage) want(list, pass->start, VARIABLES, pitch);
    EACH (n, pass->term_count) {
        const slv_term *term = &pass->terms[n];
        if (term->field != pass->stage)
            want(list, term->field, term->kind == SLV_SOURCE_TERM ? ACTIVE : VARIABLES, pitch);
    }
    if (AXES == 2) want(list, pass->stage + (REACH + 1) * VARIABLES * pitch, VARIABLES, pitch);
    want(list, pass->next, VARIABLES, pitch);
    want(list, pass->implicit_rate, ACTIVE, pitch);
    want(list, pass->source_rate, ACTIVE, pitch);
    want(list, pass->control.transport, ACTIVE, pitch);
    want(list, pass->flux_rate, VARIABLES, pitch);
    for (int n = list->count; n < FETCHES; n++)
        list->line[n] = pass->stage, list->components[n] = 0;
}

typedef struct {
    const double *line[PER_LOOP];
} upcoming;

/* The share of one loop; the lines are dealt out in turn, so that all loops carry alike.
 * `row` is the row's offset in a field of one component. */
INLINE upcoming upcoming_for(const fetch_list *list, int loop, ptrdiff_t row)
{
    upcoming soon;
    UNROLLED (n, PER_LOOP)
        soon.line[n] = list->line[n * LOOPS + loop] + row * list->components[n * LOOPS + loop];
    return soon;
}

INLINE void fetch(upcoming soon, ptrdiff_t column)
{
    UNROLLED (n, PER_LOOP) __builtin_prefetch(soon.line[n] + column, 0, 2);
}

#endif
