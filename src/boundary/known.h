/* Keeps one copy of what many nodes have alike, as those of a flat wall do. */
#ifndef SLV_BOUNDARY_KNOWN_H
#define SLV_BOUNDARY_KNOWN_H

#include "base/memory.h"

typedef struct slv_known {
    struct slv_known *next;
    uint64_t hash;
    size_t size;
    const void *value; /* the caller's; null at first */
    double key[];
} slv_known;

/* Starts with its arenas alone: one for the table, and one for its entries. */
typedef struct {
    slv_arena *scratch, *home;
    slv_known **buckets;
    size_t count;
} slv_known_set;

/* The entry whose key has these bytes, which is made if there is none. NULL without memory. */
slv_known *slv_recall(slv_known_set *set, const void *key, size_t size);

#endif
