/* Tables on vectors, for printed formulas to call. The answers are the library's, to the bit. */
#ifndef SLV_JIT_KERNELS_LOOKUP_H
#define SLV_JIT_KERNELS_LOOKUP_H

#include "jit/kernels/vector.h"
#include "table/kernels/samples.h"

/* `address` points to the uniform whose bits are the table's address. */
static __attribute__((noinline, unused, pure)) vec vlookup(const double *address, slv_query query,
                                                           vec a, vec b)
{
    uint64_t bits;
    memcpy(&bits, address, sizeof bits);
    const slv_data_table *table = (const void *)(uintptr_t)bits; /* NOLINT(*-no-int-to-ptr) */
    double first[LANES], second[LANES];
    store(first, a);
    store(second, b);
    table->apply(table, query, first, second, LANES, first);
    return load(first);
}

#endif
