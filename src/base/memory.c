#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { ALIGNMENT = 64 }; /* a cache line, and the widest vector */

/* Each request is an allocation of its own, so that sanitizers see its bounds. */
struct slv_allocation {
    struct slv_allocation *previous;
    size_t size; /* with this header */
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
    allocation->size = count * size + overhead;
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

size_t slv_arena_untouched(const slv_arena *arena)
{
    enum { LARGE = 128 << 10 }; /* calloc clears what is smaller, and so touches it */
    size_t page = (size_t)sysconf(_SC_PAGESIZE), absent = 0;
    for (struct slv_allocation *taken = arena->last; taken; taken = taken->previous) {
        if (taken->size < SLV_MAX(LARGE, page)) continue;
        size_t skipped = -(uintptr_t)taken % page, pages = (taken->size - skipped) / page;
        unsigned char resident[4096];
        for (size_t first = 0; first < pages; first += sizeof resident) {
            size_t count = SLV_MIN(pages - first, sizeof resident);
            bool known =
                mincore((char *)taken + skipped + first * page, count * page, resident) == 0;
            for (size_t k = 0; known && k < count; k++) absent += !(resident[k] & 1);
        }
    }
    return absent * page;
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
