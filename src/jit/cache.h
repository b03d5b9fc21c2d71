/* A user's compiled kernels, one file per key. */
#ifndef SLV_JIT_CACHE_H
#define SLV_JIT_CACHE_H

#include "jit/digest.h"
#include "jit/private.h"

/* Starts as {0}; close its folder. */
typedef struct {
    slv_private_folder
        folder;   /* closed where there is no cache: nothing is found and nothing kept */
    bool exposed; /* others could swap the folder through a parent, so trust no path into it */
    double limit; /* in bytes */
} slv_cache;

/* Makes the folder if need be. Warns if there can be none, and fails if others can write to it. */
slv_status slv_cache_open(slv_cache *cache, slv_text *warnings, slv_error *error);

/* Fills the empty `object` if the entry is there and intact, and notes the use. Warns if it is
 * damaged. */
bool slv_cache_fetch(const slv_cache *cache, const slv_digest *key, slv_text *object,
                     slv_text *warnings);

/* Adds or replaces an entry in one step, or warns. */
bool slv_cache_store(const slv_cache *cache, const slv_digest *key, const slv_text *object,
                     slv_text *warnings);

typedef struct {
    char text[SLV_DIGEST_LENGTH + sizeof ".so"];
} slv_entry_name;

/* The file of an entry, which the dynamic loader can open as it is. */
slv_entry_name slv_cache_name(const slv_digest *key);

#endif
