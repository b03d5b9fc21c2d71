/* A halo is filled by rectangles: the overlaps of a widened block with each periodic image of each
 * owner's block. Both ends of a message list them in the same order. */
#include "grid/partition.h"

#include <stdlib.h>
#include <string.h>

/* `lines` runs of `width` values, a pitch apart. Within a rank it is copied to `target`. */
typedef struct {
    ptrdiff_t source, target;
    slv_index width, lines;
} patch;

typedef struct {
    patch *items;
    size_t count, capacity;
    size_t values;
} patches;

/* One direction of the traffic with the other ranks. */
typedef struct {
    patches patches; /* in the order of the buffer */
    slv_message *messages;
    size_t message_count;
    double *buffer;
} traffic;

struct slv_halo {
    const slv_ranks *ranks;
    ptrdiff_t pitch;
    patches copies;
    traffic sends, receives;
    slv_arena arena;
};

static slv_block shifted(slv_block block, const slv_index shift[SLV_AXES])
{
    for (int axis = 0; axis < SLV_AXES; axis++) {
        block.from[axis] += shift[axis];
        block.to[axis] += shift[axis];
    }
    return block;
}

/* Lists what the reader's halo takes from the owner. Each offset is right if the layout is that of
 * the rank which uses it. */
static bool add_patches(patches *list, const slv_partition *partition, const slv_layout *layout,
                        int owner, int reader)
{
    const slv_grid *grid = partition->grid;
    if (slv_block_size(partition->blocks[reader]) == 0) return true;
    slv_block wanted = slv_block_widen(grid, partition->blocks[reader], layout->halo);
    slv_index first[SLV_AXES], last[SLV_AXES], shift[SLV_AXES];
    for (int axis = 0; axis < SLV_AXES; axis++) {
        first[axis] = wanted.from[axis] - slv_wrap(grid, axis, wanted.from[axis]);
        last[axis] = wanted.to[axis] - 1 - slv_wrap(grid, axis, wanted.to[axis] - 1);
    }
    for (shift[1] = first[1]; shift[1] <= last[1]; shift[1] += grid->points[1])
        for (shift[0] = first[0]; shift[0] <= last[0]; shift[0] += grid->points[0]) {
            slv_block part = slv_block_overlap(wanted, shifted(partition->blocks[owner], shift));
            if (slv_block_size(part) == 0 || (owner == reader && !shift[0] && !shift[1])) continue;
            if (!slv_reserve(&list->items, &list->capacity, list->count + 1, sizeof(patch)))
                return false;
            list->items[list->count++] =
                (patch){slv_layout_offset(layout, part.from[0] - shift[0], part.from[1] - shift[1]),
                        slv_layout_offset(layout, part.from[0], part.from[1]),
                        slv_block_extent(part, 0), slv_block_extent(part, 1) * layout->components};
            list->values += (size_t)(slv_block_size(part) * layout->components);
        }
    return true;
}

static bool plan_traffic(traffic *traffic, bool sending, const slv_partition *partition,
                         const slv_layout *layout, slv_arena *arena)
{
    int rank = slv_rank(partition->ranks), count = slv_rank_count(partition->ranks);
    traffic->messages = SLV_NEW(arena, slv_message, count);
    if (!traffic->messages) return false;
    for (int peer = 0; peer < count; peer++) {
        if (peer == rank) continue;
        size_t before = traffic->patches.values;
        if (!add_patches(&traffic->patches, partition, layout, sending ? rank : peer,
                         sending ? peer : rank))
            return false;
        size_t size = (traffic->patches.values - before) * sizeof(double);
        if (size) traffic->messages[traffic->message_count++] = (slv_message){peer, NULL, size};
    }
    double *next = traffic->buffer = SLV_NEW(arena, double, traffic->patches.values);
    for (size_t k = 0; next && k < traffic->message_count; k++) {
        traffic->messages[k].bytes = next;
        next += traffic->messages[k].size / sizeof(double);
    }
    return next != NULL;
}

slv_status slv_halo_create(const slv_partition *partition, const slv_layout *layout,
                           slv_halo **halo, slv_error *error)
{
    *halo = NULL;
    slv_halo *made = calloc(1, sizeof *made);
    if (!made) return slv_no_memory(error);
    made->ranks = partition->ranks;
    made->pitch = layout->pitch;
    int rank = slv_rank(partition->ranks);
    if (!add_patches(&made->copies, partition, layout, rank, rank) ||
        !plan_traffic(&made->sends, true, partition, layout, &made->arena) ||
        !plan_traffic(&made->receives, false, partition, layout, &made->arena)) {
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
    free(halo->sends.patches.items);
    free(halo->receives.patches.items);
    slv_arena_free(&halo->arena);
    free(halo);
}

static void copy(double *to, ptrdiff_t to_pitch, const double *from, ptrdiff_t from_pitch,
                 const patch *patch)
{
    size_t size = (size_t)patch->width * sizeof *to;
    for (slv_index k = 0; k < patch->lines; k++)
        memcpy(to + k * to_pitch, from + k * from_pitch, size);
}

void slv_halo_fill(slv_halo *halo, double *field)
{
    double *packed = halo->sends.buffer;
    for (size_t k = 0; k < halo->sends.patches.count; k++) {
        const patch *patch = &halo->sends.patches.items[k];
        copy(packed, patch->width, field + patch->source, halo->pitch, patch);
        packed += patch->width * patch->lines;
    }
    slv_ranks_exchange(halo->ranks, halo->sends.messages, halo->sends.message_count,
                       halo->receives.messages, halo->receives.message_count);
    packed = halo->receives.buffer;
    for (size_t k = 0; k < halo->receives.patches.count; k++) {
        const patch *patch = &halo->receives.patches.items[k];
        copy(field + patch->target, halo->pitch, packed, patch->width, patch);
        packed += patch->width * patch->lines;
    }
    for (size_t k = 0; k < halo->copies.count; k++) {
        const patch *patch = &halo->copies.items[k];
        copy(field + patch->target, halo->pitch, field + patch->source, halo->pitch, patch);
    }
}
