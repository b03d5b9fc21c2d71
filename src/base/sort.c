#include "base/sort.h"

#include <stdlib.h>
#include <string.h>

enum { DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

/* By one digit after another, from the lowest. Those in which all keys agree are passed over. */
bool slv_sort_keys(uint64_t *keys, size_t count)
{
    uint64_t varying = 0;
    for (size_t n = 1; n < count; n++) varying |= keys[n] ^ keys[0];
    if (!varying) return true;
    uint64_t *spare = malloc(count * sizeof *spare), *from = keys, *to = spare;
    if (!spare) return false;
    for (int shift = 0; shift < 64; shift += DIGIT_BITS) {
        if ((varying >> shift) % DIGITS == 0) continue;
        size_t first[DIGITS + 1] = {0};
        for (size_t n = 0; n < count; n++) first[(from[n] >> shift) % DIGITS + 1]++;
        for (int digit = 1; digit < DIGITS; digit++) first[digit] += first[digit - 1];
        for (size_t n = 0; n < count; n++) to[first[(from[n] >> shift) % DIGITS]++] = from[n];
        uint64_t *sorted = to;
        to = from, from = sorted;
    }
    if (from != keys) memcpy(keys, from, count * sizeof *keys);
    free(spare);
    return true;
}

size_t slv_count_below(const uint64_t *keys, size_t count, uint64_t key)
{
    size_t low = 0;
    for (; count > 1; count -= count / 2) low += keys[low + count / 2 - 1] < key ? count / 2 : 0;
    return low + (count && keys[low] < key);
}
