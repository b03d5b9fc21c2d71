/* A halo is filled in pieces: the overlaps of a widened block with each periodic image of each
 * owner's block. Both ends of a message list them in the same order. */
#include "grid/halo.h"

#include <stdlib.h>
#include <string.h>

/* Points in the owner's local indices, and the same points in the reader's. */
typedef struct {
    slv_range source, target;
} piece;

typedef struct {
    piece *items;
    size_t count, capacity;
    size_t points;
} pieces;

/* One direction of the traffic with the other ranks. */
typedef struct {
    pieces pieces; /* in the order of the buffer */
    slv_message *messages;
    size_t message_count;
    char *buffer;
} traffic;

struct slv_halo {
    const slv_ranks *ranks;
    slv_layout layout;
    slv_index planes; /* of the block, along z */
    int components, threads;
    size_t value_size;
    pieces copies;
    traffic sends, receives;
    slv_arena arena;
};

/* Lists what the reader's halo takes from the owner. */
static bool add_pieces(pieces *list, const slv_partition *partition, slv_index width, int owner,
                       int reader)
{
    const slv_grid *grid = partition->grid;
    slv_range held = partition->blocks[owner], own = partition->blocks[reader], images;
    if (slv_range_size(own) == 0) return true;
    slv_range wanted = slv_range_widen(own, grid->dimension, width);
    for (int axis = 0; axis < SLV_INDICES; axis++) {
        slv_index first = wanted.from[axis], last = wanted.to[axis] - 1;
        images.from[axis] = (first - slv_wrap(grid, axis, first)) / grid->points[axis];
        images.to[axis] = (last - slv_wrap(grid, axis, last)) / grid->points[axis] + 1;
    }
    SLV_POINTS (image, images) {
        if (owner == reader && !image.of[0] && !image.of[1] && !image.of[2]) continue;
        slv_ijk origin = image;
        for (int axis = 0; axis < SLV_INDICES; axis++) origin.of[axis] *= grid->points[axis];
        slv_range part = slv_range_overlap(slv_range_from(wanted, origin), held);
        if (slv_range_size(part) == 0) continue;
        if (!slv_reserve(&list->items, &list->capacity, list->count + 1, sizeof(piece)))
            return false;
        list->items[list->count++] =
            (piece){slv_range_from(part, slv_range_first(held)),
                    slv_range_from(part, slv_minus(slv_range_first(own), origin))};
        list->points += (size_t)slv_range_size(part);
    }
    return true;
}

static bool plan_traffic(slv_halo *halo, const slv_partition *partition, bool sending)
{
    traffic *way = sending ? &halo->sends : &halo->receives;
    int rank = slv_rank(partition->ranks), count = slv_rank_count(partition->ranks);
    size_t point_size = (size_t)halo->components * halo->value_size;
    way->messages = SLV_NEW(&halo->arena, slv_message, count);
    if (!way->messages) return false;
    for (int peer = 0; peer < count; peer++) {
        if (peer == rank) continue;
        size_t before = way->pieces.points;
        if (!add_pieces(&way->pieces, partition, halo->layout.halo, sending ? rank : peer,
                        sending ? peer : rank))
            return false;
        size_t size = (way->pieces.points - before) * point_size;
        if (size) way->messages[way->message_count++] = (slv_message){peer, NULL, size};
    }
    char *next = way->buffer = slv_arena_take(&halo->arena, way->pieces.points, point_size);
    for (size_t k = 0; next && k < way->message_count; k++) {
        way->messages[k].bytes = next;
        next += way->messages[k].size;
    }
    return next != NULL;
}

slv_status slv_halo_create(const slv_partition *partition, const slv_layout *layout, int components,
                           size_t value_size, slv_halo **halo, slv_error *error)
{
    *halo = NULL;
    slv_halo *made = malloc(sizeof *made);
    if (!made) return slv_no_memory(error);
    *made = (slv_halo){.ranks = partition->ranks,
                       .layout = *layout,
                       .planes = slv_range_extent(partition->own, 2),
                       .components = components,
                       .threads = 1,
                       .value_size = value_size};
    int rank = slv_rank(partition->ranks);
    if (!add_pieces(&made->copies, partition, layout->halo, rank, rank) ||
        !plan_traffic(made, partition, true) || !plan_traffic(made, partition, false)) {
        slv_halo_destroy(made);
        return slv_no_memory(error);
    }
    *halo = made;
    return SLV_OK;
}

