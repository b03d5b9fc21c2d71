#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 }; /* a cache line, and the widest vector */

/* Each request is an allocation of its own, so that sanitizers see its bounds. */
struct slv_allocation {
    struct slv_allocation *previous;
};

void *slv_arena_take(slv_arena *arena, size_t count, size_t size)
{
    const size_t overhead = sizeof(struct slv_allocation) + ALIGNMENT;
    struct slv_allocation *allocation = NULL;
    if (size == 0 || count <= (PTRDIFF_MAX - overhead) / size)
        allocation = calloc(1, count * size + overhead);
    if (!allocation) {
        arena->failed = true;
        return NULL;
    }
    allocation->previous = arena->last;
    arena->last = allocation;
    char *start = (char *)(allocation + 1);
    return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT);
}

char *slv_arena_string(slv_arena *arena, const char *text, size_t length)
{
    char *copy = slv_arena_take(arena, length + 1, 1);
    if (copy && length) memcpy(copy, text, length);
    return copy;
}

void slv_arena_free(slv_arena *arena)
{
    while (arena->last) {
        struct slv_allocation *allocation = arena->last;
        arena->last = allocation->previous;
        free(allocation);
    }
    arena->failed = false;
}

bool slv_reserve(void *array, size_t *capacity, size_t count, size_t size)
{
    if (count <= *capacity) return true;
    if (count > PTRDIFF_MAX / 2 / size) return false;
    size_t larger = SLV_MAX(count, SLV_MAX(2 * *capacity, 16));
    void *items;
    memcpy(&items, array, sizeof items);
    items = realloc(items, larger * size);
    if (!items) return false;
    memcpy(array, &items, sizeof items);
    *capacity = larger;
    return true;
}
