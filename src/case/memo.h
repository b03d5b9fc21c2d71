/* What calls and sums gave before. Each member of a family asks for much the same ones. */
#ifndef SLV_CASE_MEMO_H
#define SLV_CASE_MEMO_H

#include "base/memory.h"
#include "formula/parse.h"

typedef struct {
    slv_reading_key key;
    slv_expr formula;
    bool vanishing; /* see slv_reader */
} slv_memo_entry;

/* Starts as {0}. */
typedef struct {
    slv_memo_entry *slots;
    size_t count, slot_count;
} slv_memo;

const slv_memo_entry *slv_memo_find(const slv_memo *memo, slv_reading_key key);
/* For a key that is not there yet. False without memory. */
bool slv_memo_add(slv_memo *memo, slv_memo_entry entry, slv_arena *arena);

#endif
