#include "grid/relay.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    int owner;
    slv_address address;
    size_t number;
} request;

static int compare_requests(const void *first, const void *second)
{
    const request *a = first, *b = second;
    if (a->owner != b->owner) return a->owner - b->owner;
    for (int axis = SLV_INDICES - 1; axis >= 0; axis--)
        if (a->address.point.of[axis] != b->address.point.of[axis])
            return a->address.point.of[axis] < b->address.point.of[axis] ? -1 : 1;
    return (a->address.tag > b->address.tag) - (a->address.tag < b->address.tag);
}

/* Puts the distinct addresses into `sorted`, by owner and local to it, and counts each owner's. */
static void sort_requests(const slv_partition *partition, const slv_address *wanted, size_t count,
                          request *requests, size_t *slots, slv_address *sorted, size_t *asked)
{
    int owner = 0;
    for (size_t n = 0; n < count; n++) {
        slv_ijk point = wanted[n].point;
        for (int axis = 0; axis < SLV_INDICES; axis++)
            point.of[axis] = slv_wrap(partition->grid, axis, point.of[axis]);
        while (!slv_range_holds(partition->blocks[owner], point))
            owner = (owner + 1) % slv_rank_count(partition->ranks);
        point = slv_minus(point, slv_range_first(partition->blocks[owner]));
        requests[n] = (request){owner, {point, wanted[n].tag}, n};
    }
    qsort(requests, count, sizeof *requests, compare_requests);
    for (size_t n = 0, distinct = 0; n < count; n++) {
        if (n == 0 || compare_requests(&requests[n - 1], &requests[n]) != 0) {
            sorted[distinct++] = requests[n].address;
            asked[requests[n].owner]++;
        }
        slots[requests[n].number] = distinct - 1;
    }
}

/* Cuts an array into one message for each rank, with this rank's last. Null counts are all 1. */
static void cut_up(const slv_relay *relay, void *items, const size_t *counts, size_t size,
                   slv_message *messages)
{
    char *next = items;
    for (size_t rank = 0, own = (size_t)slv_rank(relay->ranks); rank <= relay->peers; rank++) {
        size_t bytes = (counts ? counts[rank] : 1) * size;
        messages[rank == own ? relay->peers : rank - (rank > own)] =
            (slv_message){(int)rank, next, bytes};
        next += bytes;
    }
}

void slv_relay_run(const slv_relay *relay)
{
    const slv_message *own = &relay->sends[relay->peers];
    memcpy(relay->receives[relay->peers].bytes, own->bytes, own->size);
    slv_ranks_exchange(relay->ranks, relay->sends, relay->peers, relay->receives, relay->peers);
}

static slv_status connect(slv_relay *relay, const slv_partition *partition,
                          const slv_address *wanted, size_t count, size_t *slots, size_t width,
                          slv_arena *arena, slv_arena *scratch, slv_error *error)
{
    size_t ranks = relay->peers + 1, distinct = 0;
    request *requests = SLV_NEW(scratch, request, count);
    slv_address *sorted = SLV_NEW(scratch, slv_address, count);
    size_t *asked = SLV_NEW(scratch, size_t, ranks), *owed = SLV_NEW(scratch, size_t, ranks);
    bool failed = scratch->failed || arena->failed;
    SLV_TRY(slv_ranks_agree(relay->ranks, failed ? slv_no_memory(error) : SLV_OK, error));
    sort_requests(partition, wanted, count, requests, slots, sorted, asked);
    cut_up(relay, asked, NULL, sizeof *asked, relay->sends);
    cut_up(relay, owed, NULL, sizeof *owed, relay->receives);
    slv_relay_run(relay);

    for (size_t rank = 0; rank < ranks; rank++) {
        relay->served_count += owed[rank];
        distinct += asked[rank];
    }
    relay->served = SLV_NEW(arena, slv_address, relay->served_count);
    relay->given = SLV_NEW(arena, double, relay->served_count *width);
    relay->got = SLV_NEW(arena, double, distinct *width);
    SLV_TRY(slv_ranks_agree(relay->ranks, arena->failed ? slv_no_memory(error) : SLV_OK, error));
    cut_up(relay, sorted, asked, sizeof *sorted, relay->sends);
    cut_up(relay, relay->served, owed, sizeof *sorted, relay->receives);
    slv_relay_run(relay);

    cut_up(relay, relay->given, owed, width * sizeof(double), relay->sends);
    cut_up(relay, relay->got, asked, width * sizeof(double), relay->receives);
    return SLV_OK;
}

slv_status slv_relay_create(slv_relay *relay, const slv_partition *partition,
                            const slv_address *wanted, size_t count, size_t *slots, size_t width,
                            slv_arena *arena, slv_error *error)
{
    size_t ranks = (size_t)slv_rank_count(partition->ranks);
    *relay = (slv_relay){.ranks = partition->ranks,
                         .sends = SLV_NEW(arena, slv_message, ranks),
                         .receives = SLV_NEW(arena, slv_message, ranks),
                         .peers = ranks - 1};
    slv_arena scratch = {0};
    slv_status status =
        connect(relay, partition, wanted, count, slots, width, arena, &scratch, error);
    slv_arena_free(&scratch);
    return status;
}
