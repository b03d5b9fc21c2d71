/* The limit on the size of the kernel cache. */
#ifndef SLV_JIT_TRIM_H
#define SLV_JIT_TRIM_H

#include "jit/private.h"

/* In bytes, from SELVAGE_CACHE_LIMIT or by default. */
slv_status slv_cache_limit(double *limit, slv_error *error);

/* Removes the entries that were used longest ago until the rest fit. It takes no lock: a run reads
 * an entry whole before it loads it, and loads a copy if the file has gone by then. */
void slv_trim_cache(const slv_private_folder *folder, double limit);

#endif
