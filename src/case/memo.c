#include "case/memo.h"

#include <string.h>

enum { FIRST_SLOTS = 16 };

/* The slot that holds a key, or the empty one where it belongs. */
static slv_memo_entry *slot_of(const slv_memo *memo, slv_reading_key key)
{
    const size_t bytes = (size_t)key.count * sizeof *key.values;
    uint64_t hash = (uintptr_t)key.text;
    for (int k = 0; k <= key.count; k++)
        hash = (hash ^ hash >> 32 ^ (uint64_t)(k ? key.values[k - 1] : 0)) * 0x9E3779B97F4A7C15U;
    for (size_t k = hash >> 32;; k++) {
        slv_memo_entry *slot = &memo->slots[k & (memo->slot_count - 1)];
        if (!slot->key.text || (slot->key.text == key.text && slot->key.count == key.count &&
                                memcmp(slot->key.values, key.values, bytes) == 0))
            return slot;
    }
}

const slv_memo_entry *slv_memo_find(const slv_memo *memo, slv_reading_key key)
{
    const slv_memo_entry *slot = memo->count ? slot_of(memo, key) : NULL;
    return slot && slot->key.text ? slot : NULL;
}

bool slv_memo_add(slv_memo *memo, slv_memo_entry entry, slv_arena *arena)
{
    if (2 * memo->count >= memo->slot_count) {
        slv_memo larger = {NULL, memo->count, SLV_MAX(2 * memo->slot_count, FIRST_SLOTS)};
        larger.slots = SLV_NEW(arena, slv_memo_entry, larger.slot_count);
        if (!larger.slots) return false;
        for (size_t k = 0; k < memo->slot_count; k++)
            if (memo->slots[k].key.text) *slot_of(&larger, memo->slots[k].key) = memo->slots[k];
        *memo = larger;
    }
    slv_expr *values = SLV_NEW(arena, slv_expr, entry.key.count);
    if (!values) return false;
    entry.key.values = memcpy(values, entry.key.values, (size_t)entry.key.count * sizeof *values);
    *slot_of(memo, entry.key) = entry;
    memo->count++;
    return true;
}
