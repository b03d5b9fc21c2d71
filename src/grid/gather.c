/* Moves a chunk of the grid between its owners and rank 0, one owner at a time. */
#include "grid/partition.h"

#include <stdlib.h>
#include <string.h>

/* Copies the points of `part` from one dense array to another, each covering its own range. */
static void copy(double *to, slv_range to_range, const double *from, slv_range from_range,
                 slv_range part, int width)
{
    for (int k = 0; k < width; k++)
        SLV_ROWS (row, part)
            memcpy(to + k * slv_range_size(to_range) + slv_point_number(to_range, row),
                   from + k * slv_range_size(from_range) + slv_point_number(from_range, row),
                   (size_t)slv_range_extent(part, 0) * sizeof *to);
}

static size_t bytes_of(slv_range range, int width)
{
    return (size_t)(slv_range_size(range) * width) * sizeof(double);
}

static void pass(const slv_ranks *ranks, bool sending, slv_message message)
{
    slv_ranks_exchange(ranks, &message, sending, &message, !sending);
}

/* Gives rank 0 room for any other rank's part. */
static slv_status make_buffer(const slv_partition *partition, slv_range chunk, int width,
                              double **buffer, slv_error *error)
{
    size_t size = sizeof(double);
    if (slv_rank(partition->ranks) == 0)
        for (int peer = 1; peer < slv_rank_count(partition->ranks); peer++)
            size =
                SLV_MAX(size, bytes_of(slv_range_overlap(chunk, partition->blocks[peer]), width));
    *buffer = malloc(size);
    return slv_ranks_agree(partition->ranks, *buffer ? SLV_OK : slv_no_memory(error), error);
}

slv_status slv_partition_gather(const slv_partition *partition, slv_range chunk, int width,
                                const double *part, double *whole, slv_error *error)
{
    const slv_ranks *ranks = partition->ranks;
    double *buffer;
    slv_status status = make_buffer(partition, chunk, width, &buffer, error);
    if (status == SLV_OK && slv_rank(ranks) != 0) {
        slv_range own = slv_range_overlap(chunk, partition->own);
        pass(ranks, true, (slv_message){0, (void *)part, bytes_of(own, width)});
    } else if (status == SLV_OK && buffer) {
        for (int peer = 0; peer < slv_rank_count(ranks); peer++) {
            slv_range range = slv_range_overlap(chunk, partition->blocks[peer]);
            if (slv_range_size(range) == 0) continue;
            if (peer) pass(ranks, false, (slv_message){peer, buffer, bytes_of(range, width)});
            copy(whole, chunk, peer ? buffer : part, range, range, width);
        }
    }
    free(buffer);
    return status;
}

slv_status slv_partition_scatter(const slv_partition *partition, slv_range chunk, int width,
                                 const double *whole, double *part, slv_error *error)
{
    const slv_ranks *ranks = partition->ranks;
    double *buffer;
    slv_status status = make_buffer(partition, chunk, width, &buffer, error);
    if (status == SLV_OK && slv_rank(ranks) != 0) {
        slv_range own = slv_range_overlap(chunk, partition->own);
        pass(ranks, false, (slv_message){0, part, bytes_of(own, width)});
    } else if (status == SLV_OK && buffer) {
        for (int peer = 0; peer < slv_rank_count(ranks); peer++) {
            slv_range range = slv_range_overlap(chunk, partition->blocks[peer]);
            if (slv_range_size(range) == 0) continue;
            copy(peer ? buffer : part, range, whole, chunk, range, width);
            if (peer) pass(ranks, true, (slv_message){peer, buffer, bytes_of(range, width)});
        }
    }
    free(buffer);
    return status;
}
