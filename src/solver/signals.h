/* Whether the data of a case have stopped changing: the parts of its equations and conditions that
 * read the time. */
#ifndef SLV_SOLVER_SIGNALS_H
#define SLV_SOLVER_SIGNALS_H

#include "case/case.h"

typedef struct slv_signals slv_signals;

/* Gives null if nothing reads the time. The memory is the arena's. */
slv_status slv_signals_create(const slv_description *description, slv_arena *arena,
                              slv_signals **signals, slv_error *error);

/* Whether some signal, between `from` and the end time, differs from its value at `now` by more
 * than a share of its range over the run. It needs from <= now and 0 < now. */
bool slv_signals_change(slv_signals *signals, double from, double now, double share);

#endif
