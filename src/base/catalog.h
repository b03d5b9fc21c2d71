/* Numbers keys from 0, in the order in which they first come. */
#ifndef SLV_BASE_CATALOG_H
#define SLV_BASE_CATALOG_H

#include "base/core.h"

typedef struct {
    uint64_t of[3];
} slv_key;

/* Starts as {0}. */
typedef struct {
    slv_key *keys;
    size_t count, capacity;
    uint32_t *slots; /* a key's number plus 1, or 0 */
    size_t slot_count;
} slv_catalog;

/* Adds the key if it is new. Returns false without memory. */
bool slv_catalog_number(slv_catalog *catalog, slv_key key, size_t *number);
bool slv_catalog_has(const slv_catalog *catalog, slv_key key);
void slv_catalog_free(slv_catalog *catalog);

/* The same key for the same three numbers in any order. */
static inline slv_key slv_key_of_set(uint64_t a, uint64_t b, uint64_t c)
{
    uint64_t least = SLV_MIN(SLV_MIN(a, b), c), most = SLV_MAX(SLV_MAX(a, b), c);
    return (slv_key){{least, a + b + c - least - most, most}};
}

#endif
