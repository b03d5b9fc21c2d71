/* Looks ahead in the data of a case, for what a step could pass over.
 *
 * A signal is a part of a source, a flux or a condition that reads the time and no variable. It
 * swings when it has moved by half its range over the run, so a switch always does. Interval
 * arithmetic proves where none does, so no pulse is missed for being short. */
#ifndef SLV_MODEL_FORCING_H
#define SLV_MODEL_FORCING_H

#include "case/case.h"

typedef struct slv_forcing slv_forcing;

typedef struct {
    double swing; /* as a share of the range */
    int pieces;   /* in which the range is found */
    int budget;   /* of intervals in one search; what lies beyond counts as calm */
} slv_forcing_rules;

/* Gives null for a case without signals. The memory is the arena's. */
slv_status slv_forcing_create(const slv_description *description, slv_forcing_rules rules,
                              slv_arena *arena, slv_forcing **forcing, slv_error *error);

/* Times from now, at most a sliver apart. Both are infinite if there is no swing. */
typedef struct {
    double before, after;
    bool is_jump; /* the whole swing lies between them */
} slv_swing;

/* The first swing within `span` from `time`. */
slv_swing slv_next_swing(slv_forcing *forcing, double time, double span, double sliver);

#endif
