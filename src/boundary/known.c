#include "boundary/known.h"

#include <string.h>

enum { BUCKET_BITS = 16 };

static uint64_t hash_of(const unsigned char *bytes, size_t size)
{
    const uint64_t golden = 0x9E3779B97F4A7C15U; /* 2^64 over the golden ratio */
    uint64_t hash = size;
    for (size_t at = 0; at < size; at += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, bytes + at, SLV_MIN(sizeof word, size - at));
        hash = (hash ^ hash >> 32 ^ word) * golden;
    }
    return hash;
}

slv_known *slv_recall(slv_known_set *set, const void *key, size_t size)
{
    if (!set->buckets) set->buckets = SLV_NEW(set->scratch, slv_known *, 1 << BUCKET_BITS);
    if (!set->buckets) return NULL;
    const uint64_t hash = hash_of(key, size);
    slv_known **bucket = &set->buckets[hash >> (64 - BUCKET_BITS)], *entry = *bucket;
    for (; entry; entry = entry->next)
        if (entry->hash == hash && entry->size == size && memcmp(entry->key, key, size) == 0)
            return entry;
    entry = slv_arena_take(set->home, 1, sizeof *entry + size);
    if (!entry) return NULL;
    *entry = (slv_known){*bucket, hash, size, NULL};
    memcpy(entry->key, key, size);
    set->count++;
    return *bucket = entry;
}
