/* The CRC-32 of bytes that are met in pieces, in any order and by several ranks. */
#ifndef SLV_OUTPUT_CHECKSUM_H
#define SLV_OUTPUT_CHECKSUM_H

#include "base/ranks.h"

/* The CRC of the whole is the exclusive or of its pieces' shares. `after` bytes follow this one. */
uint32_t slv_checksum_share(const void *bytes, size_t size, slv_index after);
/* Collective. Joins the shares of all ranks. */
uint32_t slv_checksum_over_ranks(const slv_ranks *ranks, uint32_t share);
/* Collective. Whether some bytes of a file have this CRC. Each rank reads an equal part of them. */
slv_status slv_checksum_test(const slv_ranks *ranks, int descriptor, slv_index offset,
                             slv_index size, uint32_t checksum, bool *holds, slv_error *error);

#endif
