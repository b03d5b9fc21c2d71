/* Brings values that belong to scattered grid points from the ranks that own those points. */
#ifndef SLV_GRID_RELAY_H
#define SLV_GRID_RELAY_H

#include "grid/partition.h"

/* Names some values at a point. The tag is the caller's. */
typedef struct {
    slv_ijk point; /* global; it may lie past a periodic side */
    int64_t tag;
} slv_address;

/* Each address has `width` values. The owner fills `given`, and slv_relay_run fills `got`. */
typedef struct {
    const slv_ranks *ranks;
    slv_address *served; /* what any rank, this one too, wants from this block; points are local */
    size_t served_count;
    double *given, *got;
    slv_message *sends, *receives; /* for the other ranks, and last for this one */
    size_t peers;
} slv_relay;

/* Collective. The values of wanted[n] will start at got[slots[n] * width]. Memory comes from the
 * arena. */
slv_status slv_relay_create(slv_relay *relay, const slv_partition *partition,
                            const slv_address *wanted, size_t count, size_t *slots, size_t width,
                            slv_arena *arena, slv_error *error);
/* Collective among the ranks that want or serve anything. */
void slv_relay_run(const slv_relay *relay);

#endif
