/* The shores of a block, for a model that dries. kernels/shore.h has the method. All calls but the
 * first two are collective. */
#ifndef SLV_INTERIOR_SHORES_H
#define SLV_INTERIOR_SHORES_H

#include "interior/marks.h"
#include "interior/sweeper.h"

typedef struct {
    slv_shore fields;
    const slv_sweeper *sweeper;
    slv_marks *marks;
    slv_halo *edge_halo, *drain_halo;
    bool floor_moves, has_floor;
} slv_shores;

/* The values that shores keep for each point. */
static inline int slv_shore_values(int axes, int variables)
{
    return 2 + SLV_SHORE_EDGES(axes, variables) + 2 * axes * variables;
}

/* Starts as {0}; free it also after a failure. */
slv_status slv_shores_create(slv_shores *shores, const slv_sweeper *sweeper, slv_marks *marks,
                             const slv_partition *partition, unsigned char *const *faces,
                             slv_arena *arena, slv_error *error);
void slv_shores_free(slv_shores *shores);

static inline bool slv_shores_are_marked(const slv_shores *shores)
{
    return shores->marks && shores->marks->count;
}

/* Replaces all marks by those of this state's shores. */
slv_status slv_shores_mark(slv_shores *shores, const double *state, double time, slv_error *error);
/* Finds the fluxes of a step from that state, at the faces between fluid points. */
void slv_shores_cross(slv_shores *shores, double step, const double *scale);
/* Limits them, once the boundary's are there too. */
void slv_shores_limit(slv_shores *shores);
/* Finishes the step's end, whose halo must be filled, and is then out of date. */
void slv_shores_settle(slv_shores *shores, double *end);

/* The first variable's flux at a marked face of a point in the block, or NULL. The next is a pitch
 * further. */
const double *slv_shores_flux(const slv_shores *shores, slv_side face);

#endif
