#include "output/checksum.h"

#include "output/files.h"

#include <stdlib.h>
#include <zlib.h>

enum { BITS = 32, PIECE = 1 << 20 };

uint32_t slv_checksum_share(const void *bytes, size_t size, slv_index after)
{
    return (uint32_t)crc32_combine(crc32_z(0, bytes, size), 0, after);
}

uint32_t slv_checksum_over_ranks(const slv_ranks *ranks, uint32_t share)
{
    int64_t ones[BITS];
    for (int bit = 0; bit < BITS; bit++) ones[bit] = share >> bit & 1;
    slv_ranks_sum(ranks, ones, BITS);
    uint32_t whole = 0;
    for (int bit = 0; bit < BITS; bit++) whole |= (uint32_t)(ones[bit] & 1) << bit;
    return whole;
}

slv_status slv_checksum_test(const slv_ranks *ranks, int descriptor, slv_index offset,
                             slv_index size, uint32_t checksum, bool *holds, slv_error *error)
{
    char *bytes = malloc(PIECE);
    slv_status status = slv_ranks_agree(ranks, bytes ? SLV_OK : slv_no_memory(error), error);
    const slv_index part = size / slv_rank_count(ranks) + 1, first = part * slv_rank(ranks);
    const slv_index end = SLV_MIN(first + part, size);
    int64_t unread = 0;
    uint32_t share = 0;
    for (slv_index at = first; status == SLV_OK && !unread && at < end; at += PIECE) {
        slv_index count = SLV_MIN(end - at, PIECE);
        unread = !slv_read_at(descriptor, bytes, (size_t)count, offset + at);
        if (!unread) share ^= slv_checksum_share(bytes, (size_t)count, size - at - count);
    }
    free(bytes);
    slv_ranks_sum(ranks, &unread, 1);
    *holds = slv_checksum_over_ranks(ranks, share) == checksum && !unread;
    return status;
}
