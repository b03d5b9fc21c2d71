/* SHA-256, which names and seals the entries of the cache. */
#ifndef SLV_JIT_DIGEST_H
#define SLV_JIT_DIGEST_H

#include "base/core.h"

enum { SLV_DIGEST_LENGTH = 64 };

typedef struct {
    char hex[SLV_DIGEST_LENGTH + 1];
} slv_digest;

slv_digest slv_digest_of(const void *bytes, size_t size);

#endif
