/* A hash table with linear probing, at most half full. */
#include "base/catalog.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static uint32_t *slot_for(const slv_catalog *catalog, const slv_key *key)
{
    uint64_t hash = 0;
    for (size_t k = 0; k < SLV_COUNT(key->of); k++) {
        hash = (hash ^ key->of[k] ^ key->of[k] >> 32U) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 29U;
    }
    for (;; hash++) {
        uint32_t *slot = &catalog->slots[hash & (catalog->slot_count - 1)];
        if (!*slot || memcmp(&catalog->keys[*slot - 1], key, sizeof *key) == 0) return slot;
    }
}

static bool make_room(slv_catalog *catalog)
{
    if (catalog->count >= INT32_MAX ||
        !slv_reserve(&catalog->keys, &catalog->capacity, catalog->count + 1, sizeof(slv_key)))
        return false;
    if (2 * catalog->count < catalog->slot_count) return true;
    size_t slot_count = SLV_MAX(2 * catalog->slot_count, 64);
    uint32_t *slots = calloc(slot_count, sizeof *slots);
    if (!slots) return false;
    free(catalog->slots);
    catalog->slots = slots;
    catalog->slot_count = slot_count;
    for (size_t k = 0; k < catalog->count; k++)
        *slot_for(catalog, &catalog->keys[k]) = (uint32_t)k + 1;
    return true;
}

bool slv_catalog_number(slv_catalog *catalog, slv_key key, size_t *number)
{
    if (!make_room(catalog)) return false;
    uint32_t *slot = slot_for(catalog, &key);
    if (!*slot) {
        catalog->keys[catalog->count++] = key;
        *slot = (uint32_t)catalog->count;
    }
    *number = *slot - 1;
    return true;
}

bool slv_catalog_has(const slv_catalog *catalog, slv_key key)
{
    return catalog->count && *slot_for(catalog, &key);
}

void slv_catalog_free(slv_catalog *catalog)
{
    free(catalog->keys);
    free(catalog->slots);
    *catalog = (slv_catalog){0};
}
