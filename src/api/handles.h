/* What stands behind the handles of selvage.h. */
#ifndef SLV_API_HANDLES_H
#define SLV_API_HANDLES_H

#include "output/run.h"

struct slv_case {
    const char *file, *text; /* without text, the file is read when a solver is made */
    const char **settings;
    size_t setting_count, setting_capacity;
    slv_arena arena;
};

struct slv_team {
    slv_ranks *ranks;
};

static inline const slv_ranks *slv_ranks_of(const slv_team *team)
{
    return team ? team->ranks : NULL;
}

struct slv_solver {
    slv_run run;
    const char *variables[SLV_MAX_MEMBERS];
    const char **parameters;
    size_t parameter_count;
    slv_info info;
    slv_text answer; /* the last text handed out */
};

/* slv_solver_create, on a grid whose spacing is halved this many times. */
slv_status slv_solver_create_refined(const slv_case *problem, int halvings, const slv_team *team,
                                     int threads, slv_solver **solver, slv_error *error);

#endif
