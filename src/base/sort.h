/* Sorting and searching arrays of whole numbers, into which callers pack what they order by. */
#ifndef SLV_BASE_SORT_H
#define SLV_BASE_SORT_H

#include "base/core.h"

/* Into rising order, in linear time. Returns false without memory. */
bool slv_sort_keys(uint64_t *keys, size_t count);

/* How many of the sorted keys lie below this one. */
size_t slv_count_below(const uint64_t *keys, size_t count, uint64_t key);

#endif
