/* Memory that is freed all at once, and arrays that grow. */
#ifndef SLV_BASE_MEMORY_H
#define SLV_BASE_MEMORY_H

#include "base/core.h"

/* Starts as {0}. `failed` stays set after any failed request, so a run of them needs one check. */
typedef struct {
    struct slv_allocation *last;
    bool failed;
} slv_arena;

/* Zeroed and aligned for any vector; NULL only on failure, also for a count of 0. */
void *slv_arena_take(slv_arena *arena, size_t count, size_t size);
#define SLV_NEW(arena, type, count) ((type *)slv_arena_take(arena, (size_t)(count), sizeof(type)))

char *slv_arena_string(slv_arena *arena, const char *text, size_t length);
void slv_arena_free(slv_arena *arena);

/* The bytes of the large requests that are not resident: the system gives a page at its first use.
 */
size_t slv_arena_untouched(const slv_arena *arena);

/* Grows the malloc'ed array whose pointer is at `array` to hold `count` items, keeping it intact
 * on failure. */
bool slv_reserve(void *array, size_t *capacity, size_t count, size_t size);

#endif
