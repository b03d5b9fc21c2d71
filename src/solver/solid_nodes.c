#include "solver/solid_nodes.h"

#include "solver/gradients.h"
#include "solver/stepper.h"

#include <stdlib.h>
#include <string.h>

/* Several ranks may have a node, and the owner of its point tells of it. */
static bool tells_of(const slv_stepper *self, const slv_crossing *crossing)
{
    return self->description->boundaries[crossing->boundary].whole >= SLV_SIDES &&
           slv_range_holds(self->partition.own, crossing->point);
}

/* A node that only copies or mirrors has no value of its own, and takes that of its point. */
static void take_point(const slv_stepper *self, slv_ijk point, double *jet)
{
    const slv_row row = slv_stepper_row(self, point);
    for (int k = 0; k < self->block.variables; k++) jet[k] = row.values[k * row.pitch];
    slv_stepper_gradients(self, point, 1, jet + self->block.variables, 1);
}

/* `values` has room for the jets of a batch. */
static void list_own(const slv_stepper *self, slv_solid_node *node, double *jet, double *values)
{
    const slv_line_ends *ends = &self->block.ends;
    const size_t size = slv_jet_size(self->description);
    for (size_t b = 0; b < ends->nodes.batch_count; b++) {
        const slv_batch *batch = &ends->nodes.batches[b];
        if (self->description->boundaries[batch->boundary].whole < SLV_SIDES) continue;
        const bool has_values = batch->kind >= SLV_NODE_FREE;
        if (has_values) self->block.node_kernels->values(batch, values);
        for (size_t n = 0; n < (size_t)batch->count; n++) {
            const slv_crossing *crossing = &ends->crossings.items[batch->nodes[n].number];
            if (!tells_of(self, crossing)) continue;
            node++->crossing = *crossing;
            if (has_values)
                memcpy(jet, values + n * size, size * sizeof *jet);
            else
                take_point(self, crossing->point, jet);
            jet += size;
        }
    }
}

/* Rank 0's array holds its own items first, and gets those of the other ranks after them. */
static void collect(const slv_ranks *ranks, const int64_t *counts, void *items, size_t size)
{
    slv_message message = {0, items, (size_t)counts[slv_rank(ranks)] * size};
    if (slv_rank(ranks) != 0) slv_ranks_exchange(ranks, &message, 1, NULL, 0);
    for (int peer = 1; slv_rank(ranks) == 0 && peer < slv_rank_count(ranks); peer++) {
        message =
            (slv_message){peer, (char *)message.bytes + message.size, (size_t)counts[peer] * size};
        slv_ranks_exchange(ranks, NULL, 0, &message, 1);
    }
}

static int compare_nodes(const void *first, const void *second)
{
    const slv_solid_node *a = first, *b = second;
    return slv_crossing_order(&a->crossing, &b->crossing);
}

slv_status slv_stepper_solid_nodes(slv_stepper *stepper, slv_solid_nodes *nodes, slv_error *error)
{
    const slv_ranks *ranks = stepper->ranks;
    const slv_crossings *crossings = &stepper->block.ends.crossings;
    const int rank = slv_rank(ranks);
    int64_t *counts = SLV_NEW(&nodes->arena, int64_t, slv_rank_count(ranks));
    SLV_TRY(slv_ranks_agree(ranks, counts ? SLV_OK : slv_no_memory(error), error));
    for (size_t n = 0; n < crossings->count; n++)
        counts[rank] += tells_of(stepper, &crossings->items[n]);
    slv_ranks_sum(ranks, counts, (size_t)slv_rank_count(ranks));
    size_t held = 0, size = slv_jet_size(stepper->description);
    for (int peer = 0; peer < slv_rank_count(ranks); peer++)
        if (rank == 0 || peer == rank) held += (size_t)counts[peer];
    nodes->items = SLV_NEW(&nodes->arena, slv_solid_node, held);
    double *jets = slv_arena_take(&nodes->arena, held, size * sizeof *jets);
    double *values = slv_arena_take(&nodes->arena, SLV_GROUP, size * sizeof *values);
    SLV_TRY(slv_ranks_agree(ranks, nodes->arena.failed ? slv_no_memory(error) : SLV_OK, error));

    slv_find_boundary_values(stepper, false);
    list_own(stepper, nodes->items, jets, values);
    collect(ranks, counts, nodes->items, sizeof *nodes->items);
    collect(ranks, counts, jets, size * sizeof *jets);
    nodes->count = rank == 0 ? held : 0;
    for (size_t n = 0; n < nodes->count; n++) nodes->items[n].jet = jets + n * size;
    qsort(nodes->items, nodes->count, sizeof *nodes->items, compare_nodes);
    return SLV_OK;
}
