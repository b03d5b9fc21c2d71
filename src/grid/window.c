/* Moves a window of the grid between its owners and rank 0, one owner at a time. */
#include "grid/partition.h"

#include <stdlib.h>
#include <string.h>

/* Copies the points of `part` from one dense array to another, each covering its own block. */
static void copy(double *to, slv_block to_block, const double *from, slv_block from_block,
                 slv_block part, int width)
{
    const slv_block blocks[2] = {to_block, from_block};
    for (int k = 0; k < width; k++)
        for (slv_index j = part.from[1]; j < part.to[1]; j++) {
            slv_index start[2];
            for (int end = 0; end < 2; end++)
                start[end] = k * slv_block_size(blocks[end]) +
                             (j - blocks[end].from[1]) * slv_block_extent(blocks[end], 0) +
                             (part.from[0] - blocks[end].from[0]);
            memcpy(to + start[0], from + start[1], (size_t)slv_block_extent(part, 0) * sizeof *to);
        }
}

static size_t bytes_of(slv_block block, int width)
{
    return (size_t)(slv_block_size(block) * width) * sizeof(double);
}

static void pass(const slv_ranks *ranks, bool sending, slv_message message)
{
    slv_ranks_exchange(ranks, &message, sending, &message, !sending);
}

/* Gives rank 0 room for any other rank's part. */
static slv_status make_buffer(const slv_partition *partition, slv_block window, int width,
                              double **buffer, slv_error *error)
{
    size_t size = sizeof(double);
    if (slv_rank(partition->ranks) == 0)
        for (int peer = 1; peer < slv_rank_count(partition->ranks); peer++)
            size =
                SLV_MAX(size, bytes_of(slv_block_overlap(window, partition->blocks[peer]), width));
    *buffer = malloc(size);
    return slv_ranks_agree(partition->ranks, *buffer ? SLV_OK : slv_no_memory(error), error);
}

slv_status slv_partition_gather(const slv_partition *partition, slv_block window, int width,
                                const double *part, double *whole, slv_error *error)
{
    const slv_ranks *ranks = partition->ranks;
    double *buffer;
    slv_status status = make_buffer(partition, window, width, &buffer, error);
    if (status == SLV_OK && slv_rank(ranks) != 0) {
        slv_block own = slv_block_overlap(window, partition->own);
        pass(ranks, true, (slv_message){0, (void *)part, bytes_of(own, width)});
    } else if (status == SLV_OK && buffer) {
        for (int peer = 0; peer < slv_rank_count(ranks); peer++) {
            slv_block block = slv_block_overlap(window, partition->blocks[peer]);
            if (slv_block_size(block) == 0) continue;
            if (peer) pass(ranks, false, (slv_message){peer, buffer, bytes_of(block, width)});
            copy(whole, window, peer ? buffer : part, block, block, width);
        }
    }
    free(buffer);
    return status;
}

slv_status slv_partition_scatter(const slv_partition *partition, slv_block window, int width,
                                 const double *whole, double *part, slv_error *error)
{
    const slv_ranks *ranks = partition->ranks;
    double *buffer;
    slv_status status = make_buffer(partition, window, width, &buffer, error);
    if (status == SLV_OK && slv_rank(ranks) != 0) {
        slv_block own = slv_block_overlap(window, partition->own);
        pass(ranks, false, (slv_message){0, part, bytes_of(own, width)});
    } else if (status == SLV_OK && buffer) {
        for (int peer = 0; peer < slv_rank_count(ranks); peer++) {
            slv_block block = slv_block_overlap(window, partition->blocks[peer]);
            if (slv_block_size(block) == 0) continue;
            copy(peer ? buffer : part, block, whole, window, block, width);
            if (peer) pass(ranks, true, (slv_message){peer, buffer, bytes_of(block, width)});
        }
    }
    free(buffer);
    return status;
}