void slv_halo_destroy(slv_halo *halo)
{
    if (!halo) return;
    free(halo->copies.items);
    free(halo->sends.pieces.items);
    free(halo->receives.pieces.items);
    slv_arena_free(&halo->arena);
    free(halo);
}

static char *address(const slv_halo *halo, char *field, slv_ijk at)
{
    return field + slv_offset(&halo->layout, halo->components, at) * (ptrdiff_t)halo->value_size;
}

/* Lines across a halo along x are a few values long, and a call would cost more than the copy. */
static void copy_lines(char *to, ptrdiff_t to_stride, const char *from, ptrdiff_t from_stride,
                       size_t size, slv_index count)
{
    enum { WORD = sizeof(double), SHORT = SLV_GROUP * WORD, AHEAD = 16 };
    bool is_short = size <= SHORT && size % WORD == 0;
    for (slv_index n = 0; n < count; n++, to += to_stride, from += from_stride) {
        if (!is_short) {
            memcpy(to, from, size);
            continue;
        }
        if (n + AHEAD < count) {
            __builtin_prefetch(from + AHEAD * from_stride);
            __builtin_prefetch(to + AHEAD * to_stride, 1);
        }
        for (size_t at = 0; at < SHORT; at += WORD)
            if (at < size) memcpy(to + at, from + at, WORD);
    }
}

/* The lines of a box of points within one plane lie this far apart. */
static ptrdiff_t line_stride(const slv_halo *halo)
{
    return halo->layout.pitch * (ptrdiff_t)halo->value_size;
}

/* Copies some points to a buffer or from it, and returns the rest of the buffer. */
static char *transfer(const slv_halo *halo, char *field, slv_range part, char *buffer, bool packing)
{
    ptrdiff_t size = slv_range_extent(part, 0) * (ptrdiff_t)halo->value_size;
    slv_index count = slv_range_extent(part, 1) * halo->components;
    for (slv_ijk at = slv_range_first(part); at.of[2] < part.to[2]; at.of[2]++) {
        if (packing)
            copy_lines(buffer, size, address(halo, field, at), line_stride(halo), (size_t)size,
                       count);
        else
            copy_lines(address(halo, field, at), line_stride(halo), buffer, size, (size_t)size,
                       count);
        buffer += size * count;
    }
    return buffer;
}

/* Makes the copies that start from one of the block's planes, while that is in the cache. */
static void copy_plane(const slv_halo *halo, char *field, slv_index z)
{
    for (size_t k = 0; k < halo->copies.count; k++) {
        const piece *part = &halo->copies.items[k];
        slv_index depth = z - part->source.from[2];
        if (depth < 0 || z >= part->source.to[2]) continue;
        copy_lines(address(halo, field, slv_moved(slv_range_first(part->target), 2, depth)),
                   line_stride(halo),
                   address(halo, field, slv_moved(slv_range_first(part->source), 2, depth)),
                   line_stride(halo), (size_t)slv_range_extent(part->source, 0) * halo->value_size,
                   slv_range_extent(part->source, 1) * halo->components);
    }
}

void slv_halo_use_threads(slv_halo *halo, int threads)
{
    halo->threads = threads;
}

void slv_halo_fill(slv_halo *halo, void *field)
{
    char *packed = halo->sends.buffer;
    for (size_t k = 0; k < halo->sends.pieces.count; k++)
        packed = transfer(halo, field, halo->sends.pieces.items[k].source, packed, true);
    slv_ranks_exchange(halo->ranks, halo->sends.messages, halo->sends.message_count,
                       halo->receives.messages, halo->receives.message_count);
    packed = halo->receives.buffer;
    for (size_t k = 0; k < halo->receives.pieces.count; k++)
        packed = transfer(halo, field, halo->receives.pieces.items[k].target, packed, false);
    slv_index planes = halo->copies.count ? halo->planes : 0;
#pragma omp parallel for num_threads(halo->threads) schedule(static) if (planes > 1)
    for (slv_index z = 0; z < planes; z++) copy_plane(halo, field, z);
}
